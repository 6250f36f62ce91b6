"""The commands about sequences: pick, sequences, relation and price."""

import contextlib
import csv
from collections.abc import Iterator
from pathlib import PurePath
from typing import TypeVar

import fairpick
from fairpick._cli.application import app, argument, option
from fairpick._cli.common import (
    json_option,
    out_option,
    protect_values,
    show,
    time_left,
    time_limit_option,
)
from fairpick._cli.reading import with_instance
from fairpick._io import resolve_names, write_allocation
from fairpick._model.clock import Deadline
from fairpick._model.errors import InputError
from fairpick._model.files import write_atomically
from fairpick._model.instance import require_plain
from fairpick._model.limits import check_count
from fairpick._model.names import choose
from fairpick._report.listings import OutcomeList, SequenceList
from fairpick._rules.price import WELFARES
from fairpick._sequences.picking import take_turns
from fairpick._sequences.policies import POLICIES, Order, Turns
from fairpick._sequences.sequencing import CLASSES

_T = TypeVar("_T")
# A listing is printed whole, so it must fit in memory.
_MOST_LISTED_OBJECTS = 5_000_000
_CLASSES_HELP = "\n\n".join(f"{name}: {meaning}." for name, meaning in CLASSES.items())
_SEQUENCE_HELP = f"as in 1,2,2,1 or Ann,Bo,Bo,Ann, or a policy ({', '.join(POLICIES)})"

limit_option = option("--limit", metavar="COUNT", type=int, help="With --all, stop at so many.")


def _agents(instance: fairpick.Instance, text: str, what: str) -> list[int]:
    """Agents between commas; a name that holds a comma goes in double quotes."""
    try:
        tokens = [
            token for row in csv.reader(text.splitlines(), skipinitialspace=True) for token in row
        ]
        return resolve_names(tokens, instance.agents, "agent")
    except (InputError, csv.Error) as error:
        raise InputError(f"{what}: {error}") from None


def _turns(instance: fairpick.Instance, text: str, order: str | None) -> tuple[Turns, Order]:
    """A policy with its first round, or a sequence."""
    if (
        len(instance.objects) > 1
        and "," not in text
        and text[:1].isalpha()
        and text not in instance.agents
    ):
        choose("policy", text, POLICIES)
    if text in POLICIES and text not in instance.agents:
        return text, None if order is None else _agents(instance, order, "--order")
    if order is not None:
        raise InputError("--order goes with a policy, not with a sequence that is written out")
    return _agents(instance, text, "the sequence"), None


def _take(
    items: Iterator[_T], instance: fairpick.Instance, limit: int | None, time_limit: float
) -> tuple[list[_T], bool]:
    """As many as the limits allow, and whether those are all. Printing needs most of the time."""
    most = _MOST_LISTED_OBJECTS // (len(instance.objects) + len(instance.agents))
    most = most if limit is None else check_count(limit, "--limit")
    deadline = Deadline.after(time_left(time_limit)).part(0.1)
    taken: list[_T] = []
    with contextlib.suppress(fairpick.UndecidedError):
        for item in items:
            if len(taken) == most or (taken and deadline.passed):
                break
            taken.append(item)
        else:
            return taken, True
    return taken, False


@app.command()
@with_instance
@argument("sequence", f"Whose turn it is, {_SEQUENCE_HELP}.")
@option("--all", "every", help="List every outcome that ties allow.")
@option("--order", metavar="AGENTS", help="The first round of a policy.")
@limit_option
@out_option
@time_limit_option
@json_option
def pick(
    instance: fairpick.Instance,
    sequence: str,
    every: bool,
    order: str | None,
    limit: int | None,
    out: str | None,
    time_limit: float,
    as_json: bool,
) -> None:
    """Let the agents pick in turn, each taking their favourite of what is left."""
    protect_values(out)
    if every and out is not None:
        raise InputError("--out saves one allocation, so it does not go with --all")
    if every:
        require_plain(instance, "pick --all")
    written, first_round = _turns(instance, sequence, order)
    deadline = Deadline.after(time_left(time_limit))
    allocation, (turns, _) = take_turns(instance, written, deadline, first_round)
    listed, complete = list[fairpick.Allocation](), False
    if not instance._features:
        outcomes = fairpick.outcomes(instance, turns, time_limit=deadline.seconds / 2)
        listed, complete = _take(outcomes, instance, limit if every else 1, time_limit)
    if not (every and listed):
        listed = [allocation]
    show(OutcomeList(turns, tuple(listed), complete, every), as_json)
    if out is not None:
        write_allocation(listed[0], out)


@app.command(epilog=_CLASSES_HELP)
@with_instance
@option("--all", "every", help="List every such sequence too.")
@limit_option
@time_limit_option
@json_option
def sequences(
    instance: fairpick.Instance,
    allocation: fairpick.Allocation,
    every: bool,
    limit: int | None,
    time_limit: float,
    as_json: bool,
) -> None:
    """Find, in each class of sequences, one that gives an allocation."""
    require_plain(instance, "sequences")
    found: dict[str, tuple[str, ...] | None] = {}
    for name in CLASSES:
        with contextlib.suppress(fairpick.UndecidedError):
            found[name] = fairpick.find_sequence(
                allocation, among=name, time_limit=time_left(time_limit)
            )
    listing = _take(fairpick.sequences(allocation), instance, limit, time_limit) if every else None
    show(SequenceList(found, listing), as_json)


@app.command()
@with_instance
@option("--plot", metavar="FILE", help="Also draw it, as .png, .svg or .pdf.")
@json_option
def relation(instance: fairpick.Instance, plot: str | None, as_json: bool) -> None:
    """List every sequence with the allocations that it gives, for a small instance."""
    protect_values(plot)
    result = fairpick.relation(instance)
    if plot is not None:
        kinds = {f".{kind}": kind for kind in ("png", "svg", "pdf")}
        kind = choose("picture type", PurePath(plot).suffix.lower(), kinds)
        write_atomically(plot, fairpick.plot_relation(result).rendered(kind))
    show(result, as_json)


@app.command(epilog=_CLASSES_HELP)
@with_instance
@option("--welfare", metavar="NAME", default="utilitarian", help=f"One of {', '.join(WELFARES)}.")
@option(
    "--among",
    metavar="SEQUENCES",
    default="any",
    help=f"A class, or one sequence {_SEQUENCE_HELP}.",
)
@time_limit_option
@json_option
def price(
    instance: fairpick.Instance, welfare: str, among: str, time_limit: float, as_json: bool
) -> None:
    """Compare the best and the worst that picking in turn gives with the optimum."""
    is_name = "," not in among and len(instance.objects) > 1
    scope = among if is_name or among in CLASSES else _turns(instance, among, None)[0]
    result = fairpick.price_of_sequenceability(
        instance, welfare=welfare, among=scope, time_limit=time_left(time_limit)
    )
    show(result, as_json)
