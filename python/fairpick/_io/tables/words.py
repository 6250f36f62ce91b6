"""Answers in words: yes and no, Likert phrases, a poll's marks, and ordinals."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import lru_cache

from fairpick._io.grid import TRUE_POINT, Grid, as_name
from fairpick._io.naming import folded
from fairpick._io.patterns import deferred
from fairpick._io.reading import option, some
from fairpick._io.scoring import BLANK, Scoring
from fairpick._io.tables.number_formats import is_like_a_value, is_number
from fairpick._io.vocabulary import normalised
from fairpick._model.errors import InputError
from fairpick._model.packed import blocks, pack, unpack

_MOST_WORDS = 15
_CONFLICT = "conflict|conflicted|coi|conflict of interest"
_GOOD = (
    r"(?:agree|interested|likely|satisfied|important|good|happy|keen|willing|available|like"
    r"|want|prefer|preferred|desirable|suitable|useful)(?: it)?"
)
_BAD = (
    r"(?:disagree|uninterested|unlikely|dissatisfied|unsatisfied|unimportant|bad|poor|unhappy"
    r"|unwilling|unavailable|dislike|undesirable|unsuitable)(?: it)?"
)
_STRONG = "(?:strongly|very|really|definitely|highly)"
_UTMOST = "(?:extremely|completely|totally|absolutely)"
_WEAK = "(?:somewhat|moderately|fairly|rather|quite|tend to)"
_FAINT = "(?:slightly|a little|a bit)"
# The usual answers, from the best to the worst.
_SCALE = [
    deferred(pattern)
    for pattern in (
        f"{_UTMOST} {_GOOD}|must have|essential|excellent",
        f"{_STRONG} {_GOOD}|love(?: it)?|eager|very high|definitely(?: yes)?|always",
        f"{_GOOD}|yes|y|ok|okay|x|✓|✔|✅|☑|👍|true|high|often|ja|oui|sí|si|sim",
        rf"{_WEAK} {_GOOD}|\((?:ok|yes|x|✓|✔|ja)\)|if need be|if needed|if necessary|in a pinch"
        "|probably(?: yes)?|nice to have",
        f"{_FAINT} {_GOOD}|maybe|perhaps|neutral|indifferent|undecided|unsure|not sure|medium|fair"
        r"|average|sometimes|neither \w+ nor \w+|no (?:opinion|preference)|don't (?:mind|care)"
        "|vielleicht|peut-être|quizás|tal vez|talvez",
        "no (?:answer|response|bid)",
        f"(?:{_WEAK}|{_FAINT}) {_BAD}|not (?:very|so) {_GOOD}|probably not|rather not|rarely",
        f"{_BAD}|(?:not|don't|do not) {_GOOD}|no|n|✗|✘|❌|👎|false|low|nein|non|não|cannot attend",
        f"{_STRONG} {_BAD}|not at all(?: {_GOOD})?|not {_GOOD} at all|hate(?: it)?|very low|never"
        "|definitely not",
        f"{_UTMOST} {_BAD}",
    )
]
_NEUTRAL = 4
_LABELLED_NUMBER = deferred(r"(\d+) ?[-–:=(.] ?\D+|\D+ \((\d+)\)")
_ORDINALS = {
    word: place
    for place, words in enumerate(
        (
            "first top erst erste erster premier première primera primeira eerste",
            "second zweit zweite zweiter deuxième segunda tweede",
            "third dritt dritte dritter troisième tercera terceira derde",
            "fourth viert vierte vierter quatrième cuarta quarta",
            "fifth fünft fünfte fünfter cinquième quinta",
            *("sixth", "seventh", "eighth", "ninth", "tenth"),
        ),
        1,
    )
    for word in words.split()
}
_CHOICE = (
    r"choices?|preferences?|pref|prio(?:rity|rität)?|picks?|wish|rank(?:ed)?|option|favou?rite"
    r"|wahl|wunsch|choix|v(?:oe|œ)u|opción|opção|preferencia|keuze|scelta"
)
_CHOICE_WORD = deferred(rf"(?:\b|(?<=\d)|(?<=[sir]t)|(?<=[ti]t))(?:{_CHOICE})(?![^\W\d])")
_NUMERAL = deferred(r"(\d{1,3})(st|nd|rd|th|er|ère|e|ème)?")


def place_in(text: str) -> int | None:
    """The place that a heading or a cell such as "2nd choice" or "Prio 2" stands for."""
    rest, choices = _CHOICE_WORD.subn(" ", normalised(text))
    words = rest.split()
    numerals = [match for word in words if (match := _NUMERAL.fullmatch(word))]
    places = [_ORDINALS[word] for word in words if word in _ORDINALS]
    places += [int(numeral[1]) for numeral in numerals]
    is_ordinal = len(words) == 1 and all(numeral[2] for numeral in numerals) and words != ["top"]
    return places[-1] or None if places and (choices or is_ordinal) else None


@lru_cache(maxsize=1024)
def _level(word: str) -> int | None:
    """How far down the usual answers a folded word is."""
    word = word.rstrip("!.\ufe0f")
    return next((level for level, scale in enumerate(_SCALE) if scale.fullmatch(word)), None)


def is_answer(cell: str, scoring: Scoring) -> bool:
    """Whether a cell is a usual answer, or one that the user has scored."""
    word = _word(cell)
    if word in scoring.words or is_number(cell):
        return word in scoring.words
    return _level(word) is not None or bool(
        re.fullmatch(_CONFLICT, word) or _LABELLED_NUMBER.fullmatch(word)
    )


def are_answers(cells: Iterable[str], scoring: Scoring) -> bool:
    filled = set(cells) - {""}
    return bool(filled) and all(is_answer(cell, scoring) for cell in filled)


def _word(cell: str) -> str:
    return folded(as_name(cell)) or BLANK


def distinct_cells(grid: Grid) -> list[str]:
    found: dict[str, None] = {}
    for block in blocks(grid.rows):
        found.update(dict.fromkeys(unpack(block)))
    return list(found)


def translated(grid: Grid, table: dict[str, str]) -> Grid:
    rows = [pack([table.get(cell, cell) for cell in unpack(row)]) for row in grid.rows]
    return replace(grid, rows=rows)


def with_ordinals_as_places(grid: Grid, scoring: Scoring) -> Grid | None:
    """The grid with 2 for "2nd choice", if its cells are of that kind."""
    sample = (cell for row in grid.rows[:20] for cell in unpack(row[:1000]))
    first = next((cell for cell in sample if cell and _word(cell) not in scoring.words), "")
    if not place_in(first):
        return None
    places = {cell: place_in(cell) for cell in distinct_cells(grid)}
    return translated(grid, {cell: str(place) for cell, place in places.items() if place})


def scored_words(
    grid: Grid, scoring: Scoring, *, are_places: bool = False
) -> tuple[Grid, list[tuple[int, int]]]:
    """The grid with its words scored, and the row and the column of each forbidden cell.

    Among places, a word can only mark an object as unranked or as forbidden.
    """
    if not scoring.words:
        return grid, []
    words = {cell: _word(cell) for cell in distinct_cells(grid)}
    scores = {cell: scoring.words[word] for cell, word in words.items() if word in scoring.words}
    barred = {cell for cell, score in scores.items() if score is None}
    forbidden = [
        (row, column)
        for row in range(len(grid.rows) if barred else 0)
        for column, cell in enumerate(grid.cells(row))
        if cell in barred
    ]
    if are_places and any(scores.values()):
        raise InputError("among ranks, a word can be scored only as 0, for unranked, or forbidden")
    numbers = {cell: "" if are_places else str(score or 0) for cell, score in scores.items()}
    return translated(grid, numbers), forbidden


def scoring_advice(grid: Grid, cell: str, scoring: Scoring) -> str:
    """If a refused cell is one of a few recurring words: those, and the option that scores them."""
    cells = [each for each in distinct_cells(grid) if each]
    spellings = {
        _word(each): as_name(each)
        for each in reversed(cells)
        if not is_like_a_value(each) or is_answer(each, scoring)
    }
    is_worded = 2 * len(spellings) > len(set(map(_word, cells))) or is_answer(cell, scoring)
    if not is_worded or len(spellings) > _MOST_WORDS or _word(cell) not in spellings:
        return ""
    scores = _suggested(list(reversed(spellings)))
    if scoring.words:
        given = {word: "forbidden" if n is None else str(n) for word, n in scoring.words.items()}
        scores = {word: "forbidden" if n == "forbidden" else "?" for word, n in scores.items()}
        scores |= {word: score for word, score in given.items() if word in scores or word == BLANK}
    entries = ",".join(f"{spellings.get(word, word)}={score}" for word, score in scores.items())
    how = "put a number for each ? in" if "?" in scores.values() else "score them, as in"
    words = some([spellings[word] for word in scores if word in spellings], _MOST_WORDS)
    return f"; the words in the table are {words}: {how} {option('scoring', entries)}"


def _suggested(words: Collection[str]) -> dict[str, str]:
    """A score for each word, best first, with a question mark where its sense is not known."""
    levels = {word: level for word in words if (level := _level(word)) is not None}
    used = sorted(set(levels.values()), reverse=True)
    # Where nobody says no, the empty cells do.
    lowest = int(bool(used) and used[0] <= _NEUTRAL)
    scores = {
        word: str(lowest + used.index(levels[word]))
        for word in sorted(levels, key=levels.__getitem__)
    }
    for word in words:
        if labelled := _LABELLED_NUMBER.fullmatch(word.replace(TRUE_POINT, ".")):
            scores[word] = labelled[1] or labelled[2]
        scores.setdefault(word, "forbidden" if re.fullmatch(_CONFLICT, word) else "?")
    return scores
