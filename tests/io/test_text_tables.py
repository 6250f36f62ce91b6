import pytest

import fairpick as fp
from reading_support import ESTATE, read, refusal

CLEAN = ",piano,car,desk\nAnn,34,14,8\nBo,10,36,22\n"
UNNAMED = fp.Instance(ESTATE.values)


@pytest.mark.parametrize(
    "text",
    [
        f"```csv\n{CLEAN}```\n",
        CLEAN,
        CLEAN.rstrip(),
        *(corner + CLEAN for corner in ("Heir", "agent", "Who?", "anything at all", "name \\ lot")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",\n", ",,\n\n", "\n,,,\n", " \n")),
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", ", ", " ; ", ",,", ",\t", "\xa0,")),
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Our estate\n\n" + CLEAN,
        "Our estate,,,\n2024,,,\n" + CLEAN,
        "Our estate; a draft\n" + CLEAN,
        ",Our estate,,\n" + CLEAN,
        "Our estate,,,,\n,,piano,car,desk\n,Ann,34,14,8\n,Bo,10,36,22\n",
        '"","piano","car","desk"\n"Ann","34","14","8"\n"Bo" , "10" ,"36","22" \n',
        "name  piano  car desk\n Ann     34   14    8\n  Bo     10   36   22\n",
        "| | piano | car | desk |\n|---|--:|--:|--:|\n| Ann | 34 | 14 | 8 |\n| Bo | 10 | 36 | 22 |",
        CLEAN + "\x1a",
    ],
)
def test_an_ordinary_file_equals_its_clean_twin(text):
    assert read(text) == ESTATE


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Our estate, March\n" + CLEAN, "line 1, 'Our estate', was taken for a title"),
        ("Valued on:,2024-03-01,,\n" + CLEAN, "title"),
        (",Music,Other,\nHeir" + CLEAN, "title"),
        (CLEAN + "\nDraft,,,\n", "line 5, 'Draft', was taken for a footnote"),
        (CLEAN + "Source: our meeting, in May\n", "footnote"),
        (CLEAN + "Total,44,50,30\n", "the row 'Total' is the sum"),
        (CLEAN + ",44,50,30\n", "the last row is the sum"),
        (CLEAN + "Average,22,25,15\n", "is the average"),
        (CLEAN + "Capacity,2,1,1\n", "'Capacity', was left out: it holds terms, so apply them"),
        (",piano,car,desk,SUM\nAnn,34,14,8,56\nBo,10,36,22,68\n", "the column 'SUM' is the sum"),
        (",piano,Notes,car,desk\nAnn,34,hm,14,8\nBo,10,,36,22\n", "column 3, 'Notes', holds no"),
        (",piano,car,desk\n,EUR,EUR,EUR\nAnn,34,14,8\nBo,10,36,22\n", "line 2 holds no values"),
        ("piano,car,desk\nAnn,34,14,8\nBo,10,36,22\n", "one cell short"),
        (",name,piano,car,desk\n0,Ann,34,14,8\n1,Bo,10,36,22\n", "column 1, before the names"),
        (
            "Timestamp,Name,piano,car,desk\n3/1/24 9:00,Ann,34,14,8\n3/2/24 8:15,Bo,10,36,22\n",
            "before the names",
        ),
        (",piano,car,desk,Total (max 99)\nAnn,34,14,8,56\nBo,10,36,22,68\n", "is the sum"),
    ],
)
def test_what_is_left_out_is_named(text, warning):
    assert read(text, warning) == ESTATE


def test_totals_on_both_sides():
    text = ",piano,car,desk,Total\nAnn,34,14,8,56\nBo,10,36,22,68\nGrand total,44,50,30,124\n"
    assert read(text, "row 'Grand total'", "column 'Total'") == ESTATE
    assert read(text, layout="plain").values[2] == (44, 50, 30, 124)


def test_a_total_that_is_no_sum_is_an_agent():
    instance = read(
        CLEAN + "Total,1,2,3\n", "not the sum of the others, so it was read as an agent"
    )
    assert instance.agents == ("Ann", "Bo", "Total")


def test_a_sum_under_an_unknown_heading_is_pointed_out():
    assert len(read(CLEAN + "Razem,44,50,30\n", "'Razem' equals the sum").agents) == 3


def test_objects_named_like_headings_stay_objects():
    text = "paper,notes,total station\n5,3,1\n2,4,6\n"
    assert read(text).objects == ("paper", "notes", "total station")


def test_names_may_come_last():
    assert read("piano,car,desk,name\n34,14,8,Ann\n10,36,22,Bo\n") == ESTATE


