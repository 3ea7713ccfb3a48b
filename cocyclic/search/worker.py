"""The program of a child process: read pickled (stage, unit) requests, and write pickled events."""

import ctypes
import gc
import os
import pickle
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import suppress

from cocyclic.diagrams import Diagram
from cocyclic.errors import CocyclicError
from cocyclic.files import checksum
from cocyclic.search.events import Compiling, Event, Failed, Finished, Found, Ready
from cocyclic.search.limits import memory_remark, peak_megabytes
from cocyclic.solvers.native.cache_folders import watchers
from cocyclic.solvers.stage import Notes, Stage

_PR_SET_PDEATHSIG = 1


def _die_with_parent(parent: int) -> None:
    """Even if the parent is killed outright. Off Linux, a worker ends when its unit does."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)


def _solve(stage: Stage, unit: int, prepare: bool) -> Iterator[Event]:
    try:
        if prepare:
            stage.prepare()
            if not gc.isenabled():
                gc.freeze()
                gc.enable()
            yield Ready(time.process_time())
        started, notes, found = time.process_time(), Notes(), set()
        for item in stage.solve(unit):
            if isinstance(item, Diagram):
                found.add(item.rows)
                yield Found(item)
            else:
                notes += item
    except Exception as error:
        kind = "" if isinstance(error, CocyclicError) else f"{type(error).__name__}: "
        cause = f"{kind}{str(error).strip()[-300:]}{memory_remark()}"
        verb = "ran out of memory" if isinstance(error, MemoryError) else "failed"
        yield Failed(f"unit {unit} of the {stage.name} stage {verb}: {cause}")
    else:
        content = [sorted(found), [f"{row:x}" for row in sorted(notes.rows)]]
        digest = checksum(content)[:12] if any(content) else ""
        yield Finished(unit, notes, time.process_time() - started, digest, peak_megabytes())


def main() -> None:
    gc.disable()  # until the first stage is prepared: its imports make many objects, and no garbage
    _die_with_parent(int(sys.argv[1]))
    sys.modules["scipy"] = None  # type: ignore[assignment]  # no engine needs it, and Numba would load it
    events = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints must not get among the events

    def send(event: Event | Compiling) -> None:
        events.write(pickle.dumps(event))
        events.flush()

    watchers.append(lambda: send(Compiling()))
    with suppress(EOFError, OSError):  # the parent is gone
        while True:
            new_stage, unit = pickle.load(sys.stdin.buffer)
            if new_stage is not None:
                stage = new_stage
            for event in _solve(stage, unit, prepare=new_stage is not None):
                send(event)
    os._exit(0)


if __name__ == "__main__":
    main()
