"""The commands `census`, `generate` and `experiment`."""

import hashlib
import json
import logging
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import fairpick
from fairpick._cli.application import EXIT_INTERRUPTED, app, option
from fairpick._cli.common import DEFAULT_TIME_LIMIT, json_option, show, split, tell
from fairpick._cli.reading import with_instance
from fairpick._experiments.experiment import OUTPUTS, PAPER_MODELS
from fairpick._experiments.generators import DEFAULT_SIGMA, MODELS
from fairpick._experiments.plan import Plan
from fairpick._io.writing import check_writable, values_as_csv, write_values
from fairpick._model.errors import UndecidedError
from fairpick._model.files import shown_path
from fairpick._model.instance import Instance
from fairpick._model.result import document

_PROGRESS_LINES = 10

_GIVE_UP = "Give up on what takes longer than this; inf for never."

agents_option = option("--agents", metavar="N", default=3, help="The number of agents.")
objects_option = option("--objects", metavar="M", default=10, help="The number of objects.")
seed_option = option(
    "--seed", metavar="NUMBER", default=0, help="The same seed gives the same draws."
)
sigma_option = option(
    "--sigma", metavar="NUMBER", default=DEFAULT_SIGMA, help="The gaussian model's spread."
)
swap_option = option("--swap", help="Add the efficiency level swap-optimal.")
threads_option = option(
    "--threads", metavar="COUNT", type=int, help="Threads to use; by default, one for each core."
)


@app.command()
@with_instance
@swap_option
@option("--efficiency-only", help="Leave out fairness, and reach much further.")
@option("--sample", metavar="K", type=int, help="Estimate from K random allocations.")
@seed_option
@option(
    "--ceei", metavar="WAY", default="auto", help="auto, or cvxpy to send it every CEEI candidate."
)
@threads_option
@option("--time-limit", metavar="SECONDS", default=2 * DEFAULT_TIME_LIMIT, help=_GIVE_UP)
@json_option
def census(instance: Instance, as_json: bool, **settings: Any) -> None:
    """Count all allocations by their efficiency and their fairness."""
    show(fairpick.census(instance, **settings), as_json)


@app.command()
@option("--model", metavar="NAME", default="uniform", help=f"{', '.join(MODELS)}.")
@agents_option
@objects_option
@seed_option
@option("--index", metavar="NUMBER", default=0, help="Which of an experiment's instances, from 0.")
@sigma_option
@option("--out", metavar="FILE", help="Write a .csv, .tsv or .json file.")
@json_option
def generate(out: str | None, as_json: bool, **parameters: Any) -> None:
    """Make a random instance, as CSV."""
    if out is not None:
        check_writable(out)
    instance = fairpick.generate(**parameters)
    if out is not None:
        write_values(instance, out)
    if as_json:
        print(json.dumps(document("instance", 1, **instance.to_dict())))
    elif out is None:
        sys.stdout.write(values_as_csv(instance))


@app.command()
@agents_option
@objects_option
@option("--instances", metavar="COUNT", default=100, help="Instances per model.")
@option(
    "--model",
    metavar="NAMES",
    multiple=True,
    default=PAPER_MODELS,
    help=f"One or more of {', '.join(MODELS)}.",
)
@seed_option
@sigma_option
@option(
    "--study",
    metavar="NAME",
    default="census",
    help="census, or price: the price of sequenceability.",
)
@swap_option
@option(
    "--out",
    metavar="DIR",
    help="Where results go, and the same command resumes; by default named after the parameters.",
)
@threads_option
@option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@option("--time-limit", metavar="SECONDS", default=math.inf, help=_GIVE_UP)
@json_option
def experiment(
    out: str | None,
    threads: int | None,
    scheduler: str | None,
    time_limit: float,
    as_json: bool,
    **parameters: Any,
) -> None:
    """Study many random instances; with no options, as the paper does."""
    parameters["model"] = split(",".join(parameters["model"]))
    folder = _folder_for(Plan.checked(**parameters)) if out is None else out
    resumption = f"what is finished is in {shown_path(folder)}, and the same command resumes"
    if scheduler is not None:
        # Dask logs tracebacks for a lost connection, which ends in an error of our own.
        logging.disable(logging.ERROR)
    try:
        with _progress() as progress:
            result = fairpick.experiment(
                **parameters,
                out=folder,
                threads=threads,
                executor=scheduler,
                progress=progress,
                time_limit=time_limit,
            )
    except KeyboardInterrupt:
        tell(f"interrupted: {resumption}")
        sys.exit(EXIT_INTERRUPTED)
    except UndecidedError as error:
        raise UndecidedError(f"{error}; {resumption}" if time_limit < math.inf else error) from None
    tell(f"wrote {', '.join(OUTPUTS)} to {shown_path(folder)}")
    show(result, as_json)


def _folder_for(plan: Plan) -> str:
    digest = hashlib.sha256(json.dumps(plan.parameters()).encode()).hexdigest()
    return f"{plan.study}-{plan.agents}x{plan.objects}-{digest[:6]}"


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a few lines in a log."""
    if not sys.stderr.isatty():
        told: set[int] = set()

        def log(done: int, total: int) -> None:
            step = done * _PROGRESS_LINES // total
            if step not in told:
                told.add(step)
                tell(f"{done:,} of {total:,} instances done")

        yield log
        return

    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Instances", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
