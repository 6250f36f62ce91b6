"""Terms from options, from files of their own, and from the file of values."""

import json
from fractions import Fraction

import pytest

import fairpick as fp
from fairpick._io import read_named_numbers, write_allocation, write_values
from reading_support import ESTATE, as_file, read, refusal, values_of, with_warnings

CLEAN = ",piano,car,desk\nAnn,34,14,8\nBo,10,36,22\n"


def estate(**terms):
    return fp.Instance(ESTATE.values, ESTATE.agents, ESTATE.objects, **terms)


@pytest.mark.parametrize(
    "text",
    [
        "piano,2\ncar,1\ndesk,0",
        "Our stock\n\nItem;Seats\nDESK;0\nPiano;2\ncar;1.0\n",
        "Capacity,Name\n2,piano\n1,car\n0,desk",
        "ID,Name,Min,Max\n7,piano,0,2\n8,car,0,1\n9,desk,0,0",
        "Item,Room,Year,Capacity\npiano,Hall,1990,2\ncar,Shed,2004,1\ndesk,Hall,1970,0",
        "piano,car,desk\n2,1,0",
        ",piano,car,desk\nSeats,2,1,0",
        "1,2\n2,1\n3,0",
        '{"piano": 2, "Car": 1, "desk": 0}',
        '{"max_owners": [2, 1, 0]}',
    ],
)
def test_a_table_of_name_and_number(text):
    assert read(CLEAN, max_owners=as_file(text)) == estate(max_owners=[2, 1, 0])


def test_counts_as_typed_in_an_option(tmp_path):
    path = tmp_path / "loads.csv"
    path.write_text("Ann,2\nBo,1\nTotal,3\n")
    expected = estate(max_objects=[2, 1])
    for setting in (path, str(path)):
        assert read(CLEAN, "the total, was left out", max_objects=setting) == expected
    for setting in ("2,1", "bo=1, Ann=2", [2, 1], {"Ann": 2, "Bo": 1}):
        assert read(CLEAN, max_objects=setting) == expected
    assert read(CLEAN, max_objects="1") == estate(max_objects=1)


@pytest.mark.parametrize(
    "setting",
    [
        "2,1",
        "2:1",
        "2/3,1/3",
        "50%, 25%",
        "Bo=0.5,Ann=1",
        "Heir,Share\nBo,25%\nAnn,50%\n",
        "Ann,⅔\nBo,⅓",
    ],
)
def test_entitlements(setting):
    is_short = "%" in setting
    setting = as_file(setting) if "\n" in setting else setting
    warned = ["add up to 75%"] * is_short
    assert read(CLEAN, *warned, entitlements=setting) == estate(entitlements=[2, 1])


@pytest.mark.parametrize(
    ("term", "text", "message"),
    [
        ("max_owners", "piano,2\ncra,1", "line 2: unknown object 'cra'; did you mean 'car'?"),
        ("max_owners", "piano,2\nPiano,1", "line 2: object 'piano' is listed twice"),
        ("max_owners", "piano,2\ncar,many", "line 2, column 2: 'many' is not a number"),
        ("max_owners", "piano,many\ncar,2", "line 1, column 2: 'many' is not a number"),
        ("max_owners", "Item,Room,Seats\npiano,101,two", "line 2, column 3: 'two' is not a number"),
        ("max_owners", "Item,Room,Seats\npiano,101,\ncar,102,", "holds no numbers"),
        ("max_owners", "piano,2.5\ncar,1\ndesk,1", "must be a whole number"),
        ("max_owners", "piano\ncar", "a column of objects and a column of numbers"),
        ("max_owners", "x,a,b\npiano,1,2\ncar,1,2", "several columns hold numbers ('a', 'b')"),
        ("max_objects", "piano,2\ncar,1", "unknown agent 'piano'"),
        ("forbidden", "Ann,car\nCy,desk", "line 2: unknown agent 'Cy'"),
        ("clashes", "piano,car\ncar,dusk", "line 2: unknown object 'dusk'"),
        ("clashes", "piano\ncar", "no group has two objects"),
    ],
)
def test_bad_term_files(term, text, message):
    assert message in refusal(CLEAN, **{term: as_file(text)})


def test_a_missing_file_is_named_with_its_option():
    assert "--max-owners (max_owners=) takes a number or a file" in refusal(CLEAN, max_owners="two")


def test_a_number_is_no_position_where_names_are_numbers():
    seats = as_file("14,1\n2,1")
    assert "unknown object '2'" in refusal("id,14,9\nAnn,5,3", header=True, max_owners=seats)


def test_names_left_out_of_a_table_are_pointed_out():
    instance = read(CLEAN, "'car', 'desk' got no max_owners", max_owners=as_file("piano,2"))
    assert instance == estate(max_owners=[2, 1, 1])


