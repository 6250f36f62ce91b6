"""Running a study over random instances, from start or resumption to its files."""

import csv
import importlib
import io
import json
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any

from fairpick import _native
from fairpick._experiments import executors
from fairpick._experiments.census import thread_count
from fairpick._experiments.generators import DEFAULT_SIGMA
from fairpick._experiments.journal import open_journal
from fairpick._experiments.plan import Job, Plan, Record
from fairpick._experiments.results import Experiment
from fairpick._model.clock import Deadline
from fairpick._model.errors import InputError
from fairpick._model.files import FilePath, write_atomically
from fairpick._model.names import quoted
from fairpick._model.result import FrozenDict

PAPER_MODELS = ("uniform", "gaussian")
OUTPUTS = ("results.csv", "summary.json", "figure.png", "figure.svg")


def experiment(
    *,
    agents: int = 3,
    objects: int = 10,
    instances: int = 100,
    model: str | Iterable[str] = PAPER_MODELS,
    seed: int = 0,
    sigma: float = DEFAULT_SIGMA,
    study: str = "census",
    swap: bool = False,
    out: FilePath | None = None,
    threads: int | None = None,
    executor: Any = None,
    progress: Callable[[int, int], None] | None = None,
    time_limit: float | None = None,
) -> Experiment:
    """Run a study on `instances` random instances of each model; by default, the paper's.

    `study` is "census", or "price" for the price of sequenceability. With `out`, results are saved
    in that folder as they finish, the same call resumes, and tables and figures are written at the
    end. `executor` is a `concurrent.futures` executor, a Dask client or a Dask scheduler's address;
    without one, `threads` of this machine do the work. `progress` is called with the number of
    instances done and their total.
    """
    plan = Plan.checked(
        study=study,
        model=model,
        agents=agents,
        objects=objects,
        instances=instances,
        seed=seed,
        sigma=sigma,
        swap=swap,
    )
    until = time.time() + Deadline.after(time_limit).seconds
    if executor is not None:
        executors.check_executor(executor)
        if threads is not None:
            raise InputError(
                "an executor or a scheduler has its own workers; leave out the threads"
            )
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of done and total, not {quoted(progress)}")
    threads = thread_count(threads)
    report = progress or (lambda done, total: None)
    total = plan.instances * len(plan.models)

    with ExitStack() as stack:
        journal = None if out is None else stack.enter_context(open_journal(out, plan, OUTPUTS))
        records = journal.load() if journal else {}

        def save(job: Job, record: Record) -> None:
            if journal:
                journal.save(job, record)
            records[job] = record
            report(len(records), total)

        report(len(records), total)
        jobs = (job for job in plan.jobs() if job not in records)
        if executor is None or len(records) == total:
            with ThreadPoolExecutor(1) as loader:
                if out is not None and _native.census.thread_count(3) == 3:
                    # The counting releases the GIL, so matplotlib can load meanwhile.
                    loader.submit(importlib.import_module, "fairpick._experiments.figures")
                executors.run_locally(plan, jobs, save, threads, until)
        else:
            executors.run_on(executor, plan, jobs, save, until)
        indices = range(plan.instances)
        by_model = {name: tuple(records[name, index] for index in indices) for name in plan.models}
        result = Experiment(plan, FrozenDict(by_model))
        if out is not None:
            _write(result, Path(out))
    return result


def _write(result: Experiment, folder: Path) -> None:
    from fairpick._experiments.figures import DOTS_PER_INCH, draw

    table, summary, *images = (folder / name for name in OUTPUTS)
    text, rows = io.StringIO(), result.rows()
    first = next(rows)
    lines = chain([first], [first.values()], (row.values() for row in rows))
    csv.writer(text, lineterminator="\n").writerows(lines)
    write_atomically(table, text.getvalue())
    write_atomically(summary, json.dumps(result.to_dict(), indent=2) + "\n")
    figure = draw(result._plan, result.models)
    for image in images:
        write_atomically(image, figure.rendered(image.suffix[1:], dpi=DOTS_PER_INCH))
