import ast
from pathlib import Path

import fairpick

LAYERS = [
    {"_native"},
    {"_model"},
    {"_verify"},
    {"_proofs"},
    {"_sequences", "_criteria"},
    {"_search"},
    {"_rules", "_experiments"},
    {"_payments"},
    {"_io", "_report", "_refutation"},
    {"_cli"},
]
PACKAGE = Path(fairpick.__file__).parent


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def used_by(package):
    names = [name for path in (PACKAGE / package).rglob("*.py") for name in imports(path)]
    return {name[1] for name in names if name[0] == "fairpick" and len(name) > 1}


def test_imports_point_one_way():
    below = set()
    for layer in LAYERS:
        below |= layer
        assert all(used_by(package) <= below for package in layer), layer


def test_verify_shares_no_code_with_the_searches():
    assert used_by("_verify") == {"_verify", "_model"}


def test_one_module_talks_to_cvxpy():
    users = [p for p in PACKAGE.rglob("*.py") if any(name[0] == "cvxpy" for name in imports(p))]
    assert len(users) == 1
