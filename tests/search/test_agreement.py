"""The engines against each other as sets of matrices, and against the known counts."""

import itertools
from functools import cache

import pytest
from known import COUNTS, SYMMETRIC_COUNTS, counted, sat_orbits, tiers

import cocyclic
from cocyclic import Diagram
from cocyclic.verify import is_hadamard

slow = pytest.mark.slow
ENGINES = ["pysat", "cpsat", "sieve", "lift", "recipes"]


@cache
def brute_force(t):
    basis = range(2, 4 * t - 1)
    subsets = itertools.chain.from_iterable(itertools.combinations(basis, k) for k in range(len(basis) + 1))
    return sorted(Diagram.from_coboundaries(t, s) for s in subsets if is_hadamard(t, s))


@pytest.mark.parametrize("t", [1, 3, pytest.param(5, marks=slow)])
def test_every_engine_lists_what_brute_force_does(t):
    options = [{"solver": s} for s in ENGINES if s != "lift" or t == 3]
    options += [{"solver": s, "plain": True} for s in ("pysat", "cpsat")]
    assert len(brute_force(t)) == COUNTS[t][0]
    for option in options:
        assert sorted(cocyclic.solutions(t, **option)) == brute_force(t), option


@pytest.mark.parametrize("solver", tiers(manual=["pysat", "cpsat"]))
def test_plain_agrees_with_the_default_model_and_the_sieve_at_seven(solver):
    plain = sorted(cocyclic.solutions(7, solver=solver, plain=True))
    assert len(plain) == 840
    assert plain == sorted(cocyclic.solutions(7, solver=solver)) == sorted(cocyclic.solutions(7, solver="sieve"))


@pytest.mark.parametrize("solver", tiers(slow=["pysat", "cpsat"]))
def test_plain_with_each_goal(solver):
    plain = sorted(cocyclic.solutions(7, symmetric=True, solver=solver, plain=True))
    assert plain == sorted(cocyclic.solutions(7, solver=solver)) == sorted(cocyclic.solutions(7, solver="sieve"))
    result = cocyclic.count(3, symmetric=True, solver=solver, plain=True)
    assert (result.matrices, result.williamson, result.non_symmetric, result.relies_on) == (24, 8, None, ())
    result = cocyclic.hunt(5, solver=solver, plain=True)
    assert (result.complete, result.non_symmetric) == (True, 0)


@pytest.mark.parametrize("solver", tiers(slow=["pysat"], manual=["cpsat"]))
def test_a_plain_hunt_finds_something(solver):
    assert cocyclic.hunt(9, solver=solver, plain=True, first=True).found[0].size == 864


@pytest.mark.parametrize("solver", ENGINES)
def test_nine(solver):
    r = cocyclic.count(9, solver=solver)
    assert (r.complete, r.matrices, r.symmetric, r.non_symmetric, r.williamson) == (True, 3240, 2376, 864, 264)
    assert set(r.found) == sat_orbits(9) and r.solver == solver
    assert set(cocyclic.hunt(9, solver=solver).found) == {o for o in sat_orbits(9) if o.size == 864}
    assert cocyclic.count(9, solver=solver, symmetric=True).matrices == 2376


@slow
@pytest.mark.parametrize("solver", ["pysat", "cpsat"])
def test_the_solvers_without_symmetry_at_19(solver):
    """The recount's tests have them at 21."""
    assert counted(19, solver=solver).found == counted(19).found


@pytest.mark.parametrize(
    ("solver", "t"),
    tiers(
        itertools.product(["pysat", "cpsat", "recipes"], [11, 13]),
        slow=itertools.product(["pysat", "cpsat", "recipes"], [15, 17]),
        manual=[("recipes", 17)],
    ),
)
@pytest.mark.slow
def test_engines_that_assume_no_symmetry_agree_with_the_sieve(solver, t):
    """For t = 11, 13 and 17 this checks the theorem for primes, and for 15 the twists."""
    result = counted(t, solver=solver)
    assert (result.complete, result.matrices, result.orbits, result.non_symmetric) == (True, *COUNTS[t], 0)
    assert "symmetry for prime t" not in result.relies_on
    assert result.found == counted(t, solver="sieve").found


@pytest.mark.parametrize("solver", ["pysat", "cpsat"])
@pytest.mark.parametrize("t", tiers([15, 19], slow=[11, 13, 17, *range(21, 31, 2)], manual=[31]))
def test_symmetric_counts_by_the_solvers(solver, t):
    result = counted(t, "symmetric", solver=solver)
    assert (result.complete, result.matrices, result.orbits) == (True, *SYMMETRIC_COUNTS[t])


@pytest.mark.parametrize("t", tiers([21, 27, 33, 45], slow=[35, 39, 43, 47, 49, 51, 55, 57, 63, 69, 75], manual=[53]))
def test_complete_counts_by_the_default_engine(t):
    engine = "lift" if (t % 3 == 0 and t >= 30) or t == 55 else "sieve"
    result = counted(t).record()
    assert (result["solver"], result["complete"], result["non_symmetric"]) == (engine, True, 0)
    assert (result["matrices"], result["orbits"]) == COUNTS[t]
    assert ("symmetry for prime t" in result["relies_on"]) == (t in (43, 47, 53))


@pytest.mark.parametrize(
    ("t", "expected"),
    [(3, 1), (5, 1), (7, 3), (9, 7), (11, 2)]
    + [pytest.param(*case, marks=slow) for case in [(13, 6), (15, 7), (17, 5), (19, 11), (21, 13)]],
)
def test_equivalence_classes(t, expected):
    """The numbers are those of Bennett, Bright, Colinot and Nayak."""
    pytest.importorskip("pynauty")
    result = cocyclic.classes(t)
    assert result.classes == expected
    assert sum(member.matrices for member in result.members) == COUNTS[t][0]


def test_two_matrices_an_orbit_give_the_classes_of_all():
    from collections import Counter

    from cocyclic.diagrams.equivalence import label

    some = Counter(label(d) for orbit in sat_orbits(7) for d in orbit if d.axis == 2)  # a seventh of each class
    pytest.importorskip("pynauty")
    result = cocyclic.classes(7)
    assert some == {label(member.representative): member.matrices // 7 for member in result.members}
    assert len(result.split) == 1
    assert cocyclic.classes(3).members[0].automorphisms == 2 * 95040  # the double cover of M12
