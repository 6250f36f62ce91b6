"""The `fairpick` command. Importing a module of commands registers them."""

import io
import os
import sys
import time
import warnings
from typing import Annotated, NoReturn

import typer

import fairpick
from fairpick._cli import dividing, experiments, judging, picking, verify  # noqa: F401
from fairpick._cli.common import EXIT_BAD_INPUT, EXIT_UNDECIDED, app, started, tell
from fairpick._criteria.ceei import solver
from fairpick._model.errors import FairpickError, FairpickWarning, UndecidedError


def _print_version(asked: bool) -> None:
    if asked:
        print(f"fairpick {fairpick.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    try:
        execute()
    except SystemExit as end:
        # A solver ignores Ctrl-C and time limits, and aborts if the interpreter ends beside it.
        if solver.is_busy():
            sys.stdout.flush()
            os._exit(int(end.code or 0))
        raise


def execute() -> None:
    started.set(time.monotonic())
    # A Nash product can be longer than Python prints by default.
    sys.set_int_max_str_digits(0)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", FairpickWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
        try:
            app(prog_name="fairpick")
        except UndecidedError as error:
            _fail(error, EXIT_UNDECIDED)
        except FairpickError as error:
            _fail(error, EXIT_BAD_INPUT)


def _fail(error: Exception, status: int) -> NoReturn:
    tell(f"error: {error}")
    sys.exit(status)
