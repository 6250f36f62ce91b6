"""`settle` against the definitions, an exact linear program and cases worked by hand."""

import json
import pickle
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairpick as fp
import oracle_money
import oracle_terms
import strategies
from fairpick._payments.cents import in_cents, transfers
from oracle_terms import Case

CASH = st.sampled_from([0, 0, 7, -12, Fraction(10, 3), 1000])
UNCONSTRAINED = ("entitlements", "chores")


def bundles_of(settlement):
    objects = settlement.allocation.instance.objects
    return tuple(tuple(map(objects.index, b)) for b in settlement.allocation.bundles.values())


def check(case, settlement, cash, is_rent=False):
    """Everything that a settlement promises of its payments, or of its cycle."""
    bundles, agents = bundles_of(settlement), settlement.allocation.instance.agents
    assert bundles in case.allocations and settlement.cash == cash
    assert fp.verify(json.loads(json.dumps(settlement.to_dict()))).complete
    best = oracle_money.best_level(case, bundles, cash, is_rent)
    assert bool(settlement) == (best is not None)
    if best is None:
        cycle = list(map(agents.index, settlement.cycle))
        assert oracle_money.cycle_weight(case, bundles, cycle, is_rent) > 0
        assert settlement.payments is settlement.net is None
        return
    payments = list(settlement.payments.values())
    assert sum(payments) == cash and not oracle_money.envious(case, bundles, payments, is_rent)
    nets = list(map(sum, zip(oracle_terms.utilities(case, bundles), payments, strict=True)))
    assert list(settlement.net.values()) == nets
    levels = list(map(Fraction, nets, case.entitlements))
    if not is_rent or oracle_money.best_level(case, bundles, cash, True, capped=True) is None:
        assert min(levels) == best
        return
    assert max(payments) <= 0
    for agent, level in enumerate(levels):
        floors = [(other, theirs) for other, theirs in enumerate(levels) if theirs <= level]
        assert oracle_money.best_level(case, bundles, cash, True, True, [agent], floors) == level


@given(strategies.allocated_cases(), CASH)
def test_a_given_allocation_gets_the_best_payments_or_a_cycle(allocated, cash):
    case, bundles = allocated
    settlement = fp.settle(fp.Allocation(fp.Instance(**case.keywords), bundles), cash)
    assert bundles_of(settlement) == bundles and not settlement.proven_optimal
    check(case, settlement, cash)


@given(strategies.cases(), CASH, st.none() | st.integers(0, 9))
def test_a_chosen_allocation_has_the_greatest_sum(case, cash, seed):
    settlement = fp.settle(fp.Instance(**case.keywords), cash, shuffle=seed)
    assert bundles_of(settlement) in oracle_money.greatest_sums(case)
    assert settlement.proven_optimal and (settlement or case.constrained)
    check(case, settlement, cash)


@given(strategies.cases(UNCONSTRAINED), st.booleans(), CASH)
def test_few_objects_move_the_least_money_of_all(case, alike, cash):
    if alike:
        case = replace(case, values=case.values[:1] * len(case.values))

    def moved(bundles):
        own, shares = oracle_terms.utilities(case, bundles), case.entitlements
        level = Fraction(sum(own) + cash, sum(shares))
        return sum(abs(level * share - utility) for share, utility in zip(shares, own, strict=True))

    found = sum(map(abs, fp.settle(fp.Instance(**case.keywords), cash).payments.values()))
    # The search compares amounts in floating point.
    slack = Fraction(sum(map(abs, map(max, zip(*case.values, strict=True)))) + 1000, 10**11)
    assert found <= min(map(moved, oracle_money.greatest_sums(case))) + slack


@given(strategies.cases(("max_objects", "forbidden", "clashes", "entitlements")))
def test_a_cycle_is_shown_only_if_every_best_allocation_of_those_objects_has_one(case):
    settlement = fp.settle(fp.Instance(**case.keywords))
    for bundles in () if settlement else oracle_money.greatest_sums(case):
        if sorted(sum(bundles, ())) == sorted(sum(bundles_of(settlement), ())):
            assert oracle_money.best_level(case, bundles, 0) is None


