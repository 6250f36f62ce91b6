"""The `verify` command."""

import json
import sys
from pathlib import Path
from typing import Any

from fairpick import _verify
from fairpick._cli.application import app, argument
from fairpick._cli.common import EXIT_FAILED, json_option, show
from fairpick._model.errors import InputError
from fairpick._model.files import shown_path
from fairpick._model.names import quoted

_LARGEST_REPORT = 2**30
# The longest number of a real report is a Nash product; reading one takes quadratic time.
_LONGEST_NUMBER = 1_000_000


@app.command()
@argument("report", "What audit --json or divide --json printed; - for standard input.")
@json_option
def verify(report: str, as_json: bool) -> None:
    """Recheck a saved audit or division from its evidence."""
    try:
        verification = _verify.verify(_load(report))
    except InputError as error:
        place = "standard input" if report == "-" else shown_path(report)
        raise InputError(f"{place}: {error}") from None
    show(verification, as_json)
    if not verification.valid:
        sys.exit(EXIT_FAILED)


def _load(path: str) -> Any:
    try:
        with sys.stdin.buffer if path == "-" else Path(path).open("rb") as stream:
            data = stream.read(_LARGEST_REPORT + 1)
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
