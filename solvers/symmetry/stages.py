"""The stages of the searches that the theorems leave: the rows of a pole, or the levels and their fillings."""

from collections.abc import Iterator
from dataclasses import dataclass

from cocyclic.diagrams import Diagram
from cocyclic.diagrams.distributions import distributions
from cocyclic.solvers.common.shares import WHOLE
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

        yield filter_rows(self.t, [pole_family(self.poles[unit])], WHOLE, mirror=False)


@dataclass(frozen=True)
class PoleMatching(Matching):
    """The matching of the twists, which here has only a few rows."""

    @property
    def rough_seconds(self) -> float:
        return 0.1


def packed(epsilon: int, compression: tuple[bytes, ...]) -> int:
    """One integer: a byte for ε modulo 3, and the four rows. This form is frozen, since checkpoints store it."""
    return int.from_bytes(bytes([epsilon % 3]) + b"".join(compression))


def unpacked(number: int, length: int) -> tuple[int, tuple[bytes, ...]]:
    content = number.to_bytes(1 + 4 * length)
    epsilon, rows = 1 if content[0] == 1 else -1, content[1:]
    return epsilon, tuple(rows[i * length : (i + 1) * length] for i in range(4))


@dataclass(frozen=True)
class _LevelStage(Stage):
    prime: int
    """The repeated one."""
    mirror: bool = False
    """Let the mirror twist in, which gives the symmetric orbits."""


@dataclass(frozen=True)
class Levels(_LevelStage):
    """Collects the compressions to length t/p. A unit is a distribution and an ε."""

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
        from cocyclic.solvers.symmetry.refinements import Top

        distribution, epsilon = distributions(self.t)[unit // 2], 1 if unit % 2 == 0 else -1
        found, tallies = compressions(Top(self.t, self.prime, epsilon), distribution.squares, self.mirror)
        rows = frozenset(packed(epsilon, four) for four in found)
        yield Notes({**tallies, "compressions_to_lift": len(found)}, rows)


@dataclass(frozen=True)
class Fillings(_LevelStage, FedStage):
    """Lifts the collected compressions, and finds a member of every non-symmetric orbit."""

    joining: bool = False
    """Join the fillings even where the equations of the lift are faster."""

    name = "fillings"
    compiles = True

    @property
    def units(self) -> int:
        return 4  # frozen, since it fixes the layout of a checkpoint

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
            epsilon, compression = unpacked(number, self.t // self.prime)
            if self.prime == 3 and epsilon == 1 and not self.joining:
                solvable.append(compression)
            else:
                searches.append(by_joining(compression, self.prime, epsilon))
        if solvable:
            searches.append(by_solving(solvable))
        for search in searches:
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
