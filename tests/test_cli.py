"""The commands, run as a user runs them."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import click
import pytest

import strategies
from fairpick._cli import execute
from fairpick._cli.application import app
from fairpick._criteria.table import CRITERIA
from fairpick._rules.table import RULES

EXAMPLE_1 = ",lamp,desk,rug\nAnn,8,2,1\nBo,5,1,5\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder with the paper's Example 1; gives status, output and errors."""
    monkeypatch.chdir(tmp_path)
    Path("v.csv").write_text(EXAMPLE_1)
    Path("poor.json").write_text('{"Ann": ["lamp", "rug"], "Bo": ["desk"]}')
    Path("good.csv").write_text("object,agent\nlamp,Ann\ndesk,Ann\nrug,Bo\n")

    def run(command):
        monkeypatch.setattr(sys, "argv", ["fairpick", *command.split()])
        with pytest.raises(SystemExit) as stopped:
            execute()
        return stopped.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def ask(run):
    def ask(command):
        status, output, _ = run(f"{command} --json")
        document = json.loads(output)
        assert (status, document["version"]) == (0, 1)
        assert document["format"].startswith("fairpick-")
        assert run(command)[0] == 0
        return document

    return ask


def test_audit(ask, run):
    report = ask("audit v.csv poor.json")
    assert report["instance"]["values"] == [[8, 2, 1], [5, 1, 5]]
    assert report["utilities"] == {"Ann": 9, "Bo": 1}
    assert (report["efficiency"], report["fairness"]) == ("non-sequenceable", "none")
    assert list(report["criteria"]) == list(CRITERIA)
    text = " ".join(run("audit v.csv poor.json")[1].split())
    assert "Ann gives the rug to Bo for the desk: Ann gains 1, Bo gains 4" in text


def test_the_allocation_has_reading_options_of_its_own(ask):
    Path("odd.txt").write_text("lamp~Ann\ndesk~Bo\nrug~Bo\n")
    assert ask("audit v.csv odd.txt --allocation-delimiter ~")["utilities"] == {"Ann": 8, "Bo": 6}


def test_require_sets_the_status(run, ask):
    assert run("audit v.csv good.csv --require pareto-optimal,ef1")[0] == 0
    status, _, errors = run("audit v.csv good.csv --require ef1,envy-free")
    assert (status, errors) == (1, "required, but fails: envy-free\n")
    assert list(ask("audit v.csv good.csv --only efx --require ef1")["criteria"]) == ["ef1", "efx"]


def test_an_undecided_requirement_is_status_3(run):
    values, owners = strategies.hard_maxmin_share()
    holders = {f"o{at + 1}": f"a{owner + 1}" for at, owner in enumerate(owners)}
    Path("hard.json").write_text(json.dumps(values))
    Path("one.json").write_text(json.dumps(holders))
    assert run("audit hard.json one.json --require maxmin-share --time-limit 0")[0] == 3


@pytest.mark.parametrize("sequence", ["2,1,2", "Bo,Ann,Bo", "bo,1,BO", "snake --order Bo,Ann"])
def test_pick(ask, sequence):
    snake = "snake" in sequence
    first = (
        {"Ann": ["desk", "rug"], "Bo": ["lamp"]}
        if snake
        else {"Ann": ["desk"], "Bo": ["lamp", "rug"]}
    )
    one = ask(f"pick v.csv {sequence}")
    assert (one["outcomes"], one["complete"]) == ([first], False)
    both = ask(f"pick v.csv {sequence} --all")
    assert (len(both["outcomes"]), both["complete"]) == (2, True)
    assert ask(f"pick v.csv {sequence} --all --limit 1")["complete"] is False


def test_shares_and_describe(ask):
    ann = ask("shares v.csv")["shares"]["Ann"]
    assert (ann["maxmin"], ann["proportional"], ann["minmax"]) == (3, "11/2", 8)
    description = ask("describe v.csv")
    assert description["instance"]["agents"] == ["Ann", "Bo"]
    keys = ["strict_on_objects", "strict_on_shares", "same_order"]
    assert [description[key] for key in keys] == [False, False, False]


def test_sequences_relation_and_price(ask):
    found = ask("sequences v.csv good.csv --all")
    assert len(found["sequences"]) == 3
    assert found["classes"]["strict-alternation"]["sequence"] == ["Ann", "Bo", "Ann"]
    assert ask("sequences v.csv poor.json")["classes"]["any"]["holds"] is False
    assert len(ask("relation v.csv --plot s.svg")["edges"]) == 10
    assert "<svg" in Path("s.svg").read_text()
    price = ask("price v.csv --among 2,1,1")
    assert (price["optimum"], price["best"]["price"], price["worst"]["price"]) == (15, 1, "15/8")


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("out", ["out.csv", "out.json"])
def test_divide_writes_what_audit_and_verify_read_back(ask, rule, out):
    division = ask(f"divide v.csv --rule {rule} --out {out} --html page.html")
    assert ask(f"audit v.csv {out}")["allocation"] == division["allocation"]
    assert "lamp" in Path("page.html").read_text(encoding="utf-8")
    Path("report.json").write_text(json.dumps(division))
    assert ask("verify report.json")["valid"]


