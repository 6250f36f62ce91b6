"""The headings that say what a row or a column is for."""

import re
from collections.abc import Collection, Sequence

from fairpick._io.naming import folded
from fairpick._io.patterns import deferred

_LONGEST = 40
_LONGEST_QUESTION = 300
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
    "alternative submission objet bien objekt gegenstand objeto oggetto"
)
VALUES = _words(
    "value valuation utility point score bid rating weight worth amount price preference "
    "valeur wert valor valore"
)
SHEETS_OF_ALLOCATIONS = _words("allocation division proposal assignment result")
LABELS = _words("name id no nr number index key nom nombre nome naam")
PLACES = _words("rank ranking place position priority order")
TOTALS = _words("total sum subtotal grand summe gesamt somme suma soma totale totaal итого 合計")
AVERAGES = _words("average mean avg moyenne durchschnitt mittelwert")
REMARKS = _words("note comment remark description timestamp date time email address category")


_PEOPLE = AGENTS - {"to", "goes", "given", "assigned", "allocated"} | _words(
    "pupil candidate employee staff tenant flatmate roommate"
)
_THINGS = OBJECTS | _words(
    "chore room bedroom shift slot topic heirloom possession belonging article"
)
_PERSON, _THING = "<person>", "<thing>"
_KINDS = {
    word + ending: kind
    for kind, words in ((_PERSON, _PEOPLE), (_THING, _THINGS))
    for word in words
    for ending in ("", "s")
}


class Heading:
    """Patterns for the whole of a heading, as `normalised` gives it."""

    def __init__(self, *alternatives: str) -> None:
        self.source = "|".join(alternatives)
        self._pattern = deferred(self.source)

    def fits(self, heading: str) -> bool:
        if self._pattern.fullmatch(heading):
            return True
        general = "<" in self.source and " ".join(_KINDS.get(w, w) for w in heading.split())
        return bool(general and self._pattern.fullmatch(general))


_WHOSE = f"(?:(?:what is |what s |(?:please )?(?:enter|type|write) )?your |{_PERSON} (?:s )?)?"
FIRST_NAME = Heading(rf"{_WHOSE}(?:(?:first|given|fore) ?names?|vorname|prénom|nombre|voornaam)")
LAST_NAME = Heading(
    rf"{_WHOSE}(?:(?:last|family|sur) ?name|(?:nach|familien)name|nom(?: de famille)?|apellidos?"
    "|achternaam|name)"
)
PERSON_NAME = Heading(
    rf"{_WHOSE}(?:full |first and last )?(?:name|nom|nombre|nome|naam)s?(?: ?\d)?",
    f"name of (?:the )?{_PERSON}|who are you|(?:dein|ihr|vollständiger) name|(?:votre|ton) nom",
)
PERSON = Heading(_PERSON)
THING = Heading(rf"(?:name of )?{_THING}(?: (?:name|title|description|id|no|nr|number))?")
DESCRIPTION = Heading("description|beschreibung|bezeichnung|désignation|descripción")
EMAIL = Heading(rf"{_WHOSE}(?:e ?mail(?: address| adresse)?|adresse (?:e mail|de courriel))")
IDENTIFIER = Heading(
    rf"{_WHOSE}(?:\w+ |response)?id(?: number)?|user ?name|login|matrikelnummer|matrikel ?nr",
    rf"(?:{_PERSON}|{_THING}|matriculation|registration|serial|inventory|phone) (?:no|nr|number)",
)
TIMESTAMP = Heading(
    r"time ?stamp|(?:start|end|completion|submission|last modified|recorded) ?(?:time|date)",
    r"(?:time |date )?submitted(?: on| at)?|zeitstempel|horodateur|marca temporal|tijdstempel",
    r"carimbo de data hora|informazioni cronologiche|startzeit|fertigstellungszeit",
    r"heure de (?:début|fin)|отметка времени|タイムスタンプ",
)
FORM_SIGNATURE = Heading(
    TIMESTAMP.source, r"respon(?:se|dent) ?id|duration in seconds|user full name|user ?name"
)
FORM_FIELD = Heading(
    r"status|response(?: type)?|ip ?address|progress|duration(?: in seconds)?|finished|date",
    r"recipient (?:first name|last name|email)|external (?:data )?reference|distribution channel",
    r"location l(?:atitude|ongitude)|(?:user )?language|q recaptcha score|last seen question.*",
    r"(?:total )?(?:points|score)|quiz feedback|grade posted time|(?:points|feedback) .+",
    r"institution|department|course|groups?|allocation|time taken|state|collector id",
    r"custom data(?: \d+)?|.+ display order",
)
APPRAISAL = Heading(
    r"(?:estimated?|est|appraised|assessed|market|fair market|insured|insurance|probate|retail"
    r"|resale|replacement|book|current|approx|approximate|auction|purchase|sale|list|reserve)"
    r" (?:\w+ )?(?:value|valuation|price|worth|cost)(?: (?:in )?\w{3})?",
    r"(?:(?:low|high|auction) )?(?:appraisal|estimate)s?(?: value)?(?: (?:in )?\w{3})?|fmv",
    r"schätzwert|verkehrswert|marktwert|zeitwert|valeur estimée|estimation|valor estimado|tasación",
)
PRICE = Heading(r"(?:value|valuation|price|worth|cost|rent|wert|valeur|valor)(?: (?:in )?\w{3})?")
ABOUT_PRICE = Heading(
    r".*\b(?:valu(?:e|er|ation)|apprais\w+|estimate\w*|prices?|worth|insur\w+|probate|auction\w*"
    r"|dealer)\b.*"
)
OWN_VALUE = Heading(r"\w+ (?:to|for) .+|.+ s (?:value|valuation)")
DERIVED = Heading(
    r"(?:fair|equal|proportional|target) shares?(?: .*)?|(?:share |total |value )?per " + _PERSON,
    r"(?:highest|lowest|top|winning|max|min|maximum|minimum) (?:bid|value|valuation|offer)",
    r"(?:points?|budget) (?:left|remaining|used|spent)|remaining points",
)
ATTRIBUTE = Heading(
    rf"{_WHOSE}(?:budget|max(?:imum)? rent|age|year|grade|gpa|class|semester|priority|seniority"
    r"|phone|zip|postcode|progress|duration|finished|status|income|weight|height|width|depth"
    r"|length|condition)(?: (?:in )?(?:kg|g|lbs?|cm|mm|m|years))?"
)
LOCATION = Heading("room|location|where|category|type|kind|class|group|section|department")


def normalised(heading: str) -> str:
    """The words of a heading in lower case, with single spaces between them."""
    return " ".join(_WORD.findall(folded(_CAMEL_HUMP.sub(" ", heading[:_LONGEST_QUESTION]))))


def says(heading: str, words: frozenset[str], filler: frozenset[str] = LABELS) -> bool:
    """Whether a heading holds one of `words`, and otherwise only those and `filler`."""
    if len(heading) > _LONGEST or _DIGIT.search(heading):
        return False
    found = normalised(heading).split()
    return any(word in words or word.removesuffix("s") in words for word in found) and all(
        {word, word.removesuffix("s")} & (words | filler) for word in found
    )


def heading_for(
    cells: Sequence[str], words: frozenset[str], apart_from: Collection[int | None] = ()
) -> int | None:
    """The first position whose heading says one of `words`."""
    candidates = (at for at, cell in enumerate(cells[:50]) if at not in apart_from)
    return next((at for at in candidates if says(cells[at], words)), None)
