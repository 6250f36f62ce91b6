"""System S′ from the appendix of Bouveret and Lemaître (2016), with every better bundle in it."""

import numpy as np
from numpy.typing import NDArray

from fairpick import _native
from fairpick._criteria.ceei.solver import SOLVERS, least_slack
from fairpick._model.clock import Deadline
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance, require_plain

# Pairs of an agent and a bundle. More would take cvxpy and the solver past 2 GB.
_MAX_BUNDLES = 2**19


def solve_full_system(
    instance: Instance, searches: _native.ceei.PriceSearches, deadline: Deadline
) -> None:
    """Settle the searches's one allocation with no filter and no generated row."""
    require_plain(instance, 'the method "full"')
    agents, objects = len(instance.agents), len(instance.objects)
    if agents << objects > _MAX_BUNDLES:
        raise InputError(
            f'the method "full" lists every bundle for every agent, and {agents:,} × 2^{objects} '
            f'is more than the {_MAX_BUNDLES:,} that it can hold: use "auto" or "rows"'
        )
    [owners] = searches.open_owners()
    buyers, bundles = _better_bundles(instance, owners)
    for solver in SOLVERS:
        proposal = least_slack(solver, owners, bundles, deadline)
        if proposal is None:
            continue
        used = [
            (buyers[row], np.flatnonzero(bundles[row]).tolist(), proposal.multipliers[row])
            for row in _greatest(proposal.multipliers)
        ]
        if searches.confirm(proposal.prices.tolist(), used, deadline.seconds):
            return


def _better_bundles(
    instance: Instance, owners: list[int]
) -> tuple[NDArray[np.intp], NDArray[np.uint8]]:
    """Each agent's strictly better bundles: the agents, and a row of 0s and 1s for each."""
    weights = np.stack([row.weights for row in instance._rows])
    worth = np.zeros_like(weights[:, :1])
    own = np.zeros(len(weights), dtype=np.intp)
    for position, owner in enumerate(owners):
        worth = np.hstack([worth, worth + weights[:, [position]]])
        own[owner] += 1 << position
    buyers, masks = np.nonzero(worth > np.take_along_axis(worth, own[:, None], axis=1))
    octets = masks.astype("<u4").view(np.uint8).reshape(-1, 4)
    return buyers, np.unpackbits(octets, axis=1, count=len(owners), bitorder="little")


def _greatest(multipliers: NDArray[np.float64]) -> NDArray[np.intp]:
    """An interior-point solver leaves every multiplier a little above 0."""
    return np.flatnonzero(multipliers > 1e-9 * multipliers.max(initial=0))
