"""fairpyx's matchings, which know of capacities and conflicts but of no minimum."""

import fairpyx

from comparison.contenders import Bundles, Job


def _divide(job: Job, algorithm: object) -> Bundles:
    agents, objects = range(len(job.values)), range(len(job.values[0]))
    barred: dict[int, set[int]] = {agent: set() for agent in agents}
    for agent, position in job.forbidden:
        barred[agent].add(position)
    rivals = {
        position: {other for group in job.clashes if position in group for other in group}
        - {position}
        for position in objects
    }
    instance = fairpyx.Instance(
        valuations=job.values,
        agent_capacities=job.max_objects,
        item_capacities=job.max_owners,
        agent_conflicts=barred,
        item_conflicts=rivals,
    )
    bundles = fairpyx.divide(algorithm, instance=instance)
    return [sorted(bundles[agent]) for agent in agents]


def utilitarian(job: Job) -> Bundles:
    return _divide(job, fairpyx.algorithms.utilitarian_matching)


def iterated(job: Job) -> Bundles:
    return _divide(job, fairpyx.algorithms.iterated_maximum_matching)
