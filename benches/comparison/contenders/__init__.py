"""Each side's way to answer each question, a module per process.

A function here is timed from plain lists to its answer. Where a target grants some preparation, the
function prepares and returns another function, and only that one is timed.
"""

from typing import Any, NamedTuple

Values = list[list[int]]
Bundles = list[list[int]]
Bounds = tuple[float, float]
"""What is known of an optimum. The two ends are equal once it is proven."""


class Job(NamedTuple):
    """Values with the terms of a division, by position."""

    name: str
    values: Values
    min_owners: list[int]
    max_owners: list[int]
    min_objects: list[int]
    max_objects: list[int]
    forbidden: list[tuple[int, int]]
    clashes: list[list[int]]
    """Groups of which an agent gets at most one."""

    def allowed(self) -> Any:
        """An array of the pairs that are not forbidden."""
        import numpy as np

        allowed = np.ones((len(self.min_objects), len(self.min_owners)), bool)
        allowed[[pair[0] for pair in self.forbidden], [pair[1] for pair in self.forbidden]] = False
        return allowed


def bundles_of(job: Job, agents: Any, objects: Any) -> Bundles:
    """From two arrays with an entry for each copy."""
    bundles: Bundles = [[] for _ in job.values]
    for agent, position in zip(agents.tolist(), objects.tolist(), strict=True):
        bundles[agent].append(position)
    return bundles


class OutOfTime(Exception):
    """The time limit ended a search, with what it knew by then."""

    def __init__(self, known: object = None) -> None:
        self.known = known


def utilities(values: Values, owners: list[int]) -> list[int]:
    sums = [0] * len(values)
    for position, owner in enumerate(owners):
        sums[owner] += values[owner][position]
    return sums
