"""The options that every search takes."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict

from cocyclic.errors import InputError

SOLVERS = ("auto", "pysat", "cpsat", "sieve", "lift", "recipes")
MAX_JOBS = 1024


class Progress(NamedTuple):
    """What a `progress` function receives, about ten times a second.

    Attributes:
        stage: The name of the stage that is running.
        done: Its finished work units.
        units: All its work units.
        orbits: Those found so far.
        remaining: Estimated seconds of wall time for the rest of the whole search.
        measured: Whether that comes from finished units, and not just from the size of the search.
        starting: Whether the workers are still loading, or on a first run compiling, their code.

    >>> reports = []
    >>> cocyclic.count(5, progress=reports.append).complete, reports[0].stage
    (True, 'cubes')
    """

    stage: str
    done: int
    units: int
    orbits: int
    remaining: float
    measured: bool
    starting: bool


@dataclass(frozen=True)
class Options:
    solver: str = "auto"
    sat_solver: str | None = None
    plain: bool = False
    scan: bool = False
    """Hunt by the scan, and not by the theorems on symmetry."""
    jobs: int | None = None
    time_limit: float | None = None
    checkpoint: str | os.PathLike[str] | None = None
    scheduler: Any = None
    """The address of a Dask scheduler, or a `distributed.Client`."""
    progress: Callable[[Progress], None] | None = None
    notify: Callable[[str], None] | None = None
    """Receives what the command line prints as notes."""

    def __post_init__(self) -> None:
        if self.solver not in SOLVERS:
            raise InputError(f"unknown solver {self.solver!r}; choose from {', '.join(SOLVERS)}")
        if self.jobs is not None and (not hasattr(self.jobs, "__index__") or not 1 <= self.jobs <= MAX_JOBS):
            raise InputError(f"jobs must be a whole number from 1 to {MAX_JOBS}, not {self.jobs!r}")
        limit = self.time_limit
        if limit is not None and not (hasattr(limit, "__float__") and limit > 0):
            raise InputError(f"the time limit must be a positive number of seconds, not {limit!r}")
        if self.checkpoint == "":
            raise InputError("the name of the checkpoint directory is empty")


class SearchOptions(TypedDict, total=False):
    """`Options`, as the keyword arguments of the library's functions."""

    solver: str
    sat_solver: str | None
    plain: bool
    scan: bool
    jobs: int | None
    time_limit: float | None
    checkpoint: str | os.PathLike[str] | None
    scheduler: Any
    progress: Callable[[Progress], None] | None
    notify: Callable[[str], None] | None
