"""Every engine with room for one result, and every fixed capacity at its limit and past it."""

import re
from collections import Counter

import numpy as np
import pytest
from known import ROOT, orbits_of, solve_here

from cocyclic import SearchError
from cocyclic.solvers.common import spectra
from cocyclic.solvers.common.buffers import Buffer, BufferFullError, CapacityError
from cocyclic.solvers.common.collisions import LEAST_HASH_BITS, collider, collisions
from cocyclic.solvers.common.shares import WHOLE, Share
from cocyclic.solvers.common.sweep import FORM_SIZE, SWEEP, sweep
from cocyclic.solvers.halves import Halves
from cocyclic.solvers.halves.ring import ring
from cocyclic.solvers.native import bits
from cocyclic.solvers.native.jit import helper, record
from cocyclic.solvers.nonsymmetric.even_scan import HalfMatching, HalfScan
from cocyclic.solvers.nonsymmetric.even_scan.labels import labels_and_psds
from cocyclic.solvers.nonsymmetric.even_scan.passing import scan
from cocyclic.solvers.nonsymmetric.scan import Matching, RowScan
from cocyclic.solvers.nonsymmetric.scan.families import Family, filter_rows
from cocyclic.solvers.nonsymmetric.scan.groups import field
from cocyclic.solvers.nonsymmetric.theorems import Fillings, Levels
from cocyclic.solvers.nonsymmetric.theorems.levels import compressions
from cocyclic.solvers.nonsymmetric.theorems.refinements import Top
from cocyclic.solvers.symmetric.fives import LiftByFive
from cocyclic.solvers.symmetric.fives import lifts as fives
from cocyclic.solvers.symmetric.sieve import Sieve
from cocyclic.solvers.symmetric.sieve.crossbred import MOST_LINEARISED
from cocyclic.solvers.symmetric.sieve.ranges import search_unit
from cocyclic.solvers.symmetric.sieve.units import Unit
from cocyclic.solvers.symmetric.split import Split, SplitByHeaviest
from cocyclic.solvers.symmetric.split import stage as split_stage
from cocyclic.solvers.symmetric.split.quadratic import MOST_INNER
from cocyclic.solvers.symmetric.split.search import search_supports
from cocyclic.solvers.symmetric.split.supports import least_pairs
from cocyclic.solvers.symmetric.threes import Lift
from cocyclic.solvers.symmetric.threes.compressed_rows import as_word
from cocyclic.solvers.symmetric.threes.compressions import Compressions
from cocyclic.solvers.symmetric.threes.equations import build_equations, equations
from cocyclic.solvers.symmetric.threes.lifts import Lifts
from cocyclic.solvers.symmetric.threes.variables import list_variables

ENGINES = {
    "the sieve": ([Sieve(33)], {"sieve"}),
    "the sweep": ([Sieve(33, linearised=0)], {"sieve"}),
    "the lift": ([Lift(39)], {"compressions", "lifts"}),
    "the lift by 5": ([LiftByFive(25)], {"lifts by 5"}),
    "the level search": ([Levels(27, 3, True), Fillings(27, 3, True)], {"refinements", "lifts"}),
    "its joining": ([Levels(25, 5, True), Fillings(25, 5, True)], {"refinements", "join by parities"}),
    "the scan": ([RowScan(21, True), Matching(21, True)], {"compressions of the scan", "rows of a family"}),
    "the split": ([Split(24)], {"pairs", "cases of the split", "canonical forms"}),
    "the heaviest row": (
        [SplitByHeaviest(18)],
        {"pairs", "supports that the heaviest row leaves", "cases of the split", "canonical forms"},
    ),
    "the join of halves": ([Halves(8, "000111")], {"supports of the halves", "vectors of a side"}),
    "the even scan": (
        [HalfScan(18), HalfMatching(18)],
        {"supports", "passing signs", "cases of the scan", "canonical forms"},
    ),
}


