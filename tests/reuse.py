"""Starting Python and Numba takes longer than most tests' searches, so tests reuse their processes.

Searches still run in real workers, but those stay for the next search. Commands run in the test's own process.
A test of the processes themselves is marked `fresh_processes`, and gets them as a user does.
"""

import os
import subprocess

import pytest
from click.testing import CliRunner

from cocyclic import Diagram
from cocyclic.cli.app import app
from cocyclic.search import runner
from cocyclic.search.events import Finished, Found
from cocyclic.search.processes import ProcessPool
from cocyclic.solvers.compilation import Compilation
from cocyclic.solvers.stage import Notes


class KeptPool(ProcessPool):
    """Closing it keeps its workers for the next search, unless one is in the middle of a unit."""

    idle = None

    @classmethod
    def open(cls, jobs, notify):
        surroundings = os.getcwd(), os.environ["PATH"]
        if cls.idle and cls.idle.surroundings != surroundings:
            cls.dismiss()
        pool, cls.idle = cls.idle or cls(jobs), None
        pool.cores, pool.capacity, pool._notify, pool.surroundings = jobs, jobs, notify, surroundings
        return pool

    @classmethod
    def dismiss(cls):
        if cls.idle:
            ProcessPool.close(cls.idle)
        cls.idle = None

    def close(self):
        if KeptPool.idle or any(child.unit is not None for child in self._children):
            super().close()
        else:
            KeptPool.idle = self


def run_here(arguments, stdin):
    done = CliRunner().invoke(app, arguments, stdin or "", prog_name="cocyclic", catch_exceptions=False)
    return subprocess.CompletedProcess(arguments, done.exit_code, done.stdout, done.stderr)


class PoolInThisProcess:
    """It raises KeyboardInterrupt in place of the end of a unit, once it has finished so many."""

    cores = capacity = 1

    def __init__(self, units=None):
        self.left, self.events = units, []

    def submit(self, stage, unit):
        items = list(stage.solve(unit))
        notes = sum((item for item in items if isinstance(item, Notes)), Notes())
        self.events += [*(Found(item) for item in items if isinstance(item, Diagram)), Finished(unit, notes, 0.01)]

    def wait(self, seconds):
        if isinstance(self.events[0], Finished) and self.left is not None:
            if self.left == 0:
                raise KeyboardInterrupt
            self.left -= 1
        return self.events.pop(0)

    def close(self):
        pass


def searched_here(search, t, units=None, **options):
    """`count` or `hunt` with no worker, which compiles only the kernels that it calls."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runner, "open_pool", lambda *_: PoolInThisProcess(units))
        patch.setattr(runner, "still_to_compile", lambda *_: Compilation(1, ()))
        return search(t, **options)
