"""Which legacy code page a few names are in.

Statistical detectors need sentences, and a table has only names. So each page is judged by whether
it spells the names with the everyday letters of one language, in a possible order.
"""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

_LANGUAGES = ("éèàçêëïîôûùâœ", "äöüßé", "áéíóúñü", "ãõçáéíóúâêô", "æøåäöé", "àèéìòù", "áðéíóúýþæö")
_WESTERN = (*_LANGUAGES, "".join(_LANGUAGES))
_CENTRAL_LANGUAGES = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľô", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_CENTRAL = (*_CENTRAL_LANGUAGES, "".join(_CENTRAL_LANGUAGES))
# The commonest pages come first, each with the alphabets that it serves, apart from ASCII.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщыьэюяіїє",),
    "cp1254": ("çğıi̇öşü",),
    "cp1253": ("αβγδεζηθικλμνξοπρςστυφχψωάέήίόύώ",),
    "cp1255": ("אבגדהוזחטיךכלםמןנסעףפץצקרשת",),
    "cp1256": ("ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيپچژگک",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "cp874": ("".join(map(chr, range(0xE01, 0xE4D))),),
    "cp866": ("абвгдеёжзийклмнопрстуфхцчшщыьэюя",),
    "koi8-r": ("абвгдеёжзийклмнопрстуфхцчшщыьэюя",),
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "cp852": _CENTRAL,
    "iso8859-2": _CENTRAL,
}
# For double-byte pages: the lead bytes of the everyday characters, and how many of those there are.
_LEAD_BYTES = {
    "cp949": (range(0xB0, 0xC9), 500),
    "gbk": (range(0xB0, 0xD8), 900),
    "cp932": ([0x82, 0x83, *range(0x88, 0x99)], 800),
    "cp950": (range(0xA4, 0xC7), 1100),
    "euc_jp": ([0xA4, 0xA5, *range(0xB0, 0xD0)], 1300),
}
_SIGNS = "\xa0’‘“”–—°×½«»…€£¥"
# Costs are in nats: an everyday letter costs the logarithm of the size of its alphabet.
_ODDITY = 9.0
_RARER_PAGE = 0.15
_DOUBT = 3.0
_MOST_PAGES = 5
# Letters that never open a word, and final forms that only end one.
_MISPLACED = re.compile(r"^[ьыъßğةى\u0e30-\u0e3a\u0e47-\u0e4c]|[ςךםןףץةى]\w|[σכמנצ]\b")
_NO_VOWEL = re.compile(r"[бвгджзклмнпрстфхцчшщ]{4}|[βγδζθκλμνξπρστφχψ]{4}|[аеиоуыэюяьй]{3}")


def likely_code_pages(words: Sequence[bytes]) -> list[str]:
    """The best page, and any that fit these words nearly as well."""
    costs = {}
    for rank, page in enumerate([*_ALPHABETS, *_LEAD_BYTES]):
        texts = [word.decode(page, "replace") for word in words[:200]]
        if page in _ALPHABETS:
            cost = min(sum(_cost(text, letters) for text in texts) for letters in _ALPHABETS[page])
            costs[page] = cost + _RARER_PAGE * rank
        else:
            costs[page] = sum(_double_byte_cost(text, page) for text in texts) + 1
    ranked = sorted(costs, key=costs.__getitem__)[:_MOST_PAGES]
    return [page for page in ranked if costs[page] <= 1.25 * costs[ranked[0]] + _DOUBT]


def _cost(word: str, letters: str) -> float:
    lower = word.lower()
    foreign = [letter for letter in lower if not letter.isascii() and letter not in _SIGNS]
    oddities = sum(letter not in letters for letter in foreign)
    oddities += sum(
        a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word)
    )
    oddities += len(_MISPLACED.findall(lower)) + len(_NO_VOWEL.findall(lower))
    oddities += len(re.findall(r"[…°½¥£€](?=[^\W\d])|(?<=[^\W\d])[°½¥£€‘“«]", word))
    if letters[0] < "\u0250":
        oddities += len(re.findall(r"(?=[^\x00-\x7f\W]{3})", lower))
    elif foreign:
        oddities += bool(re.search("[a-z]", lower))
    # A word in capitals alone is rarer than one that starts with a capital.
    shouting = sum(letter.isupper() and not letter.isascii() for letter in word[1:])
    return (
        _ODDITY * oddities
        + shouting
        + sum(not letter.isascii() for letter in word) * math.log(min(max(20, len(letters)), 35))
    )


def _double_byte_cost(word: str, page: str) -> float:
    leads, everyday = _LEAD_BYTES[page]
    codes = [letter.encode(page, "replace") for letter in word if not letter.isascii()]
    oddities = sum(len(code) != 2 or code[0] not in leads for code in codes)
    oddities += bool(re.search("[A-Za-z]", word))
    return _ODDITY * oddities + len(codes) * math.log(everyday)
