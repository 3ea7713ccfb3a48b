"""Counts under the user's constraints, held against trying every diagram."""

import random
from functools import cache
from itertools import product

import pytest
from known import CONSTRAINED_COUNTS, NON_SYMMETRIC, orbits_of, sat_orbits, solve_here, tiers

import cocyclic
from cocyclic import Diagram, Orbit
from cocyclic.diagrams.rows import dilatation_ratios
from cocyclic.encoding.constraints import lead_cubes
from cocyclic.encoding.constraints.ties import Ties
from cocyclic.search.engines import make_plan
from cocyclic.search.filter.orbits import Filter
from cocyclic.search.options import Options
from cocyclic.solvers.sat.constrained import LeadSearch


def pattern_of(diagram, row):
    return "".join("+" if entry > 0 else "-" for entry in diagram.sequences[row - 1])


@pytest.mark.parametrize(
    ("case", "solver"), [*product(range(len(CONSTRAINED_COUNTS)), ["auto"]), *product([0, 1, 3, 5], ["pysat", "cpsat"])]
)
def test_known_values(case, solver):
    """The solvers take seconds on the other two cases. The test of the command line has them all."""
    t, constraints, matrices = CONSTRAINED_COUNTS[case]
    result = cocyclic.model(t, **constraints).count(solver=solver, jobs=1)
    assert (result.complete, result.matrices) == (True, matrices) and result.constraints


@cache
def every_diagram(t):
    """From the unconstrained search, whose counts other tests hold. Each with its coboundaries."""
    diagrams = (diagram for orbit in sat_orbits(t) for matrix in orbit for diagram in matrix.expressions())
    return [(diagram, frozenset(diagram.coboundaries)) for diagram in diagrams]


class Question:
    """A random model, and beside it the same constraints as plain Python."""

    def __init__(self, t, seed):
        self.t, self.random = t, random.Random(f"{t} {seed}")
        self.goal = self.random.choice(["all", "all", "symmetric", "non-symmetric" if t % 4 == 0 else "all"])
        self.model = cocyclic.model(t, symmetric=self.goal == "symmetric", non_symmetric=self.goal == "non-symmetric")
        self.own = [self.model.new_variable() for _ in range(self.random.choice([0, 0, 1, 3]))]
        rows = self.random.sample([1, 2, 3, 4], self.random.randint(1, 4))
        self.variables = [cell for row in rows for cell in self.model.row(row)] + self.own * t
        self.hint = self.random.choice(every_diagram(t))[0]
        self.on_diagrams, self.on_variables = [], []
        kinds = [self.clause, self.xor, self.cardinality, self.row, self.row, self.distribution, self.fixed_by]
        for add in self.random.choices(kinds, k=self.random.randint(1, 4)):
            add()

    def literals(self, most):
        chosen = self.random.choices(self.variables, k=self.random.randint(1, most))
        return [variable * self.random.choice([1, -1]) for variable in chosen]

    def expect(self, literals, is_right):
        self.on_variables.append(lambda true: is_right(sum((abs(k) in true) == (k > 0) for k in literals)))

    def clause(self):
        self.model.add_clause(literals := self.literals(3))
        self.expect(literals, lambda total: total > 0)

    def xor(self):
        self.model.add_xor(literals := self.literals(self.random.choice([2, 6])), odd := self.random.random() < 0.5)
        self.expect(literals, lambda total: total % 2 == odd)

    def cardinality(self):
        literals = self.literals(8)
        least = self.random.randint(-1, len(literals))
        most = least + self.random.choice([0, 0, 1, 2, 9])
        self.model.add_cardinality(literals, at_least=least, at_most=most)
        self.expect(literals, lambda total: least <= total <= most)

    def row(self):
        row, free = self.random.randint(1, 4), self.random.choice([0, 0.5])
        pattern = "".join("?" if self.random.random() < free else sign for sign in pattern_of(self.hint, row))
        self.model.add_row(row, pattern)
        self.on_diagrams.append(lambda d: all(p in ("?", s) for p, s in zip(pattern, pattern_of(d, row), strict=True)))

    def distribution(self):
        paths = self.random.choice(cocyclic.distributions(self.t)).paths
        self.model.add_distribution(self.random.sample(paths, 4))
        alternatives = self.__dict__.setdefault("distributions", [])
        alternatives.append(paths)
        self.on_diagrams.append(lambda diagram: diagram.distribution in alternatives)

    def fixed_by(self):
        names = ["s12", "s34", "s13", "V-1", "V-1 T2", "s24 C2 C4", f"V{self.random.choice(dilatation_ratios(self.t))}"]
        names += ["H1", "H3 s34 H3"] if self.t % 2 == 0 else []
        operations = " ".join(self.random.sample(names, self.random.choice([1, 1, 2])))
        self.model.add_fixed_by(operations)
        self.on_diagrams.append(lambda diagram: cocyclic.apply(diagram, *operations.split()) == diagram)

    def right_diagrams(self):
        settings = [{k for k in chosen if k} for chosen in product(*((0, k) for k in self.own))]
        return {
            diagram
            for diagram, true in every_diagram(self.t)
            if any(all(holds(true | own) for holds in self.on_variables) for own in settings)
            and all(holds(diagram) for holds in self.on_diagrams)
            and diagram.meets(self.goal)
        }


