"""One reading of one file: the options given, and the warnings that it has earned."""

import codecs
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from fairpick._model.errors import FairpickWarning, InputError
from fairpick._model.names import choose, quoted

_DECIMALS = {".": ".", ",": ",", "point": ".", "comma": ","}
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
_LAYOUTS = {name: name for name in ("wide", "long", "plain")}

flag_prefix = ContextVar("flag_prefix", default="")
"""What the flags for the file being read start with, so that advice names the right one."""


@dataclass
class Reading:
    """An option that is None is decided from the file."""

    transpose: bool = False
    header: bool | None = None
    agent_column: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | int | None = None
    layout: str | None = None
    scoring: str | Sequence[object] | None = None
    notes: list[str] = field(default_factory=list)
    part: str = ""
    """The sheet being read, where there is a choice."""

    def __post_init__(self) -> None:
        for name in ("transpose", "header", "agent_column"):
            if getattr(self, name) not in (None, True, False):
                raise InputError(f"{name} must be True or False, not {quoted(getattr(self, name))}")
        if self.decimal is not None:
            self.decimal = choose("decimal mark", self.decimal, _DECIMALS)
        if self.layout is not None:
            self.layout = choose("layout", self.layout, _LAYOUTS)
        if self.delimiter is not None:
            self.delimiter = _delimiter(self.delimiter)
        if self.encoding is not None:
            self.encoding = _encoding(self.encoding)

    def warn(self, message: str) -> None:
        self.notes.append(message)

    def warn_of_empty(self, count: int, what: str = "empty cell", remark: str = "") -> None:
        if count:
            self.warn(f"{counted(count, what)} count{'s' if count == 1 else ''} as 0{remark}")

    def allow_only(self, names: Iterable[str], kind: str) -> None:
        """Refuse an option that this kind of file would ignore."""
        for name, value in vars(self).items():
            if value is not None and name not in (*names, "transpose", "notes", "part"):
                raise InputError(f"{option(name, value)} does not apply to {kind}")

    @contextmanager
    def of(self, name: str) -> Iterator[None]:
        """Put a file's name on the errors raised inside, and on the warnings if all goes well."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self._title(name)}: {error}") from None
        for note in self.notes:
            warnings.warn(f"{self._title(name)}: {note}", FairpickWarning, stacklevel=4)

    def _title(self, name: str) -> str:
        return f"{name}, {self.part}" if self.part else name


def option(name: str, value: object = None) -> str:
    """An option as it is written on the command line and in Python."""
    flag = flag_prefix.get() + name.replace("_", "-")
    if value is None:
        return f"--{flag} ({name}=)"
    if isinstance(value, bool):
        return f"--{'' if value else 'no-'}{flag} ({name}={value})"
    word = value if str(value).isalnum() else quoted(value)
    return f"--{flag} {word} ({name}={quoted(value)})"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(names: Sequence[str]) -> str:
    """The first few names, for a message."""
    more = f" and {len(names) - 6:,} more" if len(names) > 6 else ""
    return ", ".join(map(quoted, names[:6])) + more


def _delimiter(given: object) -> str:
    if isinstance(given, str) and len(given) == 1 and not (given.isalnum() or given in '"\r\n\0'):
        return given
    return choose("delimiter", given, _DELIMITERS)


def _encoding(given: str) -> str:
    try:
        "a".encode(given)
        return codecs.lookup(given).name
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"unknown encoding {quoted(given)}; examples are utf-8, utf-16 and cp1252"
        ) from None
