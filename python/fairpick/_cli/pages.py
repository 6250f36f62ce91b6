"""The options --html and --html-each, and the folder of private pages."""

from __future__ import annotations

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

import fairpick
from fairpick._cli.application import F, option
from fairpick._cli.common import protect_values, tell
from fairpick._model.errors import InputError
from fairpick._model.files import shown_path, write_atomically
from fairpick._model.result import Result
from fairpick._report.layout import counted, series, shown

if TYPE_CHECKING:
    from pathlib import Path

# File systems allow 255 bytes, and some store a letter with its accents apart.
_MOST_BYTES = 80
_DEVICES = r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)"


def page_options(command: F) -> F:
    shared = option("--html", metavar="FILE", help="Also write the report as one page, to share.")
    each = option(
        "--html-each",
        metavar="DIR",
        help="Also write a private page for each agent, with only their own values.",
    )
    return shared(each(command))


class Pages:
    """The pages that a command was asked for. Making it refuses a bad place before the search."""

    def __init__(
        self,
        instance: fairpick.Instance,
        html: str | None,
        html_each: str | None,
        *others: str | None,
    ) -> None:
        """`others` are the command's other output files."""
        protect_values(html, *others)
        self.agents, self.html = instance.agents, html
        self.folder, self.paths = None, []
        if html_each is not None:
            if not html_each:
                raise InputError("--html-each needs the name of a folder")
            from pathlib import Path

            self.folder = Path(html_each)
            self.paths = [self.folder / name for name in file_names(instance.agents)]
            self._earlier_pages(self.folder)
            taken = {_folded(os.path.realpath(path)) for path in [self.folder, *self.paths]}
            for path in filter(None, [html, *others]):
                if _folded(os.path.realpath(path)) in taken:
                    raise InputError(
                        f"--html-each writes {shown_path(path)} too; choose another name"
                    )

    def write(self, result: Result) -> None:
        if self.folder is not None:
            self._write_each(self.folder, result)
        if self.html is not None:
            write_atomically(self.html, fairpick.html_report(result))

    def _write_each(self, folder: Path, result: Result) -> None:
        # They all go first, so that an interrupted run leaves no page with an outdated outcome.
        earlier = self._earlier_pages(folder)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for path in earlier:
                path.unlink()
        except OSError as error:
            raise InputError(f"cannot write in {shown_path(folder)}: {error.strerror}") from None
        for agent, path in enumerate(self.paths):
            write_atomically(path, fairpick.html_report(result, agent=agent))
        tell(f"Wrote {counted(len(self.paths), 'private page')} in {shown_path(folder)}.")
        if gone := [shown(path.name) for path in sorted({*earlier} - {*self.paths})]:
            tell(f"Removed an earlier run's {series(gone)}.")
        for name, path in zip(self.agents, self.paths, strict=True):
            if "~" in path.name:
                tell(f"{path.name} is for {shown(name)}.")

    def _earlier_pages(self, folder: Path) -> list[Path]:
        """Nothing else in the folder is touched, so nothing else may be in the way."""
        wanted, earlier = {_folded(path.name) for path in self.paths}, []
        try:
            for path in folder.iterdir():
                if _is_private_page(path):
                    earlier.append(path)
                elif _folded(path.name) in wanted:
                    raise InputError(
                        f"{shown_path(path)} is in the way, and is no private page of an earlier "
                        "run; give --html-each another folder"
                    )
        except FileNotFoundError:
            pass
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(f"cannot write in {shown_path(folder)}: {cause}") from None
        return earlier


def _is_private_page(path: Path) -> bool:
    from fairpick._report.rendering import PRIVATE_MARK

    if path.suffix != ".html" or path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as stream:
        return PRIVATE_MARK.encode() in stream.read(256)


def file_names(names: Sequence[str]) -> list[str]:
    """Safe and distinct on every common system. Those that are alike get their row's number."""
    stems = [*map(_stem, names)]
    uses = Counter(map(_folded, stems))
    return [
        f"{stem}.html" if stem and uses[_folded(stem)] == 1 else f"{stem or 'agent'}~{row}.html"
        for row, stem in enumerate(stems, start=1)
    ]


def _stem(name: str) -> str:
    kept = (
        character if unicodedata.category(character)[0] in "LMN" or character in "._@+" else "-"
        for character in unicodedata.normalize("NFKC", name)
    )
    stem = re.sub(r"[-.]{2,}", "-", "".join(kept)).strip("-.")
    stem = stem.encode()[:_MOST_BYTES].decode(errors="ignore").rstrip("-.")
    return f"_{stem}" if re.match(_DEVICES, _folded(stem)) else stem


def _folded(name: str) -> str:
    """The same for any two names that some file system takes for one."""
    return unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", name).upper().casefold())
