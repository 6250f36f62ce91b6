"""Reading an instance from any supported file."""

from collections.abc import Mapping, Sequence
from typing import Any

from fairpick._io.formats.detection import grid_of, identify
from fairpick._io.formats.source import File, Source, load
from fairpick._io.reading import Reading, option
from fairpick._io.scoring import scoring_of
from fairpick._io.tables.number_formats import is_number
from fairpick._io.tables.values import table_values
from fairpick._io.terms import check_parts, resolved_terms
from fairpick._io.vocabulary import VALUES
from fairpick._model.instance import Instance
from fairpick._model.matrix import Matrix


def read(
    source: Source,
    *,
    format: str | None = None,
    transpose: bool | None = None,
    header: bool | None = None,
    agent_column: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    sheet: str | int | None = None,
    layout: str | None = None,
    scoring: str | Sequence[object] | Mapping[str, object] | None = None,
    agent_names: str | Sequence[str] | None = None,
    ignore: str | Sequence[str] | None = None,
    keep: str | Sequence[str] | None = None,
    keep_last: bool = False,
    min_owners: Any = None,
    max_owners: Any = None,
    min_objects: Any = None,
    max_objects: Any = None,
    forbidden: Any = None,
    clashes: Any = None,
    entitlements: Any = None,
    costs: bool = False,
    terms: bool = False,
) -> Instance:
    """Read values from a path, an open file, or "-" for standard input.

    An option that is left out is decided from the file. Where the file does not settle it, the
    error or the `FairpickWarning` names the option that does. `describe` shows what was decided.

    - `format`: "csv", "tsv", "xlsx", "xls", "ods", "json", "spliddit" or "preflib".
    - `transpose`: whether the rows are objects and the columns are agents.
    - `header`, `agent_column`: whether the first row, and the first column, hold names.
    - `decimal`: "point" or "comma".
    - `encoding`, `delimiter`: those of a text file.
    - `sheet`: a sheet's name, or its position from 0.
    - `layout`: "wide" for a table of values, "long" for rows of agent, object and value, "ranks"
      for places with 1 the best, "choices" for columns of first, second, … choice, or "plain",
      which is "wide" with rows and columns such as "Total" kept.
    - `scoring`: "borda", the scores of the places from the best, or scores by word, as in
      "yes=2,no=0,conflict=forbidden" or a dict.
    - `agent_names`: the column that names the agents.
    - `ignore`, `keep`: columns to drop, or the only ones to read; * stands for any text.
    - `keep_last`: of several answers by one agent, read the last.
    - `min_owners` to `entitlements`: as for `Instance`, or a file that holds the term.
    - `costs`: the numbers are burdens, and are negated.
    - `terms`: apply the capacities, conflicts and shares that the file itself holds.
    """
    reading = Reading(
        *(transpose, header, agent_column, decimal, encoding, delimiter, sheet, layout, scoring),
        *(agent_names, ignore, keep, keep_last, costs, terms),
    )
    given = {
        "min_owners": min_owners,
        "max_owners": max_owners,
        "min_objects": min_objects,
        "max_objects": max_objects,
        "forbidden": forbidden,
        "clashes": clashes,
        "entitlements": entitlements,
    }
    file = load(source)
    with reading.of(file.name):
        instance = Instance(_matrix(file, format, reading))
        _check_use(instance, reading)
    in_force, unchosen = resolved_terms(given, instance.agents, instance.objects, reading)
    if unchosen:
        instance = _with_unchosen(instance, unchosen, reading)
    if in_force or costs:
        instance = instance._with_terms(negate=bool(costs), **in_force)
    if isinstance(in_force.get("entitlements"), list | Mapping):
        check_parts(in_force["entitlements"])
    reading.answers = reading.answers or scoring_of(reading).words
    vars(instance)["_provenance"] = reading.provenance(file.name)
    return instance


def _matrix(file: File, format: str | None, reading: Reading) -> Matrix:
    kind, text = identify(file, format, reading)
    # Only the reader that is needed is imported, so that a small command starts quickly.
    if kind == "json":
        from fairpick._io.documents.json_values import json_values

        return json_values(text, reading)
    if kind == "spliddit":
        from fairpick._io.documents.spliddit import spliddit_values

        return spliddit_values(text, reading)
    if kind == "preflib":
        from fairpick._io.documents.preflib import preflib_values

        return preflib_values(text, format or file.extension, reading)
    grid = grid_of(file, text, reading, VALUES, is_number)
    file.content = text = ""
    return table_values(grid, reading)


def _check_use(instance: Instance, reading: Reading) -> None:
    if reading.terms and not reading.file_terms:
        reading.warn(f"{option('terms', True)} was given, but the file holds no terms")
    if reading.costs and instance._are_costs:
        reading.warn(
            f"the numbers are negative already, so {option('costs', True)} makes goods of them"
        )


def _with_unchosen(instance: Instance, objects: list[str], reading: Reading) -> Instance:
    """Add the objects that nobody asked for: worthless, or as heavy as her worst chore."""
    rows = [[*row, *[max(row) if reading.costs else 0] * len(objects)] for row in instance.values]
    return Instance(rows, instance.agents, [*instance.objects, *objects])
