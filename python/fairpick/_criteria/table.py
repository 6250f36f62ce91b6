"""The one list of criteria, which the audit, the reports, the help and the tests all read."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import NamedTuple

from fairpick import _native
from fairpick._criteria import ceei, cycles, direct, pareto, picking, shares
from fairpick._criteria.verdict import Finding, Verdict, undecided
from fairpick._model.allocation import Allocation, check_allocation
from fairpick._model.clock import Deadline
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance
from fairpick._model.names import choose, listed, options_of
from fairpick._model.result import FrozenDict, frozen
from fairpick._model.terms import (
    CHORES,
    ENTITLEMENTS,
    EVERYTHING,
    PLAIN,
    UNCONSTRAINED,
    feature_names,
)

EFFICIENCY = ("non-sequenceable", "sequenceable", "pareto-optimal")
FAIRNESS = ("none", "maxmin-share", "proportional", "minmax-share", "envy-free", "ceei")


class Criterion(NamedTuple):
    name: str
    title: str
    meaning: str
    decide: Callable[..., Finding]
    """From an allocation, a deadline and any of the `options`."""
    implies: Mapping[str, frozenset[str]] = FrozenDict()
    """Its consequences, each with the terms under which the theorem holds."""
    options: tuple[str, ...] = ()
    supports: frozenset[str] = PLAIN
    """The terms under which it is defined, unless `why_undefined` gives a reason."""
    why_undefined: Callable[[Instance], str | None] = lambda _: None
    under_terms: Callable[..., Finding] | None = None
    """Stands in for `decide` where the instance is not plain."""
    searches: bool = False
    """Whether deciding it can take long, so that it gets a part of an audit's time."""
    adjective: str = ""
    """Its form in a sentence, where that is not its name."""
    grounds: str = "A direct comparison finds no exception."
    """The words for evidence of the kind "direct"."""


_CRITERIA = (
    Criterion(
        "sequenceable",
        "Sequenceable",
        "people could get it by taking turns to pick what they like best",
        cycles.sequenceable,
        implies={"swap-optimal": PLAIN},
        supports=EVERYTHING - {"clashes"},
        under_terms=picking.sequenceable,
        why_undefined=picking.why_undefined,
    ),
    Criterion(
        "pareto-optimal",
        "Pareto-optimal",
        "no other division is better for someone and worse for nobody",
        pareto.pareto_optimal,
        searches=True,
        implies={"sequenceable": EVERYTHING},
        adjective="Pareto-optimal",
        supports=EVERYTHING,
        under_terms=pareto.pareto_optimal_under_terms,
    ),
    Criterion(
        "maxmin-share",
        "Maxmin share",
        "everyone gets what they could secure by making the bundles and choosing last",
        shares.maxmin_share,
        searches=True,
        supports=UNCONSTRAINED,
    ),
    Criterion(
        "proportional",
        "Proportional",
        "everyone gets at least an equal part of the total, by their own values",
        direct.proportional,
        implies={"maxmin-share": UNCONSTRAINED, "prop1": UNCONSTRAINED},
        supports=UNCONSTRAINED,
        under_terms=direct.proportional_under_terms,
    ),
    Criterion(
        "minmax-share",
        "Minmax share",
        "everyone gets what they could secure by choosing first, whoever makes the bundles",
        shares.minmax_share,
        searches=True,
        implies={"proportional": UNCONSTRAINED},
        supports=UNCONSTRAINED,
    ),
    Criterion(
        "envy-free",
        "Envy-free",
        "nobody prefers another's bundle to their own",
        partial(direct.without_envy, "envy-free"),
        implies={"minmax-share": UNCONSTRAINED, "efx0": PLAIN, "ef1": EVERYTHING},
        supports=EVERYTHING,
        under_terms=direct.without_envy_under_terms,
    ),
    Criterion(
        "ceei",
        "Market equilibrium (CEEI)",
        "at some prices, everyone has the best bundle that an equal budget buys",
        ceei.ceei,
        searches=True,
        implies={"envy-free": PLAIN, "sequenceable": ENTITLEMENTS},
        options=("method",),
        adjective="market-equilibrium (CEEI)",
        supports=ENTITLEMENTS,
    ),
    Criterion(
        "ef1",
        "Envy-free up to one object (EF1)",
        "any envy ends once the best object is taken from the other bundle",
        partial(direct.without_envy, "ef1"),
        implies={"prop1": CHORES},
        grounds="it ends without {best}",
        supports=EVERYTHING,
        under_terms=partial(direct.without_envy_under_terms, up_to_one=True),
    ),
    Criterion(
        "efx",
        "Envy-free up to any valued object (EFX)",
        "any envy ends once any object of some value is taken from the other bundle",
        partial(direct.without_envy, "efx"),
        implies={"ef1": PLAIN},
        grounds="it ends without any one valued object",
    ),
    Criterion(
        "efx0",
        "Envy-free up to any object (EFX0)",
        "any envy ends once any object, even a worthless one, is taken from the other bundle",
        partial(direct.without_envy, "efx0"),
        implies={"efx": PLAIN},
        grounds="it ends without any one object",
    ),
    Criterion(
        "prop1",
        "Proportional up to one object (PROP1)",
        "everyone would have an equal part of the total with one more object",
        partial(direct.proportional, plus_one_object=True),
        supports=UNCONSTRAINED,
        under_terms=partial(direct.proportional_under_terms, up_to_one=True),
    ),
    Criterion(
        "swap-optimal",
        "Swap-optimal",
        "no two people both gain by exchanging one object for one",
        cycles.swap_optimal,
        grounds="No pair of objects makes such an exchange.",
    ),
    Criterion(
        "fractionally-pareto-optimal",
        "Fractionally Pareto-optimal",
        "not even cutting objects up is better for someone and worse for nobody",
        pareto.fractionally_pareto_optimal,
        searches=True,
        implies={"pareto-optimal": PLAIN},
    ),
)
CRITERIA = {criterion.name: criterion for criterion in _CRITERIA}


