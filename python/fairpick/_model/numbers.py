"""Exact numbers: reading them, and scaling a row of them to integers."""

import math
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fairpick import _native
from fairpick._model.errors import InputError
from fairpick._model.limits import MAX_DIGITS
from fairpick._model.names import quoted
from fairpick._model.packed import PackedRow, pack, width_of

Number: TypeAlias = int | Fraction

# The sum of a row's absolute values must stay this far below the width of the core's integers.
NARROW_LIMIT = 2**61
WIDE_LIMIT = 2**125
_EXPANSION_LIMIT = 10 ** (2 * MAX_DIGITS)
# Every decimal of up to 15 digits survives a round trip through float64.
_SAFE_FLOAT_DIGITS = 15
_PRINTED_EXACTLY = {int, float, str, Decimal, np.str_, np.float16, np.float32, np.float64}
# Most rows show within this many weights that they have no common divisor.
_FIRST_FEW = 32


def simplest(number: Number) -> Number:
    """The number as an int where it is whole."""
    return number.numerator if number.denominator == 1 else number


def quotient(top: int, bottom: int) -> Number:
    return Fraction(top, bottom) if top % bottom else top // bottom


def exact(value: object) -> Number:
    """A weight as an exact number; a float counts as its shortest decimal."""
    return simplest(Fraction(*_ratio(value)))


def _ratio(value: object) -> tuple[int, int]:
    if isinstance(value, float | np.floating | Decimal):
        numerator, denominator = _decimal_ratio(str(value))
    elif isinstance(value, str):
        top, slash, bottom = value.partition("/")
        numerator, denominator = _decimal_ratio(top, value)
        if slash:
            divisor = Fraction(*_decimal_ratio(bottom, value))
            if not divisor:
                raise InputError(f"{quoted(value)} divides by zero")
            numerator, denominator = (Fraction(numerator, denominator) / divisor).as_integer_ratio()
    elif isinstance(value, np.timedelta64):  # NumPy counts it among the integers.
        raise InputError(f"{quoted(value)} is not a number")
    elif isinstance(value, int | np.integer | np.bool_):
        numerator, denominator = int(value), 1
    elif isinstance(value, numbers.Rational):
        numerator, denominator = int(value.numerator), int(value.denominator)
    elif isinstance(value, list | dict):
        raise InputError(f"a {type(value).__name__} is not a number")
    else:
        raise InputError(f"{quoted(value)} is not a number")
    if abs(numerator) >= _EXPANSION_LIMIT or denominator >= _EXPANSION_LIMIT:
        raise InputError(f"the number has more than {MAX_DIGITS} digits")
    return numerator, denominator


def _decimal_ratio(text: str, whole: str | None = None) -> tuple[int, int]:
    try:
        decimal = Decimal(text)
    except InvalidOperation:
        raise InputError(f"{quoted(whole or text)} is not a number") from None
    if not decimal.is_finite():
        raise InputError(f"{quoted(whole or text)} is not a finite number")
    if len(text) > MAX_DIGITS or abs(decimal.adjusted()) > MAX_DIGITS:
        raise InputError(f"{quoted(whole or text)} has more than {MAX_DIGITS} digits")
    return decimal.as_integer_ratio()


@dataclass(frozen=True)
class ScaledRow:
    """One agent's values, as `unit` times coprime integers.

    `weights` is int64 where their absolute sum is below `NARROW_LIMIT`, and else holds Python ints.
    """

    weights: NDArray[Any]
    unit: Number

    def value(self, weight: Number) -> Number:
        """What an amount on the integer scale is worth on the agent's own."""
        return simplest(weight * self.unit)

    def values(self) -> tuple[Number, ...]:
        weights = self.weights.tolist()
        if isinstance(self.unit, int):
            return tuple(weights if self.unit == 1 else (w * self.unit for w in weights))
        worth = {weight: self.value(weight) for weight in set(weights)}
        return tuple(worth[weight] for weight in weights)


