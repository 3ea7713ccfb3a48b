"""The signs of one side, for four given symmetric supports.

Let m_a = 1 where the entry a is −1. Then (Σ P² − t)/4 is F + Σ m_a·l_a + 2·Σ_(b<a) m_a·m_b·e_a·e_b, the last
sum being over the pairs in one row, and l_a = e_a² − e_a·S. Its low bits are linear equations, and on
their solutions the next bits are quadratic ones. Each word here has one equation in each bit.

After the elimination, a *point* has one bit for each pivot, and then one for each free variable.
"""

from typing import NamedTuple

import numpy as np

from cocyclic.solvers.even.halves import ODD_COLUMNS
from cocyclic.solvers.even.ring import COLUMNS, SPAN, Ring, load_product, times_column, written_out
from cocyclic.solvers.parts.jit import Bytes, Shorts, Words, aligned, leaf, trailing_zeros
from cocyclic.solvers.parts.lanes import (
    LANES,
    WIDE,
    Lanes,
    item,
    lanes_above,
    load,
    load_doubled,
    loader,
    minimum,
    monomial,
    put,
    store,
)
from cocyclic.solvers.parts.sweep import SWEEP_MEMORY, sweep

MOST_INNER = min(LANES - 1, 18)
"""The most free variables of one sweep. Each takes a lane, and so does the origin."""

_ROOM = 80  # for the variables of one side, and the constant after them
_COLUMN, _ROW, _LOW, _HIGH, _PLACE, _POINT, _FACTS = (k * _ROOM for k in range(7))
_VARIABLES, _RANK, _MIRRORED = (_FACTS + k for k in range(3))
_SIDE = 7 * _ROOM
_PIVOT_BITS = 31
_load_words = loader(8)


class Work(NamedTuple):
    """Scratch for both sides."""

    sides: Words
    """For each variable its column, row, two bits of l_a and place in a point; the points that span the solutions."""
    words: Words
    rows: Bytes
    quarters: Shorts
    """[16 bits of a point, lane]"""
    masks: Shorts
    """[variable, lane]: all ones where the lane's point has the variable."""
    terms: Shorts
    """[place, lane]: what the variable contributes with those before it, at the lane's point."""
    sums: Shorts
    pairings: Shorts
    """[lane, lane]: the terms of one point, at another. The values of the points follow."""
    form: Shorts
    memory: Shorts
    zeros: Words
    signs: Words


def scratch() -> Work:
    def vectors() -> Shorts:
        return aligned((2 * WIDE, LANES), np.uint16)

    return Work(
        sides=aligned(2 * _SIDE, np.int64),
        words=aligned(_ROOM, np.int64),
        rows=aligned(4 * SPAN, np.uint8),
        quarters=vectors(),
        masks=vectors(),
        terms=vectors(),
        sums=vectors(),
        pairings=vectors(),
        form=aligned((WIDE, WIDE), np.uint16),
        memory=aligned(SWEEP_MEMORY, np.uint16),
        zeros=np.empty(1 << MOST_INNER, np.int64),
        signs=np.zeros(4, np.int64),
    )


