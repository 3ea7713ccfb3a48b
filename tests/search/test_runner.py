import json
import os
import signal
import subprocess
import sys

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st
from known import run
from processes import alive, busy_children, started, wait_for
from toys import Toy, search

import cocyclic
from cocyclic import IncompleteError, InputError, SearchError, VerificationError
from cocyclic.search.accounts import Account
from cocyclic.search.engines import make_plan
from cocyclic.search.events import Finished
from cocyclic.search.options import Options
from cocyclic.search.plan import THEOREMS
from cocyclic.search.shards import spread
from cocyclic.solvers.stage import Notes

pytestmark = pytest.mark.fresh_processes


def workers():
    return [child for child in psutil.Process().children() if "cocyclic.search.worker" in child.cmdline()]


def test_a_model_that_is_not_hadamard_stops_the_run():
    assert search(Toy(5)).matrices == 120
    with pytest.raises(VerificationError, match="not orthogonal"):
        search(Toy(5, "wrong model"))
    assert not workers()


def test_a_model_of_the_wrong_kind_stops_the_run():
    with pytest.raises(VerificationError, match="not what the search asked for"):
        search(Toy(5), "non-symmetric")


def test_a_plain_search_that_misses_part_of_an_orbit_fails():
    with pytest.raises(SearchError, match="listed 1 matrices, but their orbits hold 120"):
        search(Toy(5), plain=True)


def test_an_exception_in_a_unit_fails_the_search():
    with pytest.raises(SearchError, match=r"unit 3 .* OverflowError: on purpose"):
        search(Toy(5, "exception"))


def test_a_dead_workers_unit_is_retried_and_counted_once(tmp_path):
    (deaths := tmp_path / "deaths").write_text("xx")
    result = search(Toy(5, deaths=str(deaths)), jobs=2)
    assert (result.complete, result.matrices, result.tallies, deaths.read_text()) == (True, 120, {"units": 6}, "")


def test_retries_are_bounded(tmp_path):
    (deaths := tmp_path / "deaths").write_text("xxxx")
    with pytest.raises(SearchError, match="died 3 times on unit 3"):
        search(Toy(5, deaths=str(deaths)))
    assert deaths.read_text() == "x"


@given(st.permutations(range(12)), st.integers(1, 12))
def test_an_account_knows_exactly_what_is_missing(order, done):
    account = Account()
    for unit in order[:done]:
        account = account.plus(Finished(unit, Notes(), 0), 12)
    assert [unit for gap in account.gaps([range(5), range(5, 12)]) for unit in gap] == sorted(order[done:])
    assert (account.finished == ((0, 12),)) == (done == 12)
    with pytest.raises(SearchError, match="twice"):
        account.plus(Finished(order[0], Notes(), 0), 12)


@pytest.mark.parametrize(
    ("t", "options"),
    [
        (127, {}),
        (123, {"symmetric": True}),
        (127, {"solver": "pysat"}),
        (21, {"solver": "cpsat"}),
        (15, {"plain": True}),
        (21, {"solver": "recipes"}),
    ],
)
@pytest.mark.slow
def test_a_time_limit_gives_an_incomplete_result(t, options):
    reports = []
    result = cocyclic.count(t, time_limit=1, progress=reports.append, **options)
    assert (result.complete, result.stopped) == (False, "time limit")
    assert result.units_done < result.units == reports[-1].units
    assert not workers()


def test_a_listing_that_is_cut_short_raises():
    with pytest.raises(IncompleteError) as caught:
        list(cocyclic.solutions(61, time_limit=0.5))
    assert not caught.value.result.complete
    with pytest.raises(IncompleteError):
        cocyclic.recipes(19, time_limit=0.2)


def test_solutions_are_lazy_and_leave_no_child():
    listing = cocyclic.solutions(9, plain=True)
    assert not workers()
    assert cocyclic.check(next(listing)) and workers()
    del listing
    assert not workers()


def test_ctrl_c_in_the_library_still_stops_the_caller():
    def interrupt(progress):
        if progress.orbits:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        cocyclic.count(9, plain=True, progress=interrupt)
    result = caught.value.result
    assert (result.complete, result.stopped) == (False, "interrupted") and result.matrices > 0
    assert not workers()


@pytest.mark.parametrize(
    ("number", "options"),
    [(signal.SIGINT, ["--plain"]), (signal.SIGTERM, ["--plain", "--solver", "cpsat"]), (signal.SIGINT, [])],
)
@pytest.mark.slow
def test_a_signal_reports_an_incomplete_count(number, options):
    with started("count", 61, "--json", "--jobs", 2, *options) as process:
        children = busy_children(process)
        process.send_signal(number)
        output, errors = process.communicate(timeout=60)
    assert (process.returncode, json.loads(output)["complete"]) == (130, False)
    assert "this search will take" in errors and "Traceback" not in errors
    assert not any(map(alive, children))


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a worker ends with its unit")
@pytest.mark.slow
def test_workers_die_with_a_killed_parent():
    with started("count", 31, "--plain") as process:
        children = busy_children(process)
        process.kill()
    assert wait_for(lambda: not any(map(alive, children)))


