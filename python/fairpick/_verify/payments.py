"""Payments that leave nobody envious, and cycles that rule them out.

An agent's level is her net per entitlement. Her margin over another is by how much her level is
above what she would have, per entitlement, with the other's bundle and payment.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from fairpick._verify.fields import (
    Refuted,
    as_integers,
    field,
    number,
    quote,
    require,
    require_number,
)
from fairpick._verify.model import Allocation


class Swaps:
    """What each agent would have in another's place."""

    def __init__(self, alloc: Allocation, *, closes_bundles: bool) -> None:
        self.alloc, self._closes_bundles = alloc, closes_bundles
        barred = {position for group, most in alloc.terms.clashes if not most for position in group}
        self._closed = [barred | forbidden for forbidden in alloc.terms.forbidden]

    def worth(self, agent: int, bundle: Sequence[int]) -> int | None:
        """In her weights: the best part that she may hold, with all its chores, if there is one."""
        row, closed = self.alloc.weights[agent], self._closed[agent]
        room = self.alloc.terms.max_objects[agent]
        if len(bundle) <= room and closed.isdisjoint(bundle):
            return sum(map(row.__getitem__, bundle))
        if any(self._closes_bundles or row[at] < 0 for at in closed.intersection(bundle)):
            return None
        chores = [row[at] for at in bundle if row[at] < 0]
        goods = sorted((row[at] for at in bundle if row[at] > 0 and at not in closed), reverse=True)
        return sum(chores + goods[: room - len(chores)]) if len(chores) <= room else None

    def check_cycle(self, names: object) -> bool:
        """Around a cycle the payments cancel, so the margins add up to minus its weight."""
        alloc, weight = self.alloc, Fraction(0)
        cycle = alloc.agents.distinct(names, "the cycle")
        for agent, other in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            worth = self.worth(agent, alloc.bundles[other])
            if worth is None:
                first, second = map(alloc.agents.name, (agent, other))
                raise Refuted(f"{first} could not take over the bundle of {second}")
            gain = worth * alloc.instance.units[agent] - alloc.utility(other)
            weight += gain / alloc.terms.entitlements[other]
        require(weight > 0, f"its weight is {quote(weight)}, which is not above 0")
        return True


class Payments:
    def __init__(self, swaps: Swaps, report: Any, *, is_rent: bool) -> None:
        self._swaps, self._report, self._alloc = swaps, report, swaps.alloc
        alloc = swaps.alloc
        stated = alloc.agents.each(field(report, "payments"), "the payments")
        self._amounts = [number(payment, "a payment") for payment in stated]
        self._is_capped = is_rent and max(self._amounts) <= 0
        # From here on, amounts are whole numbers of one unit, and then divided by entitlement.
        whole, _ = as_integers([*self._amounts, *alloc.instance.units])
        paid, self._units = whole[: len(stated)], whole[len(stated) :]
        common = math.lcm(*set(alloc.terms.entitlements))
        self._factors = [common // share for share in alloc.terms.entitlements]
        self._paid = [amount * factor for amount, factor in zip(paid, self._factors, strict=True)]
        self._levels = [
            paid + own * unit * factor
            for paid, own, unit, factor in zip(
                self._paid, alloc.utilities, self._units, self._factors, strict=True
            )
        ]

    def check_sum(self) -> bool:
        total, cash = sum(self._amounts), number(field(self._report, "cash"), "the cash")
        require(total == cash, f"they add up to {quote(total)}, but the cash is {quote(cash)}")
        return True

    def check_nets(self) -> bool:
        alloc = self._alloc
        for agent, net in enumerate(alloc.agents.each(field(self._report, "net"), "the nets")):
            right = alloc.utility(agent) + self._amounts[agent]
            require_number({"net": net}, "net", right, alloc.agents.name(agent))
        return True

    @cached_property
    def _places(self) -> list[list[int]]:
        """The agents who have the same bundle, entitlement and payment."""
        places: dict[object, list[int]] = {}
        for agent, bundle in enumerate(self._alloc.bundles):
            places.setdefault((*bundle, self._factors[agent], self._paid[agent]), []).append(agent)
        return list(places.values())

    @cached_property
    def _margins(self) -> list[list[int | None]]:
        """For each agent and each place."""
        bundles, worth = self._alloc.bundles, self._swaps.worth
        places = [(bundles[j], self._factors[j], self._paid[j]) for j, *_ in self._places]
        return [
            [
                None
                if (own := worth(agent, bundle)) is None
                else level - own * unit * factor - paid
                for bundle, factor, paid in places
            ]
            for agent, (level, unit) in enumerate(zip(self._levels, self._units, strict=True))
        ]

    def check_envy(self) -> bool:
        for agent, margins in enumerate(self._margins):
            for members, margin in zip(self._places, margins, strict=True):
                if margin is not None and margin < 0:
                    first, second = map(self._alloc.agents.name, (agent, members[0]))
                    raise Refuted(f"{first} envies {second}")
        return True

    @cached_property
    def _headroom(self) -> list[int]:
        """How far each level rises in the greatest payments of 0 or less without envy, whatever
        their sum. By Dijkstra's method: nobody can rise by more than another, plus that one's
        margin over her.
        """
        rises = {place: -self._paid[members[0]] for place, members in enumerate(self._places)}
        headroom = [0] * len(self._levels)
        while rises:
            place = min(rises, key=rises.__getitem__)
            rise = rises.pop(place)
            for agent in self._places[place]:
                headroom[agent], margins = rise, self._margins[agent]
                for other in rises:
                    if (margin := margins[other]) is not None:
                        rises[other] = min(rises[other], rise + margin)
        return headroom

    def check_least_net(self) -> bool:
        """To raise the lowest of the levels that can rise, some other must fall. None can, without
        harm to one as low, if margins of 0 lead from every agent to such a one.
        """
        levels, names = self._levels, self._alloc.agents
        free = [a for a in range(len(levels)) if not self._is_capped or self._headroom[a]]
        floor = min((levels[agent] for agent in free), default=max(levels))
        place_of = {agent: at for at, members in enumerate(self._places) for agent in members}
        above = {agent for agent, level in enumerate(levels) if level > floor}
        waiting = {place for agent, place in place_of.items() if agent not in above}
        while waiting and above:
            place = waiting.pop()
            held_up = {agent for agent in above if self._margins[agent][place] == 0}
            above -= held_up
            waiting |= {place_of[agent] for agent in held_up}
        if above:
            raise Refuted(
                f"{names.name(min(above))} could have less, and someone worse off more, "
                "with no envy"
            )
        return True

    def check_rents(self) -> bool:
        if not self._is_capped:
            shares = self._alloc.terms.entitlements
            spare = sum(rise * share for rise, share in zip(self._headroom, shares, strict=True))
            require(spare < 0, "someone is paid to stay, but there are such rents without envy")
        return True
