"""Parsing JSON strictly: exact numbers, no repeated key, and limits on depth and digits."""

import json
from collections import Counter
from collections.abc import Callable
from typing import Any, NoReturn

from fairpick._io.formats.decoding import decode
from fairpick._io.formats.source import Source, load
from fairpick._io.reading import Reading
from fairpick._model.errors import InputError
from fairpick._model.names import quoted
from fairpick._model.numbers import Number, exact

MAX_DEPTH = 64
# A Nash product has a factor per agent, so it is far longer than any value.
MAX_INTEGER_DIGITS = 1_000_000
# However Python is configured, it converts this many digits at once.
_DIGITS_AT_ONCE = 640
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)


def read_json(source: Source) -> Any:
    """A JSON document, with ints and Fractions for its numbers."""
    file, reading = load(source), Reading()
    with reading.of(file.name):
        return parse_json(decode(file.content, reading), _signed, _refuse_constant)


def parse_json(
    text: str, decimal: Callable[[str], object] = str, constant: Callable[[str], object] = str
) -> Any:
    """Numbers with a point or an exponent go to `decimal`, and NaN and Infinity to `constant`."""
    has_long = b"0" * _DIGITS_AT_ONCE in text.encode(errors="replace").translate(_DIGITS_TO_ZERO)
    try:
        document = json.loads(
            text,
            parse_int=_long_integer if has_long else None,
            parse_float=decimal,
            parse_constant=constant,
            object_pairs_hook=_without_repeats,
        )
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise InputError(
            f"line {error.lineno}, column {error.colno}: this is not valid JSON "
            f"({cause[0].lower()}{cause[1:]})"
        ) from None
    except RecursionError:
        raise _too_deep() from None
    _check_depth(document)
    return document


def _signed(text: str) -> Number:
    return -exact(text[1:]) if text.startswith("-") else exact(text)


def _refuse_constant(text: str) -> NoReturn:
    raise InputError(f"{text} is not a finite number")


def _long_integer(text: str) -> int:
    if text.startswith("-"):
        return -_long_integer(text[1:])
    if len(text) > MAX_INTEGER_DIGITS:
        raise InputError(f"{quoted(text)} has more than {MAX_INTEGER_DIGITS:,} digits")
    if len(text) <= _DIGITS_AT_ONCE:
        return int(text)
    low = len(text) // 2
    return _long_integer(text[:-low]) * int(10**low) + _long_integer(text[-low:])


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {quoted(key)} is repeated")
    return members


def _check_depth(document: object) -> None:
    level: list[Any] = [[document]]
    for _ in range(MAX_DEPTH + 1):
        groups = (node.values() if type(node) is dict else node for node in level)
        level = [
            member
            for group in groups
            if not {list, dict}.isdisjoint(map(type, group))
            for member in group
            if type(member) in (list, dict)
        ]
        if not level:
            return
    raise _too_deep()


def _too_deep() -> InputError:
    return InputError(f"the JSON is nested more than {MAX_DEPTH} levels deep")
