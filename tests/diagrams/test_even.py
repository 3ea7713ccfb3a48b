"""Even t in the definitions, the model and the commands."""

import json
import shutil
import subprocess
from collections import Counter
from functools import cache

import numpy as np
import pytest
from known import EVEN_CLASSES, EVEN_COUNTS, counted, run, run_json, sat_orbits, tiers
from pysat.formula import CNF
from pysat.solvers import Solver

import cocyclic
from cocyclic import Diagram
from cocyclic.diagrams.equivalence import label
from cocyclic.encoding import formulas
from cocyclic.encoding.cubes import Cubes
from cocyclic.solvers.sat.pysat import PySat
from cocyclic.verify import cocyclic_matrix

slow = pytest.mark.slow
SOLVERS = ["pysat", "cpsat"]


def coboundaries(number):
    return [k + 1 for k in range(number.bit_length()) if number >> k & 1]


@cache
def row_sums(t):
    """[set, row], for all 2^(4t) sets."""
    return np.array([cocyclic_matrix(t, coboundaries(number)).sum(axis=1) for number in range(1 << 4 * t)])


@cache
def brute_force(t):
    """A cocyclic matrix is Hadamard when its rows after the first sum to 0. The dense check confirms each."""
    numbers = np.flatnonzero(~row_sums(t)[:, 1:].any(axis=1)).tolist()
    found = [Diagram.from_coboundaries(t, coboundaries(number)) for number in numbers]
    assert all(map(cocyclic.check, found))
    return found


@pytest.mark.parametrize("t", tiers([2], slow=[4]))
def test_the_definitions_and_every_engine_against_all_sets(t):
    every = brute_force(t)
    matrices = Counter(d.basis_form() for d in every)
    assert set(matrices.values()) == {16} and len({d.matrix().tobytes() for d in every}) == EVEN_COUNTS[t][0]
    assert (~row_sums(t)[:, 4 : 2 * t + 1].any(axis=1)).sum() == len(every) and all(d.is_hadamard for d in every)
    assert {d.distribution for d in every} == {distribution.paths for distribution in cocyclic.distributions(t)}
    assert sum(d.is_symmetric for d in matrices) == EVEN_COUNTS[t][1] and max(len(d.axes) for d in every) == 1
    for options in [{"solver": "lift"}, *({"solver": s, "plain": p} for s in SOLVERS for p in (False, True))]:
        assert sorted(cocyclic.solutions(t, **options)) == sorted(matrices), options


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("t", tiers([8], slow=[6, 10, 12, 14, 16]))
def test_the_solvers_and_the_engines_agree_orbit_by_orbit(solver, t):
    result = counted(t, solver=solver)
    assert (result.complete, result.matrices, result.symmetric, result.orbits) == (True, *EVEN_COUNTS[t][:3])
    assert result.symmetric == result.williamson * t // 2 and "even product theorem" not in result.relies_on
    assert result.found == counted(t, solver="lift").found


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("t", [16, *(pytest.param(t, marks=slow) for t in (18, 20, 22, 24))])
def test_symmetric_orbits_by_the_solvers(solver, t):
    result = counted(t, "symmetric", solver=solver)
    assert (result.matrices, result.found) == (EVEN_COUNTS[t][1], counted(t, "symmetric").found)


@pytest.mark.parametrize("goal", ["all", "symmetric", "non-symmetric"])
@pytest.mark.parametrize("family", [None, *sorted(formulas.IMPLIED)])
@pytest.mark.slow
def test_no_implied_family_changes_the_orbits(goal, family):
    cubes = (formulas.cube_formula(8, goal, cube, [family]) for cube in Cubes(8, goal == "symmetric"))
    found = {cocyclic.Orbit.of(d) for model in cubes if model for d in PySat().diagrams(model)}
    assert found == {orbit for orbit in sat_orbits(8) if orbit.representative.meets(goal)}


def projected_models(text, t):
    found = set()
    with Solver(bootstrap_with=CNF(from_string=text).clauses) as solver:
        while solver.solve():
            literals = solver.get_model()[: 4 * t]
            found.add(Diagram.from_coboundaries(t, (k for k in literals if k > 0)))
            solver.add_clause([-k for k in literals])
    return found


@pytest.mark.parametrize("goal", ["all", "symmetric", "williamson", "non-symmetric"])
def test_exports_have_the_right_models(goal):
    options = {} if goal == "all" else {goal.replace("-", "_"): True}
    expected = {d.basis_form() for d in brute_force(4) if d.meets(goal)}
    assert projected_models(cocyclic.export(4, **options), 4) == expected
    assert projected_models(cocyclic.export(4, plain=True, **options), 4) == expected
    reduced = projected_models(cocyclic.export(4, reduced=True, **options), 4)
    assert set(map(cocyclic.Orbit.of, reduced)) == set(map(cocyclic.Orbit.of, expected))


@pytest.mark.parametrize(
    ("form", "command"),
    [("dimacs", "cadical"), ("xor", "cryptominisat5"), ("opb", "clasp 0 --quiet=0"), ("icnf", "cadical")],
)
def test_a_round_trip_in_each_format(form, command, tmp_path):
    if not shutil.which(command.split()[0]):
        pytest.skip(f"needs {command}")
    cocyclic.export(4, instance := tmp_path / f"4.{form}", non_symmetric=True, format=form)
    assert "the paper's cocycle alone" in instance.read_text()
    (output := tmp_path / "out").write_bytes(subprocess.run([*command.split(), instance], capture_output=True).stdout)
    decoded = cocyclic.decode(instance, output)
    assert len(decoded.models) == (24 if form == "opb" else 1)
    assert all(verdict and not verdict.diagram.is_symmetric for verdict in decoded.models)


@pytest.mark.parametrize(
    ("t", "expected"),
    [pytest.param(t, number, marks=[slow] * (t > 8)) for t, number in EVEN_CLASSES.items()],
)
def test_equivalence_classes(t, expected):
    """The numbers are those of Bennett, Bright, Colinot and Nayak."""
    pytest.importorskip("pynauty")
    result = cocyclic.classes(t)
    assert (result.classes, sum(member.matrices for member in result.members)) == (expected, EVEN_COUNTS[t][0])


@slow
def test_a_pair_of_half_shifts_keeps_the_class_and_a_single_one_need_not():
    diagrams = [orbit.representative for orbit in cocyclic.count(14).found]
    split = next(d for d in diagrams if label(d.half_shift(1)) != label(d))
    assert label(split.half_shift(1).half_shift(3)) == label(split)


@pytest.mark.slow
def test_the_commands():
    listed = run("list", 8)
    assert len({tuple(json.loads(line)["coboundaries"]) for line in listed.stdout.splitlines()}) == 768
    assert "the paper's cocycle alone" in listed.stderr
    assert "the paper's cocycle alone" in run_json("count", 4)["caveat"] and run_json("count", 3)["caveat"] is None
    hunted = run("hunt", 12).stdout
    assert "3072 matrices with a non-symmetric diagram, in 2 orbits" in hunted and "cocycle alone" in hunted
    shifted = run("apply", "-", "H3", "--format", "sequences", stdin=hunted).stdout
    assert run("verify", "-", stdin=shifted).stdout.count(": Hadamard, order 48") == 2
    assert "(35, 35, 35, 27)" in run("distributions", 12).stdout
    assert run_json("estimate", 62, "--seconds", 0.5)["stages"][0]["sampled"] > 0
