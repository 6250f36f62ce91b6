"""An instance: agents, objects, and what each object is worth to each agent."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fairpick import _native
from fairpick._model.errors import InputError
from fairpick._model.feasibility import check_feasible
from fairpick._model.matrix import as_matrix
from fairpick._model.names import Names, listed, quoted
from fairpick._model.numbers import (
    Number,
    ScaledRow,
    scale_row,
    simplest,
    weight_array,
)
from fairpick._model.provenance import Provenance
from fairpick._model.result import Result, plain
from fairpick._model.terms import CHORES, CONSTRAINTS, PLAIN, Terms, feature_names

Counts: TypeAlias = int | Iterable[int | None] | Mapping[Any, int | None] | None


class Instance(Result):
    """Agents with additive values for indivisible objects.

    `values` has a row per agent and a column per object: rows, an array, a dict of dicts, or a
    pandas or polars frame. Cells are ints, Fractions, Decimals, text such as "1/3", or floats,
    which count as their shortest decimal. Where `values` carries names, `agents` and `objects`
    reorder it if they list the same names, and rename it otherwise. A value below 0 is a
    chore.

    By default each object goes to exactly one agent. The terms change that: `min_owners` and
    `max_owners` bound how many agents get a copy of each object, and `min_objects` and
    `max_objects` how many objects each agent gets; a count is an int, a list, or a dict by name.
    `forbidden` lists (agent, object) pairs. `clashes` lists groups of objects of which an agent
    gets at most one, or `{"objects": [...], "at_most": k}`. `entitlements` are the agents' unequal
    claims, of which only the ratios matter.
    """

    _agents: Names
    _objects: Names
    _provenance: Provenance | None = None
    """How it was read from a file, which takes no part in equality."""

    def __init__(
        self,
        values: Any,
        agents: Iterable[str] | None = None,
        objects: Iterable[str] | None = None,
        *,
        min_owners: Counts = None,
        max_owners: Counts = None,
        min_objects: Counts = None,
        max_objects: Counts = None,
        forbidden: Iterable[Iterable[str | int]] | None = None,
        clashes: Iterable[Iterable[str | int] | Mapping[str, Any]] | None = None,
        entitlements: Iterable[Any] | Mapping[Any, Any] | None = None,
    ) -> None:
        matrix = as_matrix(values)
        rows = matrix.rows
        agent_names, agent_order = _named("agent", agents, matrix.agents, len(rows))
        object_names, object_order = _named("object", objects, matrix.objects, len(rows[0]))
        if agent_order:
            rows = [rows[agent] for agent in agent_order]
        if object_order:
            rows = [[row[position] for position in object_order] for row in rows]

        def place(agent: str, position: int | None) -> str:
            if position is None:
                return f"agent {quoted(agent)}"
            return f"agent {quoted(agent)}, object {quoted(object_names.names[position])}"

        if table := _native.scale_integers(rows):
            self.__dict__.update(_weights=table[0], _units=table[1], _has_chores=table[2])
        else:
            named_rows = zip(agent_names.names, rows, strict=True)
            scaled = tuple(scale_row(row, partial(place, agent)) for agent, row in named_rows)
            self.__dict__.update(_rows=scaled)
        self.__dict__.update(_agents=agent_names, _objects=object_names)
        self._set_terms(
            min_owners=min_owners,
            max_owners=max_owners,
            min_objects=min_objects,
            max_objects=max_objects,
            forbidden=forbidden,
            clashes=clashes,
            entitlements=entitlements,
        )

    @property
    def agents(self) -> tuple[str, ...]:
        return self._agents.names

    @property
    def objects(self) -> tuple[str, ...]:
        return self._objects.names

    @cached_property
    def values(self) -> tuple[tuple[Number, ...], ...]:
        """A row per agent, of ints and Fractions."""
        return tuple(row.values() for row in self._rows)

    def utility(self, agent: str | int, objects: Iterable[str | int]) -> Number:
        """What a set of objects is worth to an agent."""
        positions = list(set(self._objects.positions(objects, "the objects")))
        return self._worth(self._agents.position(agent), positions)

    def top_objects(
        self, agent: str | int, among: Iterable[str | int] | None = None
    ) -> tuple[str, ...]:
        """The objects that an agent values most and may have, among those given or among all."""
        agent = self._agents.position(agent)
        weights, barred = self._rows[agent].weights.tolist(), set(self._terms.forbidden[agent])
        positions = [position for position in self._some_objects(among) if position not in barred]
        top = max((weights[position] for position in positions), default=0)
        return self._objects.at(position for position in positions if weights[position] == top)

    def to_dict(self) -> dict[str, Any]:
        table = {key: plain(getattr(self, key)) for key in ("agents", "objects", "values")}
        return table | self._terms.to_dict(self.agents, self.objects)

    def _set_terms(self, **given: Any) -> None:
        if any(setting is not None for setting in given.values()):
            terms = Terms.of(self._agents, self._objects, given, goods=not self._has_chores)
            features = terms.features() | (CHORES if self._has_chores else PLAIN)
            self.__dict__.update(_terms=terms, _features=features)
            if self._constrained:
                check_feasible(self)

    def _with_terms(self, *, negate: bool = False, **terms: Any) -> "Instance":
        """The same values, or their negatives, under exactly these terms."""
        copy = object.__new__(Instance)
        rows = tuple(ScaledRow(-r.weights, r.unit) for r in self._rows) if negate else self._rows
        copy.__dict__.update(_agents=self._agents, _objects=self._objects, _rows=rows)
        copy._set_terms(**terms)
        return copy

    # An instance starts with either its rows, or its weights and units.
    @cached_property
    def _rows(self) -> tuple[ScaledRow, ...]:
        return tuple(map(ScaledRow, self._weights, self._units))

    @cached_property
    def _weights(self) -> Sequence[NDArray[Any]]:
        return [row.weights for row in self._rows]

    @cached_property
    def _units(self) -> Sequence[Number]:
        return [row.unit for row in self._rows]

    @cached_property
    def _terms(self) -> Terms:
        return Terms.plain(len(self.agents), len(self.objects))

    @cached_property
    def _features(self) -> frozenset[str]:
        """What keeps it from being plain: the terms in force, and "chores"."""
        return CHORES if self._has_chores else PLAIN

    @cached_property
    def _constrained(self) -> bool:
        return bool(self._features & CONSTRAINTS)

    @cached_property
    def _has_chores(self) -> bool:
        return any(row.weights.min() < 0 for row in self._rows)

    @cached_property
    def _are_costs(self) -> bool:
        """Whether all the values are burdens, and are best spoken of as such."""
        return self._has_chores and all(row.weights.max() <= 0 for row in self._rows)

    @property
    def _version(self) -> int:
        """That of a document about it: a reader of version 1 would overlook the terms."""
        return 2 if self._features else 1

    def _some_objects(self, among: Iterable[str | int] | None) -> Sequence[int]:
        if among is None:
            return range(len(self.objects))
        return sorted(set(self._objects.positions(among, "the objects")))

    def _worth(self, agent: int, positions: list[int]) -> Number:
        row = self._rows[agent]
        # NumPy takes longer to start a sum than Python takes over a small one.
        if len(positions) < 50:
            return row.value(sum(map(row.weights.item, positions)))
        return row.value(int(row.weights[positions].sum()))

    def _utilities(self, holdings: Sequence[list[int]]) -> list[Number]:
        # The core adds faster, but not by enough to be worth setting up.
        if "_problem" not in vars(self):
            return [self._worth(agent, held) for agent, held in enumerate(holdings)]
        sums = zip(self._problem.utilities(holdings), self._units, strict=True)
        return [simplest(weight * unit) for weight, unit in sums]

    @cached_property
    def _core(self) -> _native.Instance:
        """The plain Rust instance, each agent on her own integer scale."""
        require_plain(self, "this question")
        return native_instance([row.weights for row in self._rows])

    @cached_property
    def _problem(self) -> _native.Problem:
        """The same with the terms, and with values of any sign."""
        terms = {field.name: getattr(self._terms, field.name) for field in fields(Terms)}
        return _native.Problem(self._weights, **terms)

    @cached_property
    def _common(self) -> tuple[_native.Instance, Number]:
        """The Rust instance on one scale, and its unit, for questions that compare agents."""
        units = [row.unit for row in self._rows if row.weights.any()] or [1]
        unit = Fraction(
            math.gcd(*(unit.numerator for unit in units)),
            math.lcm(*(unit.denominator for unit in units)),
        )
        if len(set(units)) == 1:
            return self._core, simplest(unit)
        rows = []
        for row in self._rows:
            factor = int(row.unit / unit)
            weights = [weight * factor for weight in row.weights.tolist()]
            rows.append(weight_array(weights, "comparing one agent's values with another's"))
        return native_instance(rows), simplest(unit)

    def __getstate__(self) -> dict[str, Any]:
        terms = ("_terms", "_features") if self._features else ()
        return {key: getattr(self, key) for key in ("_agents", "_objects", "_rows", *terms)}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return self is other or self._identity() == other._identity()

    def _identity(self) -> tuple[object, ...]:
        return self.agents, self.objects, self._terms, self.values

    @cached_property
    def _hash(self) -> int:
        return hash(self._identity())

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        terms = f", with {feature_names(self._features)}" if self._features else ""
        return f"<Instance: {len(self.agents)} agents, {len(self.objects)} objects{terms}>"


def check_instance(instance: object) -> Instance:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not {type(instance).__name__}; "
            "make one with fairpick.Instance(values) or fairpick.read(path)"
        )
    return instance


def require_plain(instance: object, what: str, *, but_for: frozenset[str] = PLAIN) -> Instance:
    """Refuse by name the terms that `what` would otherwise ignore."""
    checked = check_instance(instance)
    if refused := checked._features - but_for:
        raise InputError(f"{what} does not take {feature_names(refused, 'or')}")
    return checked


def _named(
    kind: str, given: object, carried: list[str] | None, count: int
) -> tuple[Names, list[int] | None]:
    """The names to use, and the order to put the values in when only that differs."""
    if given is None:
        return Names(kind, carried, count), None
    names = Names(kind, listed(given, f"the {kind} names"), count)
    if carried is None or set(carried) != set(names.names):
        return names, None
    return names, Names(kind, carried, count).positions(names.names, f"the {kind} names")


def native_instance(rows: list[NDArray[Any]]) -> _native.Instance:
    if all(row.dtype == np.int64 for row in rows):
        return _native.Instance.narrow([np.ascontiguousarray(row) for row in rows])
    return _native.Instance.wide([row.tolist() for row in rows])
