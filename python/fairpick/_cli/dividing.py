"""The commands that produce an allocation: divide, improve and find."""

from typing import Any

import fairpick
from fairpick._cli.application import app, option
from fairpick._cli.common import (
    json_option,
    out_option,
    proof_option,
    protect_values,
    show,
    split,
    time_left,
    time_limit_option,
)
from fairpick._cli.judging import CRITERIA_HELP
from fairpick._cli.pages import Pages, page_options
from fairpick._cli.reading import with_instance
from fairpick._cli.waiting import Wait
from fairpick._io import write_allocation
from fairpick._model.limits import DEFAULT_TRIES
from fairpick._rules.table import RULES

_RANDOM = "Without VALUES"


@app.command(epilog="\n\n".join(f"{rule.name}: {rule.meaning}." for rule in RULES.values()))
@with_instance
@option("--rule", metavar="NAME", default="best", help="One of the rules below.")
@option("--normalise", help="For utilitarian: scale each agent's total to 1 first.")
@option("--shuffle", metavar="SEED", type=int, help="Break ties by lot, not by the order of rows.")
@out_option
@page_options
@proof_option
@time_limit_option
@json_option
def divide(
    instance: fairpick.Instance,
    rule: str,
    normalise: bool,
    shuffle: int | None,
    out: str | None,
    html: str | None,
    html_each: str | None,
    proof: bool,
    time_limit: float,
    as_json: bool,
) -> None:
    """Find a division, with its audit and the order in which to pick it."""
    pages = Pages(instance, html, html_each, out)
    wait = Wait(instance, rule, time_limit)
    with wait.watching():
        result = fairpick.divide(
            instance,
            rule,
            time_limit=time_left(time_limit),
            normalise=normalise,
            shuffle=shuffle,
            proof=proof,
        )
        # The audit searches too.
        _ = result.audit, result.alternative
    show(result, as_json)
    if out is not None:
        write_allocation(result.allocation, out)
    pages.write(result)
    wait.end()


@app.command()
@with_instance
@out_option
@time_limit_option
@json_option
def improve(
    instance: fairpick.Instance,
    allocation: fairpick.Allocation,
    out: str | None,
    time_limit: float,
    as_json: bool,
) -> None:
    """Improve an allocation by trades in which nobody loses, step by step."""
    protect_values(out)
    result = fairpick.improve(allocation, time_limit=time_left(time_limit))
    show(result, as_json)
    if out is not None:
        write_allocation(result.allocation, out)


@app.command(epilog=CRITERIA_HELP)
@with_instance
@option("--holds", metavar="A,B", multiple=True, help="What it meets.")
@option("--fails", metavar="A,B", multiple=True, help="What it fails.")
@option("--agents", metavar="N", type=int, help="Exactly so many agents.", section=_RANDOM)
@option("--objects", metavar="M", type=int, help="Exactly so many objects.", section=_RANDOM)
@option("--positive", help="No value is 0.", section=_RANDOM)
@option(
    "--tries", metavar="COUNT", default=DEFAULT_TRIES, help="Instances to try.", section=_RANDOM
)
@option("--seed", metavar="NUMBER", default=0, help="The same seed gives the same search.")
@out_option
@time_limit_option
@json_option
def find(
    instance: fairpick.Instance | None,
    holds: tuple[str, ...],
    fails: tuple[str, ...],
    out: str | None,
    time_limit: float,
    as_json: bool,
    **search: Any,
) -> None:
    """Find an allocation that meets some criteria and fails others.

    Without VALUES, search random instances for one, and shrink it to a small example.
    """
    protect_values(out)
    result = fairpick.find(
        instance,
        holds=split(",".join(holds)),
        fails=split(",".join(fails)),
        **search,
        time_limit=time_left(time_limit),
    )
    show(result, as_json)
    if out is not None and result.allocation is not None:
        write_allocation(result.allocation, out)
