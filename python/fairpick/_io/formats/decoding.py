"""From bytes in any common encoding to text whose lines end in a line feed."""

import codecs
import re

from fairpick._io.reading import Reading, option
from fairpick._model.errors import InputError
from fairpick._model.names import quoted

# UTF-32 comes first, since one of its marks starts like one of UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 2**16
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][\x40-\xff]{0,60}")
_BINARY = re.compile("[\0-\x08\x0e-\x19]")


def decode(content: bytes | str, reading: Reading) -> str:
    text = content if isinstance(content, str) else _decoded(content, reading)
    # DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text or _BINARY.search(text, 0, _SAMPLE):
        raise InputError(
            f"this is not a text file, or it needs {option('encoding')}; "
            "fairpick reads CSV, TSV, xlsx, xls, ods, JSON, Spliddit and PrefLib files"
        )
    if not text or text.isspace():
        raise InputError("the file is empty")
    text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    # The fence of a Markdown code block leaves an empty line, so that no line changes its number.
    return re.sub(r"\A```\w*|```\s*\Z", "", text) if text.startswith("```") else text


def _decoded(data: bytes, reading: Reading) -> str:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    known = marked or reading.encoding or _unmarked_utf16(data)
    try:
        reading.infer("encoding", known or "utf-8")
        return data.decode(known or "utf-8")
    except UnicodeError as error:
        start = getattr(error, "start", 0)
    line = data.count(b"\n", 0, start) + 1
    if known:
        raise InputError(f"line {line} is not valid {known}; name the {option('encoding')}")
    if _is_mostly_utf8(data):
        raise InputError(f"line {line} is not valid UTF-8; name the {option('encoding')}")
    nearby = data[max(0, start - 30) : start + _SAMPLE]
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(nearby)))
    from fairpick._io.formats.code_pages import likely_code_pages

    pages = [page for page in likely_code_pages(words) if _decodes(data, page)]
    if not pages:
        raise InputError(f"line {line} is not valid UTF-8; name the {option('encoding')}")
    sample = max(words[:20], key=lambda word: len({word.decode(page, "replace") for page in pages}))
    readings: dict[str, str] = {}
    for page in pages:
        readings.setdefault(sample.decode(page, "replace"), page)
    best, *others = (f"{page}, which gives {quoted(word)}" for word, page in readings.items())
    line = data.count(b"\n", 0, data.find(sample)) + 1
    reading.infer("encoding", pages[0])
    reading.warn(
        f"the file is not UTF-8 and was read as {best} on line {line}; if that is wrong, name the "
        f"{option('encoding')}{', such as ' * bool(others)}{', or '.join(others)}"
    )
    return data.decode(pages[0])


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _is_mostly_utf8(data: bytes) -> bool:
    """Reading such a file in a code page would garble the names that are sound."""
    text = data.decode(errors="replace")
    faulty = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - faulty >= faulty


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and delimiters leave every other byte of UTF-16 zero."""
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 8 <= len(sample) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
