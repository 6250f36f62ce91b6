"""Evidence that an allocation has the greatest weighted sum of utilities."""

import operator
from collections.abc import Sequence
from fractions import Fraction

from fairpick._verify.fields import (
    Refuted,
    as_integers,
    count,
    field,
    items,
    mapping,
    number,
    require,
)
from fairpick._verify.model import Allocation
from fairpick._verify.terms import Row, pair_prices


def check_greatest_sum(alloc: Allocation, factors: Sequence[Fraction], potentials: object) -> None:
    """With a factor on each agent's weights. Potentials solve the dual linear program."""
    if potentials is None:
        require(not alloc.terms.constrained, "under constraints, weights need potentials")
        _check_owners(alloc, factors)
        return
    rows, multipliers = _read(alloc, potentials)
    wholes, _ = as_integers([*factors, *multipliers])
    shape = len(alloc.agents), len(alloc.objects)
    prices, bound = pair_prices(*shape, zip(rows, wholes[len(factors) :], strict=True))
    for row, factor, hers, barred in zip(
        alloc.weights, wholes, prices, alloc.terms.forbidden, strict=False
    ):
        gains = list(map(operator.sub, map(factor.__mul__, row), hers))
        bound += sum(gain for gain in gains if gain > 0) - sum(max(gains[o], 0) for o in barred)
    reached = sum(map(operator.mul, alloc.utilities, wholes))
    require(bound == reached, "the potentials leave room for a greater sum")


def _read(alloc: Allocation, potentials: object) -> tuple[list[Row], list[Fraction]]:
    terms, stated = alloc.terms, mapping(potentials, "the potentials")
    require(set(stated) <= {"objects", "agents", "clashes"}, "the potentials have an unknown key")
    entries = []
    for name, potential in mapping(stated.get("objects", {}), "the potentials").items():
        entries.append((terms.object_row(alloc.objects.find(name)), potential))
    for name, potential in mapping(stated.get("agents", {}), "the potentials").items():
        entries.append((terms.agent_row(alloc.agents.find(name)), potential))
    for entry in items(stated.get("clashes", []), "the potentials of clashes"):
        agent = alloc.agents.find(field(entry, "agent"))
        clash = count(field(entry, "group"), "a group", len(terms.clashes))
        entries.append((terms.clash_row(agent, clash), field(entry, "potential")))
    return [row for row, _ in entries], [number(value, "a potential") for _, value in entries]


def _check_owners(alloc: Allocation, factors: Sequence[Fraction]) -> None:
    ratios = [factor.as_integer_ratio() for factor in factors]
    for position, owner in enumerate(alloc.owners):
        held, held_bottom = ratios[owner][0] * alloc.weights[owner][position], ratios[owner][1]
        for agent, (top, bottom) in enumerate(ratios):
            if top * alloc.weights[agent][position] * held_bottom > held * bottom:
                raise Refuted(
                    f"with these weights, {alloc.objects.name(position)} counts for more with "
                    f"{alloc.agents.name(agent)} than with {alloc.agents.name(owner)}"
                )
