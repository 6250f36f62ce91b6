"""Rows and columns that add up or average the others."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fairpick._io.reading import option
from fairpick._io.tables.table import Axis, Table
from fairpick._io.vocabulary import AVERAGES, TOTALS, VALUES, normalised, says
from fairpick._model.errors import InputError
from fairpick._model.names import quoted
from fairpick._model.numbers import exact
from fairpick._model.packed import unpack

# A spreadsheet exports its cells rounded, so their sum may be a little off.
_TOLERANCE = 0.01
# Tables of up to this many values are searched for totals whatever their headings say.
_SMALL_TABLE = 10_000
_SUMMARIES = TOTALS | AVERAGES


def drop_totals(table: Table) -> None:
    """The cells must be plain numbers by now."""
    is_small = len(table.body.rows) * len(table.body.columns) <= _SMALL_TABLE
    rows, columns = (_candidates(table, axis, is_small) for axis in ("row", "column"))
    if not (rows or columns or (is_small and (table.row_names or table.column_names))):
        return
    values = np.array([_approximately(row) for row in table.body.rows])
    with np.errstate(all="ignore"):
        summary_rows = set(_confirmed(np.delete(values, columns, axis=1), rows, table, "row"))
        down = np.delete(values, [*rows, *summary_rows], axis=0).T
        summary_columns = set(_confirmed(down, columns, table, "column"))
    table.drop("row", summary_rows)
    table.drop("column", summary_columns)


def is_summary(name: str) -> bool:
    return says(name, _SUMMARIES, VALUES)


def _candidates(table: Table, axis: Axis, is_small: bool) -> list[int]:
    """The positions that are named as summaries or mention a total, and the last if unnamed."""
    names, numbers = table.names(axis), table.numbers(axis)

    def is_candidate(at: int, name: str) -> bool:
        is_last = at == len(names) - 1
        mentions = (is_small or is_last) and not TOTALS.isdisjoint(normalised(name).split())
        is_kept = axis == "column" and numbers[at] in table.kept
        return not is_kept and (is_summary(name) or mentions or (is_last and not name))

    return [at for at, name in enumerate(names) if is_candidate(at, name)]


def _confirmed(
    values: NDArray[np.float64], candidates: list[int], table: Table, axis: Axis
) -> Iterator[int]:
    names, reading = table.names(axis), table.reading
    if not np.delete(values, candidates, axis=0).size:
        return
    if (
        not candidates
        and len(names) > 2
        and reading.layout != "ranks"
        and _is_sum_of_the_rest(values)
    ):
        reading.warn(f"the {axis} {quoted(names[-1])} equals the sum of the others, but was kept")
    summaries: dict[int, str] = {}
    for at in candidates:
        name = names[at]
        what = "average" if says(name, AVERAGES, VALUES) else "sum"
        if (name or not np.isnan(values[at]).all()) and (
            whose := _summed(values, at, candidates, list(summaries), what == "average")
        ):
            summaries[at] = f"is the {what} of {whose}"
        elif is_summary(name):
            reading.warn(
                f"the {axis} {quoted(name)} is not the {what} of the others, so it was read as "
                f"an {table.kind(axis)}; if it is none, use {option('ignore', name)}"
            )
    if summaries and table.kind(axis) == "object" and values.shape[1] > 1:
        share = values[max(summaries)] / values.shape[1]
        for at in range(max(summaries) + 1, len(names)):
            if np.allclose(values[at], share, rtol=_TOLERANCE, atol=0):
                summaries[at] = "is an equal share of the total"
    for at, reason in summaries.items():
        label = f"the {axis} {quoted(names[at])}" if names[at] else f"the last {axis}"
        place = table.body.line(at) if axis == "row" else table.body.column_name(at)
        reading.warn(
            f"{label} {reason} and was left out; to keep it, use {option('layout', 'plain')}"
        )
        reading.leave_out(place, names[at], reason)
        yield at


def _summed(
    values: NDArray[np.float64], at: int, candidates: list[int], found: list[int], is_mean: bool
) -> str | None:
    """Which lines the one at `at` sums up: all others, all before it, or those of its section."""
    spans = {
        "the others": range(len(values)),
        "those before it": range(at),
        "its section": range(max(found, default=-1) + 1, at),
    }
    for whose, span in spans.items():
        for skipped in (set(candidates), {at, *found}):
            if parts := [other for other in span if other not in skipped]:
                expected = np.nansum(values[parts], axis=0) / (len(parts) if is_mean else 1)
                if _is_close(values[at], expected, 0.5 if is_mean else 0):
                    return whose
    return None


def _is_close(line: NDArray[np.float64], expected: NDArray[np.float64], slack: float) -> bool:
    given = ~np.isnan(line)
    return bool(np.allclose(line[given], expected[given], rtol=_TOLERANCE, atol=slack))


def _is_sum_of_the_rest(values: NDArray[np.float64]) -> bool:
    """A total under a heading in any language is half of the sum of all the rows."""
    sums = np.nansum(values, axis=0)
    return int(np.count_nonzero(sums)) > 1 and np.allclose(sums / 2, values[-1], rtol=1e-9, atol=0)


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
