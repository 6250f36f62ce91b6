"""Rules that follow a procedure and maximise nothing."""

import math

from fairpick import _native
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._rules.proposal import Proposal
from fairpick._sequences.policies import turn_positions


def by_policy(policy: str, instance: Instance, _: Deadline) -> Proposal:
    owners, picks = _native.sequences.pick(instance._core, turn_positions(instance, policy))
    return Proposal(owners, picks=picks)


def envy_cycle(instance: Instance, _: Deadline) -> Proposal:
    return Proposal(_native.rules.solve(instance._core, "envy-cycle", [], math.inf)[0])
