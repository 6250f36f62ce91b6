"""A settlement as people get it: from the command, as text, and on shared and private pages."""

import html
import json
import re
import shutil
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairpick as fp
import oracle_money
import strategies
from fairpick._cli import execute

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs `settle` beside the examples; gives the status, the output on one line, and errors."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(command, *more):
        monkeypatch.setattr(sys, "argv", ["fairpick", "settle", *command.split(), *more])
        with pytest.raises(SystemExit) as stopped:
            execute()
        output, errors = capsys.readouterr()
        return stopped.value.code, " ".join(output.split()), errors

    return run


def words(page):
    return " ".join(
        html.unescape(re.sub("<style>.*</style>|<[^>]*>", " ", page, flags=re.S)).split()
    )


@pytest.mark.parametrize(
    ("text", "cash"),
    [
        ("$12,000", 12000),
        ("12,000", 12000),
        ("12 000 USD", 12000),
        ("1.200,50", "2401/2"),
        ("1,200.50", "2401/2"),
        ("$1.200", 1200),
        ("-$500", -500),
        ("−500", -500),
        ("(500)", -500),
        ("0.125", "1/8"),
    ],
)
def test_amounts_are_read_as_people_write_them(run, text, cash):
    assert json.loads(run("inheritance.csv --json --cash", text)[1])["cash"] == cash


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--cash 1.200", "--cash: '1.200' could be in thousands or have three decimals"),
        ("--cash 12k", "--cash: '12k' is not an amount"),
        ("--cash 5%", "'5%' is not an amount"),
        ("--rent €900", "--rent: this is in €, but the values are in $"),
        ("--sale-prices euros.csv", "euros.csv: this is in €, but the values are in $"),
        ("--allocation-sheet 2", "--allocation-sheet needs an ALLOCATION"),
    ],
)
def test_a_doubtful_amount_is_refused(run, options, message):
    Path("euros.csv").write_text("car,€900\n", encoding="utf-8")
    status, output, errors = run(f"inheritance.csv {options}")
    assert (status, output) == (2, "") and message in errors


@pytest.mark.parametrize("case", ["inheritance.csv --sale-prices offers.csv", "spare.csv --rent 9"])
def test_the_saved_allocation_settles_the_same_way(run, case):
    Path("spare.csv").write_text(",attic,cellar,porch\nDee,9,1,5\nEli,8,2,6\n")
    chosen = json.loads(run(f"{case} --json --out out.csv")[1])
    given = json.loads(run(f"{case} out.csv --json")[1])
    assert sum(map(len, chosen["allocation"].values())) == len(chosen["instance"]["objects"]) - 1
    assert (given["allocation"], given["payments"]) == (chosen["allocation"], chosen["payments"])


def test_an_allocation_that_cannot_be_settled_gives_its_cycle_and_status_1(run):
    Path("plan.csv").write_text("room,agent\nattic,Flo\ngarden room,Eli\nbox room,Dee\n")
    status, output, _ = run("rooms.csv plan.csv --rent 1700 --html all.html --html-each each")
    assert status == 1 and "No payments can make this envy-free" in output
    assert "Flo's room is worth €" in output and "better off" in output
    assert "Why no payments can help" in Path("all.html").read_text(encoding="utf-8")
    assert "This is not settled" in Path("each/Dee.html").read_text(encoding="utf-8")


def test_whoever_does_the_chores_is_paid_and_an_outsider_may_be_cheaper(run):
    Path("chores.csv").write_text(",dishes,bins,lawn\nDee,10,30,60\nEli,20,40,70\n")
    Path("fees.csv").write_text("lawn,50\n")
    _, output, _ = run("chores.csv --costs --sale-prices fees.csv")
    assert "Left to an outsider: lawn for 50. That makes 50 to pay." in output
    assert "Dee gets the dishes and the bins, a burden of 40 to Dee, and pays 5." in output
    assert "That leaves Eli 45 behind. A swap with Dee would leave Eli 65 behind." in output
    assert "Eli pays 45 of the bill" in output


def test_the_cents_that_are_shown_add_up_to_the_rent():
    text = str(fp.settle(fp.Instance([[400] * 3] * 3), rent=1000))
    assert sorted(re.findall(r"pays ([\d.]+)  ", text)) == ["333.33", "333.33", "333.34"]
    assert "the same, but for rounding" in " ".join(text.split())


