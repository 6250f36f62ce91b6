"""`nash`, `leximin` and `best` under constraints."""

import contextlib
from dataclasses import replace

from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline, must_decide
from fairpick._model.errors import UndecidedError
from fairpick._model.instance import Instance
from fairpick._rules import flows
from fairpick._rules.objectives import objective_of, objective_within
from fairpick._rules.progress import announce
from fairpick._rules.proposal import Proposal
from fairpick._search.under_terms import PoolUnderTerms, optimiser
from fairpick._sequences.picking import take_turns

_EFFICIENT = "pareto-optimal"
_LEVELS = ("envy-free", "ef1")


def optimum(measure: str, instance: Instance, deadline: Deadline) -> Proposal:
    """Of "nash" or "leximin"."""
    if flows.is_one_each(instance):
        return flows.matching(measure, instance, deadline)
    guess = _guess(measure, instance, deadline.part(0.7))
    found = _searched(measure, guess, deadline.part(0.8))
    if found.proven_optimal:
        return replace(found, allocation=flows.tidied(found.allocation))
    pool = PoolUnderTerms(instance, measure)
    improved = pool.improved(pool.add(found.allocation._holdings), deadline)
    allocation, verdicts = pool.finished(improved, deadline)
    return Proposal(allocation, False, objective_within(found, allocation), verdicts=verdicts)


def _guess(measure: str, instance: Instance, deadline: Deadline) -> Allocation:
    with must_decide("the flow"):
        return Allocation._of(instance, optimiser(instance, measure).guess(deadline.seconds))


def _searched(measure: str, guess: Allocation, deadline: Deadline) -> Proposal:
    core = optimiser(guess.instance, measure)
    with must_decide("the flow"):
        start = core.restart(guess._holdings, deadline.part(0.4).seconds)
    bundles, proven, bound = core.optimise(start, (None, []), deadline.seconds)
    allocation = Allocation._of(guess.instance, bundles or start)
    objective = objective_of(measure, allocation, proven=proven, bound=bound)
    return Proposal(allocation, proven, objective)


def best(instance: Instance, deadline: Deadline) -> Proposal:
    """The greatest (Pareto-optimal, envy-free, EF1), and then the greatest welfare."""
    pool, is_matching = PoolUnderTerms(instance), flows.is_one_each(instance)
    if is_matching:
        overall = flows.matching(pool.measure, instance, deadline.part(0.7))
    else:
        # The levels matter more than the tie-break, so a first try at them gets most of the time.
        guess = pool.add(_guess(pool.measure, instance, deadline.part(0.5))._holdings)
        pool.add_repairs(guess, _LEVELS[0], deadline.part(0.7))
        overall = _searched(pool.measure, guess, deadline.part(0.4))
    pool.start_from(overall.allocation, proven=overall.proven_optimal)
    announce(None, pool.start, overall)

    out_of_reach: list[dict[str, str | None]] = []
    levels_proven, chosen, complete = True, None, False
    for level in _LEVELS:
        if not is_matching:
            pool.add_candidates(level, deadline.part(0.6))
        if known := pool.best_known([level, _EFFICIENT], deadline.part(0.5)):
            announce(level, known, overall)
        chosen, complete = pool.search([level, _EFFICIENT], deadline.part(0.5))
        if chosen is not None:
            levels_proven |= pool.meets(chosen, _LEVELS[0], deadline)
            break
        # Where EF1 is out of reach, so is envy-freeness, whether or not its own search ended.
        levels_proven = complete
        if complete:
            ruled_out = _LEVELS[: _LEVELS.index(level) + 1]
            out_of_reach = [{"fairness": name, "efficiency": _EFFICIENT} for name in ruled_out]
    if chosen is None and not complete:
        chosen = _fairest_known(pool, deadline)
    if chosen is None:
        pool.improved(pool.start, deadline.part(0.5))
        chosen, complete = pool.search([_EFFICIENT], deadline)
        levels_proven &= chosen is not None

    proven = levels_proven and complete
    allocation, verdicts = pool.finished(chosen or pool.start, deadline)
    return Proposal(
        allocation,
        proven,
        objective_within(overall, allocation, proven=proven),
        out_of_reach=out_of_reach,
        verdicts=verdicts,
        levels_proven=levels_proven,
    )


def _fairest_known(pool: PoolUnderTerms, deadline: Deadline) -> Allocation | None:
    """An allocation that is at least EF1, where none is known to be Pareto-optimal too."""
    if pool.best_known(["ef1"], deadline) is None:
        with contextlib.suppress(UndecidedError):
            in_turns = pool.add(take_turns(pool.instance, "round-robin", deadline)[0]._holdings)
            pool.add_repairs(in_turns, "ef1", deadline.part(0.5))
    goals = [[level, *more] for more in ([_EFFICIENT], []) for level in _LEVELS]
    return next(filter(None, (pool.best_known(holds, deadline) for holds in goals)), None)
