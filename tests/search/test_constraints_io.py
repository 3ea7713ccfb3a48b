"""Constraints on the command line, in exports and checkpoints, and in the hands of the user's own solver."""

import doctest
import json
import subprocess
from itertools import combinations

import pytest
from known import CONSTRAINED_COUNTS, ROOT, run, run_json

import cocyclic
from cocyclic import CheckpointError, InputError

FIVE = "c row 1\np cnf 20 5\n1 0\n9 0\n-5 0\n-13 0 -17\n0\n"
ROW = "-+-++"


@pytest.mark.slow
def test_the_examples_of_the_page():
    result = doctest.testfile(str(ROOT / "docs" / "constraints.md"), module_relative=False, encoding="utf-8")
    assert result.failed == 0 and result.attempted > 20


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["pysat", "cpsat"])
def test_known_values_from_the_command_line(solver):
    flags = [
        ("--with", "-"),
        ("--distribution", "21,21,18,18"),
        *(("--fixed-by", o) for o in ("s12", "V3", "V8", "V7")),
    ]
    for (t, _, matrices), flag in zip(CONSTRAINED_COUNTS, flags, strict=True):
        result = json.loads(run("count", t, *flag, "--solver", solver, "--json", stdin=FIVE).stdout)
        assert (result["complete"], result["matrices"], result["solver"]) == (True, matrices, solver)
        assert result["constraints"]


@pytest.mark.slow
def test_every_output_states_the_constraints():
    flags = "--row", f"1={ROW}", "--distribution", "2,3,2,3"
    for command in (["count"], ["hunt"], ["estimate", "--seconds", "0.1"], ["export"], ["list"]):
        done = run(*command, 5, *flags)
        assert done.returncode == 0 and f"row 1={ROW}; distribution 3,3,2,2" in done.stdout + done.stderr
    result = run_json("count", 5, *flags)
    assert result["constraints"] == [f"row 1={ROW}", "distribution 3,3,2,2"]
    assert [(find["matrices"], find["orbit_size"]) for find in result["found"]] == [(6, 120)]
    assert "no non-symmetric Hadamard diagram meets the constraints" in run("hunt", 9, "--fixed-by", "V8").stdout


@pytest.mark.slow
@pytest.mark.parametrize(("options", "items"), [((), 6), (("--format", "sets"), 6), (("--orbits",), 1)])
def test_list_prints_diagrams_that_meet_the_constraints(options, items):
    listed = [item.diagram for item in cocyclic.parse(run("list", 5, "--with", "-", *options, stdin=FIVE).stdout)]
    assert [diagram.rows[0] for diagram in listed] == [0b101] * items
    assert len({diagram.basis_form() for diagram in listed}) == items


@pytest.mark.parametrize(
    "content",
    [
        FIVE.encode("utf-16"),
        FIVE.replace("\n", "\r\n").encode("utf-8-sig"),
        b"1 0\n9 0 -5 0\n\n\t-13 0\n-17 0",
        b"x1 0\nx 1 5 0\nx-1 9 0\n-13 77 0\n-77 0\n-17 0\n%\n0\n",
        "1 0\n9 0\n−5 0\n−13 0\n−17 0\n".encode(),
    ],
)
def test_clause_files_as_people_save_them(content, tmp_path):
    (tmp_path / "f.cnf").write_bytes(content)
    assert cocyclic.count(5, clauses=tmp_path / "f.cnf").matrices == 6


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1 0\n9 -5", "line 2: the clause has no 0"),
        ("1 2\n3 0\n", "line 1: the clause has no 0"),
        ("p cnf 20 2\n1 0\n\n9\n-5", "line 4: the clause has no 0"),
        ("p cnf 20 3\n1 0\n9 0\n", "line 3: the file ends after 2 of the 3"),
        ("p cnf 20 1\n1 0\n9 0\n", "line 3: this is one clause more"),
        ("p cnf 8 1\n9 0\n", "line 2: variable 9 is above"),
        ("1 0\np cnf 8 1\n", "line 2: there is one p line"),
        ("p wcnf 8 1\n", "line 1: expected 'p cnf"),
        ("1 0\n2, 3 0\n", "line 2: '2,' is not a literal"),
        ("1 99999999999 0\n", "line 1: variable 99999999999 is above the limit"),
        ("c nothing\n", "it holds no clause"),
    ],
)
def test_a_bad_clause_file_gets_its_line_and_cause(content, cause, tmp_path):
    (tmp_path / "f.cnf").write_text(content)
    with pytest.raises(InputError, match=f"f.cnf: {cause}"):
        cocyclic.count(5, clauses=tmp_path / "f.cnf")


