"""Exact fair division of indivisible goods, with evidence."""

import importlib.util

from fairpick._criteria.audit import Audit, audit
from fairpick._criteria.describe import Description, describe
from fairpick._criteria.shares import Share, Shares, shares
from fairpick._criteria.table import check
from fairpick._criteria.verdict import Verdict
from fairpick._model.allocation import Allocation
from fairpick._model.errors import FairpickError, FairpickWarning, InputError, UndecidedError
from fairpick._model.instance import Instance
from fairpick._native import VERSION
from fairpick._rules.division import Division
from fairpick._rules.find import Example, find
from fairpick._rules.improve import Improvement, improve
from fairpick._rules.price import Outcome, Price, price_of_sequenceability
from fairpick._rules.searching import allocations
from fairpick._rules.table import divide
from fairpick._sequences.picking import Relation, outcomes, pick, relation
from fairpick._sequences.policies import make_sequence
from fairpick._sequences.sequencing import are_sequenceable, find_sequence, generates, sequences

__version__ = VERSION

__all__ = [
    "Allocation",
    "Audit",
    "Description",
    "Division",
    "Example",
    "Improvement",
    "Outcome",
    "Price",
    "allocations",
    "find",
    "improve",
    "price_of_sequenceability",
    "FairpickError",
    "FairpickWarning",
    "InputError",
    "Instance",
    "Relation",
    "Share",
    "Shares",
    "UndecidedError",
    "Verdict",
    "are_sequenceable",
    "audit",
    "check",
    "describe",
    "divide",
    "find_sequence",
    "generates",
    "make_sequence",
    "outcomes",
    "pick",
    "relation",
    "sequences",
    "shares",
]

for _name in ("_experiments", "_io", "_verify", "_report", "_report.experiments"):
    if importlib.util.find_spec(f"fairpick.{_name}"):
        _package = importlib.import_module(f"fairpick.{_name}")
        globals().update({key: getattr(_package, key) for key in getattr(_package, "__all__", ())})
