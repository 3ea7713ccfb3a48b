"""Solve a quadratic system by linearising v of its variables (the crossbred method of Joux and Vitse).

Sums of equations in which no two of the first v variables are multiplied are linear in them, once
the others are fixed. The next few variables number the lanes of the vector unit, and the rest run
through a Gray code. With v = 0 this is the plain Gray-code sweep.

A packed word holds the 16 linearised equations from bit 40, all 32 original ones from bit 8, and
below them a bit for each linearised variable. So eliminating packed columns solves the linear
system, records its solution, and evaluates the other equations there, all at once.
"""

import numpy as np
from numpy.typing import NDArray

from cocyclic.solvers.jit import helper, leading_zeros, trailing_zeros
from cocyclic.solvers.sieve.lanes import LANES, LINEAR_SHIFT, consistent_lanes, solve_lane
from cocyclic.solvers.sieve.system import System, Words, solve_plainly, word_at

Unrolled = tuple[int, ...]
"""Any v + 1 integers; see lanes.py."""

_LANE_BITS = 4
_GROUP_BITS = 5
_FULL_SHIFT = 8
_FULL_MASK = 0xFFFFFFFF << _FULL_SHIFT


@helper
def _pack(system: System, constant: int, n: int, v: int) -> Words:
    """Packed coefficients: rows 0 … n − 1 are `polar`, row n is `linear`, and row n + 1 has the constant."""
    full = np.zeros((n + 2) * n, np.uint32)
    for i in range(n):
        for j in range(n):
            full[i * n + j] = system.polar[i, j]
        full[n * n + i] = system.linear[i]
    full[(n + 1) * n] = constant
    linearised = full.copy()
    for i in range(v):
        for j in range(i):
            pivot = linearised[i * n + j]
            if pivot:  # eliminate this product, and drop the equation that still has it
                below = np.uint32((1 << (63 - leading_zeros(pivot))) - 1)
                for k in range(len(linearised)):
                    word = min(linearised[k], np.uint32(linearised[k] ^ pivot))
                    linearised[k] = (word & below) | (word >> 1 & ~below)
    packed = np.empty(len(full), np.int64)
    for k in range(len(full)):
        packed[k] = (np.int64(linearised[k]) & 0xFFFF) << LINEAR_SHIFT | np.int64(full[k]) << _FULL_SHIFT
    return packed.reshape(n + 2, n)


@helper
def _spans(packed: Words, first: int, bits: int, width: int) -> Words:
    """For each point of the variables first … first + bits − 1, its polar with the first `width` variables."""
    spans = np.zeros((1 << bits, width), np.int64)
    for point in range(1, 1 << bits):
        variable = first + trailing_zeros(point)
        for i in range(width):
            spans[point, i] = spans[point & (point - 1), i] ^ packed[variable, i]
    return spans


@helper
def _values(packed: Words, first: int, bits: int, linear_mask: int) -> Words:
    """For each point of the variables first … first + bits − 1, their products plus their masked linear terms."""
    values = np.zeros(1 << bits, np.int64)
    for i in range(bits):
        half = np.uint64(1 << i)  # unsigned indices spare Numba's test for negative ones
        values[half] = packed[-2, first + i] & linear_mask
        for j in range(i):
            word, quarter = packed[first + i, first + j], np.uint64(1 << j)
            for k in range(half, half + quarter):
                values[k + quarter] = values[k] ^ word
        for k in range(half):
            values[half + k] ^= values[k]
    return values


@helper
def _lane_tables(
    by_lane: Words, by_group: Words, values: Words, v: int, outer: int
) -> tuple[NDArray[np.uint16], NDArray[np.uint16]]:
    """The lanes' shares of the columns, and what flipping each variable from `outer` on adds to the last."""
    groups, n = by_group.shape
    table = np.empty((groups, v + 1, LANES), np.uint16)
    steps = np.zeros((n - outer + 1, groups, LANES), np.uint16)  # the last step changes nothing
    lanes = np.empty(LANES, np.uint16)
    for i in range(n):
        if v <= i < outer:
            continue
        for lane in range(LANES):
            lanes[lane] = by_lane[lane, i] >> LINEAR_SHIFT
        for group in range(groups):
            word = np.uint16(by_group[group, i] >> LINEAR_SHIFT)
            if i < v:
                for lane in range(LANES):
                    table[group, i, lane] = lanes[lane] ^ word
            else:
                for lane in range(LANES):
                    steps[i - outer, group, lane] = lanes[lane] ^ word
    for group in range(groups):
        for lane in range(LANES):
            table[group, v, lane] = values[group * LANES + lane] >> LINEAR_SHIFT
    return table, steps


@helper
def solve_system(system: System, constant: int, n: int, unrolled: Unrolled, found: Words) -> int:
    """Solve in the first n variables. Returns the number of solutions, and stores those that fit."""
    v = len(unrolled) - 1
    if n < v + _LANE_BITS:
        return solve_plainly(system, constant, n, found)
    group_bits = min(_GROUP_BITS, n - v - _LANE_BITS)
    outer = v + _LANE_BITS + group_bits
    packed = _pack(system, constant, n, v)
    slopes, value = np.zeros(n + _GROUP_BITS, np.int64), packed[n + 1, 0]  # as at the outer point
    for i in range(n):  # the lanes' own linear terms go into `lane_values` instead
        slopes[i] = packed[n, i] | 1 << i if i < v else packed[n, i] * (i >= outer)
    own_products, lane_values = _values(packed, 0, v, 0), _values(packed, v, outer - v, -1)
    wide_lane, wide_group = _spans(packed, v, _LANE_BITS, n), _spans(packed, v + _LANE_BITS, group_bits, n)
    by_lane, by_group = _spans(packed, v, _LANE_BITS, v), _spans(packed, v + _LANE_BITS, group_bits, v)
    table, steps = _lane_tables(wide_lane, wide_group, lane_values, v, outer)
    hits = np.empty(1 << group_bits, np.int64)

    count = 0
    step = n - outer
    for index in range(1 << (n - outer)):
        if index:
            step = trailing_zeros(index)
            value ^= slopes[outer + step]
            for k in range(n):
                slopes[k] ^= packed[outer + step, k]
        for h in range(consistent_lanes(table, steps, step, slopes, value, hits, unrolled)):
            group, mask = hits[h] >> 32, hits[h] & 0x55555555
            while mask:
                lane = trailing_zeros(mask) >> 1
                mask &= mask - 1
                place = group * LANES + lane
                right = value ^ lane_values[place]
                for k in range(_LANE_BITS + _GROUP_BITS):  # a constant bound unrolls
                    right ^= slopes[v + k] & -(place >> k & 1)
                rest, pivot = solve_lane(by_lane, lane, by_group, group, slopes, right, unrolled)
                unique = pivot >> LINEAR_SHIFT != 0
                if unique and (rest ^ own_products[rest & 0xFF]) & _FULL_MASK:
                    continue
                for point in range(1 << v):  # rare: a solution, or a system of low rank
                    total = right ^ own_products[point]
                    for i in range(v):
                        total ^= (by_lane[lane, i] ^ by_group[group, i] ^ slopes[i]) & -(point >> i & 1)
                    if total & _FULL_MASK == 0:
                        if count < len(found):
                            gray = index ^ index >> 1
                            found[count] = word_at(system.basis, point | place << v | gray << outer)
                        count += 1
    return count
