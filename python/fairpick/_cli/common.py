"""What the commands share: the application, common options, and printing."""

import json
import sys
from typing import Annotated, Any, Protocol

import typer

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
EXIT_UNDECIDED = 3
DEFAULT_TIME_LIMIT = 30.0

app = typer.Typer(
    help="Divide indivisible goods fairly, and prove how good a division is.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document instead of text.")]
TimeLimit = Annotated[
    float,
    typer.Option(
        metavar="SECONDS", help="Leave undecided what takes longer than this; inf for no limit."
    ),
]


class Printable(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


def show(result: Printable, as_json: bool) -> None:
    """Print a result for people, or as JSON."""
    print(json.dumps(result.to_dict()) if as_json else result)


def tell(message: str) -> None:
    """Say something on standard error, which is no part of the result."""
    print(message, file=sys.stderr)


def split(text: str) -> list[str]:
    """The entries of an option such as `a,b`."""
    return [entry.strip() for entry in text.split(",") if entry.strip()]
