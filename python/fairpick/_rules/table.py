"""The one list of rules, which `divide`, the help and the tests all read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance, check_instance
from fairpick._model.names import choose, options_of
from fairpick._rules import best, optima, procedures
from fairpick._rules.division import Division
from fairpick._rules.proposal import Proposal


@dataclass(frozen=True)
class Rule:
    name: str
    meaning: str
    propose: Callable[..., Proposal]
    """From an instance, a deadline and any of the `options`."""
    implies: tuple[str, ...] = ()
    """The criteria that its result meets, unless time runs out."""
    measure: str = ""
    """The words for what it maximises."""
    options: tuple[str, ...] = ()
    supports: frozenset[str] = frozenset()
    """The terms under which it is defined."""


_NASH_WELFARE = "The Nash welfare, the product of the positive utilities,"
_RULES = (
    Rule(
        "best",
        "the highest fairness, then the highest efficiency, then the greatest Nash welfare",
        best.best,
        measure=_NASH_WELFARE,
    ),
    Rule(
        "nash",
        "the most people with something they value, then the greatest product of utilities",
        optima.nash,
        implies=("ef1", "pareto-optimal"),
        measure=_NASH_WELFARE,
    ),
    Rule(
        "leximin",
        "the best for the worst off, then for the next worst off, and so on",
        optima.leximin,
        implies=("pareto-optimal",),
        measure="The least utility",
    ),
    Rule(
        "utilitarian",
        "the greatest sum of utilities",
        optima.utilitarian,
        implies=("pareto-optimal",),
        measure="The sum of utilities",
        options=("normalise",),
    ),
    Rule(
        "maxmin-share",
        "the best worst ratio of utility to maxmin share",
        optima.maxmin_share,
        measure="The worst ratio of utility to maxmin share",
    ),
    Rule(
        "round-robin",
        "everyone picks in turn, in the same order each round",
        partial(procedures.by_policy, "round-robin"),
        implies=("ef1", "sequenceable"),
    ),
    Rule(
        "snake",
        "everyone picks in turn, and the order reverses each round",
        partial(procedures.by_policy, "snake"),
        implies=("ef1", "sequenceable"),
    ),
    Rule(
        "envy-cycle",
        "someone whom nobody envies picks next, and people who envy in a circle swap bundles",
        procedures.envy_cycle,
        implies=("ef1",),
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
) -> Division:
    """Divide the objects by a rule. When time runs out, the result is the best so far.

    The rules are "best", "nash", "leximin", "utilitarian", "maxmin-share", "round-robin", "snake"
    and "envy-cycle". For "utilitarian", `normalise` first scales each agent's total to 1.
    """
    deadline = Deadline.after(time_limit)
    propose = choose("rule", rule, RULES).propose
    options = options_of(rule, RULES, "the {} rule", normalise=normalise or None)
    proposal = propose(check_instance(instance), deadline.part(_RULE_PART), **options)
    return Division(rule, instance, proposal, deadline.seconds)