def check_the_filter(question, right):
    matrices = {diagram.basis_form() for diagram in right}
    filtering = Filter(question.model._constraints.for_search())
    orbits = [orbit for orbit in sat_orbits(question.t) if orbit.representative.meets(question.goal)]
    listed = [diagram for orbit in orbits for diagram in filtering.members(orbit)]
    assert set(listed) <= right and sorted(d.basis_form() for d in listed) == sorted(matrices)
    portions = [portion for orbit in orbits if (portion := filtering.portion(orbit))]
    assert {portion.diagram for portion in portions} <= right
    assert sum(portion.matrices for portion in portions) == len(matrices)
    assert sum(portion.williamson for portion in portions) == sum(matrix.is_williamson for matrix in matrices)


def up_to_free_rows(diagram, free):
    """What is left of a diagram when the free rows may be complemented and swapped."""
    lighter = [min(diagram.rows[row], diagram.rows[row] ^ (2**diagram.t - 1)) for row in free]
    return tuple(marks for row, marks in enumerate(diagram.rows) if row not in free), tuple(sorted(lighter))


def check_the_solver(question, right, solver):
    """Its own models, before the filter has seen them."""
    constraints = question.model._constraints.for_search()
    (stage,) = make_plan(question.t, question.goal, Options(solver), constraints).stages
    found = [item for unit in range(stage.units) for item in stage.solve(unit) if isinstance(item, Diagram)]
    if isinstance(stage, LeadSearch):
        assert set(found) <= right
        free = constraints.free_rows
        assert {up_to_free_rows(d, free) for d in found} == {up_to_free_rows(d, free) for d in right}
    else:
        assert orbits_of(found) >= orbits_of({diagram.basis_form() for diagram in right})


@pytest.mark.parametrize(
    ("t", "first", "last"),
    tiers([(1, 0, 8), (2, 0, 12), (3, 0, 12), (4, 0, 12), (5, 0, 6)], [(4, 12, 50), (5, 6, 25), (6, 0, 8), (7, 0, 8)]),
)
def test_random_constraints_against_every_diagram(t, first, last):
    amounts = set()
    for seed in range(first, last):
        question = Question(t, seed)
        right = question.right_diagrams()
        amounts.add(len(right))
        check_the_filter(question, right)
        for solver in ("pysat", "cpsat"):
            check_the_solver(question, right, solver)
    assert len(amounts) > 2


@pytest.mark.parametrize("t", [4, 5])
@pytest.mark.parametrize(("rule", "off"), [("can_tabulate", False), ("forced_axis", None), ("_are_amicable", True)])
def test_the_cubes_without_a_pruning_rule(t, rule, off, monkeypatch):
    monkeypatch.setattr(lead_cubes, rule, lambda *arguments: off)
    for seed in range(100, 103):
        question = Question(t, seed)
        check_the_solver(question, question.right_diagrams(), "pysat")


@pytest.mark.slow
@pytest.mark.parametrize("t", [2, 3, 4])
def test_the_open_model_has_every_diagram_and_no_other(t):
    from pysat.solvers import Solver

    for seed in range(200, 210):
        question, found = Question(t, seed), set()
        with Solver(bootstrap_with=question.model.to_cnf()) as solver:
            while solver.solve():
                found.add(question.model.diagram(solver.get_model()))
                solver.add_clause([-literal for literal in solver.get_model()[: 4 * t]])
        assert found == question.right_diagrams()


@pytest.mark.parametrize("t", [6, 7, 8, 9])
def test_a_forced_axis_is_that_of_every_amicable_row(t):
    def correlation(a, b, n):
        return sum((a >> j) & (b >> ((j + n) % t)) & 1 for j in range(t))

    forcing = {row: lead_cubes.forced_axis(Ties(t).with_row(0, row)) for row in range(2**t)}
    forcing = {row: axis for row, axis in forcing.items() if axis is not None}
    assert len(forcing) > t
    for row, axis in list(forcing.items())[::5]:
        for other in range(2**t):
            amicable = all(correlation(row, other, n) == correlation(other, row, n) for n in range(t))
            assert amicable == (axis in Diagram(t, (other,) * 4).axes)


