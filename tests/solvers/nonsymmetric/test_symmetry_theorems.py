"""Each step of docs/proofs/symmetry.md that small orders can show, with the orbit of t = 9 as the survivor."""

import itertools
import re

import numpy as np
import pytest
from direct_listing import RowListing
from known import NON_SYMMETRIC, ROOT, counted, run, run_json, sat_orbits, solve_here, tiers

import cocyclic
from cocyclic import IncompleteError
from cocyclic.diagrams.rows import dilatation_ratios, divisors, prime_factors, totient
from cocyclic.search.engines import make_plan
from cocyclic.search.options import Options
from cocyclic.solvers.nonsymmetric.scan import Matching
from cocyclic.solvers.nonsymmetric.theorems import arguments
from cocyclic.solvers.nonsymmetric.theorems.arguments import Pole, has_minus_one, poles
from cocyclic.solvers.nonsymmetric.theorems.ideals import ideals, words_in


def product(a, b):
    return np.array([a @ np.roll(b[::-1], n + 1) for n in range(len(a))])


def star(a):
    return np.roll(a[::-1], 1)


def twist_times_t(diagram):
    total = sum(product(row, row) for row in np.array(diagram.sequences))
    assert not (total % 4).any()
    return total // 4


@pytest.mark.parametrize("t", [3, 5, 7, 9, 15])
def test_a_diagram_is_symmetric_exactly_when_its_twist_is_integral(t):
    for orbit in sat_orbits(t) if t < 15 else counted(t, "symmetric", solver="pysat").found:
        for diagram in itertools.islice(orbit, 0, None, 37):
            twist = twist_times_t(diagram)
            assert all((product(twist, star(row)) == t * row).all() for row in np.array(diagram.sequences))
            assert product(twist, star(twist)).tolist() == [t * t] + [0] * (t - 1)
            assert (not (twist % t).any()) == diagram.is_symmetric
            assert not diagram.is_symmetric or twist[2 * diagram.axis % t] == t


def test_lemma_0_over_the_eisenstein_integers():
    """Among the elements of Z[ω][Z_3] with small coefficients, only ±ω^k·g has V·V* = 1."""
    numbers = [a + b * np.exp(2j * np.pi / 3) for a in range(-2, 3) for b in range(-2, 3)]
    elements = np.array(list(itertools.product(numbers, repeat=3)))
    unitary = elements[np.isclose(abs(np.fft.fft(elements)), 1).all(axis=1)]
    assert len(unitary) == 6 * 3 and (np.isclose(abs(unitary), 0).sum(axis=1) == 2).all()


def test_the_orbit_of_nine_has_the_shape_that_theorem_b_gives():
    (diagram,) = {d for r in range(9) if np.isclose(np.fft.fft(twist_times_t(d := NON_SYMMETRIC.rotate(r)))[1], 9)}
    twist = np.fft.fft(twist_times_t(diagram)) / 9
    assert np.allclose(twist[[0, 1, 2, 4]], 1) and np.isclose(twist[3] ** 3, 1) and not np.isclose(twist[3], 1)
    rows = np.array(diagram.sequences)
    assert all((np.roll(row - star(row), 3) == row - star(row)).all() for row in rows)
    compressions = rows.reshape(4, 3, 3).sum(axis=1)
    assert all(((c - star(c)) % 3 == 0).all() for c in compressions)
    (odd,) = (c for c in compressions if (c != star(c)).any())
    assert abs(odd).tolist() == [3, 3, 3] and abs(odd.sum()) == 3**2 - 2 * 3
    assert sum(len(set(c)) == 1 for c in compressions.tolist()) == 3


def norms(words, d):
    values = np.fft.fft(words)[:, [r % d for r in dilatation_ratios(d)]]
    return np.rint(abs(values.prod(axis=1))).astype(np.int64), (abs(values) ** 2).mean(axis=1)


def all_words(d, largest=1):
    return np.array(list(itertools.product(range(largest + 1), repeat=d)))[:, ::-1]


@pytest.mark.parametrize(("p", "d"), [(7, 3), (11, 5), (11, 7), (7, 9), (3, 11), (5, 11), (3, 13), (7, 15), (3, 5)])
def test_the_ideals_hold_exactly_the_words_whose_norm_p_divides(p, d):
    degree = len({pow(p, k, d) for k in range(d)})
    found = [set(words_in(ideal, p)) for ideal in ideals(p, d)]
    norm, _ = norms(all_words(d), d)
    assert len(found) * degree == totient(d) and set().union(*found) == set(np.flatnonzero(norm % p == 0))
    assert not (norm[norm % p == 0] % p**degree).any()
    for ideal in ideals(p, d):
        assert (ideal @ ideal[:, -np.arange(d)][-np.arange(d)] % p).any() == has_minus_one(p, d)


