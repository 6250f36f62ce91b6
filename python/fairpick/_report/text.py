"""Instances, allocations, verdicts, audits and divisions as a person reads them in a terminal."""

from collections.abc import Iterable

from fairpick._criteria.audit import Audit
from fairpick._criteria.direct import proportional_share
from fairpick._criteria.verdict import Verdict
from fairpick._model.allocation import Allocation
from fairpick._model.instance import Instance
from fairpick._model.result import as_text
from fairpick._report import rules, summary, tally
from fairpick._report.advice import advice
from fairpick._report.layout import (
    WIDTH,
    bundle,
    counted,
    paragraph,
    percentage,
    series,
    shown,
    table,
    width,
)
from fairpick._report.terms import terms_in_force
from fairpick._report.views import total
from fairpick._report.wording import Wording
from fairpick._rules.division import Division

_MOST_AGENTS = 50
_MOST_OBJECTS = 200
_MOST_ON_ROSTERS = 1000
_FEW = 10
_EVERYTHING = "--json, or to_dict() in Python, gives everything"
_EVERY_LINE = "--out, --html or --json gives them all"


def _agents_shown(instance: Instance) -> range:
    return range(len(instance.agents) if len(instance.agents) <= _MOST_AGENTS else _FEW)


def _sections(*sections: str) -> str:
    return "\n\n".join(filter(None, sections))


def _paragraphs(sentences: Iterable[str], *, indent: int = 0) -> str:
    return "\n".join(paragraph(sentence, indent=indent) for sentence in sentences if sentence)


def terms_section(instance: Instance) -> str:
    terms = _paragraphs(terms_in_force(instance), indent=2)
    return terms and f"Terms\n{terms}"


@as_text.register
def _instance(instance: Instance) -> str:
    agents, words = _agents_shown(instance), Wording.of(instance)

    def cell(agent: int, position: int) -> str:
        is_forbidden = position in instance._terms.forbidden[agent]
        return "forbidden" if is_forbidden else words.worth(instance._worth(agent, [position]))

    columns = [["", *(shown(instance.agents[agent]) for agent in agents)]]
    used = max(map(width, columns[0]))
    for position, name in enumerate(instance.objects):
        column = [shown(name), *(cell(agent, position) for agent in agents)]
        used += 2 + max(map(width, column))
        if used > WIDTH and position:
            break
        columns.append(column)
    text = table(zip(*columns, strict=True))
    if (len(agents), len(columns) - 1) != (len(instance.agents), len(instance.objects)):
        text += "\n" + paragraph(
            f"({len(agents)} of {counted(len(instance.agents), 'agent')} and {len(columns) - 1} of "
            f"{counted(len(instance.objects), 'object')} shown; {_EVERYTHING}.)"
        )
    return _sections(text, terms_section(instance))


@as_text.register(Allocation)
def _allocation(allocation: Allocation, indent: int = 0, *, with_places: bool = False) -> str:
    instance, words = allocation.instance, Wording.of(allocation.instance)
    agents = _agents_shown(instance)
    longest = max(len(allocation._holdings[agent]) for agent in agents)
    is_short = sum(len(allocation._holdings[agent]) for agent in agents) <= _MOST_OBJECTS
    most = _MOST_OBJECTS if len(instance.objects) <= _MOST_OBJECTS or is_short else _FEW
    ranked = tally.tally(allocation).bundles if with_places else None

    def row(agent: int) -> list[str]:
        whole, held = total(instance, agent), list(allocation.bundles[agent])
        worth = words.worth(allocation.utilities[agent])
        if not words.has_total or words.costs:
            worth = f"{'burden' if words.costs else 'worth'} {worth}"
        cells = [
            shown(instance.agents[agent]),
            worth + f" of {words.worth(whole)}" * words.has_total,
        ]
        if not words.constrained and (words.weighted or words.mixed):
            cells.append(f"(share {words.worth(proportional_share(instance, agent))})")
        if ranked:
            groups = [f"{bundle(names, most=most)} ({label})" for names, label in ranked[agent]]
            return [*cells, "; ".join(groups) or bundle(held)]
        return [*cells, bundle(held, most=most)]

    rows = [*map(row, agents)]
    text = table(rows, "<>".ljust(len(rows[0]), "<"), indent=indent)
    hidden = len(instance.agents) - len(agents)
    if not hidden and longest <= most:
        return text
    note = counted(hidden, "more agent") if hidden else "Long bundles are cut short"
    rest = _EVERY_LINE if with_places else _EVERYTHING
    return f"{text}\n{paragraph(f'({note}; {rest}.)', indent=indent)}"


