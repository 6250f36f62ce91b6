"""The VALUES argument and the options for reading it, shared by the commands."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, get_args, get_type_hints

import typer

from fairpick._io import read
from fairpick._model.errors import InputError

_VALUES_HELP = (
    "The values, with a row per agent and a column per object: CSV, xlsx, ods, JSON, "
    "Spliddit or PrefLib; - for standard input."
)


def _option(flags: str, metavar: str | None, help: str) -> inspect.Parameter:
    """An option that is a switch if it has no metavar."""
    details = typer.Option(
        flags, metavar=metavar, help=help, show_default=False, rich_help_panel="Reading the values"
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


def with_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command its first parameter, an Instance, from VALUES and the reading options.

    VALUES is optional if that parameter is annotated `Instance | None`.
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
    own = [other.replace(kind=other.KEYWORD_ONLY, annotation=hints[other.name]) for other in others]
    parameters = [values, *own, *_OPTIONS]

    @functools.wraps(command)
    def wrapper(values: str | None, **arguments: Any) -> None:
        settings = {option.name: arguments.pop(option.name) for option in _OPTIONS}
        given = {name: setting for name, setting in settings.items() if setting is not None}
        if values is None and given:
            raise InputError(f"--{next(iter(given)).replace('_', '-')} needs a VALUES file")
        command(None if values is None else read(values, **given), **arguments)

    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
