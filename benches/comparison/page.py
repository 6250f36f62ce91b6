"""Putting a suite's results between its markers on the page, and summing the page up."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

from comparison.bench import machine
from comparison.section import Section, heading, line
from comparison.timing import Ratio, seconds

_COLUMNS = ("Suite", "Question", "Sizes", "fairpick", "Peer", "Speed-up", "Least")


def update(path: Path, section: Section) -> None:
    text = path.read_text(encoding="utf-8")
    if f"<!-- {section.name} -->" not in text:
        text += f"\n## {section.name.capitalize()}\n\n<!-- {section.name} -->\n"
        text += f"<!-- /{section.name} -->\n"
    text = _replaced(text, section.name, section.markdown())
    draft = path.with_suffix(".draft")
    draft.write_text(summarised(text, machine()), encoding="utf-8")
    draft.replace(path)


def summarised(text: str, machine: str) -> str:
    """The summary is read off the tables, so it covers the suites that this run left out."""
    table = "\n".join([*heading(_COLUMNS), *_summary_rows(_replaced(text, "summary", ""))])
    return _replaced(text, "summary", f"{table}\n\nMeasured on {machine}.")


def _summary_rows(text: str) -> Iterator[str]:
    for suite, body in re.findall(r"<!-- (\S+) -->(.*?)<!-- /\1 -->", text, re.DOTALL):
        for table in re.findall(r"(?:^\|.*\n)+", body, re.MULTILINE):
            titles, _, *rows = (row[2:-2].split(" | ") for row in table.splitlines())
            if "fairpick" in titles:
                yield line([f"[{suite}](#{suite})", titles[0], *_summary(titles, rows)])


def _summary(titles: list[str], rows: list[list[str]]) -> list[object]:
    ours = titles.index("fairpick")
    sizes = re.findall(r"\d[\d,]*×[\d,]*\d", " ".join(row[0] for row in rows))
    sizes.sort(key=lambda size: math.prod(map(int, size.replace(",", "").split("×"))))
    times = sorted((row[ours] for row in rows if seconds(row[ours])), key=seconds)
    spans = [" to ".join(dict.fromkeys(ends[:1] + ends[-1:])) or "–" for ends in (sizes, times)]
    column = titles.index("Ratio") if "Ratio" in titles else None
    ratios = [ratio for row in rows if column and (ratio := Ratio.parse(row[column]))]
    if not ratios:
        return [*spans, "–", "–", "–"]
    least = min(ratios, key=lambda ratio: ratio.value)
    return [*spans, ", ".join(titles[ours + 1 : column]), Ratio.mean(ratios), least]


def _replaced(text: str, name: str, content: str) -> str:
    before, opening, rest = text.partition(f"<!-- {name} -->\n")
    return f"{before}{opening}\n{content}\n\n{rest[rest.index(f'<!-- /{name} -->') :]}"
