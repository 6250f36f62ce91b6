"""One person's page: the outcome, with nothing that follows from another's values.

The template gets finished words and no instance, so all that a page can reveal is chosen here.
"""

from typing import NamedTuple

import numpy as np

from fairpick._criteria.audit import Audit
from fairpick._criteria.table import check
from fairpick._criteria.verdict import Verdict
from fairpick._model.allocation import Allocation
from fairpick._model.instance import Instance
from fairpick._report.explanations import explanation
from fairpick._report.layout import series, shown
from fairpick._report.rendering import render
from fairpick._report.rules import about_lots
from fairpick._report.terms import own_terms
from fairpick._report.views import allowed, remembered, views
from fairpick._report.wording import Wording
from fairpick._rules.division import Division

_MOST_CARDS = 24
_MOST_OBJECTS = 1000
_MOST_ON_ROSTERS = 5000
_SECONDS_FOR_A_SHARE = 0.2


class Card(NamedTuple):
    name: str
    is_own: bool
    lines: list[tuple[str, str]]
    worth: str


class Line(NamedTuple):
    name: str
    value: str
    is_own: bool
    seats: str
    holders: str


def private_page(result: Audit | Division, agent: int) -> str:
    allocation, instance = result.allocation, result.allocation.instance
    view = views(allocation)[agent]
    words = Wording.of(instance, view)
    as_cards = len(instance.agents) <= _MOST_CARDS and len(instance.objects) <= _MOST_OBJECTS
    as_cards = as_cards and not words.constrained
    maxmin = _own_maxmin(allocation, agent) if as_cards and view.own < view.share else None
    about = []
    if isinstance(result, Division):
        about = [f'Divided by the rule "{result.rule}".', *about_lots(result)]
    return render(
        "private.html",
        private=True,
        title=f"The division, for {shown(view.name)}",
        words=words,
        explanation=explanation(allocation, agent, words, maxmin),
        cards=_cards(allocation, agent, words) if as_cards else [],
        lines=[] if as_cards else _lines(allocation, agent, words),
        objects=len(instance.objects),
        terms=[*own_terms(instance, agent), *about],
    )


def _own_maxmin(allocation: Allocation, agent: int) -> Verdict:
    """The audit's verdict speaks of everyone, so this one is reached without the others' values."""
    instance = allocation.instance
    rows = [[0] * len(instance.objects)] * len(instance.agents)
    values = [*rows[:agent], instance._rows[agent].values(), *rows[agent + 1 :]]
    alone = Instance(
        values, instance.agents, instance.objects, entitlements=instance._terms.entitlements
    )
    return check(
        Allocation._of(alone, allocation._holdings), "maxmin-share", time_limit=_SECONDS_FOR_A_SHARE
    )


def _cards(allocation: Allocation, agent: int, words: Wording) -> list[Card]:
    instance = allocation.instance

    def card(holder: int) -> Card:
        held = allocation._holdings[holder]
        lines = [(instance.objects[at], words.worth(instance._worth(agent, [at]))) for at in held]
        worth = words.worth(instance._worth(agent, held))
        return Card(instance.agents[holder], holder == agent, lines, worth)

    return sorted(map(card, range(len(instance.agents))), key=lambda card: not card.is_own)


def _lines(allocation: Allocation, agent: int, words: Wording) -> list[Line]:
    """Her own objects, then the others from her favourite down.

    An author must not learn who reviews her paper, so what is forbidden to her has no names.
    """
    instance, held = allocation.instance, allocation._holdings[agent]
    row, is_open = instance._rows[agent], allowed(instance, agent).tolist()
    weights, own, rosters = row.weights.tolist(), set(held), _rosters(allocation)
    order = np.argsort(-row.weights, kind="stable").tolist()
    order.sort(key=lambda at: (at not in own, not is_open[at]))
    values = {weight: words.worth(row.value(weight)) for weight in set(weights)}
    is_whole = sum(map(len, allocation._holders)) <= _MOST_ON_ROSTERS
    return [
        Line(
            instance.objects[at],
            values[weights[at]] if is_open[at] else "forbidden",
            at in own,
            rosters[at][0],
            rosters[at][1] if (is_whole and is_open[at]) or at in own else "",
        )
        for at in order[: max(_MOST_OBJECTS, len(held))]
    ]


@remembered
def _rosters(allocation: Allocation) -> list[tuple[str, str]]:
    """For each object, its seats if it has several, and its holders."""
    pairs = zip(allocation.holders.values(), allocation.instance._terms.max_owners, strict=True)
    return [
        (
            f"{len(holders):,} of {seats:,}" if seats > 1 else "",
            series([*map(shown, holders)], most=len(holders), last=", ") or "nobody",
        )
        for holders, seats in pairs
    ]
