"""Payments as people make them: in whole cents, and in few transfers."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from fairpick._model.numbers import Number, simplest


class Transfer(NamedTuple):
    payer: str | None
    receiver: str | None
    amount: Number


def in_cents(amounts: Sequence[Number]) -> list[int]:
    """Each goes to one of its two nearest cents, by largest remainder, so that the sum is kept."""
    cents, remainders = zip(*(divmod(100 * amount, 1) for amount in amounts), strict=True)
    by_remainder = sorted(range(len(cents)), key=lambda at: -remainders[at])
    raised = set(by_remainder[: round(100 * sum(amounts)) - sum(cents)])
    return [int(whole) + (at in raised) for at, whole in enumerate(cents)]


def transfers(names: Sequence[str], cents: Sequence[int]) -> tuple[Transfer, ...]:
    """At most one for each person. Equal amounts are paired, then the largest with the largest."""
    parties, balances = [*names, None], [*cents, -sum(cents)]
    owed = defaultdict(list)
    for party in reversed(range(len(parties))):
        if balances[party] > 0:
            owed[balances[party]].append(party)
    made, payers = [], []
    for party, balance in enumerate(balances):
        if balance < 0 and owed.get(-balance):
            made.append((party, owed[-balance].pop(), -balance))
        elif balance < 0:
            payers.append((balance, party))
    receivers = sorted((-amount, party) for amount, some in owed.items() for party in some)
    payers.sort()
    while payers:
        (debt, payer), (claim, receiver) = heapq.heappop(payers), heapq.heappop(receivers)
        amount = -max(debt, claim)
        made.append((payer, receiver, amount))
        if debt + amount:
            heapq.heappush(payers, (debt + amount, payer))
        if claim + amount:
            heapq.heappush(receivers, (claim + amount, receiver))
    return tuple(
        Transfer(parties[payer], parties[receiver], simplest(Fraction(amount, 100)))
        for payer, receiver, amount in sorted(made)
    )
