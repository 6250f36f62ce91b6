"""What a rule did, and how much is proven about its result."""

import math
from collections.abc import Mapping
from decimal import Context, Decimal
from fractions import Fraction
from functools import partial
from itertools import takewhile
from typing import TYPE_CHECKING, Any

from fairpick._criteria.audit import Audit
from fairpick._criteria.table import FAIRNESS
from fairpick._model.numbers import Number
from fairpick._report.layout import number, series
from fairpick._report.summary import adjective, fairness_standing
from fairpick._report.tally import is_organised
from fairpick._report.wording import Wording
from fairpick._rules.division import Division

if TYPE_CHECKING:
    from fairpick._rules.table import Rule

_OF_BURDENS = {
    "leximin": "The greatest burden",
    "maxmin-share": "The worst ratio of burden to maxmin share",
}


def about_rule(division: Division) -> list[str]:
    words = Wording.of(division.allocation.instance)
    sentences = [f'Divided by the rule "{division.rule}": {_meaning(division.rule, words)}.']
    sentences += about_lots(division)
    if (objective := division.objective) is None:
        return sentences
    proof = [_standing(division)]
    if objective["value"] is not None:
        proof.append(_value(division, objective, words))
    if not division.proven_optimal:
        proof += _still_open(division, objective)
    return [*sentences, " ".join(proof)]


def _standing(division: Division) -> str:
    if division.proven_optimal:
        return "Proven optimal."
    if division.levels_proven and division.allocation.instance._constrained:
        return "Proven best on efficiency and envy; only the last tie-break is open."
    if division.levels_proven:
        return "No division reaches higher levels; the choice among those that do as well is open."
    return "Best found; not proven optimal."


def about_lots(division: Division) -> list[str]:
    seed = division.shuffle
    return [] if seed is None else [f"Ties were broken by lot, with the seed {seed}."]


def _row(rule: str) -> "Rule":
    """The table loads every rule, and an audit has no use for any."""
    from fairpick._rules.table import RULES

    return RULES[rule]


def _meaning(rule: str, words: Wording) -> str:
    meaning = _row(rule).meaning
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
    instance = division.allocation.instance
    is_amount = name in ("leximin", "utilitarian")
    is_burden = words.costs
    write = words.worth if is_amount else lambda size: number(-size if is_burden else size)
    measure = _row(name if name in ("nash", "leximin") else division.rule).measure
    if is_burden:
        measure = _OF_BURDENS.get(name, "The total burden")
    if objective.get("positive_agents") and is_organised(instance) and not words.weighted:
        measure = "The Nash welfare, as the geometric mean of the positive utilities,"
        write = partial(_geometric_mean, objective["positive_agents"])
    elif name.startswith("normalised"):
        measure += f", each as a part of that person's total{' without signs' * words.mixed},"
    elif words.weighted and name == "leximin":
        measure += f" per unit of entitlement, of {instance._terms.entitled:,} in all,"
    elif words.weighted and name == "nash":
        measure += " each to the power of its entitlement,"
    sentence = f"{measure} is {write(value)}"
    if division.proven_optimal or bound in (None, value):
        return f"{sentence}."
    if write(bound) == write(value):
        return f"{sentence}; the optimum differs from that by less than the rounding."
    return f"{sentence}; the optimum is at {'least' if is_burden else 'most'} {write(bound)}."


def _geometric_mean(factors: int, product: Number) -> str:
    """Over a whole class, the product itself has hundreds of digits and tells nobody anything."""
    logarithm = math.log(product.numerator) - math.log(product.denominator)
    mean = Context(prec=4).exp(Decimal(logarithm / factors))
    return f"~{number(Fraction(mean)).lstrip('~')}"


def _still_open(division: Division, objective: Mapping[str, Any]) -> list[str]:
    """What keeps it from being proven, where a gap to the bound does not say so."""
    is_at_bound = objective["value"] is not None and objective["value"] == objective["bound"]
    sentences = ["That equals its bound."] * is_at_bound
    questions = []
    if division.rule == "best" and not division.levels_proven:
        questions = _open_levels(division) or ["a division is fairer or more efficient"]
    if is_at_bound and objective["name"] == "leximin":
        questions.append("the next worst off could do better")
    elif is_at_bound and not questions:
        questions.append("more people could get something that they value")
    if questions:
        sentences.append(f"Still open is whether {', and whether '.join(questions)}.")
    return sentences


def _open_levels(division: Division) -> list[str]:
    """The levels that `best` has neither reached nor ruled out."""
    audit, questions = division.audit, []
    ruled_out = {(entry["fairness"], entry["efficiency"]) for entry in division.out_of_reach}
    is_efficient = audit.efficiency == "pareto-optimal"
    if audit.allocation.instance._constrained:
        unmet = [level for level in ("ef1", "envy-free") if not audit.criteria[level].holds]
        higher = [*takewhile(lambda level: level not in dict(ruled_out), unmet)]
        subject, efficient = "a Pareto-optimal division", "this one is Pareto-optimal"
        if audit.criteria["pareto-optimal"].holds is False:
            efficient = "one as fair can be Pareto-optimal"
    else:
        above = FAIRNESS[FAIRNESS.index(audit.fairness or "none") + 1 :]
        unmet = [level for level in above if level not in audit.not_defined]
        higher = [*takewhile(lambda level: (level, None) not in ruled_out, unmet)]
        subject, efficient = "a division", "one as fair can be Pareto-optimal"
        is_efficient |= (audit.fairness, "pareto-optimal") in ruled_out
    if higher:
        questions.append(f"{subject} can be {series([*map(adjective, higher)], last=' or ')}")
    return [efficient] * (not is_efficient) + questions


def out_of_reach(division: Division) -> list[str]:
    is_constrained, sentences = division.allocation.instance._constrained, []
    for entry in division.out_of_reach:
        fairness, *efficiency = (adjective(level) for level in entry.values() if level)
        if is_constrained:
            both = f"both {fairness} and {efficiency[0]}" if efficiency else fairness
            sentences.append(f"No division within the terms is {both}.")
        else:
            also = f" that is also {efficiency[0]}" if efficiency else ""
            sentences.append(f"No {fairness} division exists{also}.")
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
