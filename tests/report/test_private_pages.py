"""A page for each person: what it may reveal, and where it is written."""

import dataclasses
import json
import subprocess
import sys
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from report_support import allocated, section

import fairpick as fp
import strategies
from fairpick._cli.pages import Pages, file_names


def page_of(case, bundles, agent):
    audit = fp.audit(fp.Allocation(fp.Instance(**case.keywords), bundles))
    return fp.html_report(audit, agent=agent)


@settings(max_examples=30)
@given(strategies.allocated_cases(), st.data())
def test_a_page_is_the_same_whatever_the_others_value_or_are_forbidden(allocated_case, data):
    case, bundles = allocated_case
    agent = data.draw(st.sampled_from(case.agents))
    row = st.tuples(*[st.integers(data.draw(st.sampled_from([-9, 0])), 9) for _ in case.objects])
    other = dataclasses.replace(
        case,
        values=tuple(case.values[a] if a == agent else data.draw(row) for a in case.agents),
        forbidden=tuple(pair for pair in case.forbidden if pair[0] == agent),
    )
    assert page_of(other, bundles, agent) == page_of(case, bundles, agent)


def test_the_page_of_a_division_is_the_same_whatever_the_others_value():
    one, other = (fp.Instance([[5, 3, 1], row]) for row in ([1, 7, 6], [2, 9000, 4000]))
    pages = [[fp.html_report(fp.divide(i), agent=a) for i in (one, other)] for a in ("a1", "a2")]
    assert len(set(pages[0])) == 1 and len(set(pages[1])) == 2


def test_a_page_gives_the_outcome_and_ones_own_reasons():
    audit = fp.audit(allocated([[9, 5, 1], [777, 888, 999]], [[2], [0, 1]]))
    page = fp.html_report(audit, agent="Ann")
    assert section(page, "bundles").endswith("Ann (you) desk 1 1 to you Bo piano 9 car 5 14 to you")
    assert "That is 6.5 less than an equal part (7.5). Had you made" in section(page, "people")
    seated = allocated([[9, 5, 1], [7, 8, 9]], [[1], [1]], max_owners=2, forbidden=[(0, 0)])
    page = fp.html_report(fp.audit(seated), agent="Ann")
    assert section(page, "bundles").endswith(
        "car (yours) 5 2 of 2: Ann, Bo desk 1 0 of 2: nobody piano forbidden 0 of 2"
    )
    assert "You cannot be given the piano." in section(page, "terms")
    with pytest.raises(fp.InputError, match="Anne"):
        fp.html_report(audit, agent="Anne")


def test_nobody_learns_who_gets_what_is_forbidden_to_them():
    reviews = allocated([[1, 1]] * 3, [[1], [0], []], forbidden=[("Ann", "piano")])
    ann, cy = (section(fp.html_report(fp.audit(reviews), agent=a), "bundles") for a in (0, 2))
    assert ann.endswith("car (yours) 1 Ann piano forbidden") and "piano 1 Bo" in cy


def test_file_names_stay_readable():
    names = ["Ann", "Mary Ann", "zoë@example.org", "花子", "../../x", "CON", "nul.txt", "?", "ann"]
    assert " ".join(file_names(names)).replace(".html", "") == (
        "Ann~1 Mary-Ann zoë@example.org 花子 x _CON _nul.txt agent~8 ann~9"
    )


AWKWARD = ["é", "e\u0301", "ß", "SS", "ı", "I", "a" * 300, "a" * 301, "com¹", "a~2", "a.", "\ud800"]


@given(st.lists(st.text() | st.sampled_from(AWKWARD), min_size=1, unique=True))
def test_any_names_give_safe_and_distinct_files(names):
    files = file_names(names)
    for fold in (str.upper, str.casefold):
        assert len({fold(unicodedata.normalize("NFD", file)) for file in files}) == len(names)
    for file in files:
        assert len(unicodedata.normalize("NFD", file).encode("utf-16")) < 500
        assert len(file.encode()) < 255 and file[0] not in ".-" and ".." not in file
        assert not set(file) & set('<>:"/\\|?* ') and all(character > " " for character in file)
        assert file.upper().split(".")[0] not in ("CON", "NUL", "COM1", "COM¹")


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fairpick._cli.pages.protect_values", lambda *_: None)

    def write(agents, folder="pages", html=None):
        division = fp.divide(fp.Instance([[1, 2]] * len(agents), agents), "snake")
        Pages(division.allocation.instance, html, folder).write(division)
        return sorted(path.name for path in (tmp_path / folder).iterdir())

    return write


def test_pages_of_an_earlier_run_go_and_other_files_stay(write, tmp_path, capsys):
    assert write(["Ann", "Bo"], html="pages/all.html") == ["Ann.html", "Bo.html", "all.html"]
    assert write(["Ann", "Cy"]) == ["Ann.html", "Cy.html", "all.html"]
    assert "Removed an earlier run's Bo.html." in capsys.readouterr().err
    with pytest.raises(fp.InputError, match=r"all\.html is in the way"):
        write(["Ann", "All"])
    with pytest.raises(fp.InputError, match=r"writes pages/Ann\.html too"):
        write(["Ann"], html="pages/Ann.html")
    with pytest.raises(fp.InputError, match="cannot write in"):
        write(["Ann"], "pages/all.html")
    assert (tmp_path / "pages/Cy.html").exists()


def test_the_commands_write_pages_and_spare_their_input(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "fairpick", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    (tmp_path / "Bo.html").write_text(values := ",piano,car\nAnn,3,1\nBo,1,2\n")
    refused = run("divide", "Bo.html", "--html-each", ".")
    assert refused.returncode == 2 and "in the way" in refused.stderr and not refused.stdout
    assert (tmp_path / "Bo.html").read_text() == values
    done = run("divide", "Bo.html", "--out", "who.csv", "--html-each", "new/pages", "--json")
    assert json.loads(done.stdout)["allocation"] == {"Ann": ["piano"], "Bo": ["car"]}
    assert run("audit", "Bo.html", "who.csv", "--html-each", "audited").returncode == 0
    for folder in ("new/pages", "audited"):
        assert "You get the car" in (tmp_path / folder / "Bo.html").read_text(encoding="utf-8")
