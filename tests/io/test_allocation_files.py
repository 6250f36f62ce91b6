import csv
import json
import os
import stat
from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import fairpick as fp
from fairpick._io import resolve_names, values_as_csv, write_allocation, write_values
from fairpick._model.files import write_atomically
from reading_support import ESTATE, as_file, with_warnings

TABLE = "piano,Ann\ncar,Bo\ndesk,Ann\n"


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "object,agent\n" + TABLE,
        "Our proposal\n\nWhat,Goes to\n" + TABLE,
        " PIANO ; ann\r\nCar;BO\r\n\r\ndesk;Ann",
        "Heir\tItem\nAnn\tpiano\nBo\tcar\nAnn\tdesk",
        "Ann,piano\nBo,car\nAnn,desk",
        "Ann,piano,desk\nBo,car,",
        'agent,bundle\nAnn,"piano, desk"\nBo,car',
        "Bo,Ann\ncar,piano\n,desk",
        "1,1\n2,2\n3,1",
        "1,1\n1,3\n2,2",
        "piano 1\ncar 2\ndesk 1.0",
        '{"Ann": ["piano", "desk"], "Bo": ["car"]}',
        '{"ann": [1, "3"], "2": "CAR"}',
        '{"piano": "Ann", "car": 2, "desk": "Ann"}',
        '[["piano", 3], [2]]',
        '{"format": "fairpick-audit", "allocation": {"Ann": ["piano", "desk"], "Bo": ["car"]}}',
    ],
)
def test_ways_to_write_one_allocation(text):
    allocation, messages = with_warnings(fp.read_allocation, as_file(text), ESTATE)
    assert (allocation.owners, messages) == ((0, 1, 0), [])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("value,object,agent\n34,piano,Ann\n36,car,Bo\n8,desk,Ann\nTotal,,", "'Total'"),
        ("object,agent,price\n" + TABLE.replace("\n", ",5\n"), "not 'price'"),
        (TABLE + "As agreed on Sunday\n", "line 4"),
        ("Sache,Empfänger\n" + TABLE, "line 1, 'Sache', 'Empfänger', was taken for a header"),
    ],
)
def test_what_an_allocation_leaves_out_is_named(text, warning):
    allocation, messages = with_warnings(fp.read_allocation, as_file(text), ESTATE)
    assert allocation.owners == (0, 1, 0)
    assert warning in messages[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE.replace("car", "cra"), "line 2: unknown object 'cra'; did you mean 'car'?"),
        (TABLE.replace("Bo", "Bob"), "line 2: unknown agent 'Bob'; did you mean 'Bo'?"),
        (TABLE + "rug,Cy", "line 4: unknown agent 'Cy'"),
        (TABLE + "car,Ann", "line 4: object 'car' is allocated twice: to 'Bo' and to 'Ann'"),
        ("piano,Ann\ncar,Bo", "object 'desk' is not allocated to anyone"),
        (TABLE.replace("Bo", ""), "line 2: no agent is given for 'car'"),
        (TABLE.replace("Bo", "Bo,Ann"), "line 2 has more than two cells"),
        ("object,agent\n" + TABLE.replace("Bo", "Bo,Ann"), "line 3: 'Ann' is under no heading"),
        ("object,agent\n", "nothing is allocated"),
        ("x,y\n", "no agent or object of the instance"),
        (",piano,car,desk\nAnn,34,14,8\nBo,10,36,22", "a column of objects and a column of agents"),
        ('{"Ann": [0, 2], "Bo": [1]}', "there is no object 0: objects count from 1 to 3"),
        ('{"Ann": [true]}', "under 'Ann': expected a list of names"),
        ('{"Ann": {"piano": 34}}', "under 'Ann': expected a list of names"),
        ('{"Ann": ["car"], "Ann": []}', "the key 'Ann' is repeated"),
        ("[[1, 2, 3]]", "1 bundle for 2 agents"),
        (json.dumps(ESTATE.to_dict()), "there is no allocation here"),
    ],
)
def test_bad_allocations(text, message):
    with pytest.raises(fp.InputError) as caught:
        fp.read_allocation(as_file(text), ESTATE)
    assert message in str(caught.value)


