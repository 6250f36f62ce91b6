"""Who takes part, and the Python that each one runs in."""

import importlib.util
import subprocess
import sys
import venv
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Contender:
    title: str
    module: str
    package: str = ""
    """The PyPI package that it stands on, if that is not fairpick or the standard library."""
    clashes: bool = False
    """Whether the package cannot share fairpick's environment."""


FAIRPICK = Contender("fairpick", "ours")
FULL_SYSTEM = Contender('`method="full"`', "ours")
PROVING = Contender("fairpick", "proving")
LEVELS = Contender("fairpick", "levels")
COMMAND = Contender("fairpick", "command")
CP_SAT = Contender("CP-SAT", "cp_sat", "ortools", clashes=True)
PRTPY = Contender("prtpy", "complete_greedy", "prtpy", clashes=True)
FAIRPYX = Contender("fairpyx", "round_robin", "fairpyx", clashes=True)
UNDER_TERMS = Contender("fairpick", "ours_under_terms")
MIN_COST_FLOW = Contender("OR-Tools", "min_cost_flow", "ortools", clashes=True)
FAIRPYX_MATCHING = Contender("fairpyx", "course_matching", "fairpyx", clashes=True)
LP = Contender("HiGHS LP", "transport_lp", "highspy")
MILP = Contender("HiGHS MILP", "tangent_milp", "highspy")
ENUMERATION = Contender("NumPy and HiGHS", "enumeration", "highspy")
NUMPY = Contender("NumPy", "rescanning", "numpy")
ROW_GENERATION = Contender("Row generation", "row_generation", "cvxpy")
ENVY_PROGRAM = Contender("HiGHS LP", "envy_program", "highspy")
CSV = Contender("csv module", "csv_module")
PANDAS = Contender("pandas", "data_frame", "pandas")


@dataclass(frozen=True)
class Environments:
    folder: Path
    install: bool

    def python(self, contender: Contender) -> Path | None:
        """None if the contender's package is absent and may not be installed."""
        package = contender.package
        if not package or (not contender.clashes and importlib.util.find_spec(package)):
            return Path(sys.executable)
        home = self.folder.resolve() / package
        python = home / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
        # The mark comes last, so that an interrupted installation is done again.
        mark = home / "installed"
        if not mark.exists() and self.install:
            print(f"Installing {package} in {home}", file=sys.stderr)
            venv.create(home, with_pip=True, symlinks=sys.platform != "win32")
            subprocess.run([python, "-m", "pip", "install", "-q", package], check=True, stdout=2)
            mark.touch()
        return python if mark.exists() else None