def searched(stages):
    rows, outcomes = frozenset(), []
    for stage in stages:
        found, notes = solve_here(stage.given(rows))
        rows = notes.rows
        outcomes.append((orbits_of(found), len(found), notes))
    return outcomes


@pytest.mark.parametrize(
    "engine",
    [
        pytest.param(name, marks=pytest.mark.slow)
        if name in ("the sweep", "the lift by 5", "the heaviest row")
        else name
        for name in ENGINES
    ],
)
def test_room_for_one_gives_the_same_orbits_rows_and_tallies(monkeypatch, engine):
    stages, rooms = ENGINES[engine]
    usual = searched(stages)
    split_stage._pairs.cache_clear()
    ring.cache_clear()
    monkeypatch.setattr(Buffer, "forced_size", 1)
    monkeypatch.setattr(Buffer, "growths", Counter())
    assert searched(stages) == usual and any(orbits or notes.rows for orbits, _, notes in usual)
    assert set(Buffer.growths) == rooms


def test_those_are_all_the_rooms_and_no_other_loop_retries():
    sources = {path: path.read_text("utf-8") for path in (ROOT / "solvers").rglob("*.py")}
    names = {name for source in sources.values() for name in re.findall(r'\b(?:Buffer|_buffer)\("([^"]+)"', source)}
    assert names == set().union(*(rooms for _, rooms in ENGINES.values()))
    assert [path.name for path, source in sources.items() if "except BufferFullError" in source] == ["buffers.py"]


@pytest.mark.parametrize(
    "search",
    [
        lambda: search_unit(129, Unit(0, 0, 0, 0), 5),
        lambda: search_unit(127, Unit(0, 0, 0, 0), MOST_LINEARISED + 1),
        lambda: Compressions(129),
        lambda: Lifts(129),
        lambda: fives.Lifts(105),
        lambda: search_supports(64, least_pairs(2, WHOLE), WHOLE),
        lambda: search_supports(8, least_pairs(8, WHOLE), WHOLE, MOST_INNER + 1),
        lambda: scan(64, []),
        lambda: filter_rows(129, [], WHOLE, False),
        lambda: compressions(Top(135, 3, 1), (1, 1, 1, 1), False),
    ],
)
def test_one_step_past_a_capacity_is_refused(search):
    """The orders that the commands take never get there. A wider limit on t would, and must not pass silently."""
    with pytest.raises(CapacityError, match="this search needs"):
        search()
    assert issubclass(CapacityError, SearchError)


@pytest.mark.slow
def test_the_kernels_that_check_a_capacity_themselves():
    with pytest.raises(CapacityError):
        sweep(record(SWEEP), 0, FORM_SIZE, np.empty(1, np.int64))
    shift = 64 - LEAST_HASH_BITS
    left, right = (np.array(hashes) << shift for hashes in ([1, 2, -3], [-3, 5, 1, 1]))
    assert collisions(left.copy(), right.copy(), shift, collider(4), 0) == 3
    with pytest.raises(BufferFullError):
        collisions(left.copy(), right.copy(), shift, collider(4), 2)
    with pytest.raises(CapacityError):
        collisions(left, right, shift + 1, collider(4), 0)