def test_either_kind_of_name_is_optional():
    assert read("34,14,8\n10,36,22") == read("34 14 8\n10 36 22") == UNNAMED
    assert read("# two heirs\n34 14 8\n10 36 22") == UNNAMED
    assert read("Ann,34,14,8\nBo,10,36,22") == fp.Instance(ESTATE.values, ESTATE.agents)
    assert read("piano,car,desk\n34,14,8\n10,36,22") == fp.Instance(
        ESTATE.values, objects=ESTATE.objects
    )


@pytest.mark.parametrize(
    ("text", "agents", "objects", "values"),
    [
        ("5", ["a1"], ["o1"], [[5]]),
        ("5\n3", ["a1", "a2"], ["o1"], [[5], [3]]),
        ("Ann,5,3", ["Ann"], ["o1", "o2"], [[5, 3]]),
        (",rug\nAnn,5", ["Ann"], ["rug"], [[5]]),
        ("red rug\n5\n3", ["a1", "a2"], ["red rug"], [[5], [3]]),
        (",1,2\nAnn,5,3", ["Ann"], ["1", "2"], [[5, 3]]),
        (",0,1\n0,5,3\n1,2,4", ["0", "1"], ["0", "1"], [[5, 3], [2, 4]]),
        ("W,1,2\n1,5,3\n2,2,4", ["1", "2"], ["1", "2"], [[5, 3], [2, 4]]),
        ("id,x,y\n17,5,3\n4,2,4", ["17", "4"], ["x", "y"], [[5, 3], [2, 4]]),
        ("Student,x\n1,5\n2,2", ["1", "2"], ["x"], [[5], [2]]),
        ("rug,1984,car\n5,3,1", ["a1"], ["rug", "1984", "car"], [[5, 3, 1]]),
        (",x\nNan,5\nBo,3", ["Nan", "Bo"], ["x"], [[5], [3]]),
        ("1,2,3\n3,1,2", ["a1", "a2"], ["o1", "o2", "o3"], [[1, 2, 3], [3, 1, 2]]),
        (',"a, b","c\nd"\n"O""Neil",5,3', ['O"Neil'], ["a, b", "c\nd"], [[5, 3]]),
        (";a, b;c\nLee, Jo;5;3", ["Lee, Jo"], ["a, b", "c"], [[5, 3]]),
        (",a;b,c\nLee;Jo,5,3", ["Lee;Jo"], ["a;b", "c"], [[5, 3]]),
    ],
)
def test_names_and_values_are_told_apart(text, agents, objects, values):
    assert read(text) == fp.Instance(values, agents, objects)


@pytest.mark.parametrize(
    ("text", "flag", "options", "guessed", "settled"),
    [
        ("0,1,2\n5,3,9", "--header", {"header": True}, [[0, 1, 2], [5, 3, 9]], [[5, 3, 9]]),
        ("Ann,1,2,3\nBo,5,3,9", "--header", {"header": True}, [[1, 2, 3], [5, 3, 9]], [[5, 3, 9]]),
        ("Year,2023,2024\nBo,5,3", "--header", {"header": True}, [[2023, 2024], [5, 3]], [[5, 3]]),
        ("Buyer,5,3\nSeller,2,4", "--no-header", {"header": False}, [[2, 4]], [[5, 3], [2, 4]]),
        (
            "x,y\n1,5\n2,3\n3,9",
            "--agent-column",
            {"agent_column": True},
            [[1, 5], [2, 3], [3, 9]],
            [[5], [3], [9]],
        ),
        (
            "player,y\n7,5\n2,3",
            "--no-agent-column",
            {"agent_column": False},
            [[5], [3]],
            [[7, 5], [2, 3]],
        ),
    ],
)
def test_a_guess_names_the_option_that_settles_it(text, flag, options, guessed, settled):
    assert read(text, flag).values == tuple(map(tuple, guessed))
    assert read(text, **options).values == tuple(map(tuple, settled))


def test_empty_cells_count_as_zero_with_one_warning():
    instance = read(",a,b,c\nAnn,,,8\nBo,1,-,\nCy,,,\n", "7 empty cells count as 0; there are no")
    assert instance.values == ((0, 0, 8), (1, 0, 0), (0, 0, 0))
    assert read(",5,3\n4,9,1", "1 empty cell counts as 0").values == ((0, 5, 3), (4, 9, 1))
    assert read("7,,,\n4,9,1,2", "3 empty cells").values == ((7, 0, 0, 0), (4, 9, 1, 2))
    assert read("7,,2\n4,,1", "empty columns between the values").values == ((7, 2), (4, 1))


