"""The evidence of a verdict: a type for each `kind`. Numbers are in the agent's own units."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NotRequired, TypeAlias, TypedDict

from fairpick._model.numbers import Number

Names: TypeAlias = Sequence[str]
Bundles: TypeAlias = Mapping[str, Names]
Numbers: TypeAlias = Mapping[str, Number]


class Bare(TypedDict):
    kind: Literal["direct", "search", "envy-free"]


class PickingSequence(TypedDict):
    kind: Literal["sequence"]
    sequence: Names
    picks: Names


class Deadlock(TypedDict):
    kind: Literal["deadlock"]
    sequence: Names
    picks: Names
    prefers: Mapping[str, str]


class Trade(TypedDict):
    kind: Literal["cycle", "dominated", "trade"]
    frustrating: NotRequired[Names]
    cycle: NotRequired[Sequence[Mapping[str, str]]]
    dominating: Bundles


class FractionalTrade(TypedDict):
    kind: Literal["fractional-trade"]
    transfers: Sequence[Mapping[str, Any]]


class Weights(TypedDict):
    kind: Literal["weights"]
    weights: Numbers
    potentials: NotRequired[Mapping[str, Any]]


class Envy(TypedDict):
    kind: Literal["envy"]
    agent: str
    towards: str
    amount: Number
    dropped: str | None
    dropped_from: NotRequired[Literal["own"]]
    part: NotRequired[Names]


class Shortfall(TypedDict):
    kind: Literal["shortfall"]
    agent: str
    utility: Number
    share: Number
    amount: Number
    added: str | None
    dropped: NotRequired[str | None]


class SharesMet(TypedDict):
    kind: Literal["shares"]
    agents: Mapping[str, Mapping[str, Any]]


class Partitions(TypedDict):
    kind: Literal["partitions"]
    partitions: Mapping[str, Sequence[Names]]


class ShareMissed(TypedDict):
    kind: Literal["partition", "bound", "search"]
    agent: str
    utility: Number
    partition: NotRequired[Sequence[Names]]
    bound: NotRequired[Number]


class Prices(TypedDict):
    kind: Literal["prices"]
    prices: Numbers


class Multipliers(TypedDict):
    kind: Literal["multipliers"]
    bundles: Sequence[Mapping[str, Any]]
    budgets: Numbers


class Undecided(TypedDict):
    kind: Literal["undecided"]
    reason: str
    bounds: NotRequired[Mapping[str, Numbers]]


_OfEfficiency: TypeAlias = PickingSequence | Deadlock | Trade | FractionalTrade | Weights
_OfFairness: TypeAlias = Envy | Shortfall | SharesMet | Partitions | ShareMissed
Evidence: TypeAlias = Bare | _OfEfficiency | _OfFairness | Prices | Multipliers | Undecided
