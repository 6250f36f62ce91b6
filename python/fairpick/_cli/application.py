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
# The summaries of each module's commands, so that listing them loads no module.
_MODULES = {
    "judging": {
        "audit": "Say how efficient and how fair an allocation is, and why.",
        "shares": "Give each agent's maxmin, proportional and minmax share.",
        "describe": "Show the values as read, and whether they have ties or share one order.",
    },
    "dividing": {
        "divide": "Find a division, with its audit and the order in which to pick it.",
        "improve": "Improve an allocation by trades in which nobody loses, step by step.",
        "find": "Find an allocation that meets some criteria and fails others.",
    },
    "settling": {
        "settle": "Settle an estate, a rent or chores with payments, so that nobody envies anyone.",
    },
    "picking": {
        "pick": "Let the agents pick in turn, each taking their favourite of what is left.",
        "sequences": "Find, in each class of sequences, one that gives an allocation.",
        "relation": "List every sequence with the allocations that it gives, for a small instance.",
        "price": "Compare the best and the worst that picking in turn gives with the optimum.",
    },
    "experiments": {
        "census": "Count all allocations by their efficiency and their fairness.",
        "generate": "Make a random instance, as CSV.",
        "experiment": "Study many random instances; with no options, as the paper does.",
    },
    "verify": {
        "verify": "Recheck a saved report from its evidence and its proof.",
    },
}
SUMMARIES = {name: text for commands in _MODULES.values() for name, text in commands.items()}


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
        # An unknown name loads them all, for Click to suggest the nearest.
        for module, commands in _MODULES.items():
            if cmd_name in commands or cmd_name not in SUMMARIES:
                importlib.import_module(f"fairpick._cli.{module}")
        return self.commands.get(cmd_name)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SUMMARIES)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Click would cut each summary off at the end of the line."""
        with formatter.section("Commands"):
            formatter.write_dl(SUMMARIES.items())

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
    """Divide indivisible things fairly, and prove how good a division is."""
