"""The terms in force, in words."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from fairpick._model.instance import Instance
from fairpick._report.layout import counted, series, shown, things

COUNTS = frozenset({"min_owners", "max_owners", "min_objects", "max_objects"})
_MOST_NAMED = 6


def terms_in_force(instance: Instance) -> list[str]:
    """A sentence for each; none for a plain instance."""
    terms, sentences = instance._terms, []
    if instance._constrained:
        sentences += [_owners(instance), _loads(instance), _forbidden(instance), _clashes(instance)]
    if "entitlements" in instance._features:
        parts = [
            f"{shown(name)} {Fraction(entitlement, terms.entitled)}"
            for name, entitlement in zip(instance.agents, terms.entitlements, strict=True)
        ]
        sentences.append(f"The entitlements are: {series(parts, most=12, last=', ')}.")
    if instance._are_costs:
        sentences.append("The numbers are burdens: less is better.")
    elif instance._has_chores:
        sentences.append("A value below 0 is a burden.")
    return [*filter(None, sentences)]


def own_terms(instance: Instance, agent: int) -> list[str]:
    """Those that bind one agent, with nothing of the others' loads or conflicts."""
    terms, sentences = instance._terms, []
    if instance._constrained:
        sentences += [_owners(instance), _clashes(instance)]
        if load := _load(instance, agent):
            sentences.insert(0, f"You get {load}.")
        if barred := instance._objects.at(terms.forbidden[agent]):
            sentences.append(f"You cannot be given {things(barred)}.")
    if "entitlements" in instance._features:
        part = Fraction(terms.entitlements[agent], terms.entitled)
        sentences.append(f"Your entitlement is {part} of the whole.")
    return [*filter(None, sentences)]


def _between(least: int, most: int | None, noun: str) -> str:
    if most is None:
        return f"at least {counted(least, noun)}" if least else ""
    if least == most:
        return f"exactly {counted(most, noun)}" if most else f"no {noun}"
    return f"{f'{least:,} to' if least else 'at most'} {counted(most, noun)}"


def _load(instance: Instance, agent: int) -> str:
    least, most = instance._terms.min_objects[agent], instance._terms.max_objects[agent]
    return _between(least, None if most == len(instance.objects) else most, "object")


def _owners(instance: Instance) -> str:
    least, most = instance._terms.min_owners, instance._terms.max_owners
    if len(set(least)) == len(set(most)) == 1:
        return f"Each object goes to {_between(least[0], most[0], 'person')}."
    if least == most:
        return (
            f"Each object goes to a set number of people, from {min(most):,} to {max(most):,} "
            f"({sum(most):,} in all)."
        )
    seats = f"{min(most):,} to " * (min(most) < max(most)) + counted(max(most), "seat")
    needed = f"{sum(least):,} must be filled" if any(least) else "none has a minimum"
    return f"Each object has {seats} ({sum(most):,} in all); {needed}."


def _loads(instance: Instance) -> str:
    people = defaultdict(list)
    for agent, name in enumerate(instance.agents):
        people[_load(instance, agent)].append(name)
    if len(people) == 1:
        return f"Each person gets {next(iter(people)) or 'any number of objects'}."
    groups = sorted(people.items(), key=lambda group: -len(group[1]))
    parts = [f"{who_get(names)} {load or 'any number'}" for load, names in groups]
    if len(parts) > 5:
        parts[4:] = ["the rest have other limits"]
    return f"{'; '.join(parts)}."


def who_get(names: Sequence[str], *, most: int = 3) -> str:
    """Such as "Ann gets", "Ann and Bo get" or "20 people get"."""
    subject = series([*map(shown, names)]) if len(names) <= most else counted(len(names), "person")
    return f"{subject} get{'s' * (len(names) == 1)}"


def _forbidden(instance: Instance) -> str:
    barred = [(a, objects) for a, objects in enumerate(instance._terms.forbidden) if objects]
    if (count := sum(len(objects) for _, objects in barred)) > _MOST_NAMED:
        return f"{count:,} pairs of person and object are forbidden."
    parts = [
        f"{shown(instance.agents[agent])} cannot have {things(instance._objects.at(objects))}"
        for agent, objects in barred
    ]
    return "; ".join(parts) + "." * bool(parts)


def _clashes(instance: Instance) -> str:
    clashes = instance._terms.clashes
    if len(clashes) > 3:
        return (
            f"{len(clashes):,} groups of objects clash, which limits what one person gets of each."
        )
    parts = [f"{most:,} of {things(instance._objects.at(group))}" for group, most in clashes]
    return f"Nobody gets more than {'; nor more than '.join(parts)}." if parts else ""
