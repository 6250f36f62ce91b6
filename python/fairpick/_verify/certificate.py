"""Checking the answer to a question: an example, or a branching tree that leaves room for none.

docs/proofs.md gives the format.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fairpick._verify.fields import Refuted, Steps, count, items, mapping, quote, require
from fairpick._verify.knapsack import Payoff, greatest_surplus
from fairpick._verify.products import LOG_BITS, Product
from fairpick._verify.question import Question
from fairpick._verify.terms import pair_prices

MULTIPLIER_BITS = 4096


@dataclass(frozen=True)
class Node:
    """The allocations that agree with the branches taken so far."""

    question: Question
    pairs: tuple[tuple[int, int, bool], ...] = ()
    """An agent, an object, and whether she holds it."""
    utilities: tuple[tuple[int, int, bool], ...] = ()
    """An agent, a threshold, and whether she reaches it."""

    def children(self, kind: str, agent: int, subject: int) -> list["Node"]:
        """The half that says yes, then the half that says no."""
        key = "pairs" if kind == "pair" else "utilities"
        halves = [{key: (*getattr(self, key), (agent, subject, yes))} for yes in (True, False)]
        return [replace(self, **half) for half in halves]  # type: ignore[arg-type]

    def domains(self) -> list["Domain"]:
        question = self.question
        domains = []
        for agent, (row, barred) in enumerate(
            zip(question.weights, question.forbidden, strict=True)
        ):
            fixed = {position: yes for whose, position, yes in self.pairs if whose == agent}
            held = [position for position, yes in fixed.items() if yes]
            free = [o for o in range(len(row)) if o not in fixed and o not in barred]
            utility = sum(row[position] for position in held)
            lows = [utility + sum(row[o] for o in free if row[o] < 0)]
            highs = [utility + sum(row[o] for o in free if row[o] > 0)]
            lows += [] if question.needs is None else [question.needs[agent]]
            lows += [at for whose, at, yes in self.utilities if whose == agent and yes]
            highs += [at - 1 for whose, at, yes in self.utilities if whose == agent and not yes]
            domains.append(Domain(held, free, utility, max(lows), min(highs)))
        return domains


@dataclass(frozen=True)
class Domain:
    """What a node leaves open to one agent."""

    held: list[int]
    free: list[int]
    utility: int
    """That of `held`."""
    lowest: int
    highest: int


def closed_by_bounds(question: Question, domains: Sequence[Domain]) -> bool:
    """Whether the question fails even if every agent has the most that is open to her."""
    crossed = any(domain.lowest > domain.highest for domain in domains)
    return crossed or not question.is_met_by([domain.highest for domain in domains])


class Relaxation:
    """The Lagrangian relaxation: each agent buys what suits her, heedless of the others.

    The multipliers are those of the rows, of the levels, and of the logarithm of any Nash product.
    In an allocation that answers the question, the agents' surpluses add up to `target` or more.
    """

    def __init__(self, question: Question, multipliers: Sequence[int]) -> None:
        rows, levels, goal = question.rows, question.levels, question.nash
        wanted = len(rows) + len(levels) + (goal is not None)
        require(len(multipliers) == wanted, f"a leaf needs {wanted} multipliers")
        require(min(multipliers[len(rows) :], default=0) >= 0, "a multiplier has the wrong sign")
        shape = len(question.weights), len(question.weights[0])
        self.question = question
        self.prices, budget = pair_prices(*shape, zip(rows, multipliers, strict=False))
        self._levels = [p for p in zip(levels, multipliers[len(rows) :], strict=False) if p[1]]
        self._scale = multipliers[-1] if goal else 0
        self.target = sum(level.agents * bonus for level, bonus in self._levels) - budget
        if goal:
            self.target += self._scale * goal.welfare(goal.utilities)[1].log_bounds()[0] >> LOG_BITS

    def payoff(self, agent: int, domain: Domain) -> Payoff:
        goal = self.question.nash
        return Payoff(
            domain.lowest,
            domain.highest,
            [(level.thresholds[agent], bonus) for level, bonus in self._levels],
            self._scale * goal.entitlements[agent] if goal else 0,
            Product([(goal.units[agent], 1)]).log_bounds()[1] if goal else 0,
        )

    def surplus(
        self, agent: int, domain: Domain, steps: Steps, floor: int | None = None
    ) -> tuple[int, list[int]] | None:
        """Her greatest surplus and its bundle, or else any above the floor if one is given."""
        weights, prices = self.question.weights[agent], self.prices[agent]
        paid = sum(prices[position] for position in domain.held)
        offers = [(position, weights[position], prices[position]) for position in domain.free]
        floor = None if floor is None else floor + paid
        best = greatest_surplus(offers, domain.utility, self.payoff(agent, domain), steps, floor)
        return best and (best[0] - paid, domain.held + best[1])

    def closes(self, domains: Sequence[Domain], steps: Steps) -> bool:
        lacking = self.target
        for agent, domain in enumerate(domains):
            floor = lacking - 1 if agent == len(domains) - 1 else None
            best = self.surplus(agent, domain, steps, floor)
            if best is None:
                return True
            lacking -= best[0]
        return False


def node_steps(node: Node) -> int:
    """The work of a node, apart from its knapsacks."""
    question, depth = node.question, len(node.pairs) + len(node.utilities)
    pairs = sum(len(row.agents) * len(row.objects) for row in question.rows)
    each = 10 + depth + len(question.weights[0]) + len(question.levels)
    return pairs + len(question.weights) * each


def check_answer(question: Question, answer: object, steps: Steps) -> bool:
    """Whether the question has an example, by an answer that must prove which."""
    entries = mapping(answer, "a certificate")
    require(set(entries) in ({"example"}, {"tree"}), "a certificate is an example or a tree")
    if "tree" in entries:
        _check_tree(question, items(entries["tree"], "a tree"), steps)
        return False
    agents, objects = len(question.weights), len(question.weights[0])
    bundles = [
        sorted({count(position, "an object", objects) for position in items(bundle, "a bundle")})
        for bundle in items(entries["example"], "an example")
    ]
    require(len(bundles) == agents and question.admits(bundles), "the example is none")
    return True


def _check_tree(question: Question, entries: Sequence[object], steps: Steps) -> None:
    waiting = [Node(question)]
    for index, entry in enumerate(entries):
        require(waiting, "the tree goes on after its last leaf")
        node = waiting.pop()
        steps.spend(node_steps(node))
        try:
            waiting += reversed(_check_node(node, mapping(entry, "a node"), steps))
        except Refuted as fault:
            raise Refuted(f"node {index}: {fault}") from None
    require(not waiting, "the tree leaves a branch open")


def _check_node(node: Node, entry: Mapping[Any, Any], steps: Steps) -> list[Node]:
    """The children of a branch, or none for a leaf that holds."""
    question = node.question
    if not entry:
        require(closed_by_bounds(question, node.domains()), "the bounds leave room")
        return []
    require(len(entry) == 1, "a node has one key at most")
    [(kind, numbers)] = entry.items()
    for whole in items(numbers, "a node's entry"):
        if type(whole) is not int or whole.bit_length() > MULTIPLIER_BITS:
            raise Refuted(f"{quote(whole)} is not a whole number of up to {MULTIPLIER_BITS:,} bits")
    if kind == "multipliers":
        closed = Relaxation(question, numbers).closes(node.domains(), steps)
        require(closed, "the multipliers leave room")
        return []
    require(kind in ("pair", "utility") and len(numbers) == 2, "it is no branch and no leaf")
    count(numbers[0], "an agent", len(question.weights))
    if kind == "pair":
        count(numbers[1], "an object", len(question.weights[0]))
    return node.children(kind, *numbers)
