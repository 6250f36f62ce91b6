"""Answers that are known from the literature or by exhaustion, independently of the product."""

from typing import NamedTuple


class KnownAudit(NamedTuple):
    values: list
    owners: list
    utilities: list
    efficiency: str
    fairness: str


class KnownInstance(NamedTuple):
    values: list
    maxmin: list
    minmax: list
    nash_product: int
    leximin: list
    census: list
    """A row per level of efficiency and a column per level of fairness, low to high."""


AUDITS = {
    "example 1": KnownAudit([[8, 2, 1], [5, 1, 5]], [0, 1, 0], [9, 1], "non-sequenceable", "none"),
    "example 2": KnownAudit([[2, 1, 1], [1, 2, 2]], [1, 0, 0], [2, 1], "non-sequenceable", "none"),
    "example 3": KnownAudit(
        [[9, 8, 2, 1], [2, 5, 1, 4]], [0, 1, 1, 0], [10, 6], "non-sequenceable", "envy-free"
    ),
    "example 4": KnownAudit(
        [[5, 4, 2], [8, 2, 1]], [0, 1, 1], [5, 3], "sequenceable", "maxmin-share"
    ),
    "example 5": KnownAudit(
        [[2, 12, 7, 15, 11], [12, 15, 11, 7, 2], [15, 20, 9, 2, 1]],
        [1, 2, 0, 1, 0],
        [18, 19, 20],
        "non-sequenceable",
        "envy-free",
    ),
    "ceei but dominated": KnownAudit(
        [[2, 3, 3, 2], [2, 3, 4, 1], [0, 4, 2, 4]], [0, 2, 1, 0], [4, 4, 4], "sequenceable", "ceei"
    ),
    "one agent": KnownAudit([[3, 3, 1]], [0, 0, 0], [7], "pareto-optimal", "ceei"),
    "all zeros": KnownAudit([[0, 0], [0, 0]], [0, 0], [0, 0], "pareto-optimal", "ceei"),
    "more agents than objects": KnownAudit(
        [[2, 1], [1, 2], [1, 1]], [0, 1], [2, 2, 0], "pareto-optimal", "maxmin-share"
    ),
}

INSTANCES = {
    # Feige, Sapir and Tauber, arXiv:2104.04977.
    "no maxmin share": KnownInstance(
        [
            [1, 16, 23, 26, 4, 10, 12, 19, 9],
            [1, 16, 22, 26, 4, 9, 13, 20, 9],
            [1, 15, 23, 25, 4, 10, 13, 20, 9],
        ],
        [40, 40, 40],
        [40, 40, 40],
        67080,
        [39, 40, 43],
        [[0, 0, 0, 0, 0, 0], [15603, 0, 0, 0, 0, 0], [4080, 0, 0, 0, 0, 0]],
    ),
    "uniform 3x10": KnownInstance(
        [
            [21, 97, 66, 34, 61, 25, 23, 40, 71, 70],
            [90, 95, 78, 92, 57, 51, 15, 35, 58, 30],
            [33, 46, 79, 5, 10, 64, 63, 27, 8, 92],
        ],
        [168, 200, 142],
        [170, 201, 143],
        15316860,
        [234, 239, 246],
        [[56434, 278, 0, 1098, 244, 0], [477, 18, 0, 50, 34, 0], [344, 9, 0, 34, 14, 15]],
    ),
    "tied 3x8": KnownInstance(
        [[0, 1, 1, 0, 1, 1, 1, 1], [0, 0, 2, 0, 3, 0, 3, 1], [1, 0, 1, 0, 0, 2, 2, 1]],
        [2, 3, 2],
        [2, 3, 3],
        54,
        [3, 3, 6],
        [[2937, 171, 0, 57, 12, 0], [2445, 393, 0, 315, 15, 129], [54, 0, 0, 18, 0, 15]],
    ),
    "uniform 4x7": KnownInstance(
        [
            [73, 14, 100, 42, 90, 5, 2],
            [46, 15, 79, 84, 54, 59, 21],
            [30, 40, 74, 98, 48, 5, 61],
            [85, 22, 60, 29, 100, 44, 86],
        ],
        [63, 80, 79, 100],
        [100, 100, 98, 114],
        293087160,
        [100, 113, 138, 171],
        [[14715, 154, 41, 12, 0, 0], [462, 40, 3, 2, 0, 0], [888, 39, 18, 8, 2, 0]],
    ),
    "same order 2x12": KnownInstance(
        [
            [1, 16, 18, 46, 47, 61, 77, 81, 94, 97, 99, 100],
            [3, 15, 29, 37, 41, 58, 58, 67, 73, 81, 89, 93],
        ],
        [368, 322],
        [369, 322],
        129560,
        [354, 361],
        [[0, 0, 0, 0, 0, 0], [3831, 11, 0, 0, 59, 2], [186, 1, 0, 0, 0, 6]],
    ),
    "equal agents": KnownInstance(
        [[18, 12, 22, 22], [18, 12, 22, 22]],
        [34, 34],
        [40, 40],
        1360,
        [34, 40],
        [[0, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0], [12, 4, 0, 0, 0, 0]],
    ),
}