@pytest.mark.parametrize("options", [{"plain": True}, {"plain": True, "solver": "cpsat"}, {"solver": "sieve"}])
def test_other_engines_take_constraints(options):
    constraints = {"clauses": [[1, 30], [-30, 2]], "rows": {3: "-+?"}}
    listed = list(cocyclic.solutions(3, **constraints, **options))
    right = {d for d, true in every_diagram(3) if true & {1, 2} and 3 in true and 7 not in true}
    assert set(listed) <= right and len(listed) == len({diagram.basis_form() for diagram in right})
    assert cocyclic.count(3, **constraints, **options).matrices == len(listed)


@pytest.mark.parametrize("solver", ["auto", "pysat", "cpsat"])
def test_own_variables_with_countless_settings(solver):
    clauses = [[1], [9], [-5], [-13], [-17], [2, *range(10**9, 10**9 + 60)]]
    assert cocyclic.count(5, clauses=clauses, solver=solver).matrices == 6


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["auto", "pysat", "cpsat"])
@pytest.mark.parametrize(
    "constraints",
    [
        {"clauses": [[1], [-1]]},
        {"clauses": [[]]},
        {"clauses": [[40], [-40]]},
        {"fixed_by": "C2"},
        {"distribution": "6,6,6,3", "rows": {1: "--+++++"}},
    ],
)
def test_a_contradiction_is_a_complete_count_of_0(constraints, solver):
    result = cocyclic.count(7, solver=solver, **constraints)
    assert (result.complete, result.matrices, result.found) == (True, 0, ())


@pytest.mark.parametrize("solver", ["auto", "pysat"])
def test_a_hunt_gives_a_diagram_that_meets_the_constraints(solver):
    rows = {2: pattern_of(NON_SYMMETRIC, 2)}
    (portion,) = cocyclic.hunt(9, rows=rows, solver=solver).portions
    diagrams = [diagram for matrix in Orbit.of(NON_SYMMETRIC) for diagram in matrix.expressions()]
    right = [diagram for diagram in diagrams if diagram.rows[1] == NON_SYMMETRIC.rows[1]]
    assert portion.diagram in right and portion.matrices == len({diagram.basis_form() for diagram in right})


@pytest.mark.parametrize(("t", "solver"), tiers([(13, "cpsat"), (21, "pysat")], [(16, "pysat"), (37, "pysat")]))
def test_one_row_is_completed_as_the_census_has_it(t, solver):
    orbits = [Orbit.of(diagram) for diagram in cocyclic.census(t).representatives]
    known = orbits[-1].representative.rotate(3).complement(3)
    model = cocyclic.model(t, rows={3: pattern_of(known, 3)})
    filtering = Filter(model._constraints)
    right = sum(portion.matrices for orbit in orbits if (portion := filtering.portion(orbit)))
    assert model.count(solver=solver).matrices == right > 0


@pytest.mark.slow
@pytest.mark.parametrize("t", [61, 64])
def test_three_rows_of_a_large_order_are_completed_or_refuted(t):
    known = cocyclic.look_up(t).diagram.rotate(5)
    rows = {row: pattern_of(known, row) for row in (1, 2, 4)}
    found = list(cocyclic.solutions(t, rows=rows))
    assert known.basis_form() in {diagram.basis_form() for diagram in found}
    result = cocyclic.count(t, rows=rows | {2: rows[2][1:] + rows[2][0]})
    assert (result.complete, result.matrices) == (True, 0)


def test_auto_keeps_the_hunt_where_the_theorems_need_one():
    known = cocyclic.look_up(69).diagram
    rows = {1: pattern_of(known, 1), 2: pattern_of(known, 2), 3: pattern_of(known, 3)}
    model = cocyclic.model(69, rows={row: "?" * 30 + pattern[30:] for row, pattern in rows.items()})
    constraints = model._constraints
    assert make_plan(69, "all", Options(), constraints).stages[1:] == make_plan(69, "non-symmetric", Options()).stages
    (stage,) = make_plan(69, "symmetric", Options("pysat"), cocyclic.model(69, rows=rows)._constraints).stages
    assert orbits_of(solve_here(stage)[0]) == {Orbit.of(known)}


@pytest.mark.parametrize("t", [7, 8])
def test_the_filter_gives_the_same_in_batches_of_any_size(monkeypatch, t):
    def portions():
        return [(p.matrices, p.williamson) for p in cocyclic.count(t, clauses=[[1], [6, -11], [-4 * t]]).portions]

    whole = portions()
    monkeypatch.setattr("cocyclic.search.filter.orbits._BATCH_BYTES", 7 * 64)
    assert portions() == whole != []
