"""How a file was read: in one line, and in full for `describe`."""

import shlex
from typing import Any

from fairpick._model.instance import Instance
from fairpick._model.provenance import Provenance
from fairpick._report.layout import counted, paragraph, series, shown, table

_CELLS = {"ranks": "ranks, 1 the best", "choices": "choices"}
_MOST_DROPPED = 40


def reading_line(instance: Instance, provenance: Provenance) -> str:
    """Such as: Read a.csv as values: 2 agents (Ann, Bo) and 3 objects (piano, car, desk)."""

    def some(names: tuple[str, ...], noun: str) -> str:
        first = [shown(name[:20]) for name in names[:2]] + ["…"] * (len(names) > 2)
        return f"{counted(len(names), noun)} ({', '.join(first)})"

    cells = _CELLS.get(provenance.setting("layout"))
    cells = cells or ("costs" if provenance.setting("costs") else "values")
    line = (
        f"Read {shown(provenance.file)} as {cells}: "
        f"{some(instance.agents, 'agent')}, {some(instance.objects, 'object')}"
    )
    # An earlier answer goes by its line, since the person is not left out.
    present = {"", *instance.agents} if provenance.dropped else set()
    dropped = [
        place if name in present else shown(name[:20]) for place, name, _ in provenance.dropped
    ]
    return f"{line}{'; left out ' * bool(dropped)}{series(dropped, most=3)}."


def reading_section(provenance: Provenance) -> str:
    flags = " ".join(_flag(name, setting) for name, setting in provenance.inferred.items())
    parts = [
        paragraph(f"Read from {shown(provenance.file)}, as if with:"),
        paragraph(flags, indent=2),
    ]
    rows = [
        [omission.place, shown(omission.name[:30]), omission.reason]
        for omission in provenance.dropped[:_MOST_DROPPED]
    ]
    if rows:
        parts += ["Left out:", table(rows, "<<<", indent=2)]
    if more := len(provenance.dropped) - len(rows):
        parts.append(f"  and {more:,} more, which --json lists")
    return "\n".join(parts)


def _flag(name: str, setting: Any) -> str:
    flag = name.replace("_", "-")
    if isinstance(setting, bool):
        return f"--{'' if setting else 'no-'}{flag}"
    return f"--{flag}={shown(shlex.quote(setting))}"
