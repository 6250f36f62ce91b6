"""Evidence about picking sequences.

Here and in the sibling modules, a check raises `Refuted`, or returns whether it settled the claim:
False means that the claim rests on a search too long to repeat.
"""

from fairpick._verify.fields import Refuted, field, items, mapping, require
from fairpick._verify.model import Allocation, Instance


class RemainingObjects:
    """The copies not yet picked."""

    def __init__(self, instance: Instance) -> None:
        self.copies = list(instance.terms.max_owners)
        self.picked: list[set[int]] = [set() for _ in instance.weights]
        self._instance = instance
        self._passed = [0] * len(instance.agents)

    def is_open(self, agent: int, position: int) -> bool:
        barred = position in self._instance.terms.forbidden[agent] or position in self.picked[agent]
        return self.copies[position] > 0 and not barred

    def top(self, agent: int) -> int:
        """The first of the objects open to an agent that she values most."""
        ranking = self._instance.rankings[agent]
        while not self.is_open(agent, ranking[self._passed[agent]]):
            self._passed[agent] += 1
        return ranking[self._passed[agent]]

    def take(self, agent: int, position: int) -> None:
        self.copies[position] -= 1
        self.picked[agent].add(position)


def is_sequenceable(alloc: Allocation) -> bool:
    remaining = RemainingObjects(alloc.instance)
    waiting = {a: sorted(alloc.bundles[a], key=alloc.weights[a].__getitem__) for a in alloc.holders}
    while waiting:
        stuck = True
        for agent, held in list(waiting.items()):
            row = alloc.weights[agent]
            while held and row[held[-1]] == row[remaining.top(agent)]:
                remaining.take(agent, held.pop())
                stuck = False
            if not held:
                del waiting[agent]
        if stuck:
            return False
    return True


def turns(alloc: Allocation, evidence: object, *, whole: bool = True) -> list[tuple[int, int]]:
    """Who picks what, turn by turn: each of the allocation's pairs once, or some of them."""
    agents = [alloc.agents.find(a) for a in items(field(evidence, "sequence"), "the sequence")]
    picks = items(field(evidence, "picks"), "the picks")
    require(len(agents) == len(picks), "the sequence needs one turn per pick")
    pairs = [(agent, alloc.owned(agent, name)) for agent, name in zip(agents, picks, strict=True)]
    require(len(set(pairs)) == len(pairs), "a pick is repeated")
    require(not whole or len(pairs) == sum(map(len, alloc.bundles)), "a pick is left out")
    return pairs


def _replay(alloc: Allocation, pairs: list[tuple[int, int]]) -> RemainingObjects:
    remaining = RemainingObjects(alloc.instance)
    for turn, (agent, picked) in enumerate(pairs, 1):
        top = remaining.top(agent)
        if alloc.weights[agent][picked] < alloc.weights[agent][top]:
            raise Refuted(
                f"at turn {turn}, {alloc.agents.name(agent)} prefers {alloc.objects.name(top)} "
                f"to {alloc.objects.name(picked)}"
            )
        remaining.take(agent, picked)
    return remaining


def sequence(alloc: Allocation, evidence: object) -> bool:
    _replay(alloc, turns(alloc, evidence))
    return True


def deadlock(alloc: Allocation, evidence: object) -> bool:
    """A sincere pick never stops another, so one order that gets stuck shows that all do."""
    remaining = _replay(alloc, turns(alloc, evidence, whole=False))
    left = {a: rest for a in alloc.holders if (rest := set(alloc.bundles[a]) - remaining.picked[a])}
    stated = mapping(field(evidence, "prefers"), "what is preferred")
    prefers = {alloc.agents.find(a): alloc.objects.find(name) for a, name in stated.items()}
    require(left and left.keys() == prefers.keys(), "those are not the agents with objects to take")
    for agent, position in prefers.items():
        row = alloc.weights[agent]
        if not remaining.is_open(agent, position) or any(
            row[o] >= row[position] for o in left[agent]
        ):
            names = f"{alloc.objects.name(position)} does not keep {alloc.agents.name(agent)}"
            raise Refuted(f"{names} from picking")
    return True
