"""Which evidence can prove which verdict, and what checks it."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from fairpick._verify import ceei, efficiency, fairness, picking, shares
from fairpick._verify.definitions import is_defined
from fairpick._verify.fields import Refuted, TooLong, field, quote, require
from fairpick._verify.model import Allocation

_Checks: TypeAlias = dict[tuple[bool, str], Callable[[Allocation, object], bool]]

CHECKS: dict[str, _Checks] = {
    "sequenceable": {
        (True, "sequence"): picking.sequence,
        (False, "cycle"): efficiency.frustration,
        (False, "deadlock"): picking.deadlock,
    },
    "pareto-optimal": {
        (True, "weights"): efficiency.welfare_weights,
        (True, "search"): efficiency.pareto_search,
        (False, "dominated"): efficiency.dominated,
    },
    "fractionally-pareto-optimal": {
        (True, "weights"): efficiency.welfare_weights,
        (False, "fractional-trade"): efficiency.fractional_trade,
    },
    "swap-optimal": {(True, "direct"): efficiency.no_swap, (False, "cycle"): efficiency.swap},
    "maxmin-share": {
        (True, "shares"): shares.maxmin_met,
        (False, "partition"): shares.maxmin_missed,
    },
    "minmax-share": {
        (True, "partitions"): shares.minmax_met,
        (True, "envy-free"): partial(fairness.no_envy, "envy-free"),
        (False, "bound"): shares.minmax_missed_by_bound,
        (False, "search"): shares.minmax_missed_by_search,
    },
    "ceei": {
        (True, "prices"): ceei.prices,
        (False, "envy"): ceei.envy,
        (False, "trade"): ceei.trade,
        (False, "multipliers"): ceei.multipliers,
    },
    **{
        name: {
            (True, "direct"): partial(fairness.no_shortfall, name),
            (False, "shortfall"): partial(fairness.shortfall, name),
        }
        for name in ("proportional", "prop1")
    },
    **{
        name: {
            (True, "direct"): partial(fairness.no_envy, name),
            (False, "envy"): partial(fairness.envy, name),
        }
        for name in fairness.ENVY_CRITERIA
    },
}


def check_verdict(alloc: Allocation, name: str, holds: object, evidence: object) -> bool | None:
    """True if the verdict is confirmed, False if it rests on a search, None if undecided."""
    require(name in CHECKS, "there is no such criterion")
    require(is_defined(name, alloc.instance), "it is not defined under these terms")
    kind = field(evidence, "kind")
    if holds is None:
        require(kind == "undecided", f"an undecided verdict has no evidence of kind {quote(kind)}")
        if name in ("maxmin-share", "minmax-share"):
            shares.open_bounds(name, alloc, evidence)
        return None
    if not isinstance(holds, bool):
        raise Refuted(f"a verdict is true, false or null, not {quote(holds)}")
    if not isinstance(kind, str) or (holds, kind) not in CHECKS[name]:
        verb = "holds" if holds else "fails"
        raise Refuted(f"evidence of kind {quote(kind)} cannot show that it {verb}")
    try:
        return CHECKS[name][holds, kind](alloc, evidence)
    except TooLong:
        return False
