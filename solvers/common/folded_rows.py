"""Folded rows: symmetric rows of odd length as words, in which bit j − 1 stands for the columns j and −j.

Plans use this without Numba.
"""

from functools import cache

from cocyclic.diagrams import rows as bits

SCRAMBLER = 0x9E3779B97F4A7C15
"""Odd. Ordering words by their product with this spreads the canonical ones evenly over the work units.

It is frozen: it decides which unit has an orbit, and so what a checkpoint has covered.
"""


def scrambled(word: int) -> int:
    """The word's place in the order of `SCRAMBLER`."""
    return word * SCRAMBLER % 2**64


@cache
def column_maps(t: int) -> list[list[int]]:
    """For each dilatation up to sign, the identity first, where it sends the bits of columns 1 … m."""
    ratios = [r for r in bits.dilatation_ratios(t) if r == 1 or 2 * r < t]
    return [[min(r * j % t, -r * j % t) - 1 for j in range(1, t // 2 + 1)] for r in ratios]


def symmetric_row(folded: int, t: int) -> int:
    """The row with column 0 empty.

    >>> bits.marks(symmetric_row(0b01, 5))
    [1, 4]
    """
    return (folded << 1) | bits.dilate(folded << 1, -1, t)
