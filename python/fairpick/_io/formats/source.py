"""Getting the bytes of a path, of standard input or of an open file."""

import os
import sys
from dataclasses import dataclass
from typing import IO, Any, TypeAlias

from fairpick._model.errors import InputError
from fairpick._model.files import FilePath, shown_path

Source: TypeAlias = FilePath | IO[str] | IO[bytes]

MAX_BYTES = 2**30
_CHUNK = 2**24


@dataclass
class File:
    name: str
    extension: str
    content: bytes | str


def load(source: Source) -> File:
    name = "the file"
    try:
        if isinstance(source, str) and source == "-":
            name = "standard input"
            if sys.stdin is None:
                raise OSError("it is closed")
            return File(name, "", _content(getattr(sys.stdin, "buffer", sys.stdin)))
        if isinstance(source, str | os.PathLike):
            name = shown_path(source)
            with open(source, "rb") as stream:
                size = os.fstat(stream.fileno()).st_size
                _check_length(size)
                return File(name, extension_of(source), _content(stream, max(size, _CHUNK)))
        if hasattr(source, "read"):
            path = getattr(source, "name", None)
            name = shown_path(path) if isinstance(path, str) and path else name
            return File(name, extension_of(name), _content(source))
    except (OSError, ValueError, EOFError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {name}: {cause}") from None
    raise InputError(
        f"expected a path or an open file, not {type(source).__name__}; "
        "values that are already in Python go to fairpick.Instance"
    )


def extension_of(path: FilePath) -> str:
    return os.path.splitext(os.fsdecode(path))[1][1:].lower()


def _content(stream: IO[Any], first: int = _CHUNK) -> Any:
    chunks: list[Any] = []
    length = 0
    while chunk := stream.read(_CHUNK if chunks else first):
        chunks.append(chunk)
        length += len(chunk)
        _check_length(length)
    return chunks[0][:0].join(chunks) if chunks else b""


def _check_length(length: int) -> None:
    if length > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES >> 20:,} MiB")
