"""OR-Tools' minimum-cost flow, with its arcs added as whole arrays."""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from comparison.contenders import Bundles, Job, bundles_of


def utilitarian(job: Job) -> Bundles:
    """The minimums are supplies and demands; what is optional passes through a hub."""
    values = np.array(job.values)
    count, hub = len(values), sum(values.shape)
    agents, objects = np.nonzero(job.allowed())
    least, needed = np.array(job.min_objects), np.array(job.min_owners)
    solver = SimpleMinCostFlow()
    add = solver.add_arcs_with_capacity_and_unit_cost
    pairs = add(agents, count + objects, np.ones_like(agents), -values[agents, objects])
    add(np.full(count, hub), np.arange(count), job.max_objects - least, 0 * least)
    add(np.arange(count, hub), np.full(len(needed), hub), job.max_owners - needed, 0 * needed)
    supplies = np.concatenate([least, -needed, [needed.sum() - least.sum()]])
    solver.set_nodes_supplies(np.arange(hub + 1), supplies)
    if (status := solver.solve()) != solver.OPTIMAL:
        raise RuntimeError(status)
    held = solver.flows(pairs) > 0
    return bundles_of(job, agents[held], objects[held])
