"""For each person, why a division is or is not fair to them, by their own values alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fairpick._criteria.verdict import Verdict
from fairpick._model.allocation import Allocation
from fairpick._report.layout import series, shown, the, things
from fairpick._report.sentences import secured
from fairpick._report.views import View, allowed, extreme_object, is_partly_closed, scaled, views
from fairpick._report.wording import Wording

_MOST_MISSED = 4


@dataclass(frozen=True)
class Explanation:
    name: str
    headline: str
    text: str


def explanation(
    allocation: Allocation,
    agent: int,
    words: Wording,
    maxmin: Verdict | None,
    more: Sequence[str] = (),
) -> Explanation:
    """`maxmin` is a verdict on the maxmin share, and `more` are sentences to end with."""
    view, held = views(allocation)[agent], things(allocation.bundles[agent])
    if not view.magnitude:
        nothing = "You mind none of them" if words.costs else "You put no value on anything"
        text = f"You get {held}. {nothing}, so no division is better for you."
        return Explanation(view.name, "Fair to you", text)
    worth = "which is a burden to you of" if words.costs else "which you value at"
    whole = f" out of {words.worth(view.total)}" * words.has_total
    opening = f"You get {held}, {worth} {words.worth(view.own)}{whole}."
    if not allocation._holdings[agent] and not words.has_total:
        opening = "You get nothing."
    if words.constrained:
        standing = _about_choices(allocation, agent)
    else:
        standing = _about_share(view, words, maxmin)
    sentences = [opening, *standing, _about_envy(allocation, agent, words), *more]
    return Explanation(
        view.name, _headline(allocation, agent, words), " ".join(filter(None, sentences))
    )


def _headline(allocation: Allocation, agent: int, words: Wording) -> str:
    view, part = views(allocation)[agent], words.part("your")
    if words.constrained:
        weights = allocation.instance._rows[agent].weights
        asked = (weights > 0) & allowed(allocation.instance, agent)
        if asked.any() and not asked[allocation._holdings[agent]].any():
            return "Nothing that you asked for"
        return "You would rather be in another's place" if view.envies else "Fair to you"
    if view.own < view.share:
        return f"{'More' if words.costs else 'Less'} than {part}"
    if view.envies:
        return f"{'No more than ' * words.costs}{part}, but not your first choice".capitalize()
    return "Fair to you"


def _about_share(view: View, words: Wording, maxmin: Verdict | None) -> list[str]:
    part, gap = words.part("your"), view.own - view.share
    if not gap:
        return [f"That is exactly {part}."]
    comparison = f"{words.amount(max(gap, -gap))} {'more' if (gap > 0) != words.costs else 'less'}"
    sentences = [f"That is {comparison} than {part} ({words.worth(view.share)})."]
    if gap < 0 and maxmin is not None:
        had = f"had you made the bundles yourself and chosen last{words.allowing}, you could"
        if maxmin.holds:
            better = "less" if words.costs else "more"
            sentences.append(f"But objects cannot be cut up: {had} not have been sure of {better}.")
        elif maxmin.evidence.get("agent") == view.name:
            sure = f"{'no more than ' * words.costs}{words.worth(secured(maxmin))}"
            sentences.append(f"{had.capitalize()} have been sure of {sure}.")
    return sentences


def _about_choices(allocation: Allocation, agent: int) -> list[str]:
    """What she would have liked instead, or as well, and what stood in the way."""
    instance, held = allocation.instance, allocation._holdings[agent]
    weights, is_open = instance._rows[agent].weights, allowed(instance, agent)
    has_room = len(held) < instance._terms.max_objects[agent]
    bar = min([*weights[held].tolist(), *[0] * has_room], default=weights.max())
    is_missed = is_open & (weights > bar)
    is_missed[held] = False
    missed = np.flatnonzero(is_missed)
    if not len(missed):
        return ["Nothing else that is open to you would suit you better."]
    best = missed[np.argsort(-weights[missed], kind="stable")[:_MOST_MISSED]].tolist()
    named = [f"{the(instance.objects[at])} ({_obstacle(allocation, agent, at)})" for at in best]
    if len(held) == 1 and not has_room:
        listing = series(named + [""] * (len(missed) - len(best)), most=_MOST_MISSED)
        return [f"You would have preferred {listing}."]
    return [f"Next on your list {'is' if len(missed) == 1 else 'are'} {series(named)}."]


def _obstacle(allocation: Allocation, agent: int, position: int) -> str:
    """The state of an object that she does not get."""
    terms, held = allocation.instance._terms, allocation._holdings[agent]
    if (free := terms.max_owners[position] - len(allocation._holders[position])) == 0:
        return "taken" if terms.max_owners[position] == 1 else "full"
    for group, most in terms.clashes:
        if position in group and len(both := sorted({*group} & {*held})) >= most > 0:
            return f"clashes with {things(allocation.instance._objects.at(both), most=2)}"
    return "free" if terms.max_owners[position] == 1 else f"{free:,} free"


def _about_envy(allocation: Allocation, agent: int, words: Wording) -> str:
    view = views(allocation)[agent]
    if view.rival is None:
        return ""
    rival = shown(allocation.instance.agents[view.rival])
    worth = f"{words.is_worth(view.rival_worth)} to you"
    if is_partly_closed(allocation, agent, view.rival):
        worth += ", counting only what you could hold"
    if view.rival_scaled != view.rival_worth:
        worth += f", or {words.worth(view.rival_scaled)} on the scale of your entitlement"
    if not view.envies and words.weighted:
        closest = f"the closest, {rival}'s bundle, {worth}"
        return f"For their entitlement, nobody does better than you: {closest}."
    if not view.envies:
        return (
            "You would gain nothing by changing places with anyone: the best other bundle, "
            f"{rival}'s, {worth}."
        )
    opening = f"You would rather have {rival}'s bundle, which {worth}."
    if words.weighted:
        opening = f"For their entitlement, {rival} does better than you: that bundle {worth}."
    return (
        opening if words.constrained else f"{opening} {_up_to_one(allocation, agent, view.rival)}"
    )


def _up_to_one(allocation: Allocation, agent: int, rival: int) -> str:
    """Whether one object makes the difference: the best of theirs, or the worst of her own."""
    view, ways = views(allocation)[agent], []
    if best := extreme_object(allocation, agent, rival):
        relief = scaled(allocation.instance, best[1], agent, rival)
        ways.append((relief, f"without {the(best[0])}"))
    if worst := extreme_object(allocation, agent, agent, min):
        ways.append((-worst[1], f"if you were spared {the(worst[0])},"))
    relief, change = max(ways, key=lambda way: way[0])
    if view.rival_scaled - relief <= view.own:
        return f"The difference is one object: {change} it would be no better than yours."
    return f"Even {change} it would be better than yours."
