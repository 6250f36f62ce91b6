"""Ranks in a table: a place under each object, and telling such places from values."""

import math
from collections.abc import Sequence
from itertools import islice

from fairpick._io.patterns import deferred
from fairpick._io.reading import Reading, option, some
from fairpick._io.scoring import Scoring, place_scores, scored_ranking
from fairpick._io.tables.choices import LONGEST_RANKING, choice_places
from fairpick._io.tables.table import Table
from fairpick._model.names import quoted
from fairpick._model.numbers import exact

_SAMPLE = 200
_WHOLE = deferred(r"([0-9]{1,9})(?:\.0*)?")


def rank_scores(
    rows: Sequence[Sequence[str]], agents: list[str], most: int, scoring: Scoring, reading: Reading
) -> list[list[object]]:
    """Values from each agent's places, as plain numbers up to `most`. An empty cell is unranked."""
    if silent := [name for name, row in zip(agents, rows, strict=False) if not any(row)]:
        reading.warn(f"there are no ranks for {some(silent)}")
    size = len(rows[0])
    is_borda = scoring.places is None
    scores = place_scores(scoring, size if is_borda else most, reading)
    places = {cell: exact(cell) for cell in set().union(*rows) if cell}
    values = []
    for cells in rows:
        tiers: dict[object, list[int]] = {}
        for at in sorted((at for at in range(size) if cells[at]), key=lambda at: places[cells[at]]):
            place = places[cells[at]]
            tiers.setdefault(place if is_borda else math.floor(place), []).append(at)
        groups = list(tiers.values()) if is_borda else [tiers.get(n + 1, []) for n in range(most)]
        values.append(scored_ranking(groups, size, scores, by_group=not is_borda).tolist())
    return values


def misplaced(rows: Sequence[Sequence[str]], most: int) -> tuple[int, int, str] | None:
    """The agent and the object of the first cell that is no place, and what is wrong with it."""
    wrong = {cell for cell in set().union(*rows) if cell and not 1 <= exact(cell) <= most}
    for agent, cells in enumerate(rows if wrong else ()):
        for at, cell in enumerate(cells):
            if cell in wrong:
                return agent, at, f"{quoted(cell)} is not a place from 1 to {most}"
    return None


def warn_if_rankings(table: Table) -> None:
    """Numbers that rank would give everyone what she wants least, if they were taken for values."""
    if not (table.row_names or table.column_names):
        return
    headings = table.names(table.axis("object"))
    if len(table.numbers(table.axis("object"))) > LONGEST_RANKING:
        return
    rows = list(islice(table.by_agent(), _SAMPLE))
    chosen = choice_places(headings)
    picks = [[_whole(cells[at]) for at in chosen if cells[at]] for cells in rows]
    distinct = sum(None not in row and len(set(row)) == len(row) for row in picks)
    is_ranks = are_ranks(rows)
    if len(chosen) > 1 and 4 * distinct >= 3 * len(rows):
        names = some([headings[at] for at in sorted(chosen)], 3)
        table.reading.warn(
            f"the numbers under {names} were read as values; "
            f"if they stand for the objects chosen, use {option('layout', 'choices')}"
            + f", and if they are places, {option('layout', 'ranks')}"
            * is_ranks
        )
    elif is_ranks:
        warn_of_ranks(table.reading, "wide")


def warn_of_ranks(reading: Reading, layout: str) -> None:
    reading.warn(
        "the numbers look like ranks, but were read as values, where more is better; "
        f"if 1 is the best, use {option('layout', 'ranks')}, and if not, {option('layout', layout)}"
    )


def _whole(cell: str) -> int | str | None:
    match = _WHOLE.fullmatch(cell)
    return int(match[1]) if match else None if cell else ""


def are_ranks(rows: Sequence[Sequence[str]]) -> bool:
    """Whether most rows of plain numbers run 1, 2, 3, … in some order, with blanks and ties."""
    size = len(rows[0])
    if size > LONGEST_RANKING:
        return False
    wholes = {cell: _whole(cell) for cell in set().union(*rows)}
    places = {"", *range(1, size + 1)}
    # A budget or an age may stand beside the ranks.
    numbers = ([wholes[cell] for cell in cells] for cells in zip(*rows, strict=True))
    columns = [cells for cells in numbers if 4 * sum(c in places for c in cells) > 3 * len(cells)]
    if 2 * len(columns) <= size:
        return False
    rankings = [
        sorted(c for c in cells if isinstance(c, int)) for cells in zip(*columns, strict=True)
    ]
    rankings = [ranking for ranking in rankings if len(ranking) > 1]
    # A tie takes up its places in 1, 1, 3, and does not in 1, 1, 2, which ratings also give.
    spaced = sum(
        r[-1] > 1 and all(r.index(place) + 1 == place for place in set(r)) for r in rankings
    )
    dense = sum(r[0] == 1 and len(set(r)) == r[-1] and 2 * r[-1] > len(r) for r in rankings)
    is_ranking = 3 * spaced >= 2 * len(rankings) or (spaced and dense == len(rankings))
    has_blanks = "" in wholes
    return bool(is_ranking) and sum(map(len, rankings)) >= (4 if has_blanks else 6)
