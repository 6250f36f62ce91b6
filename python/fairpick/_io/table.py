"""Values from a grid with a row per agent."""

from fairpick._io.grid import Grid, as_name
from fairpick._io.notation import is_like_a_value, plain_numbers, zero_filled
from fairpick._io.reading import Reading
from fairpick._model.matrix import Matrix
from fairpick._model.packed import PackedRow


def table_values(grid: Grid, reading: Reading) -> Matrix:
    grid.check_rectangular()
    agents = objects = None
    if not all(map(is_like_a_value, grid.cells(0)[1:])):
        objects, grid = list(map(as_name, grid.cells(0))), grid.between(1)
    if not all(map(is_like_a_value, grid.column(0))):
        agents, grid = list(map(as_name, grid.column(0))), grid.without_columns([0])
        objects = objects and objects[1:]
    rows, empty = zero_filled(plain_numbers(grid, reading).rows)
    reading.warn_of_empty(empty)
    return Matrix(list(map(PackedRow, rows)), agents, objects)
