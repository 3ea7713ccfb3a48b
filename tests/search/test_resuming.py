"""A search that is stopped and resumed, by a checkpoint or by its own save, gives what an unbroken one gives."""

import json
import os
import signal
import sys
from dataclasses import dataclass, field

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from known import COMMAND, COUNTS, run
from processes import started, units_done, wait_for
from reuse import searched_here
from toys import Toy

import cocyclic
from cocyclic import CheckpointError, Interrupted, SearchError
from cocyclic.files import checksum
from cocyclic.search import autosave, runner
from cocyclic.search.choice import quickest
from cocyclic.search.engines import make_plan, plans_by_lead_rows
from cocyclic.search.options import Options
from cocyclic.solvers.stage import METHOD_ONLY


def counted(t, units=None, choose=None, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runner, "quickest", choose or (lambda plan, options: plan))
        try:
            return searched_here(cocyclic.count, t, units, **options)
        except Interrupted as stop:
            return stop.result


def by_lead_rows(number):
    return lambda plan, options: [*plans_by_lead_rows(plan, options), plan, plan][number]


WAYS = [
    *({"choose": by_lead_rows(number)} for number in (0, 1)),
    *({}, {"sat_solver": "minisat22"}, {"scan": True}),
    *({"solver": solver} for solver in ("pysat", "cpsat", "sieve", "lift", "recipes")),
]


@st.composite
def questions(draw):
    t = draw(st.sampled_from([6, 7, 9, 9]))
    diagram = draw(st.sampled_from(cocyclic.census(t).representatives)).rotate(draw(st.integers(0, t - 1)))
    cells = draw(st.lists(st.integers(1, 4 * t), max_size=3 * t, unique=True))
    question = {"t": t, "clauses": [[k if k in diagram.coboundaries else -k] for k in cells]}
    return question | draw(st.sampled_from([{}, {"distribution": diagram.distribution}, {"symmetric": True}]))


@pytest.mark.slow
@settings(max_examples=120)
@given(questions(), st.sampled_from(WAYS), st.sampled_from(WAYS), st.integers(1, 6))
def test_a_search_resumed_under_other_options_is_right_or_refused(tmp_path_factory, question, first, second, units):
    directory = tmp_path_factory.mktemp("checkpoint")
    try:
        begun = counted(units=units, checkpoint=directory, **question, **first)
        resumed = counted(checkpoint=directory, **question, **second)
    except CheckpointError as error:
        assert "another search" in str(error) and second and "choose" not in second
        assert second.get("solver") != begun.solver
    except cocyclic.InputError as error:
        assert question["t"] == 7 or "odd t" in str(error)
    else:
        whole = counted(**question)
        assert (resumed.complete, resumed.found, resumed.matrices) == (True, whole.found, whole.matrices)


def test_a_new_field_of_a_stage_is_in_its_fingerprint_unless_it_is_marked():
    @dataclass(frozen=True)
    class Extended(Toy):
        bound: int = 0
        speed: int = field(default=0, metadata=METHOD_ONLY)

    assert Toy(5).fingerprint == Extended(5).fingerprint == Extended(5, speed=1).fingerprint
    assert Extended(5, bound=1).fingerprint != Extended(5).fingerprint


def test_an_old_stage_that_two_plans_could_have_written_is_done_again(tmp_path):
    """Both divide this question into as many units. Format 2 does not say which goal its stage had."""
    question = {"t": 7, "rows": dict.fromkeys((1, 2), "?" * 6 + "-")}
    constraints = cocyclic.model(**question)._constraints
    symmetric, whole = plans_by_lead_rows(make_plan(7, "all", Options(), constraints), Options())
    expected = counted(**question)
    for plan in (symmetric, whole):
        assert plan.fingerprints != (whole if plan is symmetric else symmetric).fingerprints
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(type(whole.stages[0]), "units", 40)
        account = {"finished": [[0, 40]], "tallies": {}, "rows": [], "seconds": 9.0}
        search = whole.question | {"engine": "pysat", "stages": [whole.fingerprints[0][:3]]}
        state = {"search": search, "stages": [account], "finds": []}
        stored = {"format": "cocyclic-checkpoint", "version": 2, "sha256": checksum(state), "state": state}
        (tmp_path / "checkpoint.json").write_text(json.dumps(stored))
        resumed = counted(checkpoint=tmp_path, **question)
    assert resumed.complete and resumed.matrices == expected.matrices > 0


def test_every_resumed_run_moves_on_however_short_its_limit(tmp_path):
    done = [cocyclic.count(13, solver="pysat", checkpoint=tmp_path, time_limit=1e-9).units_done for _ in range(3)]
    assert done == [0, 1, 2]


