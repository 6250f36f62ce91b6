"""The `fairpick` command."""

import gc
import io
import os
import sys
import time
import warnings
from typing import NoReturn

from fairpick._cli.application import app
from fairpick._cli.common import EXIT_BAD_INPUT, EXIT_UNDECIDED, started, tell
from fairpick._model.errors import FairpickError, FairpickWarning, UndecidedError

_OBJECTS_BETWEEN_COLLECTIONS = 500_000


def main() -> None:
    # Imports make many objects and no garbage, and nothing here multiplies large matrices.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        execute()
    except SystemExit as end:
        # A solver ignores Ctrl-C and time limits, and aborts if the interpreter ends beside it.
        if (solver := sys.modules.get("fairpick._criteria.ceei.solver")) and solver.is_busy():
            sys.stdout.flush()
            os._exit(int(end.code or 0))
        # Ending is quicker without a last search for garbage.
        gc.freeze()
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
        except (MemoryError, ImportError) as error:
            if isinstance(error, ImportError) and "failed to map segment" not in str(error):
                raise
            _fail(f"{str(error) or 'out of memory'}; is there a limit (ulimit -a)?", EXIT_UNDECIDED)


def _fail(error: object, status: int) -> NoReturn:
    tell(f"error: {error}")
    sys.exit(status)
