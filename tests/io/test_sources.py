import io
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairpick as fp
from fairpick._io.formats.source import MAX_BYTES
from reading_support import ESTATE, as_file, read, refusal, with_warnings

CLEAN = ",piano,car,desk\nAnn,34,14,8\nBo,10,36,22\n"


def test_paths_open_files_and_standard_input(tmp_path, monkeypatch):
    path = tmp_path / "values.CSV"
    path.write_text(CLEAN)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(as_file(CLEAN.encode("utf-16"))))
    with open(path) as text, open(path, "rb") as binary:
        for source in (path, str(path), text, binary, io.StringIO(CLEAN), "-"):
            assert fp.read(source) == ESTATE


def test_errors_and_warnings_name_the_file_and_the_caller(tmp_path):
    path = tmp_path / "values.csv"
    path.write_text("1,,2\n3,4,5")
    with pytest.warns(fp.FairpickWarning, match=r"values\.csv: 1 empty cell") as caught:
        fp.read(path)
    assert caught[0].filename == __file__
    path.write_text("1,2\n3")
    with pytest.raises(fp.InputError, match=r"values\.csv: line 2"):
        fp.read(path)


def test_what_cannot_be_opened(tmp_path):
    for source in (tmp_path / "absent.csv", tmp_path, "a\0b", ""):
        with pytest.raises(fp.InputError, match="cannot read"):
            fp.read(source)
    with pytest.raises(fp.InputError, match=r"go to fairpick\.Instance"):
        fp.read([[1, 2]])


def test_a_huge_file_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as stream:
        stream.truncate(MAX_BYTES + 1)
    with pytest.raises(fp.InputError, match="limit of 1,024 MiB"):
        fp.read(tmp_path / "huge.csv")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_encodings(encoding):
    assert read(",café,鋼琴\nZoë,1,5\n".encode(encoding)).objects == ("café", "鋼琴")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Zoë", "Jürgen", "François"]),
        ("cp1252", ["Søren", "Åsa", "Großmutter’s"]),
        ("cp1250", ["Michał", "Małgorzata", "Błażej"]),
        ("cp1253", ["Γιώργος", "Ελένη", "Κωνσταντίνος"]),
        ("cp1251", ["Наталья", "Сергей", "Александр"]),
        ("cp1252", ["Müller"]),
        ("cp1252", ["ÉMILE", "Loïc", "Sørensen", "Peña"]),
        ("cp1250", ["Jiří", "Dvořák", "Růžena"]),
        ("cp1250", ["Łukasz", "Žofie"]),
        ("cp1254", ["Ayşe", "Çağrı", "Gökhan"]),
        ("cp1255", ["דוד", "שרה", "משה"]),
        ("cp1256", ["محمد", "فاطمة", "علي"]),
        ("cp1257", ["Jānis", "Bērziņš", "Līga"]),
        ("cp932", ["田中", "佐藤", "さくら"]),
        ("gbk", ["张伟", "王芳", "李娜"]),
        ("cp949", ["김민준", "이서연", "박지호"]),
        ("cp950", ["陳志明", "林淑芬"]),
        ("koi8-r", ["Наталья", "Сергей", "Анна"]),
        ("mac_roman", ["Zoë", "Jürgen", "René"]),
    ],
)
def test_a_code_page_is_guessed_with_a_warning(encoding, names):
    data = "".join(f"{name};1;5\n" for name in names).encode(encoding)
    assert list(read(data, "--encoding").agents) == names
    assert list(read(data, encoding=encoding).agents) == names


def test_where_two_pages_fit_the_warning_shows_both():
    _, [message] = with_warnings(fp.read, as_file("Győző;1;5\n".encode("cp1250")))
    assert "cp1252, which gives 'Gyõzõ'" in message
    assert "cp1250, which gives 'Győző'" in message


def test_a_euro_sign_in_a_code_page():
    assert read("Ann;1.200 €;5\xa0€\n".encode("cp1252"), "cp1252").values == ((1200, 5),)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("Zoë,1\nRené,2\n".encode() + b"Ch\xe9,3", {}, "line 3 is not valid UTF-8"),
        (b"Zo\xeb,1", {"encoding": "utf-8"}, "line 1 is not valid utf-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "not a text file"),
        (b"\xd0\xcf\x11\xe0....", {}, "save it as .xlsx"),
        ("<!DOCTYPE html><html>", {}, "web page"),
        (CLEAN, {"encoding": "rot13"}, "unknown encoding"),
        (CLEAN, {"format": "jsno"}, "did you mean 'json'"),
        (CLEAN, {"format": "xlsx"}, "not an xlsx file"),
        (CLEAN, {"delimiter": "ab"}, "unknown delimiter"),
        (CLEAN, {"decimal": ";"}, "unknown decimal mark"),
        (CLEAN, {"header": "yes"}, "True or False"),
        (CLEAN, {"sheet": "One"}, "does not apply to a text table"),
        ("[[1]]", {"header": True}, "--header (header=True) does not apply to JSON"),
    ],
)
def test_unreadable_files_and_wrong_options(content, options, message):
    assert message in refusal(content, **options)


@given(st.text(' \n,;\t"01.-/e$aB#:[]{}', max_size=40) | st.binary(max_size=20))
def test_any_content_is_read_or_refused_in_one_line(content):
    for reader in (fp.read, lambda source: fp.read_allocation(source, ESTATE)):
        try:
            result, _ = with_warnings(reader, as_file(content))
        except fp.InputError as error:
            assert "\n" not in str(error)
        else:
            assert isinstance(result, fp.Instance | fp.Allocation)


def test_readers_of_other_formats_load_on_use():
    heavy = {"python_calamine", "preflibtools", "pandas", "polars"}
    code = f"import sys, fairpick; fairpick.read('-'); print(set(sys.modules) & {heavy})"
    done = subprocess.run([sys.executable, "-c", code], input=CLEAN, capture_output=True, text=True)
    assert done.stdout == "set()\n"
