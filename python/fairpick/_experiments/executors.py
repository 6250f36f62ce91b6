"""Measuring an experiment's instances: on this machine's cores, on any executor, or on Dask."""

import queue
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import islice
from typing import Any, TypeAlias, cast

from fairpick import _native
from fairpick._experiments import cluster
from fairpick._experiments.plan import Job, Plan, Record
from fairpick._model.errors import FairpickError, FairpickWarning, InputError, UndecidedError
from fairpick._model.names import quoted

Save: TypeAlias = Callable[[Job, Record], None]

_MOST_PENDING = 2048
_SLOW_SECONDS = 1.0
_POLL_SECONDS = 0.2
_SILENT_SECONDS = 5.0
_NO_WORKER = "waiting: the scheduler has no worker; if yours stopped, check that they run its Dask"


def run_locally(plan: Plan, jobs: Iterator[Job], save: Save, threads: int, until: float) -> None:
    """Quick instances run side by side. Slow ones run one at a time on all the threads, where
    Ctrl-C reaches them and their memory does not add up. The first of each model tells which."""
    # An instance takes a thread of this pool, one for its search, and one that counts.
    side_by_side = _native.census.thread_count(3 * threads) // 3
    is_slow = side_by_side <= 1
    for position, job in enumerate(jobs, 1):
        started = time.monotonic()
        save(job, plan.measure(job, threads, until))
        is_slow |= time.monotonic() - started > _SLOW_SECONDS
        if position >= len(plan.models) and not is_slow:
            break
    with ThreadPoolExecutor(max(side_by_side, 1)) as pool:
        _run(lambda job: pool.submit(plan.measure, job, 1, until), jobs, save, until, 4 * threads)


def check_executor(executor: object) -> None:
    is_address = isinstance(executor, str) and executor.strip()
    if not (is_address or isinstance(executor, Executor) or hasattr(executor, "get_executor")):
        raise InputError(
            "expected a concurrent.futures executor, a Dask client or a scheduler's address, "
            f"not {quoted(executor)}"
        )


def run_on(executor: Any, plan: Plan, jobs: Iterator[Job], save: Save, until: float) -> None:
    """The caller's executor or client is left open."""
    with ExitStack() as stack:
        if isinstance(executor, str):
            executor = stack.enter_context(cluster.connected(executor))
        client = None if isinstance(executor, Executor) else executor
        if client is not None:
            cluster.check_workers(client)
            executor = client.get_executor(pure=False)
            stack.callback(executor.shutdown, wait=False)

        def submit(job: Job) -> Future[Record]:
            return cast(Executor, executor).submit(*cluster.task(plan, job, until))

        try:
            _run(submit, jobs, save, until, _MOST_PENDING, client)
        except FairpickError:
            raise
        except CancelledError:
            raise FairpickError("the work was cancelled, or the scheduler was lost") from None
        except Exception as error:
            if client is not None:
                cluster.check_workers(client)
            if isinstance(error, ImportError):
                raise cluster.wrong_release(error) from None
            cause = next(iter(str(error).splitlines()), "")
            raise FairpickError(f"the workers failed: {type(error).__name__} {cause}") from error


def _run(
    submit: Callable[[Job], Future[Record]],
    jobs: Iterator[Job],
    save: Save,
    until: float,
    window: int,
    client: Any = None,
) -> None:
    pending: dict[Future[Record], Job] = {}
    finished: queue.SimpleQueue[Future[Record]] = queue.SimpleQueue()
    has_warned = False
    try:
        while True:
            for job in islice(jobs, window - len(pending)):
                future = submit(job)
                pending[future] = job
                future.add_done_callback(finished.put)
            if not pending:
                return
            while (arrival := _next(finished, until)) is None:
                if client is not None and not cluster.check_workers(client) and not has_warned:
                    warnings.warn(_NO_WORKER, FairpickWarning, stacklevel=4)
                    has_warned = True
            save(pending.pop(arrival), arrival.result())
    finally:
        arrived = [future for future in pending if not future.cancel() and future.done()]
        for future in arrived:
            if future.exception() is None:
                save(pending[future], future.result())


def _next(finished: queue.SimpleQueue[Future[Record]], until: float) -> Future[Record] | None:
    """None after a silence. Waits in short spells, since Ctrl-C does not end a wait everywhere."""
    silent_from = time.time() + _SILENT_SECONDS
    while time.time() < until:
        with suppress(queue.Empty):
            return finished.get(timeout=_POLL_SECONDS)
        if time.time() > silent_from:
            return None
    raise UndecidedError("the experiment ran out of time")
