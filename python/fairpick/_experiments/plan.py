"""What an experiment measures, and on which instances."""

import dataclasses
import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from fairpick._criteria.table import FAIRNESS
from fairpick._experiments.census import census, efficiency_levels
from fairpick._experiments.generators import MODELS, check_shape, check_sigma, generate
from fairpick._model.clock import Deadline
from fairpick._model.errors import InputError, UndecidedError
from fairpick._model.instance import Instance
from fairpick._model.limits import check_count
from fairpick._model.names import choose, listed
from fairpick._rules.price import WELFARES, price_of_sequenceability
from fairpick._sequences.sequencing import CLASSES

Job: TypeAlias = tuple[str, int]
"""A model, and the index of one of its instances."""
Record: TypeAlias = tuple[int, ...]
"""What was measured on one instance: a number for each of the plan's cells."""

_MAX_INSTANCES = 10**7
# Without any limit, a hopeless instance could not be told from a slow one.
_DAY = 86_400


@dataclass(frozen=True)
class Plan:
    """The parameters that decide an experiment's results."""

    study: str
    models: tuple[str, ...]
    agents: int
    objects: int
    instances: int
    seed: int
    sigma: float
    swap: bool

    @classmethod
    def checked(
        cls,
        *,
        study: str,
        model: str | Iterable[str],
        agents: int,
        objects: int,
        instances: int,
        seed: int,
        sigma: float,
        swap: bool,
    ) -> "Plan":
        choose("study", study, STUDIES)
        models = [model] if isinstance(model, str) else listed(model, "the models")
        if not models:
            raise InputError("an experiment needs at least one model")
        for name in models:
            choose("model", name, MODELS)
        if swap and study != "census":
            raise InputError("only the census study counts swap-optimal allocations")
        instances = check_count(instances, "the number of instances")
        if instances > _MAX_INSTANCES:
            raise InputError(f"the number of instances must be at most {_MAX_INSTANCES:,}")
        return cls(
            study,
            tuple(dict.fromkeys(map(str, models))),
            *check_shape(agents, objects),
            instances,
            check_count(seed, "the seed", least=0),
            check_sigma(sigma),
            bool(swap),
        )

    def parameters(self) -> dict[str, Any]:
        fields = dataclasses.fields(Plan)
        return {field.name: getattr(self, field.name) for field in fields}

    def jobs(self) -> Iterator[Job]:
        return ((model, index) for index in range(self.instances) for model in self.models)

    def cells(self) -> list[tuple[str, ...]]:
        """What each number of a record stands for."""
        return list(product(*STUDIES[self.study].axes(self)))

    def measure(self, job: Job, threads: int, until: float) -> Record:
        """This may run on another machine, so `until` is on the wall clock."""
        model, index = job
        size = {"agents": self.agents, "objects": self.objects}
        instance = generate(model, **size, seed=self.seed, index=index, sigma=self.sigma)
        deadline = Deadline.after(_DAY if math.isinf(until) else max(0.0, until - time.time()))
        try:
            return STUDIES[self.study].measure(self, instance, threads, deadline)
        except UndecidedError:
            cause = "is out of reach" if math.isinf(until) else "cannot be finished in time"
            raise UndecidedError(
                f"the {self.study} study of a {self.agents}×{self.objects} {model} instance "
                f"(index {index}) {cause}"
            ) from None


class Study(NamedTuple):
    axes: Callable[[Plan], Sequence[Sequence[str]]]
    measure: Callable[[Plan, Instance, int, Deadline], Record]


def _count(plan: Plan, instance: Instance, threads: int, deadline: Deadline) -> Record:
    counts = census(instance, swap=plan.swap, threads=threads, time_limit=deadline.seconds).counts
    return tuple(counts[efficiency][fairness] for efficiency, fairness in plan.cells())


def _price(plan: Plan, instance: Instance, threads: int, deadline: Deadline) -> Record:
    prices = (
        price_of_sequenceability(
            instance, welfare=welfare, among=among, time_limit=deadline.seconds
        )
        for welfare, among in product(WELFARES, CLASSES)
    )
    # Generated values are integers, and so is their welfare.
    return tuple(
        int(value)
        for price in prices
        for value in (price.optimum, price.best.welfare, price.worst.welfare)
    )


STUDIES = {
    "census": Study(lambda plan: (efficiency_levels(plan.swap), FAIRNESS), _count),
    "price": Study(lambda _: (list(WELFARES), list(CLASSES), ("optimum", "best", "worst")), _price),
}
