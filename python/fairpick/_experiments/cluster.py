"""Work on other machines, which may lack fairpick or run another release of it or of Dask."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from fairpick._experiments.plan import Job, Plan, Record
from fairpick._model.errors import FairpickError, InputError
from fairpick._model.names import quoted
from fairpick._native import VERSION

_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class _Call:
    """Unpickling one makes the call."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, self.arguments


def task(plan: Plan, job: Job, until: float) -> tuple[Any, ...]:
    """A function and its argument, both of the standard library.

    A worker that cannot unpickle a task never answers. This one it can, and then fails at.
    """
    return pickle.loads, pickle.dumps(_Call(_measure, (VERSION, plan, job, until)))


def _measure(release: str, plan: Plan, job: Job, until: float) -> Record:
    _require_release(release)
    return plan.measure(job, 1, until)


def _require_release(release: str) -> None:
    if release != VERSION:
        raise ImportError(f"it has fairpick {VERSION}")


def wrong_release(error: BaseException, worker: str = "a worker") -> FairpickError:
    return FairpickError(
        f"{worker} cannot run fairpick {VERSION} ({error}); install that release on every worker"
    )


def check_workers(client: Any) -> bool:
    """Whether a Dask client has any worker. One that cannot take part is an error."""
    try:
        _require_one_dask(client.get_versions())
        probe = pickle.dumps(_Call(_require_release, (VERSION,)))
        outcomes = client.run(pickle.loads, probe, on_error="return")
    except FairpickError:
        raise
    except Exception:  # A lost connection shows in the tasks themselves.
        return True
    for address, outcome in outcomes.items():
        if isinstance(outcome, ImportError | AttributeError):
            raise wrong_release(outcome, f"the worker at {address}")
    return bool(outcomes)


def _require_one_dask(versions: Any) -> None:
    """A worker on another release can die of its first task."""
    ours = versions["client"]["packages"]["distributed"]
    workers = {f"the worker at {address}": found for address, found in versions["workers"].items()}
    for name, found in {"the scheduler": versions["scheduler"], **workers}.items():
        if (theirs := found["packages"]["distributed"]) != ours:
            raise FairpickError(
                f"{name} runs Dask {theirs}, and this machine {ours}; install one release on all"
            )


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A Dask client of the scheduler at this address."""
    try:
        import distributed
        from distributed.comm import addressing
    except ImportError:
        raise InputError(
            "a scheduler needs Dask, the extra named dask: pip install 'fairpick[dask]'"
        ) from None
    # A client that failed to connect waits for its stopped loop when it is collected.
    connect = type("Client", (distributed.Client,), {"__del__": lambda _: None})
    unreachable = f"cannot reach a Dask scheduler at {quoted(address)}"
    try:
        addressing.resolve_address(address)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{unreachable}: {error}") from None
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{unreachable}: {error}") from None
    except Exception as error:  # The scheduler's own, on a request that it does not know.
        raise InputError(
            f"the scheduler at {quoted(address)} does not work with this machine's Dask "
            f"{version('distributed')} ({error}); install one release on all"
        ) from None
    try:
        yield client
    finally:
        client.close()
