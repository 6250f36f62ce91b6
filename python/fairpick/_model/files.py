"""Writing a file so that it is either whole or untouched."""

import contextlib
import os
import stat
import sys
from typing import TypeAlias

from fairpick._model.errors import InputError
from fairpick._model.names import quoted

FilePath: TypeAlias = str | os.PathLike[str]


def shown_path(path: FilePath) -> str:
    """A path for a one-line message."""
    text = os.fsdecode(path)
    return text if text and text.isprintable() else repr(text)


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Replace a file in one step; text is written as UTF-8.

    A symbolic link keeps pointing at the file, and the file keeps its permissions. A device or a
    pipe cannot be replaced, so it is written to directly.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path to write to, not {quoted(path)}")
    try:
        _write(os.fsdecode(path), content.encode() if isinstance(content, str) else content)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write {shown_path(path)}: {cause}") from None


def _write(path: str, data: bytes) -> None:
    try:
        existing = os.stat(path)
    except FileNotFoundError:
        if not os.path.basename(path):
            raise
        _replace(os.path.realpath(path), data, None)
        return
    descriptor = _standard_stream(existing)
    if descriptor is not None:
        # Opening /dev/stdout anew would truncate a file that the output is redirected to.
        sys.stdout.flush()
        with open(descriptor, "wb", closefd=False) as stream:
            stream.write(data)
    elif stat.S_ISREG(existing.st_mode):
        # Renaming would otherwise get around a file's write protection.
        os.close(os.open(path, os.O_WRONLY))
        _replace(os.path.realpath(path), data, stat.S_IMODE(existing.st_mode))
    else:
        with open(path, "wb") as stream:
            stream.write(data)


def _standard_stream(target: os.stat_result) -> int | None:
    for descriptor in (1, 2):
        with contextlib.suppress(OSError):
            if target.st_ino and os.path.samestat(target, os.fstat(descriptor)):
                return descriptor
    return None


def _replace(path: str, data: bytes, permissions: int | None) -> None:
    temporary = os.path.join(os.path.dirname(path), f".fairpick-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, "xb") as stream:
            if permissions is not None:
                os.chmod(temporary, permissions)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(temporary, path)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        raise
