"""What a settlement claims: its sales, its greatest sum, and its payments or its cycle."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

from fairpick._verify.audit import Results, check_utilities
from fairpick._verify.fields import (
    amount,
    field,
    mapping,
    number,
    quote,
    require,
    require_number,
)
from fairpick._verify.model import Allocation, Instance
from fairpick._verify.objectives import Objective
from fairpick._verify.payments import Payments, Swaps
from fairpick._verify.potentials import check_greatest_sum
from fairpick._verify.reach import Goal, Reach


def check_settlement(results: Results, alloc: Allocation, report: Any) -> None:
    claims = _SettlementClaims(alloc, report)
    results.record("utilities", lambda: check_utilities(alloc, report))
    results.record("cash", claims.cash)
    if claims.prices or field(report, "sold") != {}:
        results.record("sales", claims.sales)
    if claims.is_rent:
        results.record("one room each", claims.rooms)
    if field(report, "objective") is not None or field(report, "proven_optimal") is not False:
        results.record("greatest sum", claims.greatest_sum)
    instance = alloc.instance
    are_costs = instance.has_chores and max(map(max, instance.weights)) <= 0
    swaps = Swaps(alloc, closes_bundles=claims.is_rent or are_costs)
    if field(report, "cycle") is not None:
        stated = field(report, "payments"), field(report, "net")
        require(stated == (None, None), "it has both payments and a cycle")
        results.record("cycle", lambda: swaps.check_cycle(report["cycle"]))
        return
    payments = Payments(swaps, report, is_rent=claims.is_rent)
    results.record("sum of the payments", payments.check_sum)
    results.record("net", payments.check_nets)
    results.record("envy-free", payments.check_envy)
    if "envy-free" not in results.problems:
        results.record("least net", payments.check_least_net)
        if claims.is_rent:
            results.record("rents of 0 or more where possible", payments.check_rents)


class _SettlementClaims:
    def __init__(self, alloc: Allocation, report: Any) -> None:
        self.alloc, self.report = alloc, report
        self.is_rent = field(report, "rent") is not None
        self.prices = self._by_object("sale_prices")
        self.sold = {at: price for at, price in self.prices.items() if not alloc.owner_lists[at]}

    def _by_object(self, key: str) -> dict[int, Fraction]:
        entries = mapping(field(self.report, key), key).items()
        return {self.alloc.objects.find(name): number(price, "a price") for name, price in entries}

    def cash(self) -> bool:
        before = number(field(self.report, "cash_before_sales"), "the cash before sales")
        require_number(self.report, "cash", before + sum(self.sold.values()))
        if self.is_rent:
            require_number(self.report, "cash", -amount(self.report["rent"], "the rent"))
        return True

    def rooms(self) -> bool:
        terms = self.alloc.terms
        require({*terms.min_objects, *terms.max_objects} == {1}, "the terms are not one room each")
        require(not self.prices, "no room is sold")
        return True

    def sales(self) -> bool:
        alloc, terms, units = self.alloc, self.alloc.terms, self.alloc.instance.units
        require(
            self._by_object("sold") == self.sold,
            "what is sold must be what has a sale price and no owner, at that price",
        )
        for position, price in self.prices.items():
            name = alloc.objects.name(position)
            is_single = terms.max_owners[position] <= 1
            require(is_single and not terms.min_owners[position], f"{name} cannot be sold")
            keen = [
                agent
                for agent, row in enumerate(alloc.weights)
                if terms.max_owners[position]
                and row[position] * units[agent] >= price
                and terms.may_hold(agent, [position])
            ]
            for owner in alloc.owner_lists[position]:
                is_needed = len(alloc.bundles[owner]) <= terms.min_objects[owner]
                require(keen or is_needed, f"{name} is kept, at a price above everyone's value")
            if position in self.sold and field(self.report, "objective") is not None:
                has_room = any(terms.may_hold(a, [*alloc.bundles[a], position]) for a in keen)
                require(not has_room, f"{name} is sold, though it is worth its price to someone")
        return True

    def greatest_sum(self) -> bool | None:
        stated, proven = field(self.report, "objective"), field(self.report, "proven_optimal")
        name = field(stated, "name")
        require(name == "utilitarian", f"a settlement does not maximise {quote(name)}")
        value = sum(map(self.alloc.utility, range(len(self.alloc.agents))), Fraction(0))
        value += sum(self.sold.values())
        require_number(stated, "value", value)
        bound = number(field(stated, "bound"), "the bound")
        require(bound >= value, "the bound is below the value")
        require(proven is (bound == value), "it is proven optimal iff the value is the bound")
        if not proven:
            return None
        alloc, potentials = self._less_prices, stated.get("potentials")
        if potentials is not None or not alloc.terms.constrained:
            check_greatest_sum(alloc, alloc.instance.units, potentials)
            return True
        goal = Goal((), Objective(alloc.instance, stated))
        found = Reach(alloc, "utilitarian", lacks_prices=False).any_of(goal)
        require(not found, "another allocation has a greater sum")
        return found is not None

    @cached_property
    def _less_prices(self) -> Allocation:
        """With each object worth what it is worth above its sale price."""
        if not self.prices:
            return self.alloc
        instance = self.alloc.instance
        values = [
            [weight * unit - self.prices.get(at, 0) for at, weight in enumerate(row)]
            for row, unit in zip(instance.weights, instance.units, strict=True)
        ]
        stated: Mapping[str, Any] = self.report["instance"]
        return Allocation(Instance({**stated, "values": values}), self.alloc.bundles)