def test_objects_as_rows():
    assert read("Item,Ann,Bo\npiano,34,10\ncar,14,36\ndesk,8,22", transpose=True) == ESTATE
    assert read("34,10\n14,36\n8,22", transpose=True) == UNNAMED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "Cy,1,2\n", "line 4 has 3 cells, but line 1 has 4"),
        (CLEAN + "Cy\n", "line 4 has 1 cell, but line 1 has 4"),
        (CLEAN + "Cy,1,200,3,4\n", "line 4 has 5 cells, but line 1 has 4; a number with a comma"),
        ("name,piano\nAnn,1,200\nBo,2,300\n", "line 2 has 3 cells"),
        ("1,2\n3,4,5,6\n7,8,9,1\n", "line 2 has 4 cells, but line 1 has 2"),
        ("Ann,2\nBo,4,5,6\nCy,8,9,1\n", "line 2 has 4 cells, but line 1 has 2"),
        (CLEAN + "Ann,1,2,3\n", "the agent name 'Ann' is repeated (line 2 and line 4)"),
        (CLEAN.replace("desk", "car"), "object name 'car' is repeated (column 3 and column 4)"),
        (CLEAN.replace("car", ""), "column 3 has values, but no name for their object"),
        (CLEAN.replace("Ann", ""), "line 2 has values, but no name for their agent"),
        (CLEAN.replace("36", "3O"), "line 3, column 3: '3O' is not a number"),
        (CLEAN.replace("34,14,8", "x,y,z"), "line 2, column 2: 'x' is not a number"),
        (CLEAN.replace("36", "NaN"), "line 3, column 3: 'NaN' is not a finite number"),
        (CLEAN.replace("36", "-inf"), "'-inf' is not a finite number"),
        (CLEAN.replace("36", "#DIV/0!"), "'#DIV/0!' is not a number"),
        (CLEAN.replace("36", "1e999999999"), "object 'car': '1e999999999' has more than 400"),
        (CLEAN.replace("36", "1/0"), "divides by zero"),
        (CLEAN.replace("Ann", '"Ann'), "line 2: a quotation mark is not closed"),
        (',a\n"Ann,1\n"Bo,2\n', "line 2: a quotation mark is not closed"),
        ("nan,1\n2,3", "line 1, column 1: 'nan' is not a finite number"),
        ("abc,1\n2,3", "--header (header=True) or --no-header (header=False)"),
        ("5,abc\n2,3", "line 1, column 2: 'abc' is not a number"),
        ("Ann,5,x\nBo,2,3", "'x' is not a number; if the first row holds names, use --header"),
        ("Ann,12k,5k\nBo,2,3", "'12k' is not a number"),
        ("5,1\nx,3\n2,2", "line 2, column 1: 'x' is not a number"),
        ("piano,car\n", "names but no values"),
        ("a:b\n1:2", "--delimiter"),
        (" \n", "the file is empty"),
        (",,\n,,\n", "the table is empty"),
    ],
)
def test_bad_tables_name_the_cause_and_the_place(text, message):
    assert message in refusal(text)


LONG = "Ann,piano,34\nAnn,car,14\nAnn,desk,8\nBo,piano,10\nBo,desk,22\nBo,car,36\n"


def test_long_layout():
    turned = "".join(",".join(line.split(",")[::-1]) + "\n" for line in LONG.splitlines())
    assert read(LONG) == read("agent,object,value\n" + LONG) == ESTATE
    assert read("Name,Item,Points\n" + LONG) == read("Bid,Good,Bidder\n" + turned) == ESTATE
    assert read("u,v,w\n" + LONG, "'u' was read as the agents") == ESTATE
    assert read(LONG + "Total,,124\n", "the total, was left out") == ESTATE
    assert read(LONG, transpose=True).agents == ESTATE.objects
    extra = "agent,object,value,rank\n" + LONG.replace("\n", ",1\n")
    assert read(extra, "not 'rank'") == ESTATE


def test_long_layout_with_numbers_for_names():
    expected = fp.Instance([[5, 3], [0, 4]], ["1", "2"], ["7", "8"])
    rows = "1,7,5\n1,8,3\n2,8,4\n"
    assert read("agent_id,item_id,score\n" + rows, "1 missing value counts as 0") == expected
    assert read(rows, "1 missing value", layout="long") == expected
    assert "--layout long" in refusal("Ann,7,5\nAnn,8,3\n")


def test_long_layout_merges_spellings_unless_they_clash():
    assert read(LONG.replace("Bo,car", "BO,Car"), "'BO'", "'Car'") == ESTATE
    assert read("Ann,a,1\nAnn,A,2\n").objects == ("a", "A")


def test_bad_long_tables():
    assert "'car' to 'Ann' is given twice (line 2 and line 7)" in refusal(LONG + "Ann,car,14\n")
    assert "line 7, column 2: the object is missing" in refusal(LONG + "Ann,,14\n")
    assert "line 7, column 3: 'x' is not a number" in refusal(LONG + "Ann,rug,x\n")
    assert "three columns" in refusal(CLEAN, layout="long")
    assert "too large" in refusal("".join(f"a{n},o{n},1\n" for n in range(6000)), layout="long")
