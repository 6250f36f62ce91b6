"""The commands that judge: audit, shares and describe."""

from typing import Annotated

import typer

import fairpick
from fairpick._cli.common import (
    DEFAULT_TIME_LIMIT,
    EXIT_FAILED,
    EXIT_UNDECIDED,
    AsJson,
    TimeLimit,
    app,
    protect_values,
    show,
    split,
    tell,
    time_left,
)
from fairpick._cli.reading import with_instance
from fairpick._criteria.table import CRITERIA, criterion_names
from fairpick._model.files import write_atomically

CRITERIA_HELP = "Criteria: " + ", ".join(CRITERIA) + "."

HtmlFile = Annotated[
    str | None, typer.Option(metavar="FILE", help="Also write the report as one page, to share.")
]


@app.command(epilog=CRITERIA_HELP)
@with_instance
def audit(
    instance: fairpick.Instance,
    context: typer.Context,
    allocation: fairpick.Allocation,
    only: Annotated[str | None, typer.Option(metavar="A,B", help="Check only these.")] = None,
    require: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="Exit with 1 if one of these fails, 3 if undecided."),
    ] = None,
    html: HtmlFile = None,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    as_json: AsJson = False,
) -> None:
    """Say how efficient and how fair an allocation is, and why."""
    protect_values(context, html)
    required = criterion_names(split(require), "--require")
    result = fairpick.audit(
        allocation,
        only=None if only is None else split(only) + required,
        time_limit=time_left(time_limit),
    )
    show(result, as_json)
    if html is not None:
        write_atomically(html, fairpick.html_report(result))
    for holds, outcome, status in (
        (False, "fails", EXIT_FAILED),
        (None, "undecided", EXIT_UNDECIDED),
    ):
        if unmet := [name for name in required if result.criteria[name].holds is holds]:
            tell(f"required, but {outcome}: {', '.join(unmet)}")
            raise typer.Exit(status)


@app.command()
@with_instance
def shares(
    instance: fairpick.Instance, time_limit: TimeLimit = DEFAULT_TIME_LIMIT, as_json: AsJson = False
) -> None:
    """Give each agent's maxmin, proportional and minmax share."""
    show(fairpick.shares(instance, time_limit=time_left(time_limit)), as_json)


@app.command()
@with_instance
def describe(
    instance: fairpick.Instance, time_limit: TimeLimit = DEFAULT_TIME_LIMIT, as_json: AsJson = False
) -> None:
    """Show the values as read, and whether they have ties or share one order."""
    show(fairpick.describe(instance, time_limit=time_left(time_limit)), as_json)
