"""Instances, allocations, verdicts, audits and divisions as a person reads them in a terminal."""

from fairpick._criteria.audit import Audit
from fairpick._criteria.verdict import Verdict
from fairpick._model.allocation import Allocation
from fairpick._model.instance import Instance
from fairpick._model.result import as_text
from fairpick._report import summary
from fairpick._report.layout import WIDTH, bundle, counted, number, paragraph, shown, table, width
from fairpick._report.views import total
from fairpick._rules.division import Division

_MOST_AGENTS = 50
_MOST_OBJECTS = 200
_FEW = 10
_EVERYTHING = "--json, or to_dict() in Python, gives everything"


def _agents_shown(instance: Instance) -> range:
    return range(len(instance.agents) if len(instance.agents) <= _MOST_AGENTS else _FEW)


@as_text.register
def _instance(instance: Instance) -> str:
    agents = _agents_shown(instance)
    columns = [["", *(shown(instance.agents[agent]) for agent in agents)]]
    used = max(map(width, columns[0]))
    for position, name in enumerate(instance.objects):
        column = [shown(name), *(number(instance._worth(agent, [position])) for agent in agents)]
        used += 2 + max(map(width, column))
        if used > WIDTH and position:
            break
        columns.append(column)
    text = table(zip(*columns, strict=True))
    if (len(agents), len(columns) - 1) == (len(instance.agents), len(instance.objects)):
        return text
    return f"{text}\n" + paragraph(
        f"({len(agents)} of {counted(len(instance.agents), 'agent')} and {len(columns) - 1} of "
        f"{counted(len(instance.objects), 'object')} shown; {_EVERYTHING}.)"
    )


@as_text.register(Allocation)
def _allocation(allocation: Allocation, indent: int = 0) -> str:
    instance = allocation.instance
    agents = _agents_shown(instance)
    most = _MOST_OBJECTS if len(instance.objects) <= _MOST_OBJECTS else _FEW
    rows = [
        [
            shown(instance.agents[agent]),
            f"{number(allocation.utilities[agent])} of {number(total(instance, agent))}",
            bundle(allocation.bundles[agent], most=most),
        ]
        for agent in agents
    ]
    text = table(rows, "<><", indent=indent)
    hidden = len(instance.agents) - len(agents)
    if not hidden and max(map(len, allocation._holdings)) <= most:
        return text
    note = counted(hidden, "more agent") if hidden else "Long bundles are cut short"
    return f"{text}\n{paragraph(f'({note}; {_EVERYTHING}.)', indent=indent)}"


@as_text.register
def _verdict(verdict: Verdict) -> str:
    row = summary.verdict_row(verdict)
    return f"{row.title}: {row.answer}\n{_grounds(row, indent=2)}"


@as_text.register
def _audit(audit: Audit) -> str:
    return "\n\n".join([_who_gets_what(audit.allocation), *map(_ladder, summary.ladders(audit))])


@as_text.register
def _division(division: Division) -> str:
    opening = [*summary.about_rule(division), *summary.out_of_reach(division)]
    sections = ["\n".join(map(paragraph, opening)), _who_gets_what(division.allocation)]
    if division.sequence is not None and division.picks is not None:
        sections.append(_picking_order(division.sequence, division.picks))
    sections += map(_ladder, summary.ladders(division.audit, order_shown=True))
    if division.alternative is not None:
        about = paragraph(summary.about_alternative(division, division.alternative))
        sections.append(f"{about}\n{_allocation(division.alternative.allocation, 2)}")
    return "\n\n".join(sections)


def _who_gets_what(allocation: Allocation) -> str:
    return f"Who gets what, with its worth by their own values\n{_allocation(allocation, 2)}"


def _picking_order(sequence: tuple[str, ...], picks: tuple[str, ...]) -> str:
    count = len(picks) if len(picks) <= _MOST_OBJECTS else _FEW
    digits = len(str(count))
    steps = [
        f"{turn + 1:>{digits}}. {shown(sequence[turn])}: {shown(picks[turn])}"
        for turn in range(count)
    ]
    across = max(1, WIDTH // (max(map(width, steps)) + 2))
    down = -(-count // across)
    across = -(-count // down)
    steps += [""] * (across * down - count)
    text = table([steps[row::down] for row in range(down)], "<" * across, indent=2)
    if count < len(picks):
        text += f"\n  ({counted(len(picks) - count, 'more turn')}; {_EVERYTHING}.)"
    return f"Picking order: at each turn, that person takes a favourite of what is left\n{text}"


def _ladder(ladder: summary.Ladder) -> str:
    lines = [f"{ladder.title}: {ladder.standing}" if ladder.standing else ladder.title]
    for row in ladder.rows:
        mark = "->" if row.is_level else "  "
        if row.answer == "undecided":
            lines.append(f"{mark} ?    {row.title}: undecided")
        else:
            lines.append(f"{mark} {row.answer:<3}  {row.title}")
        lines.append(_grounds(row, indent=8))
    return "\n".join(lines)


def _grounds(row: summary.VerdictRow, *, indent: int) -> str:
    return "\n".join(paragraph(text, indent=indent) for text in (f"({row.meaning})", row.evidence))
