"""The stages of the searches that the theorems leave: the rows of a pole, or the levels and their fillings."""

from collections.abc import Iterator
from dataclasses import dataclass

from cocyclic.diagrams import Diagram
from cocyclic.diagrams.distributions import distributions
from cocyclic.solvers.stage import FedStage, Notes, Stage
from cocyclic.solvers.symmetry.arguments import Pole, arguments, cofactor, pole_family_size, poles
from cocyclic.solvers.twists import Matching, RowScan


@dataclass(frozen=True)
class PoleRows(Stage):
    """For t = pq, collects the rows that have a pole's fibres and pass the filter of the twists."""

    poles: tuple[Pole, ...]

    name = "poles"
    compiles = True

    @property
    def units(self) -> int:
        return len(self.poles)

    @property
    def layout(self) -> str:
        return f"v1: {', '.join(map(str, self.poles))}"

    @property
    def rough_seconds(self) -> float:
        return sum(3e-8 * pole_family_size(pole) / pole.order for pole in self.poles)

    def prepare(self) -> None:
        RowScan(9).prepare()

    def solve(self, unit: int) -> Iterator[Notes]:
        from cocyclic.solvers.symmetry.fibres import pole_family
        from cocyclic.solvers.twists.families import filter_rows

        yield filter_rows(self.t, [pole_family(self.poles[unit])], 0, 1, mirror=False)


@dataclass(frozen=True)
class PoleMatching(Matching):
    """The matching of the twists, which here has only a few rows."""

    @property
    def rough_seconds(self) -> float:
        return 0.1


def _packed(top: int, compression: tuple[bytes, ...]) -> int:
    return int.from_bytes(bytes([top % 3]) + b"".join(compression))


def _unpacked(number: int, length: int) -> tuple[int, tuple[bytes, ...]]:
    content = number.to_bytes(1 + 4 * length)
    return 1 if content[0] == 1 else -1, tuple(content[1 + i * length : 1 + (i + 1) * length] for i in range(4))


@dataclass(frozen=True)
class _LevelStage(Stage):
    prime: int
    """The repeated one."""
    mirror: bool = False
    """Let the mirror twist in, which gives the symmetric orbits."""


@dataclass(frozen=True)
class Levels(_LevelStage):
    """Collects the compressions to length t/p. A unit is a distribution and a sign of the top level."""

    name = "levels"
    compiles = True

    @property
    def units(self) -> int:
        return 2 * len(distributions(self.t))

    @property
    def layout(self) -> str:
        return f"v1: a distribution and a sign, mirror {self.mirror}"

    @property
    def rough_seconds(self) -> float:
        return float(1e-3 * 2.0 ** (self.t // self.prime // 2))

    def prepare(self) -> None:
        list(Levels(9, 3).solve(0))

    def solve(self, unit: int) -> Iterator[Notes]:
        from cocyclic.solvers.symmetry.levels import compressions

        top, sums = 1 - 2 * (unit % 2), distributions(self.t)[unit // 2].squares
        found, tallies = compressions(self.t, self.prime, top, sums, self.mirror)
        yield Notes({**tallies, "compressions_to_lift": len(found)}, frozenset(_packed(top, four) for four in found))


@dataclass(frozen=True)
class Fillings(_LevelStage, FedStage):
    """Lifts the collected compressions, and finds a member of every non-symmetric orbit."""

    joining: bool = False
    """Join the fillings even where the equations of the lift are faster."""

    name = "fillings"
    compiles = True

    @property
    def units(self) -> int:
        return 4

    @property
    def layout(self) -> str:
        return f"v1: every fourth compression, mirror {self.mirror}"

    @property
    def rough_seconds(self) -> float:
        return 5.0 if self.prime > 3 and cofactor(self.t, self.prime) > 1 else 0.1

    def prepare(self) -> None:
        if self.rows:
            levels = Levels(9, 3)
            rows = frozenset(row for unit in range(levels.units) for notes in levels.solve(unit) for row in notes.rows)
            list(Fillings(9, 3, joining=self.joining or self.prime > 3, rows=rows).solve(0))

    def solve(self, unit: int) -> Iterator[Diagram | Notes]:
        from cocyclic.solvers.symmetry.top_level import by_joining, by_solving

        solvable, searches = [], []
        for number in sorted(self.rows)[unit :: self.units]:
            top, compression = _unpacked(number, self.t // self.prime)
            if (self.prime, top) == (3, 1) and not self.joining:
                solvable.append(compression)
            else:
                searches.append(by_joining(compression, self.prime, top))
        for search in [*searches, *([by_solving(solvable)] if solvable else [])]:
            for item in search:
                if isinstance(item, Notes) or (item.is_hadamard and (self.mirror or not item.is_symmetric)):
                    yield item


def searches(t: int) -> tuple[Stage, ...]:
    """The stages for all that the `arguments` leave to search. There are none if any case is open."""
    found = arguments(t)
    if any(argument.name == "open" for argument in found):
        return ()
    for argument in found:
        if argument.name == "level search":
            return Levels(t, argument.prime), Fillings(t, argument.prime)
    left = tuple(pole for argument in found if argument.name == "pole search" for pole in poles(t, argument.prime))
    return (PoleRows(t, left), PoleMatching(t)) if left else ()
