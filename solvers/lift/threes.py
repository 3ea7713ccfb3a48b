"""List the compressed rows with given signs: the choices of the columns whose entry is −3ε and not ε.

Here bit j of a word is column j, for j = 0 … h. A row's weight is its number of entries ±3, and its
square is (s² − 1)/8 for its sum s. Both depend only on how many threes it takes from the columns of
each sign, so a class is all unions of a subset of one size with a subset of another.
"""

from math import comb
from typing import NamedTuple

import numpy as np

from cocyclic.diagrams.distributions import distributions
from cocyclic.solvers.parts.hashes import HASH_BITS, random_words
from cocyclic.solvers.parts.jit import Shorts, Words, aligned, count_ones, helper, leaf, trailing_zeros
from cocyclic.solvers.parts.join import NO_ROOM, SQUARE, START, STOP, WEIGHT, Lists
from cocyclic.solvers.parts.lanes import Lanes, item, put, store
from cocyclic.solvers.parts.powers import ROOTS, column_values, exceeds, least_power, load_roots, rounding_error


class Listing(NamedTuple):
    """Tables for one t, and working memory."""

    squares: int
    """Bit s says that some distribution has a row with the square s."""
    ones: Shorts
    threes: Shorts
    """The `column_values` of the entries 1 and −3."""
    form: Words
    """[a, b]: the hash of the autocorrelations is the sum of form[a, b]·c_a·c_b."""
    subsets: Words
    """All words of h bits, by their number of ones and then in increasing order."""
    firsts: Words
    """[k]: where those with k ones begin."""
    binomials: Words
    values: Shorts
    """[sign, subset, root]: what threes in a subset of the columns of one sign add to the value."""
    columns: Words
    """[sign, subset]: those columns."""
    steps: Words
    """[a, b]: what threes at both columns add to the hash, and on the diagonal what one does."""
    passing: Words


def listing(t: int) -> Listing:
    e, h = t // 3, t // 6
    weights = random_words("autocorrelation", h + 1, HASH_BITS) * (np.arange(h + 1) > 0)
    folded = np.minimum(np.arange(e), e - np.arange(e))
    form = np.zeros((h + 1, h + 1), np.int64)
    np.add.at(form, (folded[:, None], folded), weights[folded[np.arange(e)[:, None] - np.arange(e)]])
    sizes = np.bitwise_count(np.arange(1 << h))
    return Listing(
        sum({1 << square for distribution in distributions(t) for square in distribution.triangular}),
        column_values(e, 4 * t, 1),
        column_values(e, 4 * t, -3),
        form,
        np.argsort(sizes, kind="stable").astype(np.int64),
        np.cumsum([0, *(comb(h, k) for k in range(h))], dtype=np.int64),
        np.array([[comb(n, k) for k in range(h + 1)] for n in range(h + 1)], np.int64),
        aligned((2, 1 << h, ROOTS), np.uint16),
        np.zeros((2, 1 << h), np.int64),
        np.zeros((h + 1, h + 1), np.int64),
        np.zeros(comb(h, h // 2) + 1, np.int64),
    )


def most_classes(t: int) -> int:
    return (t // 6 + 2) ** 2


@leaf
def _sign(signs: int, column: int) -> int:
    return 1 - 2 * (signs >> column & 1)


@helper
def _tabulate_hash(signs: int, h: int, work: Listing) -> int:
    """Fill `work.steps`, and return the hash of the signs alone. The steps are in units of 16."""
    total = 0
    for a in range(h + 1):
        line = 0
        for b in range(h + 1):
            term = work.form[a, b] * _sign(signs, a) * _sign(signs, b)
            work.steps[a, b] = 2 * term
            line += term
        work.steps[a, a] = work.form[a, a] - line // 2
        total += line
    return total


@leaf
def _hash(threes: int, steps: Words) -> int:
    total = 0
    while threes:
        line, others = trailing_zeros(threes) * len(steps), threes
        while others:
            total += item(steps, line + trailing_zeros(others))
            others &= others - 1
        threes &= threes - 1
    return total


@leaf
def _tabulate_values(signs: int, h: int, work: Listing) -> Lanes:
    """Fill `work.values` and `work.columns`, and return the value of the signs alone."""
    total, values, columns = load_roots(work.ones, 0), work.values, work.columns
    for negative in range(2):
        origin, size = negative << h, 1
        for a in range(1, h + 1):
            if signs >> a & 1 == negative:
                total += load_roots(work.ones, a) * _sign(signs, a)
                step = (load_roots(work.threes, a) - load_roots(work.ones, a)) * _sign(signs, a)
                for subset in range(origin, origin + size):
                    store(values, subset + size, load_roots(values, subset) + step)
                    put(columns, subset + size, item(columns, subset) | 1 << a)
                size *= 2
    return total


@leaf
def _passing(value: Lanes, h: int, negatives: int, plus: int, minus: int, work: Listing) -> int:
    """Store the subsets of these sizes whose row may be within the power bound, in pairs. Returns their number."""
    subsets, values, error = work.subsets, work.values, rounding_error(h + 1)
    outer, outers, outer_origin = work.firsts[plus], work.binomials[h - negatives, plus], 0
    inner, inners, inner_origin = work.firsts[minus], work.binomials[negatives, minus], 1 << h
    if outers > inners:
        outer, outers, outer_origin, inner, inners, inner_origin = inner, inners, inner_origin, outer, outers, 0
    count = 0
    for i in range(outer, outer + outers):
        first = outer_origin + item(subsets, i)
        partial = value + load_roots(values, first)
        for j in range(inner, inner + inners):
            second = inner_origin + item(subsets, j)
            put(work.passing, count, first << 32 | second)
            count += not exceeds(partial + load_roots(values, second), error)
    return count


@helper
def list_rows(signs: int, h: int, work: Listing, lists: Lists, number: int, labels: Words) -> tuple[int, int]:
    """Fill list `number`, and its `labels` with each row's threes.

    Returns the number of rows, or NO_ROOM, and the hash of the signs. A row's own is that plus 16 times its entry.
    """
    own_hash, plain = _tabulate_hash(signs, h, work), _tabulate_values(signs, h, work)
    negatives, error = count_ones(signs), rounding_error(h + 1)
    powers, hashes, classes = lists.powers[number], lists.hashes[number], lists.classes[number]
    rows = size = 0
    for weight in range(2 * h + 2):
        centre = weight & 1
        value = plain + (load_roots(work.threes, 0) - load_roots(work.ones, 0)) * centre
        for minus in range(max(0, weight // 2 - (h - negatives)), min(negatives, weight // 2) + 1):
            plus = weight // 2 - minus
            total = 2 * h + 1 - 4 * negatives - 4 * centre - 8 * (plus - minus)
            square = (total * total - 1) // 8
            if square >= 63 or not work.squares >> square & 1:
                continue
            count = _passing(value, h, negatives, plus, minus, work)
            if rows + count > len(hashes):
                return NO_ROOM, own_hash
            for k in range(count):
                first, second = item(work.passing, k) >> 32, item(work.passing, k) & 0xFFFFFFFF
                store(
                    powers,
                    rows + k,
                    least_power(value + load_roots(work.values, first) + load_roots(work.values, second), error),
                )
                threes = item(work.columns, first) | item(work.columns, second) | centre
                put(labels, rows + k, threes)
                put(hashes, rows + k, _hash(threes, work.steps))
            if count:
                classes[size, WEIGHT], classes[size, SQUARE] = weight, square
                classes[size, START], classes[size, STOP] = rows, rows + count
                rows, size = rows + count, size + 1
    lists.sizes[number] = size
    return rows, own_hash
