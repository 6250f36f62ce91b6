"""Sequenceability under terms, where an object may have several copies or none that must go."""

from collections import defaultdict, deque

from fairpick._criteria.verdict import Finding
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance


def why_undefined(instance: Instance) -> str | None:
    """Where it is defined, a Pareto-optimal allocation is sequenceable."""
    terms = instance._terms
    if any(terms.min_owners) and terms.min_owners != terms.max_owners:
        return "it is not defined where some copies must go and others need not"
    return None


def sequenceable(allocation: Allocation, _: Deadline) -> Finding:
    """A pick only ever shrinks the others' choice, so whoever can pick may as well."""
    instance = allocation.instance
    free = list(instance._terms.max_owners)
    queues = [_best_last(allocation, agent) for agent in range(len(instance.agents))]
    ready = deque(agent for agent, queue in enumerate(queues) if queue)
    waiting: defaultdict[int, list[int]] = defaultdict(list)
    turns, picks = [], []
    while ready:
        agent = ready.popleft()
        queue = queues[agent]
        position, is_hers = queue.pop()
        while not is_hers and not free[position]:
            position, is_hers = queue.pop()
        if not is_hers:
            waiting[position].append(agent)
            continue
        turns.append(agent)
        picks.append(position)
        free[position] -= 1
        if not free[position]:
            ready += waiting.pop(position, [])
        if queue:
            ready.append(agent)
    sequence, taken = instance._agents.at(turns), instance._objects.at(picks)
    if not waiting:
        return True, {"kind": "sequence", "sequence": sequence, "picks": taken}
    stuck = sorted((agent, position) for position, agents in waiting.items() for agent in agents)
    prefers = {instance.agents[agent]: instance.objects[position] for agent, position in stuck}
    return False, {"kind": "deadlock", "sequence": sequence, "picks": taken, "prefers": prefers}


def _best_last(allocation: Allocation, agent: int) -> list[tuple[int, bool]]:
    """Her objects and those that she prefers to one of them, with whether each is hers."""
    instance, held = allocation.instance, allocation._holdings[agent]
    if not held:
        return []
    weights = instance._rows[agent].weights.tolist()
    worst, closed = min(weights[at] for at in held), {*held, *instance._terms.forbidden[agent]}
    tempting = [at for at, weight in enumerate(weights) if weight > worst and at not in closed]
    # Hers come last, so that the stable sort lets them win ties.
    positions = sorted([*tempting, *held[::-1]], key=weights.__getitem__)
    return [(at, at in closed) for at in positions]