@cache
def implied_by(name: str, features: frozenset[str] = PLAIN) -> frozenset[str]:
    """The criteria that, by a theorem, hold wherever this one does and they are defined."""
    direct = [other for other, terms in CRITERIA[name].implies.items() if features <= terms]
    return frozenset(direct).union(*(implied_by(other, features) for other in direct))


def why_undefined(name: str, instance: Instance) -> str | None:
    if not instance._features:
        return None
    if unsupported := instance._features - CRITERIA[name].supports:
        return f"it is not defined under {feature_names(unsupported, 'or')}"
    return CRITERIA[name].why_undefined(instance)


def defined_criteria(instance: Instance) -> list[str]:
    return [name for name in CRITERIA if why_undefined(name, instance) is None]


def require_defined(name: str, instance: Instance) -> None:
    if reason := why_undefined(name, instance):
        raise InputError(f"{name} cannot be checked: {reason}")


def criterion_names(names: object, what: str) -> list[str]:
    """One name or a list of names, checked, each once and in the table's order."""
    given = [names] if isinstance(names, str) else listed(names, what)
    chosen = {choose("criterion", name, CRITERIA).name for name in given}
    return [name for name in CRITERIA if name in chosen]


def judge(allocation: Allocation, name: str, deadline: Deadline, **options: object) -> Verdict:
    row = CRITERIA[name]
    decide = row.under_terms if allocation.instance._features and row.under_terms else row.decide
    try:
        holds, evidence = decide(allocation, deadline, **options)
    except _native.Stopped as stopped:
        holds, evidence = undecided(str(stopped))
    return Verdict(name, holds, frozen(evidence), allocation)


def check(
    allocation: Allocation,
    criterion: str,
    *,
    time_limit: float | None = None,
    method: str | None = None,
) -> Verdict:
    """Whether an allocation meets one criterion, with the evidence.

    For "ceei", `method` is "auto" (Rust first, then cvxpy), "rows" (cvxpy, with better bundles
    added on demand) or "full" (the paper's whole system, for small instances).
    """
    deadline = Deadline.after(time_limit)
    choose("criterion", criterion, CRITERIA)
    options = options_of(criterion, CRITERIA, "{}", method=method)
    require_defined(criterion, check_allocation(allocation).instance)
    return judge(allocation, criterion, deadline, **options)
