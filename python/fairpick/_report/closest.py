"""Where a direct comparison finds no exception, the closest call is the evidence."""

from fractions import Fraction

from fairpick._criteria.table import CRITERIA
from fairpick._model.allocation import Allocation
from fairpick._model.numbers import Number
from fairpick._report.layout import shown, the
from fairpick._report.views import View, extreme_object, is_partly_closed, views
from fairpick._report.wording import Wording


def closest_call(allocation: Allocation, criterion: str, words: Wording) -> str:
    if criterion in ("proportional", "prop1"):
        return _to_a_share(views(allocation), criterion, words)
    if criterion in ("envy-free", "ef1", "efx", "efx0"):
        return _to_envy(allocation, criterion, words)
    return CRITERIA[criterion].grounds


def _to_a_share(seen: list[View], criterion: str, words: Wording) -> str:
    view = min(seen, key=lambda view: _margin(view, view.share))
    name, own, share = shown(view.name), words.worth(view.own), words.worth(view.share)
    if criterion == "proportional":
        return (
            f"The closest is {name}, {words.gets('who', view.own)} where {words.part()} is {share}."
        )
    if view.own >= view.share:
        return (
            f"{'Nobody bears more than' if words.costs else 'Everyone has'} {words.part()} already."
        )
    if words.costs:
        return f"Furthest over is {name}, with {own} against {share}; one object fewer ends that."
    if words.mixed:
        return f"Furthest short is {name}, with {own} against {share}; one object makes that up."
    return f"Furthest short is {name}, with {own} of {share}; one more object makes that up."


def _to_envy(allocation: Allocation, criterion: str, words: Wording) -> str:
    is_one_each = words.constrained and max(allocation.instance._terms.max_objects) <= 1
    if criterion == "ef1" and is_one_each and not words.mixed:
        return "That is always so where nobody gets more than one object."
    seen = views(allocation)
    rivals = {agent: view.rival for agent, view in enumerate(seen) if view.rival is not None}
    agent = min(rivals, key=lambda a: _margin(seen[a], seen[a].rival_scaled), default=None)
    if agent is None or (criterion != "envy-free" and not seen[agent].envies):
        return "There is no envy at all."
    view = seen[agent]
    name, rival = shown(view.name), shown(seen[rivals[agent]].name)
    if criterion == "envy-free":
        is_part = is_partly_closed(allocation, agent, rivals[agent])
        bundle = f"{'what they could hold of ' * is_part}{rival}'s bundle"
        worth = words.worth(view.rival_scaled)
        other = (
            f"would bear {worth} with {bundle}" if words.costs else f"values {bundle} at {worth}"
        )
        return f"The closest is {name}, {words.gets('who', view.own)} and {other}{words.allowing}."
    dropped = "one object"
    if not words.mixed:
        holder, choose = (agent, min) if words.costs else (rivals[agent], max)
        if found := extreme_object(allocation, agent, holder, choose):
            dropped = the(found[0])
    ending = CRITERIA[criterion].grounds.format(best=dropped)
    return f"The greatest envy is {name}'s of {rival}, and {ending}."


def _margin(view: View, benchmark: Number) -> Fraction | float:
    return Fraction(view.own - benchmark, view.magnitude) if view.magnitude else float("inf")
