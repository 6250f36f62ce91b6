"""The number of allocations at each pair of efficiency and fairness levels."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from fairpick import _native
from fairpick._criteria.ceei import decide_many
from fairpick._criteria.table import EFFICIENCY, FAIRNESS
from fairpick._model.clock import Deadline
from fairpick._model.errors import InputError, UndecidedError
from fairpick._model.instance import Instance, require_plain
from fairpick._model.limits import check_count
from fairpick._model.names import choose
from fairpick._model.result import FrozenDict, Result, document, frozen

CONFIDENCE = 0.95
ANY_FAIRNESS = "any"
_WITH_SWAP = (EFFICIENCY[0], "swap-optimal", *EFFICIENCY[1:])
_RUST_FIRST = {"auto": True, "cvxpy": False}
_MAX_SAMPLE = 10**15
_MAX_THREADS = 1024


@dataclass(frozen=True)
class Census(Result):
    """How many allocations sit at each pair of levels: `counts[efficiency][fairness]`.

    An allocation counts once, at its highest level on each scale. If `sample` is not None, the
    counts are estimates from that many random allocations, and `intervals` has the same keys, with
    a 95% confidence interval for each.
    """

    counts: Mapping[str, Mapping[str, int]]
    sample: int | None
    intervals: Mapping[str, Mapping[str, tuple[int, int]]] | None = field(repr=False)
    instance: Instance = field(repr=False)

    @property
    def total(self) -> int:
        """The number of all allocations."""
        return _allocations(self.instance)

    @property
    def efficiency_counts(self) -> Mapping[str, int]:
        """The counts by efficiency level alone."""
        return FrozenDict({level: sum(row.values()) for level, row in self.counts.items()})

    def to_dict(self) -> dict[str, Any]:
        estimation = {"sample": self.sample, "confidence": CONFIDENCE, "intervals": self.intervals}
        return document(
            "census",
            1,
            instance=self.instance,
            total=self.total,
            estimated=self.sample is not None,
            counts=self.counts,
            efficiency_counts=self.efficiency_counts,
            **(estimation if self.sample else {}),
        )


def census(
    instance: Instance,
    *,
    swap: bool = False,
    efficiency_only: bool = False,
    sample: int | None = None,
    seed: int = 0,
    ceei: str = "auto",
    threads: int | None = None,
    time_limit: float | None = 600,
) -> Census:
    """Count every allocation of an instance by its efficiency and its fairness.

    `swap` adds the level "swap-optimal", below "sequenceable". `efficiency_only` reaches much
    larger instances; its one fairness level is "any". `sample` estimates the counts from that many
    allocations, drawn by `seed`. `ceei` is "auto" (Rust first, cvxpy for the rest) or "cvxpy".
    The result is the same for any number of `threads`; by default there is one per core.

    Raises UndecidedError as soon as it is plain that the time or the memory will not suffice.
    A `time_limit` of None lets it run however long it takes.
    """
    instance = require_plain(instance, "census")
    deadline = Deadline.after(time_limit)
    switches = bool(swap), not efficiency_only, choose("way to decide CEEI", ceei, _RUST_FIRST)
    seed = check_count(seed, "the seed", least=0) % 2**64
    sample = None if sample is None else _at_most(sample, _MAX_SAMPLE, "the size of the sample")
    draws = None if sample is None else (sample, seed)
    try:
        rows, unsettled = _native.census.count(
            instance._core, switches, draws, thread_count(threads), deadline.seconds
        )
    except _native.Stopped as stopped:
        raise _too_large(instance, str(stopped), efficiency_only, sample) from None
    verdicts = decide_many(instance, [owners for owners, _ in unsettled], deadline)
    for (_, efficiency), holds in zip(unsettled, verdicts, strict=True):
        if holds is None and deadline.passed:
            raise _too_large(instance, "time", efficiency_only, sample)
        if holds is None:
            raise UndecidedError("the solver could not settle whether an allocation is CEEI")
        rows[efficiency][FAIRNESS.index("envy-free")] -= holds
        rows[efficiency][FAIRNESS.index("ceei")] += holds

    columns = (ANY_FAIRNESS,) if efficiency_only else FAIRNESS
    counts = {
        level: dict(zip(columns, rows[_WITH_SWAP.index(level)], strict=False))
        for level in efficiency_levels(swap)
    }
    if sample is None:
        return Census(frozen(counts), None, None, instance)
    return _estimated(instance, counts, sample)


def efficiency_levels(swap: bool) -> tuple[str, ...]:
    return _WITH_SWAP if swap else EFFICIENCY


def thread_count(threads: int | None) -> int:
    """The number asked for, or else that of the cores that this process may use."""
    if threads is not None:
        return _at_most(threads, _MAX_THREADS, "the number of threads")
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _at_most(value: object, most: int, what: str) -> int:
    count = check_count(value, what)
    if count > most:
        raise InputError(f"{what} must be at most {most:,}")
    return count


def _allocations(instance: Instance) -> int:
    return int(len(instance.agents) ** len(instance.objects))


def _too_large(
    instance: Instance, reason: str, efficiency_only: bool, sample: int | None
) -> UndecidedError:
    verdict = "would not finish within the time limit" if reason == "time" else "is out of reach"
    remedies = ["allow more time"] if reason == "time" else []
    if not efficiency_only:
        remedies.append("count by efficiency alone with --efficiency-only")
    if sample is None:
        size = f"{len(instance.agents)}^{len(instance.objects)}"
        subject = f"an exact census of these {size} allocations"
        remedies.append("get estimates with --sample K (in Python, sample=K)")
    else:
        subject = f"a sample of {sample:,} allocations"
        remedies.append("take a smaller sample")
    return UndecidedError(f"{subject} {verdict}; {', or '.join(remedies)}")


def _estimated(instance: Instance, hits: dict[str, dict[str, int]], sample: int) -> Census:
    """Scales up the hits, with Clopper-Pearson intervals, which stay valid for rare cells."""
    from scipy.special import betaincinv

    total = _allocations(instance)

    def lowest(count: int) -> Fraction:
        tail = (1 - CONFIDENCE) / 2
        return Fraction(betaincinv(count, sample - count + 1, tail) if count else 0)

    def interval(count: int) -> tuple[int, int]:
        return math.floor(lowest(count) * total), math.ceil((1 - lowest(sample - count)) * total)

    counts = {
        efficiency: {level: round(Fraction(count * total, sample)) for level, count in row.items()}
        for efficiency, row in hits.items()
    }
    intervals = {
        efficiency: {level: interval(count) for level, count in row.items()}
        for efficiency, row in hits.items()
    }
    return Census(frozen(counts), sample, frozen(intervals), instance)
