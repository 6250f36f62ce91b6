"""Estate sheets: an object to a row and an heir to a column, and all that stands beside them."""

import pytest

import fairpick as fp
from reading_support import ESTATE, as_file, read, refusal, values_of, with_warnings

TURNED = "read as objects"


def sheet(header, *rows):
    """A sheet whose rows have {} for the heirs' values."""
    values = ["34,10", "14,36", "8,22"]
    return "\n".join([header, *(row.format(values.pop(0)) if "{}" in row else row for row in rows)])


@pytest.mark.parametrize("corner", ["Item", "Assets", "Item name", "Description", "Lot", "Room"])
def test_rows_headed_as_objects_are_objects(corner):
    text = sheet(f"{corner},Ann,Bo", "piano,{}", "car,{}", "desk,{}")
    assert read(text, "--no-transpose (transpose=False)") == read(text, transpose=True) == ESTATE
    assert read(text, transpose=False).agents == ESTATE.objects


@pytest.mark.parametrize(
    "text",
    [
        sheet("Item,Appraised value ($),Ann,Bo", "piano,30,{}", "car,20,{}", "desk,,{}"),
        sheet("Name,Estimate,Ann,Bo", "piano,30,{}", "car,20,{}", "desk,9,{}"),
        sheet("Item,Ann,Bo,Value", "piano,{},30", "car,{},20", "desk,{},9"),
        sheet("No.,Item,Location,Ann,Bo", "1,piano,Hall,{}", "2,car,Shed,{}", "3,desk,Hall,{}"),
        sheet("Room,Item,Ann,Bo", "Hall,piano,{}", "Shed,car,{}", "Hall,desk,{}"),
        sheet("Lot,Description,Ann,Bo", "17,piano,{}", "4,car,{}", "9,desk,{}"),
        sheet("Item,Condition,Ann,Bo,Goes to", "piano,worn,{},Ann", "car,,{},", "desk,as new,{},"),
        sheet("Item,Ann,Bo,Highest bid", "piano,{},34", "car,{},36", "desk,{},22"),
        sheet("Item,Ann,Bo", "piano,{}", "car,{}", "desk,{}", "TOTAL,56,68", "Fair share,28,34"),
        sheet("Item,Ann,Bo", "piano,{}", "car,{}", "desk,{}", "Total,56,68", "Half,28,34"),
        sheet(
            "Item,Market value,Ann,Bo,Average",
            *("piano,30,{},22", "car,20,{},25", "Subtotal,50,48,46,47"),
            *("desk,9,{},15", "Total office,9,8,22,15", "Grand total,59,56,68,62"),
        ),
    ],
)
def test_an_inventory_equals_its_clean_twin(text):
    instance, messages = with_warnings(fp.read, as_file(text))
    assert instance == ESTATE
    assert TURNED in messages[0]
    assert "left out" in messages[1]


def test_an_appraisal_among_the_heirs_rows():
    text = ",piano,car,desk\nAppraisal,30,20,9\nAnn,34,14,8\nBo,10,36,22\n"
    assert read(text, "line 2, 'Appraisal', is an appraisal and was left out") == ESTATE
    assert len(read(text, layout="plain").agents) == 3
    assert (
        len(read(text.replace("Appraisal", "Price"), "'Price', was read as an agent").agents) == 3
    )


def test_a_kept_column_is_an_heir_whatever_her_name():
    text = "Item,Price,Ann\npiano,34,10\n"
    assert read(text, transpose=True, keep="Price,Ann").agents == ("Price", "Ann")


def test_the_currency_is_remembered():
    assert read("Ann;1.200 €;EUR 5")._provenance.currency == "€"
    assert read("Ann;12%;5%")._provenance.currency is None


@pytest.mark.parametrize("header", ["piano,car,desk,\n", "piano,car,desk,Bid by\n", ""])
def test_names_in_the_last_column(header):
    instance = read(header + "34,14,8,Ann\n10,36,22,Bo\n")
    assert (instance.agents, instance.values) == (ESTATE.agents, ESTATE.values)


def test_digits_of_other_scripts():
    instance = read("名前\t机\t椅子\n田中\t１２．５\t￥１，２００\nＢｏ\t٣\t४\n")
    assert values_of(instance) == {"田中": {"机": 12.5, "椅子": 1200}, "Ｂｏ": {"机": 3, "椅子": 4}}


def test_a_very_long_cell():
    text = f',piano,car,desk,Notes\nAnn,34,14,8,"{"la, " * 40_000}"\nBo,10,36,22,\n'
    assert read(text, "'Notes', holds no values") == ESTATE


@pytest.mark.parametrize(
    ("header", "doubted"),
    [
        (",Value,Ann,Bo", "Value"),
        ("Item,Dealer's offer,Ann,Bo", "Dealer's offer"),
        ("Item,Valuer's figure,Value to Ann,Value to Bo", "Valuer's figure"),
        ("Item,Weight (kg),Ann value,Bo value", "Weight (kg)"),
    ],
)
def test_a_column_that_may_be_no_heir_is_pointed_out(header, doubted):
    _, messages = with_warnings(fp.read, as_file(f"{header}\npiano,50,34,10\ncar,20,14,36\n"))
    [doubt] = [message for message in messages if "--ignore" in message]
    assert f"{doubted!r}, was read as an" in doubt


def test_two_objects_of_one_name():
    message = refusal("Item,Ann,Bo\nchair,1,5\nchair,4,2\n")
    assert message.endswith("(line 2 and line 3); give each a name of its own")
