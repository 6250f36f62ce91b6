"""What the project declares about the software that it stands on."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parent.parent
FIRST_ON_NODE_24 = {"checkout": 5, "setup-python": 6, "upload-artifact": 6, "download-artifact": 7}


def test_no_action_runs_on_a_retired_node():
    workflow = (ROOT / ".github/workflows/ci.yml").read_text(encoding="utf-8")
    used = re.findall(r"uses: actions/([\w-]+)@v(\d+)", workflow)
    assert len(used) == workflow.count("uses: actions/") > 0
    assert [name for name, major in used if int(major) < FIRST_ON_NODE_24[name]] == []


def imported_packages():
    for path in (ROOT / "python").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


def test_every_package_imported_is_declared_with_a_lowest_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    requirements = " ".join(sum(project["optional-dependencies"].values(), project["dependencies"]))
    # Dask's extra pins its `distributed` to the same release.
    declared = {*re.findall(r"([\w-]+)(?:\[\w+\])?>=", requirements), "distributed", "fairpick"}
    distributions = packages_distributions()
    needed = {
        distributions.get(name, [name])[0].lower().replace("_", "-")
        for name in set(imported_packages()) - sys.stdlib_module_names
    }
    assert "numpy" in needed
    assert needed <= declared
