"""The one list of criteria, which the audit, the reports, the help and the tests all read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from fairpick import _native
from fairpick._criteria import ceei, cycles, direct, pareto, shares
from fairpick._criteria.verdict import Finding, Verdict, undecided
from fairpick._model.allocation import Allocation, check_allocation
from fairpick._model.clock import Deadline
from fairpick._model.names import choose, listed, options_of
from fairpick._model.result import frozen

EFFICIENCY = ("non-sequenceable", "sequenceable", "pareto-optimal")
FAIRNESS = ("none", "maxmin-share", "proportional", "minmax-share", "envy-free", "ceei")


@dataclass(frozen=True)
class Criterion:
    name: str
    title: str
    meaning: str
    decide: Callable[..., Finding]
    """From an allocation, a deadline and any of the `options`."""
    implies: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    supports: frozenset[str] = frozenset()
    """The terms under which it is defined."""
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
        implies=("swap-optimal",),
    ),
    Criterion(
        "pareto-optimal",
        "Pareto-optimal",
        "no other division is better for someone and worse for nobody",
        pareto.pareto_optimal,
        searches=True,
        implies=("sequenceable",),
        adjective="Pareto-optimal",
    ),
    Criterion(
        "maxmin-share",
        "Maxmin share",
        "everyone gets what they could secure by making the bundles and choosing last",
        shares.maxmin_share,
        searches=True,
    ),
    Criterion(
        "proportional",
        "Proportional",
        "everyone gets at least an equal part of the total, by their own values",
        direct.proportional,
        implies=("maxmin-share", "prop1"),
    ),
    Criterion(
        "minmax-share",
        "Minmax share",
        "everyone gets what they could secure by choosing first, whoever makes the bundles",
        shares.minmax_share,
        searches=True,
        implies=("proportional",),
    ),
    Criterion(
        "envy-free",
        "Envy-free",
        "nobody prefers another's bundle to their own",
        partial(direct.without_envy, "envy-free"),
        implies=("minmax-share", "efx0"),
    ),
    Criterion(
        "ceei",
        "Market equilibrium (CEEI)",
        "at some prices, everyone has the best bundle that an equal budget buys",
        ceei.ceei,
        searches=True,
        implies=("envy-free", "sequenceable"),
        options=("method",),
        adjective="market-equilibrium (CEEI)",
    ),
    Criterion(
        "ef1",
        "Envy-free up to one object (EF1)",
        "any envy ends once the best object is taken from the other bundle",
        partial(direct.without_envy, "ef1"),
        implies=("prop1",),
        grounds="it ends without {best}",
    ),
    Criterion(
        "efx",
        "Envy-free up to any valued object (EFX)",
        "any envy ends once any object of some value is taken from the other bundle",
        partial(direct.without_envy, "efx"),
        implies=("ef1",),
        grounds="it ends without any one valued object",
    ),
    Criterion(
        "efx0",
        "Envy-free up to any object (EFX0)",
        "any envy ends once any object, even a worthless one, is taken from the other bundle",
        partial(direct.without_envy, "efx0"),
        implies=("efx",),
        grounds="it ends without any one object",
    ),
    Criterion(
        "prop1",
        "Proportional up to one object (PROP1)",
        "everyone would have an equal part of the total with one more object",
        partial(direct.proportional, plus_one_object=True),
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
        implies=("pareto-optimal",),
    ),
)
CRITERIA = {criterion.name: criterion for criterion in _CRITERIA}


def implied_by(name: str) -> set[str]:
    """The criteria that, by a theorem, hold wherever this one does."""
    return set(CRITERIA[name].implies).union(*map(implied_by, CRITERIA[name].implies))


def criterion_names(names: object, what: str) -> list[str]:
    """One name or a list of names, checked, each once and in the table's order."""
    given = [names] if isinstance(names, str) else listed(names, what)
    chosen = {choose("criterion", name, CRITERIA).name for name in given}
    return [name for name in CRITERIA if name in chosen]


def judge(allocation: Allocation, name: str, deadline: Deadline, **options: object) -> Verdict:
    try:
        holds, evidence = CRITERIA[name].decide(allocation, deadline, **options)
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
    return judge(check_allocation(allocation), criterion, deadline, **options)
