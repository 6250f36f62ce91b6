"""The Python containers that values come in, as rows with any names they carry."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairpick._model.errors import FairpickWarning, InputError
from fairpick._model.limits import check_size
from fairpick._model.names import Names, listed, quoted
from fairpick._model.numbers import exact


class Matrix(NamedTuple):
    rows: Sequence[Sequence[object] | NDArray[Any]]
    agents: list[str] | None = None
    objects: list[str] | None = None


def as_matrix(values: Any) -> Matrix:
    """Rows, an array, a dict of rows or of dicts, or a pandas or polars frame."""
    if isinstance(values, Matrix):
        check_size(len(values.rows), len(values.rows[0]) if values.rows else 0)
        return values
    if isinstance(values, str | os.PathLike):
        raise InputError(
            f"expected values, not {quoted(values)}; to open a file, use fairpick.read"
        )
    if hasattr(values, "collect") and hasattr(values, "collect_schema"):
        values = values.collect()
    if hasattr(values, "columns") and hasattr(values, "to_numpy"):
        return _from_frame(values)
    if isinstance(values, np.ndarray):
        return _from_array(values)
    if isinstance(values, Mapping):
        agents = [str(agent) for agent in values]
        return _from_rows(list(values.values()), agents)._replace(agents=agents)
    return _from_rows(_cells(values, "the table of values"), None)


def _from_array(array: NDArray[Any]) -> Matrix:
    if array.ndim != 2:
        raise InputError(
            f"the values need a row per agent and a column per object, not shape {array.shape}"
        )
    check_size(*array.shape)
    if np.ma.is_masked(array):
        agent, position = np.argwhere(np.ma.getmaskarray(array))[0]
        raise InputError(f"the value at row {agent + 1}, column {position + 1} is masked")
    return Matrix(list(np.asarray(array)))


def _from_rows(rows: list[Any], agents: list[str] | None) -> Matrix:
    def label(index: int) -> str:
        return f"the row of {quoted(agents[index])}" if agents else f"row {index + 1}"

    if set(map(type, rows)) != {list}:
        rows = [_by_label(row) if hasattr(row, "iloc") else row for row in rows]
        if rows and all(isinstance(row, Mapping) for row in rows):
            return _from_dicts(rows)
        rows = [
            row if type(row) is np.ndarray and row.ndim == 1 else _cells(row, label(index))
            for index, row in enumerate(rows)
        ]
    check_size(len(rows), max(map(len, rows), default=0))
    for index, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{label(index)} has {len(row)} value{'' if len(row) == 1 else 's'}, "
                f"but {label(0)} has {len(rows[0])}"
            )
    return Matrix(rows)


def _by_label(series: Any) -> object:
    """A pandas series with labels is read by them, not in its order."""
    labels = _names_unless_default(list(series.index))
    if labels is None or series.ndim != 1:
        return series
    return dict(zip(Names("object", labels, len(labels)).names, _column(series), strict=True))


def _cells(row: object, label: str) -> list[object]:
    if isinstance(row, set | frozenset):
        raise InputError(f"{label} is a set, which has no order; use a list")
    return listed(row, label)


def _from_dicts(rows: list[Mapping[Any, object]]) -> Matrix:
    keys = list(dict.fromkeys(key for row in rows for key in row))
    check_size(len(rows), len(keys))
    missing = len(rows) * len(keys) - sum(map(len, rows))
    if missing:
        counted = "1 missing value counts" if missing == 1 else f"{missing} missing values count"
        warnings.warn(f"{counted} as 0", FairpickWarning, stacklevel=5)
    return Matrix([[row.get(key, 0) for key in keys] for row in rows], None, list(map(str, keys)))


def _from_frame(frame: Any) -> Matrix:
    """Column by column: converting the whole frame would round integers that sit beside floats."""
    labels = list(frame.columns)
    is_pandas = hasattr(frame, "iloc")
    columns = [
        _column(frame.iloc[:, position] if is_pandas else frame.to_series(position))
        for position in range(len(labels))
    ]
    agents = _names_unless_default(list(frame.index)) if is_pandas else None
    objects = _names_unless_default(labels)
    # A frame that was filtered or sorted keeps its old row numbers.
    is_numbered = agents is None or frame.index.dtype.kind in "iu"
    if is_numbered and columns and _holds_names(columns[0]):
        agents = [str(name) for name in columns.pop(0)]
        objects = objects and objects[1:]
    check_size(len(frame), len(columns))
    if len({column.dtype for column in columns}) == 1:
        return Matrix(list(np.column_stack(columns)), agents, objects)
    return Matrix(list(zip(*columns, strict=True)), agents, objects)


def _column(series: Any) -> NDArray[Any]:
    # Only Python objects can hold the 128-bit integers of polars.
    is_wide = str(series.dtype) in ("Int128", "UInt128")
    return np.array(series.to_list(), dtype=object) if is_wide else np.asarray(series.to_numpy())


def _names_unless_default(labels: list[object]) -> list[str] | None:
    is_default = all(type(label) is int and label == at for at, label in enumerate(labels))
    return None if is_default else [str(label) for label in labels]


def _holds_names(column: NDArray[Any]) -> bool:
    return all(isinstance(cell, str) and not _is_number(cell) for cell in column)


def _is_number(text: str) -> bool:
    try:
        exact(text.strip())
    except InputError:
        return False
    return True
