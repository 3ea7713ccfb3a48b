"""Folders of cubes: outside solvers on them, proofs, and an audit that refuses every kind of damage."""

import itertools
import json
import os
import shutil
import signal
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from known import COUNTS, EVEN_COUNTS, ROOT, orbits_of, run, run_json, sat_orbits
from processes import started, units_done, wait_for
from pysat.formula import CNF
from pysat.solvers import Solver

import cocyclic
from cocyclic import Diagram, InputError, SearchError
from cocyclic.solvers.proofs.checker import fault

slow = pytest.mark.slow


def models_of(text, t, limit=None):
    """What a stock solver with blocking clauses would print."""
    lines = []
    with Solver(bootstrap_with=CNF(from_string=text).clauses) as solver:
        while len(lines) != limit and solver.solve():
            model = solver.get_model()
            lines.append(f"s SATISFIABLE\nv {' '.join(map(str, model))} 0\n")
            solver.add_clause([-k for k in model[: 4 * t]])
    return lines + ["s UNSATISFIABLE\n"] * (len(lines) != limit)


def solve_all(folder, t, limit=None):
    for path in folder.glob("*.cnf"):
        if not path.with_suffix(".out").exists():
            path.with_suffix(".out").write_text("".join(models_of(path.read_text(), t, limit)))


@pytest.mark.parametrize(
    ("t", "options", "matrices"),
    [
        (15, {}, 8640),
        (9, {"non_symmetric": True}, 864),
        (7, {"non_symmetric": True}, 0),
        (19, {"symmetric": True}, COUNTS[19][0]),
        (8, {}, EVEN_COUNTS[8][0]),
        (12, {"williamson": True}, EVEN_COUNTS[12][1]),
    ],
)
def test_the_cubes_give_the_counts(tmp_path, t, options, matrices):
    cocyclic.export(t, tmp_path, cubes=True, **options)
    solve_all(tmp_path, t)
    result = cocyclic.decode(tmp_path)
    assert (result.complete, result.matrices, result.cubes) == (True, matrices, len(list(tmp_path.glob("*.cnf"))))


def test_a_stock_solver_under_xargs(tmp_path):
    if shutil.which("picosat") is None:
        pytest.skip("picosat is not installed")
    assert run("export", 15, "--cubes", "-o", tmp_path / "cubes").returncode == 0
    line = """printf '%s\\n' cubes/*.cnf | xargs -P 2 -n 1 sh -c 'picosat --all "$0" > "${0%.cnf}.out"; true'"""
    subprocess.run(line, shell=True, cwd=tmp_path, check=True)
    assert run_json("decode", tmp_path / "cubes").items() >= {"complete": True, "matrices": 8640}.items()


def test_a_solver_that_gives_one_model_a_run_goes_round(tmp_path):
    cocyclic.export(9, tmp_path, cubes=True)
    rounds = 0
    while not (result := cocyclic.decode(tmp_path, block=True)).complete:
        cocyclic.export(9, tmp_path, cubes=True)  # which must keep the blocking clauses
        solve_all(tmp_path, 9, limit=1)
        rounds += 1
    assert rounds > 2 and (result.matrices, set(result.found)) == (3240, sat_orbits(9))


@pytest.fixture(scope="module")
def proved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proved")
    assert run_json("count", 13, "--solver", "pysat", "--proof", folder)["matrices"] == 8424
    return folder


@pytest.fixture
def folder(proved, tmp_path):
    return shutil.copytree(proved, tmp_path / "copy")


def by_size(folder):
    """The cubes, from the fewest models to the most. Only the last is more than unit propagation can refute."""
    return [path.with_suffix("") for path in sorted(folder.glob("*.out"), key=lambda path: path.stat().st_size)]


def edit(path, change):
    path.write_text(change(path.read_text()))


