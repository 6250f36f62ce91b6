"""The errors and the warning that fairpick raises on purpose."""


class FairpickError(Exception):
    """The base of every error that fairpick raises on purpose."""


class InputError(FairpickError, ValueError):
    """The input cannot be used. The message names the cause and the place."""


class UndecidedError(FairpickError):
    """An exact answer was needed, but the time or the memory allowed did not suffice."""


class FairpickWarning(UserWarning):
    """The input was read, but part of it was filled in or left out."""
