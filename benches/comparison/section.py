"""What a suite reports: its tables, its targets, and anything that went wrong."""

import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from comparison.timing import Ratio, Timing, duration, memory

AGREE, NEAR_MISS, DISAGREE = "agree", "peer's floating-point near miss", "**DISAGREE**"
UNCHECKED = "nothing to compare"
Compare = Callable[[Any, Any], str]
MEMORY_LIMIT = 2 * 10**9


def equal(ours: object, theirs: object) -> str:
    return AGREE if ours == theirs else DISAGREE


def overlapping(ours: Sequence[Any], theirs: Sequence[Any]) -> str:
    """For two lists of bounds on the same optima."""
    pairs = zip(ours, theirs, strict=True)
    return AGREE if all(a[0] <= b[1] and b[0] <= a[1] for a, b in pairs) else DISAGREE


def line(cells: Iterable[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def heading(columns: Sequence[str]) -> list[str]:
    return [line(columns), "|---" * len(columns) + "|"]


def yes_or_no(holds: bool | None) -> str:
    return "undecided" if holds is None else "yes" if holds else "no"


class Section:
    def __init__(self, name: str) -> None:
        self.name = name
        self.tables: list[list[str]] = []
        self.targets: list[tuple[str, str, str]] = []
        self.faults: list[str] = []
        self.footer = ""
        self.peak = 0

    def table(self, *columns: str) -> None:
        self.tables.append(heading(columns))

    def row(self, *cells: object) -> None:
        self.tables[-1].append(line(cells))
        if sys.stderr.isatty():
            print(line(cells), file=sys.stderr)

    def duel_table(self, *peers: str, question: str = "Case") -> None:
        self.table(question, "Answer", "fairpick", *peers, "Ratio", "Check")

    def duel(
        self,
        case: str,
        answer: object,
        ours: Timing,
        *peers: Timing,
        compare: Compare = equal,
        recheck: Callable[[], str] = lambda: UNCHECKED,
    ) -> Ratio | None:
        """A row of fairpick against its peers, with the ratio to the fastest of them.

        `recheck` judges fairpick's answer when no peer has one.
        """
        ratio = Ratio.of(ours, min(peers, key=lambda peer: (bool(peer.absent), peer.seconds)))
        lost = ratio and ratio.value < 1 and not ratio.peer_stopped
        shown = f"**{ratio}, lost**" if lost else ratio or "–"
        check = self._check(case, ours, peers, compare)
        if check == UNCHECKED and ours.finished and (check := recheck()) == DISAGREE:
            self.fault(f"the evidence on {case} does not verify")
        self.row(case, answer, ours, *peers, shown, check)
        return ratio

    def _check(self, case: str, ours: Timing, peers: Iterable[Timing], compare: Compare) -> str:
        answered = [peer for peer in peers if peer.answer is not None]
        if ours.answer is None or not answered:
            return UNCHECKED
        findings = [compare(ours.answer, peer.answer) for peer in answered]
        if DISAGREE in findings:
            theirs = answered[findings.index(DISAGREE)].answer
            self.fault(f"answers DISAGREE on {case}: {ours.answer!r:.300} and {theirs!r:.300}")
            return DISAGREE
        if NEAR_MISS in findings:
            return NEAR_MISS
        proven = ours.finished and any(peer.finished for peer in answered)
        return AGREE if proven else "bounds agree"

    def expect(self, case: str, right: bool) -> str:
        """The Check cell of an answer that is known without a peer."""
        if not right:
            self.fault(f"a WRONG answer on {case}")
        return "right" if right else "**WRONG**"

    def fault(self, message: str) -> None:
        self.faults.append(message)
        print(f"FAULT in {self.name}: {message}", file=sys.stderr)

    def target(self, goal: str, measured: str, met: bool) -> None:
        self.targets.append((goal, measured, "met" if met else "**missed**"))

    def ratio_target(
        self, goal: str, ratios: Iterable[Ratio | None], least: float, *, every: bool = False
    ) -> None:
        """On the geometric mean, or with `every` on the worst case."""
        measured = [ratio for ratio in ratios if ratio]
        known = [ratio for ratio in measured if not (ratio.peer_stopped and ratio.ours_stopped)]
        if not known:
            self.targets.append((goal, "no case with a ratio", "not measured"))
            return
        worst = min(known, key=lambda ratio: ratio.value)
        judged = worst if every else Ratio.mean(known)
        text = str(judged)
        if len(known) > 1:
            text = f"mean {Ratio.mean(known)}, worst {worst}, of {len(known)} cases"
        if len(known) < len(measured):
            text += f"; neither side finished {len(measured) - len(known)} more"
        if judged.value < least and judged.peer_stopped and not judged.ours_stopped:
            self.targets.append((goal, text, "open: the peer was stopped too soon to tell"))
        else:
            self.target(goal, text, judged.value >= least and not judged.ours_stopped)

    def time_target(self, goal: str, timings: Sequence[Timing], most: float) -> None:
        """On the slowest case."""
        if not timings:
            self.targets.append((goal, "needs `--data`", "not measured"))
            return
        text = duration(slowest := max(timing.seconds for timing in timings))
        if len(timings) > 1:
            text = f"slowest of {len(timings)}: {text}"
        if unfinished := sum(not timing.finished for timing in timings):
            text += f"; {unfinished} unfinished"
        self.target(goal, text, slowest <= most and not unfinished)

    def memory_target(self) -> None:
        if self.peak:
            self.target("Peak memory under 2 GB", memory(self.peak), self.peak < MEMORY_LIMIT)

    def summary(self) -> list[str]:
        faults = [("No wrong answer or failed run", f"{len(self.faults)} faults", "**missed**")]
        return [line([self.name, *row]) for row in self.targets + (faults if self.faults else [])]

    def markdown(self) -> str:
        faults = [f"**Fault:** {fault}" for fault in self.faults]
        tables = ["\n".join(table) for table in self.tables if len(table) > 2]
        return "\n\n".join([*faults, *tables, self.footer]).strip()
