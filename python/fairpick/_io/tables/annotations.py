"""Rows and columns that are neither agents nor objects: totals, remarks and constraints."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from fairpick._io.reading import Reading, option
from fairpick._io.tables.number_formats import is_number
from fairpick._io.vocabulary import AVERAGES, CONSTRAINTS, REMARKS, TOTALS, VALUES, says
from fairpick._model.errors import InputError
from fairpick._model.names import quoted
from fairpick._model.numbers import exact
from fairpick._model.packed import unpack, width_of

# A spreadsheet exports its cells rounded, so their sum may be a little off.
_TOLERANCE = 0.01
_TO_KEEP = f"to keep it, use {option('layout', 'plain')}"
# Tables of up to this many values are searched for totals whatever their headings say.
_SMALL_TABLE = 10_000
_SUMMARIES = TOTALS | AVERAGES


def non_values(
    names: Sequence[str],
    cells: Callable[[int], list[str]],
    place: Callable[[int], str],
    reading: Reading,
) -> set[int]:
    """The positions of the rows or columns that are named for something other than values."""
    dropped = set()
    for at, name in enumerate(names):
        is_annotation = not name or says(name, REMARKS) or _is_summary(name)
        if says(name, CONSTRAINTS):
            cause = "fairpick does not model it"
            reading.warn(f"{place(at)}, {quoted(name)}, was left out: {cause}; {_TO_KEEP}")
        elif is_annotation and not any(map(is_number, cells(at))):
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
    candidate_rows, candidate_columns = _candidates(row_names), _candidates(column_names)
    is_small = len(rows) * width_of(rows[0]) <= _SMALL_TABLE
    if not (candidate_rows or candidate_columns or (is_small and (row_names or column_names))):
        return set(), set()
    values = np.array([_approximately(row) for row in rows])
    across = np.delete(values, candidate_columns, axis=1)
    down = np.delete(values, candidate_rows, axis=0).T
    return (
        set(_confirmed(across, candidate_rows, row_names, "row", reading)),
        set(_confirmed(down, candidate_columns, column_names, "column", reading)),
    )


def _is_summary(name: str) -> bool:
    return says(name, _SUMMARIES, VALUES)


def _candidates(names: Sequence[str]) -> list[int]:
    """The positions named as summaries, and the last if it is unnamed or mentions a total."""
    found = [at for at, name in enumerate(names) if _is_summary(name)]
    if names and len(names) - 1 not in found:
        words = set(re.findall(r"\w+", names[-1].lower()))
        found += [len(names) - 1] * (not names[-1] or not TOTALS.isdisjoint(words))
    return found


def _confirmed(
    values: NDArray[np.float64],
    candidates: list[int],
    names: Sequence[str],
    axis: str,
    reading: Reading,
) -> Iterable[int]:
    others = np.delete(values, candidates, axis=0)
    if not others.size:
        return
    with np.errstate(all="ignore"):
        sums = np.nansum(others, axis=0)
    # A total under a heading in any language is half of the sum of all the rows.
    is_total = np.count_nonzero(sums) > 1 and np.allclose(sums / 2, others[-1], rtol=1e-9, atol=0)
    if is_total and not candidates and len(names) > 2:
        reading.warn(f"the {axis} {quoted(names[-1])} equals the sum of the others, but was kept")
    for at in candidates:
        name, given = names[at], ~np.isnan(values[at])
        if says(name, AVERAGES, VALUES):
            what, expected, slack = "average", sums / len(others), 0.5
        else:
            what, expected, slack = "sum", sums, 0
        label = f"the {axis} {quoted(name)}" if name else f"the last {axis}"
        if (name or given.any()) and np.allclose(
            values[at][given], expected[given], rtol=_TOLERANCE, atol=slack
        ):
            reading.warn(f"{label} is the {what} of the others and was left out; {_TO_KEEP}")
            yield at
        elif _is_summary(name):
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
