"""Reading the fields of a report that may hold anything at all."""

import math
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

_NUMBER = re.compile(r"(-?[0-9]+(?:\.[0-9]+)?)(?:/(0*[1-9][0-9]*))?")
_LONGEST_QUOTE = 60


class Refuted(Exception):
    """A claim is false, or its evidence does not prove it. The message says why."""


class TooLong(Exception):
    """Settling a claim would take more steps than are allowed."""


class Steps:
    """An allowance of work. Counting steps, not seconds, gives one outcome on every machine."""

    def __init__(self, left: int) -> None:
        self.left = left

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise TooLong


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Refuted(reason)


def quote(value: object) -> str:
    """A value for a message: short, and with control characters escaped."""
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: "null"}[value]
    if isinstance(value, int | Fraction):
        # Decimal has no limit on the digits that it converts.
        top, bottom = Decimal(value.numerator), Decimal(value.denominator)
        text = f"{top}" if bottom == 1 else f"{top}/{bottom}"
    elif isinstance(value, str | float):
        text = repr(value)
    else:
        text = "a table" if isinstance(value, Mapping) else "a list"
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."


def mapping(value: object, what: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise Refuted(f"{what} must be a table of names, not {quote(value)}")
    return value


def items(value: object, what: str) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        raise Refuted(f"{what} must be a list, not {quote(value)}")
    return value


def field(record: object, key: str) -> Any:
    entries = mapping(record, f"the entry with {key!r}")
    require(key in entries, f"{key!r} is missing")
    return entries[key]


def number(value: object, what: str) -> Fraction:
    """An exact number of any sign."""
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return Fraction(value)
    if isinstance(value, float) and math.isfinite(value):
        return Fraction(str(value))
    if isinstance(value, str) and (match := _NUMBER.fullmatch(value)):
        return Fraction(Decimal(match[1])) / int(Decimal(match[2] or 1))
    raise Refuted(f"{what} must be a number, not {quote(value)}")


def amount(value: object, what: str) -> Fraction:
    """An exact number of 0 or more."""
    exact = number(value, what)
    if exact.numerator < 0:
        raise Refuted(f"{what} is negative")
    return exact


def count(value: object, what: str, below: float = math.inf) -> int:
    """A whole number of 0 or more."""
    if type(value) is not int or not 0 <= value < below:
        raise Refuted(f"{what} cannot be {quote(value)}")
    return value


def require_number(record: object, key: str, right: int | Fraction, whose: str = "") -> None:
    """Check a number that the report states against the one worked out here."""
    what = f"the {key}{whose and f' of {whose}'}"
    stated = number(field(record, key), what)
    if stated != right:
        raise Refuted(f"{what} is {quote(right)}, not {quote(stated)}")


def as_integers(numbers: Sequence[int | Fraction]) -> tuple[list[int], Fraction]:
    """Numbers as coprime integers, and the unit that those count."""
    common = math.lcm(*{exact.denominator for exact in numbers})
    scaled = [exact.numerator * (common // exact.denominator) for exact in numbers]
    divisor = math.gcd(*scaled) or 1
    return [whole // divisor for whole in scaled], Fraction(divisor, common)


class NameIndex:
    """The names of the agents, or of the objects."""

    def __init__(self, kind: str, names: object) -> None:
        self.kind = kind
        self.names = items(names, f"the {kind}s")
        require(self.names, f"there are no {kind}s")
        require(all(isinstance(name, str) for name in self.names), f"an {kind} has no name")
        self._positions = {name: position for position, name in enumerate(self.names)}
        require(len(self._positions) == len(self.names), f"two {kind}s have the same name")

    def __len__(self) -> int:
        return len(self.names)

    def name(self, position: int) -> str:
        """A name for a message."""
        return quote(self.names[position])

    def find(self, name: object) -> int:
        if not isinstance(name, str) or name not in self._positions:
            raise Refuted(f"there is no {self.kind} {quote(name)}")
        return self._positions[name]

    def distinct(self, names: object, what: str) -> list[int]:
        """The positions of a list of names, none of which may be repeated."""
        positions = [self.find(name) for name in items(names, what)]
        require(len(set(positions)) == len(positions), f"an {self.kind} is repeated in {what}")
        return positions

    def each(self, entries: object, what: str) -> list[Any]:
        """The entries of a table that must have one for every name, in order."""
        found = {self.find(name): entry for name, entry in mapping(entries, what).items()}
        for position in range(len(self)):
            if position not in found:
                raise Refuted(f"{self.name(position)} is missing from {what}")
        return [found[position] for position in range(len(self))]
