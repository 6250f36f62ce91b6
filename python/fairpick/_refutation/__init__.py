"""`verify`: the verifier, with the searches at hand to propose counterexamples."""

from typing import Any

from fairpick._model.clock import Deadline
from fairpick._refutation.searches import SearchRefuter
from fairpick._verify.sources import Sources
from fairpick._verify.verification import Verification, recheck

DEFAULT_TIME_LIMIT = 10.0


def verify(report: Any, *, time_limit: float | None = DEFAULT_TIME_LIMIT) -> Verification:
    """Recheck a report from its evidence and its proof.

    `report` is the result itself or its JSON document, as a dict. A claim is confirmed or refuted
    in exact arithmetic, by none of the code that produced the report. Where one rests on a search
    and has no proof, the searches get `time_limit` seconds in all to propose a counterexample.
    """
    seconds = Deadline.after(time_limit).seconds
    document = report.to_dict() if hasattr(report, "to_dict") else report
    return recheck(document, Sources(SearchRefuter(document, seconds)))