def test_someone_who_is_paid_to_stay_is_named():
    text = str(fp.settle(fp.Instance([[100, 0], [100, 0]], ["Dee", "Eli"]), rent=60))
    payer, paid = re.search(r"(\w+) pays (\w+) 20\n", text).groups()
    assert f"{paid} is paid to stay" in text and f"{payer} pays 60 of the rent" in text


def test_a_loss_is_named_on_the_shared_page_only():
    settlement = fp.settle(fp.Instance([[100, 50], [60, 70]]), rent=500)
    assert "rooms are worth 330 less than the rent" in words(fp.html_report(settlement))
    assert "330" not in words(fp.html_report(settlement, agent=0))
    assert "loss" not in str(fp.settle(settlement.allocation, -170))


def test_ranks_are_not_taken_for_money_in_silence(run):
    Path("ranks.csv").write_text(",attic,cellar\nDee,1,2\nEli,1,2\n")
    assert "ask each person for amounts" in run("ranks.csv --layout ranks --rent 900")[2]
    assert run("ranks.csv --layout ranks --scoring 500,400 --rent 900")[2] == ""


@given(strategies.cases(), st.data())
def test_the_swap_that_is_named_is_her_best(case, data):
    settlement = fp.settle(fp.Instance(**case.keywords), Fraction(7, 3))
    agent, objects = data.draw(st.sampled_from(case.agents)), settlement.allocation.instance.objects
    levels = {}
    for other, paid in enumerate((settlement.payments or {}).values()):
        bundle = tuple(map(objects.index, settlement.allocation.bundles[other]))
        if other != agent and (worth := oracle_money.worth(case, agent, bundle)) is not None:
            levels[other] = Fraction(worth + paid, case.entitlements[other])
    page = words(fp.html_report(settlement, agent=agent))
    best = [str(max(levels, key=levels.get) + 1)] if levels else []
    assert re.findall(r"swap,? with a(\d)", page) == best


def test_a_private_page_has_no_number_of_anyone_else():
    values = [[91_117, 5_231, 743], [88_339, 7_459, 617], [80_557, 6_677, 1_871]]
    instance = fp.Instance(values, ["Ann", "Bo", "Cy"], ["house", "car", "ring"])
    for settlement in (fp.settle(instance), fp.settle(fp.Allocation(instance, [[2], [1], [0]]))):
        assert all(f"{v:,}" in fp.html_report(settlement) for row in values for v in row)
        for reader in range(3):
            page = fp.html_report(settlement, agent=reader).replace(",", "")
            shown = [[str(value) in page for value in row] for row in values]
            assert shown == [[agent == reader] * 3 for agent in range(3)]


@given(strategies.cases(), st.data())
def test_a_private_page_depends_on_other_values_only_through_the_outcome(case, data):
    instance = fp.Instance(**case.keywords)
    settlement, reader = (
        fp.settle(instance, Fraction(7, 3)),
        data.draw(st.sampled_from(case.agents)),
    )
    assert str(settlement) and settlement._repr_html_() and fp.html_report(settlement)
    page = fp.html_report(settlement, agent=reader)
    rows = [row if a == reader else [3 * v for v in row] for a, row in enumerate(case.values)]
    vars(instance)["_rows"] = fp.Instance(rows)._rows
    for cached in ("values", "_problem"):
        vars(instance).pop(cached, None)
    vars(settlement.allocation).pop("utilities", None)
    vars(settlement).pop("net", None)
    assert fp.html_report(settlement, agent=reader) == page


def test_names_stay_text():
    instance = fp.Instance([[5, 1], [4, 2]], ["<b>Ann", "Bo\x1b[2J"], ["<img src=x>", "{{ 7 }}"])
    for subject in (instance, fp.Allocation(instance, [[1], [0]])):
        settlement = fp.settle(subject, sale_prices={1: 1})
        pages = [fp.html_report(settlement, agent=agent) for agent in (None, 0)]
        for page in [*pages, settlement._repr_html_()]:
            assert "<img" not in page and "<b>Ann" in words(page) and "\x1b" not in page
        assert "\x1b" not in str(settlement)