def scale_row(
    row: Sequence[object] | NDArray[Any], place: Callable[[int | None], str]
) -> ScaledRow:
    """Scale a row to integers. `place` names a cell by position, or the row for None."""
    if isinstance(row, list) and _are_plain_integers(row):
        return _reduced_exactly(row, 1, place(None))
    quick = _scale_machine_numbers(row)
    if quick is not None:
        return quick
    text = _as_text(row)
    decimals = _native.cells.scaled_decimals(text) if text and text.isascii() else None
    if decimals is not None:
        whole, places = decimals
        if isinstance(whole, list):
            return _reduced_exactly(whole, 10**places, place(None))
        return _reduced(whole, 10**places)
    ratios = []
    for position, value in enumerate(row):
        try:
            ratios.append(_ratio(value))
        except InputError as error:
            raise InputError(f"{place(position)}: {error}") from None
    common = 1
    for denominator in {denominator for _, denominator in ratios}:
        common = math.lcm(common, denominator)
        if common >= _EXPANSION_LIMIT:
            raise too_precise(place(None))
    weights = [numerator * (common // denominator) for numerator, denominator in ratios]
    return _reduced_exactly(weights, common, place(None))


def _are_plain_integers(row: list[Any]) -> bool:
    return set(map(type, row)) == {int} and -WIDE_LIMIT < min(row) <= max(row) < WIDE_LIMIT


def _reduced_exactly(weights: list[int], scale: int, place: str) -> ScaledRow:
    divisor = math.gcd(*weights)
    if not divisor:
        return ScaledRow(weight_array(weights, place), 1)
    if divisor > 1:
        weights = [weight // divisor for weight in weights]
    return ScaledRow(weight_array(weights, place), simplest(Fraction(divisor, scale)))


def _as_text(row: Sequence[object] | NDArray[Any]) -> str | None:
    """The packed row, if its cells all print as the numbers that they are."""
    if isinstance(row, PackedRow):
        return row.text
    if isinstance(row, np.ndarray) and (row.dtype == np.float64 or row.dtype.kind in "iu"):
        row = row.tolist()
    if not set(map(type, row)) <= _PRINTED_EXACTLY:
        return None
    try:
        text = pack(map(str, row))
    except ValueError:  # An integer too long to print.
        return None
    return text if width_of(text) == len(row) else None


def weight_array(weights: list[int], place: str) -> NDArray[Any]:
    """Integers in the narrowest array that the core can sum."""
    total = sum(map(abs, weights))
    if total >= WIDE_LIMIT:
        raise too_precise(place)
    return np.array(weights, dtype=np.int64 if total < NARROW_LIMIT else object)


def too_precise(place: str) -> InputError:
    return InputError(
        f"{place}: as whole multiples of one unit, these values need more than 128 bits "
        "(about 37 digits); round them"
    )


def _scale_machine_numbers(row: Sequence[object] | NDArray[Any]) -> ScaledRow | None:
    """The vectorised route, for rows of valid small integers or short decimals."""
    if not isinstance(row, np.ndarray):
        if isinstance(row, PackedRow) or not set(map(type, row)) <= {int, float}:
            return None
        row = np.array(row)
    if row.dtype.kind not in "iub" and row.dtype != np.float64:
        return None
    largest = max(float(row.max()), -float(row.min()))
    if not largest * len(row) < NARROW_LIMIT / 2:
        return None
    if row.dtype.kind != "f":
        return _reduced(row.astype(np.int64), 1)
    for places in range(_SAFE_FLOAT_DIGITS):
        scale = 10**places
        if largest * scale >= min(10**_SAFE_FLOAT_DIGITS, NARROW_LIMIT / 2 / len(row)):
            break
        weights = np.rint(row * scale)
        if np.array_equal(weights / scale, row):
            return _reduced(weights.astype(np.int64), scale)
    return None


def _reduced(weights: NDArray[np.int64], scale: int) -> ScaledRow:
    divisor = int(np.gcd.reduce(weights[:_FIRST_FEW]))
    if divisor != 1:
        divisor = int(np.gcd.reduce(weights))
    if not divisor:
        return ScaledRow(weights, 1)
    return ScaledRow(weights // divisor, simplest(Fraction(divisor, scale)))
