"""Products of powers, which entitlements can make too long to write out."""

import math
from collections import Counter
from collections.abc import Iterable
from decimal import Context
from fractions import Fraction
from functools import lru_cache, total_ordering

from fairpick._verify.fields import TooLong

LOG_BITS = 64
_MOST_BITS = 4_000_000
_DECIMALS = Context(prec=40)
_LN_2 = _DECIMALS.ln(2)


@lru_cache(maxsize=1 << 16)
def _logarithm(whole: int) -> int:
    """Within 2 of 2⁶⁴ ln(whole): `decimal` rounds each of its 40-digit results correctly."""
    shift = max(0, whole.bit_length() - 100)
    natural = _DECIMALS.fma(_LN_2, shift, _DECIMALS.ln(whole >> shift))
    return int(_DECIMALS.multiply(natural, 1 << LOG_BITS))


def log_above(whole: int) -> int:
    return _logarithm(whole) + 2


@total_ordering
class Product:
    """A product of rationals above 0, each to a whole power."""

    def __init__(self, powers: Iterable[tuple[int | Fraction, int]]) -> None:
        self._powers: Counter[int] = Counter()
        for base, exponent in powers:
            self._powers[base.numerator] += exponent
            self._powers[base.denominator] -= exponent
        del self._powers[1]

    def log_bounds(self) -> tuple[int, int]:
        """On 2⁶⁴ times its logarithm."""
        middle = sum(_logarithm(base) * power for base, power in self._powers.items())
        error = 2 * sum(map(abs, self._powers.values()))
        return middle - error, middle + error

    def exact(self) -> Fraction:
        return Fraction(*self._sides(1))

    def _sides(self, root: int) -> tuple[int, int]:
        powers = [(base, power // root) for base, power in self._powers.items()]
        if sum(base.bit_length() * abs(power) for base, power in powers) > _MOST_BITS:
            raise TooLong
        top = math.prod(base**power for base, power in powers if power > 0)
        return top, math.prod(base**-power for base, power in powers if power < 0)

    def _compare(self, other: "Product") -> int:
        ratio = Product([*self._powers.items(), *((b, -p) for b, p in other._powers.items())])
        low, high = ratio.log_bounds()
        if low > 0 or high < 0:
            return low
        top, bottom = ratio._sides(math.gcd(*ratio._powers.values()) or 1)
        return top - bottom

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Product) and self._compare(other) == 0

    def __gt__(self, other: "Product") -> bool:
        return self._compare(other) > 0
