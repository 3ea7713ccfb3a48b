"""The first half of the lift: the power bound, the join, and the list of compressions."""

import itertools
from collections import defaultdict

import numpy as np
import pytest
from known import compressed, tiers

from cocyclic.diagrams.rows import dilatation_ratios
from cocyclic.known.turyn import turyn
from cocyclic.solvers.common.folded_rows import SCRAMBLER
from cocyclic.solvers.common.psd import PSD_BITS, ROOTS, SCALE, column_values
from cocyclic.solvers.symmetric.threes import Lift
from cocyclic.solvers.symmetric.threes.blocks import Block
from cocyclic.solvers.symmetric.threes.compressed_rows import SIGNS
from cocyclic.solvers.symmetric.threes.compressions import Compressions

# Up to swappings and dilatations, by KalKram's note KK-R-0007 (2026).
COMPRESSIONS = {27: 172, 33: 364, 39: 1527, 45: 15542, 51: 17403, 57: 58376, 63: 466561, 69: 600338, 75: 3214732}


def entries(word, e):
    return tuple((1 - 2 * (word >> (SIGNS + j) & 1)) * (1 - 4 * (word >> j & 1)) for j in range(e // 2 + 1))


def unfolded(half):
    return np.concatenate([half, half[..., :0:-1]], axis=-1)


def canonical(rows, e):
    images = ([min(r * j % e, -r * j % e) for j in range(e // 2 + 1)] for r in dilatation_ratios(e))
    return min(tuple(sorted(tuple(row[j] for j in image) for row in rows)) for image in images)


def listed(t):
    found, _ = Compressions(t).of_block(Block(0, 0, max(0, t // 6 - 1)))
    return [[entries(word, t // 3) for word in quadruple] for quadruple in found.tolist()]


def plain_compressions(t):
    """All quadruples of symmetric rows of odd entries whose autocorrelations are 4t, 0, 0, …"""
    e = t // 3
    halves = list(itertools.product((1, -3), *[(1, -1, 3, -3)] * (e // 2)))
    rows = unfolded(np.array(halves))
    shifts = np.stack([(rows * np.roll(rows, n, axis=1)).sum(axis=1) for n in range(e // 2 + 1)], axis=1)
    codes = shifts @ 1000 ** np.arange(e // 2 + 1)  # four shifts add up to at most 36e < 500 in size
    first, second = np.triu_indices(len(rows))
    sums, pairs = codes[first] + codes[second], defaultdict(list)
    for k in np.flatnonzero(np.isin(sums, 4 * t - sums)):
        pairs[sums[k]].append((first[k], second[k]))
    quadruples = ((a, b, c, d) for total in pairs for c, d in pairs[4 * t - total] for a, b in pairs[total] if b <= c)
    return {canonical([halves[i] for i in quadruple], e) for quadruple in quadruples}


@pytest.mark.parametrize("t", [3, 9, 15, 21, 27, pytest.param(33, marks=pytest.mark.slow)])
def test_each_compression_of_the_unpruned_search_is_listed_once(t):
    assert sorted(canonical(rows, t // 3) for rows in listed(t)) == sorted(plain_compressions(t)) != []


@pytest.mark.parametrize("t", tiers(COMPRESSIONS, slow=[63, 69], manual=[75]))
def test_the_published_numbers_of_compressions(t):
    lister, stage = Compressions(t), Lift(t)
    assert sum(len(lister.of_block(stage.block(unit))[0]) for unit in range(stage.units)) == COMPRESSIONS[t]


def colouring_of(rows, e):
    """The canonical colouring of a compression, as x and y without their first column."""
    h, images = e // 2, []
    for r in dilatation_ratios(e):
        signs = [[row[min(r * j % e, -r * j % e)] % 4 for row in rows] for j in range(1, h + 1)]
        odd_rows = [next(i for i in range(4) if column.count(column[i]) == 1) for column in signs]
        colours = [list(dict.fromkeys(odd_rows)).index(i) for i in odd_rows]
        images.append([sum((colour >> bit & 1) << j for j, colour in enumerate(colours)) for bit in (1, 0)])
    x, y = min(images, key=lambda image: (image[0] << h | image[1]) * SCRAMBLER % 2**64)
    return x >> 1, y >> 1


@pytest.mark.parametrize("t", tiers([75, 87, 99], manual=[117]))
def test_the_compression_of_a_known_solution_is_listed(t):
    """At t = 117 there are more roots than lanes."""
    e = t // 3
    rows = [entries(word, e) for word in compressed(turyn(t))]
    found, _ = Compressions(t).of_block(Block(*colouring_of(rows, e), 0))
    alike = [
        q
        for q in ([entries(word, e) for word in q] for q in found.tolist())
        if sorted(map(sum, q)) == sorted(map(sum, rows))
    ]
    assert canonical(rows, e) in {canonical(quadruple, e) for quadruple in alike}


@pytest.mark.parametrize("t", range(3, 128, 6))
def test_rounded_values_are_within_half_a_unit_and_their_sums_fit(t):
    e, h = t // 3, t // 6
    turns = np.outer(np.arange(h + 1), np.arange(1, min(h, ROOTS) + 1)).astype(np.longdouble)
    exact = 2 * np.cos(2 * np.arccos(np.longdouble(-1)) * turns / e) * SCALE / np.sqrt(np.longdouble(4 * t))
    exact[0] /= 2
    for entry in (1, -3):
        table = column_values(e, 4 * t, entry).view(np.int16)
        assert np.abs(table[:, : exact.shape[1]] - entry * exact).max(initial=0) <= 0.5 + 1e-9
        assert not table[:, exact.shape[1] :].any() and np.abs(table.astype(int)).sum(axis=0).max() < 2**15


@pytest.mark.parametrize("t", [45, 63, 69, 81])
def test_rounded_powers_are_never_too_large_and_no_row_within_the_bound_is_dropped(t):
    lister, e, h = Compressions(t), t // 3, t // 6
    stage, squares = Lift(t), lister.buffer.memory.listing.squares
    found = next(found for unit in range(stage.units) if len(found := lister.of_block(stage.block(unit))[0]))
    x, y = colouring_of([entries(word, e) for word in found[0].tolist()], e)
    signs = lister.of_block(Block(x, y, 0))[0][0] >> SIGNS << SIGNS
    lists = lister.buffer.memory.lists
    for i in range(4):
        halves = np.array([entries(int(signs[i]) | threes, e) for threes in range(2 << h)])
        powers = np.fft.rfft(unfolded(halves)).real ** 2
        allowed = np.array([squares >> int(square) & 1 for square in np.rint((powers[:, 0] - 1) / 8)], bool)
        length = lists.classes[i, lists.sizes[i] - 1].stop
        labels = lister.buffer.memory.threes[i, :length]
        assert set(np.flatnonzero(allowed & (powers.max(axis=1) <= 4 * t + 1e-6))) <= set(labels)
        scaled = powers[labels, 1:] * SCALE**2 / (4 * t) / 2 ** (24 - PSD_BITS)
        assert (lists.psds[i, :length, :h] <= scaled).all() and (lists.psds[i, :length, :h] > scaled - 200).all()
