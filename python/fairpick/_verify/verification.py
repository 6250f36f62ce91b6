"""Rechecking a whole report."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fairpick._model.errors import InputError
from fairpick._model.result import FrozenDict, Result, document
from fairpick._verify.audit import Results, check_audit
from fairpick._verify.definitions import SCALES
from fairpick._verify.division import check_division
from fairpick._verify.fields import Refuted, field, quote, require
from fairpick._verify.model import Instance
from fairpick._verify.settlement import check_settlement
from fairpick._verify.sources import PROOF_VERSION, Sources

# Each format's check, its latest version, and the first that has terms.
_FORMATS = {
    "fairpick-audit": (check_audit, 2, 2),
    "fairpick-division": (check_division, 2, 2),
    "fairpick-settlement": (check_settlement, 1, 1),
}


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

    @property
    def complete(self) -> bool:
        """Whether it is valid, with every claim confirmed and no verdict left undecided."""
        verdicts = [c for c in self.undecided if c.removeprefix("alternative ") not in SCALES]
        return self.valid and not self.not_repeated and not verdicts

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.problems:
            lines = ["The report is NOT valid.", "", "Problems:"]
            lines += [_entry(f"{claim}: {reason}") for claim, reason in self.problems.items()]
        elif self.not_repeated:
            lines = [
                "No problem was found, but the report was NOT fully rechecked.",
                "With --proof, audit and divide add certificates, and say why any is left out.",
            ]
        elif not self.complete:
            lines = ["Every claim of the report was confirmed, but it leaves questions undecided."]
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
        keys = ("valid", "complete", "confirmed", "not_repeated", "undecided", "problems")
        return document("verification", 1, **{key: getattr(self, key) for key in keys})


def _entry(text: str, hang: int = 2) -> str:
    return textwrap.fill(
        text, 88, initial_indent="  ", subsequent_indent=" " * (2 + hang), break_on_hyphens=False
    )


def recheck(report: Any, sources: Sources) -> Verification:
    """Check each claim of a report's JSON document, in exact arithmetic and with no solver."""
    _check_format(report)
    results = Results(sources)
    check, _, first_with_terms = _FORMATS[report["format"]]
    try:
        instance = Instance(field(report, "instance"), sources)
        takes_terms = report["version"] >= first_with_terms
        require(instance.plain or takes_terms, "version 1 has no terms and no chores")
        sources.read(report.get("proof"))
        alloc = instance.allocation(field(report, "allocation"), "the allocation")
        check(results, alloc, report)
    except Refuted as refutation:
        results.problems["report"] = str(refutation)
    confirmed, not_repeated, undecided = (
        tuple(claim for claim, outcome in results.outcomes.items() if outcome is wanted)
        for wanted in (True, False, None)
    )
    return Verification(confirmed, not_repeated, undecided, FrozenDict(results.problems))


def _check_format(report: object) -> None:
    if not isinstance(report, Mapping) or report.get("format") not in [*_FORMATS]:
        raise InputError(
            "this is not the report of an audit, a division or a settlement; "
            "make one with `fairpick audit`, `divide` or `settle`, and --json"
        )
    _check_version("report", report.get("version"), _FORMATS[report["format"]][1])
    if isinstance(proof := report.get("proof"), Mapping):
        _check_version("proof", proof.get("version"), PROOF_VERSION)


def _check_version(what: str, version: object, latest: int) -> None:
    if type(version) is not int or version < 1:
        raise InputError(
            f"the {what}'s version must be a whole number from 1, not {quote(version)}"
        )
    if version > latest:
        raise InputError(
            f"the {what} has version {quote(version)}, and this fairpick reads up to {latest}; "
            "upgrade fairpick"
        )
