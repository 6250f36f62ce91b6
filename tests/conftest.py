import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("FAIRPICK_TEST_EXAMPLES", "100")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def data_folder():
    """Real preference data, which the project does not ship."""
    folder = os.environ.get("FAIRPICK_TEST_DATA")
    if not folder:
        pytest.skip("FAIRPICK_TEST_DATA is not set")
    return Path(folder)