def test_a_script_needs_no_main_guard_and_the_library_prints_nothing(tmp_path):
    (tmp_path / "script.py").write_text("import cocyclic\nprint(cocyclic.count(7, jobs=2).matrices)\n")
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("840\n", "")


def test_the_library_runs_inside_an_event_loop_and_in_a_thread():
    import asyncio

    async def notebook_cell():
        return cocyclic.count(3).matrices, (await asyncio.to_thread(cocyclic.count, 5)).matrices

    assert asyncio.run(notebook_cell()) == (24, 120)


@pytest.mark.slow
def test_compiled_code_runs_with_nowhere_to_cache(tmp_path):
    (blocked := tmp_path / "a file").touch()
    (tmp_path / f"cocyclic-{os.getuid()}").touch()
    environment = os.environ | {"COCYCLIC_CACHE_DIR": f"{blocked}/a", "XDG_CACHE_HOME": f"{blocked}/b"}
    done = run("hunt", 9, "--scan", "--json", env=environment | {"TMPDIR": str(tmp_path)})
    assert json.loads(done.stdout)["non_symmetric"] == 864


@pytest.mark.parametrize("goal", ["all", "symmetric", "non-symmetric"])
def test_every_order_has_a_plan(goal):
    for t in range(1, 128):
        for options in (Options(), Options(scan=True), Options("cpsat"), Options(plain=True)):
            plan = make_plan(t, goal, options)
            assert all(stage.units >= 1 and stage.rough_seconds > 0 for stage in plan.stages)
            assert set(plan.relies_on) <= set(THEOREMS)
            assert plan.stages or (goal == "non-symmetric" and (t == 1 or plan.arguments))


@pytest.mark.parametrize(
    "options",
    [{"solver": "x"}, {"jobs": 0}, {"jobs": 1.5}, {"time_limit": float("nan")}, {"solver": "sieve", "plain": True}],
)
def test_bad_options_are_refused_at_the_call(options):
    with pytest.raises(InputError):
        cocyclic.solutions(5, **options)


@pytest.mark.slow
def test_an_estimate_extrapolates_from_its_sample():
    (stage,) = cocyclic.estimate(75, symmetric=True, seconds=0.5).stages
    assert 0 < stage.sampled < stage.units and stage.cpu_seconds > 0
    whole = cocyclic.estimate(27, solver="lift", seconds=600).stages
    assert [stage.name for stage in whole if stage.sampled == stage.units] == ["lift", "levels", "fillings"]


def test_an_estimates_range_holds_the_total_of_known_times_or_says_that_it_cannot_tell():
    import random

    from cocyclic.search.estimate import Sample

    generator = random.Random(0)
    for scatter, size, least_told in ((0.1, 6, 190), (1, 60, 150), (1.5, 300, 150), (3, 60, 0)):
        times = [generator.lognormvariate(0, scatter) for _ in range(3000)]
        ranges = [Sample(Toy(5), len(times), size, generator.sample(times, size)).range for _ in range(200)]
        told = [low <= sum(times) <= high for low, high in ranges if high is not None]
        assert len(told) >= least_told and told.count(False) <= 6
    assert (
        Sample(Toy(5), 1000, 21, [1.0] * 20).range[1] is None
        and Sample(Toy(5), 1000, 40, [9.0] + [0.1] * 39).range[1] is None
    )


@pytest.mark.parametrize("units", [1, 5, 64, 1000, 40_000])
def test_the_spread_order_takes_each_missing_unit_once(units):
    account = Account(finished=tuple((a, b) for a, b in ((0, 1), (7, 30), (500, 501), (900, 5000)) if b < units))
    order = list(spread([*account.gaps([range(units)])]))
    assert sorted(order) == [unit for unit in range(units) if not account.has(unit)]
    assert units < 64 or {8 * unit // units for unit in order[:100]} >= {0, 4, 5, 6, 7}


@pytest.mark.slow
def test_count_first_stops_at_a_find_and_is_complete_only_if_nothing_is_left(tmp_path):
    first = cocyclic.count(17, solver="pysat", first=True, checkpoint=tmp_path)
    assert (first.complete, first.stopped, first.orbits) == (False, "first find", 1)
    assert cocyclic.count(17, solver="pysat", checkpoint=tmp_path).matrices == 13056
    done = run("count", 13, "--first")
    assert (
        done.returncode == 0
        and "INCOMPLETE, stopped at the first solution" in done.stdout
        and "# orbit of" in done.stdout
    )
    nothing = cocyclic.count(35, first=True)
    assert (nothing.complete, nothing.stopped, nothing.matrices) == (True, None, 0)
