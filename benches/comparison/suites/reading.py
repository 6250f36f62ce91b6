"""Reading a large table."""

from pathlib import Path

import numpy as np

from comparison.bench import Bench
from comparison.cases import Cases
from comparison.peers import CSV, PANDAS
from comparison.section import Section
from comparison.timing import figure, memory

CELLS = {
    "whole numbers": [str(number) for number in range(1001)],
    "two decimals": [f"{cents / 100:.2f}" for cents in range(100_001)],
}


def _write(path: Path, cells: list[str], agents: int, objects: int) -> None:
    random, choices = np.random.default_rng(0), np.array(cells, dtype=object)
    with path.open("w", encoding="utf-8") as file:
        print("agent", *(f"object {position}" for position in range(objects)), sep=",", file=file)
        for agent in range(agents):
            print(f"person {agent}", ",".join(random.choice(choices, objects)), sep=",", file=file)


def run(bench: Bench, cases: Cases, section: Section) -> None:
    agents, objects = bench.scaled((1000, 10_000), (50, 100))
    section.duel_table(CSV.title, PANDAS.title, question="CSV file")
    path, growths = bench.scratch / "values.csv", []
    for kind, cells in CELLS.items():
        seconds = []
        for rows in (agents // 10, agents):
            _write(path, cells, rows, objects)
            ours = bench.ours("read", str(path))
            peers = [bench.ask(peer, "read", str(path)) for peer in (CSV, PANDAS)]
            name = f"{rows:,}×{objects:,}, {kind}"
            section.duel(name, f"{memory(path.stat().st_size)} read", ours, *peers)
            seconds.append(ours.seconds)
        growths.append(seconds[1] / seconds[0])
    goal = "Linear up to 1,000×10,000: 10× the cells cost at most 15× the time"
    section.target(goal, f"worst of {len(growths)}: {figure(max(growths))}×", max(growths) <= 15)
    section.memory_target()
