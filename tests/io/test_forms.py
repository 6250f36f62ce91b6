"""Exports of Google Forms, Microsoft Forms, Qualtrics, Moodle and Doodle."""

import re
import shlex

import pytest

import fairpick as fp
from fairpick._report.provenance import reading_line
from reading_support import ESTATE, as_file, read, refusal, values_of, with_warnings

GOOGLE = """\
Timestamp,Email Address,What is your name?,Your age,How much do you want each? [piano],\
How much do you want each? [car],How much do you want each? [desk],Anything else?
2026/03/02 9:15:02 AM GMT+1,ann@example.org,Ann,31,34,14,8,
2026/03/02 9:20:41 AM GMT+1,bo@example.org,Bo,28,10,36,22,"No, thanks"
"""
GOOGLE_IN_GERMAN = """\
Zeitstempel;E-Mail-Adresse;Dein Name; [piano]; [car]; [desk]
02.03.2026 09:15:02;ann@example.org;Ann;34;14;8
02.03.2026 09:20:41;bo@example.org;Bo;10;36;22
"""
MICROSOFT = """\
ID,Start time,Completion time,Email,Name,Last modified time,piano,car,desk
1,3/2/26 9:15:02,3/2/26 9:16:00,ann@example.org,Ann,,34,14,8
2,3/2/26 9:20:41,3/2/26 9:22:10,bo@example.org,Bo,,10,36,22
"""
MICROSOFT_ANONYMOUS = """\
Id,Start time,Completion time,Email,Name,Total points,Name2,piano,Points - piano,car,desk
1,3/2/26 9:15:02,3/2/26 9:16:00,anonymous,,0,Ann,34,0,14,8
2,3/2/26 9:20:41,3/2/26 9:22:10,anonymous,,0,Bo,10,0,36,22
"""
QUALTRICS = "\n".join(
    [
        "StartDate,Status,IPAddress,Progress,Duration (in seconds),Finished,ResponseId,"
        "RecipientLastName,LocationLatitude,UserLanguage,Q1,Q2_1,Q2_2,Q2_3",
        "Start Date,Response Type,IP Address,Progress,Duration (in seconds),Finished,Response ID,"
        "Recipient Last Name,Location Latitude,User Language,Please enter your name:,"
        "Spread your points. - piano,Spread your points. - car,Spread your points. - desk",
        ",".join(['"{""ImportId"":""field""}"'] * 14),
        "2026-03-02 09:15:02,IP Address,192.0.2.1,100,212,True,R_1a,,52.1,EN,Ann,34,14,8",
        "2026-03-02 09:20:41,IP Address,192.0.2.2,100,98,True,R_2b,,-33.9,EN,Bo,10,36,22\n",
    ]
)
MOODLE = """\
Response,Submitted on:,Institution,Department,Course,Group,ID,Full name,Username,\
Q01_Items->piano,Q01_Items->car,Q01_Items->desk
71,02/03/2026 09:15:02,,Physics,Lab 2,,5012,Ann,ann1,34,14,8
72,02/03/2026 09:20:41,,Physics,Lab 2,,5013,Bo,bo7,10,36,22
"""
DOODLE = """\
Poll "Stall duty",,,
https://example.org/poll/abc,,,
,,,
,March 2026,,
,Mon 2,,Tue 3
,9:00,14:00,9:00
Ann Lee,OK,(OK),
Bo,,OK,OK
Count,1:0:1,1:1:0,1:0:1
,,,
Comments,,,
Bo,2 March,See you there,
"""


@pytest.mark.parametrize(
    "text", [GOOGLE, GOOGLE_IN_GERMAN, MICROSOFT, MICROSOFT_ANONYMOUS, QUALTRICS, MOODLE]
)
def test_an_export_equals_its_clean_twin(text):
    assert read(text, "columns were left out") == ESTATE


