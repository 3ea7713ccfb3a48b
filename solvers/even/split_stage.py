"""The symmetric search's division into work units: a residue class of X, and one of the numbers of Z."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from cocyclic.diagrams import Diagram
from cocyclic.diagrams.rows import units
from cocyclic.solvers.stage import Notes, Stage

if TYPE_CHECKING:
    from cocyclic.solvers.parts.jit import Words

_BLOCK_BITS = 21  # a block holds at most about 2²¹ values of X


@lru_cache(maxsize=1)
def _pairs(n: int, block: int, blocks: int) -> "Words":
    import numpy as np

    from cocyclic.solvers.even.ring import products_modulo_two
    from cocyclic.solvers.even.supports import dilatations, pairs

    found, count = np.empty((0, 3), np.int64), 1 << 16
    while count > len(found):
        found = np.empty((count, 3), np.int64)
        count = pairs(n, block, blocks, products_modulo_two(n), dilatations(n), found)
    return found[:count]


@dataclass(frozen=True)
class Split(Stage):
    """Finds each symmetric orbit for an even t, once.

    Every unit takes an equal share of the Z of each pair (X, Y), so the few pairs that have most of the
    work at multiples of 8 are spread over all units.
    """

    inner: int | None = None
    """The most variables of one sweep, if not as many as the lanes allow."""

    name = "split"

    @property
    def _division(self) -> tuple[int, int]:
        """The numbers of blocks and of parts. Both are odd, so that their classes favour no pattern of bits."""
        size = (self.t // 2 + 1) // 2
        bits = max(3 * (self.t - 62) // 4, min(6, (self.t - 20) // 3), 0) + 3 * (self.t % 8 == 0 and self.t > 40)
        part_bits = min(bits - max(0, size - _BLOCK_BITS), max(0, size - 5))
        return 1 << (bits - part_bits) | 1, 1 << part_bits | 1

    @property
    def units(self) -> int:
        blocks, parts = self._division
        return blocks * parts

    @property
    def layout(self) -> str:
        return "v1: {} classes of X, {} classes of Z".format(*self._division)

    @property
    def rough_seconds(self) -> float:
        searching = 500 * 2 ** (0.75 * (self.t - 70)) / len(units(self.t))
        return float(searching + (self.t % 8 == 0) * 100 * 2 ** ((self.t - 64) / 3))  # for checking the finds

    def prepare(self) -> None:
        list(Split(4).solve(0))

    def solve(self, unit: int) -> Iterator[Diagram | Notes]:
        import numpy as np

        from cocyclic.solvers.even.distinct import CASE_WORDS, distinct
        from cocyclic.solvers.even.ring import ring
        from cocyclic.solvers.even.signs import MOST_INNER, scratch
        from cocyclic.solvers.even.split import search_supports
        from cocyclic.solvers.even.supports import dilatations

        n, (blocks, parts) = self.t // 2, self._division
        block, part = divmod(unit, parts)
        given = n, _pairs(n, block, blocks), part, parts, dilatations(n), ring(n), scratch(), self.inner or MOST_INNER
        room = 1 << 18
        while True:
            cases, signs = np.empty((room // 4, CASE_WORDS), np.int64), np.empty((room, 4), np.int64)
            tried, solved, count = search_supports(*given, np.empty(8, np.int64), cases, signs)
            if solved < len(cases) and count < len(signs):
                break
            room = max(8 * solved, 2 * count)
        yield from distinct(n, cases[:solved], signs[:count], set())
        yield Notes({"supports": tried})
