"""Breaking ties by lot: any rule runs on the agents and objects in an order that a seed draws."""

from collections.abc import Iterable, Sequence

from fairpick._model.allocation import Allocation
from fairpick._model.instance import Instance
from fairpick._model.limits import check_count
from fairpick._model.names import Names, take
from fairpick._model.numbers import ScaledRow
from fairpick._model.terms import Clash, Terms


def check_seed(seed: object) -> int | None:
    return None if seed is None else check_count(seed, "the seed of the shuffle", least=0)


def shuffled(instance: Instance, seed: int) -> Instance:
    """The same instance in the order drawn. Its clashes keep their positions."""
    agents, objects = _drawn(instance._agents, seed), _drawn(instance._objects, seed)
    rows, terms = take(instance._rows, agents), instance._terms
    places = dict(zip(objects, range(len(objects)), strict=True))

    def moved(positions: Iterable[int]) -> tuple[int, ...]:
        return tuple(sorted(map(places.__getitem__, positions)))

    copy = object.__new__(Instance)
    copy.__dict__.update(
        _agents=Names("agent", instance._agents.at(agents), len(agents)),
        _objects=Names("object", instance._objects.at(objects), len(objects)),
        _rows=tuple(ScaledRow(row.weights.take(objects), row.unit) for row in rows),
        _features=instance._features,
        _terms=Terms(
            take(terms.min_owners, objects),
            take(terms.max_owners, objects),
            take(terms.min_objects, agents),
            take(terms.max_objects, agents),
            tuple(map(moved, take(terms.forbidden, agents))),
            tuple(Clash(moved(group), at_most) for group, at_most in terms.clashes),
            take(terms.entitlements, agents),
        ),
    )
    return copy


def restored(allocation: Allocation, instance: Instance) -> Allocation:
    """An allocation of a shuffled instance, as one of the original."""
    bundles, position = allocation.bundles, instance._objects.position
    return Allocation._of(instance, (map(position, bundles[agent]) for agent in instance.agents))


def _drawn(names: Names, seed: int) -> Sequence[int]:
    """A name's lot depends on nothing but the seed, so anybody can repeat the draw."""
    import hashlib

    def lot(position: int) -> bytes:
        text = f"{seed}:{names.kind}:{names.names[position]}"
        return hashlib.sha256(text.encode(errors="surrogatepass")).digest()

    return sorted(range(len(names.names)), key=lot)
