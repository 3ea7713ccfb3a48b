"""One row of a diagram: an integer whose bit j is set when column j is marked."""

import operator
from collections.abc import Iterable
from functools import cache
from math import gcd

from cocyclic.errors import InputError

MAX_SEARCH_T = 127
MAX_T = 10_001
PRINT_ORDER = (1, 2, 3, 0)
"""The paper prints the cosets of ∂2, ∂3, ∂4 and ∂1, from top to bottom."""


def check_t(t: int, limit: int = MAX_SEARCH_T) -> int:
    """Return t as an int if it is odd and in 1 … limit; otherwise say why not."""
    if isinstance(t, bool) or not hasattr(t, "__index__"):
        raise InputError(f"t must be a whole number, not {t!r}")
    t = operator.index(t)
    if t < 1:
        raise InputError(f"t must be positive, not {t}")
    if t > limit:
        raise InputError(f"t must be at most {limit} here, not {t}")
    if t % 2 == 0:
        raise InputError(f"t must be odd, not {t} (the matrices have order 4t)")
    return t


@cache
def units(t: int) -> tuple[int, ...]:
    """The ratios of the dilatations: the residues prime to t."""
    return tuple(r for r in range(1, t + 1) if gcd(r, t) == 1)


def divisors(t: int) -> list[int]:
    """The divisors of t above 1, in increasing order."""
    return [d for d in range(2, t + 1) if t % d == 0]


def prime_factors(t: int) -> list[int]:
    return [p for p in divisors(t) if divisors(p) == [p]]


def from_columns(columns: Iterable[int]) -> int:
    """The row with marks in these distinct columns."""
    return sum(1 << j for j in columns)


def marks(row: int) -> list[int]:
    return [j for j, bit in enumerate(reversed(f"{row:b}")) if bit == "1"]


def complement(row: int, t: int) -> int:
    return row ^ ((1 << t) - 1)


def lighter(row: int, t: int) -> int:
    """The row or its complement, whichever has fewer marks."""
    return row if 2 * row.bit_count() < t else complement(row, t)


def rotate(row: int, places: int, t: int) -> int:
    """Move the mark of column j to column j − places."""
    places %= t
    return (row >> places | row << (t - places)) & ((1 << t) - 1)


def dilate(row: int, ratio: int, t: int) -> int:
    """Move the mark of column j to column ratio·j."""
    return from_columns(j * ratio % t for j in marks(row))


def axes(row: int, t: int) -> tuple[int, ...]:
    """The columns about which the row is its own mirror image."""
    mirrored = dilate(row, -1, t)
    return tuple(c for c in range(t) if rotate(row, 2 * c, t) == mirrored)


def ingredient(row: int, t: int) -> tuple[int, ...]:
    """The paths that the row gives in the matrix rows 5, 9, …, 2t − 1.

    >>> ingredient(from_columns([3, 4]), 5)
    (1, 2)
    """
    return tuple((row ^ rotate(row, shift, t)).bit_count() // 2 for shift in range(1, t // 2 + 1))
