import errno
import itertools
import json
import os
import random
import resource
import shutil
import signal
import time

import pytest
from known import COUNTS, NOT_HADAMARD, ROOT, counted, orbits_of, run, run_json, solve_here, tiers
from processes import paused_after, started, units_done, wait_for

import cocyclic
from cocyclic import CheckpointError, Diagram
from cocyclic.files import checksum
from cocyclic.search.engines import alternatives, make_plan
from cocyclic.search.options import Options

FIXTURES = ROOT / "tests" / "fixtures"


@pytest.mark.slow
@pytest.mark.parametrize(
    "search",
    [
        *("count 57", "count 43 --solver sieve", "count 54 --symmetric", "count 13 --solver recipes"),
        *("count 29 --symmetric --solver pysat", "count 25 --symmetric --solver cpsat"),
        *("hunt 33 --scan", "hunt 63", "hunt 46 --scan"),
    ],
)
def test_kills_change_nothing(tmp_path, search):
    """A run is killed after a random number of units, and the next at a random moment as it starts."""
    generator = random.Random(search)
    undisturbed = run_json(*search.split())
    arguments = [*search.split(), "--checkpoint", tmp_path]
    progress = []
    with paused_after(generator.randrange(1, undisturbed["units"]), *arguments, "--jobs", generator.choice([1, 2])):
        progress.append(units_done(tmp_path))
    for _ in range(3):
        with started(*arguments):
            time.sleep(generator.uniform(0, 1))
        progress.append(units_done(tmp_path))
    assert progress == sorted(progress) and 0 < progress[0] < undisturbed["units"]
    result = run_json(*arguments)
    assert all(result[key] == undisturbed[key] for key in ("complete", "found", "tallies", "units_done"))


@pytest.mark.slow
def test_sigterm_saves_the_checkpoint(tmp_path):
    with paused_after(1, "count", 47, "--checkpoint", tmp_path, "--json") as process:
        process.send_signal(signal.SIGTERM)
        process.resume()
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
        pytest.param("sieve-43", 43, {}, marks=pytest.mark.slow),
        pytest.param("scan-33", 33, {}, marks=pytest.mark.slow),
        ("matching-9", 9, {"solver": "sieve"}),
        ("cubes-13", 13, {"solver": "pysat", "sat_solver": "glucose4"}),
        ("plain-5", 5, {"plain": True}),
        pytest.param("begun-45", 45, {}, marks=pytest.mark.slow),
        pytest.param("symmetric-45", 45, {"symmetric": True}, marks=pytest.mark.slow),
        pytest.param("sieve-51", 51, {}, marks=pytest.mark.slow),
        pytest.param("symmetric-51", 51, {"symmetric": True}, marks=[pytest.mark.slow, pytest.mark.manual]),
        pytest.param("symmetric-57", 57, {"symmetric": True}, marks=pytest.mark.slow),
    ],
)
def test_checkpoints_of_format_1_resume(tmp_path, name, t, options):
    """Never remake these files. They were cut off in mid-search by the release that defined the format."""
    shutil.copy(FIXTURES / "checkpoint-v1" / f"{name}.json", tmp_path / "checkpoint.json")
    before = units_done(tmp_path)
    engine = json.loads((tmp_path / "checkpoint.json").read_text())["state"]["search"]["engine"]
    result = cocyclic.count(t, checkpoint=tmp_path, **options)
    assert 0 < before <= units_done(tmp_path) and result.units <= units_done(tmp_path)
    assert (result.complete, result.matrices, result.orbits) == (True, *COUNTS[t])
    assert result.solver == engine
    if t < 51:
        options = options | {"solver": engine}
        goal = "symmetric" if options.pop("symmetric", False) else "all"
        assert result.tallies == counted(t, goal, **options).tallies


def resumed(name, directory, search, t, **options):
    shutil.copy(FIXTURES / "checkpoint-v1" / f"{name}.json", directory / "checkpoint.json")
    return search(t, checkpoint=directory, **options)


