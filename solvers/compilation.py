"""The stage that a first run puts before its search. It compiles what later searches will need as well."""

from collections.abc import Iterator
from dataclasses import dataclass

from cocyclic.diagrams.rows import half_turn
from cocyclic.solvers.even import HalfMatching, HalfScan, Split
from cocyclic.solvers.lift import Lift
from cocyclic.solvers.sieve import Sieve
from cocyclic.solvers.stage import Notes, Stage
from cocyclic.solvers.symmetry import Fillings, Levels
from cocyclic.solvers.twists import RowScan

# Kernels that share helpers are in one unit, since a process compiles those once.
_ODD = (
    (Sieve(47), Sieve(49), Sieve(57)),
    (Lift(3), Levels(9, 3), Fillings(9, 3, joining=True, rows=frozenset([0])), RowScan(9)),
)
_EVEN = ((Split(4),), (HalfScan(4), HalfMatching(4)))


@dataclass(frozen=True)
class Compilation(Stage):
    """Fills the cache with every kernel for orders of the parity of t."""

    name = "compiling"

    @property
    def _shares(self) -> tuple[tuple[Stage, ...], ...]:
        return _EVEN if half_turn(self.t) else _ODD

    @property
    def units(self) -> int:
        return len(self._shares)

    @property
    def layout(self) -> str:
        return "even" if half_turn(self.t) else "odd"

    @property
    def rough_seconds(self) -> float:
        return 30.0 if half_turn(self.t) else 60.0

    def solve(self, unit: int) -> Iterator[Notes]:
        for stage in self._shares[unit]:
            stage.prepare()
        yield Notes()
