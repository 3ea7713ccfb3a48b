import shutil

import pytest
from hypothesis import HealthCheck, settings
from known import run_json

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def proved(tmp_path_factory):
    """A proof of the count at t = 13, which has three cubes."""
    folder = tmp_path_factory.mktemp("proved")
    assert run_json("count", 13, "--solver", "pysat", "--proof", folder)["matrices"] == 8424
    return folder


@pytest.fixture
def folder(proved, tmp_path):
    return shutil.copytree(proved, tmp_path / "copy")
