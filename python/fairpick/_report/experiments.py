"""Censuses and experiments as people read them."""

import decimal
import math
from collections.abc import Callable, Mapping
from html import escape
from typing import Any, TypeAlias

from fairpick._experiments.census import ANY_FAIRNESS, CONFIDENCE, Census
from fairpick._experiments.results import Experiment
from fairpick._model.result import as_html, as_text
from fairpick._report import layout

Table: TypeAlias = list[list[str]]
Section: TypeAlias = tuple[str, Table]
"""A caption, and a table with its header first."""

_LONGEST_TOTAL = 10**24
_LONGEST_ESTIMATE = 10**6


@as_text.register(Census)
@as_text.register(Experiment)
def _as_text(result: Census | Experiment) -> str:
    sections = _sections(result)
    return "\n\n".join(f"{layout.paragraph(top)}\n\n{layout.table(rows)}" for top, rows in sections)


@as_html.register(Census)
@as_html.register(Experiment)
def _as_html(result: Census | Experiment) -> str:
    def line(cells: list[str], tag: str) -> str:
        rest = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells[1:])
        return f"<tr><th>{escape(cells[0])}</th>{rest}</tr>"

    return "".join(
        f"<p>{escape(caption)}</p><table><thead>{line(header, 'th')}</thead>"
        f"<tbody>{''.join(line(row, 'td') for row in rows)}</tbody></table>"
        for caption, (header, *rows) in _sections(result)
    )


def _sections(result: Census | Experiment) -> list[Section]:
    if isinstance(result, Census):
        return _census(result)
    plan = result._plan
    size = _size(plan.agents, plan.objects)
    sections = []
    for model, summary in result.models.items():
        scope = f"{layout.counted(plan.instances, f'{model} instance')} of {size}"
        if plan.study == "census":
            sections.append(
                (f"Mean counts over {scope}:", _crossed(summary["mean"], "{:,.2f}".format))
            )
        else:
            caption = f"Mean part of the optimum kept, worst to best outcome, over {scope}:"
            sections.append((caption, _crossed(summary["mean"], _kept)))
    return sections


def _census(census: Census) -> list[Section]:
    agents, objects = len(census.instance.agents), len(census.instance.objects)
    whole = f"{census.total:,}" if census.total < _LONGEST_TOTAL else f"{agents}^{objects}"
    scope = f"{whole} allocation{'s' * (census.total > 1)} of {_size(agents, objects)}"
    if census.sample is None or census.intervals is None:
        table = _crossed(census.counts, "{:,}".format)
        if ANY_FAIRNESS not in next(iter(census.counts.values())):
            table.append(["all", *(f"{count:,}" for count in census.efficiency_counts.values())])
        return [(f"The {scope}, each at its highest levels:", table)]
    caption = f"Estimates for the {scope}, from {layout.counted(census.sample, 'random draw')}:"
    return [
        (
            caption,
            _crossed(census.counts, lambda count: f"~{_rough(count)}" if count else "none seen"),
        ),
        (f"{CONFIDENCE:.0%} confidence intervals:", _crossed(census.intervals, _interval)),
    ]


def _crossed(nested: Mapping[str, Mapping[str, Any]], cell: Callable[[Any], str]) -> Table:
    """The outer keys head the columns."""
    rows = next(iter(nested.values()))
    body = [[row, *(cell(column[row]) for column in nested.values())] for row in rows]
    return [["", *nested], *body]


def _size(agents: int, objects: int) -> str:
    return f"{layout.counted(agents, 'agent')} and {layout.counted(objects, 'object')}"


def _rough(count: int, rounding: str = decimal.ROUND_HALF_EVEN) -> str:
    if count < _LONGEST_ESTIMATE:
        return f"{count:,}"
    # Converting all the digits of a huge count would take long.
    spare = max(0, int(math.log10(count)) - 20)
    context = decimal.Context(prec=4, rounding=rounding, Emax=decimal.MAX_EMAX)
    return f"{context.scaleb(count // 10**spare, spare):.3e}".replace("+", "")


def _interval(bounds: tuple[int, int]) -> str:
    return f"{_rough(bounds[0], decimal.ROUND_FLOOR)} to {_rough(bounds[1], decimal.ROUND_CEILING)}"


def _kept(outcomes: Mapping[str, float]) -> str:
    return f"{outcomes['worst']:.1%} to {outcomes['best']:6.1%}"