@pytest.mark.parametrize(
    ("t", "p", "d"),
    [
        (21, 7, 3),
        (39, 13, 3),
        (55, 5, 11),
        (55, 11, 5),
        (57, 19, 3),
        (63, 7, 9),
        (77, 11, 7),
        (117, 13, 3),
        (114, 19, 6),
    ],
)
def test_where_the_norm_bound_applies_no_fibre_but_zero_is_in_an_ideal(t, p, d):
    norm, _ = norms(all_words(d, t // p // d), d)
    assert Pole(p, d) not in poles(t, p) and not has_minus_one(p, d)
    assert not norm[norm % p == 0].any()


@pytest.mark.parametrize(("t", "p", "d"), [(33, 3, 11), (39, 3, 13), (63, 7, 3)])
def test_where_a_fibre_fits_the_pole_is_searched(t, p, d):
    largest = t // p // d
    norm, mean = norms(all_words(d, largest), d)
    assert norm[norm % p == 0].any() and Pole(p, d) in poles(t, p)
    assert mean.max() <= largest**2 * (d * d // 4) / totient(d) + 1e-9


@pytest.mark.parametrize(("t", "p", "q"), [(21, 7, 3), (15, 3, 5)])
def test_the_local_step_of_theorem_a(t, p, q):
    """If neither A nor A* is a unit at an ideal, A·A* lies in its square, which 4t does not."""
    rows = np.random.default_rng(t).integers(-3, 4, (3000, t))
    for ideal in ideals(p, q):
        folded = rows.reshape(-1, p, q).sum(axis=1)
        inside = ~(folded @ ideal % p).any(axis=1) & ~(folded[:, -np.arange(q)] @ ideal % p).any(axis=1)
        squares = np.array([product(row, star(row)) for row in folded[inside]])
        assert inside.any() and not (norms(squares, q)[0] % p ** (2 * totient(q))).any()


def manual_table():
    """For each t, its argument and its answer."""
    page = (ROOT / "docs" / "proofs/symmetry.md").read_text("utf-8")
    lines = re.findall(r"(?m)^\| ([\d, ]+) \| \[([^]]+)\][^|]+ \| [^|]+ \| \W*(\w+)", page.split("\n## ")[1])
    orders = [(int(t), (argument, answer)) for some, argument, answer in lines for t in some.split(",")]
    assert sorted(t for t, _ in orders) == list(range(1, 128))
    return dict(orders)


TABLE = manual_table()
BY_STRENGTH = "open", "three levels", "top pole", "level search", "square of a prime", "gluing", "norm bound"


def test_every_order_has_the_argument_that_the_manual_gives():
    for t, (argument, answer) in TABLE.items():
        plan = make_plan(t, "non-symmetric", Options(solver="sieve" if t % 2 else "lift"))
        names = {argument.name for argument in plan.arguments}
        if argument == "the even scan":
            assert not names and [stage.name for stage in plan.stages] == ["half-scan", "half-matching"]
        else:
            assert [argument.prime for argument in plan.arguments] == prime_factors(t)
            assert argument == next((name for name in BY_STRENGTH if name in names), "self-conjugacy"), t
        counted = cocyclic.census(t).non_symmetric
        if counted is not None:
            assert answer == ("some" if counted else "none"), t
        elif argument == "the even scan":
            assert answer == ("some" if t % 4 == 0 or t % 36 == 18 else "open"), t


BY_THE_THEOREMS = [
    t
    for t, (argument, answer) in TABLE.items()
    if argument not in ("the even scan", "three levels") and answer != "open"
]


@pytest.mark.parametrize("t", tiers(BY_THE_THEOREMS, slow=[39, 45, 63, 69, 75, 81, 95, 99, 125], manual=[78, 110]))
def test_the_hunt_is_complete_and_gives_the_answer_of_the_manual(t):
    reports = []
    result = cocyclic.hunt(t, solver="sieve" if t % 2 else "lift", progress=reports.append)
    reports = [report for report in reports if report.stage != "compiling"]
    assert not reports or reports[0].remaining < 60, "the first guess must not warn of a long search"
    assert (result.complete, result.non_symmetric, result.open_cases) == (True, {9: 864, 66: 25344}.get(t, 0), ())
    assert TABLE[t][1] == ("some" if result.found else "none")
    keys = {"rows_scanned", "rows_kept"} if t % 2 else {"supports_scanned", "half_rows_kept", "support_joins"}
    assert len(divisors(t)) <= 1 or {*keys, "twists"} <= set(result.tallies)
    assert bool(result.units) == (TABLE[t][0] not in ("self-conjugacy", "norm bound", "square of a prime"))


@pytest.mark.parametrize("t", [98, 117])
def test_an_order_that_is_open_for_lack_of_a_run_is_not_called_complete(t):
    done = run("hunt", t, "--time-limit", 0.01)
    assert done.returncode == 3 and "INCOMPLETE" in done.stdout and "proves nothing" in done.stdout


def test_a_finished_search_of_an_open_order_is_still_incomplete():
    from toys import Toy

    from cocyclic.search.plan import Plan
    from cocyclic.search.runner import Search

    plan = Plan(5, "all", "toy", (Toy(5),), (), arguments=arguments(27 * 11))
    result = Search(plan, Options()).run()
    assert (result.complete, result.stopped, result.units_done, result.matrices) == (False, "open cases", 6, 120)
    with pytest.raises(IncompleteError, match="Open: 3 is repeated"):
        list(Search(plan, Options()).matrices())


def test_text_and_json_name_each_primes_argument_and_the_size():
    result = run_json("hunt", 39)
    assert [(a["prime"], a["argument"]) for a in result["arguments"]] == [(3, "gluing"), (13, "norm bound")]
    text = run("hunt", 39, "--explain").stdout
    assert "prime 3: gluing (the pole (3, 13))" in text and "prime 13: norm bound" in text
    assert f"rows scanned: {result['tallies']['rows_scanned']}" in text


COMPOSITE = [t for t in range(9, 54, 2) if prime_factors(t) != [t] and t != 49]


@pytest.mark.parametrize("t", tiers(COMPOSITE, slow=[21, 25, 27, 33, 35, 39], manual=[45, 51]))
def test_the_scan_agrees(t):
    scan = counted(t, "non-symmetric", scan=True)
    assert scan.complete and scan.arguments == () and not {"poles", "twists by level"} & set(scan.relies_on)
    assert scan.found == counted(t, "non-symmetric", solver="sieve").found


@pytest.mark.slow
def test_the_direct_listing_agrees_at_49():
    """The scan would take hours there."""
    rows = solve_here(RowListing(49))[1].rows
    assert rows and solve_here(Matching(49).given(rows))[0] == list(cocyclic.hunt(49).found)
