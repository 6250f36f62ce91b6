"""A drawing of s(I), the relation between sequences and allocations."""

from collections.abc import Iterable
from itertools import product
from typing import TYPE_CHECKING

from fairpick._model.allocation import Allocation
from fairpick._model.errors import InputError
from fairpick._report.layout import shown, width
from fairpick._sequences.picking import Relation

if TYPE_CHECKING:
    from fairpick._model.plotting import Figure

_MOST_ROWS = 256
_ROW_INCHES, _LETTER_INCHES, _EDGE_INCHES = 0.28, 0.09, 2.5


def plot_relation(relation: Relation) -> "Figure":
    """Draw every sequence, every allocation, and a line where one generates the other.

    An allocation that no sequence generates has a hollow dot. The result is a matplotlib Figure.
    """
    from fairpick._model.plotting import default_style

    with default_style():
        return _drawn(relation)


def _drawn(relation: Relation) -> "Figure":
    from matplotlib.collections import LineCollection

    from fairpick._model.plotting import Figure

    if not isinstance(relation, Relation):
        raise InputError(
            f"expected a Relation, not {type(relation).__name__}; "
            "make one with fairpick.relation(instance)"
        )
    instance = relation.instance
    count = len(instance.agents) ** len(instance.objects)
    if count > _MOST_ROWS:
        raise InputError(f"{count:,} sequences are too many to draw: the limit is {_MOST_ROWS}")
    # Sequences and allocations are both a choice of agent per object, so they number alike.
    choices = list(product(instance.agents, repeat=len(instance.objects)))
    rows = {choice: row for row, choice in enumerate(choices)}
    edges = [
        (rows[sequence], rows[instance._agents.at(allocation.owners)])
        for sequence, allocation in relation.edges
    ]
    reached = {end for _, end in edges}
    left = [_joined(choice) for choice in choices]
    right = [_bundles(Allocation.from_owners(instance, choice)) for choice in choices]
    headings = "Sequence", f"Allocation ({' | '.join(map(shown, instance.agents))})"
    before, after = (
        _LETTER_INCHES * max(map(width, [heading, *labels])) + 0.4
        for heading, labels in zip(headings, (left, right), strict=True)
    )

    figure = Figure(figsize=(before + _EDGE_INCHES + after, _ROW_INCHES * (count + 2)))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-before, _EDGE_INCHES + after), ylim=(count, -2))
    axes.set_axis_off()
    lines = [[(0, start), (_EDGE_INCHES, end)] for start, end in edges]
    axes.add_collection(LineCollection(lines, colors="#17665c", linewidths=1, zorder=1))
    axes.scatter([0] * count, range(count), color="black", s=24)
    fills = ["black" if row in reached else "white" for row in range(count)]
    axes.scatter([_EDGE_INCHES] * count, range(count), c=fills, edgecolors="black", s=24)
    sides = (-0.15, "right", left), (_EDGE_INCHES + 0.15, "left", right)
    for heading, (x, side, labels) in zip(headings, sides, strict=True):
        for row, label in enumerate([heading, *labels], -1):
            weight = "bold" if row < 0 else "normal"
            axes.text(x, row, label, ha=side, va="center", weight=weight, parse_math=False)
    return figure


def _joined(names: Iterable[str]) -> str:
    return ", ".join(map(shown, names))


def _bundles(allocation: Allocation) -> str:
    return " | ".join(_joined(bundle) or "∅" for bundle in allocation.bundles.values())
