import itertools
import platform
import random

import numpy as np
import pytest
from known import PUBLISHED, SYMMETRIC_COUNTS, orbits_of, solve_here, tiers, totals

import cocyclic
from cocyclic import Orbit
from cocyclic.diagrams.rows import ingredient
from cocyclic.known.turyn import turyn
from cocyclic.solvers.common.buffers import BufferFullError
from cocyclic.solvers.common.sweep import SWEEP
from cocyclic.solvers.native.code_cache import CPU_FEATURES
from cocyclic.solvers.native.jit import record
from cocyclic.solvers.native.lanes import LANE_BITS
from cocyclic.solvers.symmetric.sieve import Sieve
from cocyclic.solvers.symmetric.sieve.baseline import solve_by_sweep
from cocyclic.solvers.symmetric.sieve.colours import build_system, exact_signs
from cocyclic.solvers.symmetric.sieve.crossbred import MOST_LINEARISED, _follow, solve_by_multiples, solve_by_sums
from cocyclic.solvers.symmetric.sieve.multipliers import SUMS_V, coefficients, linear_multipliers
from cocyclic.solvers.symmetric.sieve.quadratic import System, solve_plainly
from cocyclic.solvers.symmetric.sieve.ranges import parity_rules, restricted_system
from cocyclic.solvers.symmetric.sieve.stage import diagram_of


def excess(t, x, y, signs):
    """c_n − t for each shift, from the diagram itself."""
    return np.sum([ingredient(row, t) for row in diagram_of(t, x, y, signs).rows], axis=0) - t


def word(flags):
    return sum(int(flag) << i for i, flag in enumerate(flags))


