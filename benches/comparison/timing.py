"""A measured time, and the ratio of two."""

import statistics
from dataclasses import dataclass
from typing import Any


def figure(number: float) -> str:
    """Three significant digits for a small number, and no exponent for a large one."""
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds * 1e9)} ns"


def memory(size: int | None) -> str:
    return f"{size / 1e6:,.0f} MB" if size else "not measured"


@dataclass(frozen=True)
class Timing:
    seconds: float = 0.0
    answer: Any = None
    """When unfinished, what was known by then, if anything."""
    finished: bool = False
    peak: int | None = None
    absent: str = ""
    """Why there is no measurement."""

    def __str__(self) -> str:
        return self.absent or f"{'' if self.finished else '> '}{duration(self.seconds)}"


@dataclass(frozen=True)
class Ratio:
    """A peer's time over fairpick's. A side that ran out of time makes it a bound."""

    value: float
    peer_stopped: bool
    ours_stopped: bool

    @staticmethod
    def of(ours: Timing, peer: Timing) -> "Ratio | None":
        if ours.absent or peer.absent:
            return None
        return Ratio(peer.seconds / ours.seconds, not peer.finished, not ours.finished)

    @staticmethod
    def mean(ratios: "list[Ratio]") -> "Ratio":
        return Ratio(
            statistics.geometric_mean(ratio.value for ratio in ratios),
            any(ratio.peer_stopped for ratio in ratios),
            any(ratio.ours_stopped for ratio in ratios),
        )

    def __str__(self) -> str:
        if self.peer_stopped and self.ours_stopped:
            return "unknown"
        sign = "> " if self.peer_stopped else "< " if self.ours_stopped else ""
        return f"{sign}{figure(self.value)}×"
