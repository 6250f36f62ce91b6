"""Instances with seats, loads and conflicts, and measures of an answer that use NumPy alone."""

import math
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

import fairpick as fp
from comparison.contenders import Bundles, Job

_REVIEWS = {"terms": True, "min_owners": 3, "max_objects": 10}


def _read(name: str, path: Path, **options: object) -> Job:
    """With the values scaled to whole numbers, which every peer takes."""
    with warnings.catch_warnings(action="ignore"):
        instance = fp.read(path, **options)  # type: ignore[arg-type]
    scale = math.lcm(*(value.denominator for row in instance.values for value in row))
    values = [[int(value * scale) for value in row] for row in instance.values]
    terms = instance._terms
    return Job(
        f"{name} {len(values):,}×{len(values[0]):,}",
        values,
        *map(list, (terms.min_owners, terms.max_owners, terms.min_objects, terms.max_objects)),
        [(agent, position) for agent, barred in enumerate(terms.forbidden) for position in barred],
        [list(clash.objects) for clash in terms.clashes],
    )


def wpi(data: Path) -> Job:
    seats = data / "wpi" / "project_capacity.csv"
    ratings = data / "wpi" / "student_preference.csv"
    return _read("WPI", ratings, min_objects=1, max_objects=1, max_owners=seats)


def glasgow(data: Path) -> Job:
    choices = data / "preflib" / "00038-00000001.soi"
    return _read("Glasgow", choices, max_objects=1, scoring="5,4,3,2,1")


def bids(data: Path) -> list[Job]:
    """Three reviews for each paper, and at most ten papers for each reviewer."""
    return [
        _read("Bids", data / "preflib" / "00037-00000001.cat", scoring="3,2,1,0", **_REVIEWS),
        _read("Bids", data / "preflib" / "00039-00000001.cat", scoring="2,1,0", **_REVIEWS),
    ]


def ariel(data: Path) -> Job:
    return _read("Ariel", data / "ariel" / "ariel_5783_input.json", terms=True)


def _tastes(agents: int, objects: int) -> list[list[int]]:
    """Some objects are more popular than others, so that agents must compete."""
    random = np.random.default_rng([agents, objects])
    rows = random.random((agents, objects)) * random.random(objects) * 101
    return list(rows.astype(np.int64).tolist())


def seats(agents: int, objects: int) -> Job:
    """One seat each, and no seat to spare."""
    name, each = f"One seat each {agents:,}×{objects:,}", [1] * agents
    capacity = [math.ceil(agents / objects)] * objects
    return Job(name, _tastes(agents, objects), [0] * objects, capacity, each, each, [], [])


def reviews(size: int) -> Job:
    """Three reviews of each paper, and three by each reviewer."""
    name, three = f"Three reviews each {size:,}×{size:,}", [3] * size
    return Job(name, _tastes(size, size), three, three, [0] * size, three, [], [])


class Quality(NamedTuple):
    meets_terms: bool
    welfare: int
    envious: int
    beyond_one: int
    """The agents whose envy outlasts the loss of any one object."""

    def __str__(self) -> str:
        return f"sum {self.welfare:,}; {self.envious:,} envy, {self.beyond_one:,} beyond EF1"


def quality(job: Job, bundles: Bundles) -> Quality:
    """For goods. What an agent would keep of another's bundle heeds her load, but no clash."""
    values, allowed = np.array(job.values), job.allowed()
    held = np.zeros_like(allowed)
    for agent, bundle in enumerate(bundles):
        held[agent, bundle] = True
    owners, loads, own = held.sum(0), held.sum(1), (values * held).sum(1)
    meets_terms = bool(
        allowed[held].all()
        and ((job.min_owners <= owners) & (owners <= job.max_owners)).all()
        and ((job.min_objects <= loads) & (loads <= job.max_objects)).all()
        and all(held[:, group].sum(1).max() <= 1 for group in job.clashes)
    )
    usable, room = values * allowed, np.array(job.max_objects)[:, None]
    envious, beyond_one = np.zeros(len(own), bool), np.zeros(len(own), bool)
    for other in {tuple(bundle) for bundle in bundles}:
        best_first = -np.sort(-usable[:, other], axis=1)
        for found, part in ((envious, best_first), (beyond_one, best_first[:, 1:])):
            found |= (part * (np.arange(part.shape[1]) < room)).sum(1) > own
    return Quality(meets_terms, int(own.sum()), int(envious.sum()), int(beyond_one.sum()))
