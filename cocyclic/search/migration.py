"""Which plan goes on with a stored search.

The finds are always kept, and so are the begun stages that some plan of today still starts with. A stage that is
retired is done again, with all after it, by what replaced it. That must be cheap, or the stage may not retire.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

from cocyclic.search.engines import ENGINES, engine_for, make_plan
from cocyclic.search.options import Options
from cocyclic.search.plan import Plan

RETIRED = {"listing"}
"""The direct listing of 1.0.0. The theorems on symmetry settle all its orders within seconds."""

_SCANNING = {engine.solver for engine in ENGINES.values() if "scan" in engine.keywords}


class Continuation(NamedTuple):
    plan: Plan
    kept: int
    """How many of its stages, from the first, have their stored accounts."""


def _plans(wanted: Plan, options: Options) -> Iterator[Plan]:
    """The wanted plan, and then the slower ones that the same options gave in earlier releases."""
    yield wanted
    if wanted.engine not in _SCANNING:
        return
    solvers = [wanted.engine]
    if options.solver == "auto" and (earlier := engine_for(wanted.t, wanted.goal, options).succeeds):
        solvers.append(earlier)
    for solver in solvers:
        for scan in (options.scan, True):
            plan = make_plan(wanted.t, wanted.goal, replace(options, solver=solver, scan=scan), wanted.constraints)
            yield plan
            yield replace(plan, stages=tuple(stage.earlier for stage in plan.stages))


def continuation(search: dict[str, Any], begun: Sequence[Any], wanted: Plan, options: Options) -> Continuation | None:
    """For a stored fingerprint and its begun stages, the fastest plan that keeps them. None if it is another search.

    Begun stages after a plan's end bind nothing, since a theorem has made them needless. They stay in the file: the
    stages before them are finished, so it is not written again.
    """
    if any(search.get(key) != wanted.fingerprint.get(key) for key in ("t", "goal", "plain", "constraints")):
        return None
    plans = list(_plans(wanted, options))
    of_its_engine = [plan for plan in plans if plan.engine == search["engine"]]
    if not of_its_engine:
        return None
    kept = list(begun) if options.scan else list(takewhile(lambda stage: stage[0] not in RETIRED, begun))
    for plan in of_its_engine if kept else plans:
        stages = plan.fingerprint["stages"]
        shared = min(len(kept), len(stages))
        drops_needed_work = len(kept) > len(stages) and plan.open_cases
        if kept[:shared] == stages[:shared] and not drops_needed_work:
            return Continuation(plan, shared)
    return None