@pytest.mark.slow
def test_a_scan_of_the_first_release_goes_on_with_its_rows(tmp_path):
    stages = set()
    result = resumed(
        "hunt-39", tmp_path, cocyclic.hunt, 39, scan=True, progress=lambda progress: stages.add(progress.stage)
    )
    assert (result.complete, result.non_symmetric, result.arguments) == (True, 0, ())
    assert "scan" in stages and result.units_done == units_done(tmp_path)


@pytest.mark.slow
def test_a_retired_stage_is_done_again_by_the_theorems(tmp_path):
    result = resumed("hunt-45", tmp_path, cocyclic.hunt, 45)
    assert (result.complete, result.non_symmetric) == (True, 0)
    assert result.tallies == cocyclic.hunt(45).tallies


@pytest.mark.slow
def test_the_stages_and_finds_before_a_retired_one_are_kept(tmp_path):
    """As 1.0.0 left `count 9 --solver sieve` after its listing. Doing the sieve again would change its tally."""

    def with_a_listing(stored):
        state = stored["state"]
        state["search"]["stages"][1:] = [["listing", 1, "v1: 3 windows, 1 parts, mirror False"], ["matching", 1, ""]]
        state["stages"][0]["tallies"]["systems"] = 1000
        state["stages"][1]["finished"], state["stages"][2]["finished"] = [[0, 1]], []
        state["finds"] = state["finds"][:3]

    first, path = cocyclic.count(9, solver="sieve", checkpoint=tmp_path), tmp_path / "checkpoint.json"
    path.write_bytes(edited(with_a_listing)(path.read_bytes()))
    again = cocyclic.count(9, solver="sieve", checkpoint=tmp_path)
    assert (again.complete, again.found, again.tallies["systems"]) == (True, first.found, 1000)


def divisions(plan):
    """The fingerprints as formats 1 and 2 have them."""
    return [fingerprint[:3] for fingerprint in plan.fingerprints]


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("name", "solver"),
    [
        *((name, "lift") for name in ("levels-9", "fillings-9", "fillings-27", "half-matching-12")),
        *(slow(name, "auto") for name in ("levels-63", "lift-63", "fillings-75", "split-40", "split-46")),
        *(slow(name, "auto") for name in ("half-scan-44", "half-scan-46", "half-matching-18")),
    ],
)
def test_checkpoints_of_1_1_resume_in_every_stage_that_it_added(tmp_path, name, solver):
    """Never remake these files: 1.1.0 itself wrote them, and was cut off in or before the stage of the name.

    Each finished unit must still give the stored rows, tallies and finds. Else a stored row would be misread, or a
    unit would cover something else.
    """
    shutil.copy(FIXTURES / "checkpoint-1.1" / f"{name}.json", tmp_path / "checkpoint.json")
    stored = json.loads((tmp_path / "checkpoint.json").read_text())
    state, (t, goal) = stored["state"], (stored["state"]["search"][key] for key in ("t", "goal"))
    plan = make_plan(t, goal, Options(solver, scan=name.startswith("half-")))  # which is now a flag for most of those
    assert (stored["written_by"], divisions(plan)) == ("1.1.0", state["search"]["stages"])
    rows, finds = frozenset(), []
    for stage, account in zip(plan.stages, state["stages"], strict=True):
        found, notes = solve_here(stage.given(rows), [unit for span in account["finished"] for unit in range(*span)])
        rows, finds = notes.rows, finds + found
        assert (notes.counters, rows) == (account["tallies"], {int(row, 16) for row in account["rows"]})
    assert orbits_of(finds) == orbits_of(Diagram.from_coboundaries(t, find) for find in state["finds"])

    before, entry = units_done(tmp_path), cocyclic.census(t)
    if goal == "non-symmetric":
        result, expected = cocyclic.hunt(t, solver=solver, checkpoint=tmp_path), entry.non_symmetric
    else:
        result = cocyclic.count(t, solver=solver, symmetric=goal == "symmetric", checkpoint=tmp_path)
        expected = entry.symmetric if goal == "symmetric" else entry.matrices
    assert (result.complete, result.matrices) == (True, expected) and 0 < before < units_done(tmp_path)


