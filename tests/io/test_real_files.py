import pytest

import fairpick as fp
from reading_support import with_warnings


@pytest.mark.parametrize(
    ("name", "size", "agent", "item", "value", "warnings"),
    [
        ("spliddit/4_7_103052.instance", (4, 7), "a1", "o1", 50, 0),
        ("spliddit/4_8_1878.instance", (4, 8), "a1", "o1", 181, 0),
        ("spliddit/4_10_103693.instance", (4, 10), "a1", "o1", 150, 0),
        ("spliddit/5_18_79362.instance", (5, 18), "a1", "o1", 0, 0),
        ("household/household_100x50.csv", (100, 50), "a1", "blackout shade", 56, 0),
        ("ariel/ariel_5783_input.json", (26, 23), "s64", "lmydt mKHvnh", 501, 2),
        ("wpi/student_preference.csv", (928, 46), "1.0", "1", 0, 0),
        ("preflib/00009-00000001.soc", (146, 9), "a1", "Course 1", 0, 1),
        ("preflib/00012-00000001.soc", (30, 11), "a1", "Australia", 2, 1),
        ("preflib/00032-00000004.toc", (15, 12), "a1", "Software engineering", 11, 1),
        ("preflib/00032-00000004.toi", (15, 12), "a1", "Software engineering", 11, 2),
        ("preflib/00037-00000001.cat", (201, 613), "a1", "P02MIw90", 1, 2),
        ("preflib/00038-00000001.soi", (35, 61), "a1", "Project 0", 0, 2),
        ("preflib/00039-00000001.cat", (31, 54), "a1", "Paper 0", 0, 2),
    ],
)
def test_size_and_first_cell(data_folder, name, size, agent, item, value, warnings):
    if name.startswith("preflib"):
        pytest.importorskip("preflibtools")
    instance, messages = with_warnings(fp.read, data_folder / name)
    assert (len(instance.agents), len(instance.objects)) == size
    assert (instance.agents[0], instance.objects[0], instance.values[0][0]) == (agent, item, value)
    assert len(messages) == warnings


def test_spliddit_users_spend_a_thousand_points(data_folder):
    totals = {sum(row) for path in data_folder.glob("spliddit/*") for row in fp.read(path).values}
    assert totals == {1000}
