"""What every readable form shares: names, numbers, lists, paragraphs and tables as plain text."""

import decimal
import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction

from fairpick._model.numbers import Number

WIDTH = 88

_EXACT_DIGITS = 12
_ROUNDED_DIGITS = 6
_WHOLE_LIMIT = 10**21
_DENOMINATOR_LIMIT = 100
# Joiners belong to the spelling of Persian and Indic names, and of emoji.
_JOINERS = "\u200c\u200d"
_SPACE_IN_NUMBER = re.compile(r"(?<=\d) (?=\d+/\d)")


def shown(name: str) -> str:
    """A user's text with its control characters escaped, so that it cannot steer a terminal."""
    if name.isprintable():
        return name
    return "".join(
        character
        if character.isprintable()
        or character in _JOINERS
        or unicodedata.category(character) == "Zs"
        else character.encode("unicode_escape").decode()
        for character in name
    )


def number(value: Number) -> str:
    """A number as people write it: 1,200 or 0.75 or 33 1/3. A rounded one starts with ~."""
    if value < 0:
        return f"-{number(-value)}"
    if value >= _WHOLE_LIMIT:
        return f"~{_rounded(value, _ROUNDED_DIGITS):.{_ROUNDED_DIGITS - 1}e}"
    whole, part = divmod(value, 1)
    if not part:
        return f"{whole:,}"
    whole_digits = len(str(whole))
    close = _rounded(value, max(_EXACT_DIGITS, whole_digits + 2))
    if Fraction(close) == value:
        return _decimal(close)
    if part.denominator < _DENOMINATOR_LIMIT:
        return f"{whole:,} {part}" if whole else str(part)
    return f"~{_decimal(_rounded(value, max(_ROUNDED_DIGITS, whole_digits + 2)))}"


def money(value: Number, currency: str | None) -> str:
    """An amount such as $1,200 or 12.50 CHF; without a currency, just the number.

    The empty currency gives cents and no sign.
    """
    if currency is None:
        return number(value)
    size = max(value, -value)
    text, cents = number(size), round(size * 100)
    if size % 1 and 0 < cents < _WHOLE_LIMIT:
        text = f"{'~' * (cents != size * 100)}{cents // 100:,}.{cents % 100:02}"
    signs, digits = "~" * (text[0] == "~") + "-" * (value < 0), text.lstrip("~")
    unit = shown(currency)
    return f"{signs}{digits} {unit}" if unit[-1:].isalpha() else f"{signs}{unit}{digits}"


def ordinal(place: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(0 if 10 < place % 100 < 14 else place % 10, "th")
    return f"{place:,}{ending}"


def percentage(part: int, whole: int) -> str:
    """Rounded, but never to all or none."""
    percent = round(100 * part / whole)
    return (
        "<1%"
        if part and not percent
        else ">99%"
        if part < whole and percent == 100
        else f"{percent}%"
    )


def _rounded(value: Number, digits: int) -> decimal.Decimal:
    context = decimal.Context(prec=digits, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
    return context.divide(value.numerator, value.denominator)


def _decimal(value: decimal.Decimal) -> str:
    return f"{value:,f}" if value.adjusted() > -_EXACT_DIGITS else f"{value:e}"


def counted(count: int, noun: str) -> str:
    """A count with its noun: 1 agent, 3 agents."""
    plural = f"{noun}s".replace("persons", "people").replace("shs", "shes")
    return f"{count:,} {noun if count == 1 else plural}"


def series(parts: Sequence[str], *, most: int = 8, last: str = " and ") -> str:
    """Parts joined as "a, b and c"; past `most` of them, the rest are only counted."""
    if len(parts) > most:
        return f"{', '.join(parts[: most - 1])} and {len(parts) - most + 1:,} more"
    return last.join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def clauses(parts: Sequence[str], rest: str = "and") -> str:
    """Up to five parts joined by semicolons; `rest` introduces the count of the others."""
    more = [f"{rest} {len(parts) - 4:,} more"] if len(parts) > 5 else parts[4:]
    return "; ".join([*parts[:4], *more])


def the(name: str) -> str:
    """An object in a sentence: "the desk", but "o3" and "Nan's ring"."""
    words = name.split()
    common = name[0].islower() and all(word.replace("-", "").isalpha() for word in words)
    return f"the {shown(name)}" if common and words[0] not in ("the", "a", "an") else shown(name)


def things(objects: Iterable[str], *, most: int = 6) -> str:
    return series([the(name) for name in objects], most=most) or "nothing"


def bundle(objects: Sequence[str], *, most: int = 12) -> str:
    """The names in a bundle, for a cell of a table."""
    return series([shown(name) for name in objects], most=most, last=", ") or "(nothing)"


def width(text: str) -> int:
    """How many columns of a terminal the text takes."""
    if text.isascii():
        return len(text)
    return sum(
        1 + (unicodedata.east_asian_width(character) in "WF")
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me", "Cf")
    )


def unbroken(text: str, glue: str) -> str:
    """Text with `glue` for the space in a number such as 33 1/3, so that no line ends there."""
    return _SPACE_IN_NUMBER.sub(glue, text)


def wrapped(text: str, columns: int = WIDTH) -> list[str]:
    """Text as lines of at most `columns`, broken at spaces only."""
    first, *words = (word.replace("\0", " ") for word in unbroken(text, "\0").split(" "))
    lines = [first]
    for word in words:
        if width(lines[-1]) + 1 + width(word) > columns:
            lines.append(word)
        else:
            lines[-1] += f" {word}"
    return lines


def paragraph(text: str, *, indent: int = 0) -> str:
    """Text wrapped to the width of a report."""
    return "\n".join(" " * indent + line for line in wrapped(text, WIDTH - indent))


def table(rows: Iterable[Sequence[str]], align: str = "", *, indent: int = 0) -> str:
    """Rows of equal length in aligned columns. Pass users' names through `shown` first.

    `align` has a < or a > per column; by default the first is left-aligned and the rest are
    right-aligned. A last column that is left-aligned wraps to the width of a report.
    """
    cells = list(rows)
    if not cells:
        return ""
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]
    align = (align or "<").ljust(len(widths), ">")
    margin = indent + sum(widths[:-1]) + 2 * (len(widths) - 1)
    lines = []
    for row in cells:
        last, *more = wrapped(row[-1], max(WIDTH - margin, 30)) if align[-1] == "<" else row[-1:]
        padded = map(_padded, [*row[:-1], last], widths, align)
        lines.append((" " * indent + "  ".join(padded)).rstrip())
        lines.extend(" " * margin + line for line in more)
    return "\n".join(lines)


def _padded(cell: str, columns: int, align: str) -> str:
    gap = " " * (columns - width(cell))
    return cell + gap if align == "<" else gap + cell