def test_every_dropped_column_is_recorded_with_its_reason():
    instance, _ = with_warnings(fp.read, as_file(GOOGLE))
    reading = fp.describe(instance).to_dict()["reading"]
    assert {entry["name"]: entry["reason"] for entry in reading["dropped"]} == {
        "Timestamp": "holds times",
        "Email Address": "holds e-mail addresses",
        "Your age": "answers another question",
        "Anything else?": "answers another question",
    }
    assert reading["inferred"]["agent_names"] == "What is your name?"
    text = str(fp.describe(instance))
    assert re.search(r"column 4 +Your age +answers another question", text)
    assert "--no-transpose" in text


def test_columns_are_chosen_by_code_by_text_or_by_object():
    chosen = read(QUALTRICS, agent_names="ResponseId", keep="Q2_*")
    assert chosen == fp.Instance(ESTATE.values, ["R_1a", "R_2b"], ESTATE.objects)
    assert read(QUALTRICS, keep="spread*") == read(GOOGLE, keep="piano,car,desk") == ESTATE
    assert read(GOOGLE, "left out", ignore=["*[CAR]"]).objects == ("piano", "desk")
    assert read(GOOGLE, keep=["Your age", "*[*"]).objects == ("Your age", *ESTATE.objects)
    assert "did you mean 'Your age'" in refusal(GOOGLE, ignore="Youre age")
    assert "leaves no column" in refusal(GOOGLE, ignore="*")
    assert read(MICROSOFT, "left out", agent_names="4").agents[0] == "ann@example.org"


def test_a_row_can_be_ignored_too():
    assert read(",piano,car,desk\nAnn,34,14,8\nTest,1,1,1\nBo,10,36,22", ignore="test") == ESTATE


def test_a_surveys_trial_runs_are_no_agents():
    trial = "2026-03-01 08:00:00,Survey Preview,,100,5,True,R_0,,,EN,Ann,1,1,1\n"
    assert read(QUALTRICS + trial, "trial runs were left out: line 6", "left out") == ESTATE


def test_without_a_name_the_address_or_the_id_serves():
    by_address = "Timestamp,Email Address,a,b\n3/2/26 9:15,ann@example.org,1,5\n"
    assert read(by_address, "before the names").agents == ("ann@example.org",)
    assert read("Timestamp,a,b\n3/2/26 9:15,1,5\n", "holds times").agents == ("a1",)
    by_id = "Progress,ResponseId,a,b\n100,R_1,1,5\n"
    assert values_of(read(by_id, "'Progress'")) == {"R_1": {"a": 1, "b": 5}}


@pytest.mark.parametrize(
    "header", ["First name,Last name", "Given name,Surname", "Vorname,Name", "Prénom,Nom"]
)
def test_a_name_in_two_columns(header):
    instance = read(f"{header},a,b\nAnn,Lee,5,0\nAnn,Roy,1,4\nBo,Lee,2,7\n")
    assert instance.agents == ("Ann Lee", "Ann Roy", "Bo Lee")
    turned = "Last name,First name,ID number,a\nLee,Ann,4711,5\nLee,Bo,4712,1\n"
    assert values_of(read(turned, "holds ids")) == {"Ann Lee": {"a": 5}, "Bo Lee": {"a": 1}}


def test_somebody_who_answered_twice():
    twice = MICROSOFT.replace("34,14,8", "1,1,1") + "3,3/3/26 8:00:00,,ann@example.org,Ann,,34,14,8"
    for text in (twice, twice.replace("Ann,,1", "ann ,,1")):
        message = refusal(text)
        assert "is repeated (line 2 and line 4)" in message
        assert "--keep-last (keep_last=True)" in message
        assert values_of(read(text, "left out", keep_last=True)) == values_of(ESTATE)
    assert len(read(twice.replace("Ann,,1", "Annie,,1"), "same address", "left out").agents) == 3
    long = "Ann,a,1\nAnn,b,2\nAnn,a,3\n"
    assert "--keep-last" in refusal(long)
    assert read(long, keep_last=True).values == ((3, 2),)


def test_two_grids_in_one_form_are_pointed_out():
    text = "Timestamp,Name,Want [a],Want [b],Can [a],Can [b]\n3/2/26 9:15,Ann,5,7,1,0\n"
    assert len(read(text, "before the names", "several questions").objects) == 4
    assert values_of(read(text, keep="Want*")) == {"Ann": {"a": 5, "b": 7}}


