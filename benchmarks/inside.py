"""Runs that the command line does not offer, each in its own process: python inside.py NAME T."""

import json
import sys
import tempfile
import time

import cocyclic
from cocyclic.search.checkpoint import Checkpoint
from cocyclic.search.options import Options
from cocyclic.search.plan import Plan, make_plan
from cocyclic.search.runner import Search
from cocyclic.solvers.sieve import Sieve


def sweep(t: int) -> dict[str, object]:
    """The whole symmetric search by the Gray-code sweep, with nothing linearised."""
    return Search(Plan(t, "symmetric", "sweep", (Sieve(t, linearised=0),), ()), Options()).run().record()


def plain_axis(t: int) -> dict[str, object]:
    """One of the t units, all alike, of `count T --symmetric --plain`."""
    (stage,) = make_plan(t, "symmetric", Options(plain=True)).stages
    stage.prepare()
    started = time.process_time()
    return {"matrices": len(list(stage.solve(0))), "cpu_seconds": time.process_time() - started}


def saving(t: int) -> dict[str, object]:
    """The share of a search's wall time in which the runner is writing its checkpoint."""
    spent, save = [], Checkpoint.save

    def timed(checkpoint: Checkpoint) -> None:
        started = time.perf_counter()
        save(checkpoint)
        spent.append(time.perf_counter() - started)

    Checkpoint.save = timed
    with tempfile.TemporaryDirectory() as directory:
        seconds = cocyclic.count(t, checkpoint=directory).seconds
    return {"share": sum(spent) / seconds}


if __name__ == "__main__":
    print(json.dumps({"sweep": sweep, "plain-axis": plain_axis, "saving": saving}[sys.argv[1]](int(sys.argv[2]))))
