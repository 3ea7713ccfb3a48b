import gc
import os
import shutil
import signal
import sys

import pytest
from hypothesis import HealthCheck, settings
from known import run_json, shared
from reuse import KeptPool
from threadpoolctl import threadpool_limits

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

gc.set_threshold(100_000)  # the compiler leaves millions of objects, which each full collection would go through

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of some thousand processes compiles our source again

if sys.platform == "win32":  # these need terminals, signals or limits that only POSIX has
    collect_ignore_glob = [f"*/test_{name}.py" for name in ("checkpoint", "cli", "find", "robustness", "resuming")]
elif signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:  # as under nohup
    signal.signal(signal.SIGHUP, lambda *_: None)  # which the processes that the tests hang up on do not inherit

LONG_COMPILING = ("sieve", "builds")
"""These go first. The sieve's tests compile its helpers, which its kernels then need not do again."""
WITHOUT_KERNELS = (
    "constraints",
    "constraints_io",
    "cubes",
    "diagrams",
    "encoding",
    "exchange",
    "formats",
    "readers",
    "surroundings",
)


def pytest_collection_modifyitems(items):
    """With an empty cache, one worker compiles. The other starts half way, at tests that need not wait for it."""
    places = dict.fromkeys(LONG_COMPILING, -1) | dict.fromkeys(WITHOUT_KERNELS, 1)
    items.sort(key=lambda item: places.get(item.path.stem.removeprefix("test_"), 0))


@pytest.fixture(scope="session", autouse=True)
def shared_folder(tmp_path_factory, worker_id):
    own = tmp_path_factory.getbasetemp()
    shared["folder"] = own if worker_id == "master" else own.parent


@pytest.fixture(autouse=True)
def state_folder(tmp_path_factory, monkeypatch):
    """Where a long search saves itself. No test sees the saves of another, or the user's."""
    folder = tmp_path_factory.getbasetemp() / f"state-{os.urandom(4).hex()}"
    monkeypatch.setenv("XDG_STATE_HOME", str(folder))
    return folder / "cocyclic"


@pytest.fixture(autouse=True)
def reused_processes(request, monkeypatch):
    if request.node.get_closest_marker("fresh_processes"):
        KeptPool.dismiss()
        monkeypatch.setitem(shared, "fresh", True)
    else:
        monkeypatch.setattr("cocyclic.search.dispatch.ProcessPool", KeptPool.open)


def pytest_sessionfinish():
    KeptPool.dismiss()


@pytest.fixture(scope="session", autouse=True)
def one_thread_a_worker():
    """The other core is the other worker's. The processes that a test starts do not inherit this limit."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def proved(tmp_path_factory):
    """A proof of the count at t = 13, which has three cubes."""
    folder = tmp_path_factory.mktemp("proved")
    assert run_json("count", 13, "--solver", "pysat", "--proof", folder)["matrices"] == 8424
    return folder


@pytest.fixture
def folder(proved, tmp_path):
    return shutil.copytree(proved, tmp_path / "copy")
