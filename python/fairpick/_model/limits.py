"""The sizes beyond which input is refused, or a search gives up."""

from fairpick._model.errors import InputError

MAX_AGENTS = 100_000
MAX_OBJECTS = 1_000_000
MAX_CELLS = 25_000_000
# Wide enough for every float64, small enough that no number is costly to expand.
MAX_DIGITS = 400
# The random instances that `find` tries.
DEFAULT_TRIES = 20_000


def check_size(agents: int, objects: int) -> None:
    """Refuse an instance that is empty or beyond the limits, before anything is allocated."""
    if agents < 1 or objects < 1:
        raise InputError(
            f"an instance needs at least one agent and one object, not {agents} and {objects}"
        )
    if agents > MAX_AGENTS or objects > MAX_OBJECTS or agents * objects > MAX_CELLS:
        raise InputError(
            f"{agents:,} agents by {objects:,} objects is too large: the limits are "
            f"{MAX_AGENTS:,} agents, {MAX_OBJECTS:,} objects and {MAX_CELLS:,} values"
        )


def check_count(value: object, what: str, *, least: int = 1) -> int:
    """Return an option that must be a whole number of at least `least`."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or value.__index__() < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {value!r}")
    return int(value.__index__())
