"""Starting Python and Numba takes longer than most tests' searches, so tests reuse their processes.

Searches still run in real workers, but those stay for the next search. Commands run in the test's own process.
A test of the processes themselves is marked `fresh_processes`, and gets them as a user does.
"""

import os
import subprocess

from click.testing import CliRunner

from cocyclic.cli.app import app
from cocyclic.search.processes import ProcessPool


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
