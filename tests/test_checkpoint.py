import errno
import json
import os
import random
import resource
import shutil
import signal
import time
from pathlib import Path

import pytest
from known import COUNTS, NOT_HADAMARD, run, run_json
from processes import started, units_done, wait_for

import cocyclic
from cocyclic import CheckpointError
from cocyclic.files import checksum
from cocyclic.search.options import Options
from cocyclic.search.plan import make_plan
from cocyclic.search.runner import Search

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.mark.slow
@pytest.mark.parametrize("search", ["63", "45 --solver sieve", "31 --symmetric --solver pysat", "60 --symmetric"])
def test_twenty_kills_change_nothing(tmp_path, search):
    """Each run is killed at a random moment: as it starts, or after it has saved some progress."""
    generator = random.Random(20)
    undisturbed = run_json("count", *search.split())
    arguments = ["count", *search.split(), "--checkpoint", tmp_path]
    progress = [0]
    for _ in range(20):
        with started(*arguments, "--jobs", generator.choice([1, 1, 2])) as process:
            if generator.random() < 0.5:
                wait_for(lambda: units_done(tmp_path) > progress[-1] or process.poll() is not None)
            time.sleep(generator.uniform(0, 0.25))
        progress.append(units_done(tmp_path))
    assert progress == sorted(progress) and len(set(progress)) > 2
    result = run_json(*arguments)
    assert all(result[key] == undisturbed[key] for key in ("complete", "found", "tallies", "units_done"))


def test_sigterm_saves_the_checkpoint(tmp_path):
    with started("count", 47, "--checkpoint", tmp_path, "--json") as process:
        wait_for(lambda: units_done(tmp_path))
        process.send_signal(signal.SIGTERM)
        result = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, result["complete"], result["units_done"]) == (130, False, units_done(tmp_path))


def test_a_finished_checkpoint_answers_without_searching(tmp_path, monkeypatch):
    first = cocyclic.count(9, solver="sieve", checkpoint=tmp_path)
    monkeypatch.setattr("cocyclic.search.runner.open_pool", None)
    again = cocyclic.count(9, solver="sieve", checkpoint=tmp_path)
    assert (again.complete, again.found, again.tallies) == (True, first.found, first.tallies)
    assert len(set(cocyclic.solutions(9, solver="sieve", checkpoint=tmp_path))) == 3240


@pytest.mark.parametrize(
    ("name", "t", "options"),
    [
        ("sieve-43", 43, {}),
        ("scan-33", 33, {}),
        ("matching-9", 9, {"solver": "sieve"}),
        ("cubes-13", 13, {"solver": "pysat", "sat_solver": "glucose4"}),
        ("plain-5", 5, {"plain": True}),
        pytest.param("begun-45", 45, {}, marks=pytest.mark.slow),
        pytest.param("symmetric-45", 45, {"symmetric": True}, marks=pytest.mark.slow),
        pytest.param("sieve-51", 51, {}, marks=pytest.mark.slow),
        pytest.param("symmetric-51", 51, {"symmetric": True}, marks=pytest.mark.slow),
        ("symmetric-57", 57, {"symmetric": True}),
    ],
)
def test_checkpoints_of_format_1_resume(tmp_path, name, t, options):
    """Never remake these files. They were cut off in mid-search by the release that defined the format."""
    shutil.copy(FIXTURES / "checkpoint-v1" / f"{name}.json", tmp_path / "checkpoint.json")
    before = units_done(tmp_path)
    engine = json.loads((tmp_path / "checkpoint.json").read_text())["state"]["search"]["engine"]
    result = cocyclic.count(t, checkpoint=tmp_path, **options)
    assert 0 < before < result.units == units_done(tmp_path)
    assert (result.complete, result.matrices, result.orbits) == (True, *COUNTS[t])
    assert result.solver == engine
    if t < 51:
        stored = json.loads((tmp_path / "checkpoint.json").read_text())["state"]["search"]
        plan = make_plan(t, result.goal, Options(**{key: options[key] for key in options if key != "symmetric"}))
        (same,) = (plan for plan in (plan, *plan.former) if plan.fingerprint == stored)
        assert result.tallies == Search(same, Options()).run().tallies


def resumed(name, directory, search, t, **options):
    shutil.copy(FIXTURES / "checkpoint-v1" / f"{name}.json", directory / "checkpoint.json")
    return search(t, checkpoint=directory, **options)


@pytest.mark.parametrize(
    ("name", "t", "stage"), [("hunt-39", 39, "scan"), pytest.param("hunt-45", 45, "listing", marks=pytest.mark.slow)]
)
def test_hunts_of_the_first_release_go_on_with_their_rows(tmp_path, name, t, stage):
    stages = set()
    result = resumed(name, tmp_path, cocyclic.hunt, t, progress=lambda progress: stages.add(progress.stage))
    assert (result.complete, result.non_symmetric, result.arguments) == (True, 0, ())
    assert stage in stages and result.units_done == units_done(tmp_path)


def test_a_stored_scan_that_a_theorem_makes_needless_is_kept_for_the_flag(tmp_path):
    result = resumed("hunt-55", tmp_path, cocyclic.hunt, 55)
    assert (result.complete, result.units, len(result.arguments)) == (True, 0, 2)
    assert (tmp_path / "checkpoint.json").read_bytes() == (FIXTURES / "checkpoint-v1" / "hunt-55.json").read_bytes()
    scan = cocyclic.hunt(55, scan=True, checkpoint=tmp_path, time_limit=0.01)
    assert not scan.complete and scan.units_done == units_done(tmp_path) > 0


