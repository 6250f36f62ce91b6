"""Branch and price (Barnhart and others 1998), written down as the verifier's tree.

The verifier's own knapsacks close the leaves, so a tree that is finished passes its check.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from fairpick import _native
from fairpick._model.clock import Deadline
from fairpick._proofs.master import Column, Duals, Layout, Master, Solution, SolverFailure
from fairpick._verify.certificate import (
    MULTIPLIER_BITS,
    Domain,
    Node,
    Relaxation,
    closed_by_bounds,
    node_steps,
)
from fairpick._verify.fields import Steps
from fairpick._verify.question import Question

_ZERO = 1e-7
_FIRST_RADIUS, _LAST_RADIUS = 0.02, 1e6
_KEPT_PER_ROW = 4
_LEAF_BITS = (8, 16, MULTIPLIER_BITS)

_Entry = dict[str, list[int]]


class OutOfTime(Exception):
    """The deadline passed before the tree was finished."""


class _Found(Exception):
    """Bundles that answer the question."""


class _Closed(Exception):
    """Multipliers that make a node a leaf."""


class _Start(NamedTuple):
    """What a node inherits."""

    columns: Sequence[Column]
    duals: Duals


class BranchAndPrice:
    """`steps` is the checker's allowance, and `numbers` the room left in the proof."""

    def __init__(
        self, question: Question, deadline: Deadline, steps: Steps, numbers: Steps
    ) -> None:
        steps.spend(node_steps(Node(question)))
        self._question, self._layout = question, Layout(question)
        self._deadline, self._steps, self._numbers = deadline, steps, numbers

    def answer(self) -> dict[str, Any]:
        tree = []
        waiting = [(Node(self._question), _Start([*self._hints()], self._layout.first_duals()))]
        try:
            while waiting:
                node, start = waiting.pop()
                self._steps.spend(node_steps(node))
                entry, start = self._visit(node.domains(), start)
                tree.append(entry)
                self._numbers.spend(1 + sum(map(len, entry.values())))
                for kind in entry.keys() - {"multipliers"}:
                    waiting += [(half, start) for half in node.children(kind, *entry[kind])[::-1]]
        except _Found as found:
            return {"example": found.args[0]}
        return {"tree": tree}

    def _hints(self) -> Iterator[Column]:
        for agent, bundle in enumerate(self._question.start):
            yield Column(agent, frozenset(bundle))

    def _visit(self, domains: list[Domain], start: _Start) -> tuple[_Entry, _Start]:
        self._keep_time()
        if closed_by_bounds(self._question, domains):
            return {}, start
        if not any(domain.free for domain in domains):
            return self._last_leaf(domains), start
        try:
            return self._generate_columns(domains, start)
        except _Closed as closed:
            return {"multipliers": closed.args[0]}, start
        except OverflowError:
            raise SolverFailure from None

    def _generate_columns(self, domains: list[Domain], start: _Start) -> tuple[_Entry, _Start]:
        best, (gap, fresh) = start.duals, self._price(domains, start.duals)
        master, radius = Master(self._layout, domains), _FIRST_RADIUS
        master.add([*fresh, *_repaired(start.columns, domains)])
        while True:
            self._keep_time()
            master.set_box(best, radius)
            solution = master.solve(self._deadline.seconds)
            is_feasible = solution.violation < _ZERO
            nearly_best = gap < 1.2 * solution.margin + _ZERO or not self._question.levels
            if is_feasible and solution.margin > -_ZERO and nearly_best:
                break
            bound, fresh = self._price(domains, solution.duals)
            if bound < gap:
                best, gap = solution.duals, bound
            if not master.add(fresh):
                if is_feasible or radius > _LAST_RADIUS:
                    break
                radius *= 4
        kept = solution.reduced_costs.argsort()[: _KEPT_PER_ROW * (len(best) + len(domains))]
        columns = list(master.columns)
        return self._branch(domains, master, solution), _Start([columns[k] for k in kept], best)

    def _keep_time(self) -> None:
        if self._deadline.passed:
            raise OutOfTime

    def _price(self, domains: list[Domain], duals: Duals) -> tuple[float, list[Column]]:
        """The room that the Lagrangian bound leaves, and good bundles. With none, it closes."""
        multipliers = self._layout.multipliers(duals)
        relaxation = Relaxation(self._question, multipliers)
        offers = [_proposed(relaxation, *pair) for pair in enumerate(domains)]
        room = sum(max(found)[0] for found in offers) - relaxation.target
        if room < 0:
            self._close(domains, multipliers)
            # Floating point, or a knapsack cut short, has missed a bundle.
            for agent, domain in enumerate(domains):
                offers[agent] += filter(None, [relaxation.surplus(agent, domain, self._trial())])
            room = sum(max(found)[0] for found in offers) - relaxation.target
        columns = [
            Column(a, frozenset(held)) for a, found in enumerate(offers) for _, held in found
        ]
        return min(room, self._layout.unit << 60) / self._layout.unit, columns

    def _close(self, domains: list[Domain], multipliers: list[int]) -> None:
        """Make the node a leaf, with the shortest multipliers that allow it."""
        length = max(map(int.bit_length, multipliers))
        for shift in sorted({max(length - bits, 0) for bits in _LEAF_BITS}, reverse=True):
            rounded = [(multiplier + (1 << shift >> 1)) >> shift for multiplier in multipliers]
            steps = self._trial()
            if Relaxation(self._question, rounded).closes(domains, steps):
                self._steps.left = steps.left
                raise _Closed(rounded)

    def _trial(self) -> Steps:
        return _TimedSteps(self._steps.left, self._deadline)

    def _last_leaf(self, domains: list[Domain]) -> _Entry:
        """Every pair is fixed and the utilities suffice, so only a row can stand in the way."""
        question, bundles = self._question, [sorted(domain.held) for domain in domains]
        multipliers = [0] * (len(question.rows) + len(question.levels) + bool(question.nash))
        for index, row in enumerate(question.rows):
            if not row.allows(total := row.total(bundles)):
                multipliers[index] = 1 if row.upper is not None and total > row.upper else -1
                Relaxation(question, multipliers).closes(domains, self._steps)
                return {"multipliers": multipliers}
        raise _Found(bundles)

    def _branch(self, domains: list[Domain], master: Master, solution: Solution) -> _Entry:
        question = self._question
        used = zip(master.columns, solution.parts.tolist(), strict=True)
        mix = sorted(((part, column) for column, part in used if part > _ZERO), key=lambda p: p[0])
        heaviest = {column.agent: column for _, column in mix}
        bundles = [sorted(column.bundle) for _, column in sorted(heaviest.items())]
        if len(bundles) == len(domains) and question.admits(bundles):
            raise _Found(bundles)
        pairs: defaultdict[tuple[int, int], float] = defaultdict(float)
        reached: defaultdict[tuple[int, int], float] = defaultdict(float)
        for part, column in mix:
            for position in column.bundle:
                pairs[column.agent, position] += part
            for threshold in {level.thresholds[column.agent] for level in question.levels}:
                reached[column.agent, threshold] += part * (master.columns[column] >= threshold)
        doubts = {key: min(part, 1 - part) for key, part in reached.items()}
        if question.nash is None and max(doubts.values(), default=0) > 0.01:
            return {"utility": list(max(doubts, key=doubts.__getitem__))}
        totals = [sum(map(abs, row)) or 1 for row in question.weights]
        doubts = {
            (agent, position): min(part, 1 - part)
            * (0.001 + abs(question.weights[agent][position]) / totals[agent])
            for (agent, position), part in pairs.items()
            if 1e-5 < part < 1 - 1e-5 and position in domains[agent].free
        }
        if doubts:
            return {"pair": list(max(doubts, key=doubts.__getitem__))}
        # A tie that floating point cannot tell from a gain ends once no utility may exceed it.
        utilities = {agent: master.columns[column] for agent, column in heaviest.items()}
        if question.nash and solution.violation < _ZERO:
            for agent, utility in utilities.items():
                if domains[agent].lowest <= utility < domains[agent].highest:
                    return {"utility": [agent, utility + 1]}
        free = ((a, o) for a, domain in enumerate(domains) for o in domain.free)
        return {"pair": list(max(free, key=lambda pair: abs(question.weights[pair[0]][pair[1]])))}


