"""The commands `census`, `generate` and `experiment`."""

import gc
import hashlib
import json
import logging
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from fairpick import _experiments
from fairpick._cli.common import DEFAULT_TIME_LIMIT, AsJson, app, show, split, tell
from fairpick._cli.reading import with_instance
from fairpick._experiments.conduct import OUTPUTS, PAPER_MODELS
from fairpick._experiments.generators import DEFAULT_SIGMA, MODELS
from fairpick._experiments.plan import Plan
from fairpick._io.writing import check_writable, values_as_csv, write_values
from fairpick._model.errors import UndecidedError
from fairpick._model.files import shown_path
from fairpick._model.instance import Instance
from fairpick._model.result import document

_EXIT_INTERRUPTED = 130
_PROGRESS_LINES = 10
_OBJECTS_BETWEEN_COLLECTIONS = 500_000

Agents = Annotated[int, typer.Option(metavar="N", help="The number of agents.")]
Objects = Annotated[int, typer.Option(metavar="M", help="The number of objects.")]
Seed = Annotated[int, typer.Option(metavar="NUMBER", help="The same seed gives the same draws.")]
Sigma = Annotated[float, typer.Option(metavar="NUMBER", help="The gaussian model's spread.")]
Swap = Annotated[bool, typer.Option("--swap", help="Add the efficiency level swap-optimal.")]
Threads = Annotated[
    int | None, typer.Option(metavar="COUNT", help="Threads to use.", show_default="all cores")
]
GiveUp = Annotated[
    float,
    typer.Option(metavar="SECONDS", help="Give up on what takes longer than this; inf for never."),
]


@app.command()
@with_instance
def census(
    instance: Instance,
    swap: Swap = False,
    efficiency_only: Annotated[
        bool, typer.Option("--efficiency-only", help="Leave out fairness, and reach much further.")
    ] = False,
    sample: Annotated[
        int | None, typer.Option(metavar="K", help="Estimate from K random allocations.")
    ] = None,
    seed: Seed = 0,
    ceei: Annotated[
        str, typer.Option(metavar="WAY", help="auto, or cvxpy to send it every CEEI candidate.")
    ] = "auto",
    threads: Threads = None,
    time_limit: GiveUp = 2 * DEFAULT_TIME_LIMIT,
    as_json: AsJson = False,
) -> None:
    """Count all allocations by their efficiency and their fairness."""
    result = _experiments.census(
        instance,
        swap=swap,
        efficiency_only=efficiency_only,
        sample=sample,
        seed=seed,
        ceei=ceei,
        threads=threads,
        time_limit=time_limit,
    )
    show(result, as_json)


@app.command()
def generate(
    model: Annotated[str, typer.Option(metavar="NAME", help=f"{', '.join(MODELS)}.")] = "uniform",
    agents: Agents = 3,
    objects: Objects = 10,
    seed: Seed = 0,
    index: Annotated[
        int, typer.Option(metavar="NUMBER", help="Which of an experiment's instances, from 0.")
    ] = 0,
    sigma: Sigma = DEFAULT_SIGMA,
    out: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write a .csv, .tsv or .json file.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Make a random instance, as CSV."""
    if out is not None:
        check_writable(out)
    instance = _experiments.generate(
        model, agents=agents, objects=objects, seed=seed, index=index, sigma=sigma
    )
    if out is not None:
        write_values(instance, out)
    if as_json:
        print(json.dumps(document("instance", 1, **instance.to_dict())))
    elif out is None:
        sys.stdout.write(values_as_csv(instance))


@app.command()
def experiment(
    agents: Agents = 3,
    objects: Objects = 10,
    instances: Annotated[int, typer.Option(metavar="COUNT", help="Instances per model.")] = 100,
    model: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAMES",
            help=f"One or more of {', '.join(MODELS)}.",
            show_default=",".join(PAPER_MODELS),
        ),
    ] = None,
    seed: Seed = 0,
    sigma: Sigma = DEFAULT_SIGMA,
    study: Annotated[
        str, typer.Option(metavar="NAME", help="census, or price: the price of sequenceability.")
    ] = "census",
    swap: Swap = False,
    out: Annotated[
        str | None,
        typer.Option(
            metavar="DIR",
            help="The folder for the results; the same command resumes there.",
            show_default="named after the parameters",
        ),
    ] = None,
    threads: Threads = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    time_limit: GiveUp = math.inf,
    as_json: AsJson = False,
) -> None:
    """Study many random instances; with no options, as the paper does."""
    parameters: dict[str, Any] = {
        "study": study,
        "model": PAPER_MODELS if model is None else split(",".join(model)),
        "agents": agents,
        "objects": objects,
        "instances": instances,
        "seed": seed,
        "sigma": sigma,
        "swap": swap,
    }
    folder = _folder_for(Plan.checked(**parameters)) if out is None else out
    resumption = f"what is finished is in {shown_path(folder)}, and the same command resumes"
    if scheduler is not None:
        # Dask logs tracebacks for a lost connection, which ends in an error of our own.
        logging.disable(logging.ERROR)
    # Loading matplotlib makes many objects and no garbage, so looking for some only takes time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        with _progress() as progress:
            result = _experiments.experiment(
                **parameters,
                out=folder,
                threads=threads,
                executor=scheduler,
                progress=progress,
                time_limit=time_limit,
            )
    except KeyboardInterrupt:
        tell(f"interrupted: {resumption}")
        raise typer.Exit(_EXIT_INTERRUPTED) from None
    except UndecidedError as error:
        raise UndecidedError(f"{error}; {resumption}" if time_limit < math.inf else error) from None
    gc.freeze()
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
