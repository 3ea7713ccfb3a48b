"""One row from each of four lists, such that their hashes have a given sum: the join of 2 + 2.

Each row also has a weight, a square and powers. The four weights and the four squares must have given
sums, and the powers must pass the bound. The rows of one weight and square are a class, and a list
has its classes in order of weight.
"""

from typing import NamedTuple

import numpy as np

from cocyclic.solvers.parts.collisions import TABLE_WORDS, collisions
from cocyclic.solvers.parts.hashes import HASH_BITS
from cocyclic.solvers.parts.jit import Shorts, Words, aligned, helper, leading_zeros, leaf
from cocyclic.solvers.parts.pairs import (
    BLOCK,
    SPARE,
    WORDS,
    Pairing,
    expand,
    index_powers,
    is_full,
    pairing,
    queue_batch,
)
from cocyclic.solvers.parts.powers import ROOTS

LIMIT = 64
"""The sums of the weights and of the squares are less than this."""

WEIGHT, SQUARE, START, STOP = range(4)

NO_ROOM = -1

_WEIGHT_HASH, _SQUARE_HASH = 0x9E3779B97F, 0x6A09E667F3  # any large odd numbers
_WINDOW_PAIRS = 1 << 19  # about this many pairs are tried at a time, so that those that pass stay in the cache


class Lists(NamedTuple):
    powers: Shorts
    """[list, row, root], as `powers.least_power` gives them."""
    hashes: Words
    """[list, row]"""
    classes: Words
    """[list, class, WEIGHT … STOP]"""
    sizes: Words
    """[list]: the number of classes."""


class Join(NamedTuple):
    """Working memory."""

    sides: tuple[Pairing, Pairing]
    present: Words
    """[side, weight]: bit s says that some pair of classes has this weight and the square s."""
    wanted: Words
    """[side, class of the first list, word]: the rows of the second list whose class it may be paired with."""
    boundaries: Words
    """[side, weight]: the first row of the second list with at least this weight."""
    mask: Words
    pairs: Words
    """[side, pair]"""
    table: Words
    found: Words
    """[match, 4]: the rows."""
    counters: Words
    """The pairs that have passed the power bound so far."""


def empty_lists(rows: int, classes: int) -> Lists:
    """Room for `rows` rows in each, which is a multiple of BLOCK."""
    powers, hashes = aligned((4, rows, ROOTS), np.uint16), aligned((4, rows), np.int64)
    return Lists(powers, hashes, np.zeros((4, classes, 4), np.int64), np.zeros(4, np.int64))