@pytest.mark.parametrize(("name", "t"), [("poles-33", 33), ("pole-matching-39", 39)])
def test_a_pole_search_of_1_1_is_done_again_by_the_gluing(tmp_path, name, t):
    shutil.copy(FIXTURES / "checkpoint-1.1" / f"{name}.json", tmp_path / "checkpoint.json")
    goal = json.loads((tmp_path / "checkpoint.json").read_text())["state"]["search"]["goal"]
    result = (cocyclic.count if goal == "all" else cocyclic.hunt)(t, checkpoint=tmp_path)
    assert (result.complete, result.non_symmetric) == (True, 0) and "gluing" in result.engines


@pytest.mark.slow
def test_a_proof_that_1_1_began_is_finished(tmp_path):
    folder = shutil.copytree(FIXTURES / "checkpoint-1.1" / "proved-cubes-9", tmp_path / "proof")
    written = {path: path.stat().st_mtime_ns for path in folder.glob("*.drat")}
    assert written and not cocyclic.audit(folder)
    assert cocyclic.count(9, proof=folder).matrices == 3240 and cocyclic.audit(folder)
    assert all(path.stat().st_mtime_ns == time for path, time in written.items())


def test_a_stored_scan_that_a_theorem_makes_needless_is_kept_for_the_flag(tmp_path):
    result = resumed("hunt-55", tmp_path, cocyclic.hunt, 55)
    assert (result.complete, result.units, len(result.arguments)) == (True, 0, 2)
    assert (tmp_path / "checkpoint.json").read_bytes() == (FIXTURES / "checkpoint-v1" / "hunt-55.json").read_bytes()
    before = units_done(tmp_path)
    scan = cocyclic.hunt(55, scan=True, checkpoint=tmp_path, time_limit=0.01)
    assert not scan.complete and scan.units_done == units_done(tmp_path) > before > 0


def test_a_stored_stage_that_the_plan_has_no_use_for_stays_in_the_file(tmp_path):
    cocyclic.hunt(9, scan=True, checkpoint=tmp_path)
    scanned = units_done(tmp_path)
    by_the_theorems = cocyclic.hunt(9, solver="sieve", checkpoint=tmp_path)
    assert by_the_theorems.engines == ("level search", "theorems") and by_the_theorems.matrices == 864
    assert units_done(tmp_path) == scanned + by_the_theorems.units


@pytest.mark.parametrize("seconds", tiers(slow=[0.01], manual=[None]))
def test_a_stored_count_keeps_its_sieve_and_takes_the_theorems_for_the_rest(tmp_path, seconds):
    result = resumed("all-57", tmp_path, cocyclic.count, 57, time_limit=seconds)
    assert (result.solver, result.units, len(result.arguments)) == ("sieve", 8192, 2)
    assert result.units_done >= 12 and result.matrices == COUNTS[57][0] and result.complete == (seconds is None)


@pytest.mark.slow
def test_a_checkpoint_of_the_sieve_is_not_taken_for_the_lift(tmp_path):
    shutil.copy(FIXTURES / "checkpoint-v1" / "symmetric-45.json", tmp_path / "checkpoint.json")
    with pytest.raises(CheckpointError, match=r"another search: t = 45, symmetric diagrams, sieve"):
        cocyclic.count(45, symmetric=True, solver="lift", checkpoint=tmp_path)
    done = run("count", 45, "--symmetric", "--checkpoint", tmp_path)
    assert "engines: sieve" in done.stdout and "a new checkpoint would take a faster route" in done.stderr


