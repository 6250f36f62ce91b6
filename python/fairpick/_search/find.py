"""One allocation that meets some criteria and fails others, in a given instance or in any."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from fairpick import _native
from fairpick._criteria.audit import Audit, audit_until
from fairpick._criteria.table import judge
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline, why_stopped
from fairpick._model.errors import InputError, UndecidedError
from fairpick._model.instance import Instance, require_plain
from fairpick._model.limits import DEFAULT_TRIES, check_count, check_size
from fairpick._model.result import Result, document
from fairpick._search.allocations import Query, Search
from fairpick._sequences.picking import pick

Rows = list[list[int]]

_GUESSES = 60
_SECONDS_PER_RANDOM_INSTANCE = 2.0


@dataclass(frozen=True, repr=False)
class Example(Result):
    """What `find` found. `exists` is None when it gave up, and then `bool()` raises."""

    holds: tuple[str, ...]
    fails: tuple[str, ...]
    exists: bool | None
    reason: str | None
    """Why there is no allocation, or why the search gave up."""
    audit: Audit | None = None
    """The evidence for each criterion asked about."""

    @property
    def allocation(self) -> Allocation | None:
        return None if self.audit is None else self.audit.allocation

    def __bool__(self) -> bool:
        if self.exists is None:
            raise UndecidedError(f"undecided: {self.reason}")
        return self.exists

    def to_dict(self) -> dict[str, Any]:
        instance = self.allocation and self.allocation.instance
        return document("example", 1, **vars(self), instance=instance, allocation=self.allocation)

    def __repr__(self) -> str:
        return f"<Example: {self.reason or self.allocation!r}>"


def find(
    instance: Instance | None = None,
    *,
    holds: str | Iterable[str] = (),
    fails: str | Iterable[str] = (),
    agents: int | None = None,
    objects: int | None = None,
    positive: bool = False,
    tries: int = DEFAULT_TRIES,
    seed: int = 0,
    time_limit: float | None = None,
) -> Example:
    """An allocation that meets `holds` and fails `fails`, or the finding that there is none.

    Without an instance, it searches up to `tries` seeded random ones, and shrinks the first that
    has such an allocation. `agents` and `objects` then fix the size, and `positive` forbids zeros.
    """
    deadline = Deadline.after(time_limit)
    query = Query.of(holds, fails)
    asked = tuple(query.holds), tuple(query.fails)
    if not any(asked):
        raise InputError("name at least one criterion that holds or fails")
    generator = random.Random(check_count(seed, "the seed", least=0))
    family = _InstanceFamily(agents, objects, 1 if positive else 0)
    if instance is not None:
        require_plain(instance, "find")
    if instance is not None and family != _InstanceFamily(None, None, 0):
        raise InputError("agents, objects and positive describe random instances: give no instance")
    if query.contradiction:
        return Example(*asked, False, query.contradiction)
    searching = deadline.part(0.9)
    if instance is None:
        found, tried = _in_random_instances(query, family, tries, generator, searching)
        if found is None:
            return Example(*asked, None, f"none was met in {tried:,} random instances")
    else:
        try:
            found = _in_instance(instance, query, generator, searching)
        except _native.Stopped as stopped:
            return Example(*asked, None, f"the search {why_stopped(stopped)}")
        if found is None:
            return Example(*asked, False, "an exhaustive search of this instance finds none")
    return Example(*asked, True, None, audit_until(found, [*query.holds, *query.fails], deadline))


def _first(instance: Instance, query: Query, deadline: Deadline) -> Allocation | None:
    return next(Search(instance, query, deadline).finds(), None)


def _in_instance(
    instance: Instance, query: Query, generator: random.Random, deadline: Deadline
) -> Allocation | None:
    # The search stays long among similar allocations, so guesses far apart come first.
    guessing = deadline.part(0.3, at_most=5)
    wanted = dict.fromkeys(query.holds, True) | dict.fromkeys(query.fails, False)
    for guess in _guesses(instance, generator):
        if guessing.passed:
            break
        if all(judge(guess, name, guessing).holds is holds for name, holds in wanted.items()):
            return guess
    return _first(instance, query, deadline)


def _guesses(instance: Instance, generator: random.Random) -> Iterator[Allocation]:
    agents, objects = range(len(instance.agents)), len(instance.objects)
    yield pick(instance, "round-robin")
    yield pick(instance, [0] * objects)
    for _ in range(_GUESSES // 3):
        even = generator.sample([turn % len(agents) for turn in range(objects)], objects)
        yield pick(instance, even)
        yield pick(instance, generator.choices(agents, k=objects))
        yield Allocation._trusted(instance, even)


@dataclass(frozen=True)
class _InstanceFamily:
    """The random instances to search: None leaves a size free."""

    agents: int | None
    objects: int | None
    least: int

    def __post_init__(self) -> None:
        check_size(
            1 if self.agents is None else check_count(self.agents, "agents"),
            1 if self.objects is None else check_count(self.objects, "objects"),
        )

    def draw(self, generator: random.Random) -> Rows:
        agents = self.agents or generator.choice([2, 2, 3, 3, 3, 4])
        objects = self.objects or generator.randint(2, 8)
        weights = range(self.least, generator.choice([2, 4, 9, 20, 100]) + 1)
        return [generator.choices(weights, k=objects) for _ in range(agents)]

    def smaller(self, rows: Rows) -> Iterator[Rows]:
        """Instances a step simpler than `rows`, the boldest steps first."""
        objects = len(rows[0])
        if self.agents is None and len(rows) > 1:
            yield from (rows[:agent] + rows[agent + 1 :] for agent in range(len(rows)))
        if self.objects is None and objects > 1:
            yield from ([row[:at] + row[at + 1 :] for row in rows] for at in range(objects))
        for agent, row in enumerate(rows):
            lowered = [[max(self.least, weight * part // 4) for weight in row] for part in (2, 3)]
            for at, weight in enumerate(row):
                lower = sorted({self.least, weight // 2, weight - 1})
                lowered += [[*row[:at], w, *row[at + 1 :]] for w in lower if w >= self.least]
            yield from ([*rows[:agent], new, *rows[agent + 1 :]] for new in lowered if new != row)


def _in_random_instances(
    query: Query, family: _InstanceFamily, tries: int, generator: random.Random, deadline: Deadline
) -> tuple[Allocation | None, int]:
    """A shrunk example if one is met, and the number of instances tried."""

    def first_among(candidates: Iterable[Rows]) -> tuple[Allocation | None, int]:
        tried = 0
        for rows in candidates:
            if deadline.passed:
                break
            tried += 1
            try:
                part = deadline.part(1, at_most=_SECONDS_PER_RANDOM_INSTANCE)
                if (found := _first(Instance(rows), query, part)) is not None:
                    return found, tried
            except _native.Stopped:
                continue
        return None, tried

    drawn = (family.draw(generator) for _ in range(check_count(tries, "tries")))
    simpler, tried = first_among(drawn)
    found = None
    while simpler is not None:
        found = simpler
        simpler, _ = first_among(family.smaller([list(map(int, r)) for r in found.instance.values]))
    return found, tried
