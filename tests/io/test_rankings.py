"""Rank grids, columns of choices, and ranked lists."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairpick as fp
from reading_support import as_file, read, refusal, values_of

RANKS = "Name,a,b,c,d\nAnn,1,4,2,3\nBo,3,1,4,2\n"
CHOSEN = {"Ann": {"x": 5, "y": 2, "z": 0}, "Bo": {"x": 0, "y": 5, "z": 2}}


@pytest.mark.parametrize(
    "text",
    [
        RANKS,
        "Name,a,b,c,d\nAnn,1,,2,\nBo,,2,,1\nCy,2,1,,\n",
        "Name,a,b,c,d\nAnn,1,1,3,4\nBo,2,2,1,4\n",
        "Name,a,b,c,d\nAnn,1,1,2,3\nBo,2,3,1,4\n",
        "Name,a,b,c,Deposit\nAnn,1,2,3,700\nBo,3,1,2,650\n",
        "Name,a,b,c\nAnn,1.0,2.0,3.0\nBo,3.0,1.0,2.0\nCy,2.0,1.0,3.0\nDi,3.0,3.0,2.0\n",
        "Chore,Ann,Bo\na,1,3\nb,2,1\nc,3,2\n",
        "Student,Project,Rank\nAnn,a,1\nAnn,b,2\nBo,b,1\nBo,a,2\n",
        '{"Ann": {"a": 1, "b": 2, "c": 3}, "Bo": {"a": 3, "b": 1, "c": 2}}',
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_ranks_are_never_taken_for_values_in_silence(text):
    with pytest.warns(match="--layout ranks"):
        fp.read(as_file(text))


def test_ratings_are_not_taken_for_ranks():
    assert read("Name,a,b,c,d\nAnn,1,5,2,2\nBo,3,3,4,1\nCy,4,2,3,1\n").values[0] == (1, 5, 2, 2)
    assert read("Name,a,b,c,d\nAnn,0,1,2,3\nBo,3,2,1,0\n").values[0] == (0, 1, 2, 3)
    assert read(RANKS, layout="wide").values[0] == (1, 4, 2, 3)


@given(
    st.lists(
        st.lists(st.none() | st.integers(1, 4), min_size=4, max_size=4), min_size=1, max_size=3
    )
)
def test_scores_follow_their_definitions(rows):
    cells = [["" if place is None else str(place) for place in row] for row in rows]
    wide = "Name,a,b,c,d\n" + "".join(f"p{n},{','.join(row)}\n" for n, row in enumerate(cells))
    turned = [["Name", *(f"p{n}" for n in range(len(rows)))], *zip("abcd", *cells, strict=True)]
    long = [
        f"p{n},{o},{cell}"
        for n, row in enumerate(cells)
        for o, cell in zip("abcd", row, strict=True)
    ]
    borda = [[sum((other or 9) > (place or 9) for other in row) for place in row] for row in rows]
    listed = [[{1: 7, 2: 3}.get(place, 0) for place in row] for row in rows]
    silent = ["there are no ranks for"] * (not all(map(any, rows)))
    for text, options in (
        (wide, {}),
        ("\n".join(map(",".join, turned)), {"transpose": True}),
        ("\n".join(["agent,object,rank", *long]), {}),
    ):
        for scoring, expected in (("borda", borda), ("7,3", listed)):
            instance = read(text, *silent, layout="ranks", scoring=scoring, **options)
            assert list(map(list, instance.values)) == expected


def test_what_is_no_place_is_refused():
    message = refusal("Name,a,b,Budget\nAnn,1,2,700\n", layout="ranks")
    assert "line 2, column 4: '700' is not a place from 1 to 3" in message
    assert "--ignore Budget" in message
    assert "leave an unranked object blank" in refusal("Name,a,b\nAnn,1,0\n", layout="ranks")
    assert read("Name,a,b\nAnn,1,0\n", layout="ranks", scoring="5,0=0").values == ((5, 0),)


def test_places_in_words_are_ranks():
    text = "Name,a,b,c\nAnn,2nd choice,1st choice,\nBo,,Second,First\n"
    assert read(text, "Borda").values == ((1, 2, 0), (0, 1, 2))


@pytest.mark.parametrize(
    "header",
    [
        "First choice,Second choice",
        "1st Choice,2nd Choice",
        "Choice #1,Choice #2",
        "prio1,prio2",
        "Preference 1,Preference 2",
        "Erstwunsch,Zweitwunsch",
        "Vœu 1,Vœu 2",
        "1st,2nd",
        "What is your first choice?,And your second choice?",
        "Pick 2 clubs [1st choice],Pick 2 clubs [2nd choice]",
    ],
)
def test_choices_are_known_by_their_headings(header):
    assert values_of(read(f"Name,{header}\nAnn,x,y\nBo,y,z\n", scoring="5,2")) == CHOSEN
    assert read(f"Name,{header}\nAnn,x,y\nBo,y,z\n", "Borda scores, from 2").values[0] == (2, 1, 0)
    assert read(f"{header}\nx,y\ny,z\n", scoring="5,2").agents == ("a1", "a2")


def test_choices_among_other_columns_and_out_of_order():
    text = "Name,Year,Second choice,First choice,Why this first choice?\nAnn,3,y,x,Fun\nBo,2,z,y,\n"
    assert values_of(read(text, "2 columns were left out", scoring="5,2")) == CHOSEN


def test_choices_by_number_need_the_option():
    text = "student,Prio 1,Prio 2\n4711,14,9\n4712,9,31\n"
    assert read(text, "--no-agent-column", "--layout choices").values == ((14, 9), (9, 31))
    instance = read(text, layout="choices", scoring="5,2")
    assert values_of(instance) == {
        "4711": {"14": 5, "9": 2, "31": 0},
        "4712": {"14": 0, "9": 5, "31": 2},
    }


def test_choices_without_such_headings():
    for text in (
        "Ann,x,y\nBo,y,z\n",
        "Name,Wish,Else\nAnn,x,y\nBo,y,z\n",
        'Name,Order\nAnn,"x, y"\nBo,y > z\n',
    ):
        assert values_of(read(text, layout="choices", scoring="5,2")) == CHOSEN
    assert "--layout choices" in refusal("Name,Wish,Else\nAnn,x,y\nBo,y,z\n")


def test_careless_choices():
    text = "Name,1st,2nd,3rd\nAnn,x,X,y\nBo,n/a,y,\nCy,,,\n"
    instance = read(
        text,
        "spelling",
        "twice counts at its best place, for 'Ann'",
        "no choices for 'Cy'",
        scoring="5,2,1",
    )
    assert instance.values == ((5, 1), (0, 2), (0, 0))


def test_a_ranking_question_in_one_cell():
    text = "ID,Start time,Name,Rank them\n1,3/2/26 9:15,Ann,x;y;z;\n2,3/2/26 9:16,Bo,y;z;x;\n"
    assert values_of(read(text, "left out", scoring="5,2")) == CHOSEN


def test_ranked_lists_in_json():
    lists = {"Ann": ["x", "y"], "Bo": ["y", "z"]}
    assert values_of(read(json.dumps(lists), scoring="5,2")) == CHOSEN
    assert read(json.dumps(list(lists.values())), "Borda").values == ((2, 1, 0), (0, 2, 1))
    tied = {"objects": ["w", "x", "y"], "preferences": {"Ann": [["x", "y"], "w"], "Bo": ["y"]}}
    assert read(json.dumps(tied), scoring="borda").values == ((0, 1, 1), (0, 0, 2))
    assert read('{"Ann": [14, 9]}', layout="choices", scoring=[5, 2]).objects == ("14", "9")


@pytest.mark.parametrize("first", [0, 1])
def test_preflibs_older_layout(first):
    pytest.importorskip("preflibtools")
    x, y, z = range(first, first + 3)
    text = f"3\n{x},x \n{y},y, or so\n{z},z\n3,3,2\n2,{z},{x}\n1,{{{x},{y}}},{z}\n"
    instance = read(text, "2 missing", scoring="5,2,1")
    assert instance.objects == ("x", "y, or so", "z")
    assert instance.values == ((2, 0, 5), (2, 0, 5), (2, 2, 1))
    assert "announces 4 voters" in refusal(text.replace("3,3,2", "4,4,2"))


def test_ranked_chores_cost_more_further_down():
    text = "Name,a,b,c\nAnn,2,1,\n"
    assert read(text, layout="ranks", scoring="borda", costs=True).values == ((-1, 0, -2),)
    assert read(text, layout="ranks", scoring="1,4", costs=True).values == ((-4, -1, -4),)


def test_a_choice_typed_another_way():
    text = "Name,1st,2nd\nAnn,Pottery,Group A\nBo,pottery.,Group B\nCy,Group A,Pottery\n"
    assert read(text, "same name: 'pottery.'", scoring="2,1").values[1] == (2, 0, 1)
    floats = "Name,prio 1,prio 2\nAnn,14,9.0\nBo,9,14.0\nCy,9,\n"
    assert read(floats, "same name", scoring="2,1").values == ((2, 1), (1, 2), (0, 2))
    typo = text.replace("pottery.", "Potery")
    assert "Potery" in read(typo, "misspelt: 'Potery' for 'Pottery'", scoring="2,1").objects


def test_a_failed_formula_is_no_name():
    failed = "this formula failed with #N/A"
    assert f"line 3, column 3: {failed}" in refusal("Name,1st,2nd\nAnn,x,y\nBo,y,#N/A\n")
    assert f"line 3, column 2: {failed}" in refusal("agent,item,bid\nAnn,x,1\nAnn,#N/A,2\n")
    assert f"agent in line 3: {failed}" in refusal("Name,x,y\nAnn,1,5\n#N/A,4,2\nCy,1,1")


@pytest.mark.parametrize(
    ("side", "options"),
    [(("Rank", "1", "2"), {"layout": "choices"}), (("", "First choice", "Second choice"), {})],
)
def test_choices_below_each_name(side, options):
    text = "{},Ann,Bo,Cy\n{},x,y,z\n{},y,z,x\n".format(*side)
    assert values_of(read(text, scoring="2,1", **options)) == {
        "Ann": {"x": 2, "y": 1, "z": 0},
        "Bo": {"x": 0, "y": 2, "z": 1},
        "Cy": {"x": 1, "y": 0, "z": 2},
    }


def test_few_ranks_among_blanks_are_pointed_out():
    text = "Name,a,b,c\nAnn,1,,2\nBo,,2,1\nCy,,,\n"
    read(text, "look like ranks", "empty cells")
    assert read(text, "no ranks for 'Cy'", scoring="5,2").values == ((5, 0, 2), (0, 2, 5), (0,) * 3)


def test_a_row_of_totals_chooses_nothing():
    text = "Name,prio 1,prio 2\nAnn,14,9\nBo,9,14\nTotal,23,23\n"
    assert read(text, "'Total'", layout="choices", scoring="2,1").objects == ("14", "9")