def test_an_object_that_nobody_chose_keeps_its_seats():
    seats = as_file("x,1\ny,1\nz,5")
    text = "Name,1st choice,2nd choice\nAnn,x,y\nBo,x,y\nCy,x,y\n"
    instance = read(text, "nobody asked for 'z'", scoring="2,1", max_owners=seats, min_objects=1)
    assert values_of(instance)["Cy"] == {"x": 2, "y": 1, "z": 0}
    assert instance.to_dict()["max_owners"] == [1, 1, 5]


@pytest.mark.parametrize(
    "text",
    [
        "Ann,car\nAnn,desk",
        "Reviewer,Paper\nann,car\nAnn,desk",
        "car,Ann\ndesk,Ann",
        'Name,Conflicts\nAnn,"car, desk"\nBo,',
        ",piano,car,desk\nAnn,,x,1\nBo,0,,",
        "Our conflicts\n\ndesk,car,Name\nx,x,Ann\n,,Bo",
        "Item,Ann,Bo\npiano,,\ncar,x,\ndesk,x,",
        "Ann,Bo\ncar,\ndesk,",
        '{"Ann": ["car", "desk"]}',
        '[["Ann", "car"], ["Ann", "desk"]]',
    ],
)
def test_forbidden_pairs(text):
    expected = estate(forbidden=[("Ann", "car"), ("Ann", "desk")])
    assert read(CLEAN, forbidden=as_file(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "piano,car",
        "One,Other\nPiano,car",
        '"piano; car"',
        "piano,car,at most 1",
        "Objects,,At most\npiano,car,1\ncar,desk,2",
        "Course,Slot\npiano,Mon 9:00\ncar,Mon 9:00\ndesk,Tue 9:00",
        "Course,Teacher,Day,Time\npiano,Lee,Mon,9:00\ncar,Roy,MON,9:00\ndesk,Lee,Mon,11:00",
        "Course,Band\npiano,3\ncar,3\ndesk,1",
        "Monday,piano,car",
        '[["piano", "car"]]',
        '[{"objects": ["piano", "car"], "at_most": 1}]',
        '{"piano": ["car"]}',
    ],
)
def test_clashes(text):
    instance, _ = with_warnings(fp.read, as_file(CLEAN), clashes=as_file(text))
    assert instance == estate(clashes=[["piano", "car"]])


def test_what_a_term_file_leaves_in_doubt_is_pointed_out():
    read(CLEAN, "no object is called 'dusk'", forbidden=as_file(",piano,car,dusk\nAnn,x,,x"))
    read(CLEAN, "'conflict', 'ok'", forbidden=as_file(",piano,car\nAnn,ok,conflict"))
    read(CLEAN, "line 1 was taken for a header", clashes=as_file("pinao,cra\ncar,desk"))
    read(CLEAN, "the same text in 'Slot'", clashes=as_file("Item,Slot\ncar,9-11\ndesk,9-11"))


def test_numbered_objects_in_numbered_slots():
    slots = as_file("Course,Slot\n1,2\n2,3\n3,3")
    instance = read("Name,1,2,3\nAnn,5,7,4\nBo,1,1,9", "same text", clashes=slots)
    assert instance.to_dict()["clashes"] == [{"objects": ["2", "3"], "at_most": 1}]


def test_a_word_can_forbid():
    expected = fp.Instance([[2, 0], [0, 2]], ["Ann", "Bo"], ["a", "b"], forbidden=[("Ann", "b")])
    scoring = "yes=2,no=0,conflict=forbidden"
    for text, options in (
        ("Name,a,b\nAnn,yes,Conflict\nBo,no,yes", {}),
        ("Name,a,b\nAnn,2,conflict\nBo,0,2", {}),
        (",Ann,Bo\na,yes,no\nb,conflict,yes", {"transpose": True}),
        ("Ann,a,yes\nAnn,b,conflict\nBo,a,no\nBo,b,yes", {}),
    ):
        assert read(text, scoring=scoring, **options) == expected
    assert read("Ann,a,2\nBo,a,0\nBo,b,2", scoring="blank=forbidden") == expected


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        (CLEAN + "Capacity,2,,1", {"max_owners": [2, 1, 1]}),
        (
            CLEAN + "Seats,2,1,1\nMin seats,1,0,0",
            {"max_owners": [2, 1, 1], "min_owners": [1, 0, 0]},
        ),
        ("Item,Qty,Ann,Bo\npiano,2,34,10\ncar,1,14,36\ndesk,1,8,22", {"max_owners": [2, 1, 1]}),
        ("Heir,Shares,piano,car,desk\nAnn,2,34,14,8\nBo,1,10,36,22", {"entitlements": [2, 1]}),
        (",piano,car,desk,Share\nAnn,$34,$14,$8,75%\nBo,$10,$36,$22,25%", {"entitlements": [3, 1]}),
        (",piano,car,desk,Conflicts\nAnn,34,14,8,car\nBo,10,36,22,", {"forbidden": [(0, 1)]}),
        (
            ",piano,car,desk,Capacity\nAnn,34,14,8,2\nBo,10,36,22,1\nCapacity,2,1,1,",
            {"max_owners": [2, 1, 1], "max_objects": [2, 1]},
        ),
    ],
)
def test_a_tables_own_terms_apply_only_when_asked(text, terms):
    assert with_warnings(fp.read, as_file(text), terms=True)[0] == estate(**terms)
    try:
        instance, messages = with_warnings(fp.read, as_file(text))
    except fp.InputError as error:
        instance, messages = ESTATE, [str(error)]
    assert not instance._features
    assert any("--terms (terms=True)" in message for message in messages)


