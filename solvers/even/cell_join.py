"""Find the Hadamard diagrams in one group of half rows: first four supports, then the signs of each side.

A *cell* is the rows with one support whose autocorrelations agree modulo 4 on both sides. Rows with one
twist and one support always do, so there are few cells. Hashes are linear, so equal sums are never
missed, and what they let through is tested exactly.
"""

from typing import NamedTuple

import numpy as np

from cocyclic.solvers.even.distinct import CASE_WORDS
from cocyclic.solvers.even.groups import Group
from cocyclic.solvers.even.halves import side_support
from cocyclic.solvers.even.labels import add_fields, autocorrelations, correlation, negate_fields
from cocyclic.solvers.parts.collisions import TABLE_WORDS, collisions
from cocyclic.solvers.parts.half_rows import SCRAMBLER
from cocyclic.solvers.parts.hashes import random_words
from cocyclic.solvers.parts.jit import Words, count_ones, helper, kernel, leading_zeros, leaf, wrapping_add
from cocyclic.solvers.parts.plain_join import equal_pairs

_PAIRS_AT_ONCE = 1 << 16
_MIXER = np.uint64(SCRAMBLER)


class Cells(NamedTuple):
    supports: Words
    keys: Words
    """[cell, side]: the hash of the autocorrelations modulo 4."""
    anchors: Words
    ranges: Words
    """[cell, side]: the start and stop of its half rows."""
    signs: Words
    hashes: Words


