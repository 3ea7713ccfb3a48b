"""What half rows are compared by: their twist and power modulo a prime, and their autocorrelations."""

import numpy as np

from cocyclic.solvers.even.halves import moved, rotated
from cocyclic.solvers.parts.jit import Words, count_ones, helper, kernel, leaf, trailing_zeros, wrapping_add


@helper
def _inverse(value: int, p: int) -> int:
    result, exponent = 1, p - 2
    while exponent:
        result = result * value % p if exponent & 1 else result
        value, exponent = value * value % p, exponent >> 1
    return result


@kernel
def twists_and_powers(columns: Words, signs: Words, step: int, p: int, root_powers: Words) -> tuple[Words, Words]:
    """α/conj(α) and α·conj(α) modulo p, at the `step`-th power of the root. Both are 0 if either factor is."""
    t, size = len(root_powers), len(columns)
    forward, backward = np.empty(t, np.int64), np.empty(t, np.int64)
    for j in range(t):
        forward[j], backward[j] = root_powers[j * step % t], root_powers[-j * step % t]
    twists, powers, product = np.empty(size, np.int64), np.empty(size, np.int64), 1
    for i in range(size):
        value, conjugate, rest = 0, 0, columns[i]
        while rest:
            j = trailing_zeros(rest)
            rest &= rest - 1
            sign = 1 - 2 * (signs[i] >> j & 1)
            value, conjugate = value + sign * forward[j], conjugate + sign * backward[j]
        value, conjugate = value % p, conjugate % p
        powers[i] = value * conjugate % p
        twists[i] = value * value % p * product % p  # all powers are inverted at once, through their product
        product = product * max(powers[i], 1) % p
    inverse = _inverse(product, p)
    for i in range(size - 1, -1, -1):
        twists[i] = twists[i] * inverse % p if powers[i] else 0
        inverse = inverse * max(powers[i], 1) % p
    return twists, powers


@kernel
def images(n: int, side: int, columns: Words, signs: Words, ratio: int, places: Words) -> tuple[Words, Words]:
    """`moved`, for each half row with its own rotation."""
    new_columns, new_signs = np.empty_like(columns), np.empty_like(signs)
    for i in range(len(columns)):
        new_columns[i], new_signs[i] = moved(columns[i], signs[i], side, ratio, places[i], n)
    return new_columns, new_signs


@leaf
def correlation(n: int, side: int, columns: int, signs: int, other_columns: int, other_signs: int, shift: int) -> int:
    """Coefficient `shift` of the first half row times the conjugate of the other."""
    common = columns & rotated(other_columns, shift, n)
    differing = signs ^ rotated(other_signs, shift, n) ^ ~(-1 << shift) * side
    return count_ones(common) - 2 * count_ones(common & differing)


_LOW_BITS = 0x1555555555555555


@leaf
def add_fields(first: int, second: int) -> int:
    """The sum of words of 31 residues modulo 4."""
    return first ^ second ^ (first & second & _LOW_BITS) << 1


@leaf
def negate_fields(word: int) -> int:
    return word ^ (word & _LOW_BITS) << 1


@kernel
def autocorrelations(n: int, side: int, columns: Words, signs: Words, weights: Words) -> tuple[Words, Words]:
    """Two linear hashes of the autocorrelations at the shifts 1 … n/2: modulo 2⁶⁴, and in 31 residues modulo 4."""
    hashes, keys = np.zeros(len(columns), np.int64), np.zeros(len(columns), np.int64)
    for i in range(len(columns)):
        for shift in range(1, n // 2 + 1):
            value = correlation(n, side, columns[i], signs[i], columns[i], signs[i], shift)
            hashes[i] = wrapping_add(hashes[i], np.int64(np.uint64(weights[shift]) * np.uint64(value)))
            fields = weights[shift] & 3 * _LOW_BITS
            keys[i] = add_fields(keys[i], fields * (value & 1) ^ (fields & _LOW_BITS) * (value & 2))
    return hashes, keys
