"""What runs on a Dask worker. It hands each unit to a child process, as the local pool does.

A SAT solver holds Python's lock and cannot be interrupted, so in the worker itself it would stop
the heartbeat and outlive the search.
"""

import hashlib
import pickle
import socket
import threading
from collections import deque
from functools import cache, lru_cache
from pathlib import Path

import cocyclic.encoding
import cocyclic.solvers
from cocyclic.errors import SearchError
from cocyclic.search.events import Died, Event, Failed, Finished
from cocyclic.search.processes import ProcessPool
from cocyclic.solvers.stage import Stage
from cocyclic.version import VERSION

_LINGER_SECONDS = 30  # how long an idle child waits for a client that may have been killed

_lock = threading.Lock()
_idle: dict[int, tuple[str, ProcessPool, threading.Timer]] = {}  # by thread
_ended: deque[str] = deque(maxlen=100)


@cache
def release() -> str:
    """The version, and a digest of the code that searches: checkouts of one version can differ."""
    here = Path(__file__).parent
    folders = (
        here,
        here.parent / "diagrams",
        *map(Path, (*cocyclic.encoding.__path__, *cocyclic.solvers.__path__)),
    )
    sources = (path.read_text("utf-8") for folder in folders for path in sorted(folder.rglob("*.py")))
    return f"{VERSION}+{hashlib.sha256(''.join(sources).encode()).hexdigest()[:8]}"


def refusal(worker: str, theirs: str, ours: str) -> str:
    return f"worker {worker} has cocyclic version {theirs} and this client has {ours}; install the same on both"


@lru_cache(maxsize=2)
def _stage(pickled: bytes) -> Stage:
    stage: Stage = pickle.loads(pickled)
    return stage


def _retire(thread: int, pool: ProcessPool) -> None:
    with _lock:
        if thread in _idle and _idle[thread][1] is pool:
            _idle.pop(thread)[2].cancel()
            pool.close()


def run_unit(token: str, client_release: str, stage: bytes, unit: int) -> bytes:
    """All the events of one unit, pickled. A worker can join at any time, so each call checks its version."""
    if client_release != release():
        raise SearchError(refusal(socket.gethostname(), release(), client_release))
    thread = threading.get_ident()
    with _lock:
        _, pool, timer = _idle.pop(thread, (token, ProcessPool(1), None))
    if timer:
        timer.cancel()
    pool.submit(_stage(stage), unit)
    events: list[Event] = []
    while token not in _ended and not (events and isinstance(events[-1], Finished | Died | Failed)):
        if (event := pool.wait(0.1)) is not None:
            events.append(event)
    with _lock:
        if token in _ended:
            pool.close()
            return pickle.dumps([Died(unit, "the search was ended")])
        timer = threading.Timer(_LINGER_SECONDS, _retire, (thread, pool))
        timer.daemon = True
        _idle[thread] = (token, pool, timer)
        timer.start()
    return pickle.dumps(events)


def end_search(token: str) -> None:
    with _lock:
        _ended.append(token)
        idle = list(_idle.items())
    for thread, (owner, pool, _) in idle:
        if owner == token:
            _retire(thread, pool)
