"""What the text and the page both say about an audit or a division as a whole."""

from dataclasses import dataclass

from fairpick._criteria.audit import Audit
from fairpick._criteria.table import CRITERIA, EFFICIENCY, FAIRNESS
from fairpick._criteria.verdict import Verdict
from fairpick._report.layout import number
from fairpick._report.sentences import explain
from fairpick._rules.division import Division
from fairpick._rules.table import RULES

_ANSWERS = {True: "yes", False: "no", None: "undecided"}


@dataclass(frozen=True)
class VerdictRow:
    """One criterion, ready to be shown."""

    title: str
    meaning: str
    answer: str
    evidence: str
    is_level: bool


@dataclass(frozen=True)
class Ladder:
    """A scale from the top down, or the criteria that are on neither scale."""

    title: str
    standing: str
    rows: list[VerdictRow]


def verdict_row(verdict: Verdict, *, is_level: bool = False, evidence: str = "") -> VerdictRow:
    criterion = CRITERIA[verdict.criterion]
    answer = _ANSWERS[verdict.holds]
    return VerdictRow(
        criterion.title, criterion.meaning, answer, evidence or explain(verdict), is_level
    )


def ladders(audit: Audit, *, order_shown: bool = False) -> list[Ladder]:
    """With `order_shown`, the picking order has a section of its own and is not repeated."""

    def rows(names: list[str], level: str | None = None) -> list[VerdictRow]:
        return [
            verdict_row(
                verdict,
                is_level=name == level,
                evidence="See the picking order."
                if order_shown and verdict.evidence["kind"] == "sequence"
                else "",
            )
            for name in names
            if (verdict := audit.criteria.get(name)) is not None
        ]

    found = [
        Ladder(title, standing(audit, scale, level), rows([*reversed(scale)], level))
        for title, scale, level in (
            ("Fairness", FAIRNESS, audit.fairness),
            ("Efficiency", EFFICIENCY, audit.efficiency),
        )
    ]
    others = [name for name in CRITERIA if name not in (*FAIRNESS, *EFFICIENCY)]
    found.append(Ladder("Other criteria", "", rows(others)))
    return [ladder for ladder in found if ladder.rows]


def standing(audit: Audit, scale: tuple[str, ...], level: str | None) -> str:
    """The level reached, hedged unless the next one is known to fail."""
    if level is None:
        return "undecided"
    height = scale.index(level)
    above = audit.criteria.get(scale[height + 1]) if level != scale[-1] else None
    settled = level == scale[-1] or (above is not None and above.holds is False)
    if not height:
        return f"{level}, the lowest level" if settled else "no level proven"
    name = _adjective(level).replace("market-", "market ")
    return f"{'' if settled else 'at least '}{name}, level {height} of {len(scale) - 1}"


def _adjective(level: str) -> str:
    return CRITERIA[level].adjective or level


def about_rule(division: Division) -> list[str]:
    """The rule, and how much is proven about its result."""
    sentences = [f'Divided by the rule "{division.rule}": {RULES[division.rule].meaning}.']
    objective = division.objective
    if objective is None:
        return sentences
    proof = "Proven optimal." if division.proven_optimal else "Best found; not proven optimal."
    if objective["value"] is not None:
        proof += f" {RULES[division.rule].measure}"
        if objective["name"].startswith("normalised"):
            proof += ", each as a part of that person's total,"
        proof += f" is {number(objective['value'])}"
        if not division.proven_optimal and objective["bound"] is not None:
            proof += f"; the optimum is at most {number(objective['bound'])}"
        proof += "."
    return [*sentences, proof]


def out_of_reach(division: Division) -> list[str]:
    sentences = []
    for entry in division.out_of_reach:
        fairness, *efficiency = (_adjective(level) for level in entry.values() if level)
        also = f" that is also {efficiency[0]}" if efficiency else ""
        sentences.append(f"No {fairness} division exists{also}.")
    return sentences


def about_alternative(division: Division, alternative: Audit) -> str:
    level = standing(alternative, FAIRNESS, alternative.fairness)
    if not division.proven_optimal:
        return f"The fairest Pareto-optimal alternative that was found (fairness: {level})."
    return (
        "Fairness has a cost here: a trade could help someone and hurt nobody, but would leave the "
        f"division less fair. This is the fairest Pareto-optimal alternative "
        f"(fairness: {level})."
    )
