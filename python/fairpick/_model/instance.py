"""An instance: agents, objects, and what each object is worth to each agent."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairpick import _native
from fairpick._model.errors import InputError
from fairpick._model.matrix import as_matrix
from fairpick._model.names import Names, listed, quoted
from fairpick._model.numbers import Number, ScaledRow, scale_row, simplest, weight_array
from fairpick._model.result import Result, plain


class Instance(Result):
    """Agents with additive values for indivisible objects.

    `values` has a row per agent and a column per object: rows, an array, a dict of dicts, or a
    pandas or polars frame. Cells are ints, Fractions, Decimals, text such as "1/3", or floats,
    which count as their shortest decimal. Where `values` carries names, `agents` and `objects`
    reorder it if they list the same names, and rename it otherwise.
    """

    _agents: Names
    _objects: Names
    _rows: tuple[ScaledRow, ...]

    def __init__(
        self,
        values: Any,
        agents: Iterable[str] | None = None,
        objects: Iterable[str] | None = None,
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

        scaled = tuple(
            scale_row(row, partial(place, agent))
            for agent, row in zip(agent_names.names, rows, strict=True)
        )
        self.__dict__.update(_agents=agent_names, _objects=object_names, _rows=scaled)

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
        """The objects that an agent values most, among those given or among all."""
        weights = self._rows[self._agents.position(agent)].weights.tolist()
        positions = self._some_objects(among)
        top = max((weights[position] for position in positions), default=0)
        return self._objects.at(position for position in positions if weights[position] == top)

    def to_dict(self) -> dict[str, Any]:
        return {key: plain(getattr(self, key)) for key in ("agents", "objects", "values")}

    def _some_objects(self, among: Iterable[str | int] | None) -> Sequence[int]:
        if among is None:
            return range(len(self.objects))
        return sorted(set(self._objects.positions(among, "the objects")))

    def _worth(self, agent: int, positions: list[int]) -> Number:
        row = self._rows[agent]
        return row.value(int(row.weights[positions].sum()))

    @cached_property
    def _core(self) -> _native.Instance:
        """The Rust instance, each agent on her own integer scale."""
        return _native_instance([row.weights for row in self._rows])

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
        return _native_instance(rows), simplest(unit)

    def __getstate__(self) -> dict[str, Any]:
        return {key: self.__dict__[key] for key in ("_agents", "_objects", "_rows")}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return self is other or (
            (self.agents, self.objects, self.values) == (other.agents, other.objects, other.values)
        )

    @cached_property
    def _hash(self) -> int:
        return hash((self.agents, self.objects, self.values))

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"<Instance: {len(self.agents)} agents, {len(self.objects)} objects>"


def check_instance(instance: object) -> Instance:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not {type(instance).__name__}; "
            "make one with fairpick.Instance(values) or fairpick.read(path)"
        )
    return instance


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


def _native_instance(rows: list[NDArray[Any]]) -> _native.Instance:
    if all(row.dtype == np.int64 for row in rows):
        return _native.Instance.narrow([np.ascontiguousarray(row) for row in rows])
    return _native.Instance.wide([row.tolist() for row in rows])