def test_two_files_may_not_have_the_same_own_variable(tmp_path):
    for name, content in (("a", "1 21 0\n"), ("b", "-21 0\n"), ("c", "-1 22 0\n")):
        (tmp_path / name).write_text(content)
    assert cocyclic.count(5, clauses=[tmp_path / "a", tmp_path / "c"]).matrices == 120
    with pytest.raises(InputError, match="both have the variable 21"):
        cocyclic.count(5, clauses=[tmp_path / "a", tmp_path / "b"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("count 5 --row 1=+-+", "has 3 columns, and t = 5"),
        ("count 5 --row 5=+-+++", "the rows are 1, 2, 3 and 4"),
        ("count 5 --row +-+++", "the row's number and its pattern"),
        ("list 5 --row 1=x-x--", "a drawing runs the other way"),
        ("hunt 9 --fixed-by V3", "must be prime to t = 9"),
        ("count 9 --fixed-by H1", "needs an even t"),
        ("count 9 --fixed-by basis", "no operation on cells"),
        ("estimate 7 --distribution 6,6,6,6", "it has (6, 6, 6, 3), (6, 5, 5, 5)"),
        ("count 7 --distribution 6,6", "four numbers"),
        ("count 7 --with nowhere.cnf", "nowhere.cnf: cannot read it"),
        ("count 7 --fixed-by s12 --proof p", "no constraints"),
        ("export 7 --fixed-by s12 --cubes -o p", "take no constraints"),
    ],
)
def test_bad_constraints(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = run(*arguments.split())
    assert (done.returncode, done.stdout, [*tmp_path.iterdir()]) == (2, "", [])
    assert cause in done.stderr and "Traceback" not in done.stderr


def test_bad_calls_of_the_model():
    model = cocyclic.model(5)
    for call in (
        lambda: model.cell(0, 0),
        lambda: model.add_clause([1, 0]),
        lambda: model.add_clause(3),
        lambda: model.add_xor([True]),
        lambda: model.add_cardinality([1, 2]),
        lambda: model.add_cardinality([1, 2], 1, at_most=2),
        lambda: model.diagram([1, 2, 3]),
        lambda: model.diagram(None),
        lambda: model.to_cnf("adder"),
        lambda: cocyclic.model(5, rows=["+++++"]),
    ):
        with pytest.raises(InputError):
            call()
    assert model.count().matrices == 120
    with pytest.raises(TypeError, match="fixedby"):
        cocyclic.model(5, fixedby="s12")


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["auto", "pysat"])
def test_a_checkpoint_belongs_to_its_constraints(solver, tmp_path):
    options = {"checkpoint": tmp_path, "solver": solver, "jobs": 1}
    assert not cocyclic.hunt(9, fixed_by="V-1 s12 s12 V-1", rows={1: "-????????"}, first=True, **options).complete
    stored = (tmp_path / "checkpoint.json").read_text()
    assert json.loads(stored)["version"] == 3
    for others in ({}, {"rows": {1: "+????????"}}):
        with pytest.raises(CheckpointError, match="another search"):
            cocyclic.hunt(9, **others, **options)
    assert (tmp_path / "checkpoint.json").read_text() == stored
    result = cocyclic.hunt(9, fixed_by="V-1 s12 s12 V-1", rows={1: "-????????"}, **options)
    assert (result.complete, result.matrices) == (True, 864)


@pytest.mark.slow
def test_the_time_limit_stops_the_filter_on_clauses_that_are_too_hard():
    model = cocyclic.model(5)
    holes = [[model.new_variable() for _ in range(20)] for _ in range(21)]
    for pigeon in holes:
        model.add_clause(pigeon)
    for hole in zip(*holes, strict=True):
        for pair in combinations(hole, 2):
            model.add_clause([-pair[0], -pair[1]])
    result = model.count(time_limit=3)
    assert (result.complete, result.stopped, result.units_done) == (False, "time limit", 0)


def solved(command, instance):
    output = instance.with_suffix(".out")
    output.write_text(subprocess.run([*command.split(), instance], capture_output=True, text=True).stdout)
    return output


