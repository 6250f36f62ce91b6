"""Exact fair division of indivisible objects, with evidence."""

import lazy_loader as _lazy_loader

from fairpick._native import VERSION as _VERSION

__version__ = _VERSION
__getattr__, _, __all__ = _lazy_loader.attach_stub(__name__, __file__)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
