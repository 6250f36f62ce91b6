"""A row of text cells kept as one string, so that large tables are never split into cells."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any

# No text file holds this character.
SEPARATOR = "\0"
_BLOCK = 50_000


def pack(cells: Iterable[str]) -> str:
    return SEPARATOR.join(cells)


def unpack(row: str) -> list[str]:
    return row.split(SEPARATOR)


def width_of(row: str) -> int:
    return row.count(SEPARATOR) + 1


def widths_of(rows: Iterable[str]) -> set[int]:
    return {count + 1 for count in set(map(str.count, rows, repeat(SEPARATOR)))}


def blocks(rows: Sequence[str]) -> Iterator[str]:
    """Rows of one width, packed together into stretches that are cheap to split."""
    step = max(1, _BLOCK // width_of(rows[0]))
    return (pack(rows[start : start + step]) for start in range(0, len(rows), step))


def transposed(rows: Sequence[str]) -> list[str]:
    """The columns of rows of one width."""
    width = width_of(rows[0])
    pieces = [
        [pack(cells[at::width]) for at in range(width)] for cells in map(unpack, blocks(rows))
    ]
    return [pack(column) for column in zip(*pieces, strict=True)]


class PackedRow(Sequence[str]):
    """A packed row where a sequence of cells is expected."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __len__(self) -> int:
        return width_of(self.text)

    def __iter__(self) -> Iterator[str]:
        return iter(unpack(self.text))

    def __getitem__(self, position: Any) -> Any:
        return unpack(self.text)[position]
