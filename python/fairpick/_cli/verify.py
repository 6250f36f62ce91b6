"""The `verify` command."""

import json
import sys
from pathlib import Path
from typing import Any

import fairpick
from fairpick._cli.application import app, argument, option
from fairpick._cli.common import EXIT_FAILED, EXIT_UNDECIDED, json_option, show
from fairpick._model.clock import Deadline
from fairpick._model.errors import InputError
from fairpick._model.files import shown_path
from fairpick._model.names import quoted

_LARGEST_REPORT = 2**30
# The longest number of a real report is a Nash product; reading one takes quadratic time.
_LONGEST_NUMBER = 1_000_000


@app.command()
@argument("report", "What audit, divide or settle printed with --json; - for standard input.")
@option("--strict", help="Exit with 3 unless every claim is confirmed.")
@option(
    "--time-limit",
    metavar="SECONDS",
    default=10.0,
    help="How long to look for counterexamples to claims that have no proof.",
)
@json_option
def verify(report: str, strict: bool, time_limit: float, as_json: bool) -> None:
    """Recheck a saved report from its evidence and its proof."""
    seconds = Deadline.after(time_limit).seconds
    try:
        verification = fairpick.verify(_load(report), time_limit=seconds)
    except InputError as error:
        place = "standard input" if report == "-" else shown_path(report)
        raise InputError(f"{place}: {error}") from None
    show(verification, as_json)
    if not verification.valid:
        sys.exit(EXIT_FAILED)
    if strict and not verification.complete:
        sys.exit(EXIT_UNDECIDED)


def _load(path: str) -> Any:
    try:
        with sys.stdin.buffer if path == "-" else Path(path).open("rb") as stream:
            data = bytearray()
            while len(data) <= _LARGEST_REPORT and (chunk := stream.read(2**20)):
                data += chunk
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if len(data) > _LARGEST_REPORT:
        raise InputError("a report may be 1 GiB at most")
    try:
        return json.loads(data, object_pairs_hook=_without_repeats, parse_int=_whole)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"this is not JSON ({place}); save the report with --json") from None
    except UnicodeDecodeError:
        raise InputError("this is not JSON text; save the report with --json") from None
    except RecursionError:
        raise InputError("this is nested too deeply to be a report") from None


def _whole(digits: str) -> int:
    if len(digits) > _LONGEST_NUMBER:
        raise InputError(f"a number has more than {_LONGEST_NUMBER:,} digits")
    return int(digits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """With a repeated key, a person could read one claim while another is checked."""
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise InputError(f"the key {quoted(key)} is repeated")
        entries[key] = value
    return entries