@as_text.register
def _verdict(verdict: Verdict) -> str:
    row = summary.verdict_row(verdict)
    return f"{row.title}: {row.answer}\n{_grounds(row, indent=2)}"


@as_text.register
def _audit(audit: Audit) -> str:
    return _sections(outcome(audit.allocation), _criteria(audit))


@as_text.register
def _division(division: Division) -> str:
    order, alternative = _picking_order(division), ""
    if division.alternative is not None:
        about = paragraph(rules.about_alternative(division, division.alternative))
        alternative = f"{about}\n{_allocation(division.alternative.allocation, 2)}"
    return _sections(
        outcome(division.allocation, is_divided=True),
        _paragraphs([*rules.about_rule(division), *rules.out_of_reach(division)]),
        order,
        _criteria(division.audit, order_shown=bool(order) and rules.is_sincere(division)),
        alternative,
    )


def outcome(allocation: Allocation, *, is_divided: bool = False) -> str:
    instance = allocation.instance
    is_organised = tally.is_organised(instance)
    worth = "burden by their own numbers" if instance._are_costs else "worth by their own values"
    bundles = _allocation(allocation, 2, with_places=is_organised)
    return _sections(
        _choices(allocation) if is_organised else "",
        f"Who gets what, with its {worth}\n{bundles}",
        _paragraphs(advice(allocation, is_divided=is_divided)),
        _rosters(allocation) if is_organised else "",
        terms_section(instance),
    )


def _choices(allocation: Allocation) -> str:
    found, people = tally.tally(allocation), len(allocation.instance.agents)
    rows = [[c.label, f"{c.people:,}", percentage(c.people, people)] for c in found.choices]
    if not found.is_one_each:
        copies = sum(choice.objects for choice in found.choices)
        for row, choice in zip(rows, found.choices, strict=True):
            row += [f"{choice.objects:,}", percentage(choice.objects, copies)]
        rows.insert(0, ["", "people, by their best", "", "objects handed out", ""])
    spread = tally.loads(allocation)
    loads = f"Everyone gets {spread[0][0]}."
    if len(spread) > 1:
        parts = [f"{size} for {counted(count, 'person')}" for size, count in spread]
        loads = f"Loads: {', '.join(parts)}."
    unlucky = tally.about_the_unlucky(allocation, most=_MOST_AGENTS)
    notes = _paragraphs([found.headline, found.note, *unlucky, loads], indent=2)
    return f"Who gets which choice\n{table(rows, indent=2)}\n{notes}"


def _rosters(allocation: Allocation) -> str:
    rosters, seats = tally.rosters(allocation), tally.about_seats(allocation)
    if max(roster.seats for roster in rosters) <= 1:
        left = [shown(roster.name) for roster in rosters if roster.free]
        return paragraph(f"{seats} Free: {series(left, most=_MOST_OBJECTS)}.") if left else ""
    listed = rosters if len(rosters) <= _MOST_OBJECTS else rosters[:_FEW]
    is_whole = sum(len(roster.holders) for roster in listed) <= _MOST_ON_ROSTERS
    rows = [
        [
            shown(roster.name),
            f"{len(roster.holders):,} of {roster.seats:,}",
            f"{roster.free:,} free" if roster.free else "full",
            series(
                [*map(shown, roster.holders)], most=_MOST_ON_ROSTERS if is_whole else 4, last=", "
            ),
        ]
        for roster in listed
    ]
    lines = [paragraph(f"Rosters: {seats}"), table(rows, "<>><", indent=2)]
    if hidden := len(rosters) - len(listed):
        lines.append(f"  ({counted(hidden, 'more object')}; --html gives every roster in full.)")
    elif not is_whole:
        lines.append("  (--html gives every roster in full.)")
    return "\n".join(lines)


def _picking_order(division: Division) -> str:
    instance = division.allocation.instance
    # Nobody will sit down to pick what an optimiser chose for a whole class.
    if division.objective is not None and tally.is_organised(instance):
        return ""
    sequence, picks = division.sequence, division.picks
    if not sequence or not picks:
        return ""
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
    picked = rules.what_is_picked(Wording.of(instance), sincerely=rules.is_sincere(division))
    return f"{paragraph(f'Picking order: at each turn, that person takes {picked}')}\n{text}"


def _criteria(audit: Audit, *, order_shown: bool = False) -> str:
    ladders = summary.ladders(audit, order_shown=order_shown)
    return _sections(*map(_ladder, ladders), _paragraphs([summary.left_out(audit)]))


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
    return _paragraphs([f"({row.meaning})", row.evidence], indent=indent)
