"""Evidence about sequences and trades.

Here and in the sibling modules, a check raises `Refuted`, or returns whether it settled the claim:
False means that the claim rests on a search too long to repeat.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations

from fairpick._verify.case import Case, Values
from fairpick._verify.fields import Refuted, amount, field, items, quote, require
from fairpick._verify.search import is_dominated


class Pool:
    """The objects not yet picked."""

    def __init__(self, values: Values) -> None:
        self.taken: set[int] = set()
        self._rankings = values.rankings
        self._passed = [0] * len(values.agents)

    def top(self, agent: int) -> int:
        """The first of the objects left that an agent values most."""
        while self._rankings[agent][self._passed[agent]] in self.taken:
            self._passed[agent] += 1
        return self._rankings[agent][self._passed[agent]]


def is_sequenceable(case: Case) -> bool:
    pool = Pool(case.values)
    waiting = {
        agent: sorted(case.bundles[agent], key=case.weights[agent].__getitem__)
        for agent in case.holders
    }
    while waiting:
        before = len(pool.taken)
        for agent, held in list(waiting.items()):
            row = case.weights[agent]
            while held and row[held[-1]] == row[pool.top(agent)]:
                pool.taken.add(held.pop())
            if not held:
                del waiting[agent]
        if len(pool.taken) == before:
            return False
    return True


def sequence(case: Case, evidence: object) -> bool:
    turns = [case.agents.find(name) for name in items(field(evidence, "sequence"), "the sequence")]
    picks = items(field(evidence, "picks"), "the picks")
    case.values.partition([picks], "the list of picks")
    require(len(turns) == len(picks), "the sequence needs one turn per object")
    pool = Pool(case.values)
    for turn, (agent, name) in enumerate(zip(turns, picks, strict=True), 1):
        picked, top = case.owned(agent, name), pool.top(agent)
        if case.weights[agent][picked] < case.weights[agent][top]:
            raise Refuted(
                f"at turn {turn}, {case.agents.name(agent)} prefers {case.objects.name(top)} "
                f"to {quote(name)}"
            )
        pool.taken.add(picked)
    return True


def frustration(case: Case, evidence: object) -> bool:
    objects = case.objects.distinct(field(evidence, "frustrating"), "the frustrating objects")
    require(objects, "no frustrating objects are listed")
    tops = {agent: max(case.weights[agent][o] for o in objects) for agent in case.holders}
    for position in objects:
        owner = case.owners[position]
        if case.weights[owner][position] == tops[owner]:
            raise Refuted(f"{case.agents.name(owner)} holds a top object of the frustrating set")
    return _cycle(case, evidence)


def swap(case: Case, evidence: object) -> bool:
    require(len(items(field(evidence, "cycle"), "the cycle")) == 2, "a swap has two sides")
    return _cycle(case, evidence)


def _cycle(case: Case, evidence: object) -> bool:
    owners = list(case.owners)
    given, received = [], []
    for step in items(field(evidence, "cycle"), "the cycle"):
        agent = case.agents.find(field(step, "agent"))
        gives, gets = (
            case.owned(agent, field(step, "gives")),
            case.objects.find(field(step, "gets")),
        )
        gains = case.weights[agent][gets] > case.weights[agent][gives]
        require(gains, f"{case.agents.name(agent)} does not gain from the cycle")
        given.append(gives)
        received.append(gets)
        owners[gets] = agent
    require(given and sorted(set(given)) == sorted(received), "the cycle does not close")
    require(rival(case, evidence).owners == owners, "the cycle leads to another allocation")
    return True


def rival(case: Case, evidence: object) -> Case:
    return case.values.allocation(field(evidence, "dominating"), "the dominating allocation")


def dominated(case: Case, evidence: object) -> bool:
    after = rival(case, evidence).utilities
    return _improves(case, [new - old for new, old in zip(after, case.utilities, strict=True)])


def fractional_trade(case: Case, evidence: object) -> bool:
    gains = [Fraction(0)] * len(case.agents)
    moved: dict[int, Fraction] = {}
    for transfer in items(field(evidence, "transfers"), "the transfers"):
        giver, taker = (case.agents.find(field(transfer, side)) for side in ("from", "to"))
        position = case.owned(giver, field(transfer, "object"))
        fraction = amount(field(transfer, "fraction"), "a fraction")
        moved[position] = moved.get(position, 0) + fraction
        require(moved[position] <= 1, f"more than all of {case.objects.name(position)} is given")
        gains[giver] -= fraction * case.weights[giver][position]
        gains[taker] += fraction * case.weights[taker][position]
    return _improves(case, gains)


def _improves(case: Case, gains: Sequence[int | Fraction]) -> bool:
    for agent, gain in enumerate(gains):
        if gain < 0:
            raise Refuted(f"{case.agents.name(agent)} loses by the trade")
    require(any(gains), "nobody gains by the trade")
    return True


def welfare_weights(case: Case, evidence: object) -> bool:
    stated = case.agents.each(field(evidence, "weights"), "the weights")
    factors = [
        (amount(weight, "a weight") * unit).as_integer_ratio()
        for weight, unit in zip(stated, case.values.units, strict=True)
    ]
    require(all(top for top, _ in factors), "every weight must be above 0")
    for position, owner in enumerate(case.owners):
        held, held_bottom = factors[owner][0] * case.weights[owner][position], factors[owner][1]
        for agent, (top, bottom) in enumerate(factors):
            if top * case.weights[agent][position] * held_bottom > held * bottom:
                raise Refuted(
                    f"with these weights, {case.objects.name(position)} counts for more with "
                    f"{case.agents.name(agent)} than with {case.agents.name(owner)}"
                )
    return True


def no_swap(case: Case, _: object) -> bool:
    _refuse_swaps(case, strict=True)
    return True


def _refuse_swaps(case: Case, *, strict: bool) -> None:
    """Look for a swap that the second agent gains by, and the first too if `strict`."""
    for first, second in permutations(case.holders, 2):
        mine, theirs = case.weights[first], case.weights[second]
        # Going up the first agent's ranking, `offer` is the best that she would give in exchange.
        offer = -1
        for _, _, position in sorted(
            (mine[o], (case.owners[o] == first) == strict, o)
            for o in case.bundles[first] + case.bundles[second]
        ):
            if case.owners[position] == first:
                offer = max(offer, theirs[position])
            elif offer > theirs[position]:
                names = f"{case.agents.name(first)} and {case.agents.name(second)}"
                raise Refuted(f"{names} can improve the allocation by swapping two objects")


def pareto_search(case: Case, _: object = None) -> bool:
    require(is_sequenceable(case), "it is not sequenceable, so it is not Pareto-optimal")
    for position, owner in enumerate(case.owners):
        if not case.weights[owner][position] and any(row[position] for row in case.weights):
            raise Refuted(f"{case.objects.name(position)} is of value, but not to its holder")
    _refuse_swaps(case, strict=False)
    found = is_dominated(case)
    require(not found, "another allocation is as good for all and better for one")
    return found is not None
