"""The `settle` command."""

import sys

from fairpick._cli.application import app, option
from fairpick._cli.common import (
    EXIT_FAILED,
    json_option,
    out_option,
    show,
    tell,
    time_left,
    time_limit_option,
)
from fairpick._cli.pages import Pages, page_options
from fairpick._cli.reading import AllocationReader, with_instance
from fairpick._io import read_named_numbers, write_allocation
from fairpick._io.amounts import read_amount
from fairpick._model.clock import Deadline
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance
from fairpick._model.names import quoted
from fairpick._model.numbers import Number
from fairpick._payments.estate import Estate
from fairpick._payments.settle import settle_estate


@app.command()
@with_instance
@option("--cash", metavar="AMOUNT", help="Money to share out too; below 0 for a debt.")
@option("--rent", metavar="AMOUNT", help="The whole rent. The objects are rooms, one for each.")
@option(
    "--sale-prices",
    metavar="FILE",
    help="A table of object and price; with --costs, what an outsider charges for a chore.",
)
@option("--shuffle", metavar="SEED", type=int, help="Break ties by lot, not by the order of rows.")
@out_option
@page_options
@time_limit_option
@json_option
def settle(
    instance: Instance,
    allocation: AllocationReader | None,
    cash: str | None,
    rent: str | None,
    sale_prices: str | None,
    shuffle: int | None,
    out: str | None,
    html: str | None,
    html_each: str | None,
    time_limit: float,
    as_json: bool,
) -> None:
    """Settle an estate, a rent or chores with payments, so that nobody envies anyone.

    The values are in money. Without ALLOCATION, the objects go where they are worth most. The exit
    status is 1 if no payments can end the envy.
    """
    pages = Pages(instance, html, html_each, out)
    estate = _estate(instance, cash, rent, sale_prices)
    given = allocation(estate.with_optional_objects()) if allocation else None
    deadline = Deadline.after(time_left(time_limit))
    result = settle_estate(estate, given._holdings if given else None, shuffle, deadline)
    for name in result.sold:
        for owner in given.holders[name] if given else ():
            tell(f"note: the allocation gives {quoted(name)} to {quoted(owner)}, but it is sold")
    show(result, as_json)
    if out is not None:
        write_allocation(result.allocation, out)
    pages.write(result)
    if not result:
        sys.exit(EXIT_FAILED)


def _estate(instance: Instance, cash: str | None, rent: str | None, path: str | None) -> Estate:
    provenance = instance._provenance
    assert provenance, "the values come from a file"
    currency, decimal = provenance.currency, provenance.setting("decimal")
    amounts: dict[str, Number] = {}
    for flag, text in (("--cash", cash), ("--rent", rent)):
        if text is None:
            continue
        try:
            amounts[flag], currency = read_amount(text, decimal, currency)
        except InputError as error:
            raise InputError(f"{flag}: {error}") from None
    prices = None
    if path is not None:
        sign = -1 if provenance.setting("costs") else 1
        stated = read_named_numbers(path, instance.objects, "object", currency=currency)
        prices = {name: sign * price for name, price in stated.items()}
    return Estate.of(instance, amounts.get("--cash", 0), amounts.get("--rent"), prices, currency)