def test_improve_and_find(ask):
    assert ask("improve v.csv poor.json")["allocation"] == {"Ann": ["lamp", "desk"], "Bo": ["rug"]}
    assert ask("find v.csv --holds envy-free")["allocation"] == {
        "Ann": ["lamp"],
        "Bo": ["desk", "rug"],
    }
    assert ask("find v.csv --holds envy-free --fails sequenceable")["exists"] is False
    assert ask("find --holds envy-free --fails sequenceable")["exists"] is True


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("audit missing.csv good.csv", "missing.csv"),
        ("audit v.csv good.csv --only envy", "did you mean 'envy-free'"),
        ("audit v.csv good.csv --time-limit -1", "0 seconds or more"),
        ("audit v.csv good.csv --html v.csv", "v.csv holds the values"),
        ("divide v.csv --out ./v.csv", "holds the values"),
        ("divide v.csv --forbidden good.csv --out good.csv", "good.csv holds the term"),
        ("audit v.csv good.csv --max-objects 2 --require prop1", "prop1 cannot be checked"),
        ("divide v.csv --out out.xlsx", "use a .csv"),
        ("audit - -", "not both"),
        ("audit v.csv poor.json --allocation-sheet 2", "--allocation-sheet 2 (sheet='2') does not"),
        ("pick v.csv 1,2", "has length 2"),
        ("pick v.csv Ann,Bob,Ann", "did you mean 'Bo'"),
        ("pick v.csv 0,1,1", "the sequence"),
        ("pick v.csv snaek", "did you mean 'snake'"),
        ("pick v.csv 1,2,1 --order 2,1", "--order goes with a policy"),
        ("relation v.csv --plot s.doc", "unknown picture type"),
        ("find v.csv", "at least one criterion"),
    ],
)
def test_bad_input_is_one_line_and_status_2(run, command, message):
    status, output, errors = run(command)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert message in errors
    assert Path("v.csv").read_text() == EXAMPLE_1


TERMS = {
    "--max-objects 2": ("capacities", "Each person gets at most 2 objects."),
    "--forbidden barred.csv": ("forbidden pairs", "Bo cannot have the lamp."),
    "--clashes clash.csv": ("clashes", "more than 1 of the lamp and the rug."),
    "--entitlements 2,1": ("entitlements", "Ann 2/3, Bo 1/3."),
    "--costs": ("chores", "The numbers are burdens"),
}
MORE_ARGUMENTS = {"pick": "snake", "divide": "--rule snake", "find": "--holds ef1"}
MORE_ARGUMENTS |= dict.fromkeys(["audit", "improve", "sequences"], "good.csv")


@pytest.mark.parametrize("option", TERMS)
def test_a_command_states_a_term_or_refuses_it_by_name(run, option):
    Path("barred.csv").write_text("Bo,lamp\n")
    Path("clash.csv").write_text("lamp,rug\n")
    (name, sentence), context, stating = TERMS[option], click.Context(app), set()
    for command in app.list_commands(context):
        if "values" in [parameter.name for parameter in app.get_command(context, command).params]:
            status, output, errors = run(
                f"{command} v.csv {MORE_ARGUMENTS.get(command, '')} {option}"
            )
            if status:
                assert status == 2 and f"{command} does not take {name}" in errors
            else:
                assert sentence in " ".join(output.split()), command
                stating.add(command)
    assert stating >= {"audit", "divide", "improve", "pick", "describe"}


@pytest.mark.parametrize("command", ["", *app.list_commands(click.Context(app))])
def test_help_reads_like_any_other(run, command):
    status, output, _ = run(f"{command} --help")
    assert status == 0
    assert re.match(rf"Usage: fairpick {command} ?\[OPTIONS\][][A-Z. ]*\n", output)
    assert not re.search(r"\w-\n|\u2011|<\w+>|\b(TEXT|INTEGER|FLOAT|BOOLEAN)\b", output)


ENDLESS = """
import threading, time, numpy, fairpick
instance = fairpick.Instance(numpy.random.default_rng(0).random((9, 80)))
def announce():
    time.sleep(0.2)
    print("the GIL is free", flush=True)
threading.Thread(target=announce).start()
try:
    fairpick.{call}
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.skipif(os.name == "nt", reason="needs SIGINT")
@pytest.mark.parametrize(
    "call",
    [
        "shares(instance)",
        "divide(instance, 'maxmin-share', time_limit=None)",
        "price_of_sequenceability(instance, among='balanced')",
    ],
)
def test_an_endless_search_releases_the_gil_and_stops_on_ctrl_c(call):
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS.format(call=call)],
        stdout=subprocess.PIPE,
        text=True,
        # A shell starts background jobs with the signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stdout.readline() == "the GIL is free\n"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0] == "interrupted\n"
        finally:
            process.kill()


HANGING_SOLVER = """
import sys, threading, time
from fairpick._cli import main
from fairpick._criteria.ceei import solver
solver._CVXPY.acquire()
threading.Thread(target=time.sleep, args=[600]).start()
sys.argv = ["fairpick", "--version"]
main()
"""


def test_a_command_ends_without_waiting_for_an_abandoned_solver():
    done = subprocess.run([sys.executable, "-c", HANGING_SOLVER], capture_output=True, timeout=100)
    assert (done.returncode, done.stdout.split()[0]) == (0, b"fairpick")
