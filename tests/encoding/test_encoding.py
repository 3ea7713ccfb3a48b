import itertools
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from known import orbits_of, sat_orbits, totals

from cocyclic import Diagram, InputError
from cocyclic.diagrams import rows as bits
from cocyclic.encoding import formulas, row_lists
from cocyclic.encoding.cnf import CARDINALITY_ENCODINGS, ClauseMaker
from cocyclic.encoding.cubes import Cubes
from cocyclic.encoding.formula import FALSE, TRUE, Cardinality, Formula
from cocyclic.solvers.sat.cpsat import CpSat
from cocyclic.solvers.sat.pysat import SOLVERS, PySat, solver_named

BACKENDS = [PySat(), CpSat(), PySat("cryptominisat")]
literals = st.lists(st.sampled_from([1, -1, 2, -2, 3, -3, 4, -4, TRUE, FALSE]), max_size=9)


def truth(diagram, literal):
    return (abs(literal) in (TRUE, *diagram.coboundaries)) == (literal > 0)


def all_of_order_one(condition):
    every = (Diagram(1, rows) for rows in itertools.product((0, 1), repeat=4))
    return sorted(filter(condition, every))


@pytest.mark.parametrize("backend", BACKENDS, ids=repr)
class TestEveryBackend:
    @given(literals, st.integers(-1, 10))
    def test_cardinality_with_repeats_constants_and_any_bound(self, backend, terms, total):
        model = Formula(1)
        model.require_exactly(terms, total)
        assert sorted(backend.diagrams(model)) == all_of_order_one(lambda d: sum(truth(d, k) for k in terms) == total)

    @given(literals, literals, st.booleans())
    def test_xor_of_gates(self, backend, left, right, odd):
        model = Formula(1)
        pairs = list(zip(left, right, strict=False))
        model.require_xor([*(model.differ(a, b) for a, b in pairs), model.any_of(right), *left], odd=odd)

        def parity(d):
            gates = sum(truth(d, a) != truth(d, b) for a, b in pairs) + any(truth(d, k) for k in right)
            return (gates + sum(truth(d, k) for k in left)) % 2

        assert sorted(backend.diagrams(model)) == all_of_order_one(lambda d: parity(d) == odd)

    @given(st.sets(st.integers(0, 31)))
    def test_table(self, backend, allowed):
        model = Formula(5)
        model.require_exactly(model.cells[0] + model.cells[1] + model.cells[3], 0)
        model.select_row(2, sorted(allowed))
        assert sorted(d.rows[2] for d in backend.diagrams(model)) == sorted(allowed)


@pytest.mark.parametrize("name", SOLVERS)
def test_every_offered_sat_solver_counts_right(name):
    backend = PySat(solver_named(name))
    assert len(list(backend.diagrams(formulas.counting_formula(3, "all", plain=True)))) == 24
    assert len(list(backend.diagrams(formulas.counting_formula(1, "all", plain=True)))) == 2
    for t, goal, expected in ((7, "all", (840, 2)), (9, "symmetric", (2376, 3))):
        assert totals(d for _, model in formulas.open_cubes(t, goal) for d in backend.diagrams(model)) == expected


@pytest.mark.parametrize("t", [1, 2, 8, 12, 13, 19])
@pytest.mark.parametrize("tabulated", [True, False])
def test_a_shared_solver_gives_each_cube_the_models_of_a_fresh_one(t, tabulated, monkeypatch):
    monkeypatch.setattr(row_lists, "MAX_TABLE", row_lists.MAX_TABLE * (tabulated or t > 13))
    cubes, backend = list(Cubes(t, True)), PySat()
    fresh = {cube: sorted(backend.diagrams(model)) for cube, model in formulas.open_cubes(t, "symmetric")}
    assert any(fresh.values())
    for cube in cubes + cubes[::-1]:
        assert sorted(backend.in_cube(t, "symmetric", cube)) == fresh.get(cube, [])
    for cube in cubes:  # an enumeration that is dropped leaves nothing behind
        next(backend.in_cube(t, "symmetric", cube), None)
        assert sorted(backend.in_cube(t, "symmetric", cube)) == fresh.get(cube, [])


