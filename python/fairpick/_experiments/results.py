"""The results of an experiment: per instance, and summarised per model."""

import statistics
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fairpick._experiments.plan import Plan, Record
from fairpick._model.numbers import Number
from fairpick._model.result import Result, document, frozen

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STATISTICS: dict[str, Callable[[list[float]], float]] = {
    "mean": statistics.fmean,
    "min": min,
    "max": max,
}


@dataclass(frozen=True)
class Experiment(Result):
    """A study over random instances.

    `models[model]` has the "mean", "min" and "max" over that model's instances. For the census,
    each is shaped like `Census.counts`. For the price study, each maps a welfare, a class of
    sequences and "best" or "worst" to the part of the optimum that is kept, which is 1 / price.
    """

    _plan: Plan
    _records: Mapping[str, tuple[Record, ...]] = field(repr=False)

    @property
    def parameters(self) -> Mapping[str, Any]:
        """The study, models, agents, objects, instances, seed, sigma and swap."""
        parameters: Mapping[str, Any] = frozen(self._plan.parameters())
        return parameters

    @cached_property
    def models(self) -> Mapping[str, Mapping[str, Any]]:
        summary: dict[str, Any] = {}
        for model, records in self._records.items():
            for cell, values in self._series(records):
                for name, statistic in _STATISTICS.items():
                    branch = summary
                    for key in (model, name, *cell[:-1]):
                        branch = branch.setdefault(key, {})
                    branch[cell[-1]] = statistic(values)
        models: Mapping[str, Mapping[str, Any]] = frozen(summary)
        return models

    def rows(self) -> Iterator[dict[str, Any]]:
        """The tidy table of all results, as `pandas.DataFrame` takes it."""
        cells = self._plan.cells()
        for model, records in self._records.items():
            for index, record in enumerate(records):
                origin = {"model": model, "index": index}
                if self._plan.study == "census":
                    for (efficiency, fairness), count in zip(cells, record, strict=True):
                        yield origin | {
                            "efficiency": efficiency,
                            "fairness": fairness,
                            "count": count,
                        }
                    continue
                for (welfare, among, outcome), value, optimum in _outcomes(cells, record):
                    kept = _kept(value, optimum)
                    yield origin | {
                        "welfare": welfare,
                        "among": among,
                        "outcome": outcome,
                        "value": value,
                        "optimum": optimum,
                        "price": float(1 / kept) if kept else float("inf"),
                    }

    def figure(self) -> "Figure":
        """The study's plot, as a matplotlib Figure."""
        from fairpick._experiments.figures import draw

        return draw(self._plan, self.models)

    def to_dict(self) -> dict[str, Any]:
        return document("experiment", 1, parameters=self.parameters, models=self.models)

    def _series(self, records: tuple[Record, ...]) -> Iterator[tuple[tuple[str, ...], list[float]]]:
        """Each cell of the summary, with its value on each instance."""
        cells = self._plan.cells()
        if self._plan.study == "census":
            return zip(cells, map(list, zip(*records, strict=True)), strict=True)
        series: dict[tuple[str, ...], list[float]] = {}
        for record in records:
            for cell, value, optimum in _outcomes(cells, record):
                series.setdefault(cell, []).append(float(_kept(value, optimum)))
        return iter(series.items())


def _outcomes(
    cells: list[tuple[str, ...]], record: Record
) -> Iterator[tuple[tuple[str, ...], int, int]]:
    """Each best or worst outcome of a price record, with its welfare and the optimum."""
    values = dict(zip(cells, record, strict=True))
    for cell, value in values.items():
        if cell[-1] != "optimum":
            yield cell, value, values[*cell[:-1], "optimum"]


def _kept(value: int, optimum: int) -> Number:
    return Fraction(value, optimum) if optimum else 1