@leaf
def _bits(product: Lanes, bit: int, n: int) -> int:
    return lanes_above(product & bit, 0) & ~(-1 << n // 2)  # type: ignore[no-any-return]


@leaf
def _equations(ring: Ring, work: Work, n: int, side: int, supports: Words) -> int:
    """List the variables, and F after them. The first entry of a row is +1, and for even n so is one more."""
    sides, base = work.sides, side * _SIDE
    for row in range(4):
        store(work.rows, row, written_out(ring.spans, side, item(supports, 4 * side + row)))
    total, count, mirrored = load_product(ring.squares, 0) * 0, 0, n % 2
    for row in range(4):
        columns = item(supports, 4 * side + row)
        fixed = columns & -columns
        if not mirrored:  # x → −x changes the sign of these, relative to the first
            opposite = columns & (~ODD_COLUMNS if fixed & ODD_COLUMNS else ODD_COLUMNS)
            fixed |= opposite & -opposite
            mirrored = 2 * (opposite != 0)
        while columns:
            j = trailing_zeros(columns)
            columns &= columns - 1
            product = times_column(ring.windows, work.rows, row, j)
            total += product
            linear = load_product(ring.squares, side * COLUMNS + j) - product
            put(sides, base + _COLUMN + count, j)
            put(sides, base + _ROW + count, row)
            put(sides, base + _LOW + count, _bits(linear, 1, n))
            put(sides, base + _HIGH + count, _bits(linear, 2, n))
            count += ~fixed >> j & 1
    put(sides, base + _LOW + count, _bits(total, 4, n))
    put(sides, base + _HIGH + count, _bits(total, 8, n))
    put(sides, base + _VARIABLES, count)
    put(sides, base + _MIRRORED, mirrored == 2)
    return count


@leaf
def solve_linear(ring: Ring, work: Work, n: int, side: int, supports: Words) -> int:
    """Eliminate the low bits. Returns the dimension of their solutions, or −1 if there are none.

    A word has its equations above the pivots that it sums, so `min(w, w ^ pivot)` clears the pivot's top bit.
    """
    sides, words, base = work.sides, work.words, side * _SIDE
    count = _equations(ring, work, n, side, supports)
    vectors = count // 8 + 1
    for k in range(vectors):
        store(words, k, _load_words(sides, (base + _LOW) // 8 + k) << _PIVOT_BITS)
    rank = free = 0
    for a in range(count):
        word = item(words, a)
        if word >> _PIVOT_BITS:
            for k in range(a >> 3, vectors):
                later = _load_words(words, k)
                store(words, k, minimum(later, later ^ (word | 1 << rank)))
            put(sides, base + _PLACE + a, rank)
            rank += 1
        else:
            put(sides, base + _POINT + free, word)
            put(sides, base + _PLACE + a, ~free)
            free += 1
    if item(words, count) >> _PIVOT_BITS:
        return -1
    for a in range(count):
        place = item(sides, base + _PLACE + a)
        put(sides, base + _PLACE + a, place if place >= 0 else rank + ~place)
    for k in range(free):
        put(sides, base + _POINT + k, item(sides, base + _POINT + k) | 1 << (rank + k))
    put(sides, base + _POINT + free, item(words, count))
    put(sides, base + _RANK, rank)
    return free


@leaf
def _fill_terms(ring: Ring, work: Work, base: int) -> Lanes:
    """Returns the second bits of each lane's point, without those of F."""
    sides = work.sides
    low_sum = values = monomial(0, 0)
    row = first = -1
    for a in range(item(sides, base + _VARIABLES)):
        place, column = item(sides, base + _PLACE + a), item(sides, base + _COLUMN + a)
        mask = minimum(load(work.quarters, place >> 4) & 1 << (place & 15), 1) * -1
        store(work.masks, a, mask)
        first = first if item(sides, base + _ROW + a) == row else a
        row, low = item(sides, base + _ROW + a), monomial(item(sides, base + _LOW + a), 0)
        term = low_sum & low  # the carries of the low bits
        for b in range(first, a):
            product = load_doubled(ring.products, column * COLUMNS + item(sides, base + _COLUMN + b))
            term ^= load(work.masks, b) & product
        store(work.terms, place, term)
        low_sum ^= mask & low
        values ^= mask & (term ^ item(sides, base + _HIGH + a))
    return values


@leaf
def _fill_pairings(work: Work, rank: int, lanes: int) -> None:
    """For each lane's point, the sum of its terms. Those of the pivots come from tables of three, without a branch."""
    groups = (rank + 2) // 3
    for group in range(groups):
        store(work.sums, 8 * group, monomial(0, 0))
        for bits in range(1, 8):
            term = load(work.terms, 3 * group + trailing_zeros(bits))
            store(work.sums, 8 * group + bits, load(work.sums, 8 * group + (bits & (bits - 1))) ^ term)
    for lane in range(lanes):
        point, pairing = item(work.words, lane), monomial(0, 0)
        pivots = point & ~(-1 << rank)
        for group in range(groups):
            pairing ^= load(work.sums, 8 * group + (pivots >> 3 * group & 7))
        point ^= pivots
        while point:
            pairing ^= load(work.terms, trailing_zeros(point))
            point &= point - 1
        store(work.pairings, lane, pairing)


@leaf
def _restrict(ring: Ring, work: Work, base: int, inner: int, origin: int) -> int:
    """Write the form of the second bits, on the origin plus the span of the first points. Returns its constant."""
    sides, pairings = work.sides, work.pairings
    for lane in range(inner + 1):
        point = item(sides, base + _POINT + lane) if lane < inner else origin
        put(work.words, lane, point)
        for quarter in range(4):
            put(work.quarters, quarter * LANES + lane, point >> 16 * quarter)
    store(pairings, LANES, _fill_terms(ring, work, base))
    _fill_pairings(work, item(sides, base + _RANK), inner + 1)
    for a in range(inner):
        for b in range(a):
            put(work.form, a * WIDE + b, item(pairings, a * LANES + b) ^ item(pairings, b * LANES + a))
        with_origin = item(pairings, a * LANES + inner) ^ item(pairings, inner * LANES + a)
        put(work.form, a * WIDE + a, item(pairings, LANES * LANES + a) ^ with_origin)
    last = base + item(sides, base + _VARIABLES)
    carry = item(sides, last + _LOW)  # F and the linear sum have equal low bits
    return item(sides, last + _HIGH) ^ carry ^ item(pairings, LANES * LANES + inner)  # type: ignore[no-any-return]


@leaf
def _is_solution(ring: Ring, work: Work, n: int, side: int, supports: Words, point: int) -> bool:
    """The exact test. It leaves the signs of each row in `work.signs`."""
    sides, signs, base = work.sides, work.signs, side * _SIDE
    for row in range(4):
        put(signs, row, 0)
    for a in range(item(sides, base + _VARIABLES)):
        row, negative = item(sides, base + _ROW + a), point >> item(sides, base + _PLACE + a) & 1
        put(signs, row, item(signs, row) | negative << item(sides, base + _COLUMN + a))
    for row in range(4):
        negative = written_out(ring.spans, side, item(signs, row))
        store(work.rows, row, written_out(ring.spans, side, item(supports, 4 * side + row)) - negative - negative)
    total = subtracted = load_product(ring.squares, 0) * 0
    for row in range(4):
        columns = item(supports, 4 * side + row)
        while columns:
            j = trailing_zeros(columns)
            columns &= columns - 1
            product = times_column(ring.windows, work.rows, row, j)
            total += product
            subtracted += product & -(item(signs, row) >> j & 1)
    return _bits(total - subtracted - subtracted, -1, n) == 0


@leaf
def solve_quadratic(
    ring: Ring, work: Work, n: int, side: int, supports: Words, most_inner: int, found: Words, count: int
) -> int:
    """After `solve_linear`, append the signs of the solutions that fit to `found`. Returns their new number."""
    sides, base = work.sides, side * _SIDE
    dimension = item(sides, base + _VARIABLES) - item(sides, base + _RANK)
    inner, origin = min(dimension, most_inner), item(sides, base + _POINT + dimension)
    for step in range(1 << (dimension - inner)):
        origin ^= item(sides, base + _POINT + inner + trailing_zeros(step)) if step else 0
        constant = _restrict(ring, work, base, inner, origin)
        for k in range(sweep(work.form, constant, inner, work.memory, work.zeros)):
            point, zero = origin, item(work.zeros, k)
            while zero:
                point ^= item(sides, base + _POINT + trailing_zeros(zero))
                zero &= zero - 1
            if _is_solution(ring, work, n, side, supports, point):
                for mirrored in range(1 + item(sides, base + _MIRRORED)):
                    for row in range(4 * (count < len(found))):
                        found[count, row] = work.signs[row] ^ supports[4 * side + row] & ODD_COLUMNS * mirrored
                    count += 1
    return count
