"""Helpers for tests with real processes."""

import json
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil
from known import COMMAND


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


def units_done(directory):
    with suppress(FileNotFoundError):
        stages = json.loads((directory / "checkpoint.json").read_text())["state"]["stages"]
        return sum(stop - start for stage in stages for start, stop in stage["finished"])
    return 0