def test_a_poll_with_a_stacked_header():
    instance = read(DOODLE, "count in line 9", "2 empty cells", scoring="OK=2,(OK)=1")
    assert instance.objects == (
        "March 2026 Mon 2 9:00",
        "March 2026 Mon 2 14:00",
        "March 2026 Tue 3 9:00",
    )
    assert (instance.agents, instance.values) == (("Ann Lee", "Bo"), ((2, 1, 0), (0, 2, 2)))


@pytest.mark.parametrize(
    "best_first",
    [
        ["Yes", "Maybe", "No"],
        ["YES", "IF NEED BE", "NO"],
        ["Strongly agree", "Agree", "Neither agree nor disagree", "Disagree", "Strongly disagree"],
        ["Very interested", "Somewhat interested", "Not interested"],
        ["Extremely likely", "Slightly likely", "Not at all likely"],
        ["5 - Love it", "3 - Fine, really", "1 - Can't stand it"],
        ["✓", "(✓)", "✗"],
    ],
)
@pytest.mark.parametrize("is_long", [False, True])
def test_the_option_shown_for_words_can_be_pasted(best_first, is_long):
    cells = [f'"{word}"' for word in reversed(best_first)]
    names = [f"o{at}" for at in range(len(cells))]
    text = f"Name,{','.join(names)}\nAnn,{','.join(cells)}\n"
    if is_long:
        text = "".join(f"Ann,{name},{cell}\n" for name, cell in zip(names, cells, strict=True))
    message = refusal(text)
    assert all(word in message for word in best_first)
    pasted = shlex.split(message[message.index("--scoring") : message.rindex(" (scoring=")])
    [row] = read(text, scoring=pasted[1]).values
    assert list(row) == sorted(set(row))


def test_words_of_unknown_sense_are_left_to_the_user():
    text = "Name,a,b,c\nAnn,gern,egal,gern\nBo,ungern,gern,egal\n"
    assert "--scoring 'gern=?,egal=?,ungern=?'" in refusal(text)
    assert "'egal' has no score" in refusal(text, scoring="gern=2,egal=?")
    assert "gern=2,egal=1,ungern=?" in refusal(text, scoring="gern=2,egal=1")
    scores = {"Gern": 2, "egal": "1/2", "ungern": 0}
    assert read(text, scoring=scores).values == ((2, 0.5, 2), (0, 2, 0.5))


def test_a_doubtful_column_stays_with_a_warning():
    assert read("Name,IA,ID,IL\nAnn,5,3,9\n", "--ignore ID").objects == ("IA", "ID", "IL")
    assert read("Name,Age,rug\nAnn,31,9\n", "'Age', was read as an object").values == ((31, 9),)


def test_answers_are_not_dropped_as_text():
    assert "'yes' is not a number" in refusal("Name,Age,Mon,Tue\nAnn,31,yes,no\nBo,28,no,no\n")
    assert "'yes' is not a number" in refusal("Name,Mon,Tue\nAnn,yes,no\nBo,yes,yes\n")
    assert read("Mon,Tue\nyes,no\nyes,yes\n", scoring="yes=1,no=0").values == ((1, 0), (1, 1))
    assert read("Ann,yes,no\nBo,no,no\n", scoring="yes=1,no=0").agents == ("Ann", "Bo")
    assert read('{"Ann": {"a": "yes", "b": "no"}}', scoring="yes=1,no=0").values == ((1, 0),)


@pytest.mark.parametrize(
    "text",
    [
        "Name,Yes,No,Maybe\nAnn,5,3,9\nBo,2,4,7\n",
        "Name,time,date,notes\nAnn,5,3,9\nBo,2,4,7\n",
        "Name,Group A,Group B,Group C\nAnn,5,3,9\nBo,2,4,7\n",
        "Name,Room [north],Room [south],Room [east]\nAnn,5,3,9\nBo,2,4,7\n",
        "Name,Bed - oak,Bed - pine,Course\nAnn,5,3,9\nBo,2,4,7\n",
        "Name,First edition,Second car,Top hat\nAnn,5,3,9\nBo,2,4,7\n",
        "Heir,Value pack,Price guide,Total station\nMax,5,3,9\nMin,2,4,7\n",
    ],
)
def test_an_ordinary_table_loses_nothing(text):
    instance = read(text)
    assert instance.objects == tuple(text.split("\n")[0].split(",")[1:])
    assert instance.values == ((5, 3, 9), (2, 4, 7))


