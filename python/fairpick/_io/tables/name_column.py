"""Finding the column that names the rows, where it need not be the first."""

from collections.abc import Mapping, Sequence

from fairpick._io import vocabulary as words
from fairpick._io.grid import Grid, as_name
from fairpick._io.patterns import deferred
from fairpick._io.reading import Reading
from fairpick._io.scoring import scoring_of
from fairpick._io.tables.header_rows import matching
from fairpick._io.tables.headers import is_label, is_numbering, is_text
from fairpick._io.tables.number_formats import is_like_a_value
from fairpick._io.tables.words import are_answers, place_in
from fairpick._io.vocabulary import Heading, normalised, says
from fairpick._model.packed import SEPARATOR

SAMPLE = 200
_SEARCHED = 40
_EMAIL = deferred(r"[^@\s]+@[^@\s]+\.\w+")
_MOMENT = deferred(r"(?=.*\d:\d\d)\d{1,4}[-/.] ?\d{1,2}[-/.] ?\d{1,4}\D.{4,30}")


def are_emails(cells: Sequence[str]) -> bool:
    return any(cells) and all(map(_EMAIL.fullmatch, filter(None, cells)))


def are_timestamps(cells: Sequence[str]) -> bool:
    return any(cells) and all(map(_MOMENT.fullmatch, filter(None, cells)))


def is_form(grid: Grid) -> bool:
    """Whether a form or a survey tool exported this table."""
    headings = map(normalised, grid.cells(0)[:_SEARCHED])
    first = grid.between(1, SAMPLE).column(0)
    return any(map(words.FORM_SIGNATURE.fits, headings)) or (
        are_timestamps(first)
        and all(cell.count(":") > 1 and "00:00" not in cell for cell in first[:2])
    )


def named_columns(grid: Grid, codes: Mapping[int, str], reading: Reading) -> list[int]:
    """The columns that hold the names according to the user or to the header, if either says."""
    header = grid.cells(0)
    if reading.agent_names:
        return matching(reading.agent_names, header, codes)
    if len(grid.rows) < 2 or reading.agent_column is not None or reading.header is False:
        return []
    sample, scoring = grid.between(1, SAMPLE), scoring_of(reading)
    searched = dict.fromkeys([*range(len(header))[:_SEARCHED], len(header) - 1])
    headings = {at: normalised(header[at]) for at in searched}
    # The rows of a very wide table are split only as far as is needed.
    rows = [row.split(SEPARATOR, _SEARCHED)[:_SEARCHED] for row in sample.rows]
    columns = dict(enumerate(map(list, zip(*rows, strict=True))))
    columns[len(header) - 1] = [row[row.rfind(SEPARATOR) + 1 :] for row in sample.rows]
    filled = [at for at, cells in columns.items() if 2 * sum(map(bool, cells)) > len(cells)]
    texts = [
        at
        for at in filled
        if is_text(columns[at]) and not are_timestamps(columns[at]) and not place_in(header[at])
        if is_label(header[at]) or not at or not are_answers(columns[at], scoring)
    ]

    def headed(pattern: Heading, among: Sequence[int] = texts) -> list[int]:
        return [at for at in among if pattern.fits(headings[at])][:1]

    first_name = headed(words.FIRST_NAME)
    last_name = headed(words.LAST_NAME, [at for at in texts if at not in first_name])
    things = [at for at in texts if not words.LOCATION.fits(headings[at])]
    by_heading = (
        (first_name + last_name if first_name and last_name else [])
        or headed(words.PERSON_NAME)
        or headed(words.THING, things)
        or headed(words.PERSON)
        or first_name
        or last_name
    )
    is_export = reading.is_form
    if 0 in texts and not (is_export and are_answers(columns[0], scoring)):
        is_secondary = (
            are_emails(columns[0])
            or is_export
            or any(pattern.fits(headings[0]) for pattern in (words.IDENTIFIER, words.LOCATION))
        )
        if 0 in by_heading or is_secondary:
            return by_heading or (headed(words.DESCRIPTION) if 0 not in things else [])
        return []
    if by_heading:
        return by_heading
    if is_export:
        emails = [at for at in texts if are_emails(columns[at])]
        return emails[:1] or headed(words.IDENTIFIER) or headed(words.IDENTIFIER, filled)
    is_index = header[0] in ("", "#") or says(header[0], words.LABELS | words.REMARKS)
    is_index |= is_label(header[0]) and not is_numbering(columns[0])
    if (
        1 in texts
        and is_index
        and (says(header[1], words.REMARKS) or is_label(header[1]) or headed(words.THING, [1]))
    ):
        return [1]
    if header[0] in ("", "#") or is_label(header[0]) or not is_text(header):
        return []
    return [
        at
        for at in texts
        if is_label(header[at]) or (_are_names(columns[at]) and not says(header[at], words.REMARKS))
    ][:1]


def unheaded_names(grid: Grid, reading: Reading) -> list[int]:
    """The last column, if it alone holds words in a table without a header."""
    last = len(grid.columns) - 1
    if not last or reading.agent_column is not None or reading.header:
        return []
    sample = grid.between(0, SAMPLE)
    is_bare = all(map(is_like_a_value, grid.cells(0)[:last]))
    return [last] if is_bare and _are_names(sample.column(last)) else []


def _are_names(cells: Sequence[str]) -> bool:
    return 1 < len(cells) == len(set(cells)) and not any(map(is_like_a_value, cells))


def joined_names(grid: Grid, columns: Sequence[int]) -> list[str]:
    parts = zip(*(map(as_name, grid.column(at)) for at in columns), strict=True)
    return [" ".join(filter(None, cells)) for cells in parts]