def _cells(n: int, group: Group) -> Cells:
    classes, rows, offset = [], [], 0
    for side, halves in enumerate(group):
        weights = random_words(f"side {side}", n // 2 + 1)
        hashes, keys = autocorrelations(n, side, halves.columns(side, n), halves.signs, weights)
        order = np.lexsort((keys, halves.supports))
        halves, keys = halves.where(order), keys[order]
        starts = np.flatnonzero(np.diff(halves.supports, prepend=-1) | np.diff(keys, prepend=-1))
        ranges = offset + np.stack([starts, np.append(starts[1:], len(keys))], axis=1)
        classes.append((halves.supports[starts], keys[starts], np.logical_or.reduceat(halves.anchors, starts), ranges))
        rows.append((halves.signs, hashes[order]))
        offset += len(keys)
    chosen = equal_pairs(classes[0][0], classes[1][0])
    first, second = ([array[positions] for array in side] for side, positions in zip(classes, chosen, strict=True))
    return Cells(
        first[0],
        np.stack([first[1], second[1]], axis=1),
        np.flatnonzero(first[2] | second[2]),
        np.stack([first[3], second[3]], axis=1),
        *map(np.concatenate, zip(*rows, strict=True)),
    )


@helper
def _matches(left: Words, right: Words, shift: int, table: Words) -> Words:
    """The pairs of entries that are equal from bit `shift` on. Neither array is changed."""
    lefts, rights = len(left), len(right)
    found, count = np.empty((0, 2), np.int64), 16 + (lefts + rights) // 8
    while count > len(found):
        found = np.empty((count, 2), np.int64)
        first, second = np.empty(2 * lefts, np.int64), np.empty(2 * rights, np.int64)
        for k in range(lefts):
            first[k] = left[k]
        for k in range(rights):
            second[k] = right[k]
        count = collisions(first, lefts, second, rights, shift, table, found, 0)
    return found[:count]


@helper
def _sums(hashes: Words, first: Words, second: Words, sign: int, shift: int) -> Words:
    """The hashes of all pairs from two ranges, above their numbers."""
    sums, number = np.empty((first[1] - first[0]) * (second[1] - second[0]), np.int64), 0
    for i in range(first[0], first[1]):
        for k in range(second[0], second[1]):
            total = np.int64(np.uint64(wrapping_add(hashes[i], hashes[k])) * np.uint64(sign))
            sums[number] = total & -1 << shift | number
            number += 1
    return sums


@helper
def _is_solution(n: int, side: int, supports: Words, signs: Words) -> bool:
    """The exact test: the autocorrelations cancel, and every two half rows are amicable."""
    for shift in range(1, n // 2 + 1):
        total = 0
        for a in range(4):
            own = side_support(supports[a], side, n)
            total += correlation(n, side, own, signs[a], own, signs[a], shift)
            for b in range(a):
                other = side_support(supports[b], side, n)
                forward = correlation(n, side, own, signs[a], other, signs[b], shift)
                if forward != correlation(n, side, other, signs[b], own, signs[a], shift):
                    return False
        if total:
            return False
    return True


@leaf
def _size(cells: Cells, cell: int, side: int) -> int:
    return cells.ranges[cell, side, 1] - cells.ranges[cell, side, 0]  # type: ignore[no-any-return]


@helper
def _solve_side(n: int, side: int, cells: Cells, case: Words, table: Words, signs: Words, count: int) -> int:
    """Meet in the middle, with the pairing that gives the fewest pairs. Appends the solutions that fit."""
    order, fewest = (0, 1, 2, 3), 1 << 62
    for a, b, c, d in ((0, 1, 2, 3), (0, 2, 1, 3), (0, 3, 1, 2)):
        pairs = _size(cells, case[4 + a], side) * _size(cells, case[4 + b], side)
        pairs += _size(cells, case[4 + c], side) * _size(cells, case[4 + d], side)
        if pairs < fewest:
            order, fewest = (a, b, c, d), pairs
    a, b, c, d = order
    ranges, shift, words = cells.ranges[:, side], 64 - leading_zeros(fewest), np.empty(4, np.int64)
    left = _sums(cells.hashes, ranges[case[4 + a]], ranges[case[4 + b]], 1, shift)
    right = _sums(cells.hashes, ranges[case[4 + c]], ranges[case[4 + d]], -1, shift)
    for match in _matches(left, right, shift, table):
        for half, (first, second) in enumerate(((a, b), (c, d))):
            i, k = divmod(match[half] & ~(-1 << shift), _size(cells, case[4 + second], side))
            words[first] = cells.signs[ranges[case[4 + first], 0] + i]
            words[second] = cells.signs[ranges[case[4 + second], 0] + k]
        if _is_solution(n, side, case, words):
            for row in range(4 * (count < len(signs))):
                signs[count, row] = words[row]
            count += 1
    return count


@helper
def _solve(n: int, cells: Cells, case: Words, table: Words, signs: Words, count: int) -> int:
    """Append the signs of both sides, the shorter lists first, unless one has none. Returns their new number."""
    excess = 1.0
    for row in range(4):
        excess *= _size(cells, case[4 + row], 0) / _size(cells, case[4 + row], 1)
    stop = count
    for side in (1, 0) if excess > 1 else (0, 1):
        start, stop = stop, _solve_side(n, side, cells, case, table, signs, stop)
        if stop == start:
            return count
        case[8 + 2 * side], case[9 + 2 * side] = start, stop
    return stop


@leaf
def _mixed(word: int) -> int:
    product = np.uint64(word) * _MIXER
    return np.int64(product ^ product >> np.uint64(29))  # type: ignore[return-value]


@helper
def _pair_entries(
    keys: Words, weights: Words, firsts: Words, heads: Words, links: Words, residue: int, ordered: bool, bits: int
) -> Words:
    """The pairs whose keys add up to the residue in their low bits, as a hash of key and weight above two cells."""
    entries = []
    for first in firsts:
        second = heads[add_fields(residue, negate_fields(keys[first])) & (len(heads) - 1)]
        while second >= first * ordered:
            mixed = _mixed(_mixed(add_fields(keys[first], keys[second])) ^ weights[first] + weights[second])
            entries.append(mixed & -1 << 2 * bits | first << bits | second)
            second = links[second]
    return np.array(entries, np.int64)


@helper
def _buckets(keys: Words, size: int) -> tuple[Words, Words]:
    """The last cell with each value of the low bits, and for each cell the one before it."""
    heads, links = np.full(size, -1), np.empty(len(keys), np.int64)
    for cell in range(len(keys)):
        links[cell], heads[keys[cell] & (size - 1)] = heads[keys[cell] & (size - 1)], cell
    return heads, links


@kernel
def _join(n: int, cells: Cells, table: Words, cases: Words, signs: Words) -> tuple[int, int, int]:
    """Try an anchor with any three cells in order. Returns as `search_supports` does."""
    size, buckets = len(cells.supports), 1
    while size * size > buckets * _PAIRS_AT_ONCE and buckets < size:
        buckets *= 4
    every, bits = np.arange(size), 64 - leading_zeros(size)
    keys, opposites, weights, lacking = np.empty((4, size), np.int64)
    for cell in range(size):
        keys[cell] = add_fields(cells.keys[cell, 0], cells.keys[cell, 1])
        weights[cell] = count_ones(cells.supports[cell])
        opposites[cell], lacking[cell] = negate_fields(keys[cell]), n - weights[cell]
    (heads, links), (opposite_heads, opposite_links) = _buckets(keys, buckets), _buckets(opposites, buckets)
    tried = solved = count = 0
    for residue in range(buckets):
        left = _pair_entries(keys, weights, cells.anchors, heads, links, residue, False, bits)
        right = _pair_entries(opposites, lacking, every, opposite_heads, opposite_links, residue, True, bits)
        for match in _matches(left, right, 2 * bits, table):
            case, weight = cases[min(solved, len(cases) - 1)], 0
            for row in range(4):
                case[4 + row] = match[row // 2] >> bits * (1 - row % 2) & ~(-1 << bits)
                case[row] = cells.supports[case[4 + row]]
                weight += count_ones(case[row])
            if case[5] <= case[6] and weight == 2 * n:
                stop = _solve(n, cells, case, table, signs, count)
                tried, solved, count = tried + 1, solved + (stop > count), stop
    return tried, solved, count


class Joiner:
    def __init__(self, n: int) -> None:
        self._n, self._table = n, np.empty(TABLE_WORDS, np.int64)
        self._make_room(1 << 16)

    def _make_room(self, room: int) -> None:
        self._cases, self._signs = np.empty((room // 4, CASE_WORDS), np.int64), np.empty((room, 4), np.int64)

    def cases(self, group: Group) -> tuple[int, Words, Words]:
        """The quadruples of cells that were tried; and the cases and signs, as `distinct` reads them."""
        cells = _cells(self._n, group)
        while True:
            tried, solved, count = _join(self._n, cells, self._table, self._cases, self._signs)
            if solved < len(self._cases) and count < len(self._signs):
                return tried, self._cases[:solved], self._signs[:count]
            self._make_room(max(8 * solved, 2 * count))
