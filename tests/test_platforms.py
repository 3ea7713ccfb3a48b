"""What differs between operating systems and CPUs. `.ci/windows` runs all of this file on Windows Python.

It needs nothing else of the tests, and no package but pytest.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cocyclic
from cocyclic.search import checkpoint

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "cocyclic"]
PIPES = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def run_json(*arguments, **keywords):
    done = subprocess.run([*COMMAND, *map(str, arguments), "--json"], **PIPES, **keywords)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.slow
@pytest.mark.manual  # on Linux and x86-64, other tests have these counts
@pytest.mark.parametrize(
    ("search", "matrices"),
    [
        ("count 9 --solver pysat", 3240),
        ("count 7 --solver cpsat", 840),
        ("count 7 --solver recipes", 840),
        ("count 31 --solver sieve", 33480),
        ("count 33 --solver lift", 79200),
        ("count 25 --solver lift", 75000),
        ("count 20", 453120),
        ("count 66", 58063104),
    ],
)
def test_a_count_on_each_engine(search, matrices):
    result = run_json(*search.split())
    assert (result["complete"], result["matrices"]) == (True, matrices)


def test_a_checkpoint_of_another_machine_resumes(tmp_path):
    shutil.copy(ROOT / "tests" / "fixtures" / "checkpoint-v1" / "cubes-13.json", tmp_path / "checkpoint.json")
    result = run_json("count", 13, "--solver", "pysat", "--checkpoint", tmp_path)
    assert (result["complete"], result["matrices"]) == (True, 8424)


def test_a_search_goes_on_while_another_program_holds_its_checkpoint(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_LEAST_INTERVAL", 0)
    monkeypatch.setattr(checkpoint, "_IDLE_RATIO", 0)
    held, notes = [], []

    def hold(progress):
        if not held:
            held.append(open(tmp_path / "checkpoint.json", "rb"))  # noqa: SIM115

    def let_go(note):
        notes.append(note)
        held[0].close()

    result = cocyclic.count(13, solver="pysat", checkpoint=tmp_path, progress=hold, notify=let_go, jobs=1)
    held[0].close()
    assert result.complete and ["another program" in note for note in notes] == [True] * (sys.platform == "win32")
    assert cocyclic.count(13, solver="pysat", checkpoint=tmp_path, time_limit=1e-9).complete


@pytest.mark.slow
def test_a_proof_and_its_audit_by_a_checker_whose_path_has_blanks(tmp_path):
    proof, checker = tmp_path / "proof", tmp_path / "my tools" / "checker.py"
    assert run_json("count", 9, "--proof", proof)["matrices"] == 3240
    assert run_json("audit", proof)["valid"]
    checker.parent.mkdir()
    checker.write_text("print('s VERIFIED')")
    assert run_json("audit", proof, "--checker", f'{sys.executable} "{checker}"')["valid"]


@pytest.mark.parametrize(("command", "status"), [("list 9 --format matrix", 0), ("census 71", 3)])
def test_a_closed_pipe_changes_no_status(command, status):
    with subprocess.Popen([*COMMAND, *command.split()], **PIPES) as process:
        process.stdout.close()
        complaint = process.stderr.read()
    assert process.returncode == status and "cannot write" not in complaint and "Traceback" not in complaint


def test_a_checkout_without_symbolic_links(tmp_path):
    """Git then writes a link as a plain file that holds its target."""
    links = ("encoding", "solvers", "verify")
    for folder in ("cocyclic", *links):
        ignored = shutil.ignore_patterns("__pycache__", *(links if folder == "cocyclic" else ()))
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=ignored)
    for link in links:
        (tmp_path / "cocyclic" / link).write_text(f"../{link}")
    program = "import cocyclic, cocyclic.solvers as s; print(cocyclic.count(5).matrices, s.__file__)"
    # -S leaves out the hook of an editable install, which would find the folders of the original.
    path = [str(tmp_path), *(entry for entry in sys.path if "site-packages" in entry)]
    done = subprocess.run([sys.executable, "-S", "-c", f"import sys; sys.path[:0] = {path}; {program}"], **PIPES)
    matrices, file = done.stdout.strip().split(" ", 1)
    assert (matrices, Path(file)) == ("120", tmp_path / "solvers" / "__init__.py"), done.stderr
