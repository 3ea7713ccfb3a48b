"""Each step of the gluing for squarefree t, with the non-symmetric orbit of t = 66 as the survivor."""

import itertools
from collections import Counter
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from known import counted, orbits_of, solve_here, tiers
from plants import aim_at, has_the_twist, random_rows
from pole_search import pole_search

import cocyclic
from cocyclic import Diagram, Orbit
from cocyclic.diagrams.rows import dilatation_ratios
from cocyclic.solvers.common.row_joins import with_row_sums
from cocyclic.solvers.common.shares import WHOLE
from cocyclic.solvers.nonsymmetric.gluing import twisted_rows
from cocyclic.solvers.nonsymmetric.gluing.group_ring import Element
from cocyclic.solvers.nonsymmetric.gluing.twisted_rows import TwistedRows, TwistSearch, fibre_pairs, leaves_no_psd
from cocyclic.solvers.nonsymmetric.gluing.twists import canonical, factors, twists
from cocyclic.solvers.nonsymmetric.theorems import Gluing
from cocyclic.solvers.nonsymmetric.theorems.arguments import repeated_primes

SIXTY_SIX = Diagram.from_sequences(
    [1 if sign == "+" else -1 for sign in row]
    for row in (
        "+-++---++++-++-+-+-+-------+++--++-++---++++-++-+-+-+-------+++--+",
        "+-+----++-+-++---+-+-+------++--+--++--+++++--+-+-+++----+--++++-+",
        "+--++-++-+--+++++++++-+-+-++-++--++++-+--+++++--+-----+-+-+-++--++",
        "+++--++-+-+++-----+--+-+++--+-+++---++-++-+---++++++++++-+-++-++--",
    )
)


def twist_of(diagram):
    squares = np.fft.ifft((np.fft.fft(diagram.sequences) ** 2).sum(axis=0)).real
    return Element.of(np.rint(squares).astype(np.int64), 4 * diagram.t)


def left(t):
    return sorted({canonical(U) for U in twists(t) if not leaves_no_psd(U.in_least_subgroup())})


@cache
def words_of_norm(norm, length, total):
    """All integer words with this sum of squares, and this sum."""
    if length == 0:
        return [()] if norm == total == 0 else []
    entries = [w for w in range(-norm, norm + 1) if w * w <= norm and abs(total - w) <= norm - w * w]
    return [(w, *rest) for w in entries for rest in words_of_norm(norm - w * w, length - 1, total - w)]


def unitary(m, D):
    """All W/D in Q[Z_m] with the value 1 at 1, and the size 1 at every root."""
    words = np.array(words_of_norm(D * D, m, D))
    return {Element.of(W, D) for W in words[np.isclose(abs(np.fft.fft(words)), D).all(axis=1)]}


def with_shifts(elements):
    return {F.shifted(k) for F in elements for k in range(F.order)}


@pytest.mark.slow
@pytest.mark.parametrize(("m", "p", "number"), [(3, 7, 3), (7, 2, 3), (5, 2, 1), (23, 2, 1), (11, 3, 3), (5, 11, 9)])
def test_the_factors_of_a_prime_are_all_small_words_up_to_a_shift(m, p, number):
    assert with_shifts(factors(m, {p: 1})) == unitary(m, p) and len(unitary(m, p)) == m * number


@pytest.mark.parametrize("n", tiers([7, 15, 21], slow=[23, 31], manual=[35]))
def test_the_products_of_factors_are_all_twists_with_the_denominator_two(n):
    """These are the circulant weighing matrices of weight 4, which exist just where 7 divides n."""
    at_one = {Element.of(np.reshape(U.W, (2, n)).sum(axis=0), U.D) for U in twists(2 * n)}
    assert with_shifts({V for V in at_one if V.D == 2}) == {V for V in unitary(n, 2) if V.D == 2}
    assert any(V.D == 2 for V in at_one) == (n % 7 == 0)


def test_gluing_at_two_gives_the_unitary_elements_that_are_their_image_times_a_unit():
    every = {U for U in unitary(14, 2) if U.D == 2 and sum(U.W[::2]) == 2}  # the twist at −1 is 1
    glued = {U for U in every if U.times_star(U.image(7).dilated(4).in_group_of(14)).D == 1}
    assert {U.shifted(2 * r) for U in twists(14) for r in range(7)} == glued != set()


