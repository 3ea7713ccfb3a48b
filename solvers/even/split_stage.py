"""The symmetric search's division into work units: a residue class of X, and one of the numbers of Z."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import prod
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

    Every unit takes an equal part of the Z of each pair (X, Y). At multiples of 8, a few supports with X = 0 have
    nearly all the orbits, and are quick to solve. So they have units of their own, which each give a share of those.
    """

    inner: int | None = None
    """The most variables of one sweep, if not as many as the lanes allow."""

    name = "split"
    compiles = True

    @property
    def _division(self) -> tuple[int, int]:
        """The numbers of blocks and of parts. Both are odd, so that their classes favour no pattern of bits."""
        size = (self.t // 2 + 1) // 2
        bits = max(3 * (self.t - 62) // 4, min(6, (self.t - 32) // 5), 0)
        part_bits = min(bits - max(0, size - _BLOCK_BITS), max(0, size - 5))
        return 1 << (bits - part_bits) | 1, 1 << part_bits | 1

    @property
    def _rich_division(self) -> tuple[int, int]:
        """For X = 0, the numbers of parts of Z and of shares of the orbits, if it has units of its own."""
        if self.t % 8 or self.t < 40:
            return 0, 0
        return 1 << max(0, (self.t - 64) // 2) | 1, 1 << max(1, min(6, (self.t - 40) // 8))

    @property
    def units(self) -> int:
        return prod(self._division) + prod(self._rich_division)

    @property
    def strata(self) -> tuple[range, ...]:
        rich = prod(self._rich_division)
        return (range(rich), range(rich, self.units)) if rich else (range(self.units),)

    @property
    def layout(self) -> str:
        return "v1: {} classes of X, {} of Z; for X = 0, {} of Z in {} shares".format(
            *self._division, *self._rich_division
        )

    @property
    def rough_seconds(self) -> float:
        supports = (0.03 if self.t % 4 else 0.13) * 2 ** (self.t / 2) / len(units(self.t))
        searching = supports * 1e-6 * (1 + 2 ** ((self.t - 70) / 4))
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

        n, (blocks, parts), (rich_parts, shares) = self.t // 2, self._division, self._rich_division
        if unit < rich_parts * shares:
            (part, share), parts, pairs = divmod(unit, shares), rich_parts, _pairs(n, 0, 1 << n)
        else:
            block, part = divmod(unit - rich_parts * shares, parts)
            pairs, share, shares = _pairs(n, block, blocks), 0, 1
            pairs = pairs[pairs[:, 0] != 0] if rich_parts else pairs
        given = n, pairs, part, parts, dilatations(n), ring(n), scratch(), self.inner or MOST_INNER
        room = 1 << 18
        while True:
            cases, signs = np.empty((room // 4, CASE_WORDS), np.int64), np.empty((room, 4), np.int64)
            tried, solved, count = search_supports(*given, np.empty(8, np.int64), cases, signs)
            if solved < len(cases) and count < len(signs):
                break
            room = max(8 * solved, 2 * count)
        yield from distinct(n, cases[:solved], signs[:count], set(), share, shares)
        yield Notes({"supports": tried * (share == 0)})
