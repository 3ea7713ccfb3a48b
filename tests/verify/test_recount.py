"""The independent count: each step against the search without it, and every engine against the whole."""

import ast
import itertools
import json
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from known import COMMAND, COUNTS, EVEN_COUNTS, ROOT, as_recounted, counted, diagrams, recounted, run, run_json, tiers

import cocyclic
from cocyclic import Diagram, InputError, Orbit
from cocyclic.verify import cocyclic_matrix, is_hadamard, recount

SOURCE = ROOT / "verify" / "recount.py"


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def dense(rows, t):
    return is_hadamard(t, Diagram(t, rows).coboundaries)


def test_it_runs_alone_and_the_page_names_every_function(tmp_path):
    tree = ast.parse(SOURCE.read_text("utf-8"))
    imported = {alias.name for node in ast.walk(tree) if isinstance(node, ast.Import) for alias in node.names}
    imported |= {node.module.split(".")[0] for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert imported - sys.stdlib_module_names == {"numpy"}
    alone = subprocess.run([sys.executable, "-I", shutil.copy(SOURCE, tmp_path), "9"], capture_output=True, text=True)
    assert alone.stdout == "3240 matrices in 4 orbits\n"
    page = (ROOT / "docs" / "proofs/recount.md").read_text("utf-8")
    assert [node.name for node in tree.body if isinstance(node, ast.FunctionDef) and f"`{node.name}`" not in page] == []


@pytest.mark.parametrize("t", [1, 2, 3, slow(4)])
def test_against_the_dense_matrices_of_all_diagrams(t):
    """Steps 1 and 2, and the whole: the conditions, the diagrams of a matrix, and the sizes."""
    by_orbit = {}
    for rows in itertools.product(range(2**t), repeat=4):
        is_solution = recount.is_solution(rows, t)
        assert is_solution == dense(rows, t)
        if is_solution:
            matrix = cocyclic_matrix(t, Diagram(t, rows).coboundaries).tobytes()
            by_orbit.setdefault(recount.orbit_of(rows, t), set()).add(matrix)
    assert recount.orbits(t) == sorted(by_orbit)
    assert all(orbit.matrices == len(matrices) for orbit, matrices in by_orbit.items())


def test_cancelling_autocorrelations_are_not_enough():
    a, b, c, d = recount.orbits(7)[0].canonical
    assert recount.is_solution((a, b, c, d), 7) and dense((a, b, c, d), 7)
    turned = (recount.rotate(a, 1, 7), b, c, d)
    assert not recount.is_solution(turned, 7) and not dense(turned, 7)


@pytest.mark.slow
@given(diagrams((1, 2, 3, 4, 5, 6)))
def test_an_orbit_against_the_closure_under_the_operations(diagram):
    """On matrices, by the product's operations, which the recount does not share."""
    t, closure, new = diagram.t, set(), {diagram.basis_form()}
    while new and len(closure) < 1500:
        closure |= new
        images = [
            image for d in new for image in (d.complement(), d.rotate(1), d.swap(1, 2), d.swap(2, 3), d.swap(3, 4))
        ]
        images += [d.dilate(-1 if t != 5 else 2) for d in new] + [d.half_shift() for d in new if t % 2 == 0]
        new = {image.basis_form() for image in images} - closure
    orbit = recount.orbit_of(diagram.rows, t)
    assert orbit.matrices == Orbit.of(diagram).size and orbit == recount.orbit_of(max(closure).rows, t)
    assert new or (orbit.matrices, orbit.williamson) == (len(closure), sum(0 in d.axes for d in closure))


@pytest.mark.parametrize(("t", "symmetric"), [(8, False), (9, False), (12, True), (15, True)])
def test_the_first_rows_are_one_of_each_class(t, symmetric):
    for k in range(t // 2 + 1):
        rows = [a for a in range(2**t) if a.bit_count() == k and (not symmetric or recount.dilate(a, -1, t) == a)]
        assert sorted(recount.rows_of_weight(k, t, symmetric).tolist()) == rows
        frames = list(itertools.product(recount.ratios(t), [0] if symmetric else range(t)))
        least = {min(recount.rotate(recount.dilate(a, r, t), s, t) for r, s in frames) for a in rows}
        assert sorted(recount.first_rows(k, t, symmetric).tolist()) == sorted(least)


@given(st.sampled_from([2, 9, 20, 51, recount.LARGEST_T]), st.integers(0, 2**62), st.booleans())
def test_a_form_is_exact_and_a_bound_is_a_square(t, bits, constant):
    a = 0 if constant else bits % 2**t
    entries = [1 - 2 * (a >> j & 1) for j in range(t)]
    for c in (recount.hash_coefficients(t), *recount.bounds(t)[:2]):
        exact = sum(c[s] * entries[j] * entries[(j + s) % t] for s in range(t) for j in range(t))
        assert recount.form(np.array([a]), c, t).tolist() == [exact] == [recount.form(a, c, t)]
    assert all(recount.form(a, c, t) >= 0 and 4 * t * c[0] < 2**31 for c in recount.bounds(t)[:2])


@pytest.mark.parametrize(("t", "goal"), [(6, "all"), (7, "all"), slow(8, "all"), (9, "symmetric"), slow(9, "all")])
def test_no_bound_hash_or_table_loses_an_orbit(monkeypatch, t, goal):
    """Without them, every quadruple with a first row and amicable neighbours goes to the exact test."""
    pruned = recount.orbits(t, goal)
    monkeypatch.setattr(recount, "bounds", lambda t: [])
    monkeypatch.setattr(recount, "hash_coefficients", lambda t: [0] * t)
    if t < 8:
        monkeypatch.setattr(recount, "amicable", lambda a, rows, t, symmetric: np.arange(len(rows)))
    assert recount.orbits(t, goal) == pruned != []


@pytest.mark.parametrize("t", tiers([*range(1, 16), 17, 18], slow=[16, 19, 20, 21], manual=[22, 23]))
def test_the_published_counts(t):
    expected = COUNTS[t] if t % 2 else EVEN_COUNTS[t][::2]
    assert (sum(recounted(t).values()), len(recounted(t))) == expected


ENGINES = {
    "pysat": [(9, "all")],
    "cpsat": [(9, "all")],
    "sieve": [(9, "all"), (27, "symmetric")],
    "lift": [(15, "all"), (12, "all")],
    "recipes": [(9, "all")],
}
FURTHER = {
    "pysat": [
        (12, "all"),
        (12, "non-symmetric"),
        (17, "all"),
        (21, "all"),
        (16, "symmetric"),
        (22, "symmetric"),
        (31, "symmetric"),
    ],
    "cpsat": [(9, "non-symmetric"), (14, "all"), (15, "all"), (21, "all"), (20, "symmetric"), (27, "symmetric")],
    "sieve": [(19, "all"), (21, "all"), *((t, "symmetric") for t in (23, 25, 29, 31, 33, 35))],
    "lift": [*((t, "all") for t in (8, 9, 16, 18, 20, 21)), *((t, "symmetric") for t in (24, 26, 27, 28, 30, 32, 33))],
    "recipes": [(13, "all")],
}


@pytest.mark.parametrize(
    ("solver", "t", "goal"),
    tiers(
        [(solver, *case) for solver in ENGINES for case in ENGINES[solver]],
        slow=[(solver, *case) for solver in FURTHER for case in FURTHER[solver]],
        manual=[("lift", 22, "all"), ("lift", 34, "symmetric")],
    ),
)
def test_every_engine_orbit_by_orbit(solver, t, goal):
    """For even t, `lift` is the split, and for the non-symmetric orbits the even scan."""
    result = counted(t, goal, solver=solver)
    assert result.complete and as_recounted(result.found) == recounted(t, goal)


@pytest.mark.parametrize("scan", [False, True])
@pytest.mark.parametrize("t", [9, 12, slow(15), slow(18), slow(16), slow(20), slow(21)])
def test_the_hunt_orbit_by_orbit(t, scan):
    others = {rows: size for rows, size in recounted(t).items() if not Diagram(t, rows).is_symmetric}
    assert as_recounted(counted(t, "non-symmetric", solver="lift", scan=scan).found) == others
    assert bool(others) == (t not in (15, 21))


@pytest.mark.parametrize(("t", "option"), [(9, None), (8, None), (9, "--symmetric"), (8, "--non-symmetric")])
@pytest.mark.slow
def test_the_command_has_the_keys_of_count(t, option):
    ours = run_json("recount", t, *filter(None, [option]))
    theirs = run_json("hunt", t) if option == "--non-symmetric" else run_json("count", t, *filter(None, [option]))
    for key in ("t", "goal", "complete", "matrices", "symmetric", "non_symmetric", "williamson", "orbits", "found"):
        assert json.dumps(ours[key]) == json.dumps(theirs[key])
    assert ours["caveat"] == theirs["caveat"]


@pytest.mark.parametrize(
    ("t", "options", "cause"),
    [
        (26, {}, "past the reach"),
        (27, {"non_symmetric": True}, "past the reach"),
        (52, {"symmetric": True}, "past the reach"),
        (0, {}, "positive"),
        (9, {"symmetric": True, "non_symmetric": True}, "at most one"),
    ],
)
def test_refusals(t, options, cause):
    with pytest.raises(InputError, match=cause):
        cocyclic.recount(t, **options)


def test_every_proof_is_within_its_reach():
    from cocyclic.encoding.cube_files import check_reach
    from cocyclic.search.recount import REACH, SYMMETRIC_REACH

    for goal, reach in (("all", REACH), ("symmetric", SYMMETRIC_REACH)):
        for t in range(reach + 1, 128):
            with pytest.raises(InputError):
                check_reach(t, goal)


def test_a_long_recount_warns_at_once_and_a_stopped_one_gives_no_count():
    command = [*COMMAND, "recount", "43", "--symmetric"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        warning = process.stderr.readline()
        process.send_signal(signal.SIGTERM)
        assert (process.stdout.read(), process.wait()) == ("", 130) and "will take" in warning
    assert run("recount", 9).stderr == ""


def test_progress_starts_before_the_work():
    seen = []
    cocyclic.recount(18, progress=seen.append)
    assert seen[0].starting and all(0 <= progress.done <= progress.units for progress in seen)
