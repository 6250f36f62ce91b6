"""What someone waits for at the terminal."""

import json
from dataclasses import replace

import fairpick as fp
from comparison.bench import Bench
from comparison.cases import Cases
from comparison.peers import COMMAND
from comparison.section import Section

HEAVY = {"cvxpy", "matplotlib"}
STARTS = {
    "python -c pass": ("-c", "pass"),
    'python -c "import fairpick"': ("-c", "import fairpick"),
    "fairpick --help": ("-m", "fairpick", "--help"),
}


def run(bench: Bench, cases: Cases, section: Section) -> None:
    section.table("Command", "Time", "Of cvxpy and matplotlib, loads")
    loaded = set()
    for name, arguments in STARTS.items():
        timing = bench.ask(COMMAND, "imported", *arguments)
        heavy = HEAVY.intersection(timing.answer)
        section.row(f"`{name}`", timing, ", ".join(sorted(heavy)) or "neither")
        loaded |= heavy
    goal = "`import fairpick` and `--help` load neither cvxpy nor matplotlib"
    section.target(goal, ", ".join(sorted(loaded)) or "neither", not loaded)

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