def equations(t, x, y):
    """The signs that c_n = t gives modulo 4, and what is then left modulo 8."""
    ones = 2 ** (t // 2) - 1
    signs = ones ^ word(excess(t, x, y, ones) // 2 % 2)
    left = excess(t, x, y, signs)
    assert not (left % 4).any()
    return signs, word(left // 4 % 2)


def evaluate(system, constant, n, point):
    chosen = [i for i in range(n) if point >> i & 1]
    terms = [system.linear[i] for i in chosen] + [system.polar[i, j] for i, j in itertools.combinations(chosen, 2)]
    return int(np.bitwise_xor.reduce(np.array([constant, *terms], np.uint32)))


@pytest.mark.parametrize("t", range(3, 128, 2))
def test_the_system_is_the_paths_modulo_eight(t):
    m, generator = t // 2, random.Random(t)
    for x in (0, 2 ** (m - 1), generator.getrandbits(m), generator.getrandbits(m)):
        system, constant = build_system(x, m, np.arange(m))
        for y in (0, 2**m - 1, generator.getrandbits(m)):
            signs, left = equations(t, x, y)
            assert evaluate(system, constant, m, y) == left % 2**32
            assert exact_signs(x, y, m) == (-1 if excess(t, x, y, signs).any() else signs)


@pytest.mark.parametrize("t", [21, 65, 99, 125, 127])
def test_fixing_bits_of_y_keeps_the_equations(t):
    m, generator = t // 2, random.Random(t)
    for _ in range(5):
        number = generator.getrandbits(m - 2)
        x = number << 1 | number.bit_count() & 1
        system, constant, n, origin = restricted_system(x, m, parity_rules(x, m, 0b11111), 3, generator.getrandbits(3))
        point = generator.getrandbits(n)
        y = origin ^ int(np.bitwise_xor.reduce(system.basis[:n] * (point >> np.arange(n) & 1)))
        assert evaluate(system, constant, n, point) == equations(t, x, y)[1] % 2**32
        assert m % 2 == 0 or (x & y).bit_count() % 2 == x.bit_count() // 2 % 2


def random_system(generator, n, kind):
    width = {"few equations": 5, "zero": 0}.get(kind, n - 1)
    polar = np.triu(generator.integers(0, 2**width, (n, n), dtype=np.uint32), 1)
    linear = generator.integers(0, 2**width, n, dtype=np.uint32)
    if kind == "linear":
        polar[:] = 0
    elif kind == "sparse":
        polar *= generator.random((n, n)) < 0.15
    elif kind == "unused variables":
        polar[:3], linear[:3] = 0, 0
    elif kind == "high equations":
        polar, linear = polar << (33 - n), linear << (33 - n)
    elif kind == "32 equations":
        polar = np.triu(generator.integers(0, 2**32, (n, n), dtype=np.uint32), 1)
    system = System(polar + polar.T, linear, 1 << np.arange(n))
    return system, evaluate(system, 0, n, int(generator.integers(2**n)))  # this point is a solution


KINDS = ["dense", "few equations", "zero", "linear", "sparse", "unused variables", "high equations", "32 equations"]


def by_sweep(system, constant, n, found):
    return solve_by_sweep(system, constant, n, record(SWEEP), found)


def by_multiples(v):
    return lambda system, constant, n, found: solve_by_multiples(system, constant, n, (0,) * (v + 1), found)


def without_falling_back(v):
    """Cubic consequences even where there are too few of them to be of use."""

    def solve(system, constant, n, found):
        terms = coefficients(system, constant, n)
        return _follow(system.basis, terms, linear_multipliers(terms, v)[0], (0,) * (v + 1), found)

    return lambda system, constant, n, found: (solve if n >= v + LANE_BITS else solve_plainly)(
        system, constant, n, found
    )


def solutions(kernel, system, constant, n):
    found = np.empty(2**19, np.int64)
    return sorted(found[: kernel(system, constant, n, found)].tolist())


@pytest.mark.slow  # each v takes its own compiling
@pytest.mark.parametrize("v", [None, 8, 9])
@pytest.mark.parametrize("kind", KINDS)
def test_each_kernel_solves_what_the_plain_one_does(kind, v):
    kernels = {"sweep": by_sweep, "sums": solve_by_sums}
    kernels |= {make.__name__: make(v) for make in (by_multiples, without_falling_back) if v}
    generator = np.random.default_rng(KINDS.index(kind))
    for n in (7, 9, 12, 13, 15, 18):
        system, constant = random_system(generator, n, kind)
        expected = solutions(solve_plainly, system, constant, n)
        assert expected
        for name, kernel in kernels.items():
            assert solutions(kernel, system, constant, n) == expected, (name, n)
            with pytest.raises(BufferFullError):
                kernel(system, constant, n, np.empty(len(expected) - 1, np.int64))


@pytest.mark.slow
@pytest.mark.parametrize(("t", "systems"), [(49, 300), (51, 300), (53, 100), (55, 100), (57, 30), (63, 8), (71, 1)])
def test_the_kernels_agree_on_real_systems_with_a_planted_solution(t, systems):
    """Among the x are some of low weight, whose systems are far from random."""
    m, generator = t // 2, random.Random(t)
    for i in range(systems):
        number = generator.getrandbits(m - 2) & (
            generator.getrandbits(m) & generator.getrandbits(m) if i % 5 == 4 else -1
        )
        x = number << 1 | number.bit_count() & 1
        system, _, n, _ = restricted_system(x, m, parity_rules(x, m, 0b11111), 0, 0)
        constant = evaluate(system, 0, n, generator.getrandbits(n))
        expected = solutions(by_sweep, system, constant, n)
        assert expected == solutions(by_multiples(8 if m < 28 else 9), system, constant, n) != []


@pytest.mark.slow
def test_consequences_that_are_not_linear_stop_the_search():
    system, constant = random_system(np.random.default_rng(0), 15, "32 equations")
    terms = coefficients(system, constant, 15)
    multipliers, dimension = linear_multipliers(terms, 9)
    assert dimension > 16
    multipliers[3, 11] ^= 1
    with pytest.raises(ArithmeticError):
        _follow(system.basis, terms, multipliers, (0,) * 10, np.empty(9, np.int64))


@pytest.mark.slow
@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="the instructions named are x86's")
def test_the_inner_loop_is_vectorised():
    if "+avx2" not in CPU_FEATURES:
        pytest.skip("no AVX2")
    assert solutions(solve_by_sums, *random_system(np.random.default_rng(0), 12, "dense"), 12)
    lines = solve_by_sums.inspect_asm(solve_by_sums.signatures[0]).splitlines()
    assert sum("vpminuw" in line and ("%zmm" if LANE_BITS == 5 else "%ymm") in line for line in lines) >= 14


@pytest.mark.parametrize("t", range(1, 45, 2))
def test_symmetric_counts(t):
    assert totals(solve_here(Sieve(t))[0]) == SYMMETRIC_COUNTS[t]


@pytest.mark.parametrize("t", range(1, 31, 2))
def test_the_kernel_and_numpy_find_the_same_diagrams(t):
    (compiled, notes), (uncompiled, other_notes) = (solve_here(Sieve(t, v)) for v in (SUMS_V, None))
    assert sorted(compiled) == sorted(uncompiled) != [] and notes == other_notes


@pytest.mark.parametrize("t", [9, 11, 13, 15, 17, 19])
def test_the_rules_on_x_and_y_lose_no_orbit(t):
    m = t // 2
    every = [(x, y, exact_signs(x, y, m)) for x in range(2**m) for y in range(2**m)]
    unpruned = [diagram_of(t, *colours) for colours in every if colours[2] >= 0]
    assert len(unpruned) * 2 * t == SYMMETRIC_COUNTS[t][0]
    assert orbits_of(solve_here(Sieve(t))[0]) == orbits_of(unpruned)


@pytest.mark.slow
def test_the_gray_code_sweep_finds_the_same_diagrams():
    assert sorted(solve_here(Sieve(37, 0))[0]) == sorted(solve_here(Sieve(37))[0])


@pytest.mark.slow
def test_the_most_linearised_variables():
    assert totals(solve_here(Sieve(43, MOST_LINEARISED))[0]) == SYMMETRIC_COUNTS[43]


@pytest.mark.parametrize(
    "diagram", tiers(slow=[*PUBLISHED, *map(turyn, (49, 75, 79, 97, 121))]), ids=lambda d: str(d.t)
)
def test_one_unit_finds_a_known_solution(diagram):
    """From t = 77 on a unit is a slice of y, and from t = 65 on a row does not fit a word."""
    sieve = Sieve(diagram.t)
    for image in (diagram, cocyclic.apply(diagram, "V2", "s13", "T5")):
        assert Orbit.of(diagram) in orbits_of(solve_here(sieve, [sieve.unit_of(image)])[0])


@pytest.mark.parametrize("t", [31, 33])
def test_the_units_hold_every_canonical_x_once(t):
    """An x that is left out seldom has a solution, so the counts would not show it."""
    from cocyclic.solvers.symmetric.sieve.uncompiled import _is_canonical

    m = t // 2
    of_even_weight = (x for x in range(2 ** (m - 1 + m % 2)) if x.bit_count() % 2 == 0)
    assert solve_here(Sieve(t))[1].counters["systems"] == sum(_is_canonical(x, t) for x in of_even_weight)


def test_a_range_is_searched_to_its_last_number():
    """The last x of a real unit has all its low bits set, and is seldom canonical."""
    from cocyclic.solvers.symmetric.sieve.ranges import search_unit
    from cocyclic.solvers.symmetric.sieve.uncompiled import search_numbers
    from cocyclic.solvers.symmetric.sieve.units import Unit

    for size in range(65, 100):
        systems, found = search_unit(21, Unit(3, size, 0, 0), SUMS_V)
        expected_systems, expected = search_numbers(21, range(3, 3 + size))
        assert (systems, sorted(found)) == (expected_systems, sorted(expected))
