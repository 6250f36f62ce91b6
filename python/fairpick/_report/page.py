"""The report as a web page, and results in a notebook."""

from collections.abc import Mapping, Sequence
from typing import Any

from fairpick._criteria.audit import Audit
from fairpick._model.allocation import Allocation
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number
from fairpick._model.result import Result, as_html
from fairpick._report import layout, rules, summary, tally, trades
from fairpick._report.advice import advice
from fairpick._report.explanations import Explanation, explanation
from fairpick._report.private import private_page
from fairpick._report.rendering import as_page, percent, render
from fairpick._report.terms import terms_in_force
from fairpick._report.views import scaled, views
from fairpick._report.wording import Wording
from fairpick._rules.division import Division

# How many are shown: people on cards, objects in lists, agents in tables, and columns side by side.
_PAGE = {"people": 200, "objects": 300, "agents": 24, "columns": 6}
_NOTEBOOK = {"people": 24, "objects": 40, "agents": 12, "columns": 12}


def html_report(result: Result, *, agent: str | int | None = None) -> str:
    """One self-contained web page on a result, to send to the people concerned.

    With `agent`, it is that person's private page: the outcome, and only their own values.
    """
    allocation = getattr(result, "allocation", None)
    if agent is None or not isinstance(allocation, Allocation):
        return as_page(result, None)
    return as_page(result, allocation.instance._agents.position(agent))


@as_page.register(Audit)
@as_page.register(Division)
def _page(result: Audit | Division, agent: int | None) -> str:
    allocation, instance = result.allocation, result.allocation.instance
    if agent is not None:
        return private_page(result, agent)
    audit = result.audit if isinstance(result, Division) else result
    evidence = {name: verdict.evidence for name, verdict in audit.criteria.items()}
    turns, sincerely = evidence.get("sequenceable", {}), True
    is_procedure = isinstance(result, Division) and result.objective is None
    if turns.get("kind") != "sequence" or (tally.is_organised(instance) and not is_procedure):
        turns = {}
    if isinstance(result, Division) and (turns or is_procedure) and result.sequence is not None:
        turns = {"sequence": result.sequence, "picks": result.picks}
        sincerely = rules.is_sincere(result)
    trade: Mapping[str, Any] = next((e for e in evidence.values() if "dominating" in e), {})
    context = _context(result, order_shown=bool(turns.get("picks")) and sincerely)
    return render(
        "page.html",
        **context,
        most=_PAGE,
        title=_title(instance),
        private=False,
        advice=advice(allocation, is_divided=isinstance(result, Division)),
        explanations=_explanations(audit, trade.get("dominating", {})),
        turns=list(zip(turns.get("sequence", ()), turns.get("picks", ()), strict=True)),
        picked=rules.what_is_picked(context["words"], sincerely=sincerely),
        trade=trade and trades.trade(allocation, trade["dominating"]),
        cycle=_in_order(trade.get("cycle", ())),
        heat=None if instance._constrained else _heat(allocation),
        prices=evidence.get("ceei", {}).get("prices"),
    )


@as_html.register(Audit)
@as_html.register(Division)
def _report_in_notebook(result: Audit | Division) -> str:
    return render("notebook.html", **_context(result, order_shown=False), most=_NOTEBOOK)


@as_html.register
def _allocation_in_notebook(allocation: Allocation) -> str:
    context = _about(allocation.instance)
    return render("notebook.html", **context, allocation=allocation, most=_NOTEBOOK)


@as_html.register
def _instance_in_notebook(instance: Instance) -> str:
    return render("notebook.html", **_about(instance), allocation=None, most=_NOTEBOOK)


def _about(instance: Instance) -> dict[str, Any]:
    return {"instance": instance, "words": Wording.of(instance), "terms": terms_in_force(instance)}


def _context(result: Audit | Division, *, order_shown: bool) -> dict[str, Any]:
    audit = result.audit if isinstance(result, Division) else result
    division = result if isinstance(result, Division) else None
    allocation, alternative = audit.allocation, None
    if division and division.alternative:
        other = division.alternative.allocation
        about = rules.about_alternative(division, division.alternative)
        alternative = {"about": about, "allocation": other, "seen": views(other)}
    return _about(allocation.instance) | {
        "allocation": allocation,
        "audit": audit,
        "seen": views(allocation),
        "organised": _for_the_organiser(allocation),
        "ladders": summary.ladders(audit, order_shown=order_shown),
        "not_defined": summary.left_out(audit),
        "about": rules.about_rule(division) if division else [],
        "out_of_reach": rules.out_of_reach(division) if division else [],
        "alternative": alternative,
    }


def _for_the_organiser(allocation: Allocation) -> dict[str, Any] | None:
    if not tally.is_organised(allocation.instance):
        return None
    return {
        "tally": tally.tally(allocation),
        "unlucky": tally.about_the_unlucky(allocation, most=len(allocation.instance.agents)),
        "loads": tally.loads(allocation),
        "rosters": tally.rosters(allocation),
        "seats": tally.about_seats(allocation),
    }


def _explanations(audit: Audit, better: Mapping[str, Sequence[str]]) -> list[Explanation]:
    allocation, maxmin = audit.allocation, audit.criteria.get("maxmin-share")
    words = Wording.of(allocation.instance)

    def offer(gain: Number) -> list[str]:
        amount = words.amount(gain)
        effect = f"spare you {amount}" if words.costs else f"bring you {amount} more"
        return [f"A trade that hurts nobody would {effect}."]

    offers = {name: offer(gain) for name, gain in trades.gains(allocation, better).items()}
    return [
        explanation(allocation, agent, words, maxmin, offers.get(name, ()))
        for agent, name in enumerate(allocation.instance.agents)
    ]


def _heat(allocation: Allocation) -> list[list[tuple[Number, float]]]:
    """What each of the first bundles counts for to each of the first agents, and its shade."""
    instance, rows = allocation.instance, []
    for agent, view in enumerate(views(allocation)[: _PAGE["agents"]]):
        worths = [
            scaled(instance, instance._worth(agent, held), agent, holder)
            for holder, held in enumerate(allocation._holdings[: _PAGE["agents"]])
        ]
        low, high = min(0, *worths), max(0, view.own, view.rival_scaled)
        origin, end = (0, low) if instance._are_costs else (low, high)
        rows.append([(worth, percent(worth - origin, end - origin)) for worth in worths])
    return rows


def _title(instance: Instance) -> str:
    people = layout.series([layout.shown(agent) for agent in instance.agents], most=5)
    if len(instance.agents) > _PAGE["agents"]:
        people = layout.counted(len(instance.agents), "person")
    joint = {1: "for", 2: "between"}.get(len(instance.agents), "among")
    return f"Dividing {layout.counted(len(instance.objects), 'object')} {joint} {people}"


def _in_order(cycle: Sequence[Mapping[str, str]]) -> list[Mapping[str, str]]:
    """The steps of a cycle, so that each agent gives to the next."""
    by_object = {step["gets"]: step for step in cycle}
    ordered = list(cycle[:1])
    while len(ordered) < len(cycle):
        ordered.append(by_object[ordered[-1]["gives"]])
    return ordered
