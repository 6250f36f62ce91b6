"""PrefLib's rankings and categories, turned into values by a scoring."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from fairpick._io.reading import Reading, counted, option
from fairpick._model.errors import InputError
from fairpick._model.limits import check_size
from fairpick._model.matrix import Matrix
from fairpick._model.names import listed, quoted
from fairpick._model.numbers import Number, exact

_OTHER_TYPES = ("wmd", "tog", "mjg", "wmg", "pwg", "dat")
_NUMBERS = r"[0-9]{1,9}+(?:,[0-9]{1,9}+)*+"
_GROUP = rf"(?:[0-9]{{1,9}}+|\{{(?:{_NUMBERS})?+\}})"
# preflibtools skips what it does not understand, so each line is checked first.
_PREFERENCE = re.compile(rf"([0-9]{{1,30}}):(?:{_GROUP}(?:,{_GROUP})*+)?+")


def preflib_values(text: str, data_type: str, reading: Reading) -> Matrix:
    """`data_type` is what the extension or the format says; the file's own header wins."""
    reading.allow_only(["encoding", "scoring"], "PrefLib files")
    numbered = list(enumerate(map(str.strip, text.split("\n")), 1))
    header = _header(line for _, line in numbered if line.startswith("#"))
    data = _parser(header.pop("DATA TYPE", data_type).lower(), "NUMBER CATEGORIES" in header)
    lines, counts = _preferences(pair for pair in numbered if pair[1][:1] not in ("", "#"))
    try:
        data.parse([f"# {key}: {entry}" for key, entry in header.items()], header_only=True)
    except ValueError:
        raise InputError("a count in the PrefLib header is not a whole number") from None
    size = data.num_alternatives or len(data.alternatives_name)
    if size < 1:
        raise InputError("the PrefLib header lacks the line '# NUMBER ALTERNATIVES: …'")
    check_size(sum(counts), size)
    if data.num_voters not in (0, sum(counts)):
        raise InputError(
            f"the header announces {counted(data.num_voters, 'voter')}, "
            f"but the file holds {sum(counts):,}"
        )
    is_categorical = data.data_type == "cat"
    # In a ranking, an empty tie means nothing.
    data.parse([line if is_categorical else line.replace("{}", "") for line in lines.values()])
    ranks = max(data.num_categories, 0) if is_categorical else size
    if is_categorical and not ranks:
        ranks = max(map(len, data.preferences))
    for number, groups in zip(lines, data.preferences, strict=True):
        if is_categorical and len(groups) != ranks:
            raise InputError(f"line {number} has {len(groups)} categories instead of {ranks}")
    scores = _scores(ranks, is_categorical, reading)
    first = 0 if 0 in data.alternatives_name else 1
    rows, missing = [], 0
    for number, count, groups in zip(lines, counts, data.preferences, strict=True):
        positions = _positions(groups, first, size, number)
        lengths = np.array(list(map(len, groups)), dtype=np.int64)
        # Tied alternatives all get the score of the last place that the tie covers.
        places = np.arange(len(groups)) if is_categorical else np.cumsum(lengths) - 1
        row = np.zeros(size, dtype=scores.dtype)
        row[positions] = np.repeat(scores[places], lengths)
        rows += [row] * count
        missing += count * (size - len(positions))
    reading.warn_of_empty(missing, "missing preference")
    return Matrix(rows, None, _names(data.alternatives_name, first, size))


def _header(comments: Iterable[str]) -> dict[str, str]:
    parts = (comment[1:].partition(":") for comment in comments)
    return {" ".join(key.upper().split()): entry.strip() for key, _, entry in parts}


def _preferences(numbered: Iterable[tuple[int, str]]) -> tuple[dict[int, str], list[int]]:
    """The preferences by line number, and how many voters hold each."""
    lines, counts = {}, []
    for number, line in numbered:
        lines[number] = "".join(line.split())
        match = _PREFERENCE.fullmatch(lines[number])
        if match is None or re.search(r"[0-9]\s++[0-9]", line):
            raise InputError(
                f"line {number}: expected a PrefLib preference such as '2: 3,{{1,4}},2', "
                f"not {quoted(line)}"
            )
        counts.append(int(match[1]))
    return lines, counts


def _parser(data_type: str, has_categories: bool) -> Any:
    try:
        from preflibtools.instances import CategoricalInstance, OrdinalInstance
    except ImportError:
        raise InputError(
            "reading PrefLib files needs the extra 'preflib': pip install 'fairpick[preflib]'"
        ) from None
    if data_type in _OTHER_TYPES:
        raise InputError(f"PrefLib data of type {quoted(data_type)} holds no preferences")
    return CategoricalInstance() if has_categories or data_type == "cat" else OrdinalInstance()


def _scores(ranks: int, is_categorical: bool, reading: Reading) -> Any:
    """The score of each rank or category, best first."""
    if reading.scoring is None:
        what = "categories" if is_categorical else "ranks"
        reading.warn(
            f"the {what} were given Borda scores, from {ranks - 1} down to 0; "
            f"choose with {option('scoring')}"
        )
    scoring = reading.scoring
    if scoring is None or (isinstance(scoring, str) and scoring.lower() == "borda"):
        return np.arange(ranks)[::-1]
    given = scoring.split(",") if isinstance(scoring, str) else listed(scoring, "the scoring")
    try:
        scores: list[Number] = list(map(exact, given))
    except InputError as error:
        raise InputError(f"the scoring is borda or a list such as 5,2,0, but {error}") from None
    if not scores or len(scores) > ranks or (is_categorical and len(scores) < ranks):
        there = f"{ranks} categories" if is_categorical else counted(ranks, "alternative")
        raise InputError(f"the scoring has {counted(len(scores), 'score')} for {there}")
    is_small = all(isinstance(score, int) and score < 2**62 for score in scores)
    return np.array(scores + [0] * (ranks - len(scores)), dtype=np.int64 if is_small else object)


def _positions(groups: Sequence[Sequence[int]], first: int, size: int, line: int) -> list[int]:
    positions = [alternative - first for group in groups for alternative in group]
    for extreme in (min(positions, default=0), max(positions, default=0)):
        if not 0 <= extreme < size:
            raise InputError(f"line {line}: there is no alternative {extreme + first}")
    if len(set(positions)) < len(positions):
        repeated = int(np.argmax(np.bincount(positions)))
        raise InputError(f"line {line}: alternative {repeated + first} appears twice")
    return positions


def _names(given: dict[int, str], first: int, size: int) -> list[str]:
    """Alternatives that share a name are told apart by their numbers."""
    names = [given.get(at + first, "").strip() or f"o{at + 1}" for at in range(size)]
    uses = Counter(names)
    return [name if uses[name] == 1 else f"{name} ({at + first})" for at, name in enumerate(names)]
