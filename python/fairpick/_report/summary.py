"""What the text and the page both say about the criteria of an audit."""

import re
from typing import NamedTuple

from fairpick._criteria.audit import Audit
from fairpick._criteria.table import CRITERIA, EFFICIENCY, FAIRNESS
from fairpick._criteria.verdict import Verdict
from fairpick._model.terms import PLAIN, feature_names
from fairpick._report.layout import series
from fairpick._report.sentences import explain
from fairpick._report.wording import Wording

_ANSWERS = {True: "yes", False: "no", None: "undecided"}


class VerdictRow(NamedTuple):
    """One criterion, ready to be shown."""

    title: str
    meaning: str
    answer: str
    evidence: str
    is_level: bool


class Ladder(NamedTuple):
    """A scale from the top down, or the criteria that are on neither scale."""

    title: str
    standing: str
    rows: list[VerdictRow]


def verdict_row(verdict: Verdict, *, is_level: bool = False, evidence: str = "") -> VerdictRow:
    name, answer = verdict.criterion, _ANSWERS[verdict.holds]
    meaning = Wording.of(verdict.allocation.instance).meaning(name)
    return VerdictRow(CRITERIA[name].title, meaning, answer, evidence or explain(verdict), is_level)


def ladders(audit: Audit, *, order_shown: bool = False) -> list[Ladder]:
    """With `order_shown`, a sincere picking order has a section of its own and is not repeated."""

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

    fairness, efficiency = [*reversed(FAIRNESS)], [*reversed(EFFICIENCY)]
    if audit.allocation.instance._constrained:
        fairness.append("ef1")
    found = [
        Ladder("Fairness", fairness_standing(audit), rows(fairness, audit.fairness)),
        Ladder(
            "Efficiency",
            _standing(audit, EFFICIENCY, audit.efficiency),
            rows(efficiency, audit.efficiency),
        ),
        Ladder("Other criteria", "", rows([n for n in CRITERIA if n not in fairness + efficiency])),
    ]
    return [ladder for ladder in found if ladder.rows]


def fairness_standing(audit: Audit) -> str:
    """Under constraints the scale has one level, so EF1 says how near a miss it is.

    With one object each, it says nothing.
    """
    standing = _standing(audit, FAIRNESS, audit.fairness)
    instance, ef1 = audit.allocation.instance, audit.criteria.get("ef1")
    if (
        not instance._constrained
        or audit.fairness == "envy-free"
        or ef1 is None
        or ef1.holds is None
    ):
        return standing
    if ef1.holds and audit.fairness and max(instance._terms.max_objects) <= 1:
        return standing
    return "envy-free up to one object (EF1)" if ef1.holds else "not envy-free, nor EF1"


def _standing(audit: Audit, scale: tuple[str, ...], level: str | None) -> str:
    """The level reached among those defined, hedged unless the next one is known to fail."""
    if level is None:
        return "undecided"
    levels = [name for name in scale if name not in audit.not_defined]
    height = levels.index(level)
    top = audit.criteria.get(levels[-1])
    if audit.allocation.instance._constrained and top is not None and top.holds is not None:
        return f"{'' if top.holds else 'not '}{adjective(levels[-1])}"
    if len(levels) == 2:
        return f"{'' if height else 'not '}{adjective(levels[1])}"
    above = audit.criteria.get(levels[height + 1]) if level != levels[-1] else None
    settled = level == levels[-1] or (above is not None and above.holds is False)
    if not height:
        return f"{level}, the lowest level" if settled else "no level proven"
    name = adjective(level).replace("market-", "market ")
    return f"{'' if settled else 'at least '}{name}, level {height} of {len(levels) - 1}"


def adjective(level: str) -> str:
    return "EF1" if level == "ef1" else CRITERIA[level].adjective or level


def left_out(audit: Audit) -> str:
    """The criteria that are not defined, and why."""
    features, reasons = audit.allocation.instance._features, audit.not_defined
    unsupported = {name: features - CRITERIA[name].supports for name in reasons}
    parts = [f"{name}, as {reasons[name]}" for name in reasons if not unsupported[name]]
    if names := [name for name in reasons if unsupported[name]]:
        terms = re.sub(r" \(.*?\)", "", feature_names(PLAIN.union(*unsupported.values())))
        parts.insert(0, f"{series(names, most=len(names))}, as they are not defined with {terms}")
    return f"Left out: {'; and '.join(parts)}." if parts else ""
