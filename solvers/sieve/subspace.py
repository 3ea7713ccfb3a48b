"""Choose the variables to linearise so that their products cost few equations.

The products of v variables span up to v(v−1)/2 dimensions, and each dimension is an equation lost
to the linear systems. So the variables are chosen one at a time: each new direction u is sought
with polar(u, w) already in the span, for some w among the directions so far. That is linear
algebra for each w, and 32 values of w are tried side by side.

This is a change of variables. It affects the speed of the search, never its result.
"""

import numpy as np

from cocyclic.solvers.jit import helper, trailing_zeros
from cocyclic.solvers.sieve.lanes import TRIALS, reduce_line
from cocyclic.solvers.sieve.system import Equations, System, add_variable, swap_variables


@helper
def _reduce_words(words: Equations, pivot: np.uint32) -> None:
    """Clear the pivot's highest bit in every word."""
    for k in range(len(words)):
        words[k] = min(words[k], np.uint32(words[k] ^ pivot))


@helper
def _deficient_trial(trials: Equations, first: int, n: int, start: int, stop: int, trivial: int) -> int:
    """A column in start … stop − 1 whose rows first … n − 1 have over `trivial` dependencies, or −1."""
    for i in range(first, n):
        for j in range(i + 1, n):
            reduce_line(trials, j, i)
    for k in range(start, stop):
        zeros = 0
        for i in range(first, n):
            zeros += trials[i, k] == 0
        if zeros > trivial:
            return k
    return -1


@helper
def _dependency(words: Equations, first: int, n: int) -> int:
    """A set of positions among first … n − 1, as a word, whose words add up to 0. 0 if there is none."""
    sums = np.empty(n, np.int64)
    for i in range(first, n):
        sums[i] = 1 << i
    for i in range(first, n):
        pivot = words[i]
        if pivot == 0:
            return sums[i]  # type: ignore[no-any-return]
        for j in range(i + 1, n):
            hit = -np.int64(np.uint32(words[j] ^ pivot) < words[j])
            words[j] ^= pivot & hit
            sums[j] ^= sums[i] & hit
    return 0


@helper
def _adopt(system: System, direction: int, place: int) -> None:
    """Make the sum of the variables in `direction` the variable at `place`."""
    target = trailing_zeros(direction)
    rest = direction & (direction - 1)
    while rest:
        add_variable(system, target, trailing_zeros(rest))
        rest &= rest - 1
    swap_variables(system, target, place)


@helper
def choose_subspace(system: System, n: int, v: int) -> None:
    """Change the first n variables so that the products of the first v span little."""
    polar = system.polar
    width = len(system.linear)
    trials = np.zeros((n, TRIALS), np.uint32)
    for i in range(n):
        for k in range(min(n, TRIALS)):
            trials[i, k] = polar[i, k]
    start = _deficient_trial(trials, 0, n, 0, min(n, TRIALS), 1)  # polar(w, w) is always 0
    swap_variables(system, 0, max(start, 0))

    flat = np.empty(v * width, np.uint32)
    reduced = flat.reshape(v, width)  # the chosen rows of `polar`, modulo the span of their products
    words = np.empty(n, np.uint32)
    for chosen in range(1, v):
        for i in range(chosen):
            for j in range(width):
                reduced[i, j] = polar[i, j]
        for i in range(chosen):
            for j in range(i):
                _reduce_words(flat, reduced[i, j])
        count = min(1 << chosen, TRIALS)
        for i in range(chosen, n):
            trials[i, 0] = 0
            for w in range(1, count):
                trials[i, w] = trials[i, w & (w - 1)] ^ reduced[trailing_zeros(w), i]
        w = _deficient_trial(trials, chosen, n, 1, count, 0)
        if w > 0:
            for i in range(chosen, n):
                words[i] = 0
                for j in range(chosen):
                    words[i] ^= reduced[j, i] * (w >> j & 1)
            _adopt(system, _dependency(words, chosen, n), chosen)
