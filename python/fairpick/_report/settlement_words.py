"""What is said of a settlement, in the terminal and on pages alike."""

import heapq
import math
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from fairpick._model.numbers import Number, simplest
from fairpick._payments.settlement import Settlement
from fairpick._report.layout import counted, money, series, shown, things
from fairpick._report.terms import own_terms, terms_in_force


class Place(NamedTuple):
    """Someone's bundle and payment, by one agent's values."""

    holder: int
    worth: Number | None
    """None if she could not take it over."""
    payment: Number
    """To the cent."""
    total: Number
    """Scaled to her own entitlement."""


class SettlementWords:
    """With a `reader`, they are addressed to her, and rest on no values but hers."""

    def __init__(self, settlement: Settlement, reader: int | None = None) -> None:
        self.settlement, self.reader = settlement, reader
        self.given = given = settlement._estate.given
        self.is_rent = settlement.rent is not None
        self.are_costs = given._are_costs
        if reader is not None:
            own = given._rows[reader].weights
            self.are_costs = bool(own.min() < 0 and own.max() <= 0)
        self.is_weighted = "entitlements" in given._features

    def people(self, most: int) -> list[int]:
        """The first few, from the reader on."""
        return sorted(range(len(self.given.agents)), key=lambda agent: agent != self.reader)[:most]

    def name(self, agent: int) -> str:
        return shown(self.given.agents[agent])

    def amount(self, value: Number) -> str:
        return money(value, self.settlement._estate.currency or "")

    def size(self, value: Number) -> str:
        return self.amount(max(value, -value))

    def worth(self, value: Number) -> str:
        """A value, or the burden that it stands for."""
        return self.amount(-value if self.are_costs else value)

    def valued(self, value: Number) -> str:
        return f"{'a burden of' if self.are_costs else 'worth'} {self.worth(value)}"

    def outcome(self, net: Number) -> str:
        if not (self.is_rent or self.are_costs):
            return f"with {self.amount(net)}"
        return f"{self.size(net)} {'ahead' if net > 0 else 'behind'}" if net else "even"

    def payment(self, agent: int, *, you: bool = False) -> str:
        paid, s = self.settlement._rounded(agent), "" if you else "s"
        if paid > 0:
            return f"receive{s} {self.amount(paid)}"
        return f"pay{s} {self.amount(-paid) if paid else 'nothing'}"

    def title(self) -> str:
        people = series([*map(shown, self.given.agents)], most=5)
        joint = {1: "for", 2: "between"}.get(len(self.given.agents), "among")
        if self.settlement.rent is not None:
            return f"Splitting a rent of {self.amount(self.settlement.rent)} {joint} {people}"
        objects = counted(len(self.given.objects), "chore" if self.are_costs else "object")
        cash = self.settlement._estate.cash
        also = f" and a debt of {self.size(cash)}" if cash < 0 else ""
        also += f" and {self.amount(cash)} in cash" if cash > 0 else ""
        return f"Dividing {objects}{also} {joint} {people}"

    def terms(self) -> list[str]:
        given, reader = self.given, self.reader
        sentences = terms_in_force(given) if reader is None else own_terms(given, reader)
        if self.is_rent:
            sentences = [s for s in sentences if not s.startswith(_LOADS)]
        if self.is_rent and self.is_weighted:
            sentences.append(
                "Entitlements share out what the rooms are worth above the rent, not the rent."
            )
        if self.settlement._estate.prices:
            sentences.append(
                "A chore goes to an outsider who charges less than it costs anyone who can take it."
                if self.are_costs
                else "An object is sold if it fetches more than it is worth to all who can take it."
            )
        if self.settlement.shuffle is not None:
            sentences.append(f"Ties were broken by lot, with the seed {self.settlement.shuffle}.")
        return sentences

    def without_owner(self) -> list[str]:
        """What is sold, and what is left."""
        settlement, sentences = self.settlement, []
        sales = {name: price for name, price in settlement.sold.items() if price >= 0}
        fees = {name: -price for name, price in settlement.sold.items() if price < 0}
        for label, prices in (("Sold", sales), ("Left to an outsider", fees)):
            if prices:
                parts = [f"{shown(name)} for {self.amount(p)}" for name, p in prices.items()]
                sentences.append(f"{label}: {series(parts, most=12)}.")
        if settlement.sold:
            cash = self.size(settlement.cash)
            sentences[-1] += f" That makes {cash} to {'pay' if settlement.cash < 0 else 'share'}."
        holders = settlement.allocation.holders.items()
        if left := [
            shown(name) for name, who in holders if not who and name not in settlement.sold
        ]:
            sentences.append(
                f"Left {'empty' if self.is_rent else 'over'}: {series(left, most=12)}."
            )
        return sentences

    def transfers(self) -> list[tuple[str, bool]]:
        """Each as a sentence, with whether it concerns the reader. Those that do come first."""
        lines = []
        reader = None if self.reader is None else self.given.agents[self.reader]
        debt = "the rent" if self.is_rent else "the bill" if self.are_costs else "the debt"
        for payer, receiver, value in self.settlement.transfers:
            amount = self.amount(value)
            if payer is None:
                text = f"{shown(receiver or '')} takes {amount} from the cash"
            elif receiver is None:
                text = f"{shown(payer)} pays {amount} of {debt}"
            else:
                text = f"{shown(payer)} pays {shown(receiver)} {amount}"
            lines.append((text, reader is not None and reader in (payer, receiver)))
        return sorted(lines, key=lambda line: not line[1])

    def about_payments(self) -> list[str]:
        payments, sentences = dict(self.settlement.payments or {}), []
        if self.is_rent and (paid := [shown(name) for name, p in payments.items() if p > 0]):
            sentences.append(
                f"{series(paid)} {'is' if len(paid) == 1 else 'are'} paid to stay: with every "
                "rent at 0 or more, someone would envy someone else."
            )
        if self.reader is None and (loss := self._loss()):
            things, owed = ("rooms", "rent") if self.is_rent else ("objects", "debt")
            sentences.append(
                f"To those who get them, the {things} are worth {self.amount(loss)} less than the "
                f"{owed}, and that loss is shared too."
            )
        if any((100 * payment) % 1 for payment in payments.values()):
            sentences.append("Payments are rounded to the cent, and still add up.")
        return sentences

    def _loss(self) -> Number:
        """By how much the rent or the debt is more than the goods are worth."""
        worth = sum(self.settlement.utilities.values())
        return 0 if self.are_costs or worth < 0 else max(0, -self.settlement.cash - worth)

    @cached_property
    def _per_entitlement(self) -> list[tuple[int, int]]:
        """For each agent, 1 and her exact payment, over her entitlement, on one integer scale."""
        payments, shares = dict(self.settlement.payments or {}), self.given._terms.entitlements
        scale = math.lcm(*set(shares)) * math.lcm(*{p.denominator for p in payments.values()})
        pairs = zip(payments.values(), shares, strict=True)
        return [(scale // share, paid * scale // share) for paid, share in pairs]

    def places(self, agent: int, most: int) -> list[Place]:
        """Her own, and then the best of the others, by the exact payments."""
        weights, row = self.settlement._worths(agent), self.given._rows[agent]
        shares, (top, bottom) = self.given._terms.entitlements, row.unit.as_integer_ratio()

        def rank(holder: int) -> tuple[bool, bool, int]:
            weight, (one, paid) = weights[holder], self._per_entitlement[holder]
            return holder != agent, weight is None, -(weight or 0) * top * one - paid * bottom

        def place(holder: int) -> Place:
            weight, paid = weights[holder], self.settlement._rounded(holder)
            worth = None if weight is None else row.value(weight)
            total = Fraction(((worth or 0) + paid) * shares[agent], shares[holder])
            return Place(holder, worth, paid, simplest(total))

        return [*map(place, heapq.nsmallest(most, range(len(weights)), key=rank))]

    def reckoning(self, agent: int, place: Place) -> str:
        """How the total of a place comes about."""
        who = "you" if agent == self.reader else self.name(agent)
        if place.worth is None:
            return f"not open to {who}"
        shares = self.given._terms.entitlements
        ratio = Fraction(shares[agent], shares[place.holder])
        scaled = f"; times {ratio} for the entitlements" * (ratio != 1)
        return f"{self.valued(place.worth)} to {who}; {self.payment(place.holder)}{scaled}"

    def reason(self, agent: int) -> str:
        """Why she would not swap."""
        own, *others = self.places(agent, 2)
        is_reader = agent == self.reader
        who = "you" if is_reader else self.name(agent)
        noun = "chore" if self.are_costs else "object"
        gets, pays = "You get" if is_reader else f"{who} gets", self.payment(agent, you=is_reader)
        if held := self.settlement.allocation.bundles[agent]:
            what = things(held) if len(held) <= 3 else counted(len(held), noun)
            text = f"{gets} {what}, {self.valued(own.worth or 0)} to {who}, and {pays}"
        else:
            text = f"{gets} no {noun} and {pays}"
        text += f". That leaves {who} {self.outcome(own.total)}."
        if not others:
            return text
        best = others[0]
        if best.worth is None:
            return f"{text} The terms keep {who} from taking anyone else's place."
        other = self.name(best.holder)
        swap = f"The best swap, with {other}," if self.given.agents[2:] else f"A swap with {other}"
        text += f" {swap} would leave {who} {self.outcome(best.worth + best.payment)}"
        shares = self.given._terms.entitlements
        if shares[agent] != shares[best.holder]:
            whose = "your" if is_reader else f"{who}'s"
            scaled = self.outcome(best.total).removeprefix("with ")
            text += f", or {scaled} when scaled to {whose} entitlement"
        if best.total > own.total:
            return f"{text}: the same, but for rounding."
        return f"{text}{': no better' if best.total == own.total else ''}."

    def cycle(self) -> list[str]:
        """Why no payments can end the envy. Each step holds two people's values."""
        settlement, shares = self.settlement, self.given._terms.entitlements
        members = self.given._agents.positions(settlement.cycle or (), "the cycle")
        steps, weight = [], Fraction(0)
        for agent, other in zip(members, members[1:] + members[:1], strict=True):
            worth = self.given._rows[agent].value(settlement._worths(agent)[other] or 0)
            own = settlement.utilities[other]
            weight += Fraction(worth - own, shares[other])
            name, holder = self.name(agent), self.name(other)
            steps.append(
                f"{holder}'s {'room' if self.is_rent else 'bundle'} is "
                f"{self.valued(worth)} to {name}, and {self.worth(own)} to {holder}."
            )
        if len({shares[agent] for agent in members}) == 1:
            gain = f"they would together be {self.amount(weight * shares[members[0]])} better off"
        else:
            whole = self.amount(weight * self.given._terms.entitled)
            gain = f"the differences, each divided by the holder's fraction, add up to {whole}"
        move = "If they swapped" if len(members) == 2 else "If each took the next one's place"
        return [
            *steps,
            f"{move}, {gain}. Payments only move money among them, so at least one of them would "
            "always want the change.",
        ]

    def what_payments_reveal(self) -> str:
        if self.settlement._optimum is None or self.is_rent or self.given._constrained:
            return (
                "Everyone sees the payments, and can tell something of your values from them, as "
                "you can of theirs."
            )
        return (
            "Everyone sees the payments, and can work out from them what each person's own bundle "
            "is worth to that person. They do not give your other values away."
        )

    def advice(self) -> str:
        """What to do about a cycle."""
        if self.settlement._optimum is None:
            return "Settle without an allocation, to have the objects go where they are worth most."
        return (
            "This allocation has the greatest total value that was found, but under these terms "
            "that is not enough. Try "
            + ("equal entitlements, " * self.is_weighted)
            + "looser limits, or an allocation of your own."
        )

    def guarantee(self) -> str:
        settlement, sentences = self.settlement, []
        least = "Of all the payments that leave nobody envious"
        if self.is_rent and max((settlement.payments or {}).values()) <= 0:
            least = "Of all the rents of 0 or more that leave nobody envious"
        allowing = ", allowing for entitlements" * self.is_weighted
        sentences.append(f"{least}, these do most for whoever is worst off{allowing}.")
        better = "a smaller total burden" if self.are_costs else "a greater total value"
        within = " within the terms" * self.given._constrained
        if settlement.proven_optimal:
            sentences.append(f"No other allocation{within} has {better}.")
        elif settlement._optimum is not None:
            sentences.append(f"Time ran out, so another allocation may have {better}.")
        return " ".join(sentences)


_LOADS = ("Each person gets", "You get")
