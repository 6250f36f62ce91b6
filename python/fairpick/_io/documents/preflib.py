"""PrefLib's rankings and categories, turned into values by a scoring."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from fairpick._io.documents.orientation import oriented
from fairpick._io.naming import folded
from fairpick._io.reading import Reading, counted, option
from fairpick._io.scoring import place_scores, scored_ranking, scoring_of
from fairpick._model.errors import InputError
from fairpick._model.limits import check_size
from fairpick._model.matrix import Matrix
from fairpick._model.names import quoted

_OTHER_TYPES = ("wmd", "tog", "mjg", "wmg", "pwg", "dat")
_NUMBERS = r"[0-9]{1,9}+(?:,[0-9]{1,9}+)*+"
_GROUP = rf"(?:[0-9]{{1,9}}+|\{{(?:{_NUMBERS})?+\}})"
# preflibtools skips what it does not understand, so each line is checked first.
_PREFERENCE = re.compile(rf"([0-9]{{1,30}}):(?:{_GROUP}(?:,{_GROUP})*+)?+")


def preflib_values(text: str, data_type: str, reading: Reading) -> Matrix:
    """`data_type` is what the extension or the format says; the file's own header wins."""
    reading.allow_only(["encoding", "scoring"], "PrefLib files")
    numbered = list(enumerate(map(str.strip, text.split("\n")), 1))
    if not text.lstrip().startswith("#") and ":" not in text.lstrip().partition("\n")[0]:
        numbered = _from_older_layout([pair for pair in numbered if pair[1]])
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
    labels = [header.get(f"CATEGORY NAME {at + 1}", "") for at in range(ranks * is_categorical)]
    scores, barring = _scores(ranks, labels, reading)
    reading.answers = dict(zip(labels, scores.tolist(), strict=False))
    first = 0 if 0 in data.alternatives_name else 1
    rows: list[Any] = []
    missing = 0
    for number, count, groups in zip(lines, counts, data.preferences, strict=True):
        positions = _positions(groups, first, size, number)
        placed = [[alternative - first for alternative in group] for group in groups]
        barred = [at for category in barring for at in placed[category]]
        barred += sorted(set(range(size)).difference(positions)) if reading.terms else []
        reading.forbid(
            (agent, at) for agent in range(len(rows), len(rows) + count) for at in barred
        )
        rows += [scored_ranking(placed, size, scores, by_group=is_categorical)] * count
        missing += count * (size - len(positions))
    if reading.transpose and reading.file_terms:
        raise InputError(f"{option('transpose', True)} cannot go with forbidden pairs in the file")
    if not reading.terms:
        what = "conflicts" if is_categorical else "out of the question"
        remark = f"; if they are {what}, forbid them with {option('terms', True)}"
        reading.warn_of_empty(missing, "missing preference", remark)
    return oriented(Matrix(rows, None, _names(data.alternatives_name, first, size)), reading)


def _from_older_layout(numbered: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Until 2022, a file gave the number of alternatives, their names, three counts, and orders."""
    (number, opening), *rest = numbered
    size = int(opening) if re.fullmatch("[0-9]{1,9}", opening) else 0
    if not 0 < size < len(rest):
        raise InputError(
            f"line {number}: expected a PrefLib header, or the number of alternatives that follow"
        )
    lines = [(number, f"# NUMBER ALTERNATIVES: {size}")]
    for number, line in rest[:size]:
        if not (match := re.fullmatch(r"([0-9]{1,9})\s*,(.*)", line)):
            raise InputError(
                f"line {number}: expected an alternative such as '1,Art', not {quoted(line)}"
            )
        lines.append((number, f"# ALTERNATIVE NAME {int(match[1])}: {match[2]}"))
    number, counts = rest[size]
    if not (match := re.fullmatch(r"\d+\s*,\s*(\d+)\s*,\s*\d+", counts)):
        raise InputError(f"line {number}: expected the counts of voters, votes and distinct orders")
    lines.append((number, f"# NUMBER VOTERS: {match[1]}"))
    return lines + [
        (number, re.sub(",|$", ":", line, count=1)) for number, line in rest[size + 1 :]
    ]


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


def _scores(ranks: int, categories: list[str], reading: Reading) -> tuple[Any, list[int]]:
    """The score of each rank or category, best first, and the categories that are forbidden."""
    scoring, barring = scoring_of(reading), []
    if scoring.words:
        names = list(map(folded, categories))
        if not names or not set(names) <= set(scoring.words):
            example = ",".join(f"{name}={ranks - at}" for at, name in enumerate(categories, 1))
            advice = option("scoring", example if names and all(names) else "5,2,0")
            raise InputError(f"the scoring must cover each category or rank, as in {advice}")
        barring = [at for at, name in enumerate(names) if scoring.words[name] is None]
        scoring = scoring._replace(places=[scoring.words[name] or 0 for name in names])
    given = ranks if scoring.places is None else len(scoring.places)
    if not given or given > ranks or (categories and given < ranks):
        there = f"{ranks} categories" if categories else counted(ranks, "alternative")
        raise InputError(f"the scoring has {counted(given, 'score')} for {there}")
    return place_scores(scoring, ranks, reading, "categories" if categories else "ranks"), barring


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
