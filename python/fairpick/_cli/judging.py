"""The commands that judge: audit, shares and describe."""

import sys

import fairpick
from fairpick._cli.application import app, option
from fairpick._cli.common import (
    EXIT_FAILED,
    EXIT_UNDECIDED,
    json_option,
    proof_option,
    show,
    split,
    tell,
    time_left,
    time_limit_option,
)
from fairpick._cli.pages import Pages, page_options
from fairpick._cli.reading import with_instance
from fairpick._criteria.table import CRITERIA, criterion_names, require_defined

CRITERIA_HELP = "Criteria: " + ", ".join(CRITERIA) + "."


@app.command(epilog=CRITERIA_HELP)
@with_instance
@option("--only", metavar="A,B", help="Check only these.")
@option("--require", metavar="A,B", help="Exit with 1 if one of these fails, 3 if undecided.")
@page_options
@proof_option
@time_limit_option
@json_option
def audit(
    instance: fairpick.Instance,
    allocation: fairpick.Allocation,
    only: str | None,
    require: str | None,
    html: str | None,
    html_each: str | None,
    proof: bool,
    time_limit: float,
    as_json: bool,
) -> None:
    """Say how efficient and how fair an allocation is, and why."""
    pages = Pages(instance, html, html_each)
    required = criterion_names(split(require), "--require")
    for name in required:
        require_defined(name, instance)
    result = fairpick.audit(
        allocation,
        only=None if only is None else split(only) + required,
        time_limit=time_left(time_limit),
        proof=proof,
    )
    show(result, as_json)
    pages.write(result)
    for holds, outcome, status in (
        (False, "fails", EXIT_FAILED),
        (None, "undecided", EXIT_UNDECIDED),
    ):
        if unmet := [name for name in required if result.criteria[name].holds is holds]:
            tell(f"required, but {outcome}: {', '.join(unmet)}")
            sys.exit(status)


@app.command()
@with_instance
@time_limit_option
@json_option
def shares(instance: fairpick.Instance, time_limit: float, as_json: bool) -> None:
    """Give each agent's maxmin, proportional and minmax share."""
    show(fairpick.shares(instance, time_limit=time_left(time_limit)), as_json)


@app.command()
@with_instance
@time_limit_option
@json_option
def describe(instance: fairpick.Instance, time_limit: float, as_json: bool) -> None:
    """Show the values as read, and whether they have ties or share one order."""
    show(fairpick.describe(instance, time_limit=time_left(time_limit)), as_json)
