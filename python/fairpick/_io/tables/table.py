"""A wide table while it is being read: its cells, their names, and what has been set aside."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from fairpick._io.grid import Grid
from fairpick._io.reading import Reading
from fairpick._io.scoring import Scoring
from fairpick._io.tables.number_formats import is_number
from fairpick._io.vocabulary import normalised
from fairpick._model.errors import InputError
from fairpick._model.names import quoted

Axis = Literal["row", "column"]
_SAMPLE = 200


@dataclass
class Table:
    """A list of names is empty if the file gives none."""

    body: Grid
    row_names: list[str]
    column_names: list[str]
    reading: Reading
    scoring: Scoring
    is_form: bool
    names_at: int
    """The number in the file of the column of names, or 0."""
    kept: Collection[int]
    """The numbers of the columns that the user asked for, which no rule may drop."""
    term_lines: list[tuple[str, "Line"]] = field(default_factory=list)
    """The rows and columns that hold a term, with its keyword."""

    def names(self, axis: Axis) -> list[str]:
        return self.row_names if axis == "row" else self.column_names

    def kind(self, axis: Axis) -> str:
        """What the rows, or the columns, are read as."""
        return "agent" if (axis == "row") != bool(self.reading.transpose) else "object"

    def axis(self, kind: str) -> Axis:
        return "row" if self.kind("row") == kind else "column"

    def numbers(self, axis: Axis) -> list[int]:
        """Where the rows, or the columns, are in the file."""
        return list(self.body.lines if axis == "row" else self.body.columns)

    def lines(self, axis: Axis) -> list["Line"]:
        numeric = self._numeric_columns() if axis == "column" else None
        return [
            Line(self, self.body, axis, at, name, None if numeric is None else at in numeric)
            for at, name in enumerate(self.names(axis))
        ]

    def by_agent(self) -> Iterator[list[str]]:
        rows = map(self.body.cells, range(len(self.body.rows)))
        return map(list, zip(*rows, strict=True)) if self.reading.transpose else rows

    def place(self, agent: int, position: int) -> str:
        return self.body.place(*(agent, position)[:: -1 if self.reading.transpose else 1])

    def drop(self, axis: Axis, positions: Collection[int]) -> None:
        if not positions:
            return
        if len(positions) == len(self.numbers(axis)):
            raise InputError("the table holds no values")
        names = [name for at, name in enumerate(self.names(axis)) if at not in positions]
        if axis == "row":
            self.body, self.row_names = self.body.without_rows(positions), names
        else:
            self.body, self.column_names = self.body.without_columns(positions), names

    def _numeric_columns(self) -> set[int]:
        others = set(range(len(self.body.columns)))
        for row in range(len(self.body.rows)):
            cells = self.body.cells(row)
            others = {at for at in others if not (cells[at] and is_number(cells[at]))}
            if not others:
                break
        return set(range(len(self.body.columns))) - others


@dataclass
class Line:
    """A row or a column, as it stood in `body`."""

    table: Table
    body: Grid
    axis: Axis
    at: int
    name: str
    _has_numbers: bool | None

    @property
    def kind(self) -> str:
        return self.table.kind(self.axis)

    @property
    def number(self) -> int:
        return (self.body.lines if self.axis == "row" else self.body.columns)[self.at]

    @property
    def place(self) -> str:
        return self.body.line(self.at) if self.axis == "row" else self.body.column_name(self.at)

    @property
    def label(self) -> str:
        return f"{self.place}, {quoted(self.name)}," if self.name else self.place

    @cached_property
    def heading(self) -> str:
        return normalised(self.name)

    @cached_property
    def cells(self) -> list[str]:
        return self.body.cells(self.at) if self.axis == "row" else self.body.column(self.at)

    @cached_property
    def filled(self) -> list[str]:
        """The first cells that are not empty."""
        return [cell for cell in self.cells if cell][:_SAMPLE]

    @property
    def has_numbers(self) -> bool:
        if self._has_numbers is None:
            self._has_numbers = any(map(is_number, self.filled))
        return self._has_numbers
