"""The one list of rules, which `divide`, the help and the tests all read."""

from dataclasses import dataclass
from functools import partial

from fairpick._model.clock import Deadline
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance, check_instance
from fairpick._model.names import choose
from fairpick._rules import best, optima, procedures
from fairpick._rules.division import Division
from fairpick._rules.proposal import Propose


@dataclass(frozen=True)
class Rule:
    name: str
    meaning: str
    propose: Propose


_RULES = (
    Rule(
        "best",
        "the highest fairness, then the highest efficiency, then the greatest Nash welfare",
        best.best,
    ),
    Rule(
        "nash",
        "the most people with something they value, then the greatest product of utilities",
        optima.nash,
    ),
    Rule(
        "leximin",
        "the best for the worst off, then for the next worst off, and so on",
        optima.leximin,
    ),
    Rule("utilitarian", "the greatest sum of utilities", optima.utilitarian),
    Rule(
        "maxmin-share",
        "the best worst ratio of utility to maxmin share",
        optima.maxmin_share,
    ),
    Rule(
        "round-robin",
        "everyone picks in turn, in the same order each round",
        partial(procedures.by_policy, "round-robin"),
    ),
    Rule(
        "snake",
        "everyone picks in turn, and the order reverses each round",
        partial(procedures.by_policy, "snake"),
    ),
    Rule(
        "envy-cycle",
        "someone whom nobody envies picks next, and people who envy in a circle swap bundles",
        procedures.envy_cycle,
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
    if normalise:
        if rule != "utilitarian":
            raise InputError(f"only the utilitarian rule can normalise, not {rule}")
        propose = optima.normalised_utilitarian
    proposal = propose(check_instance(instance), deadline.part(_RULE_PART))
    return Division(rule, instance, proposal, deadline.seconds)
