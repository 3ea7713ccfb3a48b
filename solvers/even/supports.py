"""The supports of symmetric Hadamard diagrams: Z, Z + X, Z + Y and Z + X + Y, with X² + XY + Y² = n.

Here bit j of a word stands for the columns j and −j modulo n, for j = 0 … h = ⌊n/2⌋.
"""

from functools import cache

import numpy as np

from cocyclic.diagrams.rows import units
from cocyclic.solvers.parts.dilatations import byte_tables, dilate
from cocyclic.solvers.parts.jit import Words, count_ones, helper, kernel, leaf, trailing_zeros


@cache
def dilatations(n: int) -> Words:
    """The tables of `dilate`, for the ratios other than ±1."""
    ratios = [r for r in units(n) if 1 < r < n / 2]
    return byte_tables([[min(r * j % n, -r * j % n) for j in range(n // 2 + 1)] for r in ratios], n // 2 + 1)


@leaf
def middle(n: int) -> int:
    """For even n, the bit of column h. That column is in all four supports."""
    return (1 - n % 2) << n // 2


@helper
def _sorted_pair(x: int, y: int) -> tuple[int, int]:
    """The two least of X, Y and X + Y. The swappings permute these three."""
    return min(x, y, x ^ y), max(min(x, y), min(max(x, y), x ^ y))


@helper
def _stabiliser(x: int, y: int, tables: Words) -> int:
    """A bit for each dilatation that keeps the pair, or −1 if the pair is not the least of its images."""
    if _sorted_pair(x, y) != (x, y):
        return -1
    keeping = 0
    for r in range(len(tables)):
        image = _sorted_pair(dilate(x, tables, r), dilate(y, tables, r))
        if image < (x, y):
            return -1
        keeping |= (image == (x, y)) << r
    return keeping


@helper
def _solve_for_y(x: int, n: int, products: Words, words: Words) -> int:
    """Y² + XY is linear in Y. Leaves its kernel and then a solution in `words`. Returns the dimension, or −1."""
    size = (n + 1) // 2
    words[size] = (n % 2) << 32
    for b in range(size):
        column = products[b, b]
        for a in range(size):
            column ^= products[a, b] * (x >> a & 1)
        words[b] = column << 32 | 1 << b
        words[size] ^= products[b, b] * (x >> b & 1) << 32
    dimension = 0
    for b in range(size):
        word = words[b]
        if word >> 32 == 0:
            words[dimension] = word
            dimension += 1
            continue
        pivot = trailing_zeros(word >> 32) + 32
        for later in range(b + 1, size + 1):
            words[later] ^= word * (words[later] >> pivot & 1)
    words[dimension] = words[size]
    return -1 if words[dimension] >> 32 else dimension


@kernel
def pairs(n: int, first: int, step: int, products: Words, tables: Words, found: Words) -> int:
    """The least (X, Y, stabiliser) of each class with X = first, first + step, …. Stores those that fit.

    products[a, b] is the product of two columns modulo 2.
    """
    words, count = np.empty(n // 2 + 2, np.int64), 0
    for x in range(first, 1 << (n + 1) // 2, step):
        r = 0
        while r < len(tables) and dilate(x, tables, r) >= x:
            r += 1
        dimension = _solve_for_y(x, n, products, words) if r == len(tables) else -1
        y = words[dimension]
        for number in range(1 << dimension if dimension >= 0 else 0):
            y ^= words[trailing_zeros(number)] if number else 0
            keeping = _stabiliser(x, y, tables)
            if keeping >= 0:
                if count < len(found):
                    found[count, 0], found[count, 1], found[count, 2] = x, y, keeping
                count += 1
    return count


@leaf
def translations(x: int, y: int, n: int) -> tuple[int, int, int]:
    """What operations that keep X and Y add to Z: X, Y and, for odd n, all columns. In echelon form."""
    y = min(y, y ^ x)
    everything = ~(-2 << n // 2) * (n % 2)
    everything = min(everything, everything ^ x)
    return x, y, min(everything, everything ^ y)


@leaf
def reduced(z: int, basis: tuple[int, int, int]) -> int:
    """The translate of Z without the highest bit of any word of the basis."""
    for word in basis:
        z = min(z, z ^ word)
    return z


@leaf
def is_balanced(z: int, x: int, y: int, n: int) -> bool:
    """Whether Z has half of the n columns where X = Y = 0, so that the four weights add up to 2n."""
    blank, single = ~(x | y) & ~(-2 << n // 2), 1 | middle(n)
    inside, outside = blank & z, blank & ~z
    return 2 * (count_ones(inside) - count_ones(outside)) == count_ones(inside & single) - count_ones(outside & single)
