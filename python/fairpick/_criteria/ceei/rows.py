"""Row generation: the solver sets prices, and the core answers with the bundles they make cheap."""

from fairpick import _native
from fairpick._criteria.ceei.solver import SOLVERS, greatest_margins
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance


def generate_rows(
    instance: Instance,
    searches: _native.ceei.PriceSearches,
    deadline: Deadline,
    *,
    rust_first: bool = False,
) -> None:
    """Settle as many of the searches's allocations as the solvers can."""
    searches.start(rust_first, deadline.seconds)
    for solver in SOLVERS:
        while owners := searches.open_owners():
            proposal = greatest_margins(
                solver, owners, instance._terms.entitlements, searches.rows(), deadline
            )
            if proposal is None or not searches.consider(
                proposal.prices.tolist(), proposal.multipliers.tolist(), deadline.seconds
            ):
                break
