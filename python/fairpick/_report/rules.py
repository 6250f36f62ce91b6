"""What a rule did, and how much is proven about its result."""

from collections.abc import Mapping
from typing import Any

from fairpick._criteria.audit import Audit
from fairpick._report.layout import number
from fairpick._report.summary import adjective, fairness_standing
from fairpick._report.wording import Wording
from fairpick._rules.division import Division
from fairpick._rules.table import RULES


def about_rule(division: Division) -> list[str]:
    words = Wording.of(division.allocation.instance)
    sentences = [f'Divided by the rule "{division.rule}": {_meaning(division.rule, words)}.']
    sentences += about_lots(division)
    if (objective := division.objective) is None:
        return sentences
    proof = [_standing(division)]
    if objective["value"] is not None:
        proof.append(_value(division, objective, words))
        if not division.proven_optimal and objective["value"] == objective["bound"]:
            proof.append(_still_open(division, objective["name"]))
    return [*sentences, " ".join(proof)]


def _standing(division: Division) -> str:
    if division.proven_optimal:
        return "Proven optimal."
    if division.levels_proven:
        return "No division reaches higher levels; the choice among those that do as well is open."
    return "Best found; not proven optimal."


def about_lots(division: Division) -> list[str]:
    seed = division.shuffle
    return [] if seed is None else [f"Ties were broken by lot, with the seed {seed}."]


def _meaning(rule: str, words: Wording) -> str:
    meaning = RULES[rule].meaning
    if rule == "best":
        if words.constrained:
            meaning = (
                "as far as the terms allow, Pareto-optimal, then envy-free, then EF1; "
                "then the greatest Nash welfare"
            )
        if words.costs or words.mixed:
            meaning = meaning.replace("the greatest Nash welfare", "the best for the worst off")
    elif rule == "utilitarian":
        return ("the least total burden" if words.costs else meaning) + words.within
    elif rule in ("round-robin", "snake"):
        if words.weighted:
            return "everyone picks in turn, with turns in proportion to their entitlement"
        if rule == "round-robin" and words.mixed:
            return "everyone picks in turn: first what nobody wants, then the rest in reverse order"
    elif rule == "maxmin-share" and words.costs:
        meaning = meaning.replace("utility", "burden")
    return meaning + words.allowing


def _value(division: Division, objective: Mapping[str, Any], words: Wording) -> str:
    """The objective, and its bound where that is another number."""
    name, value, bound = objective["name"], objective["value"], objective["bound"]
    is_amount = name in ("leximin", "utilitarian")
    is_burden = words.costs and name in ("leximin", "utilitarian", "normalised-utilitarian")
    write = words.worth if is_amount else lambda size: number(-size if is_burden else size)
    measure = RULES[name if name in ("nash", "leximin") else division.rule].measure
    if is_burden:
        measure = "The greatest burden" if name == "leximin" else "The total burden"
    if name.startswith("normalised"):
        measure += f", each as a part of that person's total{' without signs' * words.mixed},"
    elif words.weighted and name == "leximin":
        measure += (
            f" per unit of entitlement, of {division.allocation.instance._terms.entitled:,} in all,"
        )
    elif words.weighted and name == "nash":
        measure += " each to the power of its entitlement,"
    sentence = f"{measure} is {write(value)}"
    if division.proven_optimal or bound in (None, value):
        return f"{sentence}."
    if write(bound) == write(value):
        return f"{sentence}; the optimum differs from that by less than the rounding."
    return f"{sentence}; the optimum is at {'least' if is_burden else 'most'} {write(bound)}."


def _still_open(division: Division, objective: str) -> str:
    """Where the value equals its bound."""
    rule, questions = division.rule, []
    if rule == "best" and not division.levels_proven:
        questions.append("a division is fairer or more efficient")
    if objective == "leximin":
        questions.append("the next worst off could do better")
    elif rule == "nash" or division.levels_proven:
        questions.append("more people could get something that they value")
    if not questions:
        return "That equals its bound, but the search did not finish."
    return f"That equals its bound; still open is whether {', and whether '.join(questions)}."


def out_of_reach(division: Division) -> list[str]:
    within, sentences = Wording.of(division.allocation.instance).within, []
    for entry in division.out_of_reach:
        fairness, *efficiency = (adjective(level) for level in entry.values() if level)
        also = f" that is also {efficiency[0]}" if efficiency else ""
        sentences.append(f"No {fairness} division exists{within}{also}.")
    return sentences


def about_alternative(division: Division, alternative: Audit) -> str:
    level = fairness_standing(alternative)
    if not division.proven_optimal:
        return f"The fairest Pareto-optimal alternative that was found (fairness: {level})."
    return (
        "Fairness has a cost here: a trade could help someone and hurt nobody, but would leave the "
        f"division less fair. This is the fairest Pareto-optimal alternative "
        f"(fairness: {level})."
    )


def is_sincere(division: Division) -> bool:
    """Whether the picking order shows the allocation to be sequenceable.

    A procedure may have passed over a favourite, to keep the terms or to deal with chores first.
    """
    words = Wording.of(division.allocation.instance)
    return division.objective is not None or not (words.constrained or words.mixed)


def what_is_picked(words: Wording, *, sincerely: bool) -> str:
    favourite = "what they mind least" if words.costs else "a favourite"
    if words.constrained and not (words.mixed and not sincerely):
        return f"{favourite} of what the terms still allow"
    return f"{favourite} of what is left" if sincerely else "a favourite of what the rule offers"
