"""A measured time, and the ratio of two."""

import re
import statistics
from dataclasses import dataclass
from typing import Any

_UNITS = {"s": 1.0, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}


def figure(number: float) -> str:
    """Three significant digits for a small number, and no exponent for a large one."""
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def duration(seconds: float) -> str:
    unit = next((unit for unit, size in _UNITS.items() if seconds >= size), "ns")
    return f"{figure(seconds / _UNITS[unit])} {unit}"


def seconds(text: str) -> float:
    """The duration in a table's cell, or 0."""
    found = re.search(r"(\d[\d,.]*) ([mµn]?s)\b", text)
    return float(found[1].replace(",", "")) * _UNITS[found[2]] if found else 0.0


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
    def parse(text: str) -> "Ratio | None":
        found = re.search(r"(\d[\d,.e+-]*)×", text)
        return Ratio(float(found[1].replace(",", "")), ">" in text, "<" in text) if found else None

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
