"""What the commands share: common options, and printing."""

import json
import os
import sys
import time
from contextvars import ContextVar
from itertools import product
from typing import Any, Protocol

import click

from fairpick._cli.application import option
from fairpick._model.clock import Deadline
from fairpick._model.errors import InputError
from fairpick._model.files import shown_path

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
EXIT_UNDECIDED = 3
DEFAULT_TIME_LIMIT = 30.0
FOOTER = "fairpick.footer"
"""The key, in the command's context, of a line to end its text with."""

json_option = option("--json", "as_json", help="Print one JSON document instead of text.")
proof_option = option("--proof", help="With --json: certify what rests on search, for verify.")
time_limit_option = option(
    "--time-limit",
    metavar="SECONDS",
    default=DEFAULT_TIME_LIMIT,
    help="Leave undecided what takes longer than this; inf for no limit.",
)


def _writable(context: click.Context, _: click.Parameter, path: str | None) -> str | None:
    """Refuses a wrong extension before the search rather than after it."""
    if path is not None:
        from fairpick._io.writing import check_writable

        check_writable(path)
    return path


out_option = option(
    "--out",
    metavar="FILE",
    callback=_writable,
    help="Save the allocation, as .csv or .json, for audit to read.",
)

started: ContextVar[float] = ContextVar("started")
"""When the command began, on the monotonic clock."""


class Printable(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


def show(result: Printable, as_json: bool) -> None:
    """Print a result for people, or as JSON."""
    print(json.dumps(result.to_dict()) if as_json else result)
    if getattr(result, "proof", None) and not as_json:
        tell("note: the proof is part of the JSON report; add --json to save it")
    if not as_json and (footer := click.get_current_context().meta.get(FOOTER)):
        print(f"\n{footer}")


def tell(message: str) -> None:
    """Say something on standard error, which is no part of the result."""
    print(message, file=sys.stderr)


def time_left(time_limit: float) -> float:
    """What is left of the whole command's limit, now that the files are read."""
    return Deadline(Deadline.after(time_limit).moment - time.monotonic() + started.get()).seconds


def protect_values(*outputs: str | None) -> None:
    """Refuse to write over the file that the values came from, or that of a term."""
    from fairpick._io.terms import TERMS

    given = click.get_current_context().params
    for name, path in product(("values", *TERMS), filter(None, outputs)):
        source = given.get(name) or ""
        if os.path.isfile(source) and os.path.isfile(path) and os.path.samefile(path, source):
            held = "the values" if name == "values" else f"the term {name}"
            raise InputError(f"{shown_path(path)} holds {held}; write to another file")


def split(text: str | None) -> list[str]:
    """The entries of an option such as `a,b`."""
    return [entry.strip() for entry in (text or "").split(",") if entry.strip()]
