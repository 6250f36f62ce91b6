"""An experiment's folder: a journal that grows a line per instance, so that a run can resume."""

import json
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from fairpick._experiments.plan import Job, Plan, Record
from fairpick._model.errors import InputError
from fairpick._model.files import FilePath, shown_path
from fairpick._model.names import quoted
from fairpick._model.result import document

JOURNAL = "journal.jsonl"
# Windows keeps readers from a locked byte, so it lies far past the end of the file.
_LOCKED_BYTE = 2**31 - 2

_locked: set[int] = set()
"""The descriptors of the open journals."""


class Journal:
    """The first line holds the parameters. A line counts once its line break is written."""

    def __init__(self, stream: BinaryIO, path: Path, plan: Plan) -> None:
        self._stream = stream
        self._path = path
        self._plan = plan

    def load(self) -> dict[Job, Record]:
        """The results so far. A line that a crash cut short is dropped."""
        self._stream.seek(0)
        *lines, torn = self._stream.read().split(b"\n")
        header = document("journal", 1, **self._plan.parameters())
        if not lines and not json.dumps(header).encode().startswith(torn):
            raise self._damaged(1)
        if lines:
            self._compare(self._parsed(lines[0], 1), header)
        size = len(self._plan.cells())
        records = dict(self._entry(line, at, size) for at, line in enumerate(lines[1:], 2))
        if torn:
            self._stream.truncate(self._stream.tell() - len(torn))
        if not lines:
            self._append(header)
        return records

    def save(self, job: Job, record: Record) -> None:
        self._append({"model": job[0], "index": job[1], "record": record})

    def _append(self, entry: dict[str, Any]) -> None:
        with _explained(self._path):
            self._stream.write(json.dumps(entry).encode() + b"\n")
            self._stream.flush()

    def _parsed(self, line: bytes, number: int) -> dict[str, Any]:
        with suppress(ValueError, RecursionError):
            if isinstance(entry := json.loads(line), dict):
                return entry
        raise self._damaged(number)

    def _compare(self, stored: dict[str, Any], header: dict[str, Any]) -> None:
        if stored.get("format") != header["format"]:
            raise self._damaged(1)
        for key, wanted in header.items():
            if stored.get(key) != wanted:
                raise InputError(
                    f"{shown_path(self._path.parent)} holds another experiment, with {key} "
                    f"{quoted(stored.get(key))} rather than {quoted(wanted)}; choose another folder"
                )

    def _entry(self, line: bytes, number: int, size: int) -> tuple[Job, Record]:
        match self._parsed(line, number):
            case {"model": str(model), "index": int(index), "record": list(record)} if (
                model in self._plan.models
                and 0 <= index < self._plan.instances
                and len(record) == size
                and all(type(value) is int and value >= 0 for value in record)
            ):
                return (model, index), tuple(record)
        raise self._damaged(number)

    def _damaged(self, number: int) -> InputError:
        place = f"{shown_path(self._path)}, line {number}"
        if number == 1:
            return InputError(
                f"{place}: this is no journal of an experiment; choose another folder"
            )
        return InputError(f"{place}: this result is damaged; delete the line to compute it again")


@contextmanager
def open_journal(folder: FilePath, plan: Plan, outputs: Iterable[str]) -> Iterator[Journal]:
    """The folder's journal, locked. Files named in `outputs` must not be somebody else's."""
    if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
        raise InputError(f"expected a folder to write to, not {quoted(folder)}")
    path = Path(folder, JOURNAL)
    with _explained(folder):
        if os.path.lexists(folder) and not path.parent.is_dir():
            raise InputError(f"{shown_path(folder)} is not a folder")
        taken = [name for name in outputs if os.path.lexists(path.with_name(name))]
        if taken and not path.exists():
            raise InputError(
                f"{shown_path(folder)} holds {taken[0]}, but no experiment to resume; "
                "choose another folder"
            )
        path.parent.mkdir(parents=True, exist_ok=True)
        stream = path.open("a+b")
    try:
        _locked.add(stream.fileno())
        _lock(stream, folder)
        yield Journal(stream, path, plan)
    finally:
        _locked.discard(stream.fileno())
        # Every line was flushed, so a failure here has been reported already.
        with suppress(OSError):
            stream.close()


def _lock(stream: BinaryIO, folder: FilePath) -> None:
    """The lock ends with the process. Without locks, two runs at once only repeat work."""
    try:
        if sys.platform == "win32":
            import msvcrt

            stream.seek(_LOCKED_BYTE)
            msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise InputError(f"another experiment is running in {shown_path(folder)}") from None
    except OSError:
        pass


def _leave_to_the_parent() -> None:
    """A forked worker shares each lock, and would keep it when the parent is killed."""
    while _locked:
        # Its stream still owns the descriptor, which must therefore stay open.
        with open(os.devnull, "r+b") as nothing:
            os.dup2(nothing.fileno(), _locked.pop(), inheritable=False)


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_leave_to_the_parent)


@contextmanager
def _explained(path: FilePath) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write {shown_path(path)}: {cause}") from None
