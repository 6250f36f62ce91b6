"""The progress line of `divide`, and Ctrl-C as a way to take the best so far."""

import json
import os
import re
import signal
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given

import fairpick as fp
import strategies
from fairpick import _native
from fairpick._rules.table import RULES


@pytest.mark.skipif(os.name == "nt", reason="needs SIGINT and a terminal")
@pytest.mark.parametrize(
    ("rule", "measure"),
    [("best", "geometric mean"), ("nash", "geometric mean"), ("leximin", "least utility")],
)
def test_ctrl_c_prints_the_best_so_far(rule, measure, tmp_path):
    # Agents who almost agree make the optimum as hard as a partition.
    generator = np.random.default_rng(0)
    values = generator.integers(10**8, 10**9, 60) + generator.integers(0, 1000, (12, 60))
    (tmp_path / "values.json").write_text(json.dumps({"values": values.tolist()}))
    screen, terminal = os.openpty()
    command = ["divide", "values.json", "--rule", rule, "--time-limit", "inf", "--out", "out.json"]
    with subprocess.Popen(
        [sys.executable, "-m", "fairpick", *command, "--json"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=terminal,
        # A shell starts background jobs with the signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            os.close(terminal)
            shown = ""
            while not (line := re.search(rf"{measure} (\S+), gap (\S+)%\. Ctrl-C", shown)):
                shown += os.read(screen, 1000).decode()
            process.send_signal(signal.SIGINT)
            report = json.loads(process.communicate(timeout=60)[0])
        finally:
            process.kill()
            os.close(screen)
    assert process.returncode == 130
    assert not report["proven_optimal"]
    division = fp.read_allocation(tmp_path / "out.json", fp.Instance(values))
    assert division.to_dict() == report["allocation"]
    utilities = np.array(list(division.utilities.values()), dtype=float)
    reached = utilities.min() if rule == "leximin" else np.exp(np.log(utilities).mean())
    assert reached == pytest.approx(float(line[1]), rel=float(line[2]) / 90 + 0.01)


@pytest.mark.parametrize("rule", ["best", "nash", "leximin", "utilitarian"])
@given(case=strategies.cases())
def test_a_hurried_rule_still_answers_under_any_terms(rule, case):
    instance = fp.Instance(**case.keywords)
    if instance._features <= RULES[rule].supports:
        _native.progress.hurry(True)
        try:
            division = fp.divide(instance, rule, time_limit=None)
        finally:
            _native.progress.hurry(False)
        assert fp.verify(division).valid
