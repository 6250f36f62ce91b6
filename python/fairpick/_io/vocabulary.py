"""The headings that say what a row or a column is for."""

import re
from collections.abc import Collection, Sequence

from fairpick._io.naming import folded

_LONGEST = 40
_DIGIT = re.compile(r"\d")
_WORD = re.compile(r"[^\W_]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


AGENTS = _words(
    "agent person people who heir sibling child beneficiary owner recipient participant "
    "respondent bidder buyer player student voter reviewer user member employee worker team "
    "to goes given assigned allocated personne héritier erbe wer persona heredero"
)
OBJECTS = _words(
    "object item good lot asset thing what resource product course project paper task "
    "alternative objet bien objekt gegenstand objeto oggetto"
)
VALUES = _words(
    "value valuation utility point score bid rating weight worth amount price preference "
    "valeur wert valor valore"
)
SHEETS_OF_ALLOCATIONS = _words("allocation division proposal assignment result")
LABELS = _words("name id no nr number index key nom nombre nome naam")
TOTALS = _words("total sum subtotal grand summe gesamt somme suma soma totale totaal итого 合計")
AVERAGES = _words("average mean avg moyenne durchschnitt mittelwert")
REMARKS = _words("note comment remark description timestamp date time email address category")
CONSTRAINTS = _words("capacity capacities quantity qty copies entitlement conflict")


def says(heading: str, words: frozenset[str], filler: frozenset[str] = LABELS) -> bool:
    """Whether a heading holds one of `words`, and otherwise only those and `filler`."""
    if len(heading) > _LONGEST or _DIGIT.search(heading):
        return False
    found = _WORD.findall(folded(_CAMEL_HUMP.sub(" ", heading)))
    return any(word in words or word.removesuffix("s") in words for word in found) and all(
        {word, word.removesuffix("s")} & (words | filler) for word in found
    )


def heading_for(
    cells: Sequence[str], words: frozenset[str], apart_from: Collection[int | None] = ()
) -> int | None:
    """The first position whose heading says one of `words`."""
    candidates = (at for at, cell in enumerate(cells[:50]) if at not in apart_from)
    return next((at for at in candidates if says(cells[at], words)), None)
