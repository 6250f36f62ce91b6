"""For each person, why a division is or is not fair to them."""

from dataclasses import dataclass

from fairpick._criteria.audit import Audit
from fairpick._model.numbers import Number
from fairpick._report.layout import number, shown
from fairpick._report.sentences import gains, secured, the, things
from fairpick._report.views import View, best_object


@dataclass(frozen=True)
class Explanation:
    name: str
    headline: str
    text: str


def explanations(audit: Audit, seen: list[View], count: int) -> list[Explanation]:
    """A paragraph for each of the first `count` agents."""
    trades = (verdict.evidence.get("dominating") for verdict in audit.criteria.values())
    better = next(filter(None, trades), None)
    gained = gains(audit.allocation, better) if better else {}
    return [_explanation(audit, seen, agent, gained) for agent in range(min(count, len(seen)))]


def _explanation(
    audit: Audit, seen: list[View], agent: int, gained: dict[str, Number]
) -> Explanation:
    view = seen[agent]
    held = things(audit.allocation.bundles[agent])
    if not view.total:
        text = f"You get {held}. You put no value on anything, so no division is better for you."
        return Explanation(view.name, "Fair to you", text)
    sentences = [
        f"You get {held}, which you value at {number(view.own)} out of {number(view.total)}.",
        *_about_share(audit, view),
        _about_envy(audit, seen, agent),
    ]
    if view.name in gained:
        gain = number(gained[view.name])
        sentences.append(f"A trade that hurts nobody would bring you {gain} more.")
    headline = "Fair to you"
    if view.own < view.equal_part:
        headline = "Less than an equal part"
    elif view.envies:
        headline = "An equal part, but not your first choice"
    return Explanation(view.name, headline, " ".join(filter(None, sentences)))


def _about_share(audit: Audit, view: View) -> list[str]:
    part, gap = number(view.equal_part), view.own - view.equal_part
    if not gap:
        return ["That is exactly an equal part."]
    comparison = (
        f"That is {number(max(gap, -gap))} {'more' if gap > 0 else 'less'} than an equal part"
    )
    sentences = [f"{comparison} ({part})."]
    maxmin = audit.criteria.get("maxmin-share")
    if gap < 0 and maxmin is not None:
        if maxmin.holds:
            sentences.append(
                "But objects cannot be cut up: had you made the bundles yourself and chosen last, "
                "you could not have been sure of more."
            )
        elif maxmin.evidence.get("agent") == view.name:
            sentences.append(
                "Had you made the bundles yourself and chosen last, you could have been sure of "
                f"{number(secured(maxmin))}."
            )
    return sentences


def _about_envy(audit: Audit, seen: list[View], agent: int) -> str:
    view = seen[agent]
    if view.rival is None:
        return ""
    rival, worth = shown(seen[view.rival].name), number(view.rival_worth)
    if not view.envies:
        return (
            "You would gain nothing by changing places with anyone: the best other bundle, "
            f"{rival}'s, is worth {worth} to you."
        )
    name, value = best_object(audit.allocation, agent, view.rival)
    rest = f"Even without {the(name)} it would be better than yours."
    if view.rival_worth - value <= view.own:
        rest = (
            f"The difference is one object: without {the(name)} it would be no better than yours."
        )
    return f"You would rather have {rival}'s bundle, which is worth {worth} to you. {rest}"
