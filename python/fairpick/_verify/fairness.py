"""Evidence about envy and proportionality."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from fairpick._verify.fields import Refuted, field, require, require_number
from fairpick._verify.model import Allocation

# For each kind of envy: given the weights of the envied bundle, those that may witness a failure
# when dropped.
DROPPABLE: dict[str, Callable[[list[int]], list[int]]] = {
    "envy-free": lambda weights: [],
    "ef1": lambda weights: sorted(weights)[-1:],
    "efx": lambda weights: [weight for weight in weights if weight],
    "efx0": lambda weights: weights,
}


def envies(alloc: Allocation, agent: int, criterion: str = "envy-free") -> Iterator[int]:
    """The agents whom this one envies, in the sense of the criterion."""
    row = alloc.weights[agent]
    for other in alloc.holders:
        weights = [row[position] for position in alloc.bundles[other]]
        if sum(weights) - min(DROPPABLE[criterion](weights), default=0) > alloc.utilities[agent]:
            yield other


def is_envy_free(alloc: Allocation) -> bool:
    return all(next(envies(alloc, agent), None) is None for agent in range(len(alloc.agents)))


def no_envy(criterion: str, alloc: Allocation, _: object = None) -> bool:
    name = alloc.agents.name
    for agent in range(len(alloc.agents)):
        for other in envies(alloc, agent, criterion):
            raise Refuted(f"it is not {criterion}: {name(agent)} envies {name(other)}")
    return True


def envy(criterion: str, alloc: Allocation, evidence: object) -> bool:
    agent, other = (alloc.agents.find(field(evidence, key)) for key in ("agent", "towards"))
    weights = [alloc.weights[agent][position] for position in alloc.bundles[other]]
    excess = sum(weights) - alloc.utilities[agent]
    dropped = field(evidence, "dropped")
    if dropped is None:
        require(criterion == "envy-free", "the object to drop is not named")
    else:
        weight = alloc.weights[agent][alloc.owned(other, dropped)]
        require(weight in DROPPABLE[criterion](weights), "that is not the object to drop")
        excess -= weight
    name = alloc.agents.name
    require(excess > 0, f"{name(agent)} has no such envy of {name(other)}")
    require_number(evidence, "amount", excess * alloc.instance.units[agent])
    return True


def _best_lacking(alloc: Allocation, agent: int) -> int:
    pairs = zip(alloc.weights[agent], alloc.owners, strict=True)
    return max((weight for weight, owner in pairs if owner != agent), default=0)


def _shortfall(criterion: str, alloc: Allocation, agent: int) -> Fraction:
    added = _best_lacking(alloc, agent) if criterion == "prop1" else 0
    share = Fraction(alloc.instance.totals[agent], len(alloc.agents))
    return share - alloc.utilities[agent] - added


def no_shortfall(criterion: str, alloc: Allocation, _: object) -> bool:
    for agent in range(len(alloc.agents)):
        if _shortfall(criterion, alloc, agent) > 0:
            raise Refuted(f"{alloc.agents.name(agent)} falls short of a proportional share")
    return True


def shortfall(criterion: str, alloc: Allocation, evidence: object) -> bool:
    agent = alloc.agents.find(field(evidence, "agent"))
    name, unit = alloc.agents.name(agent), alloc.instance.units[agent]
    lacking = _shortfall(criterion, alloc, agent)
    require(lacking > 0, f"{name} does not fall short")
    if criterion == "prop1":
        added = alloc.objects.find(field(evidence, "added"))
        require(
            alloc.owners[added] != agent
            and alloc.weights[agent][added] == _best_lacking(alloc, agent),
            f"{alloc.objects.name(added)} is not the best object that {name} lacks",
        )
    else:
        require(field(evidence, "added") is None, "proportionality adds no object")
    require_number(evidence, "utility", alloc.utility(agent), name)
    require_number(evidence, "share", alloc.instance.totals[agent] * unit / len(alloc.agents), name)
    require_number(evidence, "amount", lacking * unit)
    return True
