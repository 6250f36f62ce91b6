"""Whether the terms can be met, and if not, why."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fairpick import _native
from fairpick._model.clock import must_decide
from fairpick._model.errors import InputError
from fairpick._model.names import Names, quoted

if TYPE_CHECKING:
    from fairpick._model.instance import Instance

# Only clashes that overlap call for a search, and making an instance has no time limit of its own.
_SEARCH_SECONDS = 60
_MOST_NAMED = 5


def check_feasible(instance: "Instance") -> None:
    """Refuse terms that no allocation meets, with the cause."""
    terms = instance._terms
    if any(terms.min_owners) or any(terms.min_objects):
        cause = _by_totals(instance) or _by_flow(instance)
        if cause:
            raise InputError(f"the terms cannot be met: {cause}")


def _by_totals(instance: "Instance") -> str | None:
    terms, agents, objects = instance._terms, instance._agents, instance._objects
    if max(terms.min_owners) > len(agents.names):
        greediest = terms.min_owners.index(max(terms.min_owners))
        return f"{_need(objects, [greediest], terms.min_owners)}; {_there_are(agents)}"
    if max(terms.min_objects) > len(objects.names):
        greediest = terms.min_objects.index(max(terms.min_objects))
        return f"{_need(agents, [greediest], terms.min_objects)}; {_there_are(objects)}"
    if sum(terms.min_owners) > (room := sum(terms.max_objects)):
        need = _need(objects, _needy(terms.min_owners), terms.min_owners)
        return f"{need}; {_all(agents)} can take {room:,} (max_objects)"
    if sum(terms.min_objects) > (seats := sum(terms.max_owners)):
        need = _need(agents, _needy(terms.min_objects), terms.min_objects)
        return f"{need}; {_all(objects)} can go to {seats:,} (max_owners)"
    return None


def _by_flow(instance: "Instance") -> str | None:
    with must_decide("the search for an allocation that keeps to the clashes"):
        found = _native.flow.infeasibility(instance._problem, _SEARCH_SECONDS)
    if found is None:
        return None
    terms, agents, objects = instance._terms, instance._agents, instance._objects
    kind, members, available = found
    if kind == "clashes":
        return "every allocation that meets the counts gives somebody objects that clash"
    if kind == "bundle":
        need = _need(agents, members, terms.min_objects)
        return f"{need}; among any so many that are not forbidden, some clash"
    barred = list(map(set, terms.forbidden))
    if kind == "objects":
        need, others, limit = _need(objects, members, terms.min_owners), agents, "max_objects"
        partners = [agent for agent, her in enumerate(barred) if not her.issuperset(members)]
    else:
        need, others, limit = _need(agents, members, terms.min_objects), objects, "max_owners"
        closed = set.intersection(*(barred[agent] for agent in members))
        partners = [position for position in range(len(objects.names)) if position not in closed]
    them = "it" if len(members) == 1 and kind == "objects" else "them"
    if not partners:
        return f"{need}; every {others.kind} is forbidden to {them}"
    who = _some(others, partners)
    if len(partners) < len(others.names):
        who = f"only {who} {'is' if len(partners) == 1 else 'are'} not forbidden to {them}, and"
    limits = [term for term in (limit, "forbidden", "clashes") if term in instance._features]
    verb = "take" if kind == "objects" else "supply"
    return f"{need}; {who} can {verb} {available:,} ({', '.join(limits) or limit})"


def _needy(counts: Sequence[int]) -> list[int]:
    return [position for position, count in enumerate(counts) if count]


def _need(names: Names, members: Sequence[int], counts: Sequence[int]) -> str:
    total, noun = sum(counts[at] for at in members), "owner" if names.kind == "object" else "object"
    need = f"{total:,} {noun}{'s' * (total != 1)}"
    need = f"needs {need}" if len(members) == 1 else f"need {need} in all"
    return f"{_some(names, members)} {need} (min_{noun}s)"


def _some(names: Names, members: Sequence[int]) -> str:
    if len(members) == len(names.names) > 1:
        return _all(names)
    shown = ", ".join(map(quoted, names.at(members[:_MOST_NAMED])))
    more = f" and {len(members) - _MOST_NAMED:,} more" if len(members) > _MOST_NAMED else ""
    return f"{names.kind}{'s' * (len(members) > 1)} {shown}{more}"


def _all(names: Names) -> str:
    count = len(names.names)
    return f"the {count:,} {names.kind}s" if count > 1 else f"the only {names.kind}"


def _there_are(names: Names) -> str:
    count = len(names.names)
    return f"there are only {count:,} {names.kind}s" if count > 1 else f"there is one {names.kind}"
