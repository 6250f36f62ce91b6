"""Putting a suite's results between its markers on the page, and leaving the rest as it is."""

from pathlib import Path

from comparison.section import Section, heading
from comparison.suites import SUITES


def summary_table(rows: list[str]) -> str:
    return "\n".join([*heading(["Suite", "Target", "Measured", "Result"]), *rows])


def update(path: Path, section: Section) -> None:
    before, _, after = _split(path.read_text(encoding="utf-8"), section.name)
    before, summary, after = _split(f"{before}\n{section.markdown()}\n\n{after}", "summary")
    rows = []
    for name in SUITES:
        kept = [row for row in summary.splitlines() if row.startswith(f"| [{name}]")]
        rows += section.summary() if name == section.name else kept
    draft = path.with_suffix(".draft")
    draft.write_text(f"{before}\n{summary_table(rows)}\n\n{after}", encoding="utf-8")
    draft.replace(path)


def _split(text: str, name: str) -> tuple[str, str, str]:
    """The text up to and with the opening marker, between the two, and from the closing one."""
    opening = f"<!-- {name} -->\n"
    start = text.index(opening) + len(opening)
    end = text.index(f"<!-- /{name} -->", start)
    return text[:start], text[start:end], text[end:]