def join_memory(lists: Lists, pairs: int, matches: int) -> Join:
    rows, classes = lists.hashes.shape[1], lists.classes.shape[1]
    return Join(
        (pairing(rows), pairing(rows)),
        np.zeros((2, LIMIT), np.int64),
        aligned((2, classes, rows // 64), np.int64),
        np.zeros((2, LIMIT + 1), np.int64),
        aligned(WORDS, np.int64),
        aligned((2, 2 * pairs + SPARE), np.int64),
        aligned(TABLE_WORDS, np.int64),
        np.zeros((matches, 4), np.int64),
        np.zeros(1, np.int64),
    )


@leaf
def _length(lists: Lists, number: int) -> int:
    return int(lists.classes[number, lists.sizes[number] - 1, STOP]) if lists.sizes[number] else 0


@leaf
def _span(start: int, stop: int, word: int) -> int:
    """The bits start … stop − 1 that lie in this word of a bit set."""
    low, high = max(start - 64 * word, 0), min(stop - 64 * word, 64)
    return -1 << low & ~(-2 << (high - 1)) if low < high else 0


@helper
def _mark_present(lists: Lists, side: int, present: Words) -> None:
    for weight in range(LIMIT):
        present[weight] = 0
    for i in range(lists.sizes[2 * side]):
        first = lists.classes[2 * side, i]
        for j in range(lists.sizes[2 * side + 1]):
            second = lists.classes[2 * side + 1, j]
            weight, square = first[WEIGHT] + second[WEIGHT], first[SQUARE] + second[SQUARE]
            if (weight | square) < LIMIT:
                present[weight] |= 1 << square


@helper
def _mark_wanted(lists: Lists, side: int, weights: int, squares: int, work: Join) -> None:
    """A pair of classes is wanted if some pair on the other side makes up both sums."""
    present, rows = work.present[1 - side], _length(lists, 2 * side + 1)
    for i in range(lists.sizes[2 * side]):
        first, wanted = lists.classes[2 * side, i], work.wanted[side, i]
        for word in range((rows + BLOCK - 1) // BLOCK * WORDS):
            wanted[word] = 0
        for j in range(lists.sizes[2 * side + 1]):
            second = lists.classes[2 * side + 1, j]
            weight, square = weights - first[WEIGHT] - second[WEIGHT], squares - first[SQUARE] - second[SQUARE]
            if (weight | square) >= 0 and present[weight] >> square & 1:
                for word in range(second[START] >> 6, (second[STOP] + 63) >> 6):
                    wanted[word] |= _span(second[START], second[STOP], word)
    j = lists.sizes[2 * side + 1]
    for weight in range(LIMIT, -1, -1):
        while j and lists.classes[2 * side + 1, j - 1, WEIGHT] >= weight:
            j -= 1
            rows = lists.classes[2 * side + 1, j, START]
        work.boundaries[side, weight] = rows


@leaf
def _with_class(total: int, weight: int, square: int) -> int:
    return total + weight * _WEIGHT_HASH + square * _SQUARE_HASH


@helper
def _make_keys(lists: Lists, side: int, target: int, row_bits: int, work: Pairing) -> None:
    """The sum of two keys is the hash, then the first row, then the second. Side 1 has `target` less the hash."""
    for number in (2 * side, 2 * side + 1):
        for i in range(lists.sizes[number]):
            rows = lists.classes[number, i]
            for row in range(rows[START], rows[STOP]):
                total = _with_class(lists.hashes[number, row], rows[WEIGHT], rows[SQUARE]) * (1 - 2 * side)
                if number & 1:
                    work.second_keys[row] = total << 2 * row_bits | row & 63
                else:
                    work.first_keys[row] = ((total + side * target) << row_bits | row) << row_bits


@helper
def _side_pairs(lists: Lists, side: int, low: int, high: int, row_bits: int, work: Join) -> int:
    """Store the wanted pairs of weight low … high − 1 that pass the power bound. Returns their number, or NO_ROOM."""
    pairs, boundaries, mask, row_mask = work.pairs[side], work.boundaries[side], work.mask, ~(-1 << row_bits)
    pairing = work.sides[side]
    count = queued = 0
    for block in range((_length(lists, 2 * side + 1) + BLOCK - 1) // BLOCK):
        for i in range(lists.sizes[2 * side]):
            first = lists.classes[2 * side, i]
            start, stop = boundaries[max(low - first[WEIGHT], 0)], boundaries[max(high - first[WEIGHT], 0)]
            if stop <= block * BLOCK or start >= (block + 1) * BLOCK:
                continue
            any_wanted = 0
            for k in range(WORDS):
                mask[k] = work.wanted[side, i, block * WORDS + k] & _span(start, stop, block * WORDS + k)
                any_wanted |= mask[k]
            row = first[START]
            while any_wanted and row < first[STOP]:
                queued, row = queue_batch(pairing, queued, row, first[STOP], block, mask)
                if is_full(queued):
                    count, queued = expand(pairing, queued, row_mask, pairs, count), 0
                    if 2 * count + SPARE > len(pairs):
                        return NO_ROOM
    count = expand(pairing, queued, row_mask, pairs, count)
    return count if 2 * count + SPARE <= len(pairs) else NO_ROOM


@helper
def join(lists: Lists, weights: int, squares: int, target: int, work: Join) -> int:
    """Store every such quadruple of rows in `work.found`, and perhaps a few others that a hash lets through.

    Returns their number, or NO_ROOM if some array of `work` is too short.
    """
    longest = 1
    for side in range(2):
        _mark_present(lists, side, work.present[side])
        longest = max(longest, _length(lists, 2 * side), _length(lists, 2 * side + 1))
    row_bits = max(64 - leading_zeros(longest), (64 - HASH_BITS) // 2)
    for side in range(2):
        first, second = 2 * side, 2 * side + 1
        _mark_wanted(lists, side, weights, squares, work)
        _make_keys(lists, side, _with_class(target, weights, squares), row_bits, work.sides[side])
        index_powers(
            work.sides[side], lists.powers[first], _length(lists, first), lists.powers[second], _length(lists, second)
        )
    found, count = work.found, 0
    windows = min(1 + _length(lists, 0) * _length(lists, 1) // _WINDOW_PAIRS, weights + 1)
    low = 0
    for window in range(windows):
        high = weights + 1 if window == windows - 1 else _window_end(weights, window + 1, windows)
        lefts = _side_pairs(lists, 0, low, high, row_bits, work)
        rights = _side_pairs(lists, 1, weights + 1 - high, weights + 1 - low, row_bits, work)
        if lefts == NO_ROOM or rights == NO_ROOM:
            return NO_ROOM
        work.counters[0] += lefts + rights
        count = collisions(work.pairs[0], lefts, work.pairs[1], rights, 2 * row_bits, work.table, found, count)
        low = high
    if count > len(found):
        return NO_ROOM
    for k in range(count):
        left, right, row_mask = found[k, 0], found[k, 1], ~(-1 << row_bits)
        found[k, 0], found[k, 1] = left >> row_bits & row_mask, left & row_mask
        found[k, 2], found[k, 3] = right >> row_bits & row_mask, right & row_mask
    return count


@leaf
def _window_end(weights: int, number: int, windows: int) -> int:
    """Most pairs have near half of the weights, so the windows share the middle third."""
    return (weights + 1) * (windows + number) // (3 * windows)
