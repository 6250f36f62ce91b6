"""One amount of money, as people type it."""

from contextlib import suppress

from fairpick._io.grid import Grid
from fairpick._io.reading import Reading
from fairpick._io.tables.number_formats import check_currency, is_number, plain_numbers
from fairpick._model.errors import InputError
from fairpick._model.names import quoted
from fairpick._model.numbers import Number, exact


def read_amount(text: str, decimal: str | None, currency: str | None) -> tuple[Number, str | None]:
    """The number in "$12,000" or "1.200,50", and the currency: that of the values, or its own.

    `decimal` is the mark of the values. Three digits after that mark leave the amount in doubt,
    unless it has a currency: money does not come in thousandths.
    """
    text, readings, unit = text.strip(), {}, None
    for mark in ".," if is_number(text) and "%" not in text else "":
        with suppress(InputError):
            reading = Reading(decimal=mark)
            readings[mark] = exact(plain_numbers(Grid([text], [1], [1], ";"), reading).rows[0])
            unit = reading.currency
    if not readings:
        raise InputError(f"{quoted(text)} is not an amount; write one such as 12000 or -1200.50")
    check_currency(unit, currency)
    amount = max(readings.values(), key=lambda number: max(number, -number))
    if not unit and readings.get("," if decimal in (",", "comma") else ".", amount) != amount:
        raise InputError(
            f"{quoted(text)} could be in thousands or have three decimals; "
            f"write {amount}, or another number of decimals"
        )
    return amount, currency or unit
