"""One reading of one file: the options given, what was decided, and the warnings earned."""

import codecs
import shlex
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, fields
from typing import Any

from fairpick._model.errors import FairpickWarning, InputError
from fairpick._model.names import choose, listed, quoted
from fairpick._model.numbers import Number
from fairpick._model.provenance import Omission, Provenance

_DECIMALS = {".": ".", ",": ",", "point": ".", "comma": ","}
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
_LAYOUTS = {name: name for name in ("wide", "long", "ranks", "choices", "plain")}
_SWITCHES = ("transpose", "header", "agent_column", "keep_last", "costs", "terms")
_FOR_ANY_FILE = ("transpose", "costs", "terms")
FOR_ANY_TABLE = ("layout", "scoring", "agent_names", "ignore", "keep", "keep_last")

flag_prefix = ContextVar("flag_prefix", default="")
"""What the flags for the file being read start with, so that advice names the right one."""


@dataclass
class Reading:
    """An option that is None is decided from the file."""

    transpose: bool | None = None
    header: bool | None = None
    agent_column: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | int | None = None
    layout: str | None = None
    scoring: str | Sequence[object] | Mapping[str, object] | None = None
    agent_names: str | Sequence[str] | None = None
    ignore: str | Sequence[str] | None = None
    keep: str | Sequence[str] | None = None
    keep_last: bool | None = None
    costs: bool | None = None
    terms: bool | None = None

    notes: list[str] = field(default_factory=list, init=False)
    part: str = field(default="", init=False)
    """The sheet being read, where there is a choice."""
    inferred: dict[str, Any] = field(default_factory=dict, init=False)
    dropped: list[Omission] = field(default_factory=list, init=False)
    currency: str | None = field(default=None, init=False)
    answers: dict[str, Number | None] = field(default_factory=dict, init=False)
    """The score of each answer in words."""
    empty_remark: str = field(default="", init=False)
    """What else shows as an empty cell in this kind of file."""
    file_terms: dict[str, Any] = field(default_factory=dict, init=False)
    """The terms in the file that apply, as keywords of `Instance`."""
    is_form: bool = field(default=False, init=False)
    """Whether a form or a survey tool exported the table."""
    lists_every_object: bool = field(default=True, init=False)
    """False where an object that nobody chose would not appear."""

    def __post_init__(self) -> None:
        for name in _SWITCHES:
            if getattr(self, name) not in (None, True, False):
                raise InputError(f"{name} must be True or False, not {quoted(getattr(self, name))}")
        self.keep_last = self.keep_last or None
        for name in ("agent_names", "ignore", "keep"):
            setattr(self, name, _headings(getattr(self, name), name))
        if self.decimal is not None:
            self.decimal = choose("decimal mark", self.decimal, _DECIMALS)
        if self.layout is not None:
            self.layout = choose("layout", self.layout, _LAYOUTS)
        if self.delimiter is not None:
            self.delimiter = _delimiter(self.delimiter)
        if self.encoding is not None:
            self.encoding = _encoding(self.encoding)
        options = {each.name: getattr(self, each.name) for each in fields(self) if each.init}
        self.given = {name: value for name, value in options.items() if value is not None}

    def warn(self, message: str) -> None:
        self.notes.append(message)

    def warn_of_empty(self, count: int, what: str = "empty cell", remark: str = "") -> None:
        if count:
            counts = f"{counted(count, what)} count{'s' if count == 1 else ''}"
            self.warn(f"{counts} as 0{self.empty_remark}{remark}")

    def infer(self, name: str, value: object) -> None:
        """Record what the file settled for an option, unless the user did."""
        if name not in self.given:
            self.inferred[name] = value

    def leave_out(self, place: str, name: str, reason: str) -> None:
        self.dropped.append(Omission(place, name, reason))

    def forbid(self, pairs: Iterable[tuple[str | int, str | int]]) -> None:
        """Add pairs of an agent and an object to the file's terms."""
        if found := list(pairs):
            self.file_terms.setdefault("forbidden", []).extend(found)

    def provenance(self, name: str) -> Provenance:
        ratings: dict[Number, str] = {}
        for word, score in self.answers.items():
            if word and score is not None:
                value = -score if self.costs else score
                ratings[value] = f"{ratings[value]} or {word}" if value in ratings else word
        dropped = tuple(self.dropped)
        return Provenance(name, self.given, self.inferred, dropped, self.currency, ratings)

    def allow_only(self, names: Iterable[str], kind: str) -> None:
        """Refuse an option that this kind of file would ignore."""
        for name, value in self.given.items():
            if name not in (*names, *_FOR_ANY_FILE):
                shown = option(name, value if isinstance(value, str | int) else None)
                raise InputError(f"{shown} does not apply to {kind}")

    @contextmanager
    def of(self, name: str) -> Iterator[None]:
        """Put a file's name on the errors raised inside, and on the warnings if all goes well."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self._title(name)}: {error}") from None
        for note in dict.fromkeys(self.notes):
            warnings.warn(f"{self._title(name)}: {note}", FairpickWarning, stacklevel=4)

    def _title(self, name: str) -> str:
        return f"{name}, {self.part}" if self.part else name


def option(name: str, value: object = None) -> str:
    """An option as it is written on the command line, ready to paste, and in Python."""
    flag = flag_prefix.get() + name.replace("_", "-")
    if value is None:
        return f"--{flag} ({name}=)"
    if isinstance(value, bool):
        return f"--{'' if value else 'no-'}{flag} ({name}={value})"
    text = str(value)
    word = shlex.quote(text) if text.isprintable() else repr(text)
    return f"--{flag} {word} ({name}={repr(value) if len(text) < 40 else ''})"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(names: Sequence[str], most: int = 6) -> str:
    """The first few names, for a message."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + more


def _headings(given: object, name: str) -> list[str] | None:
    if given is None:
        return None
    return list(map(str, [given] if isinstance(given, str) else listed(given, name))) or None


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
