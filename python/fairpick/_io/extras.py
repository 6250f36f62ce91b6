"""Rows and columns that are neither agents nor objects: totals, remarks and constraints."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from fairpick._io.notation import is_number
from fairpick._io.reading import Reading
from fairpick._io.vocabulary import AVERAGES, CONSTRAINTS, REMARKS, TOTALS, VALUES, says
from fairpick._model.errors import InputError
from fairpick._model.names import quoted
from fairpick._model.numbers import exact
from fairpick._model.packed import unpack

# A spreadsheet exports its cells rounded, so their sum may be a little off.
_TOLERANCE = 0.01
_SUMMARIES = TOTALS | AVERAGES


def remarks(
    names: Sequence[str],
    cells: Callable[[int], list[str]],
    place: Callable[[int], str],
    reading: Reading,
) -> set[int]:
    """The positions of the rows or columns that are named for something other than values."""
    dropped = set()
    for at, name in enumerate(names):
        is_aside = not name or says(name, REMARKS) or _is_summary(name)
        if says(name, CONSTRAINTS):
            reading.warn(f"{place(at)}, {quoted(name)}, was left out: fairpick does not model it")
        elif is_aside and not any(map(is_number, cells(at))):
            label = f"{place(at)}, {quoted(name)}," if name else place(at)
            reading.warn(f"{label} holds no values and was left out")
        else:
            continue
        dropped.add(at)
    return dropped


def summaries(
    rows: Sequence[str], row_names: Sequence[str], column_names: Sequence[str], reading: Reading
) -> tuple[set[int], set[int]]:
    """The rows, and the columns, that are sums or averages of the others."""
    suspect_rows, suspect_columns = _suspects(row_names), _suspects(column_names)
    if not suspect_rows and not suspect_columns:
        return set(), set()
    values = np.array([_approximately(row) for row in rows])
    across = np.delete(values, suspect_columns, axis=1)
    down = np.delete(values, suspect_rows, axis=0).T
    return (
        set(_confirmed(across, suspect_rows, row_names, "row", reading)),
        set(_confirmed(down, suspect_columns, column_names, "column", reading)),
    )


def _is_summary(name: str) -> bool:
    return says(name, _SUMMARIES, VALUES)


def _suspects(names: Sequence[str]) -> list[int]:
    last = len(names) - 1
    return [at for at, name in enumerate(names) if _is_summary(name) or (at == last and not name)]


def _confirmed(
    values: NDArray[np.float64],
    suspects: list[int],
    names: Sequence[str],
    axis: str,
    reading: Reading,
) -> Iterable[int]:
    others = np.delete(values, suspects, axis=0)
    if not suspects or not others.size:
        return
    with np.errstate(all="ignore"):
        sums = np.nansum(others, axis=0)
    for at in suspects:
        name, given = names[at], ~np.isnan(values[at])
        if says(name, AVERAGES, VALUES):
            what, expected, slack = "average", sums / len(others), 0.5
        else:
            what, expected, slack = "sum", sums, 0
        label = f"the {axis} {quoted(name)}" if name else f"the last {axis}"
        if np.allclose(values[at][given], expected[given], rtol=_TOLERANCE, atol=slack):
            reading.warn(f"{label} is the {what} of the others and was left out")
            yield at
        elif name:
            kind = "agent" if (axis == "row") != reading.transpose else "object"
            reading.warn(
                f"{label} is not the {what} of the others, so it was read as an {kind}; "
                "delete it if it is none"
            )


def _approximately(row: str) -> NDArray[np.float64]:
    cells = unpack(row)
    try:
        return np.array(list(map(float, cells)))
    except ValueError:
        return np.array(list(map(_approximate, cells)))


def _approximate(cell: str) -> float:
    try:
        return float(exact(cell) if "/" in cell else cell or "nan")
    except (InputError, OverflowError):
        return math.nan
