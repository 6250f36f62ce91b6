# The public names. `__init__.py` reads this file, and imports each when it is first used.

from ._criteria.audit import Audit as Audit
from ._criteria.audit import audit as audit
from ._criteria.describe import Description as Description
from ._criteria.describe import describe as describe
from ._criteria.shares import Share as Share
from ._criteria.shares import Shares as Shares
from ._criteria.shares import shares as shares
from ._criteria.table import check as check
from ._criteria.verdict import Verdict as Verdict
from ._experiments.census import Census as Census
from ._experiments.census import census as census
from ._experiments.experiment import experiment as experiment
from ._experiments.generators import generate as generate
from ._experiments.results import Experiment as Experiment
from ._io import read as read
from ._io import read_allocation as read_allocation
from ._model.allocation import Allocation as Allocation
from ._model.errors import FairpickError as FairpickError
from ._model.errors import FairpickWarning as FairpickWarning
from ._model.errors import InputError as InputError
from ._model.errors import UndecidedError as UndecidedError
from ._model.instance import Instance as Instance
from ._refutation import verify as verify
from ._report.page import html_report as html_report
from ._report.relation import plot_relation as plot_relation
from ._rules.division import Division as Division
from ._rules.improve import Improvement as Improvement
from ._rules.improve import improve as improve
from ._rules.price import PriceOfSequenceability as PriceOfSequenceability
from ._rules.price import price_of_sequenceability as price_of_sequenceability
from ._rules.table import divide as divide
from ._search.allocations import allocations as allocations
from ._search.find import Example as Example
from ._search.find import find as find
from ._sequences.picking import Relation as Relation
from ._sequences.picking import outcomes as outcomes
from ._sequences.picking import pick as pick
from ._sequences.picking import relation as relation
from ._sequences.policies import make_sequence as make_sequence
from ._sequences.sequencing import are_sequenceable as are_sequenceable
from ._sequences.sequencing import find_sequence as find_sequence
from ._sequences.sequencing import generates as generates
from ._sequences.sequencing import sequences as sequences
from ._verify.verification import Verification as Verification

__version__: str
