"""What someone waits for at the terminal."""

import json
from dataclasses import replace
from pathlib import Path
from statistics import median

import fairpick as fp
from comparison.bench import Bench
from comparison.cases import Cases
from comparison.peers import COMMAND
from comparison.section import Section
from comparison.timing import duration, figure

EXAMPLES = Path(__file__).parents[3] / "examples"
NUMPY = ("-c", "import numpy")
ROUNDS = 5


def run(bench: Bench, cases: Cases, section: Section) -> None:
    _start(bench, section)
    _audits(bench, cases, section)


def _start(bench: Bench, section: Section) -> None:
    values, proposal = (str(EXAMPLES / name) for name in ("estate.csv", "proposal.csv"))
    commands = {
        "`fairpick --help`": ("--help",),
        "`fairpick audit`, 3×7": ("audit", values, proposal),
        "`fairpick divide`, 3×7": ("divide", values),
    }
    section.table("A small command", "fairpick", '`python -c "import numpy"`', "Times as long")
    multiples = []
    for name, arguments in commands.items():
        # In turns, so that a busy spell of the machine falls on both.
        rounds = [
            [bench.ask(COMMAND, "run", *each) for each in (("-m", "fairpick", *arguments), NUMPY)]
            for _ in range(bench.scaled(ROUNDS, 1))
        ]
        ours, numpy = (median(each.seconds for each in side) for side in zip(*rounds, strict=True))
        multiples.append(ours / numpy)
        section.row(name, duration(ours), duration(numpy), f"{figure(multiples[-1])}×")
    goal = "A small command takes at most twice as long as importing NumPy"
    section.target(
        goal, f"worst of {len(multiples)}: {figure(max(multiples))}×", max(multiples) <= 2
    )


def _audits(bench: Bench, cases: Cases, section: Section) -> None:
    files = list(zip(cases.spliddit(), cases.spliddit_files(), strict=True))
    for number, case in enumerate(cases.make("household", 5, 20, 3)):
        files.append((case, bench.scratch / f"household-{number}.json"))
        files[-1][1].write_text(json.dumps(case.values))
    section.table("`fairpick audit`", "Levels proven", "Undecided", "fairpick")
    timings, allocation = [], bench.scratch / "allocation.json"
    for case, path in bench.scaled(files, files[-1:]):
        for rule in ("round-robin", "best"):
            division = fp.divide(fp.read(path), rule=rule, time_limit=5)
            allocation.write_text(json.dumps(division.allocation.to_dict()))
            timing = bench.ask(COMMAND, "audit", str(path), str(allocation))
            report = timing.answer
            undecided = [
                name for name, found in report["criteria"].items() if found["holds"] is None
            ]
            levels = f"{report['efficiency']}, {report['fairness']}"
            section.row(f"{case.name}, `{rule}`", levels, ", ".join(undecided) or "none", timing)
            timings.append(replace(timing, finished=not undecided))
    section.time_target("Spliddit and household 5×20: every criterion decided in 2 s", timings, 2)