def test_fairpyx_terms():
    document = {
        "valuations": values_of(ESTATE),
        "agent_capacities": {"Ann": 2, "Bo": 1},
        "item_capacities": {"piano": 2, "car": 1, "desk": 1},
        "agent_conflicts": {"Bo": ["car"]},
        "item_conflicts": {"piano": ["desk"], "desk": ["piano"]},
    }
    terms = {"max_owners": [2, 1, 1], "forbidden": [("Bo", "car")], "clashes": [["piano", "desk"]]}
    text = json.dumps(document)
    assert read(text, "--terms") == ESTATE
    assert read(text, terms=True) == estate(max_objects=[2, 1], **terms)
    terms["forbidden"].append(("Ann", "desk"))
    given = {"max_objects": 1, "forbidden": [("Ann", "desk")]}
    assert read(text, terms=True, **given) == estate(max_objects=1, **terms)
    assert read(CLEAN, "holds no terms", terms=True) == ESTATE


def test_papers_left_out_of_a_bid():
    pytest.importorskip("preflibtools")
    header = "# DATA TYPE: cat\n# NUMBER ALTERNATIVES: 3\n# NUMBER CATEGORIES: 2\n"
    text = f"{header}# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: No\n2: 1,2\n1: 3,{{1,2}}\n"
    values = [[1, 0, 0], [1, 0, 0], [0, 0, 1]]
    assert read(text, "--terms", scoring="1,0") == fp.Instance(values)
    expected = fp.Instance(values, forbidden=[(0, 2), (1, 2)])
    assert read(text, scoring="1,0", terms=True) == expected
    assert read(text, scoring="no=0,yes=1", terms=True) == expected


def test_our_own_terms_always_apply(tmp_path):
    instance = estate(max_owners=2, max_objects=[2, None], clashes=[[0, 1]], entitlements=[3, 1])
    write_values(instance, tmp_path / "values.json")
    assert fp.read(tmp_path / "values.json") == instance
    assert read(json.dumps({"version": 2, "instance": instance.to_dict()})) == instance
    with pytest.raises(fp.InputError, match="cannot hold the terms"):
        write_values(instance, tmp_path / "values.csv")


def test_costs_are_negated():
    assert read("Ann,5,0,1/2", costs=True).values == ((-5, 0, Fraction(-1, 2)),)
    assert read("Ann,-5,-1", "negative already", costs=True).values == ((5, 1),)


def test_prices_by_name():
    text = "Item;Notes;Sale price\ncar;old;1.200,50 €\npiano;;900 €"
    prices = read_named_numbers(as_file(text), ESTATE.objects, "object")
    assert prices == {"car": Fraction(2401, 2), "piano": 900}


SHARED = estate(max_owners=2)


@pytest.mark.parametrize(
    "text",
    [
        "object,agent\npiano,Ann\npiano,Bo\ncar,Bo\ndesk,",
        "piano,Ann\npiano,Bo\ncar,Bo",
        "piano,Ann,Bo\ncar,Bo\ndesk",
        'Course,Students\npiano,"Ann, Bo"\ncar,Bo',
        "Ann,piano\nBo,piano,car",
        "Ann,Bo\npiano,piano\n,car",
        '{"Ann": ["piano"], "Bo": ["piano", "car"]}',
        '{"piano": ["Ann", "Bo"], "car": "Bo", "desk": null}',
    ],
)
def test_several_holders_or_none(text):
    assert fp.read_allocation(as_file(text), SHARED) == fp.Allocation(SHARED, [[0], [0, 1]])


@pytest.mark.parametrize("bundles", [[[0], [0, 1]], [[], []], [[0, 1, 2], [0, 1, 2]]])
@pytest.mark.parametrize("extension", ["csv", "json"])
def test_allocations_under_terms_read_back(tmp_path, bundles, extension):
    allocation, path = fp.Allocation(SHARED, bundles), tmp_path / f"out.{extension}"
    write_allocation(allocation, path)
    assert with_warnings(fp.read_allocation, path, SHARED) == (allocation, [])


def test_an_allocation_that_breaks_a_term():
    with pytest.raises(fp.InputError, match="'Ann' gets 2 objects, but max_objects is 1"):
        fp.read_allocation(as_file("Ann,piano,car"), estate(max_objects=1))
    with pytest.raises(fp.InputError, match="--max-owners"):
        fp.read_allocation(as_file("piano,Ann\npiano,Bo"), ESTATE)
