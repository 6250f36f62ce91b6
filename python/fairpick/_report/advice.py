"""Where a result looks like the answer to another question, what to ask instead."""

import math

import numpy as np

from fairpick._model.allocation import Allocation
from fairpick._model.numbers import Number
from fairpick._report.layout import counted, shown, the
from fairpick._report.tally import rosters
from fairpick._report.views import views
from fairpick._report.wording import Wording

# Fewer people than this are more likely a family than a class.
_CLASS = 8
_LONGEST_LIST = 12


def advice(allocation: Allocation, *, is_divided: bool) -> list[str]:
    if allocation.instance._has_chores:
        return []
    terms = _many_get_nothing(allocation) or _several_from_short_lists(allocation)
    is_class = bool(terms) and len(allocation.instance.agents) >= _CLASS
    payments = _one_outweighs(allocation) if is_divided and not is_class else ""
    return [*filter(None, [payments, terms])]


def _many_get_nothing(allocation: Allocation) -> str:
    instance, holdings = allocation.instance, allocation._holdings
    limits = zip(views(allocation), holdings, instance._terms.max_objects, strict=True)
    count = sum(not held and view.total > 0 and limit > 0 for view, held, limit in limits)
    if count < max(3, len(holdings) / 10):
        return ""
    sentences = [f"{count:,} of {counted(len(holdings), 'person')} get nothing."]
    if max(instance._terms.max_owners) <= 1:
        sentences.append("If an object can go to several people, give its seats with --max-owners.")
    else:
        sentences.append("More seats (--max-owners) would make room.")
    if max(map(len, holdings)) > 1:
        sentences.append("--max-objects limits what one person gets.")
    if sum(instance._terms.max_owners) >= len(holdings) and any(
        r.free for r in rosters(allocation)
    ):
        sentences.append("--min-objects 1 places everyone, if need be where they did not ask.")
    if not instance._constrained:
        sentences.append("--terms applies any capacities that the file itself holds.")
    return " ".join(sentences)


def _several_from_short_lists(allocation: Allocation) -> str:
    """A class that ranks a few of many projects, on one scale, usually wants one each."""
    instance = allocation.instance
    people, objects = len(instance.agents), len(instance.objects)
    several = sum(len(held) > 1 for held in allocation._holdings)
    if instance._features or people < _CLASS or objects > 4 * people or 4 * several < people:
        return ""
    marks: set[Number] = set()
    for row in instance._rows:
        listed = row.weights[row.weights > 0].tolist()
        if len(set(listed)) < len(listed) or len(listed) > min(objects / 3, _LONGEST_LIST):
            return ""
        marks.update(map(row.value, listed))
    if len(marks) > _LONGEST_LIST:
        return ""
    return (
        f"{several:,} of {people:,} people get more than one object. If each is to get just one "
        "of their choices, add --max-objects 1."
    )


def _one_outweighs(allocation: Allocation) -> str:
    instance = allocation.instance
    if instance._constrained:
        return ""
    words = Wording.of(instance)
    short = [(agent, v) for agent, v in enumerate(views(allocation)) if 3 * v.own < 2 * v.share]
    for agent, view in sorted(short, key=lambda entry: entry[1].own / entry[1].share):
        weights = instance._rows[agent].weights
        # With two houses and three heirs, it is both together that outweigh the rest.
        large = np.flatnonzero(weights > math.floor(int(weights.sum()) * view.entitled)).tolist()
        if 2 * instance._worth(agent, large) > view.total:
            position = int(weights.argmax())
            top = instance._worth(agent, [position])
            return (
                f"{words.gets(shown(view.name), view.own)}, far below {words.part()} "
                f"({words.amount(view.share)}), because {the(instance.objects[position])} alone is "
                f"worth {words.amount(top)} to them and cannot be split. If the values are money, "
                "fairpick settle evens that out with payments."
            )
    return ""
