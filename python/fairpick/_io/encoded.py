"""Dictionary encoding, by which a table of millions of short rows needs no string for each."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairpick._model.packed import blocks, pack, unpack, width_of

ABSENT = -1
"""The code of a cell past the end of a short row."""


class Encoded(NamedTuple):
    """A column's distinct cells, and each row's position among them."""

    cells: list[str]
    codes: NDArray[np.int32]

    def merged(self, keys: Iterable[str]) -> "Encoded":
        """With one code, and the first spelling, for the cells that have the same key."""
        groups: dict[str, tuple[int, str]] = {}
        codes = [
            groups.setdefault(key, (len(groups), cell))[0]
            for key, cell in zip(keys, self.cells, strict=True)
        ]
        if len(groups) == len(codes):
            return self
        recoded = np.array([*codes, ABSENT], np.int32)[self.codes]
        return Encoded([cell for _, cell in groups.values()], recoded)

    def first_rows(self) -> NDArray[np.int32]:
        """For each code, the first row that has it, or the number of rows if none has."""
        count = len(self.codes)
        firsts = np.full(len(self.cells), count, np.int32)
        np.minimum.at(firsts, self.codes, np.arange(count, dtype=np.int32))
        return firsts

    def in_order(self) -> "Encoded":
        """With only the cells that occur, in the order in which they first do."""
        firsts = self.first_rows()
        order = np.argsort(firsts)[: np.count_nonzero(firsts < len(self.codes))]
        codes = np.zeros(len(self.cells), np.int32)
        codes[order] = np.arange(len(order))
        return Encoded([self.cells[code] for code in order.tolist()], codes[self.codes])


class EncodedRows(Sequence[str]):
    """Packed rows that are made when they are asked for."""

    def __init__(self, columns: list[Encoded]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns[0].codes)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice | np.ndarray):
            return EncodedRows([Encoded(cells, codes[at]) for cells, codes in self.columns])
        return pack(cells[codes[at]] for cells, codes in self.columns if codes[at] != ABSENT)

    def widths(self) -> set[int]:
        present = [int(np.count_nonzero(codes != ABSENT)) for _, codes in self.columns]
        return {n + 1 for n, count in enumerate(present) if count > [*present, 0][n + 1]}

    def are_filled(self) -> NDArray[np.bool_]:
        """For each row, whether some cell of it holds anything."""
        found = np.zeros(len(self), np.bool_)
        for column in self.columns:
            found |= filled(column)
        return found


def filled(column: Encoded) -> NDArray[np.bool_]:
    return np.array([*map(bool, column.cells), False])[column.codes]


def encode(rows: Sequence[str], columns: Sequence[int]) -> list[Encoded]:
    """Some columns of rows of one width, each with its cells in order of appearance."""
    if isinstance(rows, EncodedRows):
        return [rows.columns[column].in_order() for column in columns]
    width = width_of(rows[0])
    positions: list[dict[str, int]] = [{} for _ in columns]
    found: list[list[NDArray[np.int32]]] = [[] for _ in columns]
    for block in map(unpack, blocks(rows)):
        for column, seen, codes in zip(columns, positions, found, strict=True):
            cells = block[column::width]
            for cell in dict.fromkeys(cells):
                seen.setdefault(cell, len(seen))
            codes.append(np.fromiter(map(seen.__getitem__, cells), np.int32))
    return [
        Encoded(list(seen), np.concatenate(codes))
        for seen, codes in zip(positions, found, strict=True)
    ]
