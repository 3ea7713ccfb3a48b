"""What an engine gives the runner: stages, each a numbered set of independent work units."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, NamedTuple, Self

from cocyclic.diagrams import Diagram


class Fault(NamedTuple):
    """What an audit finds wrong with a file."""

    file: str
    cause: str


class Label(NamedTuple):
    """What nauty finds of the matrix of one unit."""

    unit: int
    certificate: str
    automorphisms: int


@dataclass(frozen=True)
class Notes:
    """What a unit yields besides diagrams."""

    tallies: Mapping[str, int] = field(default_factory=dict)
    """Counters, which the runner adds up over the units."""
    rows: frozenset[int] = frozenset()
    """Single rows, or packed lists of half rows, which the runner collects for the next stage."""
    faults: tuple[Fault, ...] = ()
    labels: tuple[Label, ...] = ()

    def __add__(self, other: "Notes") -> "Notes":
        names = [*self.tallies, *other.tallies]
        tallies = {name: self.tallies.get(name, 0) + other.tallies.get(name, 0) for name in names}
        rows = self.rows | other.rows if other.rows else self.rows  # which spares a copy
        return Notes(tallies, rows, self.faults + other.faults, self.labels + other.labels)


@dataclass(frozen=True)
class Stage(ABC):
    """Work units 0 … units − 1. A stage is small and picklable, and planning it imports nothing heavy."""

    t: int

    name: ClassVar[str]

    @property
    @abstractmethod
    def units(self) -> int: ...

    @property
    @abstractmethod
    def layout(self) -> str:
        """Names the division into units. It must change whenever what a unit covers does, and only then."""

    @property
    @abstractmethod
    def rough_seconds(self) -> float:
        """The order of magnitude of the CPU time, for a warning before any unit has finished."""

    @abstractmethod
    def solve(self, unit: int) -> Iterator[Diagram | Notes]:
        """Search one unit to its end, or raise."""

    @property
    def strata(self) -> tuple[range, ...]:
        """Ranges of units that an estimate must sample separately, because one is small and holds much of the work."""
        return (range(self.units),)

    @property
    def kernels(self) -> tuple[str, ...]:
        """The groups of compiled code that it certainly needs, by their names in `compilation.py`."""
        return ()

    @property
    def earlier(self) -> "Stage":
        """This stage as an earlier release divided it, which goes on with that release's checkpoints."""
        return self

    def prepare(self) -> None:  # noqa: B027 (optional)
        """Import and compile, so that the first unit's time is not distorted."""

    def given(self, rows: frozenset[int]) -> "Stage":
        """This stage, supplied with the rows that the finished stage before it collected."""
        return self


@dataclass(frozen=True)
class FedStage(Stage):
    """One that starts from the rows of the stage before it."""

    rows: frozenset[int] = field(default=frozenset(), repr=False, kw_only=True)

    def given(self, rows: frozenset[int]) -> Self:
        return replace(self, rows=rows)


@dataclass(frozen=True)
class TwistMatching(FedStage):
    """Groups the collected rows by twist, and finds the non-symmetric orbits."""

    mirror: bool = False
    """Also match the mirror twist, which gives the symmetric orbits."""

    @property
    def units(self) -> int:
        return 1

    @property
    def layout(self) -> str:
        return f"v1: one unit, mirror {self.mirror}"
