"""Stages that misbehave on purpose. Workers import this module as they do the real engines."""

import os
import signal
from dataclasses import dataclass
from pathlib import Path

from cocyclic import Diagram
from cocyclic.solvers.stage import Notes, Stage


@dataclass(frozen=True)
class Toy(Stage):
    fault: str = ""
    deaths: str = ""
    """A file with a byte for each death still to come."""

    name = "toy"
    units = 6
    layout = "toy"
    rough_seconds = 0.0

    def solve(self, unit):
        print("what a solver prints must do no harm")
        if unit == 3:
            if self.deaths and (left := Path(self.deaths).read_text()):
                Path(self.deaths).write_text(left[1:])
                yield Notes({"units": 100})
                os.kill(os.getpid(), signal.SIGKILL)
            if self.fault == "exception":
                raise OverflowError("on purpose")
            yield Diagram.from_coboundaries(5, [10 if self.fault == "wrong model" else 18, 14, 3, 11, 8, 5])
        yield Notes({"units": 1})


def search(stage, goal="all", plain=False, **options):
    from cocyclic.search.options import Options
    from cocyclic.search.plan import Plan
    from cocyclic.search.runner import Search

    return Search(Plan(stage.t, goal, "toy", (stage,), (), plain), Options(**options)).run()
