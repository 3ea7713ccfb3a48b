"""Proofs, and an audit that refuses every kind of damage, and an encoder that loses solutions."""

import json
import os
import shutil
import signal
import sys
from contextlib import contextmanager
from importlib.util import cache_from_source
from pathlib import Path

import pytest
from folders import by_size, edit, with_clause
from known import COUNTS, ROOT, run, run_json
from processes import paused_after

import cocyclic
from cocyclic import InputError
from cocyclic.solvers.sat.proofs.audit_stage import seal

slow = pytest.mark.slow


def test_a_proof_is_audited(proved):
    assert (
        run_json("audit", proved).items() >= {"valid": True, "recounted": True, "matrices": 8424, "faults": []}.items()
    )
    assert cocyclic.decode(proved).complete


@pytest.mark.parametrize(
    ("search", "t", "options", "matrices"),
    [
        (cocyclic.hunt, 11, {}, 0),
        pytest.param(cocyclic.count, 8, {}, 768, marks=slow),
        pytest.param(cocyclic.hunt, 9, {}, 864, marks=slow),
        pytest.param(cocyclic.count, 1, {}, 2, marks=slow),
        pytest.param(cocyclic.count, 23, {"symmetric": True, "sat_solver": "cadical"}, COUNTS[23][0], marks=slow),
    ],
)
def test_other_goals_and_even_t(tmp_path, search, t, options, matrices):
    assert search(t, proof=tmp_path, **options).matrices == matrices
    audit = cocyclic.audit(tmp_path)
    assert (audit.valid, audit.matrices) == (True, matrices)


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
@pytest.mark.slow
def test_the_audit_refuses_damage(folder, suffix, change, cause):
    path = by_size(folder)[-1].with_suffix(suffix)
    edit(path, change) if change else path.unlink()
    audit = cocyclic.audit(folder)
    (found,) = audit.faults
    assert not audit and path.stem in found and any(words in found for words in cause.split("|"))


@pytest.mark.slow
def test_the_audit_refuses_another_cubes_proof(folder):
    easiest, middle, hardest = (cube.with_suffix(".drat") for cube in by_size(folder))
    shutil.copy(hardest, easiest)
    shutil.copy(middle, hardest)
    hardest.with_suffix(".out").unlink()  # so that the checker alone must see it
    done = run("audit", folder)
    assert done.returncode == 1 and "NOT VALID" in done.stdout and f"{easiest.name}: " in done.stdout
    assert f"{hardest.name}: lemma" in done.stdout


def test_the_audit_misses_no_cube_that_the_manifest_drops(folder):
    from cocyclic.encoding.cube_files import Manifest

    manifest = Manifest.read(folder)
    for path in folder.glob(f"{manifest.cubes[0].name}.*"):
        path.unlink()
    manifest.finished(manifest.cubes[1:]).write(folder)
    assert "it lacks the cube" in cocyclic.audit(folder).faults[-1]


@pytest.mark.slow
def test_a_stopped_proof_is_no_proof_and_resumes(tmp_path):
    with paused_after(1, "count", 21, "--symmetric", "--proof", tmp_path, "--jobs", 1) as process:
        process.send_signal(signal.SIGTERM)
        process.resume()
        assert process.wait(60) == 130
    assert not cocyclic.decode(tmp_path).complete and not list(tmp_path.glob(".*"))
    earlier = min(tmp_path.glob("*.out"), key=os.path.getmtime, default=None)
    written = earlier and earlier.stat().st_mtime_ns
    assert cocyclic.count(21, symmetric=True, proof=tmp_path).complete
    assert cocyclic.audit(tmp_path).matrices == COUNTS[21][0] and written == (earlier and earlier.stat().st_mtime_ns)


@pytest.mark.parametrize(
    "options", [{"solver": s} for s in ("cpsat", "sieve", "lift", "recipes")] + [{"plain": True}, {"scan": True}]
)
def test_an_engine_that_gives_no_proof_refuses(tmp_path, options):
    with pytest.raises(InputError, match="gives no proof"):
        cocyclic.count(9, proof=tmp_path / "proof", **options)
    assert not os.listdir(tmp_path)


def test_a_folder_of_format_1_still_passes():
    audit = cocyclic.audit(ROOT / "tests" / "fixtures" / "cubes-v1")
    assert (audit.valid, audit.recounted, audit.matrices) == (True, True, 120)


@pytest.fixture(scope="session")
def copied_package(tmp_path_factory):
    """One for all faults, since kernels are compiled anew for each place."""
    copy = tmp_path_factory.mktemp("faulty") / "cocyclic"
    return shutil.copytree(ROOT / "cocyclic", copy, ignore=shutil.ignore_patterns("__pycache__"))


