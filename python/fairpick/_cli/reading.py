"""The VALUES and ALLOCATION arguments and the options for reading them, shared by the commands."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, get_args, get_type_hints

import typer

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


def _option(flags: str, metavar: str | None, help: str) -> inspect.Parameter:
    """An option that is a switch if it has no metavar."""
    panel = f"Reading the {'allocation' if flags.startswith('--allocation') else 'values'}"
    details = typer.Option(
        flags, metavar=metavar, help=help, show_default=False, rich_help_panel=panel
    )
    return inspect.Parameter(
        flags.partition("/")[0].removeprefix("--").replace("-", "_"),
        inspect.Parameter.KEYWORD_ONLY,
        default=None,
        annotation=Annotated[str | None, details] if metavar else Annotated[bool | None, details],
    )


_OPTIONS = (
    _option("--format", "NAME", "csv, tsv, xlsx, ods, json, spliddit or preflib."),
    _option("--transpose", None, "Rows are objects, columns are agents."),
    _option("--header/--no-header", None, "The first row holds names."),
    _option("--agent-column/--no-agent-column", None, "The first column holds names."),
    _option("--decimal", "MARK", "point or comma."),
    _option("--encoding", "NAME", "Such as utf-8 or cp1252."),
    _option("--delimiter", "MARK", "A character, tab or space."),
    _option("--sheet", "NAME", "A sheet, by name or number."),
    _option("--layout", "NAME", "wide; long (agent, object, value); plain (wide, keeping totals)."),
    _option("--scoring", "SCORES", "For PrefLib: borda, or a list such as 5,2,0."),
)
_ALLOCATION_OPTIONS = (
    _option("--allocation-format", "NAME", "csv, tsv, xlsx, ods or json."),
    _option("--allocation-encoding", "NAME", "As --encoding."),
    _option("--allocation-delimiter", "MARK", "As --delimiter."),
    _option("--allocation-sheet", "NAME", "As --sheet."),
)


def with_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command its first parameter, an Instance, from VALUES and the reading options.

    VALUES is optional if that parameter is annotated `Instance | None`. A parameter called
    `allocation` comes from ALLOCATION in the same way.
    """
    hints = get_type_hints(command, include_extras=True)
    first, *others = inspect.signature(command).parameters.values()
    is_optional = type(None) in get_args(hints[first.name])
    argument = typer.Argument(metavar="VALUES", help=_VALUES_HELP, show_default=False)
    values = first.replace(
        name="values",
        default=None if is_optional else first.empty,
        annotation=Annotated[str | None, argument],
    )
    takes_allocation = hints.get("allocation") is Allocation
    hints["allocation"] = Annotated[
        str, typer.Argument(metavar="ALLOCATION", help=_ALLOCATION_HELP)
    ]
    own = [other.replace(kind=other.KEYWORD_ONLY, annotation=hints[other.name]) for other in others]
    parameters = [values, *own, *_OPTIONS, *(_ALLOCATION_OPTIONS if takes_allocation else ())]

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

    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def _pop_given(options: tuple[inspect.Parameter, ...], arguments: dict[str, Any]) -> dict[str, Any]:
    settings = {o.name.removeprefix("allocation_"): arguments.pop(o.name) for o in options}
    return {name: setting for name, setting in settings.items() if setting is not None}


def _allocation(instance: Instance, arguments: dict[str, Any]) -> Allocation:
    given = _pop_given(_ALLOCATION_OPTIONS, arguments)
    token = flag_prefix.set("allocation-")
    try:
        return read_allocation(arguments["allocation"], instance, **given)
    finally:
        flag_prefix.reset(token)
