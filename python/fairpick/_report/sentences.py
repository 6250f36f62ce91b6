"""The evidence of a verdict, in words that need no theory."""

from collections.abc import Callable, Mapping
from typing import Any

from fairpick._criteria import evidence as kinds
from fairpick._criteria.verdict import Verdict
from fairpick._model.numbers import Number
from fairpick._report.closest import closest_call
from fairpick._report.layout import clauses, counted, number, series, shown, the, things
from fairpick._report.trades import Parcels, exchange, trade
from fairpick._report.views import scaled
from fairpick._report.wording import Wording


def explain(verdict: Verdict) -> str:
    """Why the verdict is what it is."""
    words = Wording.of(verdict.allocation.instance)
    return _SENTENCES[verdict.evidence["kind"]](verdict, verdict.evidence, words)


def _trade(verdict: Verdict, evidence: kinds.Trade, _: Wording) -> str:
    sentence = trade(verdict.allocation, evidence["dominating"])
    if "frustrating" in evidence:
        stuck = things(evidence["frustrating"])
        return f"Among {stuck}, nobody holds a favourite, so nobody would pick first. {sentence}"
    return sentence


def _fractional_trade(verdict: Verdict, evidence: kinds.FractionalTrade, words: Wording) -> str:
    instance, parcels = verdict.allocation.instance, Parcels()
    changes: dict[str, Number] = {}
    for transfer in evidence["transfers"]:
        name, fraction = transfer["object"], transfer["fraction"]
        route = transfer["from"], transfer["to"]
        part = the(name) if fraction == 1 else f"{number(fraction)} of {the(name)}"
        parcels.setdefault(route, []).append(part)
        for agent, sign in zip(route, (-1, 1), strict=True):
            change = sign * fraction * instance.utility(agent, [name])
            changes[agent] = changes.get(agent, 0) + change
    return exchange(parcels, {agent: change for agent, change in changes.items() if change}, words)


def _turns(evidence: kinds.PickingSequence | kinds.Deadlock, most: int) -> str:
    turns = zip(evidence["sequence"], evidence["picks"], strict=True)
    return series([f"{shown(agent)} takes {the(name)}" for agent, name in turns], most=most)


def _sequence(_: Verdict, evidence: kinds.PickingSequence, __: Wording) -> str:
    if not evidence["picks"]:
        return "Nothing is handed out, so nobody need pick."
    return f"In turn, {_turns(evidence, 10)}."


def _deadlock(_: Verdict, evidence: kinds.Deadlock, __: Wording) -> str:
    opening = "Nobody would pick first"
    if count := len(evidence["picks"]):
        done = _turns(evidence, 3) if count <= 3 else counted(count, "pick")
        opening = f"After {done}, nobody would go on"
    wishes = [
        f"{shown(a)} would sooner take {the(name)}" for a, name in evidence["prefers"].items()
    ]
    return f"{opening}, as something better is still free: {clauses(wishes, 'and likewise for')}."


def _priced(entries: Mapping[str, Number]) -> str:
    return series([f"{shown(name)} {number(entry)}" for name, entry in entries.items()], last=", ")


def _weights(_: Verdict, evidence: kinds.Weights, words: Wording) -> str:
    sentence = (
        f"Every object is with someone who {'minds it least' if words.costs else 'values it most'}"
    )
    if words.constrained:
        better = "a smaller total burden" if words.costs else "a greater sum of utilities"
        sentence = f"No division within the terms has {better}"
    if len(set(evidence["weights"].values())) > 1:
        sentence += (
            f", once each person's {'burdens' if words.costs else 'values'} are multiplied by a "
            f"weight: {_priced(evidence['weights'])}"
        )
    if "potentials" in evidence:
        sentence += ". The JSON report holds the proof, as prices on the terms (potentials)"
    return f"{sentence}."


def _prices(verdict: Verdict, evidence: kinds.Prices, words: Wording) -> str:
    instance, budgets = verdict.allocation.instance, "a budget of 1 each"
    if words.weighted:
        entitlements = dict(zip(instance.agents, instance._terms.entitlements, strict=True))
        budgets = f"budgets by entitlement ({_priced(entitlements)})"
    return f"With {budgets}, the prices are: {_priced(evidence['prices'])}."


def _multipliers(_: Verdict, evidence: kinds.Multipliers, __: Wording) -> str:
    better = [
        f"{shown(b['agent'])} with {things(b['objects'], most=4)}" for b in evidence["bundles"]
    ]
    return (
        "At any prices that let everyone afford their own bundle, someone can afford a better "
        f"one too. It is one of these: {clauses(better, 'or one of')}."
    )


def _search(verdict: Verdict, evidence: kinds.ShareMissed, words: Wording) -> str:
    if "agent" not in verdict.evidence:
        return f"An exhaustive search found no better division{words.within}."
    agent = shown(evidence["agent"])
    return (
        f"{words.gets(agent, evidence['utility'])}, but an exhaustive search shows that, however "
        f"the bundles are made, one is {'lighter for' if words.costs else 'worth more to'} "
        f"{agent}{words.allowing}."
    )


