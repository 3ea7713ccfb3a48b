"""The sieve's division into work units: a range of x, and for very large t a slice of y."""

from collections.abc import Iterator
from dataclasses import dataclass

from cocyclic.diagrams import Diagram
from cocyclic.diagrams import rows as bits
from cocyclic.errors import InputError
from cocyclic.solvers.parts.half_rows import column_maps, scrambled, symmetric_row
from cocyclic.solvers.stage import Notes, Stage

_MOST_UNCOMPILED = 29  # up to this t, numpy is done by the time that Numba would have loaded
_UNIT_BITS = 35  # a unit holds about 2³⁵ candidates
_SMALL_UNIT_BITS = 26  # unless that leaves under 64 units


def _diagram(t: int, x: int, y: int, signs: int) -> Diagram:
    colours = (~x & ~y, ~x & y, x & ~y, x & y)
    return Diagram.from_rows(t, (symmetric_row(~(colour ^ signs) & ~(-1 << t // 2), t) for colour in colours))


@dataclass(frozen=True)
class Sieve(Stage):
    """Finds a member of every symmetric orbit."""

    linearised: int | None = None
    """How many bits of y to linearise: 0 for the Gray-code sweep, 5 to 9, or None for the fastest."""

    name = "sieve"

    @property
    def _x_bits(self) -> int:
        """x has even weight, and for even m its last bit is 0."""
        m = self.t // 2
        return max(0, m - 2 + m % 2)

    @property
    def _y_bits(self) -> int:
        m = self.t // 2
        return max(0, m - 2 - m % 2)

    @property
    def _slice_bits(self) -> int:
        return max(0, self._y_bits - _UNIT_BITS)

    @property
    def _range_bits(self) -> int:
        per_number = self._y_bits - self._slice_bits - len(column_maps(self.t)).bit_length() + 1
        sixty_fourth = max(self._x_bits - 6, _SMALL_UNIT_BITS - per_number)
        return min(self._x_bits, _UNIT_BITS - per_number, sixty_fourth)

    @property
    def units(self) -> int:
        return 1 << (self._x_bits - self._range_bits + self._slice_bits)

    @property
    def layout(self) -> str:
        return f"v1: 2^{self._range_bits} values of x, 2^{self._slice_bits} slices of y"

    @property
    def candidates(self) -> float:
        """About how many pairs (x, y) the search covers."""
        return 2.0 ** (self._x_bits + self._y_bits) / len(column_maps(self.t))

    @property
    def rough_seconds(self) -> float:
        return self.candidates * (1 / 3.5e11 + 2.5e-5 / (1 << self._y_bits))

    @property
    def compiles(self) -> bool:
        return self.t > _MOST_UNCOMPILED or self.linearised is not None

    def prepare(self) -> None:
        self._search(0, 0, 0)

    def solve(self, unit: int) -> Iterator[Diagram | Notes]:
        slice_value, block = divmod(unit, 1 << (self._x_bits - self._range_bits))
        systems, found = self._search(block << self._range_bits, 1 << self._range_bits, slice_value)
        for x, y, signs in found:
            yield _diagram(self.t, x, y, signs)
        yield Notes({"systems": systems})

    def _search(self, first: int, size: int, slice_value: int) -> tuple[int, list[list[int]]]:
        if not self.compiles:
            from cocyclic.solvers.sieve.uncompiled import search_numbers

            return search_numbers(self.t, range(first, first + size))
        import numpy as np

        from cocyclic.solvers.parts.dilatations import dilatation_tables
        from cocyclic.solvers.parts.multipliers import SUMS_V
        from cocyclic.solvers.sieve.ranges import search_range

        m, tables = self.t // 2, dilatation_tables(self.t)
        v = self.linearised if self.linearised is not None else SUMS_V if m < 24 else 8 if m < 28 else 9
        method = (0,) * (v + 1) if v > SUMS_V else None, True if v == 0 else None
        room = 1024
        while True:
            survivors, found = np.empty(room, np.int64), np.empty((room, 3), np.int64)
            systems, count, most = search_range(
                m, first, size, self._slice_bits, slice_value, tables, *method, survivors, found
            )
            if max(count, most) <= room:
                return systems, found[:count].tolist()
            room = max(count, most)

    def unit_of(self, diagram: Diagram) -> int:
        """A unit that holds a member of this symmetric Hadamard diagram's orbit."""
        if diagram.t != self.t or diagram.axis is None or not diagram.is_hadamard:
            raise InputError(f"not a symmetric Hadamard diagram for t = {self.t}")
        m = self.t // 2
        ones = (1 << m) - 1
        a, b, c, _ = ((row >> 1 ^ -(row & 1)) & ones for row in diagram.rotate(diagram.axis).rows)
        x, y = a ^ b, a ^ c  # up to complement, x, y and x ^ y are the three ways to pair the colours
        if m % 2:
            x, y = (word ^ ones if word.bit_count() % 2 else word for word in (x, y))
        x, y = next(
            (u, w)
            for u, w in ((x, y), (y, x), (x ^ y, y))
            if u.bit_count() % 2 == 0 and (m % 2 == 0 or (u & w).bit_count() % 2 == u.bit_count() // 2 % 2)
        )
        images = []
        for targets in column_maps(self.t):
            u, w = (bits.from_columns(targets[j] for j in bits.marks(word)) for word in (x, y))
            images.append((u ^ ones if m % 2 == 0 and 2 * u > ones else u, w))
        x, y = min(images, key=lambda image: scrambled(image[0]))
        fixed = []
        for side, count in ((x, 1 + m % 2), (x ^ ones, 1)):
            fixed += bits.marks(side)[:count]
            y ^= side if y & side & -side else 0
        free = [j for j in range(m) if j not in fixed]
        sliced = free[len(free) - self._slice_bits :]
        slice_value = bits.from_columns(k for k, j in enumerate(sliced) if y >> j & 1)
        return slice_value << (self._x_bits - self._range_bits) | x >> (1 + self._range_bits)
