"""Measuring an experiment's instances: on this machine's cores, on any executor, or on Dask."""

import queue
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any, TypeAlias

from fairpick._experiments.plan import Job, Plan, Record
from fairpick._model.errors import FairpickError, InputError, UndecidedError
from fairpick._model.names import quoted

Save: TypeAlias = Callable[[Job, Record], None]

_MOST_PENDING = 2048
_SLOW_SECONDS = 1.0
_POLL_SECONDS = 0.2
_CONNECT_SECONDS = 10


def run_locally(plan: Plan, jobs: Iterator[Job], save: Save, threads: int, until: float) -> None:
    """Quick instances run side by side. Slow ones run one at a time on all the threads, where
    Ctrl-C reaches them and their memory does not add up. The first of each model tells which."""
    is_slow = threads == 1
    for position, job in enumerate(jobs, 1):
        started = time.monotonic()
        save(job, plan.measure(job, threads, until))
        is_slow |= time.monotonic() - started > _SLOW_SECONDS
        if position >= len(plan.models) and not is_slow:
            break
    with ThreadPoolExecutor(threads) as pool:
        _run(pool, plan, jobs, save, until, 4 * threads)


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
            executor = stack.enter_context(_connected(executor))
        if not isinstance(executor, Executor):
            executor = executor.get_executor(pure=False)
            stack.callback(executor.shutdown, wait=False)
        try:
            _run(executor, plan, jobs, save, until, _MOST_PENDING)
        except FairpickError:
            raise
        except CancelledError:
            raise FairpickError("the work was cancelled, or the scheduler was lost") from None
        except Exception as error:
            cause = next(iter(str(error).splitlines()), "")
            raise FairpickError(f"the workers failed: {type(error).__name__} {cause}") from error


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        import distributed
        from distributed.comm import addressing
    except ImportError:
        raise InputError(
            "a scheduler needs Dask, the extra named dask: pip install 'fairpick[dask]'"
        ) from None
    connect: Any = distributed.Client
    try:
        # A client that fails on a malformed address hangs while it is cleaned up.
        addressing.resolve_address(address)
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {quoted(address)}: {error}") from None
    try:
        yield client
    finally:
        client.close()


def _run(
    executor: Executor, plan: Plan, jobs: Iterator[Job], save: Save, until: float, window: int
) -> None:
    pending: dict[Future[Record], Job] = {}
    finished: queue.SimpleQueue[Future[Record]] = queue.SimpleQueue()
    try:
        while True:
            for job in islice(jobs, window - len(pending)):
                future = executor.submit(plan.measure, job, 1, until)
                pending[future] = job
                future.add_done_callback(finished.put)
            if not pending:
                return
            future = _next(finished, until)
            save(pending.pop(future), future.result())
    finally:
        arrived = [future for future in pending if not future.cancel() and future.done()]
        for future in arrived:
            if future.exception() is None:
                save(pending[future], future.result())


def _next(finished: queue.SimpleQueue[Future[Record]], until: float) -> Future[Record]:
    """Waits in short spells, since Ctrl-C does not end a wait on every platform."""
    while time.time() < until:
        try:
            return finished.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            continue
    raise UndecidedError("the experiment ran out of time")