def test_a_resumed_run_that_cannot_move_names_the_limit_that_it_needs(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "OVERRUN_SECONDS", 0.1)
    assert cocyclic.count(31, plain=True, checkpoint=tmp_path, time_limit=0.1).stopped == "time limit"
    with pytest.raises(SearchError, match=r"needs a limit of more than \d+ s"):
        cocyclic.count(31, plain=True, checkpoint=tmp_path, time_limit=0.1)


@pytest.fixture
def saving_at_once(monkeypatch):
    monkeypatch.setattr(autosave, "SECONDS_BEFORE_SAVING", 0)


def test_a_short_search_saves_nothing(state_folder):
    assert not counted(13, units=2, solver="pysat").complete and not state_folder.exists()


def test_a_long_search_saves_itself_resumes_and_cleans_up(saving_at_once, state_folder):
    notes = []
    assert counted(13, units=3, solver="pysat", notify=notes.append).units_done == 3
    (save,) = state_folder.iterdir()
    assert str(save) in notes[0] and units_done(save) == 3
    assert counted(13, units=1, solver="pysat", checkpoint=False).units_done == 1
    assert counted(13, solver="sieve").complete and counted(13, solver="pysat", first=True).found
    assert list(state_folder.iterdir()) == [save]
    assert counted(13, units=1, solver="pysat", notify=notes.append).units_done == 4
    assert notes[1] == f"resuming the search that was saved in {save}"
    assert counted(13, solver="pysat").matrices == 8424 and not list(state_folder.iterdir())


def test_two_runs_of_one_command_keep_apart(saving_at_once, state_folder):
    first = cocyclic.solutions(13, solver="pysat", orbits=True)
    listed = [next(first), next(first)]
    (save,) = state_folder.iterdir()
    assert len(list(cocyclic.solutions(13, solver="pysat", orbits=True))) == 4
    assert list(state_folder.iterdir()) == [save]
    assert len({*listed, *first}) == 4 and not list(state_folder.iterdir())


def test_a_state_folder_that_is_unwritable_or_damaged_only_warns(saving_at_once, state_folder):
    notes = []
    counted(13, units=3, solver="pysat")
    next(state_folder.glob("*/checkpoint.json")).write_text("{")
    assert counted(13, solver="pysat", notify=notes.append).matrices == 8424 and "not resumed" in notes[0]
    os.environ["XDG_STATE_HOME"] = str(next(state_folder.glob("*/checkpoint.json")))
    assert counted(13, solver="pysat", notify=notes.append).matrices == 8424 and "cannot be saved" in notes[-1]


def test_the_two_flags_exclude_each_other(tmp_path):
    assert run("count", 3, "--no-checkpoint").returncode == 0
    assert run("count", 3, "--no-checkpoint", "--checkpoint", tmp_path).returncode == 2


_SAVING_SOON = """
import cocyclic.cli
from cocyclic.search import autosave, checkpoint

autosave.SECONDS_BEFORE_SAVING = checkpoint._LEAST_INTERVAL = checkpoint._IDLE_RATIO = checkpoint._LEAST_IDLE_RATIO = 0
cocyclic.cli.main()
"""
"""At the usual intervals, a search on a slow disk may be over before it has saved a unit."""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("t", "command"),
    [(45, [sys.executable, "-c", _SAVING_SOON]), pytest.param(65, COMMAND, marks=pytest.mark.manual)],
)
def test_a_killed_search_is_resumed_by_the_same_command(state_folder, t, command):
    arguments = "count", t, *["--solver", "sieve"] * (t < 65), "--json"
    with started(*arguments, command=command) as process:
        wait_for(lambda: any(units_done(save) for save in state_folder.glob("*")))
        process.send_signal(signal.SIGKILL)
    done = run(*arguments)
    assert "resuming the search" in done.stderr and json.loads(done.stdout)["matrices"] == COUNTS[t][0]
    assert not list(state_folder.iterdir())


@pytest.mark.slow
def test_auto_takes_the_constraints_to_pysat_only_where_a_trial_is_quick(monkeypatch):
    (known,) = cocyclic.census(61).representatives
    three_rows = [[k if k in known.coboundaries else -k] for k in range(1, 245) if k % 4]
    assert cocyclic.count(61, clauses=three_rows).engines == ("pysat", "theorems")
    monkeypatch.setattr("cocyclic.search.choice._LONGEST_TRIAL_SECONDS", 1.0)
    plan = make_plan(53, "all", Options(), cocyclic.model(53, clauses=[[1]])._constraints)
    assert quickest(plan, Options()) is plan
