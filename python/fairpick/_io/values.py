"""Reading an instance from any supported file."""

from collections.abc import Sequence
from typing import cast

from fairpick._io.documents.json_values import json_values
from fairpick._io.documents.preflib import preflib_values
from fairpick._io.documents.spliddit import spliddit_values
from fairpick._io.formats.detection import grid_of, identify
from fairpick._io.formats.source import File, Source, load
from fairpick._io.reading import Reading
from fairpick._io.tables.number_formats import is_number
from fairpick._io.tables.wide import table_values
from fairpick._io.vocabulary import VALUES
from fairpick._model.instance import Instance
from fairpick._model.matrix import Matrix
from fairpick._model.packed import PackedRow, transposed


def read(
    source: Source,
    *,
    format: str | None = None,
    transpose: bool = False,
    header: bool | None = None,
    agent_column: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    sheet: str | int | None = None,
    layout: str | None = None,
    scoring: str | Sequence[object] | None = None,
) -> Instance:
    """Read values from a path, an open file, or "-" for standard input.

    An option that is left out is decided from the file. Where the file does not settle it, the
    error or the `FairpickWarning` names the option that does.

    - `format`: "csv", "tsv", "xlsx", "ods", "json", "spliddit" or "preflib".
    - `transpose`: the rows are objects and the columns are agents.
    - `header`, `agent_column`: whether the first row, and the first column, hold names.
    - `decimal`: "point" or "comma".
    - `encoding`, `delimiter`: those of a text file.
    - `sheet`: a sheet's name, or its position from 0.
    - `layout`: "wide" for a row per agent, "long" for rows of agent, object and value, or
      "plain", which is "wide" with rows and columns such as "Total" kept.
    - `scoring`: for PrefLib, "borda" or the scores of the ranks or categories, best first.
    """
    reading = Reading(
        transpose, header, agent_column, decimal, encoding, delimiter, sheet, layout, scoring
    )
    file = load(source)
    with reading.of(file.name):
        matrix = _matrix(file, format, reading)
        return Instance(_transposed(matrix) if transpose else matrix)


def _matrix(file: File, format: str | None, reading: Reading) -> Matrix:
    kind, text = identify(file, format, reading)
    if kind == "json":
        return json_values(text, reading)
    if kind == "spliddit":
        return spliddit_values(text, reading)
    if kind == "preflib":
        return preflib_values(text, format or file.extension, reading)
    return table_values(grid_of(file, text, reading, VALUES, is_number), reading)


def _transposed(matrix: Matrix) -> Matrix:
    if not isinstance(matrix.rows[0], PackedRow):
        return Matrix(list(zip(*matrix.rows, strict=True)), matrix.objects, matrix.agents)
    columns = transposed([cast(PackedRow, row).text for row in matrix.rows])
    return Matrix(list(map(PackedRow, columns)), matrix.objects, matrix.agents)
