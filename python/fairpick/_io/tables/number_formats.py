"""Numbers as people write them: decimal commas, thousands separators and currency signs.

A table holds few distinct shapes of number, such as "$9,999.99". Each shape is examined once, and
the cells are then rewritten by plain replacements, which keeps large tables quick.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fairpick import _native
from fairpick._io.grid import TRUE_POINT, UNCALCULATED, Grid, formula_fault
from fairpick._io.naming import folded
from fairpick._io.patterns import deferred
from fairpick._io.reading import Reading, option
from fairpick._model.errors import InputError
from fairpick._model.names import quoted
from fairpick._model.packed import SEPARATOR, blocks, pack, unpack

_SPACES = " \xa0\u2009\u202f"
_DASHES = "-−–—"
_CURRENCY = (
    r"(?:US|AU|CA|NZ|HK|MX|[ACRS])?\$|[£¥¢\u20a0-\u20c0฿￥円元]|kr\.?|zł|Kč|Ft|lei|руб\.?|S?Fr\.|"
    r"Rs\.?|(?i:USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ILS|ZAR|"
    r"euros?)"
)
_GAP = f"[{_SPACES}]{{0,40}}"
_CELL = deferred(
    rf"'?(?P<open>\()?(?P<sign>[{_DASHES}+])?{_GAP}(?P<before>{_CURRENCY})?{_GAP}"
    rf"(?P<inner>[{_DASHES}+(])?"
    rf"(?P<digits>[.,]?[0-9](?:[0-9.,'’{TRUE_POINT}{_SPACES}]*[0-9])?\.??)?"
    rf"(?P<tail>[eE][-+]?[0-9]+|/[0-9]+|[.,][{_DASHES}]{{1,2}})?"
    rf"{_GAP}(?P<after>{_CURRENCY}|%)?(?P<close>\))?"
)
_DIGITS = {
    point: deferred(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}'’{_SPACES}])(?:[0-9]{{3}}\1)*[0-9]{{3}}"
        rf"|[1-9][0-9]?(?:{indian}[0-9]{{2}})+{indian}[0-9]{{3}})(?:[{point}{TRUE_POINT}][0-9]*)?"
    )
    for point, other, indian in ((".", ",", ","), (",", ".", "(?!)"))
}
_FAILED_VALUE = deferred(
    r"[-+]?(?:nan|inf|infinity|∞)|n/?a|null|none|#[A-Z/0]+[!?]?|\?+", re.IGNORECASE
)
_MARKS = dict(zip("．，－＋％／（）＄٫٬\u3000", f".,-+%/()${TRUE_POINT}' ", strict=True))
_FOREIGN = deferred(rf"[^\D0-9]|[{''.join(_MARKS)}]")
_VULGAR_FRACTION = deferred("(?<![^\0])[¼-¾⅐-⅞](?![^\0])")
_MARK_NAMES = {".": "point", ",": "comma"}


class _Format(NamedTuple):
    points: str
    """The decimal marks under which the number is well formed."""
    mark: str
    """The first point or comma among its digits."""
    unit: str
    ending: str
    """The ",-" that ends a whole amount."""
    is_empty: bool


def is_number(cell: str) -> bool:
    if _is_decimal(cell):
        return True
    form = _format(_in_ascii_digits(cell))
    return form is not None and not form.is_empty


def is_like_a_value(cell: str) -> bool:
    """Whether a cell is a number, or seems meant as one."""
    return bool(
        _is_decimal(cell)
        or _format(_in_ascii_digits(cell))
        or _FAILED_VALUE.fullmatch(cell)
        or re.fullmatch(r"\W*\d[\d\W]*\w?\W*", cell[:40])
    )


def plain_numbers(
    grid: Grid, reading: Reading, hint: Callable[[int, int], str] = lambda row, column: ""
) -> Grid:
    """The grid with every cell as `Instance` takes it, or empty.

    `hint` gives advice to add when the cell at a row and column is refused.
    """
    if not all(map(str.isascii, grid.rows)):
        grid = replace(grid, rows=list(map(_in_ascii_digits, grid.rows)))
    forms: dict[str, _Format] = {}
    for block in blocks(grid.rows):
        fresh = {shape: _format(shape) for shape in _shapes(block) - forms.keys()}
        if faulty := {shape for shape, form in fresh.items() if form is None}:
            row, column, cell = _find(grid, faulty)
            fault = _fault(cell) or f"{quoted(cell)} is not a number{hint(row, column)}"
            raise InputError(f"{grid.place(row, column)}: {fault}")
        forms.update((shape, form) for shape, form in fresh.items() if form)
    _check_units(grid, forms, reading)
    point = _decimal_mark(grid, forms, reading)
    if any(form.mark or form.ending for form in forms.values()):
        reading.infer("decimal", _MARK_NAMES[point])
    if point == "." and all(re.fullmatch(r"(-?[09.]+)?", shape) for shape in forms):
        return grid
    return replace(grid, rows=list(map(_rewriter(forms, point), grid.rows)))


def zero_filled(rows: Sequence[str]) -> tuple[list[str], int]:
    """The rows with 0 in their empty cells, and how many of those there were."""
    gap, zero = 2 * SEPARATOR, f"{SEPARATOR}0{SEPARATOR}"
    filled = [
        f"{SEPARATOR}{row}{SEPARATOR}".replace(gap, zero).replace(gap, zero)[1:-1]
        if _native.cells.has_empty_cell(row)
        else row
        for row in rows
    ]
    return filled, sum(map(len, filled)) - sum(map(len, rows))


def _is_decimal(cell: str) -> bool:
    return cell.replace(".", "", 1).isdecimal()


def _in_ascii_digits(text: str) -> str:
    """Full-width, Arabic and other digits, the marks that go with them, and a lone ½."""
    if text.isascii():
        return text
    text = _VULGAR_FRACTION.sub(lambda m: folded(m[0]).replace("\u2044", "/"), text)
    return _FOREIGN.sub(lambda m: _MARKS.get(m[0]) or str(unicodedata.decimal(m[0])), text)


def _format(cell: str) -> _Format | None:
    if not cell or (cell.isascii() and cell.isdigit() and len(cell) <= 1000):
        return _Format(".,", "", "", "", not cell)
    if cell.isalpha():
        return None
    match = _CELL.fullmatch(cell) if len(cell) <= 1000 else None
    if match is None or (match["before"] and match["after"]):
        return None
    signs = "".join(match[part] or "" for part in ("open", "sign", "inner"))
    if len(signs) > 1 or (signs == "(") != bool(match["close"]):
        return None
    digits, tail, unit = match["digits"], match["tail"] or "", match["before"] or match["after"]
    if not digits:
        is_empty = not cell or (signs != "" and signs in _DASHES and not tail and unit != "%")
        return _Format(".,", "", unit or "", "", True) if is_empty else None
    ending = tail if tail.startswith((".", ",")) else ""
    points = "".join(point for point in ".," if _DIGITS[point].fullmatch(digits + ending[:1]))
    if not points or (tail and not ending and unit == "%"):
        return None
    mark = next((letter for letter in digits if letter in ".,"), "")
    return _Format(points, mark, unit or "", ending, False)


def _shapes(text: str) -> set[str]:
    # A lone surrogate, which JSON allows, is no UTF-8.
    return set(
        _native.cells.shapes(text if text.isascii() else text.encode(errors="replace").decode())
    )


def _fault(cell: str) -> str | None:
    if cell == UNCALCULATED:
        return formula_fault(cell)
    if re.fullmatch(r"(?i)[-+]?(nan|inf|infinity|∞)", cell):
        return f"{quoted(cell)} is not a finite number"
    if _FAILED_VALUE.fullmatch(cell):
        return f"{quoted(cell)} is not a number; write a value, or 0 if it is worth nothing"
    return None


def _find(grid: Grid, shapes: set[str]) -> tuple[int, int, str]:
    """The row, the column and the text of the first cell that has one of these shapes."""
    row = next(at for at, text in enumerate(grid.rows) if not shapes.isdisjoint(_shapes(text)))
    column = next(at for at, cell in enumerate(grid.cells(row)) if _shapes(cell) <= shapes)
    return row, column, grid.cells(row)[column].replace(TRUE_POINT, ".")


def _example(grid: Grid, shapes: set[str]) -> str:
    row, column, cell = _find(grid, shapes)
    return f"{quoted(cell)} ({grid.place(row, column)})"


def check_currency(found: str | None, expected: str | None) -> None:
    if found and expected and _usual_unit(found) != _usual_unit(expected):
        raise InputError(f"this is in {found}, but the values are in {expected}; convert it")


def _usual_unit(unit: str) -> str:
    synonyms = {"eur": "€", "euro": "€", "euros": "€", "usd": "$", "us$": "$", "gbp": "£"}
    unit = unit.lower().rstrip(".")
    return synonyms.get(unit, unit)


def _check_units(grid: Grid, forms: dict[str, _Format], reading: Reading) -> None:
    by_unit: dict[str, set[str]] = {}
    for shape, form in sorted(forms.items()):
        if not form.is_empty:
            by_unit.setdefault(_usual_unit(form.unit), set()).add(shape)
    bare = by_unit.pop("", None)
    if len(by_unit) > 1:
        first, second, *_ = (_example(grid, shapes) for shapes in by_unit.values())
        raise InputError(f"{first} and {second} are in different units; convert them to one")
    if by_unit and "%" not in by_unit:
        [shapes] = by_unit.values()
        reading.currency = min((forms[shape].unit for shape in shapes), key=lambda u: (len(u), u))
    if bare and "%" in by_unit:
        reading.warn(
            f"a percentage such as {_example(grid, by_unit['%'])} counts as hundredths, "
            f"while {_example(grid, bare)} counts in full"
        )


def _decimal_mark(grid: Grid, forms: dict[str, _Format], reading: Reading) -> str:
    needs = {point: {s for s, form in forms.items() if form.points == point} for point in ".,"}
    if reading.decimal:
        if against := needs[_other(reading.decimal)]:
            mark = _MARK_NAMES[reading.decimal]
            raise InputError(f"{_example(grid, against)} is not a number with a decimal {mark}")
        return reading.decimal
    if needs["."] and needs[","]:
        raise InputError(
            f"{_example(grid, needs['.'])} is written with a decimal point, but "
            f"{_example(grid, needs[','])} with a decimal comma; write them the same way"
        )
    if needs["."] or needs[","]:
        return "." if needs["."] else ","
    doubtful = {shape for shape, form in forms.items() if form.mark}
    return _guess_mark(grid, forms, doubtful, reading) if doubtful else "."


def _guess_mark(grid: Grid, forms: dict[str, _Format], doubtful: set[str], reading: Reading) -> str:
    """The decimal mark, where every point or comma is followed by exactly three digits."""
    marks = {forms[shape].mark for shape in doubtful}
    mark = marks.pop() if len(marks) == 1 else None
    if mark and any(form.unit not in ("", "%") for form in forms.values()):
        return _other(mark)  # Money does not come in thousandths.
    is_everywhere = all(form.mark or form.is_empty for form in forms.values())
    if mark == "." and (grid.delimiter in (",", " ") or (is_everywhere and grid.delimiter != ";")):
        return "."
    example = _example(grid, doubtful)
    if mark == "," and grid.delimiter == ",":
        reading.warn(
            f"the comma in {example} was taken to separate thousands; "
            f"if it is a decimal comma, use {option('decimal', 'comma')}"
        )
        return "."
    raise InputError(
        f"{example} could be in thousands or have three decimals; "
        f"use {option('decimal', 'point')} or {option('decimal', 'comma')}"
    )


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _rewriter(forms: dict[str, _Format], point: str) -> Callable[[str], str]:
    """A function that leaves, of a row of cells with these forms, only plain numbers."""
    words = {word for form in forms.values() for word in (form.unit, form.ending) if len(word) > 1}
    used = set("".join(forms))
    special = {**dict.fromkeys("−–—", "-"), TRUE_POINT: point, "%": "e-2"}
    changes = [(word, "") for word in sorted(words, key=len, reverse=True)]
    changes += [(old, new) for old, new in special.items() if old in used]
    table = bytes.maketrans(f"{point}(".encode(), b".-")
    dropped = f"{_other(point)} '$)".encode() + bytes(range(0x80, 0x100))
    has_dashes = any(form.is_empty and shape for shape, form in forms.items())

    def rewritten(row: str) -> str:
        for old, new in changes:
            row = row.replace(old, new)
        row = row.encode().translate(table, dropped).decode()
        return pack(["" if cell == "-" else cell for cell in unpack(row)]) if has_dashes else row

    return rewritten
