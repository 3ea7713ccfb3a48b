"""The stages of the search by twists: the scan or the direct listing of rows, then the matching."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from math import pi

from cocyclic.diagrams import Diagram
from cocyclic.diagrams import rows as bits
from cocyclic.solvers.stage import Notes, Stage, TwistMatching


@dataclass(frozen=True)
class _RowStage(Stage):
    """Collects, up to rotation and dilatation, the rows that pass the filter. t is composite."""

    mirror: bool = False
    """Also collect the rows that only a symmetric diagram can have."""

    def prepare(self) -> None:
        next(RowScan(9).solve(0))
        next(RowListing(9).solve(0))


@dataclass(frozen=True)
class RowScan(_RowStage):
    """Goes through the compressions to the largest proper divisor d, and lifts those that pass."""

    name = "scan"
    compiles = True

    @property
    def _base(self) -> int:
        """How many values an entry of a compression can take."""
        return bits.prime_factors(self.t)[0] + 1

    @property
    def _length(self) -> int:
        return self.t // (self._base - 1)

    @property
    def _fixed(self) -> int:
        """How many entries of the compression a unit fixes."""
        wanted = 1 if self.t < 33 else 64
        sizes = ((k, self._base**k, self._base ** (self._length - k)) for k in range(self._length + 1))
        return next(k for k, tails, heads in sizes if tails >= wanted and heads <= 2**26)

    @property
    def _parts(self) -> int:
        return 1 << max(0, self.t - 2 * self._length - 26)

    @property
    def units(self) -> int:
        return int(self._base**self._fixed) * self._parts

    @property
    def layout(self) -> str:
        return f"v1: {self._fixed} of {self._length} entries fixed, {self._parts} parts, mirror {self.mirror}"

    @property
    def rough_seconds(self) -> float:
        d = self._length
        passing = 4 * (pi * (self._base - 1)) ** (-(d - 1) / 4)
        return float(2e-8 * self._base**d + 3e-8 * 2.0**self.t * passing / len(bits.units(d)))

    def solve(self, unit: int) -> Iterator[Notes]:
        from cocyclic.solvers.twists.families import filter_rows, lifts

        number, part = divmod(unit, self._parts)
        tail = [number // self._base**k % self._base for k in range(self._fixed)]
        yield filter_rows(self.t, lifts(self.t, self._length, tail), part, self._parts, self.mirror)


@dataclass(frozen=True)
class RowListing(_RowStage):
    """Only for the checkpoints that name it: the theorems of `solvers.symmetry` leave much less to search.

    For self-conjugate t, it lists the rows whose α is real or imaginary at the primitive roots.
    """

    name = "listing"
    compiles = True

    @property
    def _windows(self) -> int:
        return int(3 ** ((self.t - len(bits.units(self.t))) // 2))

    @property
    def _block(self) -> int:
        return min(self._windows, 3**9)

    @property
    def _blocks(self) -> int:
        return self._windows // self._block

    @property
    def _parts(self) -> int:
        return max(1, (1 << self.t // 2) // (self._blocks << 20))

    @property
    def units(self) -> int:
        return self._blocks * self._parts

    @property
    def layout(self) -> str:
        return f"v1: {self._block} windows, {self._parts} parts, mirror {self.mirror}"

    @property
    def rough_seconds(self) -> float:
        return 5e-7 * 2.0 ** (self.t // 2) + 4e-6 * self._windows

    def solve(self, unit: int) -> Iterator[Notes]:
        from cocyclic.solvers.twists.families import fillings, filter_rows

        block, part = divmod(unit, self._parts)
        families = (f for kind in range(3) for f in fillings(self.t, kind, block * self._block, self._block))
        yield filter_rows(self.t, families, part, self._parts, self.mirror)


def _amicable(a: int, b: int, t: int) -> bool:
    return all((a & bits.rotate(b, n, t)).bit_count() == (b & bits.rotate(a, n, t)).bit_count() for n in range(t))


@dataclass(frozen=True)
class Matching(TwistMatching):
    """Finds one member or more of every orbit."""

    target: tuple[int, ...] | None = None
    """The sum of the four ingredients, if not the (t, …, t) of a Hadamard diagram."""

    name = "matching"

    @property
    def rough_seconds(self) -> float:
        return 2e-7 * 2.0 ** (self.t // 2)

    def solve(self, unit: int) -> Iterator[Diagram | Notes]:
        import numpy as np

        from cocyclic.solvers.twists.grouping import aligned_images, groups
        from cocyclic.solvers.twists.matching import ingredients, quadruples

        t = self.t
        entries = aligned_images(self.rows, t)
        paths = ingredients(entries)
        target = np.array(self.target or [t] * (t // 2), np.uint8)
        mirrored = (entries[:, 1:] == entries[:, :0:-1]).all(axis=1)
        twists = 0
        for members in groups(entries):
            if mirrored[members].all() and not self.mirror:
                continue
            twists += 1
            for rows in quadruples(entries[members], paths[members], target):
                diagram = Diagram.from_rows(t, rows)
                wanted = self.mirror or not diagram.is_symmetric
                if wanted and all(_amicable(a, b, t) for a, b in combinations(rows, 2)):
                    yield diagram
        yield Notes({"twists": twists})
