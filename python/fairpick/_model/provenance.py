"""How an instance was read from a file, so that people can check it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from fairpick._model.numbers import Number


class Omission(NamedTuple):
    """A row or a column of the file that holds no values."""

    place: str
    name: str
    reason: str


class Provenance(NamedTuple):
    file: str
    given: Mapping[str, Any]
    """The keywords of `read` that the user chose, apart from the terms."""
    inferred: Mapping[str, Any]
    """Those that were decided from the file."""
    dropped: tuple[Omission, ...]
    currency: str | None
    """The sign or code on the numbers, such as "€" or "CHF"."""
    ratings: Mapping[Number, str]
    """The answer, such as "maybe", that a value stands for."""

    def setting(self, name: str) -> Any:
        return self.inferred.get(name, self.given.get(name))

    def to_dict(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "inferred": dict(self.inferred),
            "dropped": [omission._asdict() for omission in self.dropped],
            "currency": self.currency,
        }