@given(strategies.cases(strategies.FEATURES[2:]), st.data())
def test_sales_count_towards_the_greatest_sum(case, data):
    pool = st.sampled_from([v + step for row in case.values for v in row for step in (0, 1, -1)])
    prices = data.draw(st.dictionaries(st.sampled_from(case.objects), pool, min_size=1))
    prices = {o: price for o, price in prices.items() if price > 0 or case.min_owners[o]}
    settlement = fp.settle(fp.Instance(**case.keywords), 5, sale_prices=prices)
    least = [0 if o in prices else count for o, count in enumerate(case.min_owners)]
    selling = replace(case, min_owners=tuple(least))
    assert bundles_of(settlement) in oracle_money.greatest_sums(selling, prices)
    check(selling, settlement, 5 + sum(settlement.sold.values()))
    if not case.constrained:
        above = {o: p for o, p in sorted(prices.items()) if p > max(row[o] for row in case.values)}
        assert settlement.sold == {f"o{o + 1}": price for o, price in above.items()}


@st.composite
def flats(draw):
    people = draw(st.integers(1, 4))
    rooms = draw(st.integers(max(1, people - 1), min(4, people + 1)))
    top, scale = draw(st.sampled_from([3, 10, 10])), draw(st.sampled_from([1, 1, 10**30 + 1]))
    row = st.lists(st.integers(0, top).map(lambda v: v * scale), min_size=rooms, max_size=rooms)
    terms = {"max_owners": [2] + [1] * (rooms - 1)} if rooms < people else {}
    if draw(st.integers(0, 3)) == 0:
        terms["entitlements"] = draw(st.lists(st.integers(1, 3), min_size=people, max_size=people))
    if min(rooms, people) > 1 and draw(st.integers(0, 3)) == 0:
        terms["forbidden"] = [(0, draw(st.integers(0, rooms - 1)))]
    values = draw(st.lists(row, min_size=people, max_size=people))
    return values, terms, draw(st.integers(0, 2 * top)) * scale


@given(flats())
def test_rents_are_the_best_of_0_or_more_if_there_are_any(flat):
    values, terms, rent = flat
    case = Case.of(values, **terms, min_owners=0, min_objects=1, max_objects=1)
    settlement = fp.settle(fp.Instance(values, **terms), rent=rent)
    assert bundles_of(settlement) in oracle_money.greatest_sums(case)
    assert settlement or "entitlements" in terms
    check(case, settlement, -rent, is_rent=True)


def test_rents_where_the_plain_formula_would_pay_someone_to_stay():
    generator, seen = random.Random(0), 0
    while seen < 12:
        values = [[generator.randrange(30) for _ in range(4)] for _ in range(4)]
        shares = generator.choice([[1, 1, 1, 1], [2, 2, 3, 2]])
        rent, instance = generator.randrange(40), fp.Instance(values, entitlements=shares)
        settlement = fp.settle(instance, rent=rent)
        plain = fp.settle(settlement.allocation, -rent)
        if plain and plain.payments != settlement.payments:
            case = Case.of(values, entitlements=shares, min_objects=1, max_objects=1)
            check(case, settlement, -rent, is_rent=True)
            seen += 1


def test_two_rents_worked_by_hand():
    flat = fp.Instance([[500, 100, 150], [250, 250, 250], [100, 400, 250]])
    assert list(fp.settle(flat, rent=1000).payments.values()) == [-450, -200, -350]
    tight = fp.Instance([[0, 1, 9], [1, 8, 1], [2, 5, 3]])
    settlement = fp.settle(tight, rent=10)
    assert list(settlement.payments.values()) == [Fraction(-11, 2), Fraction(-9, 2), 0]
    assert fp.settle(settlement.allocation, cash=-10).payments["a3"] == 1


def test_the_heir_who_gets_the_house_pays_the_others():
    values = [[450, 12], [420, 18], [400, 11]]
    heirs = fp.Instance(values, ["Ann", "Bo", "Cy"], ["house", "car"], entitlements=[2, 1, 1])
    settlement = fp.settle(heirs, cash=32)
    assert dict(settlement.net) == {"Ann": 250, "Bo": 125, "Cy": 125}
    assert settlement.transfers == (("Ann", "Bo", 75), ("Ann", "Cy", 125), (None, "Bo", 32))
    assert pickle.loads(pickle.dumps(settlement)).to_dict() == settlement.to_dict()


