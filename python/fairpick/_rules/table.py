"""The one list of rules, which `divide`, the help and the tests all read."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance, require_plain
from fairpick._model.lottery import check_seed, shuffled
from fairpick._model.names import choose, options_of
from fairpick._model.result import FrozenDict
from fairpick._model.terms import CHORES, ENTITLEMENTS, EVERYTHING, PLAIN, UNCONSTRAINED
from fairpick._rules import best, constrained, flows, optima, procedures
from fairpick._rules.division import Division
from fairpick._rules.proposal import Proposal


class Rule(NamedTuple):
    name: str
    meaning: str
    propose: Callable[..., Proposal]
    """From an instance, a deadline and any of the `options`."""
    implies: Mapping[str, tuple[frozenset[str], ...]] = FrozenDict()
    """The criteria that its result meets in time, each with the sets of terms where that is so."""
    measure: str = ""
    """The words for what it maximises."""
    options: tuple[str, ...] = ()
    supports: frozenset[str] = PLAIN
    """The terms under which it is defined."""
    constrained: Callable[..., Proposal] | None = None
    """Stands in for `propose` under constraints."""

    def guarantees(self, instance: Instance) -> list[str]:
        """The criteria that, by a theorem, its result on this instance meets."""
        features = instance._features
        return [name for name, terms in self.implies.items() if any(map(features.issubset, terms))]

    def method(self, instance: Instance) -> Callable[..., Proposal]:
        return (instance._constrained and self.constrained) or self.propose


def _utilitarian(instance: Instance, deadline: Deadline, **options: bool) -> Proposal:
    propose = flows.utilitarian if instance._features else optima.utilitarian
    return propose(instance, deadline, **options)


_EFFICIENT = {"pareto-optimal": (EVERYTHING,)}
_NASH_WELFARE = "The Nash welfare, the product of the positive utilities,"
_RULES = (
    Rule(
        "best",
        "the highest fairness, then the highest efficiency, then the greatest Nash welfare",
        best.best,
        supports=EVERYTHING,
        constrained=constrained.best,
        measure=_NASH_WELFARE,
    ),
    Rule(
        "nash",
        "the most people with something they value, then the greatest product of utilities",
        optima.nash,
        implies={"ef1": (PLAIN,), **_EFFICIENT},
        supports=EVERYTHING - CHORES,
        constrained=partial(constrained.optimum, "nash"),
        measure=_NASH_WELFARE,
    ),
    Rule(
        "leximin",
        "the best for the worst off, then for the next worst off, and so on",
        optima.leximin,
        implies=_EFFICIENT,
        supports=EVERYTHING,
        constrained=partial(constrained.optimum, "leximin"),
        measure="The least utility",
    ),
    Rule(
        "utilitarian",
        "the greatest sum of utilities",
        _utilitarian,
        implies=_EFFICIENT,
        supports=EVERYTHING,
        measure="The sum of utilities",
        options=("normalise",),
    ),
    Rule(
        "maxmin-share",
        "the best worst ratio of utility to maxmin share",
        optima.maxmin_share,
        supports=UNCONSTRAINED,
        measure="The worst ratio of utility to maxmin share",
    ),
    Rule(
        "round-robin",
        "everyone picks in turn, in the same order each round",
        partial(procedures.by_policy, "round-robin"),
        implies={"ef1": (ENTITLEMENTS, CHORES), "sequenceable": (ENTITLEMENTS,)},
        supports=EVERYTHING,
    ),
    Rule(
        "snake",
        "everyone picks in turn, and the order reverses each round",
        partial(procedures.by_policy, "snake"),
        implies={"ef1": (ENTITLEMENTS,), "sequenceable": (UNCONSTRAINED,)},
        supports=EVERYTHING,
    ),
    Rule(
        "envy-cycle",
        "someone whom nobody envies picks next, and people who envy in a circle swap bundles",
        procedures.envy_cycle,
        implies={"ef1": (CHORES,)},
        supports=CHORES,
    ),
)
RULES = {rule.name: rule for rule in _RULES}

# The rest of a time limit is kept for the audit of the result.
_RULE_PART = 0.8


def divide(
    instance: Instance,
    rule: str = "best",
    *,
    time_limit: float | None = 60,
    normalise: bool = False,
    shuffle: int | None = None,
    proof: bool = False,
) -> Division:
    """Divide the objects by a rule. When time runs out, the result is the best so far.

    The rules are "best", "nash", "leximin", "utilitarian", "maxmin-share", "round-robin", "snake"
    and "envy-cycle". For "utilitarian", `normalise` first scales each agent's total to 1. Ties
    go by the order of the agents and the objects, or by lot with `shuffle` as its seed. `proof`
    adds a certificate for each claim that rests on search, for `verify` to check.
    """
    deadline = Deadline.after(time_limit)
    row = choose("rule", rule, RULES)
    options = options_of(rule, RULES, "the {} rule", normalise=normalise or None)
    require_plain(instance, f"the {rule} rule", but_for=row.supports)
    seed = check_seed(shuffle)
    ordered = instance if seed is None else shuffled(instance, seed)
    searching = deadline.part(0.5) if proof else deadline
    proposal = row.method(instance)(ordered, searching.part(_RULE_PART), **options)
    deadline = deadline.after_a_hurry()
    division = Division(rule, instance, proposal, min(searching.seconds, deadline.seconds), seed)
    if proof:
        from fairpick._proofs.proving import prove

        vars(division)["proof"] = prove(division.to_dict(), deadline)
    return division