@pytest.mark.slow
def test_the_lift_at_123_with_the_most_variables():
    """Five columns of four threes leave fifteen of four variables each. Q must still be T(n) modulo (1 − ω)³."""
    from test_lift import residues, trits

    t, h, generator, work = 123, 20, np.random.default_rng(0), equations()
    for _ in range(2000):  # until the S(n) are multiples of 3, as those of a compression are
        sigma = generator.choice([1, -1], (4, h + 1)) * (np.arange(h + 1) > 5)
        whole = np.hstack([sigma, sigma[:, :0:-1]])
        S = np.array([(whole * np.roll(whole, n, axis=1)).sum() for n in range(1, 17)])
        if (S % 3 == 0).sum() >= 9:
            break
    rows = np.array([as_word(np.where(row == 0, -3, row).tolist()) for row in whole])
    count = list_variables(rows, h, False, work.variables)
    assert count == 3 * h + 1
    build_equations(rows, h, count, work)
    values = np.hstack([generator.integers(3, size=(30, count - 1)), np.ones((30, 1), np.int64)])
    places = np.zeros((30, 4, h + 1), np.int64)
    for u, (column, plus, minus, _) in enumerate(work.variables[:count].tolist()):
        places[:, :, column] += np.outer(values[:, u], (plus >> np.arange(4) & 1) - (minus >> np.arange(4) & 1))
    p = residues(rows.tolist(), places % 3, t)
    N = (p - p.sum(axis=0) / 3) / 4 + S / 3  # the signed counts N_0, N_1 and N_2
    linear = values @ trits(work.linear)[0, :count]
    quadratic = np.einsum("pu,pv,uvn->pn", values, values, trits(work.B)[:count, :count])
    assert not (np.rint(linear + N[1] + 2 * N[2]) % 3).any()
    assert not (np.rint(2 * quadratic - (N[1] + N[2] - 2 * S / 3)) % 3)[:, S % 3 == 0].any()
    with pytest.raises(CapacityError):
        list_variables(np.zeros(4, np.int64), h, False, work.variables)


def test_the_even_scan_at_126():
    """A half row with one entry passes at every order, and its complement has too many signs to try. So only P is."""
    from cocyclic.solvers.nonsymmetric.even_scan.passing import _both_sides, orders
    from cocyclic.solvers.nonsymmetric.scan.filter import spectrum

    n, (p, roots) = 63, field(126)
    columns, signs = np.array([1 << 62 | 1 << 61 | 1]), np.array([1 << 62])
    alpha, conjugate = (int(roots[0] + roots[61 * k] - roots[62 * k]) for k in (1, -1))
    labels, powers = labels_and_psds(columns, signs, 1, p, roots)
    assert (labels[0], powers[0]) == (alpha * pow(conjugate, -1, p) % p, alpha * conjugate % p)
    both = spectrum(126, orders(n, 0)), spectrum(126, orders(n, 1))
    with pytest.raises(BufferFullError):  # the symmetric P at the columns 0, 1 and 62 passes, and is stored
        _both_sides(n, 1 << 62 | 3, 0, both, np.empty(0, np.int64))


def test_the_filter_and_the_levels_at_their_largest_t():
    """A symmetric row of 61 marks passes at t = 125, and its autocorrelations fit their types."""
    from cocyclic.diagrams.rows import from_columns

    t, generator = 125, np.random.default_rng(0)
    halves = (generator.choice(np.arange(1, 63), 30, replace=False).tolist() for _ in range(400))
    rows = [from_columns([0, *half, *(t - j for j in half)]) for half in halves]
    entries = np.array([[row >> j & 1 for j in range(t)] for row in rows])
    within = int((np.abs(np.fft.fft(entries)[:, 1:]).max(axis=1) ** 2 <= t).sum())
    notes = filter_rows(t, [Family([rows], np.arange(t, dtype=np.uint8)[None])], Share(0, 1), True)
    assert len(notes.rows) == within > 0
    assert spectra.autocorrelations(np.array([[127]], np.int8)).tolist() == [[127**2]]
    assert spectra.hashes(spectra.autocorrelations(np.ones((1, spectra.LARGEST_T), np.int8))).shape == (1,)


def test_the_operations_on_bits_are_the_same_when_compiled():
    def all_of(word, j):
        masks = bits.low_bits(j), bits.low_bits(j + 1), bits.all_if(word > 5), bits.all_if(j % 2)
        return (*masks, bits.bit(word, j), bits.lowest_bit(word), bits.without_lowest(word), bits.gray_code(j))

    compiled = helper(all_of)
    for word in (0, 1, 12, -1, -(2**63), 2**63 - 1, 0x5A5A5A5A00000000):
        for j in (0, 1, 31, 62, 63):
            assert [value % 2**64 for value in compiled(word, j)] == [value % 2**64 for value in all_of(word, j)]
