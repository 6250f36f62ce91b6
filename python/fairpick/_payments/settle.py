"""Choosing an allocation, and the payments that go with it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from fairpick import _native
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline, must_decide
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance
from fairpick._model.lottery import check_seed, restored, shuffled
from fairpick._model.numbers import Number, quotient, simplest
from fairpick._payments.estate import Estate
from fairpick._payments.settlement import Optimum, Settlement


def settle(
    instance_or_allocation: Instance | Allocation,
    cash: object = 0,
    rent: object = None,
    sale_prices: Mapping[Any, Any] | Iterable[Any] | None = None,
    *,
    shuffle: int | None = None,
    time_limit: float | None = 60,
) -> Settlement:
    """Divide the objects, with payments that leave nobody envious. Values are in money.

    The payments add up to `cash`, which is below 0 for a debt, and give the most to whoever ends
    with the least. With `rent`, everyone gets one room and the payments add up to minus the rent.
    An object whose price in `sale_prices` is above everyone's value is sold.

    For an Instance, the allocation has the greatest total value and moves little money; ties go by
    the order of the rows, or by lot with `shuffle` as its seed. Where no payments can end the envy
    in an allocation, the result is false, and has a `cycle` instead of `payments`.
    """
    deadline = Deadline.after(time_limit)
    given, holdings = instance_or_allocation, None
    if isinstance(given, Allocation):
        holdings, given = given._holdings, given.instance
    if not isinstance(given, Instance):
        raise InputError(
            f"expected an Instance or an Allocation, not {type(given).__name__}; "
            "make one with fairpick.Instance(values) or fairpick.read(path)"
        )
    currency = given._provenance.currency if given._provenance else None
    estate = Estate.of(given, cash, rent, sale_prices, currency)
    return settle_estate(estate, holdings, shuffle, deadline)


def settle_estate(
    estate: Estate, holdings: Sequence[Sequence[int]] | None, shuffle: object, deadline: Deadline
) -> Settlement:
    seed, instance = check_seed(shuffle), estate.instance
    start, optimum = None, None
    if holdings is not None:
        if seed is not None:
            raise InputError("there are no ties to shuffle: the allocation is given")
        start = estate.adopt(holdings)
    elif instance._constrained:
        start, optimum = _greatest_sum(estate, seed, deadline)
    else:
        optimum = Optimum(0, None)
    cash = estate.cash
    if start is not None and estate.prices:
        cash += sum(price for at, price in estate.prices.items() if not start._holders[at])
    ordered = instance if seed is None else shuffled(instance, seed)
    if start is not None and seed is not None:
        start = restored(start, ordered)
    (cash_units, *units), unit = _in_one_unit([cash, *ordered._units])
    with must_decide("the search for payments"):
        bundles, amounts, cycle = _native.payments.settle(
            ordered._problem,
            units,
            cash_units,
            start._holdings if start else None,
            choose=optimum is not None,
            closes_bundles=estate.closes_bundles,
            is_rent=estate.rent is not None,
        )
    allocation = Allocation._of(ordered, bundles)
    payments = None
    if amounts is not None:
        top, bottom = unit.numerator, unit.denominator * amounts[1]
        payments = [quotient(amount * top, bottom) for amount in amounts[0]]
    if seed is not None:
        allocation = restored(allocation, instance)
        places = map(ordered._agents.position, instance.agents)
        payments = payments and [payments[place] for place in places]
    names = None if cycle is None else ordered._agents.at(cycle)
    return Settlement(estate, allocation, simplest(cash), payments, names, optimum, seed)


def _greatest_sum(
    estate: Estate, seed: int | None, deadline: Deadline
) -> tuple[Allocation, Optimum]:
    """Of the utilities and the proceeds of sales, under constraints."""
    from fairpick._rules.flows import greatest_sum

    instance, reduced = estate.instance, estate.less_prices()
    found = greatest_sum(reduced if seed is None else shuffled(reduced, seed), None, deadline)
    bundles = (found.allocation if seed is None else restored(found.allocation, reduced))._holdings
    held = {position for bundle in bundles for position in bundle}
    # An object stays with someone to whom it is worth just its price.
    for position in sorted(estate.prices.keys() - held):
        for agent, value in estate.takers(position).items():
            bundle = [*bundles[agent], position]
            if value >= estate.prices[position] and instance._problem.may_hold(agent, bundle):
                bundles[agent] = bundle
                break
    allocation = Allocation._of(instance, bundles)
    if found.bound == found.value:
        return allocation, Optimum(0, found.potentials)
    reached = sum(Allocation._of(reduced, bundles).utilities.values())
    return allocation, Optimum(found.bound - reached, None)


def _in_one_unit(amounts: Sequence[Number]) -> tuple[list[int], Fraction]:
    """The amounts as coprime integers, and what those count."""
    common = math.lcm(*{amount.denominator for amount in amounts})
    whole = [amount.numerator * (common // amount.denominator) for amount in amounts]
    divisor = math.gcd(*whole)
    return [amount // divisor for amount in whole], Fraction(divisor, common)