@pytest.mark.parametrize(
    ("form", "command"), [("dimacs", "cadical"), ("xor", "cryptominisat5 --maxsol 99"), ("opb", "clasp 0 --quiet=0")]
)
def test_an_export_is_solved_and_decoded(form, command, tmp_path):
    (clauses := tmp_path / "é\n--plain.cnf").write_text("1 0\n9 0\n-5 0\n-13 0\n-17 500 0\n-500 0\n")
    cocyclic.export(5, instance := tmp_path / "5.cnf", clauses=clauses, format=form)
    assert instance.read_bytes().isascii()
    decoded = cocyclic.decode(instance, solved(command, instance))
    assert all(decoded.models) and {verdict.diagram.rows[0] for verdict in decoded.models} == {0b101}
    assert decoded.matrices == (1 if command == "cadical" else 6) and not decoded.changed
    assert decoded.record()["constraints"] == ["6 clauses"] and decoded.record()["models"][0]["coboundaries"][0] == 1


@pytest.mark.parametrize(("t", "fixed_by"), [(3, "s12"), (4, "s12 V3")])
def test_the_projection_of_an_export_has_one_model_a_matrix(t, fixed_by):
    from pysat.formula import CNF
    from pysat.solvers import Solver

    formula = cocyclic.export(t, fixed_by=fixed_by, clauses=[[1, 50, 51]])
    (line,) = [line for line in formula.splitlines() if line.startswith("c p show")]
    shown, found = [int(word) for word in line.split()[3:-1]], []
    with Solver(bootstrap_with=CNF(from_string=formula)) as solver:
        while solver.solve():
            literals = [solver.get_model()[variable - 1] for variable in shown]
            found.append(cocyclic.Diagram.from_coboundaries(t, (k for k, v in enumerate(literals, 1) if v > 0)))
            solver.add_clause([-literal for literal in literals])
    assert sorted(found) == sorted(d.basis_form() for d in cocyclic.solutions(t, fixed_by=fixed_by)) != []


def test_decode_holds_an_answer_to_the_constraints(tmp_path):
    cocyclic.export(5, ours := tmp_path / "ours.cnf", rows={1: ROW}, clauses=[[2, 3, k] for k in range(21, 4000)])
    cocyclic.export(5, none := tmp_path / "none.cnf", fixed_by="C1")
    assert "no matrix meets the constraints" in run("decode", none, solved("cadical", none)).stdout
    output = solved("cadical", ours)
    assert cocyclic.decode(ours, output).matrices == 1
    output.write_text("s SATISFIABLE\nv " + " ".join(map(str, literals_of(cocyclic.look_up(5).diagram))) + " 0\n")
    with pytest.raises(InputError, match="does not meet the constraints"):
        cocyclic.decode(ours, output)
    ours.write_text(ours.read_text().replace(f"constraint row 1={ROW}", "constraint row 1=?????"))
    with pytest.raises(InputError, match="not those that it was exported with"):
        cocyclic.decode(ours, output)


def literals_of(diagram):
    return [k if k in diagram.basis_form().coboundaries else -k for k in range(1, 4 * diagram.t + 1)]


def test_what_was_stored_under_constraints_still_opens(tmp_path):
    fixtures = ROOT / "tests" / "fixtures" / "constrained"
    (tmp_path / "checkpoint.json").write_bytes((fixtures / "checkpoint.json").read_bytes())
    result = cocyclic.count(9, fixed_by="s12", solver="pysat", checkpoint=tmp_path)
    assert result.complete and result.matrices == cocyclic.count(9, fixed_by="s12").matrices > 0
    decoded = cocyclic.decode(fixtures / "3.cnf", fixtures / "3.out")
    assert decoded.matrices == 1 and decoded.constraints == (
        "row 1=-?+",
        "distribution 1,1,1,0",
        "fixed-by s12",
        "1 clause",
    )


def test_cp_sat_callbacks_give_diagrams():
    from ortools.sat.python import cp_model

    model, found = cocyclic.model(5, rows={1: ROW}), []

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.append(model.diagram(self))

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions, solver.parameters.num_workers = True, 1
    solver.solve(model.to_cpmodel()[0], Collector())
    assert len(found) == len(set(found)) == 24 and all(map(cocyclic.check, found))