def test_the_division_into_units_is_the_released_one():
    """A change here would keep users' checkpoints from resuming."""
    files = sorted((FIXTURES / "checkpoint-v1").glob("fingerprints*.json"))
    released = [search for file in files for search in json.loads(file.read_text())]
    for search in released:
        options = Options(search["engine"], plain=search["plain"])
        plan = make_plan(search["t"], search["goal"], options)
        scans = [make_plan(plan.t, plan.goal, Options(plan.solver, scan=True))] if plan.arguments else []
        known = [stage for other in (*alternatives(plan, options), *scans) for stage in divisions(other)]
        assert all(
            stage in known
            for stage in itertools.takewhile(lambda s: s[0] not in ("listing", "poles"), search["stages"])
        )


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
        (edited(lambda s: s.update(version=4)), "format version 4"),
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
    ranges = 50 * result.units_done  # the first units are a sample, so each is a range of its own
    assert result.units > 10**7 and (tmp_path / "checkpoint.json").stat().st_size < 1000 + ranges


@pytest.mark.parametrize("seconds", tiers(slow=[0.01], manual=[None]))
def test_a_split_that_1_1_began_goes_on_in_its_own_units(tmp_path, seconds):
    """Never remake the file. Today a new search at this t starts from the heaviest row, and has other units."""
    shutil.copy(FIXTURES / "checkpoint-1.1" / "split-66.json", tmp_path / "checkpoint.json")
    before, layout = units_done(tmp_path), '"v1: '
    result = cocyclic.count(66, symmetric=True, checkpoint=tmp_path, time_limit=seconds)
    assert result.units_done >= before > 0 and layout in (tmp_path / "checkpoint.json").read_text()
    assert make_plan(66, "symmetric", Options()).stages[0].layout.startswith("v2: ")
    assert result.complete == (seconds is None) == (result.matrices == cocyclic.census(66).symmetric)


@pytest.mark.parametrize(
    ("name", "t", "options", "matrices"),
    [
        ("distribution-13", 13, {"solver": "pysat", "distribution": "21,21,18,18"}, None),
        slow("filtered-37", 37, {"solver": "sieve", "fixed_by": "V-1"}, None),
        ("plain-5", 5, {"plain": True, "rows": {1: "-+-++"}}, 6),
        slow("lead-rows-9", 9, {"symmetric": True, "solver": "cpsat", "fixed_by": "s12"}, None),
        slow("lift-by-5-55", 55, {}, 26400),
        slow("split-66", 66, {"symmetric": True}, cocyclic.census(66).symmetric),
        slow("top-pole-99", 99, {"hunt": True}, 0),
    ],
)
def test_checkpoints_of_1_2_resume_with_all_their_units(tmp_path, name, t, options, matrices):
    """Never remake these files: 1.2.0 itself wrote them, and was cut off."""
    shutil.copy(FIXTURES / "release-1.2" / "checkpoints" / f"{name}.json", tmp_path / "checkpoint.json")
    options, before, reports = dict(options), units_done(tmp_path), []
    search = cocyclic.hunt if options.pop("hunt", False) else cocyclic.count
    first = search(t, checkpoint=tmp_path, time_limit=1e-9, progress=reports.append, **options)
    assert first.units_done == units_done(tmp_path) > before > 0
    result = search(t, checkpoint=tmp_path, **options)
    assert result.complete and result.matrices == (search(t, **options).matrices if matrices is None else matrices)


@pytest.mark.slow
def test_a_gluing_that_1_2_began_keeps_its_solutions_and_repeats_its_units(tmp_path):
    """Never remake the file. Today's units of this stage are others, so none of the stored ones counts."""
    shutil.copy(FIXTURES / "release-1.2" / "checkpoints" / "gluing-66.json", tmp_path / "checkpoint.json")
    before, known = units_done(tmp_path), cocyclic.census(66).non_symmetric
    first = cocyclic.hunt(66, checkpoint=tmp_path, time_limit=1e-9, jobs=1)
    assert (first.complete, first.matrices) == (False, known) and 0 < first.units_done < before
    result = cocyclic.hunt(66, checkpoint=tmp_path)
    assert (result.complete, result.matrices) == (True, known)
