"""Random instances that depend only on the model, the size, the seed and the index."""

import hashlib
import numbers
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from fairpick._model.errors import InputError
from fairpick._model.instance import Instance
from fairpick._model.limits import check_count, check_size
from fairpick._model.names import choose

DEFAULT_SIGMA = 0.2
_MAX_SIGMA = 1000
_TOP_VALUE = 100
_POINTS = 1000


class _RandomStream:
    """Random numbers from SHAKE-128. NumPy's generators may change, and stored runs must resume."""

    def __init__(self, key: str, agents: int, objects: int) -> None:
        self.key = key
        self.agents = agents
        self.objects = objects

    def _words(self, purpose: str, rows: int, columns: int) -> NDArray[np.uint64]:
        digest = hashlib.shake_128(f"{self.key}/{purpose}".encode()).digest(8 * rows * columns)
        return np.frombuffer(digest, dtype="<u8").reshape(rows, columns)

    def up_to(self, top: int, purpose: str, rows: int, columns: int) -> NDArray[np.int64]:
        return (self._words(purpose, rows, columns) % np.uint64(top + 1)).astype(np.int64)

    def values(self) -> NDArray[np.int64]:
        return self.up_to(_TOP_VALUE, "values", self.agents, self.objects)

    def normal(self) -> NDArray[np.float64]:
        """By the Box-Muller transform."""
        radius, angle = (
            ((self._words(purpose, self.agents, self.objects) >> np.uint64(11)) + 1.0) / 2.0**53
            for purpose in ("radius", "angle")
        )
        return np.asarray(np.sqrt(-2 * np.log(radius)) * np.cos(2 * np.pi * angle))


def _uniform(stream: _RandomStream, sigma: float) -> NDArray[np.int64]:
    return stream.values()


def _gaussian(stream: _RandomStream, sigma: float) -> NDArray[np.int64]:
    centres = 1 + stream.up_to(_TOP_VALUE - 1, "centres", 1, stream.objects)
    return np.asarray(np.rint(centres * (1 + sigma * stream.normal())).clip(0), dtype=np.int64)


def _single_peaked(stream: _RandomStream, sigma: float) -> NDArray[np.int64]:
    values = stream.values()
    peaks = stream.up_to(stream.objects - 1, "peaks", stream.agents, 1)
    for row, (peak,) in zip(values, peaks, strict=True):
        top = row.argmax()
        row[[peak, top]] = row[[top, peak]]
        row[:peak].sort()
        row[peak:][::-1].sort()
    return values


def _same_order(stream: _RandomStream, sigma: float) -> NDArray[np.int64]:
    return np.sort(stream.values())[:, ::-1]


def _spliddit(stream: _RandomStream, sigma: float) -> NDArray[np.int64]:
    cuts = stream.up_to(_POINTS, "cuts", stream.agents, stream.objects - 1)
    return np.asarray(np.diff(np.sort(cuts), prepend=0, append=_POINTS), dtype=np.int64)


MODELS: dict[str, Callable[[_RandomStream, float], NDArray[np.int64]]] = {
    "uniform": _uniform,
    "gaussian": _gaussian,
    "single-peaked": _single_peaked,
    "same-order": _same_order,
    "spliddit": _spliddit,
}


def check_shape(agents: object, objects: object) -> tuple[int, int]:
    shape = (
        check_count(agents, "the number of agents"),
        check_count(objects, "the number of objects"),
    )
    check_size(*shape)
    return shape


def check_sigma(sigma: object) -> float:
    if (
        isinstance(sigma, bool)
        or not isinstance(sigma, numbers.Real)
        or not 0 <= float(sigma) <= _MAX_SIGMA
    ):
        raise InputError(f"sigma must be a number from 0 to {_MAX_SIGMA}, not {sigma!r}")
    return float(sigma)


def generate(
    model: str = "uniform",
    *,
    agents: int,
    objects: int,
    seed: int = 0,
    index: int = 0,
    sigma: float = DEFAULT_SIGMA,
) -> Instance:
    """A random instance: number `index` of an experiment with this model, size and seed.

    - `uniform`: integers from 0 to 100.
    - `gaussian`: each object has a value μ from 1 to 100, and each weight is μ(1 + `sigma`·Z),
      rounded and clipped at 0.
    - `single-peaked`: uniform values that rise up to a random object, and fall after it.
    - `same-order`: uniform values, which everybody has in falling order.
    - `spliddit`: 1000 points per agent, cut at uniform places.
    """
    draw = choose("model", model, MODELS)
    agents, objects = check_shape(agents, objects)
    seed = check_count(seed, "the seed", least=0)
    index = check_count(index, "the index", least=0)
    stream = _RandomStream(f"{model}/{agents}x{objects}/{seed}/{index}", agents, objects)
    return Instance(draw(stream, check_sigma(sigma)))
