"""What a run with an empty cache compiles, and what it says."""

import json
import os

import pytest
from known import COUNTS, EVEN_COUNTS, run, tiers

from cocyclic.search.engines import make_plan
from cocyclic.search.options import Options
from cocyclic.solvers.compilation import KERNELS


@pytest.fixture
def first(tmp_path):
    """Runs a command on a cache that starts empty. Returns its output, its notes, and the kernels in the cache."""

    def run_command(*arguments):
        done = run(*arguments, "--json", env=os.environ | {"COCYCLIC_CACHE_DIR": str(tmp_path)})
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout), done.stderr.count("compiling"), set(tmp_path.glob("*/*.code"))

    return run_command


@pytest.mark.slow
@pytest.mark.parametrize("t", [11, 14, 15, 21])
def test_small_orders_compile_nothing(first, t):
    result, notes, kernels = first("count", t)
    assert (result["complete"], result["matrices"], notes, kernels) == (True, (COUNTS | EVEN_COUNTS)[t][0], 0, set())


@pytest.mark.slow
def test_under_a_time_limit_only_what_is_needed_is_compiled_and_one_line_says_so(first):
    result, notes, kernels = first("hunt", 21, "--scan", "--time-limit", 600, "--jobs", 2)
    assert result["complete"] and notes == 1 and {kernel.name.split(".")[0] for kernel in kernels} == {"nonsymmetric"}
    assert first("hunt", 21, "--scan", "--time-limit", 600)[1:] == (0, kernels)


NEEDED = {
    "hunt 21 --scan": {"nonsymmetric.scan.kernels"},
    "count 27": {"nonsymmetric.theorems.refinements", "symmetric.threes.lifts"},
}


@pytest.mark.parametrize("search", tiers(slow=["hunt 21 --scan"], manual=["count 27"]))
def test_a_first_run_compiles_only_what_it_needs_and_only_once(first, search):
    result, notes, kernels = first(*search.split())
    assert result["complete"] and notes == 1
    assert {kernel.name.rsplit(".", 2)[0] for kernel in kernels} == NEEDED[search]
    assert first(*search.split())[1:] == (0, kernels)


@pytest.mark.slow
@pytest.mark.manual
def test_after_compile_nothing_is_compiled(first):
    _, notes, kernels = first("compile")
    assert notes == 1 and kernels
    later = "count 49", "count 57", "count 45", "estimate 59 --seconds 1", "hunt 75", "hunt 21 --scan"
    for command in (*later, "count 18", "count 36", "count 40 --symmetric", "count 25 --solver lift"):
        assert first(*command.split())[1:] == (0, kernels), command


def test_every_stage_names_kernels_that_can_be_compiled():
    plans = [make_plan(t, "all", Options(scan=scan)) for t in range(15, 128) for scan in (False, True)]
    named = {name for plan in plans for stage in plan.stages for name in stage.kernels}
    assert set(KERNELS) - named == {"joining", "checker", "halves"} and named <= set(KERNELS)