def test_a_given_allocation_loses_what_is_better_sold():
    allocation = fp.Allocation(fp.Instance([[5, 1], [2, 3]]), [[0], [1]])
    settlement = fp.settle(allocation, sale_prices=[5, 4])
    assert (settlement.sold, settlement.cash) == ({"o2": 4}, 4)
    assert dict(settlement.net) == {"a1": Fraction(9, 2), "a2": Fraction(9, 2)}


def test_nobody_envies_the_pay_for_a_chore_that_she_may_not_do():
    chores = fp.Instance([[0, -4], [-10, -9]], forbidden=[(0, 0)])
    assert list(fp.settle(chores).payments.values()) == [-3, 3]


@pytest.mark.parametrize("limit", [None, 10])
def test_many_objects_at_their_appraisals_need_next_to_no_money(limit):
    generator = random.Random(1)
    row = [generator.randrange(1, 10_000) for _ in range(60)]
    settlement = fp.settle(fp.Instance([row] * 6, max_objects=limit))
    assert sum(map(abs, settlement.payments.values())) < sum(row) / 500


def test_worthless_objects_are_spread_and_the_lot_decides_who_gets_the_house():
    instance = fp.Instance([[0] * 6] * 3)
    assert list(map(len, fp.settle(instance).allocation.bundles.values())) == [2, 2, 2]
    house = fp.Instance([[9]] * 3)
    assert {fp.settle(house, shuffle=seed).allocation.owners for seed in range(20)} == {
        (0,), (1,), (2,)
    }  # fmt: skip


def test_values_and_entitlements_of_any_width():
    tiny, huge = Fraction(1, 10**25 + 7), 10**25
    case = Case.of([[3 * tiny, tiny], [huge, huge + 1], [1, 2]], entitlements=[2**55, 3**33, 7])
    instance = fp.Instance(**case.keywords)
    check(case, fp.settle(instance, tiny), tiny)
    for bundles in case.allocations:
        check(case, fp.settle(fp.Allocation(instance, bundles), huge), huge)


@given(st.lists(st.fractions(-50, 50, max_denominator=700), min_size=1, max_size=7))
def test_cents_keep_the_sum_and_the_transfers_are_few(amounts):
    cents, names = in_cents(amounts), list("abcdefg"[: len(amounts)])
    assert sum(cents) == round(100 * sum(amounts))
    assert all(abs(whole - 100 * amount) < 1 for whole, amount in zip(cents, amounts, strict=True))
    made = transfers(names, cents)
    assert len(made) <= len(names) and all(amount > 0 for *_, amount in made)
    for name, whole in zip(names, cents, strict=True):
        assert sum(a * ((to == name) - (by == name)) for by, to, a in made) * 100 == whole


SQUARE = fp.Instance([[1, 2], [2, 1]])


@pytest.mark.parametrize(
    ("subject", "options", "message"),
    [
        ([[1]], {}, "expected an Instance or an Allocation"),
        (SQUARE, {"cash": "lots"}, "the cash: 'lots' is not a number"),
        (SQUARE, {"cash": float("nan")}, "the cash: 'nan' is not a finite"),
        (SQUARE, {"cash": 1, "rent": 1}, "the cash or the rent, not both"),
        (SQUARE, {"rent": -1}, "the rent must be 0 or more"),
        (SQUARE, {"rent": True}, "the rent: True is not a number"),
        (SQUARE, {"rent": 1, "sale_prices": {}}, "rent does not take sale prices"),
        (SQUARE, {"sale_prices": {"o3": 1}}, "unknown object 'o3'"),
        (SQUARE, {"sale_prices": [1]}, "1 sale prices were given for 2"),
        (SQUARE, {"sale_prices": "prices.csv"}, "must be a dict by object"),
        (fp.Instance([[1], [2]], max_owners=2), {"sale_prices": [3]}, "capacities .max_owners."),
        (fp.Instance([[1], [2]]), {"rent": 5}, "2 people and 1 room;.*--max-owners"),
        (fp.Instance([[1, 2]], min_objects=2), {"rent": 5}, "one room, but for 'a1' min_objects"),
        (fp.Allocation(SQUARE, [[0, 1], []]), {"rent": 5}, "one room, but .* gives 'a1' 2"),
        (fp.Allocation(SQUARE, [[0], [1]]), {"shuffle": 1}, "the allocation is given"),
    ],
)
def test_bad_input_is_refused_with_its_cause(subject, options, message):
    with pytest.raises(fp.InputError, match=message):
        fp.settle(subject, **options)