def _proposed(relaxation: Relaxation, agent: int, domain: Domain) -> list[tuple[int, list[int]]]:
    """Her best bundle for each threshold, by the core, with its surplus."""
    weights, prices = relaxation.question.weights[agent], relaxation.prices[agent]
    payoff = relaxation.payoff(agent, domain)
    thresholds = {1, *(level.thresholds[agent] for level in relaxation.question.levels)}
    needs = [
        payoff.lowest,
        *(need for need in thresholds if payoff.lowest < need <= payoff.highest),
    ]
    offers = [(weights[position], prices[position]) for position in domain.free]
    choices = _native.proofs.best_bundles(
        offers, domain.utility, needs, payoff.highest, payoff.log_factor
    )
    bundles = [domain.held + [domain.free[index] for index in chosen] for chosen in choices]
    bundles = [bundle for bundle in bundles if _total(weights, bundle) >= payoff.lowest]
    everything = domain.held + [position for position in domain.free if weights[position] > 0]
    return [
        (payoff.at(_total(weights, bundle)) - _total(prices, bundle), bundle)
        for bundle in bundles or [everything]
    ]


def _total(numbers: Sequence[int], positions: Sequence[int]) -> int:
    return sum(map(numbers.__getitem__, positions))


def _repaired(columns: Sequence[Column], domains: list[Domain]) -> Iterator[Column]:
    """Bundles of the parent, made to agree with the branch."""
    for agent, bundle in columns:
        domain = domains[agent]
        yield Column(agent, bundle.intersection(domain.free).union(domain.held))


class _TimedSteps(Steps):
    """A trial run of the checker's work, which also keeps the deadline."""

    def __init__(self, left: int, deadline: Deadline) -> None:
        super().__init__(left)
        self._deadline = deadline

    def spend(self, steps: int) -> None:
        super().spend(steps)
        if steps > 100 and self._deadline.passed:
            raise OutOfTime
