"""Scorings: what a place in a ranking, or an answer in words, is worth."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairpick._io.naming import folded
from fairpick._io.reading import Reading, option
from fairpick._model.errors import InputError
from fairpick._model.names import listed, quoted
from fairpick._model.numbers import Number, exact

BLANK = "blank"
"""The word for an empty cell."""
# A word may hold commas, and so ends only at its equals sign.
_ENTRY = re.compile(r"([^=]+)=([^=,]*)(?:,|$)")
_LEADING_SCORES = re.compile(r"(?i)(?:\s*(?:borda|[-+]?[\d./]+)\s*,)*")


class Scoring(NamedTuple):
    places: list[Number] | None
    """Best first. None stands for Borda."""
    words: dict[str, Number | None]
    """By folded word. None stands for a forbidden pair."""
    is_for_places: bool
    """Whether a list, or Borda, was asked for."""


def scoring_of(reading: Reading) -> Scoring:
    given = reading.scoring
    try:
        if given is None or isinstance(given, Mapping):
            return Scoring(None, _words(list((given or {}).items())), False)
        if not isinstance(given, str):
            return Scoring(list(map(exact, listed(given, "the scoring"))), {}, True)
        scores, entries = _split(given)
        is_borda = [score.strip().lower() for score in scores] in ([], ["borda"])
        return Scoring(None if is_borda else list(map(exact, scores)), _words(entries), any(scores))
    except InputError as error:
        raise InputError(
            "the scoring is borda or a list such as 5,2,0, or scores words as in "
            f"yes=2,no=0,conflict=forbidden, but {error}"
        ) from None


def _split(text: str) -> tuple[list[str], list[tuple[str, object]]]:
    if "=" not in text:
        return text.split(","), []
    leading = _LEADING_SCORES.match(text)
    assert leading
    rest = text[leading.end() :]
    if stray := _ENTRY.sub("", rest).strip():
        raise InputError(f"{quoted(stray)} has no score")
    return leading[0].split(",")[:-1], _ENTRY.findall(rest)


def _words(entries: Sequence[tuple[object, object]]) -> dict[str, Number | None]:
    words: dict[str, Number | None] = {}
    for word, score in entries:
        text = folded(score) if isinstance(score, str) else None
        if text in ("", "?"):
            raise InputError(f"{quoted(word)} has no score")
        value = None if text == "forbidden" else exact(score)
        if words.setdefault(folded(str(word)), value) != value:
            raise InputError(f"{quoted(word)} has two scores")
    return words


def place_scores(
    scoring: Scoring, count: int, reading: Reading, what: str = "ranks"
) -> NDArray[Any]:
    """The score of each of `count` places, best first, and then that of an unranked object."""
    if scoring.places is None:
        scores: list[Number] = list(range(count) if reading.costs else reversed(range(count)))
        if not scoring.is_for_places:
            reading.infer("scoring", "borda")
            span = f"0 up to {count - 1}" if reading.costs else f"{count - 1} down to 0"
            reading.warn(
                f"the {what} were given Borda scores, from {span}; choose with {option('scoring')}"
            )
    elif not scoring.places:
        raise InputError("the scoring has no scores")
    else:
        scores = scoring.places[:count]
    # A chore that somebody did not rank must not become her lightest.
    rest = max(scores) if reading.costs else 0
    is_small = all(isinstance(score, int) and abs(score) < 2**62 for score in scores)
    padded = scores + [rest] * (count + 1 - len(scores))
    return np.array(padded, dtype=np.int64 if is_small else object)


def scored_ranking(
    groups: Sequence[Sequence[int]], size: int, scores: NDArray[Any], *, by_group: bool
) -> NDArray[Any]:
    """A row of values from groups of tied objects, best first.

    The k-th group takes the k-th score if `by_group`, and else that of the last place it covers.
    """
    lengths = np.array(list(map(len, groups)), dtype=np.int64)
    places = np.arange(len(groups)) if by_group else np.cumsum(lengths) - 1
    row = np.full(size, scores[-1], dtype=scores.dtype)
    row[[at for group in groups for at in group]] = np.repeat(scores[places], lengths)
    return row
