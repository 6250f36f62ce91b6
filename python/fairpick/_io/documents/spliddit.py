"""Spliddit's text form: the two sizes, a row per agent, and a row with the copies of each good."""

import re
from itertools import chain, repeat

from fairpick._io.documents.orientation import oriented
from fairpick._io.grid import Grid, make_grid
from fairpick._io.reading import Reading, counted
from fairpick._io.tables.number_formats import plain_numbers
from fairpick._model.errors import InputError
from fairpick._model.limits import check_size
from fairpick._model.matrix import Matrix
from fairpick._model.names import quoted
from fairpick._model.packed import PackedRow, pack, unpack, width_of

_COUNT = re.compile(r"[0-9]{1,30}")


def spliddit_values(text: str, reading: Reading) -> Matrix:
    reading.allow_only(["encoding", "decimal"], "Spliddit's text form")
    lines = [pack(line.split()) for line in text.split("\n")]
    grid = make_grid(lines, range(1, len(lines) + 1), " ")
    sizes = grid.cells(0)
    if len(sizes) != 2 or not all(map(_COUNT.fullmatch, sizes)):
        raise InputError(f"{grid.line(0)} should give the numbers of agents and of goods")
    agents, goods = map(int, sizes)
    check_size(agents, goods)
    for row, width in enumerate(map(width_of, grid.rows)):
        if row and width != goods:
            raise InputError(
                f"{grid.line(row)} has {counted(width, 'value')}, "
                f"but {grid.line(0)} announces {counted(goods, 'good')}"
            )
    copies = _copies(grid, agents, goods)
    check_size(agents, sum(copies))
    rows = plain_numbers(grid.between(1, agents + 1), reading).rows
    if sum(copies) > goods:
        rows = [pack(chain.from_iterable(map(repeat, unpack(row), copies))) for row in rows]
    objects = [
        f"o{good}" if count == 1 else f"o{good}.{copy}"
        for good, count in enumerate(copies, 1)
        for copy in range(1, count + 1)
    ]
    return oriented(Matrix(list(map(PackedRow, rows)), None, objects), reading)


def _copies(grid: Grid, agents: int, goods: int) -> list[int]:
    rows, last = len(grid.rows) - 1, grid.cells(-1)
    if rows != agents + 1:
        is_set_apart = rows > 1 and grid.lines[-1] > grid.lines[-2] + 1
        if rows == agents and not is_set_apart and set(last) != {"1"}:
            return [1] * goods
        raise InputError(
            f"{grid.line(0)} announces {counted(agents, 'agent')}, so {agents + 1:,} rows should "
            f"follow, the last with the copies of each good; there are {rows:,}"
        )
    for column, cell in enumerate(last):
        if not _COUNT.fullmatch(cell) or not int(cell):
            raise InputError(
                f"{grid.place(-1, column)}: the copies of a good must be a whole number "
                f"of at least 1, not {quoted(cell)}"
            )
    return list(map(int, last))
