"""Headers of several rows, as survey tools and polls export them, and choosing columns by them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, takewhile, zip_longest

from fairpick._io.grid import Grid, as_name
from fairpick._io.naming import folded
from fairpick._io.patterns import deferred
from fairpick._io.reading import Reading
from fairpick._io.scoring import scoring_of
from fairpick._io.tables.words import are_answers
from fairpick._io.vocabulary import FORM_SIGNATURE, normalised
from fairpick._model.names import unknown
from fairpick._model.packed import SEPARATOR

_DEEPEST_HEADER = 12
_TALLY = deferred(r"(?i)count|anzahl|nombre|total")
_BRACKETED = deferred(r"(.*?)\s*\[(.+)\]", re.DOTALL)
_SUFFIXED = deferred(r"(.+?)(?: [-–] |->|(?<=[?:.])\.)(.+)", re.DOTALL)


def with_poll_header(grid: Grid, reading: Reading) -> Grid:
    """Doodle stacks month, day and hour above its marks, and puts a count and comments below."""
    is_unnamed = [row.startswith(SEPARATOR) for row in grid.rows[:_DEEPEST_HEADER]]
    if True not in is_unnamed:
        return grid
    start = is_unnamed.index(True)
    stop = start + len(list(takewhile(bool, is_unnamed[start:])))
    body = grid.between(stop, stop + 200)
    people = list(
        takewhile(
            lambda cells: not _TALLY.fullmatch(cells[0]), map(body.cells, range(len(body.rows)))
        )
    )
    if not are_answers((cell for cells in people for cell in cells[1:]), scoring_of(reading)):
        return grid
    names = grid.between(stop).column(0)
    tally = next((stop + at for at, name in enumerate(names) if _TALLY.fullmatch(name)), None)
    if tally is not None:
        reading.warn(f"the poll's count in {grid.line(tally)}, and all below it, was left out")
        reading.leave_out(grid.line(tally), names[tally - stop], "is the poll's count")
        grid = grid.between(0, tally)
    # A month or a day is written once, above the first of its columns.
    levels = [grid.cells(row) for row in range(start, stop)]
    width = max(map(len, levels))
    padded = (cells + [""] * (width - len(cells)) for cells in levels)
    *upper, lowest = padded
    spread = [accumulate(cells, _filled_in) for cells in upper]
    headings = [" ".join(filter(None, parts)) for parts in zip(*spread, lowest, strict=True)]
    return grid.with_row(start, headings).without_rows(range(start + 1, stop))


def with_subheadings(grid: Grid) -> Grid:
    """SurveyMonkey writes a question once, and its objects in a second row."""
    if len(grid.rows) < 3 or not grid.rows[1].startswith(SEPARATOR):
        return grid
    pairs = list(zip_longest(grid.cells(0), grid.cells(1), fillvalue=""))
    if not FORM_SIGNATURE.fits(normalised(pairs[0][0])) or all(top for top, _ in pairs):
        return grid
    questions = accumulate((top for top, _ in pairs), _filled_in)
    headings = [
        f"{question} [{below}]" if below and not below.endswith("Response") else top
        for question, (top, below) in zip(questions, pairs, strict=True)
    ]
    is_second_header = any(below and not top for top, below in pairs)
    return grid.with_row(0, headings).without_rows([1]) if is_second_header else grid


def _filled_in(left: str, cell: str) -> str:
    return cell or left


def with_question_texts(grid: Grid, reading: Reading) -> tuple[Grid, dict[int, str]]:
    """Qualtrics heads a column with a code, then with the question, then with an import id.

    The questions become the header. The codes are returned by column number.
    """
    if len(grid.rows) < 3:
        return grid, {}
    imports = [row for row in (1, 2) if re.match(r"""\{["']ImportId""", grid.rows[row])]
    for row in imports:
        reading.leave_out(grid.line(row), "", "holds the survey's import ids")
    grid = grid.without_rows(imports)
    if len(grid.rows) < 3 and not imports:
        return grid, {}
    codes, texts = grid.cells(0), grid.cells(min(1, len(grid.rows) - 1))
    is_repeated = any(
        FORM_SIGNATURE.fits(words := normalised(text)) and words == normalised(code)
        for code, text in zip(codes[:20], texts, strict=False)
    )
    if imports != [2] and not is_repeated:
        return grid, {}
    reading.leave_out(grid.line(0), "", "holds the codes of the questions")
    headings = [
        text if text and texts.count(text) == 1 else code
        for code, text in zip(codes, texts, strict=True)
    ]
    return grid.with_row(1, headings).between(1), dict(zip(grid.columns, codes, strict=True))


def split_question(heading: str, is_form: bool) -> tuple[str, str] | None:
    """The question and the object, in a heading such as "Rate these [Piano]"."""
    match = _BRACKETED.fullmatch(heading) or (_SUFFIXED.fullmatch(heading) if is_form else None)
    return (match[1], match[2].strip()) if match else None


def matching(
    patterns: Iterable[str], names: Sequence[str], aliases: Mapping[int, str], kind: str = "column"
) -> list[int]:
    """The positions that the user means, by names with * for any text, or by numbers from 1."""

    def positions(pattern: str) -> list[int]:
        wanted = re.compile(".*".join(map(re.escape, folded(pattern).split("*"))))
        found = [at for at, known in enumerate(spellings) if any(map(wanted.fullmatch, known))]
        if not found and pattern.strip().isdecimal() and 0 < int(pattern[:9]) <= len(names):
            return [int(pattern) - 1]
        return found

    spellings = [
        {
            folded(name),
            folded(aliases.get(at, name)),
            folded((split_question(name, True) or (name,))[-1]),
        }
        for at, name in enumerate(map(as_name, names))
    ]
    chosen: list[int] = []
    for pattern in patterns:
        # A heading may hold a comma itself.
        for part in [pattern] if positions(pattern) else pattern.split(","):
            if not (found := positions(part)):
                raise unknown(
                    kind, part.strip(), map(as_name, filter(None, [*names, *aliases.values()]))
                )
            chosen += found
    return list(dict.fromkeys(chosen))
