"""Names in files: what a typed name refers to, and how a name is kept intact in a table."""

import json
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property

from fairpick._io.patterns import deferred
from fairpick._io.reading import some
from fairpick._model.errors import InputError
from fairpick._model.names import Names, quoted, unknown

# White space, and the invisible characters that come with pasted text.
BLANKS = "".join(filter(str.isspace, map(chr, range(0x3001)))) + "\u200b\u200e\u200f\u2060\ufeff"
_NUMBER = deferred(r"([0-9]{1,18})(?:\.0+)?")
_FORMULA = ("=", "+", "-", "@")
_UNWRITABLE = deferred("[\0-\x1f\u2396\ud800-\udfff]")


def folded(name: str) -> str:
    """A name without its letter case, its spacing, a full stop and its choice of Unicode form."""
    text = unicodedata.normalize("NFKC", name.strip(BLANKS)).casefold()
    text = " ".join(text.replace("’", "'").replace("–", "-").split())
    return text.removesuffix(".") or text


def escaped(name: str) -> str:
    """A name as a cell that no spreadsheet takes for a formula, and that reads back the same."""
    if name != name.strip(BLANKS) or _UNWRITABLE.search(name) or unescaped(name) != name:
        return json.dumps(name)
    return f"'{name}" if name.startswith(_FORMULA) else name


def unescaped(cell: str) -> str:
    if cell.startswith("'") and cell.startswith(_FORMULA, 1):
        return cell[1:]
    if cell.startswith('"') and cell.endswith('"'):
        try:
            name: str = json.loads(cell)
        except ValueError:
            return cell
        if escaped(name) == cell:
            return name
    return cell


class NameIndex:
    """Finds agents or objects: by name, then by a name typed loosely, then by number from 1."""

    def __init__(self, names: Sequence[str], kind: str) -> None:
        self.names = names
        self.kind = kind
        self._exact = {name: position for position, name in enumerate(names)}

    @cached_property
    def _loose(self) -> dict[str, list[int]]:
        loose: dict[str, list[int]] = {}
        for position, name in enumerate(self.names):
            loose.setdefault(loosely(name), []).append(position)
        return loose

    @cached_property
    def _has_numbers(self) -> bool:
        return any(_number(name) is not None for name in self.names)

    def named(self, token: str) -> list[int]:
        """The positions that a token could be the name of."""
        if token in self._exact:
            return [self._exact[token]]
        return self._loose.get(loosely(token), [])

    def knows(self, token: str) -> bool:
        return bool(self.named(token)) or 1 <= (_number(token) or 0) <= len(self.names)

    def name(self, token: str) -> str:
        return self.names[self.position(token, strict=True)]

    def position(self, token: str, *, strict: bool = False) -> int:
        """If `strict`, a number counts from 1 only where no name is a number itself."""
        matches = self.named(token)
        if len(matches) == 1:
            return matches[0]
        if matches:
            candidates = some([self.names[position] for position in matches])
            raise InputError(f"{self.kind} {quoted(token)} could be any of {candidates}")
        number = _number(token)
        if number is None or (strict and self._has_numbers):
            raise unknown(self.kind, token, self.names)
        if not 1 <= number <= len(self.names):
            raise InputError(
                f"there is no {self.kind} {number}: {self.kind}s count from 1 to {len(self.names)}"
            )
        return number - 1


def default_names(kind: str, count: int) -> list[str]:
    return list(Names(kind, None, count).names)


def resolve_names(tokens: Iterable[str], names: Sequence[str], kind: str) -> list[int]:
    """The positions, from 0, of typed names or of numbers that count from 1."""
    return list(map(NameIndex(names, kind).position, tokens))


def _number(token: str) -> int | None:
    match = _NUMBER.fullmatch(token.strip(BLANKS))
    return int(match[1]) if match else None


def loosely(name: str) -> str:
    """As `folded`, and with 14.0 as 14."""
    number = _number(name)
    return folded(name) if number is None else str(number)