def test_a_stored_scan_goes_on_where_the_theorems_leave_the_order_open(tmp_path):
    cocyclic.hunt(99, scan=True, checkpoint=tmp_path, time_limit=0.01)
    begun = edited(lambda stored: stored["state"]["stages"][0].update(finished=[[0, 5]]))
    (tmp_path / "checkpoint.json").write_bytes(begun((tmp_path / "checkpoint.json").read_bytes()))
    result = cocyclic.hunt(99, checkpoint=tmp_path, time_limit=0.01)
    assert (result.complete, result.stopped, result.units_done) == (False, "time limit", 5)


@pytest.mark.parametrize("seconds", [0.01, pytest.param(None, marks=pytest.mark.slow)])
def test_a_stored_count_keeps_its_sieve_and_takes_the_theorems_for_the_rest(tmp_path, seconds):
    result = resumed("all-57", tmp_path, cocyclic.count, 57, time_limit=seconds)
    assert (result.solver, result.units, len(result.arguments)) == ("sieve", 8192, 2)
    assert result.units_done >= 12 and result.matrices == COUNTS[57][0] and result.complete == (seconds is None)


def test_a_checkpoint_of_the_sieve_is_not_taken_for_the_lift(tmp_path):
    shutil.copy(FIXTURES / "checkpoint-v1" / "symmetric-45.json", tmp_path / "checkpoint.json")
    with pytest.raises(CheckpointError, match=r"another search: t = 45, symmetric diagrams, sieve"):
        cocyclic.count(45, symmetric=True, solver="lift", checkpoint=tmp_path)
    done = run("count", 45, "--symmetric", "--checkpoint", tmp_path)
    assert "solver: sieve" in done.stdout and "a new checkpoint would take a faster route" in done.stderr


def test_the_division_into_units_is_the_released_one():
    """A change here would keep users' checkpoints from resuming."""
    files = sorted((FIXTURES / "checkpoint-v1").glob("fingerprints*.json"))
    released = [search for file in files for search in json.loads(file.read_text())]
    for search in released:
        options = Options(search["engine"], plain=search["plain"])
        plan = make_plan(search["t"], search["goal"], options)
        assert search in [plan.fingerprint for plan in (plan, *plan.former)]


def edited(change, *, sign=True):
    def edit(content):
        stored = json.loads(content)
        change(stored)
        return json.dumps(stored | ({"sha256": checksum(stored["state"])} if sign else {})).encode()

    return edit


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: content[: len(content) // 2], "damaged: it is cut off"),
        (lambda content: b"", "damaged"),
        (lambda content: os.urandom(200), "damaged"),
        (lambda content: b"[]", "damaged"),
        (edited(lambda s: s["state"]["finds"].clear(), sign=False), "checksum"),
        (edited(lambda s: s["state"]["finds"].append(NOT_HADAMARD.coboundaries)), "failed verification"),
        (edited(lambda s: s["state"]["stages"][0]["finished"].append([0, 1])), "overlap"),
        (edited(lambda s: s["state"]["stages"][0].update(finished=[[0, 999]])), "outside the plan"),
        (edited(lambda s: s.update(version=2)), "format version 2"),
        (edited(lambda s: s["state"]["search"].update(t=7)), "another search: t = 7"),
        (edited(lambda s: s["state"]["search"].update(goal="symmetric")), "another search"),
    ],
)
def test_a_bad_checkpoint_is_refused_and_left_alone(tmp_path, damage, cause):
    cocyclic.count(5, checkpoint=tmp_path)
    path = tmp_path / "checkpoint.json"
    path.write_bytes(content := damage(path.read_bytes()))
    with pytest.raises(CheckpointError, match=cause):
        cocyclic.count(5, checkpoint=tmp_path)
    assert path.read_bytes() == content


def test_a_checkpoint_in_use_or_in_a_files_place(tmp_path):
    with started("count", 31, "--plain", "--checkpoint", tmp_path, "--jobs", 1):
        wait_for((tmp_path / "checkpoint.json").exists)
        second = run("count", 31, "--plain", "--checkpoint", tmp_path)
    assert second.returncode == 2 and "in use by another process" in second.stderr
    with pytest.raises(CheckpointError, match="is a file"):
        cocyclic.count(3, checkpoint=tmp_path / "checkpoint.json")


def test_a_full_disk_loses_nothing(tmp_path, monkeypatch):
    shutil.copy(FIXTURES / "checkpoint-v1" / "cubes-13.json", path := tmp_path / "checkpoint.json")
    before = path.read_bytes()

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    done = run("count", 13, "--solver", "pysat", "--checkpoint", tmp_path, preexec_fn=limit)
    assert done.returncode == 2 and "cannot write checkpoint" in done.stderr and "Traceback" not in done.stderr

    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch, pytest.raises(CheckpointError, match="No space left"):
        patch.setattr(os, "fsync", full)
        cocyclic.count(13, solver="pysat", checkpoint=tmp_path)
    assert path.read_bytes() == before and not list(tmp_path.glob(".*.part"))
    assert cocyclic.count(13, solver="pysat", checkpoint=tmp_path).matrices == 8424


def test_the_store_is_small_at_71(tmp_path):
    result = cocyclic.count(71, checkpoint=tmp_path, time_limit=1)
    assert result.units > 10**7 and (tmp_path / "checkpoint.json").stat().st_size < 1000
