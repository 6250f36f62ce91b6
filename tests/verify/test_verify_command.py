"""`fairpick verify`, and the verifier's independence of the code that it checks."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest

import fairpick as fp
from verify_support import random_values


def run(*arguments, stdin=b""):
    command = [sys.executable, "-m", "fairpick", "verify", *map(str, arguments)]
    done = subprocess.run(command, input=stdin, capture_output=True, check=False)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


@pytest.fixture
def report():
    return fp.audit(
        fp.Allocation.from_owners(fp.Instance([[8, 2, 1], [5, 1, 5]]), [0, 0, 1])
    ).to_dict()


def test_a_report_saved_by_powershell_is_valid(report, tmp_path):
    path = tmp_path / "report.json"
    path.write_text(json.dumps(report), encoding="utf-16")
    status, output, errors = run(path)
    assert (status, errors) == (0, "")
    assert output.startswith("The report is valid")


def test_a_changed_report_exits_with_1(report):
    report["utilities"]["a1"] = 11
    status, output, _ = run("-", "--json", stdin=json.dumps(report).encode())
    assert status == 1
    assert json.loads(output)["valid"] is False
    assert json.loads(output)["problems"] == {"utilities": "the utility of 'a1' is 10, not 11"}


def test_strict_exits_with_3_until_there_is_a_proof(tmp_path):
    path = tmp_path / "values.json"
    path.write_text(json.dumps({"values": random_values(5, 20, 100)}))
    divide = [sys.executable, "-m", "fairpick", "divide", path, "--rule=nash", "--json", "--proof"]
    report = json.loads(subprocess.run(divide, capture_output=True, check=True).stdout)
    assert run("-", "--strict", stdin=json.dumps(report).encode())[0] == 0
    del report["proof"]
    status, output, _ = run("-", "--strict", stdin=json.dumps(report).encode())
    assert status == 3 and "NOT fully rechecked" in output


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot read it"),
        (b"Who gets what", "not JSON (line 1, column 1)"),
        (b"\x89PNG\xff", "not JSON text"),
        (b"[" * 200_000, "nested too deeply"),
        (b'{"format": 1, "format": 2}', "the key 'format' is repeated"),
        (b"9" * 1_000_001, "more than 1,000,000 digits"),
        (b'{"format": "fairpick-shares", "version": 1}', "not the report of an audit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_report_gets_one_line(tmp_path, content, cause):
    path = tmp_path / "report.json"
    if content is not None:
        path.write_bytes(content)
    status, output, errors = run(path)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors and "report.json" in errors


def test_the_verifier_imports_no_solver_and_no_search():
    allowed = ("fairpick._verify", "fairpick._model.errors", "fairpick._model.result")
    modules = set()
    for path in (Path(fp.__file__).parent / "_verify").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                modules.add(node.module)
            elif isinstance(node, ast.Import):
                modules.update(alias.name for alias in node.names)
    assert "fractions" in modules
    outside = {name for name in modules if name.split(".")[0] not in sys.stdlib_module_names}
    assert [name for name in outside if not name.startswith(allowed)] == []
