"""The stages of the search without symmetry for even t: the scan of half rows, then their matching."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb
from typing import TYPE_CHECKING

from cocyclic.diagrams import Diagram
from cocyclic.diagrams.rows import units
from cocyclic.solvers.stage import Notes, Stage, TwistMatching

if TYPE_CHECKING:
    from cocyclic.solvers.even.scan import Scanned


def _packed(n: int, scanned: "Scanned") -> int:
    """One integer, of words of n + 1 bits or more: the support, the signs of P, a mark, those of N, and a mark."""
    support, periodic, negaperiodic = scanned
    words = (support, *periodic.tolist(), 1 << n, *negaperiodic.tolist(), 1 << n)
    return int.from_bytes(b"".join(word.to_bytes(n // 8 + 1, "little") for word in words), "little")


def _unpacked(n: int, number: int) -> "Scanned":
    import numpy as np

    digits = np.frombuffer(number.to_bytes((number.bit_length() + 7) // 8, "little"), np.uint8).reshape(-1, n // 8 + 1)
    words = np.pad(digits, ((0, 0), (0, 7 - n // 8))).view("<i8").ravel().astype(np.int64)
    mark = int(np.argmax(words >> n != 0))
    return int(words[0]), words[1:mark], words[mark + 1 : -1]


@dataclass(frozen=True)
class HalfScan(Stage):
    """Collects the half rows that pass the filter, for each support up to rotation and dilatation."""

    name = "half-scan"
    compiles = True

    @property
    def _candidates(self) -> float:
        """Those of the lighter sides, and of the heavier sides of symmetric supports."""
        n = self.t // 2
        lighter = sum(comb(n, k) << k for k in range(n // 2 + 1)) / n
        return float((lighter + 2 * 5 ** (n / 2)) * (2 - n % 2) ** 2 / len(units(n)))

    @property
    def units(self) -> int:
        """Odd, so that a unit's supports favour no pattern of bits."""
        n = self.t // 2
        return 1 << min(max(0, n - 18), max(6, 3 * n // 2 - 36), n - 8 if n > 8 else 0) | 1

    @property
    def layout(self) -> str:
        return f"v1: {self.units} classes of supports"

    @property
    def rough_seconds(self) -> float:
        return 3e-9 * self._candidates

    def prepare(self) -> None:
        list(HalfScan(8).solve(0))

    def solve(self, unit: int) -> Iterator[Notes]:
        from cocyclic.solvers.even.scan import scan

        n = self.t // 2
        supports, kept = scan(n, unit, self.units)
        halves = sum(len(periodic) + len(negaperiodic) for _, periodic, negaperiodic in kept)
        tallies = {"supports_scanned": supports, "half_rows_kept": halves}
        yield Notes(tallies, frozenset(_packed(n, scanned) for scanned in kept))


@dataclass(frozen=True)
class HalfMatching(TwistMatching):
    """Finds each orbit once."""

    name = "half-matching"
    compiles = True

    @property
    def rough_seconds(self) -> float:
        return float((60 if self.t % 8 == 0 else 20 if self.t % 4 == 0 else 2) * 2 ** ((self.t - 48) / 4))

    def prepare(self) -> None:
        (notes,) = HalfScan(4).solve(0)
        list(HalfMatching(4, rows=notes.rows).solve(0))

    def solve(self, unit: int) -> Iterator[Diagram | Notes]:
        from cocyclic.solvers.even.cell_join import Joiner
        from cocyclic.solvers.even.distinct import distinct
        from cocyclic.solvers.even.groups import aligned, groups

        n = self.t // 2
        joiner, seen = Joiner(n), set[bytes]()
        twists = joins = 0
        for group in groups(n, aligned(n, [_unpacked(n, number) for number in sorted(self.rows)], self.mirror)):
            tried, cases, signs = joiner.cases(group)
            twists, joins = twists + 1, joins + tried
            yield from (found for found in distinct(n, cases, signs, seen) if self.mirror or not found.is_symmetric)
        yield Notes({"twists": twists, "support_joins": joins})