def test_a_name_wins_over_a_number():
    assert resolve_names(["2", "1", "3", " x ", "2.0"], ["2", "X", "y"], "agent") == [0, 0, 2, 1, 0]
    assert resolve_names(["7", "Zoe\u0308"], ["zoë", "7.0"], "agent") == [1, 0]
    assert resolve_names(["ab", "AB"], ["AB", "ab"], "agent") == [1, 0]
    with pytest.raises(fp.InputError, match="could be any of 'AB', 'ab'"):
        resolve_names(["Ab"], ["AB", "ab"], "agent")


AWKWARD = [
    *("object", "agent", "Total", "allocation", "values", "1", "2", "1.0", "a", "A", " a", "a "),
    *("=SUM(A1)", "'=SUM(A1)", "-", "@x", '"a "', 'a"b', "a,b", "a;=1", "a|1", "a\r\nb", "\t=1"),
    *("\0", "\ud800", "é", "e\u0301", "\ufeff", "sep=;", "[[", "# x", "a b c d", "\x1a"),
]
names = st.lists(
    st.sampled_from(AWKWARD) | st.text(min_size=1).filter(str.strip),
    min_size=1,
    max_size=4,
    unique=True,
)


@given(agents=names, objects=names, seed=st.integers(0, 255))
@example(agents=["agent"], objects=["object"], seed=0)
@example(agents=["a", "b"], objects=["b", "a"], seed=1)
def test_allocations_read_back_whatever_the_names(tmp_path_factory, agents, objects, seed):
    instance = fp.Instance([[1] * len(objects)] * len(agents), agents, objects)
    owners = [(seed >> 2 * at) % len(agents) for at in range(len(objects))]
    allocation = fp.Allocation.from_owners(instance, owners)
    for extension in ("csv", "tsv", "json"):
        path = tmp_path_factory.getbasetemp() / f"allocation.{extension}"
        write_allocation(allocation, path)
        assert with_warnings(fp.read_allocation, path, instance) == (allocation, [])


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    instance = fp.Instance([[1, 2, 3]], ["=SUM(A1)"], ["+1", "@x", " -2"])
    write_allocation(fp.Allocation(instance, [[0, 1, 2]]), tmp_path / "out.csv")
    for text in ((tmp_path / "out.csv").read_text(), values_as_csv(instance)):
        cells = [cell for row in csv.reader(text.splitlines()) for cell in row]
        assert "'=SUM(A1)" in cells
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


numbers = st.fractions(0, 1000, max_denominator=16) | st.integers(0, 10**12)


@given(agents=names, objects=names, data=st.data())
def test_values_read_back(tmp_path_factory, agents, objects, data):
    row = st.lists(numbers, min_size=len(objects), max_size=len(objects))
    instance = fp.Instance([data.draw(row) for _ in agents], agents, objects)
    for extension in ("csv", "tsv", "json"):
        path = tmp_path_factory.getbasetemp() / f"values.{extension}"
        write_values(instance, path)
        options = {"layout": "plain"} if "Total" in agents + objects and extension != "json" else {}
        assert with_warnings(fp.read, path, **options)[0] == instance


def test_values_are_written_as_decimals_where_exact():
    instance = fp.Instance([[Fraction(1, 2), Fraction(1, 3), 7]])
    assert values_as_csv(instance) == ",o1,o2,o3\na1,0.5,1/3,7\n"


def test_a_format_that_is_not_written_is_refused(tmp_path):
    with pytest.raises(fp.InputError, match=r"use a \.csv, \.tsv or \.json file"):
        write_allocation(fp.Allocation(ESTATE, [[0, 1, 2], []]), tmp_path / "out.xlsx")
    assert not list(tmp_path.iterdir())


def test_writing_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, "né")
    assert link.is_symlink()
    assert target.read_bytes() == "né".encode()
    assert stat.S_IMODE(target.stat().st_mode) == 0o640


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "out.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(fp.InputError, match="No space left"):
        write_atomically(path, "new")
    assert [entry.read_text() for entry in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("name", ["absent/out.csv", ".", "new/", "a\0b"])
def test_places_that_cannot_be_written(tmp_path, name):
    with pytest.raises(fp.InputError, match="cannot write"):
        write_atomically(f"{tmp_path}/{name}", "text")
    assert not list(tmp_path.iterdir())


def test_writing_to_standard_output_appends(capfd):
    print("before", flush=True)
    write_atomically("/dev/stdout", "after\n")
    assert capfd.readouterr().out == "before\nafter\n"
