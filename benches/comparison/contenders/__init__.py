"""Each side's way to answer each question, a module per process.

A function here is timed from plain lists to its answer. Where a target grants some preparation, the
function prepares and returns another function, and only that one is timed.
"""

Values = list[list[int]]
Bounds = tuple[float, float]
"""What is known of an optimum. The two ends are equal once it is proven."""


class OutOfTime(Exception):
    """The time limit ended a search, with what it knew by then."""

    def __init__(self, known: object = None) -> None:
        self.known = known


def utilities(values: Values, owners: list[int]) -> list[int]:
    sums = [0] * len(values)
    for position, owner in enumerate(owners):
        sums[owner] += values[owner][position]
    return sums
