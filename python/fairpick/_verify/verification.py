"""Rechecking a whole report."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fairpick._model.errors import InputError
from fairpick._model.result import FrozenDict, Result, document
from fairpick._verify.audit import Results, check_audit
from fairpick._verify.division import check_division
from fairpick._verify.fields import Refuted, field, quote
from fairpick._verify.model import Instance

_VERSION = 1
_FORMATS = ("fairpick-audit", "fairpick-division")


@dataclass(frozen=True)
class Verification(Result):
    """What became of each claim of a report: each verdict, each level, and so on."""

    confirmed: tuple[str, ...]
    """The claims that were proven again."""
    not_repeated: tuple[str, ...]
    """The claims that passed every quick check, but rest on a search too long to repeat."""
    undecided: tuple[str, ...]
    """The questions that the report leaves open."""
    problems: Mapping[str, str]
    """The claims that are false or that their evidence does not prove, with the reason."""

    @property
    def valid(self) -> bool:
        """Whether no problem was found."""
        return not self.problems

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.problems:
            lines = ["The report is NOT valid.", "", "Problems:"]
            lines += [_entry(f"{claim}: {reason}") for claim, reason in self.problems.items()]
        elif self.not_repeated:
            lines = ["The report is valid as far as it was rechecked."]
        else:
            lines = ["The report is valid: every claim that it makes was confirmed."]
        for heading, claims in (
            ("Confirmed", self.confirmed),
            ("Resting on a search that was not repeated", self.not_repeated),
            ("Undecided in the report", self.undecided),
        ):
            if claims:
                lines += ["", f"{heading}:", _entry(", ".join(claims), hang=0)]
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        keys = ("valid", "confirmed", "not_repeated", "undecided", "problems")
        return document("verification", 1, **{key: getattr(self, key) for key in keys})


def _entry(text: str, hang: int = 2) -> str:
    return textwrap.fill(
        text, 88, initial_indent="  ", subsequent_indent=" " * (2 + hang), break_on_hyphens=False
    )


def verify(report: Any) -> Verification:
    """Recheck an audit or a division from its evidence.

    `report` is the result itself or its JSON document, as a dict. The check uses exact arithmetic
    in plain Python, no solver, and none of the code that produced the report.
    """
    if hasattr(report, "to_dict"):
        report = report.to_dict()
    _check_format(report)
    results = Results()
    try:
        instance = Instance(field(report, "instance"))
        alloc = instance.allocation(field(report, "allocation"), "the allocation")
        check = check_audit if report["format"] == "fairpick-audit" else check_division
        check(results, alloc, report)
    except Refuted as refutation:
        results.problems["report"] = str(refutation)
    confirmed, not_repeated, undecided = (
        tuple(claim for claim, outcome in results.outcomes.items() if outcome is wanted)
        for wanted in (True, False, None)
    )
    return Verification(confirmed, not_repeated, undecided, FrozenDict(results.problems))


def _check_format(report: object) -> None:
    if not isinstance(report, Mapping) or report.get("format") not in _FORMATS:
        raise InputError(
            "this is not the report of an audit or a division; "
            "make one with `fairpick audit --json` or `fairpick divide --json`"
        )
    version = report.get("version")
    if type(version) is not int or version < 1:
        raise InputError(
            f"the report's version must be a whole number from 1, not {quote(version)}"
        )
    if version > _VERSION:
        raise InputError(
            f"the report has version {quote(version)}, and this fairpick reads up to {_VERSION}; "
            "upgrade fairpick"
        )
