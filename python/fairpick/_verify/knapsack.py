"""What one agent can make of given prices: a knapsack problem, solved exactly."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

from fairpick._verify.fields import Steps, TooLong
from fairpick._verify.products import LOG_BITS, log_above

_MOST_STATES = 1_000_000


@dataclass(frozen=True)
class Payoff:
    """What a utility earns. It never falls as the utility rises."""

    lowest: int
    """A lower utility is not allowed."""
    highest: int
    """A higher utility earns no more."""
    bonuses: Sequence[tuple[int, int]] = ()
    """Thresholds, each with what reaching it earns."""
    log_factor: int = 0
    """A utility above 0 also earns this times the logarithm of its worth, rounded up."""
    log_unit: int = 0

    def at(self, utility: int) -> int:
        utility = min(utility, self.highest)
        earned = sum(bonus for threshold, bonus in self.bonuses if utility >= threshold)
        if not self.log_factor or utility <= 0:
            return earned
        earned += (self.log_factor * (log_above(utility) + self.log_unit) >> LOG_BITS) + 2
        # A worth below 1 has a negative logarithm.
        return max(earned, self.at(0)) if self.lowest <= 0 else earned

    def conjugate(self, price: int, weight: int) -> int:
        """The most that `weight * payoff - price * utility` can be."""
        points = [self.lowest, self.highest, *(threshold for threshold, _ in self.bonuses)]
        if self.log_factor:
            peak = self.log_factor * weight // price
            points += [1, peak, peak + 1]
        allowed = {point for point in points if self.lowest <= point <= self.highest}
        return max(weight * self.at(point) - price * point for point in allowed)


def greatest_surplus(
    offers: Iterable[tuple[int, int, int]],
    held: int,
    payoff: Payoff,
    steps: Steps,
    floor: int | None = None,
) -> tuple[int, list[int]] | None:
    """The greatest payoff less price, with the objects to buy; with a `floor`, any above it.

    An offer is an object, its weight and its price, of any sign, and `held` is her utility so far.
    This is Pisinger's expanding core (1997). It starts from the best of the bundles that are greedy
    by price per weight, and puts objects in or takes them out, nearest to that margin first. A
    bundle is kept while no other is both better and cheaper, and while trading fractions of objects
    at the margin could still lift it above the best.
    """
    paid, bought, choices = 0, set(), []
    for position, weight, price in offers:
        if price < 0 or (price == 0 and weight > 0):
            bought.add(position)
            held, paid, weight, price = held + weight, paid + price, -weight, -price
        if weight > 0:
            choices.append((weight, price, position))
    # Unequal ratios differ by enough that these quotients order them exactly.
    shift = 2 * max(choices, default=(0,))[0].bit_length()
    choices.sort(key=lambda choice: (choice[1] << shift) // choice[0])
    utilities = accumulate((weight for weight, _, _ in choices), initial=held)
    costs = accumulate((price for _, price, _ in choices), initial=paid)
    greedy = list(zip(utilities, costs, strict=True))
    if greedy[-1][0] < payoff.lowest or payoff.highest < payoff.lowest:
        return None
    effort = (1 + (shift + greedy[-1][1].bit_length()) // 256) ** 2
    steps.spend(effort * len(greedy) * (4 + len(payoff.bonuses)))
    surplus, split = max(
        (payoff.at(utility) - cost, size)
        for size, (utility, cost) in enumerate(greedy)
        if utility >= payoff.lowest
    )
    best, changes = (surplus, 0) if floor is None or surplus > floor else (floor, None)

    @cache
    def margin(index: int) -> tuple[int, int, int]:
        weight, price, _ = choices[index]
        return weight, price, payoff.conjugate(price, weight)

    # Utility, cost negated so that the best sort last, and a bit for each choice that is reversed.
    states = [(greedy[split][0], -greedy[split][1], 0)]
    first, last = split, split - 1
    for index in sorted(range(len(choices)), key=lambda index: abs(2 * (index - split) + 1)):
        if not states or (floor is not None and changes is not None):
            break
        steps.spend(effort * len(states) * 2)
        if len(states) > _MOST_STATES:
            raise TooLong
        sign, bit = 1 if index >= split else -1, 1 << index
        gain, charge = sign * choices[index][0], sign * choices[index][1]
        first, last = min(first, index), max(last, index)
        weight_out, price_out, most_out = margin(max(first - 1, 0))
        weight_in, price_in, most_in = margin(min(last + 1, len(choices) - 1))
        merged = states + [(u + gain, money - charge, bits | bit) for u, money, bits in states]
        merged.sort(reverse=True)
        states, richest = [], merged[0][1] - 1
        for state in merged:
            utility, money, bits = state
            if money <= richest:
                continue
            richest, lacking = money, best + 1 - money
            if (
                most_in + price_in * utility >= weight_in * lacking
                and most_out + price_out * utility >= weight_out * lacking
            ):
                states.append(state)
                if bits & bit and utility >= payoff.lowest and payoff.at(utility) >= lacking:
                    best, changes = payoff.at(utility) + money, bits
    if changes is None:
        return None
    flipped = {c[2] for index, c in enumerate(choices) if (index < split) != changes >> index & 1}
    return best, sorted(bought ^ flipped)
