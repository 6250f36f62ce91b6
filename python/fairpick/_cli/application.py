"""The group of commands, and the layout of their help."""

import importlib
import sys
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import click

from fairpick._native import VERSION

F = TypeVar("F", bound=Callable[..., Any])

EXIT_INTERRUPTED = 130
_UNBROKEN_HYPHEN = "\u2011"
# Importing one registers its commands. The most used come first, and load nothing of the others.
_MODULES = ("judging", "dividing", "settling", "picking", "experiments", "verify")


class _Argument(click.Argument):
    def __init__(self, *arguments: Any, meaning: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.section, self.meaning = "Arguments", meaning

    def get_help_record(self, ctx: click.Context) -> tuple[str, str]:
        return self.human_readable_name, self.meaning


class _Option(click.Option):
    def __init__(self, *arguments: Any, section: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.section = section


def argument(name: str, help: str, **settings: Any) -> Callable[[F], F]:
    return click.argument(name, cls=_Argument, meaning=help, **settings)


def option(
    *names: str, help: str, metavar: str | None = None, section: str = "Options", **settings: Any
) -> Callable[[F], F]:
    """As `click.option`, under a heading of the help. Without a metavar, it is a switch."""
    settings |= {"metavar": metavar} if metavar else {"is_flag": True}
    return click.option(*names, cls=_Option, help=help, section=section, **settings)


class _Formatter(click.HelpFormatter):
    def write_text(self, text: str) -> None:
        super().write_text(text.replace("-", _UNBROKEN_HYPHEN))

    def write_dl(self, rows: Iterable[tuple[str, str]], *spacing: int, **named: int) -> None:
        rows = [(term, meaning.replace("-", _UNBROKEN_HYPHEN)) for term, meaning in rows]
        super().write_dl(rows, *spacing, **named)


class _Command(click.Command):
    def get_help(self, ctx: click.Context) -> str:
        """Click would break a line inside a name such as envy-free, but not at another hyphen."""
        formatter = _Formatter(max_width=ctx.max_content_width)
        self.format_help(ctx, formatter)
        return formatter.getvalue().rstrip().replace(_UNBROKEN_HYPHEN, "-")

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                sections.setdefault(getattr(parameter, "section", "Options"), []).append(record)
        for title in filter(sections.get, sections):
            with formatter.section(title):
                formatter.write_dl(sections[title])


class _Group(click.Group):
    command_class = _Command

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module in _MODULES:
            if cmd_name not in self.commands:
                importlib.import_module(f"fairpick._cli.{module}")
        return self.commands.get(cmd_name)

    def list_commands(self, ctx: click.Context) -> list[str]:
        self.get_command(ctx, "")
        return list(self.commands)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Click would cut each summary off at the end of the line."""
        names = self.list_commands(ctx)
        with formatter.section("Commands"):
            formatter.write_dl([(n, self.commands[n].get_short_help_str(200)) for n in names])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            sys.exit(EXIT_INTERRUPTED)


@click.group(
    cls=_Group,
    context_settings={
        "help_option_names": ["-h", "--help"],
        "max_content_width": 100,
        "show_default": True,
    },
)
@click.version_option(VERSION, message="fairpick %(version)s")
def app() -> None:
    """Divide indivisible goods fairly, and prove how good a division is."""
