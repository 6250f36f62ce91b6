"""Matplotlib, whatever the user has set it to. Importing this imports matplotlib."""

import contextlib
import io
import os
import sys
from collections.abc import Iterator
from typing import Any

# Matplotlib refuses to load if it does not know the backend, and these figures need none.
_backend = os.environ.pop("MPLBACKEND", None)
_was_loaded = "matplotlib" in sys.modules
try:
    import matplotlib.figure
    import matplotlib.style
finally:
    if _backend is not None:
        os.environ["MPLBACKEND"] = _backend
if _backend and not _was_loaded:
    with contextlib.suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend

_FORMATS: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 3}},
    "svg": {"metadata": {"Date": None}},
}


@contextlib.contextmanager
def default_style() -> Iterator[None]:
    """The layouts assume the default fonts and sizes, and the labels are not valid LaTeX."""
    with matplotlib.style.context(["default", {"svg.hashsalt": "fairpick"}]):
        yield


class Figure(matplotlib.figure.Figure):
    """Make one, and all that it holds, within `default_style()`."""

    def draw(self, renderer: Any) -> None:
        # Ticks are only made now, perhaps in the user's own call of `savefig`.
        with matplotlib.rc_context({"text.usetex": False}):
            super().draw(renderer)

    def rendered(self, format: str, **options: Any) -> bytes:
        """The content of a file. As PNG or SVG, the same figure always gives the same bytes."""
        image = io.BytesIO()
        with default_style():
            self.savefig(image, format=format, **_FORMATS.get(format, {}), **options)
        return image.getvalue()

    def _repr_png_(self) -> bytes:
        """A notebook shows figures by itself only once pyplot has been used."""
        return self.rendered("png")
