"""Solve a quadratic system by linearising v of its variables (the crossbred method of Joux and Vitse).

The first v variables are the u, and the others the z. `multipliers` finds consequences that are linear in u, and
`derivatives` finds the z where they are consistent. Here each such z is followed up.

The z are cut into the bits of a *lane*, of a *step*, and of a *block*. A lane and a step together are a *place*.

A *packed* word holds the 16 consequences from bit 44, the 32 equations from bit 12, and below them a bit for each u.
So eliminating packed columns solves the linear system, records its solution, and evaluates the equations there.
"""

from typing import NamedTuple

import numpy as np

from cocyclic.solvers.common.buffers import require_space
from cocyclic.solvers.native.bits import all_if, bit, gray_code, low_bits, without_lowest
from cocyclic.solvers.native.jit import Shorts, Words, helper, inlined, leaf, trailing_zeros
from cocyclic.solvers.native.lanes import LANE_BITS, LANES, item
from cocyclic.solvers.symmetric.sieve.derivatives import Walk, is_linear, start_walk, walk_block
from cocyclic.solvers.symmetric.sieve.elimination import Unrolled, remainder
from cocyclic.solvers.symmetric.sieve.multipliers import (
    SUMS_V,
    coefficients,
    constant_multipliers,
    images,
    linear_multipliers,
)
from cocyclic.solvers.symmetric.sieve.quadratic import (
    EQUATIONS,
    Equations,
    System,
    products,
    solve_plainly,
    spans,
    word_at,
)

MOST_LINEARISED = 11
"""`multipliers` gives each pair of the u a bit of one word, and twelve would make 66 pairs."""

_EQUATIONS_AT = 12  # the bits below are for the u
_CONSEQUENCES_AT = _EQUATIONS_AT + EQUATIONS
_U_MASK = low_bits(_EQUATIONS_AT)
_EQUATION_MASK = low_bits(EQUATIONS) << _EQUATIONS_AT
_STEP_BITS = 5  # a block's columns then stay in the first cache
_PLACE_BITS = LANE_BITS + _STEP_BITS

_BY_SUMS = (0,) * (SUMS_V + 1)
_SPARE_CONSEQUENCES = 4  # with fewer than v plus this many, false alarms cost more than linearising saves


class _Packed(NamedTuple):
    """The 32 equations in packed words, tabulated for the u and the places."""

    B: Words
    u_products: Words
    """[u]: the terms with two of the u."""
    place_products: Words
    """[place]: the terms with two of its variables."""
    by_lane: Words
    """[lane, a]: what the lane's variables add to the coefficient of u_a."""
    by_step: Words
    """[step's variables, a]: the same for those."""
    slopes: Words
    """[variable]: its coefficient, with the block's variables put in. That of a u also has its own bit."""


@inlined
def _pack(B: Equations, v: int, step_bits: int) -> _Packed:
    """The tables for the block 0."""
    n = len(B) - 2
    packed = np.empty((n + 1, n), np.int64)
    for a in range(n + 1):
        for b in range(n):
            packed[a, b] = np.int64(B[a, b]) << _EQUATIONS_AT
    slopes = np.zeros(n + _STEP_BITS, np.int64)  # a short system has fewer steps, whose slopes are read and not used
    for a in range(n):
        slopes[a] = packed[n, a]
    for a in range(v):
        slopes[a] |= 1 << a
    return _Packed(
        packed,
        products(packed, 0, v),
        products(packed, v, LANE_BITS + step_bits),
        spans(packed, v, LANE_BITS, v),
        spans(packed, v + LANE_BITS, step_bits, v),
        slopes,
    )


@leaf
def _write_equations(tables: _Packed, block_value: int, place: int, columns: Words, unrolled: Unrolled) -> None:
    """Write the equations at one z as v + 1 packed columns: the coefficient of each u, and the rest."""
    v = len(unrolled) - 1
    lane, step_variables = np.uint64(place & (LANES - 1)), np.uint64(place >> LANE_BITS)
    for a in range(v):
        columns[a] = tables.slopes[a] ^ tables.by_lane[lane, a] ^ tables.by_step[step_variables, a]
    rest = block_value ^ tables.place_products[np.uint64(place)]
    for k in range(_PLACE_BITS):
        rest ^= tables.slopes[v + k] & all_if(bit(place, k))
    columns[v] = rest


