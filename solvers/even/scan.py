"""The scan: for each support up to rotation and dilatation, the half rows that pass the filter of the twists.

Nearly all signs fail a quick test, made on many at once: at each order the trace of t·α/conj(α)
must be an integer. The others get the whole filter. α is summed without rounding, as in
`twists.filter`, and docs/even.md carries the error bound through to the two constants below.
"""

from functools import cache

import numpy as np

from cocyclic.diagrams.rows import divisors, units
from cocyclic.solvers.even.halves import NEGAPERIODIC, ODD_COLUMNS, PERIODIC, rotated
from cocyclic.solvers.parts.dilatations import byte_tables, dilate
from cocyclic.solvers.parts.floats import FLOATS, floats_above, lesser, load_floats, off_integer
from cocyclic.solvers.parts.jit import Words, count_ones, helper, kernel, leading_zeros, leaf, trailing_zeros
from cocyclic.solvers.twists.filter import REJECTED, Floats, Spectrum, judge, spectrum

_SMALL_POWER = 2.0**-14  # below this the quick test does not judge
_TRACE_SLACK = 2.0**-14
_BLOCK_BITS = 6

Scanned = tuple[int, Words, Words]
"""A support, and the signs of P and of N that passed the filter."""


@cache
def orders(n: int, side: int) -> tuple[int, ...]:
    """The orders of the roots of xⁿ − 1 or xⁿ + 1, from the largest degree down."""
    own = (d for d in (1, *divisors(2 * n)) if (n % d == 0) == (side == PERIODIC))
    return tuple(sorted(own, key=lambda d: (-len(units(d)), -d)))


@leaf
def _has_lesser_rotation(image: int, support: int, n: int) -> bool:
    least = image
    for places in range(n):
        least = min(least, rotated(image, places, n))
    return least < support


@kernel
def _least_supports(n: int, first: int, step: int, tables: Words, found: Words) -> int:
    """Such a support is odd and less than 2ⁿ⁻¹, unless it is empty. Stores those that fit."""
    count = 0
    for support in range(2 * first + 1, 1 << (n - 1), 2 * step):
        gaps, r = ~support & ~(-1 << n), 0
        for _ in range(leading_zeros(support) + n - 64):
            gaps &= gaps >> 1
        if gaps or 2 * count_ones(support) > n:  # the longest gap of the least rotation is at its top
            continue
        while r < len(tables) and not _has_lesser_rotation(dilate(support, tables, r), support, n):
            r += 1
        if r == len(tables):
            if count < len(found):
                found[count] = support
            count += 1
    return count


def least_supports(n: int, first: int, step: int) -> list[int]:
    """A share of the supports of at most n/2 columns that are least under rotations and dilatations."""
    tables = byte_tables([[r * j % n for j in range(n)] for r in units(n)], n)
    found, count = np.empty(0, np.int64), 1 << 14
    while count > len(found):
        found = np.empty(count, np.int64)
        count = _least_supports(n, first, step, tables, found)
    return [*[0] * (first == 0), *found[:count].tolist()]


@leaf
def _quick_test(block: Floats, vector: int, offsets: Floats, start: int, stop: int, t: int) -> int:
    """A bit for each lane that certainly fails at the roots of one order.

    The fractions Re(α)²/|α|² are added with one division in all.
    """
    roots = len(offsets)
    numerator = load_floats(block, 0) * 0.0
    least = denominator = numerator + 1.0
    for f in range(start, stop):
        real = load_floats(block, 2 * (vector * roots + f)) + offsets[f, 0]
        imaginary = load_floats(block, 2 * (vector * roots + f) + 1) + offsets[f, 1]
        square = real * real
        power = imaginary * imaginary + square
        numerator, denominator = numerator * power + square * denominator, denominator * power
        least = lesser(power, least)
    trace = numerator / denominator * (4.0 * t)  # up to an integer
    return floats_above(off_integer(trace), _TRACE_SLACK) & floats_above(least, _SMALL_POWER)  # type: ignore[no-any-return]


