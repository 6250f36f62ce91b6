"""The instances and allocations that the suites ask about."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import fairpick as fp

TOPS = {"tied": 5, "to 1,000": 1000, "to 10⁶": 10**6, "to 10¹²": 10**12}
ALLOCATIONS = ("round robin", "local optimum", "Nash")


@dataclass(frozen=True)
class Case:
    name: str
    values: list[list[Any]] = field(compare=False)
    owners: list[int] = field(default_factory=list, compare=False)


class Cases:
    def __init__(self, data: Path | None, *, quick: bool) -> None:
        self.data = data
        self.nash_seconds = 0.2 if quick else 2.0
        self.allocated_before: dict[tuple[Case, str], Case] = {}

    def make(self, model: str, agents: int, objects: int, seeds: int = 1) -> list[Case]:
        """The first `seeds` instances of a kind, or none where real data is needed and absent."""
        if model == "household" and not self.data:
            return []
        name = f"{model} {agents:,}×{objects:,}"
        return [
            Case(f"{name} #{seed}", self._values(model, agents, objects, seed))
            for seed in range(seeds)
        ]

    def _values(self, model: str, agents: int, objects: int, seed: int) -> list[list[Any]]:
        random = np.random.default_rng([seed, agents, objects])
        rows: Any
        if model == "household" and self.data:
            everybody = fp.read(self.data / "household" / "household_100x50.csv").values
            rows = [row[:objects] for row in everybody[seed * agents : (seed + 1) * agents]]
        elif model == "floats":
            rows = random.random((agents, objects)).tolist()
        elif model == "untied":
            rows = [random.permutation(objects).tolist() for _ in range(agents)]
        elif model in TOPS:
            rows = random.integers(0, TOPS[model], (agents, objects), endpoint=True).tolist()
        else:
            rows = fp.generate(model, agents=agents, objects=objects, index=seed).values
        return [list(row) for row in rows]

    def sub_tables(self, agents: int, objects: int, count: int) -> list[Case]:
        """Household respondents and objects, drawn at random."""
        if not self.data:
            return []
        table = np.array(fp.read(self.data / "household" / "household_100x50.csv").values)
        drawn = []
        for seed in range(count):
            random = np.random.default_rng([seed, agents, objects])
            sizes = zip(table.shape, (agents, objects), strict=True)
            chosen = np.ix_(*(random.choice(all_of, size, replace=False) for all_of, size in sizes))
            drawn.append(Case(f"household {agents}×{objects} #{seed}", table[chosen].tolist()))
        return drawn

    def spliddit_files(self) -> list[Path]:
        return sorted((self.data / "spliddit").resolve().glob("*.instance")) if self.data else []

    def spliddit(self) -> list[Case]:
        matrices = [[list(row) for row in fp.read(path).values] for path in self.spliddit_files()]
        return [Case(f"Spliddit {len(rows)}×{len(rows[0])}", rows) for rows in matrices]

    def allocated(self, case: Case, how: str) -> Case:
        """The case with one of `ALLOCATIONS`."""
        if (case, how) not in self.allocated_before:
            instance, name = fp.Instance(case.values), f"{case.name}, {how}"
            owners = list(fp.pick(instance, "round-robin").owners)
            if how == "local optimum":
                owners = _climb(np.array(case.values, dtype=float), owners)
            elif how == "Nash":
                division = fp.divide(instance, rule="nash", time_limit=self.nash_seconds)
                owners = list(division.allocation.owners)
                name += "" if division.proven_optimal else " (unproven)"
            self.allocated_before[case, how] = Case(name, case.values, owners)
        return self.allocated_before[case, how]


def _climb(values: np.ndarray, start: list[int]) -> list[int]:
    """Move or swap objects while that raises the Nash welfare."""
    owners, objects = np.array(start), np.arange(len(start))
    while True:
        own = values[owners, objects]
        # The small offset keeps the logarithm finite for an agent with nothing.
        utility = np.bincount(owners, own, len(values)) + 1e-6
        held = utility[owners]
        moves = np.log1p(values / utility[:, None]) + np.log1p(-own / held)
        moves[owners, objects] = 0
        one_side = np.log1p((values[owners] - own[:, None]) / held[:, None])
        swaps = np.where(owners[:, None] == owners, 0, one_side + one_side.T)
        if max(moves.max(), swaps.max()) < 1e-12:
            return list(owners.tolist())
        if moves.max() >= swaps.max():
            agent, position = divmod(int(moves.argmax()), len(objects))
            owners[position] = agent
        else:
            one, other = divmod(int(swaps.argmax()), len(objects))
            owners[[one, other]] = owners[[other, one]]
