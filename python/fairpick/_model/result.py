"""What every result shares: immutability, a JSON form and a readable form."""

import importlib
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import singledispatch
from typing import Any, NoReturn, TypeVar

_K = TypeVar("_K")
_V = TypeVar("_V")


class FrozenDict(dict[_K, _V]):
    """A dict that cannot change."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("results are immutable; to_dict() gives a copy that you can change")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


def frozen(value: Any) -> Any:
    """Nested dicts and lists as FrozenDicts and tuples. Tuples are taken to be frozen already."""
    if isinstance(value, dict):
        if set(map(type, value.values())) <= {int, str, Fraction}:
            return FrozenDict(value)
        return FrozenDict({key: frozen(entry) for key, entry in value.items()})
    if isinstance(value, list):
        return tuple(map(frozen, value))
    return value


def plain(value: Any) -> Any:
    """The JSON form: integers stay integers, and other exact numbers become text like "1/2"."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, tuple | list):
        return [entry if type(entry) in (str, int) else plain(entry) for entry in value]
    if isinstance(value, Fraction):
        # Decimal prints what is too long for str(), such as the Nash product of many agents.
        top, bottom = value.as_integer_ratio()
        return top if bottom == 1 else f"{Decimal(top)}/{Decimal(bottom)}"
    if isinstance(value, Mapping):
        return {key: plain(entry) for key, entry in value.items()}
    return value.to_dict()


def document(kind: str, version: int, /, **fields: Any) -> dict[str, Any]:
    """A JSON document that says which format it is in."""
    return {"format": f"fairpick-{kind}", "version": version, **plain(fields)}


# The report layer registers its renderers here, so that no lower layer has to import it.
@singledispatch
def as_text(result: object) -> str:
    """The result as a person reads it."""
    return as_text(result) if _load_renderer(as_text, result) else repr(result)


@singledispatch
def as_html(result: object) -> str | None:
    """The result as a fragment for a notebook, or None where the text serves."""
    return as_html(result) if _load_renderer(as_html, result) else None


def _load_renderer(form: Any, result: object) -> bool:
    """Whether the report layer has one. The commonest need only its module `text`."""
    importlib.import_module("fairpick._report.text")
    if form.dispatch(type(result)) is form.dispatch(object):
        import pkgutil

        for module in pkgutil.iter_modules(importlib.import_module("fairpick._report").__path__):
            importlib.import_module(f"fairpick._report.{module.name}")
    return form.dispatch(type(result)) is not form.dispatch(object)


class Result:
    """The base of all results."""

    def __str__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str | None:
        return as_html(self)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        # IPython would prefer the `__repr__` of a subclass to a `_repr_pretty_` here.
        return {"text/plain": str(self)}

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")
