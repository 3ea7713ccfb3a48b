"""The lift's division into work units: the colours of the last columns of a compression."""

from collections.abc import Iterator
from dataclasses import dataclass

from cocyclic.diagrams import Diagram
from cocyclic.solvers.parts.half_rows import column_maps
from cocyclic.solvers.stage import Notes, Stage


@dataclass(frozen=True)
class Lift(Stage):
    """Finds a member of every symmetric orbit. t is a multiple of 3."""

    name = "lift"
    compiles = True

    @property
    def _columns(self) -> int:
        """Those whose colour is open. The first has colour 0."""
        return max(0, self.t // 6 - 1)

    @property
    def _free(self) -> int:
        """The columns that run through all colours within a unit. A colouring costs more as t grows."""
        return min(self._columns, 7 - sum(self.t >= t for t in (81, 93, 105, 111, 117)))

    @property
    def units(self) -> int:
        return 1 << 2 * (self._columns - self._free)

    @property
    def layout(self) -> str:
        return f"v1: {self._free} free columns"

    @property
    def rough_seconds(self) -> float:
        h = self.t // 6
        return float(4.0**h / 24 / len(column_maps(self.t // 3)) * (5e-5 + 6e-4 * 2.2 ** (h - 12)))

    def block(self, unit: int) -> tuple[int, int, int]:
        """The unit's x and y at the last columns, and the number of free ones."""
        return *divmod(unit, 1 << (self._columns - self._free)), self._free

    def prepare(self) -> None:
        list(Lift(3).solve(0))

    def solve(self, unit: int) -> Iterator[Diagram | Notes]:
        from cocyclic.solvers.lift.compressions import compressions
        from cocyclic.solvers.lift.lifts import as_entries, lifted, lifts

        quadruples, listed = compressions(self.t).of_block(*self.block(unit))
        solutions, tallies = lifts(self.t).of(quadruples)
        for number, *places in solutions:
            yield lifted((as_entries(word, self.t // 3) for word in quadruples[number].tolist()), places)
        yield Notes(listed | tallies)
