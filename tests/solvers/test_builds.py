"""Every engine in other builds: one that checks the bounds of each access to an array, and one for narrower vectors.

Nearly all the time is compiling. So a build runs its searches in one process, which is this file as a program.
"""

import json
import os
import platform
import subprocess
import sys

import pytest
from known import ROOT, counted, orbits_of, solve_here, tiers
from reuse import searched_here

import cocyclic
from cocyclic.solvers.native.lanes import LANES
from cocyclic.solvers.sat.proofs.propagation import fault
from cocyclic.solvers.symmetric.sieve import Sieve
from cocyclic.solvers.symmetric.split import SplitByHeaviest

ON_X86 = platform.machine() in ("x86_64", "AMD64")
AVX2 = {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": "+avx,+avx2,+bmi,+bmi2,+lzcnt,+popcnt"}
SSE2 = {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": "+sse2"}
CHECKED = {"COCYCLIC_CHECK_BOUNDS": "1", "NUMBA_OPT": "1", "NUMBA_LOOP_VECTORIZE": "0"}  # which is quicker to compile
if ON_X86 and LANES == 16:  # SSE2 has as many lanes, and so the same accesses. One build then tests both.
    CHECKED |= SSE2

WITH_VECTORS = [43, 57, 34, 49]
"""The sieve by sums, the lift, the split, and the sieve by multiples. The checked build does part of the last."""

_OUTSIDE = """
import numpy as np
from cocyclic.solvers.native.jit import helper
from cocyclic.solvers.native.lanes import item, put

words = np.zeros(4, np.int64)
for access in (lambda a, i: item(a, i), lambda a, i: put(a, i, 1), lambda a, i: a[i]):
    compiled = helper(access)
    compiled(words, 3)
    for index in (4, -5):
        try:
            compiled(words, index)
        except IndexError:
            print("caught")
"""

pytestmark = pytest.mark.slow


def in_the_build(build, *arguments):
    environment = os.environ | build | {"PYTHONPATH": os.pathsep.join([*sys.path, str(ROOT / "tests")])}
    return subprocess.check_output([sys.executable, *arguments], env=environment, text=True)


def outcome(result):
    return [result.complete, [orbit.record() for orbit in result.found], result.tallies]


def narrower():
    return [outcome(searched_here(cocyclic.count, t)) for t in WITH_VECTORS]


def part_of_49():
    """Every eighth unit, and the one with the solution. With checks and SSE2, a unit takes five times as long."""
    sieve, (known,) = Sieve(49), cocyclic.census(49).representatives
    found, notes = solve_here(sieve, sorted({*range(0, sieve.units, 8), sieve.unit_of(known)}))
    assert cocyclic.Orbit.of(known) in orbits_of(found)
    return [sorted(list(diagram.rows) for diagram in found), notes.counters]


def checked():
    return [
        [outcome(searched_here(cocyclic.count, t)) for t in WITH_VECTORS[:-1]],
        part_of_49(),
        [*the_other_kernels()],
    ]


def the_other_kernels():
    """Pairs of what they give, and what they should."""
    census = cocyclic.census
    for search, t, options, matrices in (
        (cocyclic.count, 25, {"symmetric": True, "solver": "lift"}, census(25).symmetric),
        (cocyclic.count, 18, {"solver": "lift"}, census(18).matrices),
        (cocyclic.count, 12, {"cocycle": "all"}, census(12).all_cocycles["matrices"]),
        (cocyclic.count, 41, {"distribution": census(41).representatives[0].distribution}, census(41).matrices),
        (cocyclic.hunt, 21, {"scan": True}, census(21).non_symmetric),
        (cocyclic.hunt, 75, {}, census(75).non_symmetric),
    ):
        result = searched_here(search, t, **options)
        yield [result.complete, result.matrices], [True, matrices]
    yield len(solve_here(SplitByHeaviest(30))[0]), census(30).symmetric_orbits
    yield fault(["1 2 0", "-1 2 0", "1 -2 0", "-1 -2 0"], 2, b"2 0\n0\n"), None


def as_in_the_usual_build(orders):
    return json.loads(json.dumps([outcome(counted(t)) for t in orders]))


def test_the_checked_build_catches_an_access_outside_an_array():
    assert in_the_build(CHECKED, "-c", _OUTSIDE).split() == ["caught"] * 6


def test_no_engine_reaches_outside_an_array():
    with_vectors, at_49, others = json.loads(in_the_build(CHECKED, __file__, "checked"))
    assert with_vectors == as_in_the_usual_build(WITH_VECTORS[:-1]) and at_49 == part_of_49()
    assert [given for given, _ in others] == [right for _, right in others] != []


@pytest.mark.skipif(not ON_X86, reason="the features named are x86's")
@pytest.mark.parametrize("vectors", tiers(slow=["AVX2"], manual=["SSE2"]))
def test_code_for_narrower_vectors_gives_the_same(vectors):
    if vectors == "AVX2" and LANES == 16:
        pytest.skip("without AVX-512, the checked build is the one for narrower vectors")
    printed = in_the_build({"AVX2": AVX2, "SSE2": SSE2}[vectors], __file__, "narrower")
    assert json.loads(printed) == as_in_the_usual_build(WITH_VECTORS)


if __name__ == "__main__":
    print(json.dumps({"checked": checked, "narrower": narrower}[sys.argv[1]]()))
