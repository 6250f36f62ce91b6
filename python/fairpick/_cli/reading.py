"""The VALUES and ALLOCATION arguments and the options for reading them, shared by the commands."""

import functools
from collections.abc import Callable
from typing import Any, get_args

import click

from fairpick._cli.application import argument, option
from fairpick._cli.common import FOOTER
from fairpick._io import read, read_allocation
from fairpick._io.reading import flag_prefix
from fairpick._io.terms import TERMS
from fairpick._model.allocation import Allocation
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance
from fairpick._report.provenance import reading_line

AllocationReader = Callable[[Instance], Allocation]

_VALUES_HELP = (
    "The values, with a row per agent and a column per object: CSV, Excel, ods, JSON, "
    "Spliddit or PrefLib; - for standard input."
)
_ALLOCATION_HELP = "Who gets what: a table of object and agent, or JSON {agent: [objects]}."

# The flags, the metavar of an option that is no switch, and the help.
_TERM_OPTIONS = (
    ("--min-owners", "N|FILE", "Each object goes to at least so many agents."),
    ("--max-owners", "N|FILE", "Each object has so many seats. A FILE lists names and numbers."),
    ("--min-objects", "N|FILE", "Each agent gets at least so many objects."),
    ("--max-objects", "N|FILE", "Each agent gets at most so many objects."),
    ("--forbidden", "FILE", "A table of agent and object: pairs that must not be made."),
    ("--clashes", "FILE", "A group of objects to a row, of which an agent gets at most one."),
    ("--entitlements", "LIST|FILE", "Unequal shares: 2,1,1 or 1/2,1/4,1/4 or 50%,25%,25%."),
    ("--costs", None, "The numbers are burdens, as for chores."),
    ("--terms", None, "Apply the capacities, conflicts and shares that VALUES itself holds."),
)
_READING_OPTIONS = (
    (
        "--layout",
        "NAME",
        "wide; long (agent, object, value); ranks (1 is best); choices (first, second, …); "
        "plain (wide, leaving nothing out).",
    ),
    (
        "--scoring",
        "SCORES",
        "borda; by place, as 5,2,0; by word, as yes=2,no=0,conflict=forbidden.",
    ),
    ("--agent-names", "COLUMN", "The column that names the agents."),
    ("--ignore", "COLUMNS", "Columns to drop, such as 'Age,Q3*'."),
    ("--keep", "COLUMNS", "The only columns to read, beside the names."),
    ("--keep-last", None, "Where somebody answered twice, read the last answer."),
    ("--transpose/--no-transpose", None, "Rows are objects, columns are agents."),
    ("--header/--no-header", None, "The first row holds names."),
    ("--agent-column/--no-agent-column", None, "The first column holds names."),
    ("--format", "NAME", "csv, tsv, xlsx, xls, ods, json, spliddit or preflib."),
    ("--decimal", "MARK", "point or comma."),
    ("--encoding", "NAME", "Such as utf-8 or cp1252."),
    ("--delimiter", "MARK", "A character, tab or space."),
    ("--sheet", "NAME", "A sheet, by name or number."),
)
_OPTIONS = _TERM_OPTIONS + _READING_OPTIONS
# The commands whose text ends with a line on how the file was read.
_SAYING_HOW = ("audit", "divide", "settle")
_REPEATABLE = ("--ignore", "--keep")
_ALLOCATION_OPTIONS = (
    ("--allocation-format", "NAME", "csv, tsv, xlsx, ods or json."),
    ("--allocation-encoding", "NAME", "As --encoding."),
    ("--allocation-delimiter", "MARK", "As --delimiter."),
    ("--allocation-sheet", "NAME", "As --sheet."),
)


def with_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command its first parameter, an Instance, from VALUES and the reading options.

    VALUES is optional if that parameter is annotated `Instance | None`. A parameter called
    `allocation` comes from ALLOCATION in the same way. Annotated `AllocationReader | None`, it is
    optional, and the command says under which terms to read it.
    """
    hints = command.__annotations__
    is_optional = type(None) in get_args(next(iter(hints.values())))
    is_deferred = hints.get("allocation") == AllocationReader | None
    takes_allocation = is_deferred or hints.get("allocation") is Allocation

    @functools.wraps(command)
    def wrapper(values: str | None, **arguments: Any) -> None:
        given = _pop_given(_OPTIONS, arguments)
        if values is None and given:
            raise InputError(f"--{next(iter(given)).replace('_', '-')} needs a VALUES file")
        if values == arguments.get("allocation") == "-":
            raise InputError("standard input can hold the values or the allocation, not both")
        others = *map(arguments.get, ("allocation", "sale_prices")), *map(given.get, TERMS)
        if [values, *others].count("-") > 1:
            raise InputError("standard input can hold only one of the files")
        instance = None if values is None else read(values, **given)
        if instance and instance._provenance and command.__name__ in _SAYING_HOW:
            click.get_current_context().meta[FOOTER] = reading_line(instance, instance._provenance)
        if takes_allocation and instance is not None:
            reader = _allocation_reader(arguments)
            arguments["allocation"] = reader if is_deferred else reader and reader(instance)
        command(instance, **arguments)

    # Click lists parameters from the last one added to the first.
    own = vars(wrapper).pop("__click_params__", [])
    sections = {
        "Reading the allocation": _ALLOCATION_OPTIONS * takes_allocation,
        "Reading the values": _READING_OPTIONS,
        "Terms": _TERM_OPTIONS,
    }
    for section, rows in sections.items():
        for flags, metavar, help in reversed(rows):
            settings: Any = {"multiple": True} if flags in _REPEATABLE else {"default": None}
            option(flags, metavar=metavar, help=help, section=section, **settings)(wrapper)
    vars(wrapper)["__click_params__"] += own
    if takes_allocation:
        argument("allocation", _ALLOCATION_HELP, required=not is_deferred)(wrapper)
    return argument("values", _VALUES_HELP, required=not is_optional)(wrapper)


def _pop_given(options: tuple[tuple[Any, ...], ...], arguments: dict[str, Any]) -> dict[str, Any]:
    names = [flags.partition("/")[0][2:].replace("-", "_") for flags, *_ in options]
    settings = {name.removeprefix("allocation_"): arguments.pop(name) for name in names}
    return {name: setting for name, setting in settings.items() if setting not in (None, ())}


def _allocation_reader(arguments: dict[str, Any]) -> AllocationReader | None:
    path, given = arguments["allocation"], _pop_given(_ALLOCATION_OPTIONS, arguments)
    if path is None and given:
        raise InputError(f"--allocation-{next(iter(given))} needs an ALLOCATION file")

    def reader(instance: Instance) -> Allocation:
        token = flag_prefix.set("allocation-")
        try:
            return read_allocation(path, instance, **given)
        finally:
            flag_prefix.reset(token)

    return None if path is None else reader
