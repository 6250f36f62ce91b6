"""Listing the allocations that meet some criteria and fail others."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from fairpick import _native
from fairpick._criteria.table import EFFICIENCY, FAIRNESS, criterion_names, implied_by, judge
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline, must_decide
from fairpick._model.instance import Instance, require_plain
from fairpick._model.names import choose

_LARGEST_BATCH = 4096


class Query(NamedTuple):
    holds: Sequence[str]
    fails: Sequence[str] = ()

    @classmethod
    def of(cls, holds: object, fails: object) -> "Query":
        return cls(criterion_names(holds, "holds"), criterion_names(fails, "fails"))

    @property
    def contradiction(self) -> str | None:
        """Why no allocation of any instance can meet the query, if a theorem says so."""
        for held in self.holds:
            for failed in self.fails:
                if failed == held:
                    return f"{held} cannot both hold and fail"
                if failed in implied_by(held):
                    return f"{held} implies {failed}"
        return None


class Search:
    """The core's search, with Python's verdict on what it cannot judge or leaves unsettled.

    With `most_positive`, it yields only what has more Nash welfare than the record.
    Raises `_native.Stopped` when it cannot go on.
    """

    def __init__(
        self,
        instance: Instance,
        query: Query,
        deadline: Deadline,
        *,
        skip_copies: bool = True,
        most_positive: int | None = None,
    ) -> None:
        self._instance, self._query, self._deadline = instance, query, deadline
        units = [Fraction(row.unit) for row in instance._rows]
        ascent = None if most_positive is None else (units, most_positive)
        knows = _native.criteria.knows
        holds, fails = ([*filter(knows, names)] for names in (query.holds, query.fails))
        self._in_python = [name for name in (*query.holds, *query.fails) if not knows(name)]
        self._core = _native.search.Search(
            instance._core, holds, fails, skip_copies, ascent, deadline.seconds
        )

    def set_record(self, allocation: Allocation) -> None:
        self._core.set_incumbent(allocation.owners)

    def finds(self, *, largest_batch: int = 1) -> Iterator[Allocation]:
        size, doubt = 1, None
        while found := self._core.batch(size, self._deadline.seconds):
            size = min(2 * size, largest_batch)
            for owners, settled in found:
                allocation = Allocation._trusted(self._instance, owners)
                for name in self._in_python + ["ceei"] * (not settled):
                    verdict = judge(allocation, name, self._deadline)
                    if verdict.holds is None:
                        doubt = verdict.evidence["reason"]
                    if verdict.holds != (name in self._query.holds):
                        break
                else:
                    yield allocation
        if doubt is not None:
            raise _native.Stopped(doubt)


def allocations(
    instance: Instance,
    *,
    holds: str | Iterable[str] = (),
    fails: str | Iterable[str] = (),
    efficiency: str | None = None,
    fairness: str | None = None,
    time_limit: float | None = None,
) -> Iterator[Allocation]:
    """Every allocation that meets `holds` and fails `fails`: once each, lazily.

    `efficiency` and `fairness` ask for exactly that level, so together they name a cell of the
    census. Iterating raises `UndecidedError` once `time_limit` seconds have passed.
    """
    deadline = Deadline.after(time_limit)
    require_plain(instance, "allocations")
    asked = Query.of(holds, fails)
    met, failed = list(asked.holds), list(asked.fails)
    for kind, level, scale in (
        ("efficiency", efficiency, EFFICIENCY),
        ("fairness", fairness, FAIRNESS),
    ):
        if level is not None:
            rank = choose(f"{kind} level", level, {name: at for at, name in enumerate(scale)})
            met += [level] if rank else []
            failed += scale[rank + 1 : rank + 2]
    return _listing(instance, Query.of(met, failed), deadline)


def _listing(instance: Instance, query: Query, deadline: Deadline) -> Iterator[Allocation]:
    if query.contradiction is None:
        with must_decide("the listing"):
            search = Search(instance, query, deadline, skip_copies=False)
            yield from search.finds(largest_batch=_LARGEST_BATCH)