@leaf
def solve_for_u(columns: Words, u_products: Words, unrolled: Unrolled, us: Words) -> int:
    """Step 6: store the u that satisfy all 32 equations at one z, and return their number."""
    v = len(unrolled) - 1
    rest, least_pivot = remainder(columns, 0, unrolled)
    has_full_rank = least_pivot >> _CONSEQUENCES_AT != 0
    if has_full_rank and (rest ^ u_products[rest & _U_MASK]) & _EQUATION_MASK != 0:
        return 0  # the consequences allow only one u, and the equations do not
    count, linear_terms = 0, columns[v]
    for step in range(1 << v):  # rare: a solution, or a system of low rank
        if step > 0:
            linear_terms ^= columns[trailing_zeros(step)]
        u = gray_code(step)
        if (linear_terms ^ u_products[u]) & _EQUATION_MASK == 0:
            us[count] = u
            count += 1
    return count


class _Scratch(NamedTuple):
    hits: Words
    columns: Words
    """The v + 1 packed columns at one z."""
    us: Words


@leaf
def _through_all_z(
    walk: Walk, tables: _Packed, block_value: int, unrolled: Unrolled, scratch: _Scratch, points: Words
) -> int:
    """Store the points that solve the system, with z above u, and return their number.

    `block_value` is the packed value of the equations where all variables are 0.
    """
    hits, columns, us = scratch
    v, n = len(unrolled) - 1, len(tables.B) - 1
    step_bits = trailing_zeros(len(hits))
    first_of_block = v + LANE_BITS + step_bits
    count = 0
    for block in range(1 << (n - first_of_block)):
        if block > 0:
            flipped = first_of_block + trailing_zeros(block)
            block_value ^= tables.slopes[flipped]
            for a in range(n):
                tables.slopes[a] ^= tables.B[flipped, a]
        steps = walk_block(walk, block << step_bits, unrolled, hits)
        while steps != 0:
            step = trailing_zeros(steps)
            steps = without_lowest(steps)
            lanes = hits[step]
            outer = gray_code((block << step_bits) | step)
            while lanes != 0:
                lane = trailing_zeros(lanes)
                lanes = without_lowest(lanes)
                z = (outer << LANE_BITS) | lane
                _write_equations(tables, block_value, z & low_bits(LANE_BITS + step_bits), columns, unrolled)
                for c in range(v + 1):
                    consequences = item(walk.columns, (step * (v + 1) + c) * LANES + lane)
                    columns[c] |= consequences << _CONSEQUENCES_AT
                for k in range(solve_for_u(columns, tables.u_products, unrolled, us)):
                    require_space(count + 1, len(points))
                    points[count] = (z << v) | us[k]
                    count += 1
    return count


@helper
def _follow(basis: Words, B: Equations, multipliers: Shorts, unrolled: Unrolled, found: Words) -> int:
    """Steps 5 and 6, with these multipliers. Stores the words of the solutions, and returns their number."""
    v, n = len(unrolled) - 1, len(B) - 2
    phi = images(B, multipliers, n + 2, multipliers.shape[1] // LANES)
    if not is_linear(phi, v):
        raise ArithmeticError("the consequences are not linear")
    step_bits = min(_STEP_BITS, n - v - LANE_BITS)
    walk, tables = start_walk(phi, v, 1 << step_bits), _pack(B, v, step_bits)
    scratch = _Scratch(np.empty(1 << step_bits, np.int64), np.empty(v + 1, np.int64), np.empty(1 << v, np.int64))
    constant = item(B, n * len(B) + n)  # B[n, n]
    count = _through_all_z(walk, tables, constant << _EQUATIONS_AT, unrolled, scratch, found)
    for k in range(count):
        found[k] = word_at(basis, found[k])
    return count


@inlined
def solve_by_sums(system: System, constant: int, n: int, found: Words) -> int:
    """Store the words of the system's solutions, and return their number. Sums of equations linearise five u."""
    if n < SUMS_V + LANE_BITS:
        return solve_plainly(system, constant, n, found)
    B = coefficients(system, constant, n)
    return _follow(system.basis, B, constant_multipliers(B, SUMS_V), _BY_SUMS, found)


@inlined
def solve_by_multiples(system: System, constant: int, n: int, unrolled: Unrolled, found: Words) -> int:
    """Store the words of the system's solutions, and return their number.

    Multiples of equations linearise v variables if there are enough of them. If not, sums linearise five.
    """
    v = len(unrolled) - 1
    if n >= v + LANE_BITS:
        B = coefficients(system, constant, n)
        multipliers, dimension = linear_multipliers(B, v)
        if dimension >= v + _SPARE_CONSEQUENCES:
            return _follow(system.basis, B, multipliers, unrolled, found)
    return solve_by_sums(system, constant, n, found)
