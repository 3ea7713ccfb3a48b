"""The Gray-code sweep: try every point of a quadratic system on sixteen equations.

It is the fastest way for some fifteen variables, and for more it is the baseline that linearising must beat.
A *form* is a table of WIDE × WIDE words. Its value at z is constant ⊕ Σ_(b≤a) z_a·z_b·form[a,b].
"""

import numpy as np

from cocyclic.solvers.parts.jit import Shorts, Words, helper, leaf, trailing_zeros
from cocyclic.solvers.parts.lanes import (
    LANE_BITS,
    LANES,
    WIDE,
    item,
    least_lanes,
    load,
    loader,
    monomial,
    put,
    store,
    zero_lanes,
    zero_vectors,
)
from cocyclic.solvers.parts.quadratic import System, value_at, word_at

_VECTORS = LANES // 2  # half of the CPU's registers
_INNER_BITS = 2 * LANE_BITS - 1
_load_table = loader(_VECTORS * LANES)

SWEEP_MEMORY = (WIDE + 1, _VECTORS, LANES)
"""The shape of the scratch: what each variable adds to the table; the table; and the outer slopes."""
_TABLE, _SLOPES = 0, WIDE * _VECTORS * LANES


@leaf
def _fill_slope(form: Shorts, a: int, vectors: int, memory: Shorts) -> None:
    """What flipping variable a adds at each of the first inner points."""
    slope = monomial(item(form, a * WIDE + a), 0)
    for b in range(LANE_BITS):
        slope ^= monomial(item(form, a * WIDE + b), 1 << b)
    store(memory, a * _VECTORS, slope)
    for b in range(_INNER_BITS - LANE_BITS):
        if 1 << b < vectors:
            word = monomial(item(form, a * WIDE + LANE_BITS + b), 0)
            for k in range(1 << b):
                store(memory, a * _VECTORS + (1 << b) + k, load(memory, a * _VECTORS + k) ^ word)


@leaf
def _fill_table(form: Shorts, constant: int, memory: Shorts) -> None:
    """The values at the inner points."""
    values = monomial(constant, 0)
    for a in range(LANE_BITS):
        for b in range(a + 1):
            values ^= monomial(item(form, a * WIDE + b), 1 << a | 1 << b)
    store(memory, _TABLE, values)
    for a in range(LANE_BITS, _INNER_BITS):
        half = 1 << (a - LANE_BITS)
        _fill_slope(form, a, half, memory)
        for k in range(half):
            store(memory, _TABLE + half + k, load(memory, _TABLE + k) ^ load(memory, a * _VECTORS + k))


@helper
def sweep(form: Shorts, constant: int, n: int, memory: Shorts, points: Words) -> int:
    """The number of zeros of a form in n variables. Those that fit are stored.

    The inner variables index a table that stays in the registers, and the outer ones run through the Gray code.
    """
    _fill_table(form, constant, memory)
    for a in range(_INNER_BITS, n):
        _fill_slope(form, a, _VECTORS, memory)
        put(memory, _SLOPES + a, item(form, a * WIDE + a - 1) if a > _INNER_BITS else 0)
    table, count = _load_table(memory, _TABLE), 0
    for step in range(1 << max(0, n - _INNER_BITS)):
        if step:  # since this variable's last turn, only that of the next bit has changed
            a, rest = _INNER_BITS + trailing_zeros(step), step & (step - 1)
            change = item(form, (_INNER_BITS + trailing_zeros(rest)) * WIDE + a) if rest else 0
            put(memory, _SLOPES + a, item(memory, _SLOPES + a) ^ change)
            table = table ^ _load_table(memory, a) ^ item(memory, _SLOPES + a)
        if zero_lanes(least_lanes(table)):
            store(memory, _TABLE, table)
            for k in range(_VECTORS):
                zeros = zero_lanes(load(memory, _TABLE + k))
                while zeros:
                    point = (step ^ step >> 1) << _INNER_BITS | k << LANE_BITS | trailing_zeros(zeros)
                    zeros &= zeros - 1
                    if count < len(points):
                        put(points, count, point)
                    count += point >> n == 0
    return count


@helper
def solve_by_sweep(system: System, constant: int, n: int, found: Words) -> int:
    """Sweep the first sixteen equations, and test the others. Returns as `solve_plainly`."""
    form, memory = np.zeros((WIDE, WIDE), np.uint16), zero_vectors(WIDE + 1, _VECTORS)
    for a in range(n):
        for b in range(a):
            form[a, b] = system.polar[a, b]
        form[a, a] = system.linear[a]
    points, zeros = np.empty(0, np.int64), 64 + (4 << n >> 16)
    while zeros > len(points):
        points = np.empty(zeros, np.int64)
        zeros = sweep(form, constant, n, memory, points)
    count = 0
    for point in points[:zeros]:
        if value_at(system, constant, n, point) == 0:
            if count < len(found):
                found[count] = word_at(system.basis, point)
            count += 1
    return count
