"""The answer of a search."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from cocyclic.diagrams import Goal, Orbit
from cocyclic.diagrams.rows import cocycle_caveat
from cocyclic.errors import CocyclicError, SearchError
from cocyclic.search.ledger import Ledger
from cocyclic.solvers.symmetry import Argument

Stop = Literal["time limit", "interrupted", "first find", "open cases"]


@dataclass(frozen=True)
class Result:
    """Unless `complete` is true, the counts are lower bounds. A count that was not sought is None."""

    t: int
    goal: Goal
    complete: bool
    matrices: int
    symmetric: int | None
    non_symmetric: int | None
    williamson: int | None
    orbits: int
    solver: str
    relies_on: tuple[str, ...]
    seconds: float
    cpu_seconds: float
    """In the finished units, those of earlier runs with the same checkpoint included."""
    stopped: Stop | None
    units: int
    units_done: int
    tallies: Mapping[str, int] = field(repr=False)
    """The engine's own counters, such as the rows scanned and kept."""
    found: tuple[Orbit, ...] = field(repr=False)
    arguments: tuple[Argument, ...] = field(default=(), repr=False)
    """What settles the non-symmetric diagrams, for each prime of t. It is empty where a search does without."""
    open_cases: tuple[str, ...] = field(default=(), repr=False)

    @property
    def caveat(self) -> str | None:
        """What the counts leave out even if they are complete."""
        return cocycle_caveat(self.t)

    @classmethod
    def of(cls, ledger: Ledger, stopped: Stop | None, seconds: float) -> "Result":
        plan, complete = ledger.plan, ledger.complete
        orbits = tuple(sorted(ledger.orbits, key=lambda orbit: orbit.representative.rows))
        matrices = sum(orbit.size for orbit in orbits)
        symmetric = sum(orbit.size for orbit in orbits if orbit.is_symmetric)
        williamson = sum(orbit.williamson for orbit in orbits)
        if plan.plain:  # count the models themselves, which assumes nothing about orbits
            if complete and matrices != len(ledger.finds):
                raise SearchError(f"the solver listed {len(ledger.finds)} matrices, but their orbits hold {matrices}")
            axes = [diagram.axis for diagram in ledger.finds]
            matrices, symmetric, williamson = len(axes), len(axes) - axes.count(None), axes.count(0)
        return cls(
            t=plan.t,
            goal=plan.goal,
            complete=complete,
            matrices=matrices,
            symmetric=None if plan.goal == "non-symmetric" else symmetric,
            non_symmetric=None if plan.goal == "symmetric" else matrices - symmetric,
            williamson=None if plan.goal == "non-symmetric" else williamson,
            orbits=len(orbits),
            solver=plan.engine,
            relies_on=plan.relies_on,
            seconds=round(seconds, 3),
            cpu_seconds=round(sum(account.seconds for account in ledger.accounts), 3),
            stopped=None if complete else "open cases" if ledger.finished else stopped,
            units=sum(stage.units for stage in plan.stages),
            units_done=sum(account.done for account in ledger.accounts),
            tallies=ledger.tallies,
            found=orbits,
            arguments=plan.arguments,
            open_cases=plan.open_cases,
        )

    def record(self) -> dict[str, Any]:
        """What `count --json` and `hunt --json` print."""
        return vars(self) | {
            "relies_on": list(self.relies_on),
            "found": [orbit.record() for orbit in self.found],
            "arguments": [argument.record() for argument in self.arguments],
            "open_cases": list(self.open_cases),
            "caveat": self.caveat,
        }


class IncompleteError(CocyclicError):
    """The time limit, or an open case, ended something that has no other way to say so, such as a listing."""

    def __init__(self, result: Result) -> None:
        if result.stopped == "open cases":
            super().__init__(f"non-symmetric diagrams were not searched. Open: {'; '.join(result.open_cases)}")
        else:
            super().__init__(f"stopped by the time limit, after {result.units_done} of {result.units} work units")
        self.result = result


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. It still stops the caller's program; `result` has what was found."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
