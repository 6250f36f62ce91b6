"""Run fairpick and its peers side by side, check that they agree, and print the tables.

The exit status is 1 if any answers disagree or any run fails. A missed target is only reported.
"""

import argparse
import os
import sys
import time
import traceback
from pathlib import Path

from comparison import page
from comparison.bench import Bench
from comparison.cases import Cases
from comparison.peers import Environments
from comparison.section import Section, heading
from comparison.suites import SUITES

ROOT = Path(__file__).resolve().parent.parent


def suite_names(text: str) -> list[str]:
    names = text.split(",")
    for name in names:
        if name not in SUITES:
            raise argparse.ArgumentTypeError(f"no suite {name!r}; choose among {', '.join(SUITES)}")
    return names


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "--data",
        type=Path,
        default=os.environ.get("FAIRPICK_TEST_DATA") or None,
        metavar="FOLDER",
        help="real instances, in spliddit/ and household/ (default: FAIRPICK_TEST_DATA)",
    )
    add("--only", type=suite_names, default=list(SUITES), metavar="SUITE,…", help=", ".join(SUITES))
    add(
        "--peers",
        type=Path,
        default=os.environ.get("FAIRPICK_PEERS") or ROOT / "benches" / ".peers",
        metavar="FOLDER",
        help="where the peers' environments are kept (default: FAIRPICK_PEERS, or benches/.peers)",
    )
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help="a smoke test that installs nothing")
    mode.add_argument("--write", action="store_true", help="update docs/benchmarks.md")
    options = parser.parse_args()
    for folder in ("spliddit", "household"):
        if options.data and not (options.data / folder).is_dir():
            parser.error(f"{options.data} has no folder {folder}")
    return options


def main() -> int:
    options = parse()
    environments = Environments(options.peers, install=not options.quick)
    cases = Cases(options.data, quick=options.quick)
    sections = []
    for name in options.only:
        start, section = time.perf_counter(), Section(name)
        with Bench(environments, section, quick=options.quick) as bench:
            try:
                SUITES[name](bench, cases, section)
            except Exception as error:
                # One broken suite should not cost the others' results.
                traceback.print_exc()
                section.fault(f"the suite stopped early: {error!r}")
        section.footer = bench.footer()
        print(
            f"## {name} ({time.perf_counter() - start:.0f} s)\n\n{section.markdown()}\n", flush=True
        )
        if options.write:
            page.update(ROOT / "docs" / "benchmarks.md", section)
        sections.append(section)
    # Tiny sizes say nothing about the targets.
    if not options.quick:
        rows = [row for section in sections for row in section.summary()]
        print("## Targets\n", *heading(["Suite", "Target", "Measured", "Result"]), *rows, sep="\n")
    faults = [f"{section.name}: {fault}" for section in sections for fault in section.faults]
    for fault in faults:
        print(f"FAULT in {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