@contextmanager
def with_fault(package, file, right, wrong):
    """The environment in which one line of the copied package is changed."""

    def write(source):
        (package / file).write_text(source, "utf-8")
        Path(cache_from_source(package / file)).unlink(missing_ok=True)

    source = (package / file).read_text("utf-8")
    assert source.count(right) == 1
    write(source.replace(right, wrong))
    try:
        yield os.environ | {"PYTHONPATH": str(package.parent), "PYTHONSAFEPATH": "1"}
    finally:
        write(source)


@pytest.mark.parametrize(
    ("search", "file", "right", "wrong"),
    [
        pytest.param([13], "row_lists.py", "_SLACK = 2.0**-20", "_SLACK = -1", id="the bound"),
        pytest.param([13], "cubes.py", "in distributions(t):", "in distributions(t)[1:]:", id="the cover"),
        pytest.param([9], "row_lists.py", "np.triu(fitting)", "np.triu(fitting, 1)", id="the order of rows"),
        pytest.param([13, "--symmetric"], "implied.py", "odd=not half", "odd=bool(half)", id="the product theorem"),
    ],
)
@pytest.mark.slow
def test_the_audit_refuses_an_encoder_that_loses_solutions(tmp_path, copied_package, search, file, right, wrong):
    """The audit runs with the same broken encoder, so it makes the same formulas, and only the recount can tell."""
    with with_fault(copied_package, f"encoding/{file}", right, wrong) as broken:
        count = json.loads(run("count", *search, "--proof", tmp_path / "proof", "--json", env=broken).stdout)
        done = run("audit", tmp_path / "proof", "--json", env=broken)
    assert count["complete"] and count["matrices"] < COUNTS[search[0]][0]
    audit = json.loads(done.stdout)
    assert (done.returncode, audit["valid"], audit["recounted"]) == (1, False, True)
    lost = [int(fault.split("lacks an orbit of ")[1].split()[0]) for fault in audit["faults"]]
    assert count["matrices"] + sum(lost) == COUNTS[search[0]][0]


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        (
            "(2, rotations, swappings, dilatations)",
            "(1, rotations, swappings, dilatations)",
            "120 matrices, and not 60",
        ),
        ("self.size * len(self.representative.axes)", "2 * self.size", "24 for williamson"),
    ],
)
@pytest.mark.slow
def test_the_audit_refuses_a_wrong_size(copied_package, right, wrong, cause):
    with with_fault(copied_package, "diagrams/orbits.py", right, wrong) as broken:
        done = run("audit", ROOT / "tests" / "fixtures" / "cubes-v1", env=broken)
    assert done.returncode == 1 and cause in done.stdout and "still trusted" not in done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
@pytest.mark.slow
def test_a_trace_that_cannot_be_written_fails_the_search_and_a_rerun_finishes(tmp_path):
    """Only the solver's temporary file is too small: it starts just below the limit on the size of a file."""
    (tmp_path / "sitecustomize.py").write_text(
        "import resource, tempfile\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (2**24, 2**24))\n"
        "class Full(__import__('io').FileIO):\n"
        "    def seek(self, offset): return super().seek(2**24 - 2000 + offset)\n"
        "def nearly_full(real=tempfile.TemporaryFile, **options):\n"
        "    with real(**options) as stream: full = Full(__import__('os').dup(stream.fileno()), 'r+')\n"
        "    full.seek(0)\n"
        "    return full\n"
        "tempfile.TemporaryFile = nearly_full\n"
    )
    done = run("count", 13, "--proof", tmp_path / "proof", env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert done.returncode == 4 and "is not whole" in done.stderr and "TMPDIR" in done.stderr
    assert cocyclic.count(13, proof=tmp_path / "proof").complete and cocyclic.audit(tmp_path / "proof")


@pytest.mark.slow
def test_a_rerun_remakes_what_is_damaged_and_nothing_else(proved, folder):
    def contents(some):
        return {path.name: path.read_bytes() for path in some.iterdir() if path.is_file()}

    whole, edited, cut = by_size(folder)
    edit(edited.with_suffix(".cnf"), lambda text: text.replace("\n1 0\n", "\n-1 0\n"))
    edit(cut.with_suffix(".drat"), lambda text: text.split("\n")[0] + "\n0\n")
    edit(cut.with_suffix(".out"), lambda text: seal(cut.with_suffix(".drat")) + text[text.index("\n") :])
    written, notes = whole.with_suffix(".drat").stat().st_mtime_ns, []
    assert not cocyclic.count(13, proof=folder, time_limit=1e-6).complete
    assert cocyclic.count(13, proof=folder, notify=notes.append).complete and notes[-1].endswith("again: 2")
    assert contents(folder) == contents(proved) and whole.with_suffix(".drat").stat().st_mtime_ns == written
    whole.with_suffix(".out").unlink()
    assert cocyclic.count(13, proof=folder).matrices == 8424 and contents(folder) == contents(proved)
