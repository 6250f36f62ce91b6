"""Exact fair division of indivisible goods, with evidence."""

from fairpick._criteria.audit import Audit, audit
from fairpick._criteria.describe import Description, describe
from fairpick._criteria.shares import Share, Shares, shares
from fairpick._criteria.table import check
from fairpick._criteria.verdict import Verdict
from fairpick._experiments.census import Census, census
from fairpick._experiments.experiment import experiment
from fairpick._experiments.generators import generate
from fairpick._experiments.results import Experiment
from fairpick._io import read, read_allocation
from fairpick._model.allocation import Allocation
from fairpick._model.errors import FairpickError, FairpickWarning, InputError, UndecidedError
from fairpick._model.instance import Instance
from fairpick._native import VERSION as _VERSION
from fairpick._report import html_report, plot_relation
from fairpick._rules.division import Division
from fairpick._rules.improve import Improvement, improve
from fairpick._rules.price import PriceOfSequenceability, price_of_sequenceability
from fairpick._rules.table import divide
from fairpick._search.allocations import allocations
from fairpick._search.find import Example, find
from fairpick._sequences.picking import Relation, outcomes, pick, relation
from fairpick._sequences.policies import make_sequence
from fairpick._sequences.sequencing import are_sequenceable, find_sequence, generates, sequences
from fairpick._verify import Verification, verify

__version__ = _VERSION

__all__ = [
    "Allocation",
    "Audit",
    "Census",
    "Description",
    "Division",
    "Example",
    "Experiment",
    "FairpickError",
    "FairpickWarning",
    "Improvement",
    "InputError",
    "Instance",
    "PriceOfSequenceability",
    "Relation",
    "Share",
    "Shares",
    "UndecidedError",
    "Verdict",
    "Verification",
    "allocations",
    "are_sequenceable",
    "audit",
    "census",
    "check",
    "describe",
    "divide",
    "experiment",
    "find",
    "find_sequence",
    "generate",
    "generates",
    "html_report",
    "improve",
    "make_sequence",
    "outcomes",
    "pick",
    "plot_relation",
    "price_of_sequenceability",
    "read",
    "read_allocation",
    "relation",
    "sequences",
    "shares",
    "verify",
]