@pytest.mark.parametrize("options", [{"keep": "Q2_*"}, {"ignore": "Status"}])
@pytest.mark.parametrize("status", ["Survey Preview", "1"])
def test_trial_runs_are_known_whichever_columns_are_read(status, options):
    trial = f"2026-03-01 08:00:00,{status},,100,5,True,R_0,,,EN,Test,1,1,1\n"
    assert with_warnings(fp.read, as_file(QUALTRICS + trial), **options)[0] == ESTATE


def test_a_form_stays_one_without_its_timestamp():
    assert read(GOOGLE, "left out", ignore="Timestamp") == ESTATE


@pytest.mark.parametrize("mark", "|;")
def test_a_list_in_a_cell_does_not_settle_the_delimiter(mark):
    text = (
        "Timestamp,Name,Want [piano],Want [car],Want [desk],Want - Display Order\n"
        "3/2/26 9:15,Ann,34,14,8,2|1|3\n3/2/26 9:20,Bo,10,36,22,3|2|1\n"
    )
    assert read(text.replace("|", mark), "left out") == ESTATE


def test_objects_in_a_second_header_row():
    text = (
        "Respondent ID,Start Date,Custom Data 1,Your name,Spread your points,,,Remarks\n"
        ",,,Open-Ended Response,piano,car,desk,Response\n"
        "901,03/02/2026 09:15:02 AM,x,Ann,34,14,8,none\n"
        "902,03/02/2026 09:20:41 AM,y,Bo,10,36,22,thanks\n"
    )
    assert read(text, "left out") == ESTATE


def test_answers_in_the_first_column_are_no_names():
    text = "Do you drive?,Timestamp,Student number,Q [a],Q [b]\nNo,,41,1,5\nYes,,57,4,2\n"
    assert read(text, "left out").agents == ("41", "57")


@pytest.mark.parametrize("mark", [", ", ";"])
def test_ticked_boxes_are_worth_the_same(mark):
    text = (
        "Timestamp,Name,When are you free?,Any wishes?\n"
        '3/2/26 9:15,Ann,"Mon+Tue",None really\n3/2/26 9:16,Bo,"Mon+Tue+Wed",\n'
        "3/2/26 9:17,Cy,Wed,Mornings\n"
    ).replace("+", mark)
    assert read(text, "left out", "ticked boxes").values == ((1, 1, 0), (1, 1, 1), (0, 0, 1))
    assert read(text, "left out", scoring="3,2,1").values == ((3, 2, 0), (3, 2, 1), (0, 0, 3))


def test_the_mark_that_ends_a_ranking_is_no_place():
    text = "Start time,Name,Rank these\n3/2/26 9:15,Ann,a;b;c;\n3/2/26 9:16,Bo,c;a;b;\n"
    assert read(text, "holds times", "from 2 down to 0").values == ((2, 1, 0), (1, 0, 2))


@pytest.mark.parametrize("text", [GOOGLE, GOOGLE_IN_GERMAN, MICROSOFT, QUALTRICS, MOODLE])
def test_the_inferred_options_read_the_file_in_the_same_way(text):
    instance, _ = with_warnings(fp.read, as_file(text))
    inferred = fp.describe(instance).to_dict()["reading"]["inferred"]
    assert with_warnings(fp.read, as_file(text), **inferred)[0] == ESTATE


def test_the_line_on_reading_leaves_out_an_earlier_answer_and_not_its_author():
    instance = read("Name,a,b\nAnn,1,5\nBo,4,4\nAnn,7,2\n", keep_last=True)
    assert reading_line(instance, instance._provenance).endswith("(a, b); left out line 2.")
