"""The `fairpick` command."""

import io
import os
import sys
import time
import warnings
from typing import NoReturn

from fairpick._cli.application import app
from fairpick._cli.common import EXIT_BAD_INPUT, EXIT_UNDECIDED, started, tell
from fairpick._criteria.ceei import solver
from fairpick._model.errors import FairpickError, FairpickWarning, UndecidedError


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
