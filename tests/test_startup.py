"""Names are imported on first use, and a small command loads only what it needs."""

import pickle
import subprocess
import sys
from pathlib import Path

import click
import pytest

import fairpick as fp
from fairpick._cli.application import SUMMARIES, app

EXAMPLES = Path(__file__).parents[1] / "examples"
# Each takes from a tenth of NumPy's time to many times it.
HEAVY = {
    "charset_normalizer",
    "cvxpy",
    "dask",
    "distributed",
    "jinja2",
    "matplotlib",
    "numpy.ma",
    "numpy.random",
    "pandas",
    "python_calamine",
    "rich",
    "scipy",
}
OTHER_JOBS = {
    "fairpick._experiments",
    "fairpick._payments",
    "fairpick._proofs",
    "fairpick._refutation",
    "fairpick._report.page",
    "fairpick._search.find",
    "fairpick._verify",
}
COMMAND = """
import sys
try:
    from fairpick._cli import main
    main()
finally:
    print(*sys.modules, file=sys.stderr)
"""


def python(script, *arguments, **settings):
    command = [sys.executable, "-c", script, *arguments]
    done = subprocess.run(command, cwd=EXAMPLES, capture_output=True, timeout=120, **settings)
    assert done.returncode == 0, done.stderr.decode()
    return done


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        ("--version", HEAVY | OTHER_JOBS | {"numpy"}),
        ("--help", HEAVY | OTHER_JOBS | {"numpy"}),
        ("audit estate.csv proposal.csv", HEAVY | OTHER_JOBS | {"fairpick._rules.table"}),
        ("divide estate.csv", HEAVY | OTHER_JOBS),
    ],
)
def test_a_small_command_loads_nothing_heavy(command, unwanted):
    loaded = set(python(COMMAND, *command.split()).stderr.decode().split())
    # NumPy 1 loads all its parts itself.
    by_numpy = set(python("import numpy, sys; print(*sys.modules)").stdout.decode().split())
    assert "fairpick._native" in loaded
    assert loaded & (unwanted - (by_numpy - {"numpy"})) == set()


def test_the_list_of_commands_says_what_each_says_of_itself():
    assert app.get_command(click.Context(app), "no such command") is None
    summaries = {name: command.get_short_help_str(200) for name, command in app.commands.items()}
    assert summaries == SUMMARIES


AT_ONCE = """
import sys, fairpick
from concurrent.futures import ThreadPoolExecutor
sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(len(fairpick.__all__)) as pool:
    found = list(pool.map(lambda name: getattr(fairpick, name).__name__, fairpick.__all__))
from fairpick import *
print(found == fairpick.__all__, all(name in globals() for name in found))
"""


def test_every_name_loads_even_from_many_threads_at_once():
    assert python(AT_ONCE).stdout.split() == [b"True", b"True"]
    with pytest.raises(AttributeError):
        fp.no_such_name  # noqa: B018


@pytest.mark.parametrize("make", [fp.divide, fp.census, fp.shares])
def test_an_unpickled_result_reads_the_same_in_a_new_process(make):
    result = make(fp.Instance([[8, 2, 1], [5, 1, 5]]))
    script = "import pickle, sys; result = pickle.load(sys.stdin.buffer); "
    script += "pickle.dump((str(result), result._repr_html_()), sys.stdout.buffer)"
    text, html = pickle.loads(python(script, input=pickle.dumps(result)).stdout)
    assert (text, html) == (str(result), result._repr_html_())
    assert text != repr(result)
