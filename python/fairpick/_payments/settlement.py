"""The result of `settle`."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from fairpick import _native
from fairpick._model.allocation import Allocation
from fairpick._model.names import ByName
from fairpick._model.numbers import Number, simplest
from fairpick._model.result import FrozenDict, Result, document
from fairpick._payments.cents import Transfer, in_cents, transfers
from fairpick._payments.estate import Estate


class Optimum(NamedTuple):
    """How near a chosen allocation is to the greatest sum, and the proof."""

    gap: Number
    potentials: Mapping[str, Any] | None


class Settlement(Result):
    """An allocation, with payments that leave nobody envious. It is false if there are none."""

    allocation: Allocation
    """Its instance has the terms that were kept to: one room each, or no owner for what is sold."""
    cash: Number
    """What the payments add up to: the cash and the proceeds of sales, or minus the rent."""
    rent: Number | None
    payments: ByName[Number] | None
    """What each agent receives, exactly; below 0, she pays."""
    cycle: tuple[str, ...] | None
    """Instead of payments: agents of whom, whatever is paid, at least one envies the next."""
    shuffle: int | None
    _estate: Estate
    _optimum: Optimum | None

    def __init__(
        self,
        estate: Estate,
        allocation: Allocation,
        cash: Number,
        payments: Sequence[Number] | None,
        cycle: tuple[str, ...] | None,
        optimum: Optimum | None,
        shuffle: int | None,
    ) -> None:
        self.__dict__.update(
            allocation=allocation,
            cash=cash,
            rent=estate.rent,
            payments=None if payments is None else ByName(estate.given._agents, payments),
            cycle=cycle,
            shuffle=shuffle,
            _estate=estate,
            _optimum=optimum,
        )

    @property
    def utilities(self) -> ByName[Number]:
        """What each agent's bundle is worth to her."""
        return self.allocation.utilities

    @cached_property
    def net(self) -> ByName[Number] | None:
        """Each agent's utility and payment together."""
        if self.payments is None:
            return None
        pairs = zip(self.utilities.values(), self.payments.values(), strict=True)
        return ByName(self._estate.given._agents, (simplest(own + paid) for own, paid in pairs))

    @cached_property
    def sold(self) -> Mapping[str, Number]:
        """The objects that are sold, with their prices."""
        names, prices = self._estate.given.objects, self._estate.prices.items()
        return FrozenDict((names[at], p) for at, p in prices if not self.allocation._holders[at])

    @cached_property
    def transfers(self) -> tuple[Transfer, ...]:
        """Who pays whom, to the cent: (payer, receiver, amount), with None for the cash or rent."""
        return transfers(self._estate.given.agents, self._cents)

    @property
    def proven_optimal(self) -> bool:
        """Whether the allocation was chosen here, and none has a greater total value."""
        return self._optimum is not None and not self._optimum.gap

    @cached_property
    def _cents(self) -> list[int]:
        return [] if self.payments is None else in_cents([*self.payments.values()])

    def _rounded(self, agent: int) -> Number:
        return simplest(Fraction(self._cents[agent], 100))

    def _worths(self, agent: int) -> list[int | None]:
        """What each bundle is worth, in an agent's weights; None if she could not take it over."""
        problem, closes = self.allocation.instance._problem, self._estate.closes_bundles
        return _native.payments.worths(problem, agent, self.allocation._holdings, closes)

    def to_dict(self) -> dict[str, Any]:
        estate = self._estate
        objective: dict[str, Any] | None = None
        if self._optimum is not None:
            value = sum(self.utilities.values()) + sum(self.sold.values())
            objective = {"name": "utilitarian", "value": value, "bound": value + self._optimum.gap}
            if self._optimum.potentials is not None:
                objective["potentials"] = self._optimum.potentials
        return document(
            "settlement",
            1,
            instance=self.allocation.instance,
            allocation=self.allocation,
            utilities=self.utilities,
            payments=self.payments,
            net=self.net,
            cycle=self.cycle,
            cash=self.cash,
            cash_before_sales=estate.cash,
            rent=self.rent,
            sale_prices={estate.given.objects[at]: price for at, price in estate.prices.items()},
            sold=self.sold,
            currency=estate.currency,
            objective=objective,
            proven_optimal=self.proven_optimal,
            shuffle=self.shuffle,
        )

    def __bool__(self) -> bool:
        return self.cycle is None

    def __repr__(self) -> str:
        outcome = f"cycle {self.cycle}" if self.payments is None else f"payments {self.payments}"
        return f"<Settlement: {self.allocation.to_dict()}, {outcome}>"
