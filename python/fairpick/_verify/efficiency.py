"""Evidence about sequences and trades.

Here and in the sibling modules, a check raises `Refuted`, or returns whether it settled the claim:
False means that the claim rests on a search too long to repeat.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations

from fairpick._verify.fields import Refuted, amount, field, items, quote, require
from fairpick._verify.model import Allocation, Instance
from fairpick._verify.search import is_dominated


class RemainingObjects:
    """The objects not yet picked."""

    def __init__(self, instance: Instance) -> None:
        self.taken: set[int] = set()
        self._rankings = instance.rankings
        self._passed = [0] * len(instance.agents)

    def top(self, agent: int) -> int:
        """The first of the objects left that an agent values most."""
        while self._rankings[agent][self._passed[agent]] in self.taken:
            self._passed[agent] += 1
        return self._rankings[agent][self._passed[agent]]


def is_sequenceable(alloc: Allocation) -> bool:
    remaining = RemainingObjects(alloc.instance)
    waiting = {
        agent: sorted(alloc.bundles[agent], key=alloc.weights[agent].__getitem__)
        for agent in alloc.holders
    }
    while waiting:
        before = len(remaining.taken)
        for agent, held in list(waiting.items()):
            row = alloc.weights[agent]
            while held and row[held[-1]] == row[remaining.top(agent)]:
                remaining.taken.add(held.pop())
            if not held:
                del waiting[agent]
        if len(remaining.taken) == before:
            return False
    return True


def sequence(alloc: Allocation, evidence: object) -> bool:
    turns = [alloc.agents.find(name) for name in items(field(evidence, "sequence"), "the sequence")]
    picks = items(field(evidence, "picks"), "the picks")
    alloc.instance.partition([picks], "the list of picks")
    require(len(turns) == len(picks), "the sequence needs one turn per object")
    remaining = RemainingObjects(alloc.instance)
    for turn, (agent, name) in enumerate(zip(turns, picks, strict=True), 1):
        picked, top = alloc.owned(agent, name), remaining.top(agent)
        if alloc.weights[agent][picked] < alloc.weights[agent][top]:
            raise Refuted(
                f"at turn {turn}, {alloc.agents.name(agent)} prefers {alloc.objects.name(top)} "
                f"to {quote(name)}"
            )
        remaining.taken.add(picked)
    return True


def frustration(alloc: Allocation, evidence: object) -> bool:
    objects = alloc.objects.distinct(field(evidence, "frustrating"), "the frustrating objects")
    require(objects, "no frustrating objects are listed")
    tops = {agent: max(alloc.weights[agent][o] for o in objects) for agent in alloc.holders}
    for position in objects:
        owner = alloc.owners[position]
        if alloc.weights[owner][position] == tops[owner]:
            raise Refuted(f"{alloc.agents.name(owner)} holds a top object of the frustrating set")
    return _cycle(alloc, evidence)


def swap(alloc: Allocation, evidence: object) -> bool:
    require(len(items(field(evidence, "cycle"), "the cycle")) == 2, "a swap has two sides")
    return _cycle(alloc, evidence)


def _cycle(alloc: Allocation, evidence: object) -> bool:
    owners = list(alloc.owners)
    given, received = [], []
    for step in items(field(evidence, "cycle"), "the cycle"):
        agent = alloc.agents.find(field(step, "agent"))
        gives, gets = (
            alloc.owned(agent, field(step, "gives")),
            alloc.objects.find(field(step, "gets")),
        )
        gains = alloc.weights[agent][gets] > alloc.weights[agent][gives]
        require(gains, f"{alloc.agents.name(agent)} does not gain from the cycle")
        given.append(gives)
        received.append(gets)
        owners[gets] = agent
    require(given and sorted(set(given)) == sorted(received), "the cycle does not close")
    require(dominating(alloc, evidence).owners == owners, "the cycle leads to another allocation")
    return True


def dominating(alloc: Allocation, evidence: object) -> Allocation:
    return alloc.instance.allocation(field(evidence, "dominating"), "the dominating allocation")


def dominated(alloc: Allocation, evidence: object) -> bool:
    after = dominating(alloc, evidence).utilities
    return _improves(alloc, [new - old for new, old in zip(after, alloc.utilities, strict=True)])


def fractional_trade(alloc: Allocation, evidence: object) -> bool:
    gains = [Fraction(0)] * len(alloc.agents)
    moved: dict[int, Fraction] = {}
    for transfer in items(field(evidence, "transfers"), "the transfers"):
        giver, taker = (alloc.agents.find(field(transfer, side)) for side in ("from", "to"))
        position = alloc.owned(giver, field(transfer, "object"))
        fraction = amount(field(transfer, "fraction"), "a fraction")
        moved[position] = moved.get(position, 0) + fraction
        require(moved[position] <= 1, f"more than all of {alloc.objects.name(position)} is given")
        gains[giver] -= fraction * alloc.weights[giver][position]
        gains[taker] += fraction * alloc.weights[taker][position]
    return _improves(alloc, gains)


def _improves(alloc: Allocation, gains: Sequence[int | Fraction]) -> bool:
    for agent, gain in enumerate(gains):
        if gain < 0:
            raise Refuted(f"{alloc.agents.name(agent)} loses by the trade")
    require(any(gains), "nobody gains by the trade")
    return True


def welfare_weights(alloc: Allocation, evidence: object) -> bool:
    stated = alloc.agents.each(field(evidence, "weights"), "the weights")
    factors = [
        (amount(weight, "a weight") * unit).as_integer_ratio()
        for weight, unit in zip(stated, alloc.instance.units, strict=True)
    ]
    require(all(top for top, _ in factors), "every weight must be above 0")
    for position, owner in enumerate(alloc.owners):
        held, held_bottom = factors[owner][0] * alloc.weights[owner][position], factors[owner][1]
        for agent, (top, bottom) in enumerate(factors):
            if top * alloc.weights[agent][position] * held_bottom > held * bottom:
                raise Refuted(
                    f"with these weights, {alloc.objects.name(position)} counts for more with "
                    f"{alloc.agents.name(agent)} than with {alloc.agents.name(owner)}"
                )
    return True


def no_swap(alloc: Allocation, _: object) -> bool:
    _refuse_swaps(alloc, strict=True)
    return True


def _refuse_swaps(alloc: Allocation, *, strict: bool) -> None:
    """Look for a swap that the second agent gains by, and the first too if `strict`."""
    for first, second in permutations(alloc.holders, 2):
        mine, theirs = alloc.weights[first], alloc.weights[second]
        # Going up the first agent's ranking, `offer` is the best that she would give in exchange.
        offer = -1
        for _, _, position in sorted(
            (mine[o], (alloc.owners[o] == first) == strict, o)
            for o in alloc.bundles[first] + alloc.bundles[second]
        ):
            if alloc.owners[position] == first:
                offer = max(offer, theirs[position])
            elif offer > theirs[position]:
                names = f"{alloc.agents.name(first)} and {alloc.agents.name(second)}"
                raise Refuted(f"{names} can improve the allocation by swapping two objects")


def pareto_search(alloc: Allocation, _: object = None) -> bool:
    require(is_sequenceable(alloc), "it is not sequenceable, so it is not Pareto-optimal")
    for position, owner in enumerate(alloc.owners):
        if not alloc.weights[owner][position] and any(row[position] for row in alloc.weights):
            raise Refuted(f"{alloc.objects.name(position)} is of value, but not to its holder")
    _refuse_swaps(alloc, strict=False)
    found = is_dominated(alloc)
    require(not found, "another allocation is as good for all and better for one")
    return found is not None
