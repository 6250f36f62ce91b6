"""Evidence about envy and proportionality."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from fairpick._verify.case import Case
from fairpick._verify.fields import Refuted, field, require, require_number

# For each kind of envy: given the weights of the envied bundle, those that may witness a failure
# when dropped.
DROPPABLE: dict[str, Callable[[list[int]], list[int]]] = {
    "envy-free": lambda weights: [],
    "ef1": lambda weights: sorted(weights)[-1:],
    "efx": lambda weights: [weight for weight in weights if weight],
    "efx0": lambda weights: weights,
}


def envies(case: Case, agent: int, criterion: str = "envy-free") -> Iterator[int]:
    """The agents whom this one envies, in the sense of the criterion."""
    row = case.weights[agent]
    for other in case.holders:
        weights = [row[position] for position in case.bundles[other]]
        if sum(weights) - min(DROPPABLE[criterion](weights), default=0) > case.utilities[agent]:
            yield other


def is_envy_free(case: Case) -> bool:
    return all(next(envies(case, agent), None) is None for agent in range(len(case.agents)))


def no_envy(criterion: str, case: Case, _: object = None) -> bool:
    for agent in range(len(case.agents)):
        for other in envies(case, agent, criterion):
            raise Refuted(
                f"it is not {criterion}: {case.agents.name(agent)} envies {case.agents.name(other)}"
            )
    return True


def envy(criterion: str, case: Case, evidence: object) -> bool:
    agent, other = (case.agents.find(field(evidence, key)) for key in ("agent", "towards"))
    weights = [case.weights[agent][position] for position in case.bundles[other]]
    excess = sum(weights) - case.utilities[agent]
    dropped = field(evidence, "dropped")
    if dropped is None:
        require(criterion == "envy-free", "the object to drop is not named")
    else:
        weight = case.weights[agent][case.owned(other, dropped)]
        require(weight in DROPPABLE[criterion](weights), "that is not the object to drop")
        excess -= weight
    require(excess > 0, f"{case.agents.name(agent)} has no such envy of {case.agents.name(other)}")
    require_number(evidence, "amount", excess * case.values.units[agent])
    return True


def _best_lacking(case: Case, agent: int) -> int:
    pairs = zip(case.weights[agent], case.owners, strict=True)
    return max((weight for weight, owner in pairs if owner != agent), default=0)


def _shortfall(criterion: str, case: Case, agent: int) -> Fraction:
    added = _best_lacking(case, agent) if criterion == "prop1" else 0
    return Fraction(case.values.totals[agent], len(case.agents)) - case.utilities[agent] - added


def no_shortfall(criterion: str, case: Case, _: object) -> bool:
    for agent in range(len(case.agents)):
        if _shortfall(criterion, case, agent) > 0:
            raise Refuted(f"{case.agents.name(agent)} falls short of a proportional share")
    return True


def shortfall(criterion: str, case: Case, evidence: object) -> bool:
    agent = case.agents.find(field(evidence, "agent"))
    name, unit = case.agents.name(agent), case.values.units[agent]
    lacking = _shortfall(criterion, case, agent)
    require(lacking > 0, f"{name} does not fall short")
    if criterion == "prop1":
        added = case.objects.find(field(evidence, "added"))
        require(
            case.owners[added] != agent
            and case.weights[agent][added] == _best_lacking(case, agent),
            f"{case.objects.name(added)} is not the best object that {name} lacks",
        )
    else:
        require(field(evidence, "added") is None, "proportionality adds no object")
    require_number(evidence, "utility", case.utility(agent), name)
    require_number(evidence, "share", case.values.totals[agent] * unit / len(case.agents), name)
    require_number(evidence, "amount", lacking * unit)
    return True