def test_the_orbit_of_66_survives_every_step():
    assert cocyclic.check(SIXTY_SIX) and not SIXTY_SIX.is_symmetric
    listed = twists(66)
    for ratio in dilatation_ratios(66):
        U = twist_of(SIXTY_SIX.dilate(ratio).half_shift())
        assert any(U.shifted(2 * r) in listed for r in range(33)) and [canonical(U)] == left(66)
    found, notes = solve_here(Gluing(66))
    assert orbits_of(found) == {Orbit.of(SIXTY_SIX)} and notes.counters["twists"] == 1
    assert Orbit.of(SIXTY_SIX).size == 25344


def test_the_twists_that_are_left_are_those_of_the_manual():
    numbers = {30: 0, 46: 0, 62: 0, 94: 0, 102: 0, 105: 0, 14: 1, 42: 1, 70: 1, 66: 1, 78: 4, 110: 2}
    assert {t: len(left(t)) for t in numbers} == numbers
    assert left(70) == [canonical(Element((-1, 1, 1, 0, 1, 0, 0), 2))]
    assert left(66) == [canonical(Element((-2, 1, 0, 1, 1, 1, 0, 0, 0, 1, 0), 3))]


def all_rows(t):
    return np.array(list(itertools.product((1, -1), repeat=t)), np.int8)


@pytest.mark.parametrize(("m", "p", "dropped"), [(3, 7, 6), (5, 11, 40), (7, 2, 0), (11, 3, 0), (13, 3, 0)])
def test_a_twist_is_dropped_just_if_all_its_fibres_vanish_somewhere(m, p, dropped):
    words, verdicts = all_rows(m), []
    for U in (F for F in factors(m, {p: 1}) if F.D > 1):
        images = words @ U.mirroring
        fibres = words[((images + U.D) % (2 * U.D) == 0).all(axis=1)]
        verdicts.append(leaves_no_psd(U))
        assert verdicts[-1] == np.isclose(np.fft.fft(fibres), 0).all(axis=0).any()
    assert verdicts and sum(verdicts) == dropped


def test_the_rows_of_a_twist_are_those_of_trying_all():
    (U,), rows = left(14), all_rows(14)
    expected = rows[has_the_twist(rows, U.in_group_of(14))]
    assert {tuple(sum(choice)) for choice in itertools.product(*fibre_pairs(U, 14))} == set(map(tuple, expected))


