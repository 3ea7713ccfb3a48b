"""The spectral bound: at every t-th root of unity ζ ≠ 1, the |a(ζ)|² of the four rows add up to t.

So no row, and no two rows together, can exceed t. In floating point, a(ζ) is a sum of at most 63
terms, each good to 2⁻⁴⁸, so it is off by under 2⁻⁴⁰, and a sum of two |a(ζ)|² by under 2⁻³¹. Rows
are dropped only past t + 2⁻²⁰.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain, combinations
from math import comb

import numpy as np
from numpy.typing import NDArray

from cocyclic.diagrams import rows as bits

_SLACK = 2.0**-20
MAX_TABLE = 1 << 20
"""The most rows that are listed to make a table."""


def _entries(row: int, t: int) -> NDArray[np.int8]:
    return np.array([row >> j & 1 for j in range(t)], np.int8)


def _powers(entries: NDArray[np.int8]) -> NDArray[np.float64]:
    t = entries.shape[-1]
    angles = 2 * np.pi * (np.outer(np.arange(t), np.arange(1, t // 2 + 1)) % t) / t
    powers: NDArray[np.float64] = (entries @ np.cos(angles)) ** 2 + (entries @ np.sin(angles)) ** 2
    return powers


def within_bound(row: int, t: int) -> bool:
    return bool((_powers(_entries(row, t)) <= t + _SLACK).all())


def _choices(t: int, marks: int, symmetric: bool) -> tuple[int, int]:
    return (len(bits.mirror_parts(t, marks)[1]), marks // 2) if symmetric else (t, marks)


def can_tabulate(t: int, marks: Sequence[int], symmetric: bool) -> bool:
    return all(comb(*_choices(t, k, symmetric)) <= MAX_TABLE for k in marks)


@lru_cache(maxsize=4)
def _rows(t: int, marks: int, symmetric: bool) -> tuple[NDArray[np.int8], NDArray[np.float64]]:
    """The rows with this many marks that are within the bound, and their powers."""
    n, k = _choices(t, marks, symmetric)
    chosen = np.fromiter(chain.from_iterable(combinations(range(n), k)), np.int8).reshape(comb(n, k), k)
    entries = np.zeros((len(chosen), n), np.int8)
    np.put_along_axis(entries, chosen, 1, axis=1)
    if symmetric:
        single, pairs = bits.mirror_parts(t, marks)
        entries = entries @ np.array([_entries(pair, t) for pair in pairs], np.int8).reshape(n, t) + _entries(single, t)
    powers = _powers(entries)
    kept = (powers <= t + _SLACK).all(axis=1)
    return entries[kept], powers[kept]


def partners(first: int, t: int, marks: int, symmetric: bool) -> list[int]:
    """The rows with this many marks that are amicable with `first`, and within the bound together with it."""
    entries, powers = _rows(t, marks, symmetric)
    own = _entries(first, t)
    entries = entries[(powers + _powers(own) <= t + _SLACK).all(axis=1)]
    for shift in range(1, t // 2 + 1):
        entries = entries[entries @ (np.roll(own, shift) - np.roll(own, -shift)) == 0]
    return [bits.from_columns(np.flatnonzero(row).tolist()) for row in entries]
