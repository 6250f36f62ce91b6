"""What every web page shares: the templates' filters, and the choice of page for a result."""

from fractions import Fraction
from functools import cache, singledispatch
from typing import TYPE_CHECKING, Any

from fairpick._model.errors import InputError
from fairpick._model.numbers import Number
from fairpick._model.result import _load_renderer
from fairpick._report import layout

if TYPE_CHECKING:
    from jinja2 import Environment

PRIVATE_MARK = '<meta name="generator" content="fairpick, a private page">'
"""Tells the pages of an earlier run from a user's own files."""


@singledispatch
def as_page(result: object, agent: int | None) -> str:
    """The page for everybody, or the private one of the agent at this position."""
    if not _load_renderer(as_page, result):
        raise InputError(
            f"expected an Audit or a Division, not {type(result).__name__}; "
            "make one with fairpick.audit(allocation) or fairpick.divide(instance)"
        )
    return as_page(result, agent)


def percent(part: Number, whole: Number) -> float:
    """For a length or a shade."""
    return round(float(100 * Fraction(part) / whole), 1) if whole else 0.0


@cache
def _environment() -> "Environment":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fairpick._report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: layout.unbroken(value, "\xa0") if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(private_mark=PRIVATE_MARK)
    environment.filters.update(
        shown=layout.shown,
        number=layout.number,
        counted=layout.counted,
        series=layout.series,
        bundle=layout.bundle,
        percentage=layout.percentage,
        the=layout.the,
        percent=percent,
    )
    return environment


def render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(context)
