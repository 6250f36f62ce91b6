"""The evidence of a verdict, in words that need no theory."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from fairpick._criteria import evidence as kinds
from fairpick._criteria.table import CRITERIA
from fairpick._criteria.verdict import Verdict
from fairpick._model.allocation import Allocation
from fairpick._model.numbers import Number
from fairpick._report.layout import counted, number, series, shown
from fairpick._report.views import View, best_object, views


def the(name: str) -> str:
    """An object in a sentence: "the desk", but "o3" and "Nan's ring"."""
    words = name.split()
    common = name[0].islower() and all(word.replace("-", "").isalpha() for word in words)
    return f"the {shown(name)}" if common and words[0] not in ("the", "a", "an") else shown(name)


def things(objects: Iterable[str], *, most: int = 6) -> str:
    return series([the(name) for name in objects], most=most) or "nothing"


def explain(verdict: Verdict) -> str:
    """Why the verdict is what it is."""
    return _SENTENCES[verdict.evidence["kind"]](verdict, verdict.evidence)


def gains(before: Allocation, bundles: Mapping[str, Iterable[str]]) -> dict[str, Number]:
    """Who gains, and how much, when these bundles replace an allocation."""
    changes = {
        agent: before.instance.utility(agent, objects) - before.utilities[agent]
        for agent, objects in bundles.items()
    }
    return {agent: change for agent, change in changes.items() if change}


def trade(before: Allocation, bundles: Mapping[str, Iterable[str]]) -> str:
    """Who gives what to whom to reach better bundles, and who gains."""
    instance = before.instance
    takers = Allocation(instance, bundles).owners
    parcels: dict[tuple[str, str], list[str]] = {}
    for giver, position in sorted((owner, o) for o, owner in enumerate(before.owners)):
        if takers[position] != giver:
            route = instance.agents[giver], instance.agents[takers[position]]
            parcels.setdefault(route, []).append(the(instance.objects[position]))
    return exchange(parcels, gains(before, bundles))


def exchange(parcels: dict[tuple[str, str], list[str]], gained: Mapping[str, Number]) -> str:
    """A trade as a sentence. `parcels` holds what goes from giver to taker, and is used up."""
    nobody_loses = any(giver not in gained for giver, _ in parcels)
    steps = []
    while parcels:
        giver, taker = next(iter(parcels))
        given, back = (series(parcels.pop(r, []), most=4) for r in [(giver, taker), (taker, giver)])
        steps.append(f"{shown(giver)} gives {given} to {shown(taker)}{back and f' for {back}'}")
    results = [f"{shown(agent)} gains {number(gain)}" for agent, gain in gained.items()]
    outcome = series(results, most=5, last=", ") + (", and nobody loses" if nobody_loses else "")
    return f"{series(steps, most=5, last=', and ')}: {outcome}."


def _trade(verdict: Verdict, evidence: kinds.Trade) -> str:
    sentence = trade(verdict.allocation, evidence["dominating"])
    if "frustrating" in evidence:
        stuck = things(evidence["frustrating"])
        return f"Among {stuck}, nobody holds a favourite, so nobody would pick first. {sentence}"
    return sentence


def _fractional_trade(verdict: Verdict, evidence: kinds.FractionalTrade) -> str:
    instance = verdict.allocation.instance
    parcels: dict[tuple[str, str], list[str]] = {}
    changes: dict[str, Number] = {}
    for transfer in evidence["transfers"]:
        name, fraction = transfer["object"], transfer["fraction"]
        route = transfer["from"], transfer["to"]
        part = the(name) if fraction == 1 else f"{number(fraction)} of {the(name)}"
        parcels.setdefault(route, []).append(part)
        for agent, sign in zip(route, (-1, 1), strict=True):
            changes[agent] = changes.get(agent, 0) + sign * fraction * instance.utility(
                agent, [name]
            )
    return exchange(parcels, {agent: change for agent, change in changes.items() if change})


def _clauses(parts: list[str], rest: str) -> str:
    more = [f"{rest} {len(parts) - 4:,} more"] if len(parts) > 5 else parts[4:]
    return "; ".join(parts[:4] + more)


def _sequence(_: Verdict, evidence: kinds.PickingSequence) -> str:
    turns = zip(evidence["sequence"], evidence["picks"], strict=True)
    steps = [f"{shown(agent)} takes {the(name)}" for agent, name in turns]
    return f"In turn, {series(steps, most=10)}."


def _priced(entries: Mapping[str, Number]) -> str:
    return series([f"{shown(name)} {number(entry)}" for name, entry in entries.items()], last=", ")


def _weights(_: Verdict, evidence: kinds.Weights) -> str:
    if len(set(evidence["weights"].values())) == 1:
        return "Every object is with someone who values it most."
    return (
        "Every object is with someone who values it most, once each person's values are "
        f"multiplied by a weight: {_priced(evidence['weights'])}."
    )


def _prices(_: Verdict, evidence: kinds.Prices) -> str:
    return f"With a budget of 1 each, the prices are: {_priced(evidence['prices'])}."


def _multipliers(_: Verdict, evidence: kinds.Multipliers) -> str:
    better = [
        f"{shown(b['agent'])} with {things(b['objects'], most=4)}" for b in evidence["bundles"]
    ]
    return (
        "At any prices that let everyone afford their own bundle, someone can afford a better "
        f"one too. It is one of these: {_clauses(better, 'or one of')}."
    )


def _search(verdict: Verdict, evidence: kinds.ShareMissed) -> str:
    if "agent" not in verdict.evidence:
        return "An exhaustive search found no better division."
    agent = shown(evidence["agent"])
    return (
        f"{agent} gets {number(evidence['utility'])}, but an exhaustive search shows that, however "
        f"the bundles are made, one is worth more to {agent}."
    )


def _shares(verdict: Verdict, evidence: kinds.SharesMet) -> str:
    utilities = verdict.allocation.utilities
    parts = [
        f"{shown(agent)} gets {number(utilities[agent])} and could secure "
        + (f"at most {number(how['bound'])}" if how["by"] == "bound" else "no more, by search")
        for agent, how in evidence["agents"].items()
    ]
    return f"{_clauses(parts, 'and likewise for')}."


def secured(verdict: Verdict) -> Number:
    """The worst bundle of the partition that refutes the maxmin share."""
    evidence, instance = verdict.evidence, verdict.allocation.instance
    return min(instance.utility(evidence["agent"], part) for part in evidence["partition"])


def _partition(verdict: Verdict, evidence: kinds.ShareMissed) -> str:
    agent, parts = shown(evidence["agent"]), evidence["partition"]
    listing = "; ".join(things(part) for part in parts)
    return (
        f"{agent} gets {number(evidence['utility'])}, but could make "
        f"{counted(len(parts), 'bundle')} each worth at least {number(secured(verdict))} to {agent}"
        f"{f': {listing}' if len(verdict.allocation.owners) <= 12 else ''}."
    )


def _bound(_: Verdict, evidence: kinds.ShareMissed) -> str:
    agent = shown(evidence["agent"])
    return (
        f"{agent} gets {number(evidence['utility'])}, but however the bundles are made, "
        f"one is worth at least {number(evidence['bound'])} to {agent}."
    )


def _shortfall(_: Verdict, evidence: kinds.Shortfall) -> str:
    gets = f"{shown(evidence['agent'])} gets {number(evidence['utility'])}"
    short = f"{number(evidence['amount'])} short of an equal part ({number(evidence['share'])})"
    if evidence["added"] is None:
        return f"{gets}, which is {short}."
    return f"{gets}, and even with {the(evidence['added'])} would be {short}."


def _envy(verdict: Verdict, evidence: kinds.Envy) -> str:
    agent, own = shown(evidence["agent"]), verdict.allocation.utilities[evidence["agent"]]
    dropped = "" if evidence["dropped"] is None else f" even without {the(evidence['dropped'])}"
    return (
        f"{agent} prefers {shown(evidence['towards'])}'s bundle{dropped}, by "
        f"{number(evidence['amount'])} ({number(own + evidence['amount'])} against {number(own)})."
    )


def _direct(verdict: Verdict, _: kinds.Bare) -> str:
    """Nothing fails, so the closest call is the evidence."""
    allocation, grounds = verdict.allocation, CRITERIA[verdict.criterion].grounds
    if verdict.criterion not in ("proportional", "prop1", "envy-free", "ef1", "efx", "efx0"):
        return grounds
    seen = views(allocation)
    if verdict.criterion in ("proportional", "prop1"):
        view = min(seen, key=lambda view: _margin(view, view.equal_part))
        name, own, part = shown(view.name), number(view.own), number(view.equal_part)
        if verdict.criterion == "proportional":
            return f"The closest is {name}, who gets {own} where an equal part is {part}."
        if view.own >= view.equal_part:
            return "Everyone has an equal part already."
        return f"Furthest short is {name}, with {own} of {part}; one more object makes that up."
    agent = min(range(len(seen)), key=lambda a: _margin(seen[a], seen[a].rival_worth))
    view = seen[agent]
    if view.rival is None or (verdict.criterion != "envy-free" and not view.envies):
        return "There is no envy at all."
    name, rival = shown(view.name), shown(seen[view.rival].name)
    if verdict.criterion == "envy-free":
        return (
            f"The closest is {name}, who gets {number(view.own)} and values {rival}'s bundle at "
            f"{number(view.rival_worth)}."
        )
    best = the(best_object(allocation, agent, view.rival)[0])
    return f"The greatest envy is {name}'s of {rival}, and {grounds.format(best=best)}."


def _margin(view: View, benchmark: Number) -> Fraction:
    return Fraction(view.own - benchmark, view.total) if view.total else Fraction(1)


def _undecided(_: Verdict, evidence: kinds.Undecided) -> str:
    sentence = {
        "time": "Time ran out; a longer time limit may settle it.",
        "memory": "The search would need too much memory.",
        "solver": "The solver gave no answer that exact arithmetic could confirm.",
    }[evidence["reason"]]
    unsettled = [
        f"{shown(agent)} gets {number(known['utility'])} against {number(known['lower'])} to "
        f"{number(known['upper'])}"
        for agent, known in evidence.get("bounds", {}).items()
        if known["utility"] < known["upper"]
    ]
    return f"{sentence} {series(unsettled, most=3, last=', ')}." if unsettled else sentence


_SENTENCES: dict[str, Callable[[Verdict, Any], str]] = {
    "sequence": _sequence,
    "cycle": _trade,
    "dominated": _trade,
    "trade": _trade,
    "fractional-trade": _fractional_trade,
    "weights": _weights,
    "search": _search,
    "shares": _shares,
    "partition": _partition,
    "partitions": lambda *_: "For each person, bundles can be made so that none beats their own.",
    "envy-free": lambda *_: "Among these very bundles, everyone has their first choice.",
    "bound": _bound,
    "shortfall": _shortfall,
    "envy": _envy,
    "direct": _direct,
    "prices": _prices,
    "multipliers": _multipliers,
    "undecided": _undecided,
}
