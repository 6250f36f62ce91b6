"""The VALUES and ALLOCATION arguments and the options for reading them, shared by the commands."""

import functools
from collections.abc import Callable
from typing import Any, get_args

from fairpick._cli.application import argument, option
from fairpick._io import read, read_allocation
from fairpick._io.reading import flag_prefix
from fairpick._model.allocation import Allocation
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance

_VALUES_HELP = (
    "The values, with a row per agent and a column per object: CSV, xlsx, ods, JSON, "
    "Spliddit or PrefLib; - for standard input."
)
_ALLOCATION_HELP = "Who gets what: a table of object and agent, or JSON {agent: [objects]}."

# The flags, the metavar of an option that is no switch, and the help.
_OPTIONS = (
    ("--format", "NAME", "csv, tsv, xlsx, ods, json, spliddit or preflib."),
    ("--transpose", None, "Rows are objects, columns are agents."),
    ("--header/--no-header", None, "The first row holds names."),
    ("--agent-column/--no-agent-column", None, "The first column holds names."),
    ("--decimal", "MARK", "point or comma."),
    ("--encoding", "NAME", "Such as utf-8 or cp1252."),
    ("--delimiter", "MARK", "A character, tab or space."),
    ("--sheet", "NAME", "A sheet, by name or number."),
    ("--layout", "NAME", "wide; long (agent, object, value); plain (wide, keeping totals)."),
    ("--scoring", "SCORES", "For PrefLib: borda, or a list such as 5,2,0."),
)
_ALLOCATION_OPTIONS = (
    ("--allocation-format", "NAME", "csv, tsv, xlsx, ods or json."),
    ("--allocation-encoding", "NAME", "As --encoding."),
    ("--allocation-delimiter", "MARK", "As --delimiter."),
    ("--allocation-sheet", "NAME", "As --sheet."),
)


def with_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command its first parameter, an Instance, from VALUES and the reading options.

    VALUES is optional if that parameter is annotated `Instance | None`. A parameter called
    `allocation` comes from ALLOCATION in the same way.
    """
    hints = command.__annotations__
    is_optional = type(None) in get_args(next(iter(hints.values())))
    takes_allocation = hints.get("allocation") is Allocation

    @functools.wraps(command)
    def wrapper(values: str | None, **arguments: Any) -> None:
        given = _pop_given(_OPTIONS, arguments)
        if values is None and given:
            raise InputError(f"--{next(iter(given)).replace('_', '-')} needs a VALUES file")
        if values == arguments.get("allocation") == "-":
            raise InputError("standard input can hold the values or the allocation, not both")
        instance = None if values is None else read(values, **given)
        if takes_allocation and instance is not None:
            arguments["allocation"] = _allocation(instance, arguments)
        command(instance, **arguments)

    # Click lists parameters from the last one added to the first.
    own = vars(wrapper).pop("__click_params__", [])
    for flags, metavar, help in reversed(_OPTIONS + _ALLOCATION_OPTIONS * takes_allocation):
        section = f"Reading the {'allocation' if flags.startswith('--allocation') else 'values'}"
        option(flags, metavar=metavar, help=help, default=None, section=section)(wrapper)
    vars(wrapper)["__click_params__"] += own
    if takes_allocation:
        argument("allocation", _ALLOCATION_HELP)(wrapper)
    return argument("values", _VALUES_HELP, required=not is_optional)(wrapper)


def _pop_given(options: tuple[tuple[Any, ...], ...], arguments: dict[str, Any]) -> dict[str, Any]:
    names = [flags.partition("/")[0][2:].replace("-", "_") for flags, *_ in options]
    settings = {name.removeprefix("allocation_"): arguments.pop(name) for name in names}
    return {name: setting for name, setting in settings.items() if setting is not None}


def _allocation(instance: Instance, arguments: dict[str, Any]) -> Allocation:
    given = _pop_given(_ALLOCATION_OPTIONS, arguments)
    token = flag_prefix.set("allocation-")
    try:
        return read_allocation(arguments["allocation"], instance, **given)
    finally:
        flag_prefix.reset(token)
