"""What a process may find around it: limits, forks, and the user's settings of matplotlib."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import oracle
from test_ceei import CEEI_YET_DOMINATED

ESTATE = str(Path(__file__).parents[1] / "examples" / "estate.csv")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs fork, /proc and ulimit -v")


def run(script, *arguments, status=0, **settings):
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments],
        capture_output=True,
        text=True,
        timeout=120,
        **settings,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


LIMITED = """
import resource, sys
from fairpick import *
from fairpick._cli import main
def allow(megabytes):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, [used + megabytes * 2**20] * 2)
"""
WITH_ROOM = """
allow(int(sys.argv[1]))
values = [[8, 2, 1], [5, 1, 5]]
print([sum(row.values()) for row in census(Instance(values), threads=64).counts.values()])
print(divide(Instance(values), "nash").objective["value"])
print(len(list(experiment(objects=5, instances=20, threads=64).rows())))
"""


@linux
@pytest.mark.parametrize("megabytes", [120, 1200])
def test_a_limit_on_the_address_space_changes_no_result(megabytes):
    counts, product, rows = run(LIMITED + WITH_ROOM, str(megabytes)).stdout.splitlines()
    # The paper's Example 1: of eight allocations, two are not sequenceable.
    assert (json.loads(counts)[0], sum(json.loads(counts))) == (2, 8)
    assert (int(product), int(rows)) == ((8 + 2) * 5, 2 * 20 * 18)


@linux
def test_no_room_for_a_thread_gets_one_line():
    script = LIMITED + "import fairpick._cli.judging\nallow(7)\nmain()"
    errors = run(script, "shares", ESTATE, status=3).stderr
    assert "ulimit" in errors.splitlines()[-1]


FORKING = """
import json, os, signal, sys, threading, warnings
import fairpick as fp
warnings.simplefilter("ignore", DeprecationWarning)
values, owners = json.loads(sys.argv[1])
allocation = fp.Allocation.from_owners(fp.Instance(values), owners)

def ask(time_limit):
    return fp.check(allocation, "ceei", method="rows", time_limit=time_limit).holds

def ask_in_a_child():
    if not (child := os.fork()):
        signal.alarm(30)
        print(ask(None), flush=True)
        os._exit(0)
    os.waitpid(child, 0)

class Slow:
    def find_spec(self, name, *_):
        if name == "cvxpy.atoms":
            threading.Event().wait(0.5)
sys.meta_path.insert(0, Slow())
print(ask(0.2), flush=True)
ask_in_a_child()

import cvxpy
parent, solve, never = os.getpid(), cvxpy.Problem.solve, threading.Event()
cvxpy.Problem.solve = lambda *a, **k: never.wait() if os.getpid() == parent else solve(*a, **k)
print(ask(0.2), flush=True)
ask_in_a_child()
os._exit(0)
"""


@linux
def test_a_child_can_solve_while_its_parent_has_left_a_solver_loading_or_solving():
    assert oracle.ceei(*CEEI_YET_DOMINATED)
    done = run(FORKING, json.dumps(CEEI_YET_DOMINATED))
    assert done.stdout.split() == ["None", "True"] * 2


LARGE_PROGRAM = """
import os, numpy
from fairpick._criteria.ceei import solver
from fairpick._model.clock import Deadline
import cvxpy
bundles = numpy.random.default_rng(0).integers(0, 2, (250, 250), dtype=numpy.uint8)
before = len(os.listdir("/proc/self/task"))
def program():
    prices = cvxpy.Variable(250, nonneg=True)
    better = bundles @ prices >= 1
    return cvxpy.Problem(cvxpy.Minimize(cvxpy.sum(prices)), [better]), prices, better
for name in solver.SOLVERS:
    assert solver._solve(name, program, Deadline.after(None))
print(len(os.listdir("/proc/self/task")) - before)
"""


@linux
def test_the_solvers_print_nothing_and_keep_no_threads_that_a_child_would_wait_for():
    assert run(LARGE_PROGRAM).stdout == "0\n"


PLOTTING = """
import os, fairpick as fp
result = fp.experiment(agents=2, objects=3, instances=1, model="gaussian", out="run")
result.figure().savefig("own.svg")
fp.plot_relation(fp.relation(fp.Instance([[1], [2]], ["R&D", "50%"]))).savefig("own.png")
import matplotlib
print(os.environ["MPLBACKEND"], *map(matplotlib.rcParams.get, ["text.usetex", "font.size"]))
"""


def test_plots_ignore_the_users_settings_and_leave_them_be(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nfont.size: 40\n")
    environment = os.environ | {"MPLBACKEND": "no-such-backend"}
    done = run(PLOTTING, cwd=tmp_path, env=environment)
    assert (done.stdout, done.stderr) == ("no-such-backend True 40.0\n", "")
    assert "Gaussian (σ = 0.2)" in (tmp_path / "run" / "figure.svg").read_text(encoding="utf-8")


def test_a_backend_that_exists_stays_the_users():
    script = "import fairpick._model.plotting, matplotlib; print(matplotlib.get_backend())"
    assert run(script, env=os.environ | {"MPLBACKEND": "pdf"}).stdout == "pdf\n"
