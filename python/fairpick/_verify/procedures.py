"""Replaying `round-robin` and `snake`, as docs/rules.md defines them."""

import hashlib
import heapq
from collections.abc import Callable, Sequence
from fractions import Fraction

from fairpick._verify.enumeration import AllocationEnumerator
from fairpick._verify.fields import NameIndex, require
from fairpick._verify.model import Allocation
from fairpick._verify.picking import RemainingObjects


def _order(names: NameIndex, seed: int | None) -> list[int]:
    """The order of the rows or the columns, or the one that the seed draws."""

    def lot(position: int) -> bytes:
        text = f"{seed}:{names.kind}:{names.names[position]}"
        return hashlib.sha256(text.encode(errors="surrogatepass")).digest()

    return sorted(range(len(names)), key=None if seed is None else lot)


class Replay:
    """The allocation shows that each of its own picks leaves the terms possible to meet.

    So a pick is right if every better object that the agent wants would make them impossible.
    """

    def __init__(self, alloc: Allocation, rule: str, seed: int | None) -> None:
        self.picks: list[tuple[int, int]] = []
        self.settled = True
        self._alloc, self._terms, self._rule = alloc, alloc.terms, rule
        self._others = AllocationEnumerator(alloc)
        self._remaining = RemainingObjects(alloc.instance)
        self._columns = _order(alloc.objects, seed)
        seats, rows, forbidden = _order(alloc.agents, seed), alloc.weights, alloc.terms.forbidden
        if rule == "round-robin" and alloc.instance.has_chores:
            pairs = zip(rows, forbidden, strict=True)
            goods = {
                o for row, barred in pairs for o, w in enumerate(row) if w > 0 and o not in barred
            }
            if goods:
                self._double_round_robin(seats, goods)
        self._rounds(seats, self._is_wanted)
        self._require(len(self.picks) == sum(map(len, alloc.bundles)))

    def _require(self, condition: bool) -> None:
        require(condition, f"{self._rule} gives another allocation")

    def _double_round_robin(self, seats: list[int], goods: set[int]) -> None:
        copies = sum(least for o, least in enumerate(self._terms.min_owners) if o not in goods)
        passes = 0 if self._terms.weighted else -copies % len(seats)
        self._rounds(seats, lambda _, o: o not in goods and self._must_go(o), passes)
        self._rounds(seats[::-1], lambda agent, o: self._alloc.weights[agent][o] > 0)

    def _must_go(self, position: int) -> bool:
        taken = self._terms.max_owners[position] - self._remaining.copies[position]
        return taken < self._terms.min_owners[position]

    def _is_wanted(self, agent: int, position: int) -> bool:
        needy = len(self._remaining.picked[agent]) < self._terms.min_objects[agent]
        return needy or self._alloc.weights[agent][position] > 0 or self._must_go(position)

    def _rounds(self, seats: list[int], wants: Callable[[int, int], bool], passes: int = 0) -> None:
        shares, least = self._terms.entitlements, min(self._terms.entitlements)
        rankings = [
            iter(sorted(self._columns, key=row.__getitem__, reverse=True))
            for row in self._alloc.weights
        ]

        def turn(seat: int, taken: int) -> tuple[Fraction, int, int]:
            due = Fraction(taken, shares[seats[seat]])
            return due, -seat if self._rule == "snake" and int(due * least) % 2 else seat, taken

        waiting = sorted(turn(seat, int(seat < passes)) for seat in range(len(seats)))
        while waiting:
            _, seat, taken = heapq.heappop(waiting)
            agent = seats[abs(seat)]
            dead_ends: set[int] = set()
            for position in rankings[agent]:
                if not (self._remaining.is_open(agent, position) and wants(agent, position)):
                    continue
                if agent in self._alloc.owner_lists[position]:
                    self._remaining.take(agent, position)
                    self.picks.append((agent, position))
                    heapq.heappush(waiting, turn(abs(seat), taken + 1))
                    break
                self._rule_out(agent, position, dead_ends)

    def _rule_out(self, agent: int, position: int, dead_ends: set[int]) -> None:
        terms, picked = self._terms, self._remaining.picked
        if not terms.may_hold(agent, [*picked[agent], position]):
            return
        self._require(any(terms.min_owners) or any(terms.min_objects))
        if self._can_reroute(agent, position, dead_ends):
            self._require(bool(terms.clashes))
            dead_ends.clear()
            pairs = [*self.picks, (agent, position)]
            found = None
            if self._others.complete:
                found = self._others.exists(
                    lambda other: all(o in other.bundles[a] for a, o in pairs)
                )
            self._require(not found)
            self.settled &= found is not None

    def _can_reroute(self, taker: int, wanted: int, seen: set[int]) -> bool:
        """Whether the later picks can make up for this one, clashes aside: a residual path.

        The nodes are the objects, then the agents, then the stock of copies not handed out.
        """
        alloc, terms, picked = self._alloc, self._terms, self._remaining.picked
        objects, agents = range(len(alloc.objects)), range(len(alloc.agents))
        first, stock = len(objects), len(objects) + len(agents)
        owners, bundles = alloc.owner_lists, alloc.bundles

        def successors(node: int) -> Sequence[int]:
            if node == stock:
                spare = [o for o in objects if len(owners[o]) > terms.min_owners[o]]
                return spare + [first + a for a in agents if len(bundles[a]) < terms.max_objects[a]]
            if node < first:
                yielding = [first + a for a in owners[node] if node not in picked[a]]
                return yielding + [stock] * (len(owners[node]) < terms.max_owners[node])
            agent = node - first
            takes = set(objects).difference(bundles[agent], terms.forbidden[agent], seen)
            return [*takes, *[stock] * (len(bundles[agent]) > terms.min_objects[agent])]

        waiting = [wanted]
        while waiting:
            if (node := waiting.pop()) == first + taker:
                return True
            if node not in seen:
                seen.add(node)
                waiting += successors(node)
        return False
