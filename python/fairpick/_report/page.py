"""The report as a web page, and results in a notebook."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any

from fairpick._criteria.audit import Audit
from fairpick._model.allocation import Allocation
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number
from fairpick._model.result import as_html
from fairpick._report import layout, sentences, summary
from fairpick._report.explanations import explanations
from fairpick._report.views import views
from fairpick._rules.division import Division

if TYPE_CHECKING:
    from jinja2 import Environment

# How many are shown: people and objects in lists, agents in tables, and columns side by side.
_PAGE = {"people": 200, "objects": 300, "agents": 24, "columns": 6}
_NOTEBOOK = {"people": 24, "objects": 40, "agents": 12, "columns": 12}


def html_report(result: Audit | Division) -> str:
    """One self-contained web page on an audit or a division, to send to the people concerned."""
    if not isinstance(result, Audit | Division):
        raise InputError(
            f"expected an Audit or a Division, not {type(result).__name__}; "
            "make one with fairpick.audit(allocation) or fairpick.divide(instance)"
        )
    context = _context(result, order_shown=True)
    audit, allocation = context["audit"], result.allocation
    evidence = {name: verdict.evidence for name, verdict in audit.criteria.items()}
    turns = evidence.get("sequenceable", {})
    if isinstance(result, Division) and result.sequence is not None:
        turns = {"sequence": result.sequence, "picks": result.picks}
    trade: Mapping[str, Any] = next((e for e in evidence.values() if "dominating" in e), {})
    return _render(
        "page.html",
        **context,
        most=_PAGE,
        title=_title(allocation.instance),
        explanations=explanations(audit, context["seen"], _PAGE["people"]),
        turns=list(zip(turns.get("sequence", ()), turns.get("picks", ()), strict=True)),
        trade=trade and sentences.trade(allocation, trade["dominating"]),
        cycle=_in_order(trade.get("cycle", ())),
        prices=evidence.get("ceei", {}).get("prices"),
    )


@as_html.register(Audit)
@as_html.register(Division)
def _report_in_notebook(result: Audit | Division) -> str:
    return _render("notebook.html", **_context(result, order_shown=False), most=_NOTEBOOK)


@as_html.register
def _allocation_in_notebook(allocation: Allocation) -> str:
    instance = allocation.instance
    return _render("notebook.html", instance=instance, allocation=allocation, most=_NOTEBOOK)


@as_html.register
def _instance_in_notebook(instance: Instance) -> str:
    return _render("notebook.html", instance=instance, allocation=None, most=_NOTEBOOK)


def _context(result: Audit | Division, *, order_shown: bool) -> dict[str, Any]:
    audit = result.audit if isinstance(result, Division) else result
    division = result if isinstance(result, Division) else None
    alternative = None
    if division and division.alternative:
        other = division.alternative.allocation
        about = summary.about_alternative(division, division.alternative)
        alternative = {"about": about, "allocation": other, "seen": views(other)}
    return {
        "instance": audit.allocation.instance,
        "allocation": audit.allocation,
        "audit": audit,
        "seen": views(audit.allocation),
        "ladders": summary.ladders(audit, order_shown=order_shown),
        "about": summary.about_rule(division) if division else [],
        "out_of_reach": summary.out_of_reach(division) if division else [],
        "alternative": alternative,
    }


def _title(instance: Instance) -> str:
    people = layout.series([layout.shown(agent) for agent in instance.agents], most=5)
    joint = {1: "for", 2: "between"}.get(len(instance.agents), "among")
    return f"Dividing {layout.counted(len(instance.objects), 'object')} {joint} {people}"


def _in_order(cycle: Sequence[Mapping[str, str]]) -> list[Mapping[str, str]]:
    """The steps of a cycle, so that each agent gives to the next."""
    by_object = {step["gets"]: step for step in cycle}
    ordered = list(cycle[:1])
    while len(ordered) < len(cycle):
        ordered.append(by_object[ordered[-1]["gives"]])
    return ordered


def _percent(part: Number, whole: Number) -> float:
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
    )
    environment.filters.update(
        shown=layout.shown,
        number=layout.number,
        counted=layout.counted,
        series=layout.series,
        the=sentences.the,
        percent=_percent,
    )
    return environment


def _render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(context)
