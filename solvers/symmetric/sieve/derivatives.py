"""Walk the consequences through a Gray code by their derivatives (fast exhaustive search, Bouillaguet et al.).

The first v variables are linearised, the next four or five number the lanes, and the others are outer.
Step i flips the outer variable of its lowest bit. Since that variable's last turn, only the
variable of the next bit of i has changed, so one second derivative brings the first up to date,
and one third derivative the second.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cocyclic.solvers.native.bits import low_bits, without_lowest
from cocyclic.solvers.native.jit import Shorts, Words, helper, leaf, trailing_zeros
from cocyclic.solvers.native.lanes import (
    LANE_BITS,
    Lanes,
    load,
    load_doubled,
    monomial,
    store,
    zero_lanes,
    zero_vectors,
)
from cocyclic.solvers.symmetric.sieve.elimination import Unrolled, step_and_eliminate
from cocyclic.solvers.symmetric.sieve.multipliers import SUMS_V

_DOUBLE = 0x10001  # puts 16 bits into both halves of 32, for `load_doubled`
_SPARE = 3  # derivatives that are 0, for a step whose number has too few bits


class Walk(NamedTuple):
    """The v + 1 columns of the linear systems: the coefficient of each linearised variable, and the rest."""

    columns: Shorts
    """[step, column, lane], for the steps of one block."""
    first: Shorts
    """[variable, column, lane]"""
    second: Shorts
    """[variable, variable, lane], of the last column."""
    constant_second: NDArray[np.uint32]
    """[variable, variable, column], of the other columns, which are quadratic."""
    third: NDArray[np.uint32]
    """[variable, variable, variable], of the last column."""


# The coefficients of the consequences, from the table of `multipliers.images`


@leaf
def _image(phi: Shorts, b: int, c: int, a: int) -> int:
    """φ_a(B_bc)"""
    return np.int64(phi[np.uint64(max(b, c)), np.uint64(min(b, c)), np.uint64(a)])  # type: ignore[return-value]


@leaf
def _cubic(phi: Shorts, a: int, b: int, c: int) -> int:
    """The coefficient of the product of three different variables."""
    return _image(phi, b, c, a) ^ _image(phi, a, c, b) ^ _image(phi, a, b, c)


@leaf
def _quadratic(phi: Shorts, a: int, b: int) -> int:
    """The coefficient of the product of two different variables."""
    return _cubic(phi, a, b, len(phi) - 2) ^ _image(phi, a, b, a) ^ _image(phi, a, b, b)


@leaf
def _linear(phi: Shorts, a: int) -> int:
    """The coefficient of one variable."""
    one = len(phi) - 2
    return _image(phi, a, one, one) ^ _image(phi, a, one, a) ^ _image(phi, one, one, a)


@helper
def is_linear(phi: Shorts, v: int) -> bool:
    """Whether no term of the consequences has two of the first v variables."""
    terms = 0
    for a in range(v):
        for b in range(a):
            terms |= _quadratic(phi, a, b)
            for c in range(a + 1, len(phi) - 2):
                terms |= _cubic(phi, a, b, c)
    return terms == 0


@helper
def _value(phi: Shorts, v: int) -> Lanes:
    """The last column, in each lane, where all outer variables are 0."""
    one = len(phi) - 2
    total = monomial(_image(phi, one, one, one), 0)
    for i in range(LANE_BITS):
        total ^= monomial(_linear(phi, v + i), 1 << i)
        for j in range(i):
            total ^= monomial(_quadratic(phi, v + i, v + j), (1 << i) | (1 << j))
            for k in range(j):
                total ^= monomial(_cubic(phi, v + i, v + j, v + k), (1 << i) | (1 << j) | (1 << k))
    return total


@helper
def _first_derivative(phi: Shorts, v: int, a: int, at: int) -> Lanes:
    """The derivative by variable a, in each lane, where of the outer variables only `at` is 1."""
    total = monomial(_linear(phi, a) ^ _quadratic(phi, a, at), 0)
    for i in range(LANE_BITS):
        total ^= monomial(_quadratic(phi, a, v + i) ^ _cubic(phi, a, v + i, at), 1 << i)
        for j in range(i):
            total ^= monomial(_cubic(phi, a, v + i, v + j), (1 << i) | (1 << j))
    return total


@helper
def _second_derivative(phi: Shorts, v: int, a: int, b: int, at: int) -> Lanes:
    """The derivative by the variables a and b, in each lane, where of the outer variables only `at` is 1."""
    total = monomial(_quadratic(phi, a, b) ^ _cubic(phi, a, b, at), 0)
    for i in range(LANE_BITS):
        total ^= monomial(_cubic(phi, a, b, v + i), 1 << i)
    return total


@helper
def start_walk(phi: Shorts, v: int, steps: int) -> Walk:
    """The walk before its first step.

    Each derivative is taken at the step that first uses it. There the variable before each of its own is 1.
    """
    nothing, outer = len(phi) - 1, v + LANE_BITS
    count = nothing - 1 - outer
    size = count + _SPARE
    walk = Walk(
        zero_vectors(steps, v + 1),
        zero_vectors(size, v + 1),
        zero_vectors(size, size),
        np.zeros((size, size, v), np.uint32),
        np.zeros((size, size, size), np.uint32),
    )
    columns, first, second, constant_second, third = walk
    for c in range(v):
        store(columns, (steps - 1) * (v + 1) + c, _first_derivative(phi, v, c, nothing))
    store(columns, steps * (v + 1) - 1, _value(phi, v))
    for i in range(count):
        a, before = outer + i, outer + i - 1 if i else nothing
        for c in range(v):
            store(first, i * (v + 1) + c, _second_derivative(phi, v, c, a, before))
        store(first, i * (v + 1) + v, _first_derivative(phi, v, a, before))
        for j in range(i + 1, count):
            b = outer + j
            between = monomial(_cubic(phi, a, b, b - 1) if j > i + 1 else 0, 0)
            store(second, i * size + j, _second_derivative(phi, v, a, b, before) ^ between)
            if v > SUMS_V:  # only then does `walk_block` read these
                for c in range(v):
                    constant_second[i, j, c] = _cubic(phi, a, b, c) * _DOUBLE
                for k in range(j + 1, count):
                    third[i, j, k] = _cubic(phi, a, b, outer + k) * _DOUBLE
    return walk


@helper
def walk_block(walk: Walk, start: int, unrolled: Unrolled, hits: Words) -> int:
    """Step 5: take the block of steps from `start` on, and eliminate their linear systems.

    `hits[step]` gets a bit for each lane whose system is consistent. Returns a bit for each step that has such a lane.
    """
    columns, first, second, constant_second, third = walk
    v, size = len(unrolled) - 1, len(third)
    start |= low_bits(_SPARE) << (size - _SPARE)  # so that every number has three bits
    steps_with_hits = 0
    previous = (len(columns) - 1) * (v + 1)
    for step in range(len(columns)):
        number = start + step
        i = trailing_zeros(number)
        j = trailing_zeros(without_lowest(number))
        pair = i * size + j
        here, slopes = step * (v + 1), i * (v + 1)
        change = load(second, pair)
        if v > SUMS_V:  # decided at compile time: sums of equations are only quadratic
            k = trailing_zeros(without_lowest(without_lowest(number)))
            change ^= load_doubled(third, pair * size + k)
            store(second, pair, change)
            for c in range(v):
                store(first, slopes + c, load(first, slopes + c) ^ load_doubled(constant_second, pair * v + c))
        store(first, slopes + v, load(first, slopes + v) ^ change)
        lanes = zero_lanes(step_and_eliminate(columns, previous, here, first, slopes, unrolled))
        previous = here
        hits[step] = lanes
        steps_with_hits |= int(lanes != 0) << step
    return steps_with_hits
