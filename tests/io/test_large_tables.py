"""The quick routes for large tables give exactly what the general ones do."""

from fractions import Fraction
from unittest import mock

from hypothesis import example, given
from hypothesis import strategies as st

import fairpick as fp
from fairpick import _native
from fairpick._io.formats import delimited
from reading_support import as_file, with_warnings

DECIMAL = r"[-+]?([0-9]{1,22}\.?|[0-9]{0,20}\.[0-9]{1,20})([eE][-+]?[0-9]{1,2})?"
junk = st.text("0123456789.eE-+ /_x", max_size=5)


@given(st.lists(st.from_regex(DECIMAL, fullmatch=True) | junk, min_size=1, max_size=4))
@example([str(2**59), str(-(2**59))])
@example([str(2**127 - 1), str(-(2**127))])
def test_decimals_are_exact_or_left_alone(cells):
    scaled = _native.cells.scaled_decimals("\0".join(cells))
    if scaled is not None:
        integers, places = scaled
        assert [Fraction(int(n), 10**places) for n in integers] == list(map(Fraction, cells))
        assert isinstance(integers, list) or sum(abs(int(n)) for n in integers) < 2**60


def test_ordinary_decimals_take_the_quick_route():
    integers, places = _native.cells.scaled_decimals("12\0-.5\0003.25\0001e2")
    assert (integers.tolist(), places) == ([1200, -50, 325, 10000], 2)


def outcome(text, **options):
    try:
        instance, messages = with_warnings(fp.read, as_file(text), **options)
    except fp.InputError as error:
        return str(error)
    return instance, messages, instance._provenance


agents = st.sampled_from(["Ann", "ann", " Ann ", '"Ann"', '"Lee, Bo"', "Zoë", '"O""N"', "7"])
objects = st.sampled_from(["rug", "car", '"car" ', ' "desk"', "é", 'a"b', '"two\nlines"'])
values = st.sampled_from(["1", "2", "2.50", '"3"', "", " 4", "-1", "$5", "yes"])
oddities = st.sampled_from(["", ",,", "Total,,9", "As agreed in May.", "a,b,c,d", ",x,1", '"'])
rows = st.tuples(agents, objects, values).map(",".join)


@given(
    top=st.sampled_from(["", "agent,object,value\n", "Our bids\n\nBid,Item,Name\n", "a,b,c\n"]),
    lines=st.lists(rows | rows | rows | oddities, min_size=1, max_size=6),
    margin=st.sampled_from(["", ","]),
    options=st.sampled_from([{}, {"layout": "long", "keep_last": True}, {"scoring": "yes=3"}]),
)
def test_a_tall_table_reads_as_a_short_one(top, lines, margin, options):
    text = "\n".join(margin + line for line in (top + "\n".join(lines)).split("\n")) + "\n"
    with mock.patch.object(delimited, "_TALL", 0):
        encoded = outcome(text, **options)
    assert encoded == outcome(text, **options)


def test_a_tall_table_has_no_string_for_each_row():
    text = "".join(f'"p, {a}",o{o},{a * o}\n' for a in range(150) for o in range(150))
    with mock.patch.object(delimited, "make_grid", side_effect=AssertionError):
        instance = fp.read(as_file(text))
    assert instance.agents[-1] == "p, 149"
    assert instance.values == tuple(tuple(a * o for o in range(150)) for a in range(150))


def test_the_extent_of_a_sheet_counts_only_filled_cells():
    filled = b"""<row r="9"><x:c s="1" r = 'ab12'><v>1</v></x:c><c r="C70"><f>A1</f></c>"""
    empty = b'<col r="Z1"><c r="XFD99" s="2"/><c r="XFD98"></c></row>'
    assert _native.cells.sheet_extent(filled + empty) == (2, 70, 28, False)
    assert _native.cells.sheet_extent(b'<c attr="B2"><v>1</v></c>') == (1, 0, 0, True)
