"""Symmetric rows of odd length as words: bit j − 1 stands for the columns j and −j. Plans use this without Numba."""

from functools import cache

from cocyclic.diagrams import rows as bits

SCRAMBLER = 0x9E3779B97F4A7C15
"""Odd. Ordering words by their product with this spreads the canonical ones evenly over the units."""


def scrambled(word: int) -> int:
    return word * SCRAMBLER % 2**64


@cache
def column_maps(t: int) -> list[list[int]]:
    """For each dilatation up to sign, the identity first, where it sends the bits of columns 1 … m."""
    ratios = [r for r in bits.units(t) if 2 * r <= t + 1 and (2 * r < t or t == 1)]
    return [[min(r * j % t, -r * j % t) - 1 for j in range(1, t // 2 + 1)] for r in ratios]


def symmetric_row(half: int, t: int) -> int:
    """The row with column 0 empty.

    >>> bits.marks(symmetric_row(0b01, 5))
    [1, 4]
    """
    return half << 1 | bits.dilate(half << 1, -1, t)
