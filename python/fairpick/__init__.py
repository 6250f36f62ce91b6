"""Exact fair division of indivisible goods, with evidence."""

from fairpick._model.allocation import Allocation
from fairpick._model.errors import FairpickError, FairpickWarning, InputError, UndecidedError
from fairpick._model.instance import Instance

__all__ = [
    "Allocation",
    "FairpickError",
    "FairpickWarning",
    "InputError",
    "Instance",
    "UndecidedError",
]