def _shares(verdict: Verdict, evidence: kinds.SharesMet, words: Wording) -> str:
    def secures(how: Mapping[str, Any]) -> str:
        verb, limit, no_better = ("could secure", "at most", "no more")
        if words.costs:
            verb, limit, no_better = ("would risk", "at least", "no less")
        if how["by"] == "bound":
            return f"{verb} {limit} {words.worth(how['bound'])}"
        return f"{verb} {no_better}, by search"

    utilities = verdict.allocation.utilities
    parts = [
        f"{words.gets(shown(agent), utilities[agent])} and {secures(how)}"
        for agent, how in evidence["agents"].items()
    ]
    return f"{clauses(parts, 'and likewise for')}."


def secured(verdict: Verdict) -> Number:
    """The worst bundle of the partition that refutes the maxmin share."""
    evidence, instance = verdict.evidence, verdict.allocation.instance
    agent = instance._agents.position(evidence["agent"])
    return min(
        scaled(instance, instance.utility(agent, part), agent, holder)
        for holder, part in enumerate(evidence["partition"])
    )


def _partition(verdict: Verdict, evidence: kinds.ShareMissed, words: Wording) -> str:
    agent, parts = shown(evidence["agent"]), evidence["partition"]
    listing = "; ".join(things(part) for part in parts)
    each = words.is_worth(secured(verdict), "at least").removeprefix("is ")
    return (
        f"{words.gets(agent, evidence['utility'])}, but could make {counted(len(parts), 'bundle')} "
        f"each {each} to {agent}{words.allowing}"
        f"{f': {listing}' if len(verdict.allocation.instance.objects) <= 12 else ''}."
    )


def _bound(_: Verdict, evidence: kinds.ShareMissed, words: Wording) -> str:
    agent = shown(evidence["agent"])
    return (
        f"{words.gets(agent, evidence['utility'])}, but however the bundles are made, "
        f"one {words.is_worth(evidence['bound'], 'at least')} to {agent}{words.allowing}."
    )


def _shortfall(_: Verdict, evidence: kinds.Shortfall, words: Wording) -> str:
    gets = words.gets(shown(evidence["agent"]), evidence["utility"])
    short = (
        f"{words.amount(evidence['amount'])} {'over' if words.costs else 'short of'} "
        f"{words.part()} ({words.worth(evidence['share'])})"
    )
    for change, name in ("with", evidence["added"]), ("without", evidence.get("dropped")):
        if name is not None:
            return f"{gets}, and even {change} {the(name)} would be {short}."
    return f"{gets}, which is {short}."


def _envy(verdict: Verdict, evidence: kinds.Envy, words: Wording) -> str:
    allocation, agent, dropped = verdict.allocation, evidence["agent"], evidence["dropped"]
    own, even = allocation.utilities[agent], ""
    if dropped is not None:
        even = f" even without {the(dropped)}"
        if evidence.get("dropped_from") == "own":
            own -= allocation.instance.utility(agent, [dropped])
            even = f" even if spared {the(dropped)}"
    theirs = f"{'a burden of ' * words.costs}{words.worth(own + evidence['amount'])}"
    sentence = (
        f"{shown(agent)} prefers {shown(evidence['towards'])}'s bundle{even}, by "
        f"{words.amount(evidence['amount'])} ({theirs} against {words.worth(own)}{words.allowing})."
    )
    rest = set(allocation.bundles[evidence["towards"]])
    if "dropped_from" not in evidence:
        rest -= {dropped}
    if rest - set(part := evidence.get("part", rest)):
        sentence += f" Of that bundle, {shown(agent)} would keep {things(part)}."
    return sentence


def _undecided(_: Verdict, evidence: kinds.Undecided, words: Wording) -> str:
    sentence = {
        "time": "Time ran out; a longer time limit may settle it.",
        "memory": "The search would need too much memory.",
        "solver": "The solver gave no answer that exact arithmetic could confirm.",
    }[evidence["reason"]]
    unsettled = [
        f"{words.gets(shown(agent), known['utility'])} against "
        + words.between(known["lower"], known["upper"])
        for agent, known in evidence.get("bounds", {}).items()
        if known["utility"] < known["upper"]
    ]
    return f"{sentence} {series(unsettled, most=3, last=', ')}." if unsettled else sentence


_SENTENCES: dict[str, Callable[[Verdict, Any, Wording], str]] = {
    "sequence": _sequence,
    "deadlock": _deadlock,
    "cycle": _trade,
    "dominated": _trade,
    "trade": _trade,
    "fractional-trade": _fractional_trade,
    "weights": _weights,
    "search": _search,
    "shares": _shares,
    "partition": _partition,
    "partitions": lambda _, __, words: (
        f"For each person, bundles can be made so that none beats their own{words.allowing}."
    ),
    "envy-free": lambda _, __, words: (
        f"Among these very bundles, everyone has their first choice{words.allowing}."
    ),
    "bound": _bound,
    "shortfall": _shortfall,
    "envy": _envy,
    "direct": lambda verdict, _, words: closest_call(verdict.allocation, verdict.criterion, words),
    "prices": _prices,
    "multipliers": _multipliers,
    "undecided": _undecided,
}