def test_solvers_that_cannot_enumerate_are_refused():
    with pytest.raises(InputError, match="not incremental"):
        solver_named("kissat")
    with pytest.raises(InputError, match="choose from"):
        solver_named("nonesuch")


@pytest.mark.parametrize(
    ("t", "goal"),
    [
        (7, "all"),
        (11, "symmetric"),
        pytest.param(15, "symmetric", marks=pytest.mark.slow),
        pytest.param(9, "all", marks=[pytest.mark.slow, pytest.mark.manual]),
    ],
)
def test_no_implied_family_changes_the_solutions(t, goal):
    def solutions(families):
        cubes = (formulas.cube_formula(t, goal, cube, families) for cube in Cubes(t, goal == "symmetric"))
        return {d for model in cubes if model for d in PySat().diagrams(model)}

    def in_order(d):
        return all(a <= b or a.bit_count() < b.bit_count() for a, b in itertools.combinations(d.rows[1:], 2))

    bare = solutions(())
    assert orbits_of(bare) == {orbit for orbit in sat_orbits(t) if orbit.representative.meets(goal)}
    for families in [formulas.IMPLIED, *([family] for family in formulas.IMPLIED)]:
        assert solutions(families) == {d for d in bare if in_order(d) or "row_pairs" not in families}, families


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("t", [3, 9, 13, 15])
def test_cubes_are_one_row_of_each_class_within_the_bound(t, symmetric):
    def least(row):
        images = [bits.dilate(row, r, t) for r in bits.dilatation_ratios(t)]
        return min(bits.rotate(image, i, t) for image in images for i in range(1 if symmetric else t))

    def bounded(row):
        return (abs(np.fft.fft([row >> j & 1 for j in range(t)])[1:]) ** 2 <= t + 1e-9).all()

    cubes = list(Cubes(t, symmetric))
    for marks in {cube.marks for cube in cubes}:
        rows = map(bits.from_columns, itertools.combinations(range(t), marks[0]))
        expected = {least(row) for row in rows if bounded(row) and (not symmetric or 0 in bits.axes(row, t))}
        assert sorted(least(cube.first) for cube in cubes if cube.marks == marks) == sorted(expected)


def test_tables_keep_every_row_of_every_solution():
    for orbit in sat_orbits(9) | sat_orbits(15):
        d = orbit.representative
        for a, b in itertools.permutations(d.rows, 2):
            assert b in row_lists.partners(a, d.t, b.bit_count(), False)


@pytest.mark.parametrize(
    "goal", ["all", "symmetric", "williamson", pytest.param("non-symmetric", marks=pytest.mark.slow)]
)
def test_the_reduced_model_keeps_every_orbit(goal):
    t = 7 if goal == "all" else 9
    found = list(PySat().diagrams(formulas.reduced_formula(t, goal)[0]))
    wanted = "symmetric" if goal == "williamson" else goal
    assert orbits_of(found) == {orbit for orbit in sat_orbits(t) if orbit.representative.meets(wanted)}


@pytest.mark.parametrize("encoding", CARDINALITY_ENCODINGS[1:])
@pytest.mark.parametrize("length", [1, 2, 7, 20, 70])
def test_renamed_clauses_of_a_cardinality_are_those_that_pysat_gives(encoding, length):
    """An audit makes a stored formula again, so not even the order may differ."""
    from pysat.card import CardEnc, EncType

    generator = random.Random(length)
    for total in (0, 1, length // 2, length // 2, length - 1, length):
        literals = [generator.choice([1, -1]) * generator.randint(1, 30) for _ in range(length)]
        direct, maker = (
            CardEnc.equals(literals, total, 40, encoding=getattr(EncType, encoding)),
            ClauseMaker(40, encoding),
        )
        assert list(maker.clauses(Cardinality(tuple(literals), total))) == direct.clauses
        assert maker.variables == max(40, direct.nv)
