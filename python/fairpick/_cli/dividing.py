"""The commands that produce an allocation: divide, improve and find."""

from typing import Annotated

import typer

import fairpick
from fairpick._cli.common import (
    DEFAULT_TIME_LIMIT,
    AsJson,
    OutFile,
    TimeLimit,
    app,
    protect_values,
    show,
    split,
    time_left,
)
from fairpick._cli.judging import CRITERIA_HELP, HtmlFile
from fairpick._cli.reading import with_instance
from fairpick._io import write_allocation
from fairpick._model.files import write_atomically
from fairpick._rules.find import DEFAULT_TRIES
from fairpick._rules.table import RULES

_RANDOM = "Without VALUES"


@app.command(epilog="\n\n".join(f"{rule.name}: {rule.meaning}." for rule in RULES.values()))
@with_instance
def divide(
    instance: fairpick.Instance,
    context: typer.Context,
    rule: Annotated[str, typer.Option(metavar="NAME", help="One of the rules below.")] = "best",
    normalise: Annotated[
        bool,
        typer.Option("--normalise", help="For utilitarian: scale each agent's total to 1 first."),
    ] = False,
    out: OutFile = None,
    html: HtmlFile = None,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    as_json: AsJson = False,
) -> None:
    """Find a division, with its audit and the order in which to pick it."""
    protect_values(context, out, html)
    result = fairpick.divide(instance, rule, time_limit=time_left(time_limit), normalise=normalise)
    show(result, as_json)
    if out is not None:
        write_allocation(result.allocation, out)
    if html is not None:
        write_atomically(html, fairpick.html_report(result))


@app.command()
@with_instance
def improve(
    instance: fairpick.Instance,
    context: typer.Context,
    allocation: fairpick.Allocation,
    out: OutFile = None,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    as_json: AsJson = False,
) -> None:
    """Improve an allocation by trades in which nobody loses, step by step."""
    protect_values(context, out)
    result = fairpick.improve(allocation, time_limit=time_left(time_limit))
    show(result, as_json)
    if out is not None:
        write_allocation(result.allocation, out)


@app.command(epilog=CRITERIA_HELP)
@with_instance
def find(
    instance: fairpick.Instance | None,
    context: typer.Context,
    holds: Annotated[list[str] | None, typer.Option(metavar="A,B", help="What it meets.")] = None,
    fails: Annotated[list[str] | None, typer.Option(metavar="A,B", help="What it fails.")] = None,
    agents: Annotated[
        int | None, typer.Option(help="Exactly so many agents.", rich_help_panel=_RANDOM)
    ] = None,
    objects: Annotated[
        int | None, typer.Option(help="Exactly so many objects.", rich_help_panel=_RANDOM)
    ] = None,
    positive: Annotated[
        bool, typer.Option("--positive", help="No value is 0.", rich_help_panel=_RANDOM)
    ] = False,
    tries: Annotated[
        int, typer.Option(help="How many instances to try.", rich_help_panel=_RANDOM)
    ] = DEFAULT_TRIES,
    seed: Annotated[int, typer.Option(help="The same seed gives the same search.")] = 0,
    out: OutFile = None,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    as_json: AsJson = False,
) -> None:
    """Find an allocation that meets some criteria and fails others.

    Without VALUES, search random instances for one, and shrink it to a small example.
    """
    protect_values(context, out)
    result = fairpick.find(
        instance,
        holds=split(",".join(holds or [])),
        fails=split(",".join(fails or [])),
        agents=agents,
        objects=objects,
        positive=positive,
        tries=tries,
        seed=seed,
        time_limit=time_left(time_limit),
    )
    show(result, as_json)
    if out is not None and result.allocation is not None:
        write_allocation(result.allocation, out)