@pytest.mark.parametrize(
    ("change", "problem", "status"),
    [
        (None, "unanswered", 3),
        (lambda text: text[: text.index(" 0\n") - 9], "cut off", 3),
        (lambda text: text.replace("s UNSATISFIABLE\n", ""), "not exhausted", 3),
        (lambda text: "s UNKNOWN\n", "unknown", 3),
        (lambda text: text.replace(" 52 0", " @ 0").replace(" -52 0", " 52 0").replace("@", "-52"), "NOT Hadamard", 1),
    ],
)
def test_decode_names_a_cube_that_is_not_settled(folder, change, problem, status):
    output = by_size(folder)[-1].with_suffix(".out")
    edit(output, change) if change else output.unlink()
    done = run("decode", folder, "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["complete"], list(result["open_cubes"])) == (status, False, [output.stem])
    assert problem in result["open_cubes"][output.stem]


def test_decode_notices_a_mixed_up_folder(folder):
    first, *_, last = by_size(folder)
    shutil.copy(first.with_suffix(".out"), last.with_suffix(".out"))
    first.with_suffix(".cnf").unlink()
    problems = cocyclic.decode(folder).open_cubes
    assert "another cube" in problems[last.name] and "missing" in problems[first.name]
    with pytest.raises(InputError, match="answers a formula that is gone"):
        cocyclic.export(13, folder, cubes=True)
    with pytest.raises(InputError, match="another search: t = 13"):
        cocyclic.export(11, folder, cubes=True)
    edit(folder / "manifest.json", lambda text: json.dumps(json.loads(text) | {"cubes": []}))
    with pytest.raises(InputError, match="checksum"):
        cocyclic.decode(folder)


@pytest.mark.parametrize("goal", ["all", "symmetric", "non-symmetric"])
def test_one_strong_file_has_every_orbit(goal):
    text = cocyclic.export(9, strong=True, **({} if goal == "all" else {goal.replace("-", "_"): True}))
    lines = (line.split()[3:39] for line in models_of(text, 9)[:-1])
    found = (Diagram.from_coboundaries(9, (k for k in map(int, words) if k > 0)) for words in lines)
    assert orbits_of(found) == {orbit for orbit in sat_orbits(9) if orbit.representative.meets(goal)}
    assert "--strong" in text and "counts differ" in text


def test_a_proof_is_audited(proved):
    assert run_json("audit", proved).items() >= {"valid": True, "matrices": 8424, "orbits": 4, "faults": []}.items()
    assert cocyclic.decode(proved).complete


@pytest.mark.parametrize(
    ("search", "t", "options", "matrices"),
    [
        (cocyclic.hunt, 11, {}, 0),
        (cocyclic.count, 8, {}, 768),
        pytest.param(cocyclic.hunt, 9, {}, 864, marks=slow),
        pytest.param(cocyclic.count, 1, {}, 2, marks=slow),
        pytest.param(cocyclic.count, 27, {"symmetric": True, "sat_solver": "cadical"}, COUNTS[27][0], marks=slow),
    ],
)
def test_other_goals_and_even_t(tmp_path, search, t, options, matrices):
    assert search(t, proof=tmp_path, **options).matrices == matrices
    audit = cocyclic.audit(tmp_path)
    assert (audit.valid, audit.matrices) == (True, matrices)


def with_clause(clause):
    def change(text):
        header, rest = text.split("p cnf ")
        counts, body = rest.split("\n", 1)
        variables, clauses = map(int, counts.split())
        return f"{header}p cnf {variables} {clauses + 1}\n{body}{clause(body.splitlines()[-1])}\n"

    return change


def negated_last(line):
    *words, last, _ = line.split()
    return " ".join([*words, str(-int(last)), "0"])


def without_last_clause(text):
    header, rest = text.split("p cnf ")
    (variables, clauses), *lines, _ = rest.split("\n", 1)[0].split(), *rest.splitlines()[1:]
    return "\n".join([f"{header}p cnf {variables} {int(clauses) - 1}", *lines, ""])


@pytest.mark.parametrize(
    ("suffix", "change", "cause"),
    [
        (".drat", lambda text: "", "does not end with the empty clause"),
        (".drat", lambda text: text[: len(text) // 2], "does not end with the empty clause|not a DRAT proof"),
        (".drat", lambda text: "0\n", "lemma 1 does not follow"),
        (".drat", None, "cannot read"),
        (".cnf", None, "cannot read"),
        (".cnf", with_clause(lambda last: "60 0"), "added clause"),
        (".cnf", with_clause(negated_last), "no Hadamard diagram"),
        (".cnf", with_clause(lambda last: last), "twice"),
        (".cnf", lambda text: text.replace("\n1 0\n", "\n-1 0\n"), "not the formula of this cube"),
        (".cnf", without_last_clause, "does not follow"),
        (".out", lambda text: text.replace("v 1 ", "v -1 "), "NOT Hadamard"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_audit_refuses_damage(folder, suffix, change, cause):
    path = by_size(folder)[-1].with_suffix(suffix)
    edit(path, change) if change else path.unlink()
    audit = cocyclic.audit(folder)
    (found,) = audit.faults
    assert not audit and path.stem in found and any(words in found for words in cause.split("|"))


def test_the_audit_refuses_another_cubes_proof(folder):
    easiest, middle, hardest = (cube.with_suffix(".drat") for cube in by_size(folder))
    shutil.copy(hardest, easiest)
    shutil.copy(middle, hardest)
    hardest.with_suffix(".out").unlink()  # so that the checker alone must see it
    done = run("audit", folder)
    assert done.returncode == 1 and "NOT VALID" in done.stdout and f"{easiest.name}: " in done.stdout
    assert f"{hardest.name}: lemma" in done.stdout


def test_the_audit_misses_no_cube_that_the_manifest_drops(folder):
    from cocyclic.encoding.cube_files import Manifest, name_of

    manifest = Manifest.read(folder)
    for path in folder.glob(f"{name_of(manifest.cubes[0])}.*"):
        path.unlink()
    manifest.finished(manifest.cubes[1:]).write(folder)
    assert "it lacks the cube" in cocyclic.audit(folder).faults[-1]


def test_an_outside_checker(folder):
    def saying(words):
        return f'{sys.executable} -S -c \'import sys; print("{words}" * sys.argv[2].endswith(".drat"))\''

    assert cocyclic.audit(folder, checker=saying("s VERIFIED UNSAT"))
    assert len(cocyclic.audit(folder, checker=saying("s NOT VERIFIED")).faults) == 3
    with pytest.raises(InputError, match="not found"):
        cocyclic.audit(folder, checker="no-such-checker")


@pytest.mark.skipif(shutil.which("drat-trim") is None, reason="needs drat-trim")
def test_drat_trim_agrees(folder):
    assert cocyclic.audit(folder, checker="drat-trim")
    by_size(folder)[-1].with_suffix(".drat").write_text("0\n")
    assert "NOT VERIFIED" in cocyclic.audit(folder, checker="drat-trim").faults[0]


@pytest.mark.slow
def test_a_stopped_proof_is_no_proof_and_resumes(tmp_path):
    with started("count", 21, "--symmetric", "--proof", tmp_path, "--jobs", 1) as process:
        wait_for(lambda: units_done(tmp_path / "progress"))
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 130
    assert not cocyclic.decode(tmp_path).complete and not list(tmp_path.glob(".*"))
    earlier = min(tmp_path.glob("*.out"), key=os.path.getmtime, default=None)
    written = earlier and earlier.stat().st_mtime_ns
    assert cocyclic.count(21, symmetric=True, proof=tmp_path).complete
    assert cocyclic.audit(tmp_path).matrices == COUNTS[21][0] and written == (earlier and earlier.stat().st_mtime_ns)
    next(tmp_path.glob("*.drat")).unlink()
    with pytest.raises(SearchError, match="is missing"):
        cocyclic.count(21, symmetric=True, proof=tmp_path)


@pytest.mark.parametrize(
    "options", [{"solver": s} for s in ("cpsat", "sieve", "lift", "recipes")] + [{"plain": True}, {"scan": True}]
)
def test_an_engine_that_gives_no_proof_refuses(tmp_path, options):
    with pytest.raises(InputError, match="gives no proof"):
        cocyclic.count(9, proof=tmp_path / "proof", **options)
    assert not os.listdir(tmp_path)


def test_a_folder_of_format_1_still_passes():
    audit = cocyclic.audit(ROOT / "tests" / "fixtures" / "cubes-v1")
    assert (audit.valid, audit.matrices) == (True, 120)


def follows(lemma, clauses):
    """Unit propagation, plainly."""
    true = {-k for k in lemma}
    while not any(-k in true for k in true):
        open_ = [{k for k in clause if -k not in true} for clause in clauses if not true & set(clause)]
        if not (units := [rest for rest in open_ if len(rest) < 2]):
            return False
        true |= units[0] or {1, -1}
    return True


some_clauses = st.lists(
    st.lists(st.sampled_from([1, -1, 2, -2, 3, -3, 4, -4]), min_size=1, max_size=4, unique=True), max_size=14
)


@settings(max_examples=400)
@given(some_clauses, some_clauses)
def test_the_checker_against_plain_propagation_and_all_assignments(clauses, lemmas):
    def lines(some):
        return [" ".join(map(str, [*clause, 0])) for clause in some]

    clauses = [clause[:3] for clause in clauses + lemmas[::2]]
    good = []
    for lemma in [*lemmas, [1], [2], []]:
        good += [lemma] * follows(lemma, clauses + good)
    for proof in ([*lemmas, []], [*filter(None, good), []]):
        expected = all(follows(lemma, clauses + proof[:k]) for k, lemma in enumerate(proof))
        assert (fault(lines(clauses), 4, "\n".join(["d 1 0", *lines(proof)]).encode()) is None) == expected
        assignments = itertools.product((1, -1), (2, -2), (3, -3), (4, -4))
        assert not expected or not any(all(set(true) & set(clause) for clause in clauses) for true in assignments)