@pytest.mark.parametrize("t", [14, 21, 42, 66])
def test_the_compressions_lead_to_every_row_within_the_bound_or_its_half_shift(t):
    (U,) = left(66 if t == 66 else 14)
    every = np.array([sum(choice) for choice in itertools.product(*fibre_pairs(U, t))])
    assert has_the_twist(every, U.in_group_of(t)).all()
    expected = {tuple(row) for row in every if (abs(np.fft.fft(row)[1:]) ** 2 <= 4 * t + 1e-9).all()}
    rows = TwistedRows(U, t)
    listed = [tuple(row) for short in rows.shortest.entries for row in rows.above(short.tobytes(), t).entries]
    shifted = {tuple(np.roll(row, t // 2 * (1 - t % 2))) for row in listed}
    assert {*listed, *shifted} == expected != set() and len(listed) == len(set(listed))


@pytest.mark.parametrize("t", tiers([42, 66, 70], slow=[78], manual=[110]))
def test_a_planted_quadruple_is_found_for_each_twist(monkeypatch, t):
    monkeypatch.setattr(twisted_rows, "one_of_each_class", lambda rows, fours, *_: fours)  # no dilatation fixes a plant
    generator, planted = np.random.default_rng(t), 0
    for U in left(t):
        candidates = random_rows(fibre_pairs(U, t), generator)
        if len(candidates) == 0:  # one twist at t = 78 has no row within the bound
            continue
        planted += 1
        plant = candidates[generator.integers(len(candidates), size=4)]
        aim_at(monkeypatch, plant)
        sums = SimpleNamespace(squares=plant.sum(axis=1))
        monkeypatch.setattr(twisted_rows, "distributions", lambda t, sums=sums: [sums])

        def unshifted(rows):
            return sorted(min(tuple(row), tuple(np.roll(row, t // 2))) for row in rows)

        found = TwistSearch(TwistedRows(U, t), t).diagrams(WHOLE, Counter())
        assert unshifted(plant) in (unshifted(diagram.sequences) for diagram in found)
    assert planted == {78: 3, 110: 2}.get(t, 1)


@pytest.mark.parametrize("t", tiers([42, 66], slow=[78]))
def test_every_dropped_twist_and_quadruple_is_an_image_of_a_kept_one(t):
    kept = {search._rows.U: search for search in twisted_rows.twist_searches(t)}
    for U in {*left(t)} - kept.keys():
        signs = (-1) ** np.arange(t)
        assert canonical(Element.of(np.array(U.in_group_of(t).W) * signs, U.D)) in kept
    for U, search in kept.items():
        rows, e = search._rows.shortest, t // U.order

        def form(four, ratio, e=e):
            dilated = (row[ratio * np.arange(e) % e] for row in four)
            return tuple(sorted(min(tuple(s * np.roll(r, k)) for s in (1, -1) for k in (0, t // 2)) for r in dilated))

        ratios = [r for r in dilatation_ratios(t) if U.in_group_of(t).dilated(r) == U.in_group_of(t)]
        images = {form(rows.entries[lines], ratio) for lines in search._fours for ratio in ratios}
        every = [lines for d in cocyclic.distributions(t) for lines in with_row_sums(rows, d.squares, t)]
        assert {form(rows.entries[lines], 1) for lines in every} == images


def test_the_units_share_the_compressions_out():
    whole = Counter()
    list(TwistSearch(TwistedRows(left(66)[0], 66), 66).diagrams(WHOLE, whole))
    assert Gluing(66).units > 1
    assert solve_here(Gluing(66))[1].counters["compressions_to_lift"] == whole["compressions_to_lift"] > 0


SQUAREFREE = [t for t in range(2, 67, 2) if not repeated_primes(t)]


@pytest.mark.parametrize("t", tiers(SQUAREFREE, slow=[14, 22, 26, 30, 34, 38, 42, 46], manual=[58, 62, 66]))
def test_the_even_scan_agrees(t):
    scan, theorems = (counted(t, "non-symmetric", solver="lift", scan=scan) for scan in (True, False))
    assert scan.complete and theorems.complete and scan.found == theorems.found
    assert "poles" in theorems.relies_on and "poles" not in scan.relies_on and not scan.arguments


@pytest.mark.parametrize("t", tiers([33], [39, 69, 95]))
def test_the_gluing_finds_nothing_where_the_pole_search_does_not(t):
    found, notes = solve_here(Gluing(t))
    assert found == [] and (notes.counters["twists"] > 0) == (t != 69)
    rows, matching = pole_search(t)
    assert solve_here(matching.given(solve_here(rows)[1].rows))[0] == []


@pytest.mark.parametrize("t", tiers(manual=[66]))
def test_the_whole_count(t):
    result = counted(t)
    assert (result.complete, result.matrices, result.orbits) == (True, 58_063_104, 263)


def test_the_exponent_of_a_prime_counts_the_orders_that_may_have_its_pole():
    """Where two orders may have one, a single factor of the prime would lose twists."""
    from cocyclic.diagrams.rows import divisors
    from cocyclic.solvers.nonsymmetric.gluing.twists import exponents_at
    from cocyclic.solvers.nonsymmetric.theorems.arguments import has_minus_one, poles

    seen = Counter()
    for t, m in [(order, m) for order in (42, 66, 70, 78, 102, 105, 110, 114) for m in divisors(order) if m % 2]:
        for p in (p for p in (2, 3, 5, 7, 11, 13, 17, 19) if t // m % p == 0):
            orders = {d for d in divisors(m) if {(p, d), (p, 2 * d)} & {*poles(t, p)}}
            assert exponents_at(t, m).get(p, 0) == len(orders)
            assert all(not has_minus_one(p, d) for d in orders)
            seen[len(orders)] += 1
    assert seen[1] and seen[2]
