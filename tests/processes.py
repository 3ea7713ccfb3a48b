"""Helpers for tests with real processes."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
from known import COMMAND

_SAVING_EVERY_UNIT = """
import os, signal, sys
from cocyclic.cli import main
from cocyclic.search.checkpoint import Checkpoint

def save_and_stop(checkpoint):
    checkpoint.save()
    if sum(account.done for account in checkpoint._ledger.accounts) >= units and not stopped:
        stopped.append(True)
        os.kill(os.getpid(), signal.SIGSTOP)

units, stopped = int(sys.argv.pop(1)), []
Checkpoint.save_if_due = save_and_stop
main()
"""


def wait_for(condition, seconds=120):
    """The time only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return outcome


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def busy_children(process, count=1):
    """The children, once this many have had a second of CPU."""
    wait_for(lambda: sum(child.cpu_times().user > 1 for child in process.children()) >= count)
    return process.children()


@contextmanager
def started(*arguments, command=COMMAND, **keywords):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with psutil.Popen([*command, *map(str, arguments)], **pipes | keywords) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                process.kill()


@contextmanager
def paused_after(units, *arguments):
    """A search that stands still, with so many units in its checkpoint, until `resume` is called.

    Left to itself, a search on a slow disk may be over before it has saved anything.
    """
    with started(units, *arguments, command=[sys.executable, "-c", _SAVING_EVERY_UNIT]) as process:
        wait_for(lambda: process.poll() is not None or process.status() == psutil.STATUS_STOPPED)
        assert process.poll() is None, process.stderr.read()
        yield process


def units_done(directory):
    with suppress(FileNotFoundError):
        stages = json.loads((directory / "checkpoint.json").read_text())["state"]["stages"]
        return sum(stop - start for stage in stages for start, stop in stage["finished"])
    return 0
