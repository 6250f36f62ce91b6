"""Who gives what to whom, as a sentence."""

from collections.abc import Iterable, Mapping
from itertools import zip_longest
from typing import TypeAlias

from fairpick._model.allocation import Allocation
from fairpick._model.numbers import Number
from fairpick._report.layout import series, shown, the
from fairpick._report.wording import Wording

Parcels: TypeAlias = dict[tuple[str | None, str | None], list[str]]
"""What goes from a giver to a taker. None stands for the copies that nobody holds."""


def gains(before: Allocation, bundles: Mapping[str, Iterable[str]]) -> dict[str, Number]:
    """Who gains, and how much, when these bundles replace an allocation."""
    changes = {
        agent: before.instance.utility(agent, objects) - before.utilities[agent]
        for agent, objects in bundles.items()
        if objects != before.bundles[agent]
    }
    return {agent: change for agent, change in changes.items() if change}


def trade(before: Allocation, bundles: Mapping[str, Iterable[str]]) -> str:
    """Who gives what to whom to reach better bundles, and who gains."""
    instance, nobody = before.instance, len(before.instance.agents)
    after = Allocation(instance, bundles)
    moves = [
        (giver, position, taker)
        for position, (old, new) in enumerate(zip(before._holders, after._holders, strict=True))
        for giver, taker in zip_longest(
            sorted({*old} - {*new}), sorted({*new} - {*old}), fillvalue=nobody
        )
    ]
    names, parcels = (*instance.agents, None), Parcels()
    for giver, position, taker in sorted(moves):
        parcels.setdefault((names[giver], names[taker]), []).append(the(instance.objects[position]))
    return exchange(parcels, gains(before, bundles), Wording.of(instance))


def exchange(parcels: Parcels, gained: Mapping[str, Number], words: Wording) -> str:
    steps, told = [], set()
    for giver, taker in parcels:
        if (taker, giver) not in told:
            told.add((giver, taker))
            routes = (giver, taker), (taker, giver)
            given, back = (series(parcels.get(route, []), most=4) for route in routes)
            steps.append(_step(giver, taker, given, back))
    results = [f"{shown(agent)} {words.gains(gain)}" for agent, gain in gained.items()]
    are_others = any(name and name not in gained for route in parcels for name in route)
    outcome = series(results, most=5, last=", ") + ", and nobody loses" * are_others
    return f"{series(steps, most=5, last=', and ')}: {outcome}."


def _step(giver: str | None, taker: str | None, given: str, back: str) -> str:
    if giver is None:
        return (
            _step(taker, None, back, given)
            if back
            else f"{shown(taker or '')} takes {given} (free)"
        )
    if taker is None:
        return f"{shown(giver)} gives up {given}{back and f' for {back} (free)'}"
    return f"{shown(giver)} gives {given} to {shown(taker)}{back and f' for {back}'}"