@helper
def _block(columns: list[int], roots: Spectrum) -> Floats:
    """[vector, root, real or imaginary part, lane]: what each choice of negative entries in the columns adds to α."""
    block = np.zeros((-(-(1 << len(columns)) // FLOATS), roots.cos.shape[1], 2, FLOATS))
    for number in range(1, 1 << len(columns)):
        j, rest = columns[trailing_zeros(number)], number & (number - 1)
        for f in range(block.shape[1]):
            for part, table in enumerate((roots.cos, roots.sin)):
                before = block[rest // FLOATS, f, part, rest % FLOATS]
                block[number // FLOATS, f, part, number % FLOATS] = before - 2 * table[j, f]
    return block


@leaf
def _add_column(offsets: Floats, roots: Spectrum, j: int, times: int) -> None:
    for f in range(len(offsets)):
        offsets[f, 0] += times * roots.cos[j, f]
        offsets[f, 1] += times * roots.sin[j, f]


@helper
def _passing_signs(n: int, columns: int, roots: Spectrum, found: Words, count: int) -> int:
    """Append the normal signs on these columns that pass, as far as they fit. Returns their new number."""
    free = [j for j in range(n) if (columns & (columns - 1)) >> j & 1]
    inner = min(len(free), max(_BLOCK_BITS, min(len(free) // 2, _BLOCK_BITS + 2)))
    block, offsets = _block(free[:inner], roots), np.zeros((roots.cos.shape[1], 2))
    for j in range(n):
        _add_column(offsets, roots, j, columns >> j & 1)
    real, imaginary, entries = np.empty(roots.cos.shape[1]), np.empty(roots.cos.shape[1]), np.empty(n, np.int8)
    outer = 0
    for step in range(1 << (len(free) - inner)):
        if step:
            j = free[inner + trailing_zeros(step)]
            outer ^= 1 << j
            _add_column(offsets, roots, j, 2 - 4 * (outer >> j & 1))
        for vector in range(len(block)):
            doubtful, level = ~(-1 << min(FLOATS, 1 << inner)), 1
            while doubtful and level < len(roots.starts):
                doubtful &= ~_quick_test(block, vector, offsets, roots.starts[level - 1], roots.starts[level], 2 * n)
                level += 1
            while doubtful:
                signs, number = outer, vector * FLOATS + trailing_zeros(doubtful)
                doubtful &= doubtful - 1
                for k in range(inner):
                    signs |= (number >> k & 1) << free[k]
                for j in range(n):
                    entries[j] = (columns >> j & 1) - 2 * (signs >> j & 1)
                if judge(entries, roots, 2 * n, real, imaginary) != REJECTED:
                    if count < len(found):
                        found[count] = signs
                    count += 1
    return count


@kernel
def _scan(n: int, columns: int, side: int, roots: tuple[Spectrum, Spectrum], found: Words) -> tuple[int, int]:
    """The numbers of passing signs on these columns and, if there are any, on the others for the other side."""
    first = _passing_signs(n, columns, roots[side], found, 0)
    both = _passing_signs(n, columns ^ ~(-1 << n), roots[1 - side], found, first) if first else 0
    return first, both - first


def _alternated(columns: int, signs: Words) -> Words:
    changed = signs ^ columns & ODD_COLUMNS
    return np.where(changed & columns & -columns, changed ^ columns, changed)


def scan(n: int, first: int, step: int) -> tuple[int, list[Scanned]]:
    """The number of supports in one share, and those of them and of their complements where both sides have signs.

    The side with fewer columns goes first. For odd n the alternation exchanges the sides, which spares the complements.
    """
    roots = spectrum(2 * n, orders(n, PERIODIC)), spectrum(2 * n, orders(n, NEGAPERIODIC))
    supports, found, kept = least_supports(n, first, step), np.empty(1 << 20, np.int64), list[Scanned]()
    for columns in supports:
        others = columns ^ ~(-1 << n)
        for side in range(1 + (n % 2 == 0 and 2 * columns.bit_count() < n)):
            counts = _scan(n, columns, side, roots, found)
            if sum(counts) > len(found):
                found = np.empty(2 * sum(counts), np.int64)
                _scan(n, columns, side, roots, found)
            if all(counts):
                lighter, heavier = np.split(found[: sum(counts)].copy(), counts[:1])
                kept.append((others, heavier, lighter) if side else (columns, lighter, heavier))
                if n % 2:
                    kept.append((others, _alternated(others, heavier), _alternated(columns, lighter)))
    return len(supports), kept
