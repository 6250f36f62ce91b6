"""Rules that follow a procedure and maximise nothing."""

import math

from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._rules.optima import solved
from fairpick._rules.proposal import Proposal
from fairpick._sequences.picking import take_turns


def by_policy(policy: str, instance: Instance, deadline: Deadline) -> Proposal:
    allocation, picks = take_turns(instance, policy, deadline)
    return Proposal(allocation, picks=picks)


def envy_cycle(instance: Instance, _: Deadline) -> Proposal:
    return Proposal(solved("envy-cycle", instance, [], math.inf)[0])
