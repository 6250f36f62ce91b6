"""The manual's examples run, its links lead somewhere, and it covers what is public."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest

import fairpick as fp
from fairpick._cli.application import app
from fairpick._model.terms import CHORES, CONSTRAINTS, ENTITLEMENTS
from fairpick._rules.table import RULES

ROOT = Path(__file__).parent.parent
PAGES = {
    str(path.relative_to(ROOT)): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
BLOCK = re.compile(r"^```(pycon|console)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_python(block, namespace, page):
    test = doctest.DocTestParser().get_doctest(block, namespace, page, page, 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
    namespace.update(test.globs)


def run_commands(block):
    alias = f'fairpick() {{ {shlex.quote(sys.executable)} -m fairpick "$@"; }}'
    for entry in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, _, shown = entry.partition("\n")
        done = subprocess.run(f"{alias}; {command}", shell=True, capture_output=True, text=True)
        # A block may show the warnings and errors too, and only then may the command fail.
        printed = [done.stderr + done.stdout] + [done.stdout] * (done.returncode == 0)
        matches = (doctest.OutputChecker().check_output(shown, text, FLAGS) for text in printed)
        assert any(matches), f"$ {command}\n{printed[0]}"
        assert "Traceback" not in done.stderr


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if BLOCK.search(text)])
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, block in BLOCK.findall(PAGES[page]):
        if language == "pycon":
            run_python(block, namespace, page)
        else:
            run_commands(block)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", PAGES[page]):
        assert (ROOT / page).parent.joinpath(target).exists(), target


def test_the_reference_names_all_that_is_public():
    reference = PAGES[os.path.join("docs", "api.md")]
    commands = app.list_commands(click.Context(app))
    assert [
        name for name in [*fp.__all__, *commands] if not re.search(f"`{name}\\b", reference)
    ] == []
    assert sorted(name for name in dir(fp) if not name.startswith("_")) == sorted(fp.__all__)


def test_the_map_of_the_paper_names_real_tests():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tests/**/*.py"))
    named = re.findall(r"`(test_\w+)`", PAGES[os.path.join("docs", "paper.md")])
    assert len(named) > 15
    assert [name for name in named if f"def {name}(" not in source] == []


def test_the_table_of_rules_and_terms_is_that_of_their_rows():
    table = PAGES[os.path.join("docs", "rules.md")].split("| Rule | Constraints |")[1]
    rows = [line.split("|")[1:5] for line in table.split("\n\n")[0].splitlines()[2:]]
    stated = {name.strip(" `"): [cell.strip() == "yes" for cell in cells] for name, *cells in rows}
    columns = (CONSTRAINTS, ENTITLEMENTS, CHORES)
    assert stated == {name: [terms <= RULES[name].supports for terms in columns] for name in RULES}
