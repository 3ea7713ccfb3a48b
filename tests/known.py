"""Reference values, and helpers that tests share. Search code never reads these."""

import json
import pickle
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import strategies as st
from reuse import run_here

import cocyclic
from cocyclic import Diagram, Orbit
from cocyclic.files import checksum
from cocyclic.search.engines import make_plan
from cocyclic.search.options import Options
from cocyclic.verify import recount

ROOT = Path(__file__).parent.parent
INSTANCES = ROOT / "instances"
COMMAND = [sys.executable, "-m", "cocyclic"]
shared = {}
"""Its "folder" is one that all the workers of this run of pytest have. With "fresh", the test reuses no process."""

# t: (matrices, orbits). The paper's totals with its errata, and the orbits of Holzmann, Kharaghani and
# Tayfeh-Rezaie (2008).
COUNTS = {
    **{1: (2, 1), 3: (24, 1), 5: (120, 1), 7: (840, 2), 9: (3240, 4), 11: (2640, 1), 13: (8424, 4)},
    **{15: (8640, 4), 17: (13056, 4), 19: (34200, 6), 21: (31248, 7), 23: (12144, 1), 25: (75000, 10)},
    **{27: (64152, 6), 29: (19488, 1), 31: (33480, 2), 33: (79200, 5), 35: (0, 0), 37: (53280, 4)},
    **{39: (7488, 1), 41: (4920, 1), 43: (57792, 2), 45: (12960, 1), 47: (0, 0), 49: (24696, 1)},
    **{51: (58752, 2), 53: (0, 0), 55: (26400, 1), 57: (24624, 1)},
}
# 59 is Holzmann, Kharaghani and Tayfeh-Rezaie's too, and 61 is that of vxvware/goethals-seidel-challenge (2026).
# 63 and 69 are Bright, Kotsireas and Ganesh's (2020), 75 is KalKram's (note KK-R-0007, 2026), and
# 65 is that of 6/clank-lab (2026).
COUNTS |= {59: (0, 0), 61: (21960, 1), 63: (63504, 2), 65: (0, 0), 69: (36432, 1), 75: (36000, 1)}
SYMMETRIC_COUNTS = COUNTS | {9: (2376, 3)}

# t: (matrices, symmetric, orbits, non-symmetric orbits). Up to 20 the orbits are Bennett, Bright, Colinot and Nayak's.
EVEN_COUNTS = {
    **{2: (6, 6, 1, 0), 4: (56, 32, 2, 1), 6: (288, 288, 1, 0), 8: (768, 384, 3, 2), 10: (2400, 2400, 2, 0)},
    **{12: (9216, 6144, 5, 2), 14: (38304, 38304, 5, 0), 16: (116736, 12288, 18, 12), 18: (495072, 349920, 28, 5)},
    **{20: (453120, 360960, 24, 7), 22: (570240, 570240, 15, 0), 24: (1953792, 811008, 144, 72)},
    **{26: (864864, 864864, 26, 0), 28: (7064064, 2225664, 242, 159)},
}
EVEN_CLASSES = {2: 1, 4: 2, 6: 1, 8: 3, 10: 2, 12: 6, 14: 10, 16: 19, 18: 82, 20: 54}  # theirs too
EVEN_SYMMETRIC_ORBITS = {t: counts[2] - counts[3] for t, counts in EVEN_COUNTS.items()} | {
    **{30: 150, 32: 152, 34: 91, 36: 477, 38: 50, 40: 1499, 42: 301, 44: 249, 46: 50, 48: 9800, 50: 275},
    **{52: 926, 54: 498, 56: 40315, 58: 73, 60: 4083, 62: 61, 64: 69960, 66: 262, 68: 1113, 70: 98},
}

EXAMPLE = Diagram.from_coboundaries(5, [14, 18, 3, 11, 8, 5])
NOT_HADAMARD = Diagram.from_coboundaries(5, [10, 14, 3, 11, 8, 5])
NON_SYMMETRIC = Diagram.from_coboundaries(9, [14, 18, 22, 11, 19, 27, 12, 24, 36, 1, 17, 33])


def tiers(default=(), slow=(), manual=()):
    """Parameters for the three tiers of tests, each in the last tier that names it. A tuple is several arguments."""
    marks = dict.fromkeys(default, ()) | dict.fromkeys(slow, (pytest.mark.slow,))
    marks |= dict.fromkeys(manual, (pytest.mark.slow, pytest.mark.manual))
    return [pytest.param(*(case if isinstance(case, tuple) else [case]), marks=marks[case]) for case in marks]


def diagrams(orders=(1, 2, 3, 4, 5, 6, 7, 8, 9, 15)):
    return st.sampled_from(orders).flatmap(
        lambda t: st.tuples(*[st.integers(0, 2**t - 1)] * 4).map(lambda rows: Diagram(t, rows))
    )


def solve_here(stage, units=None):
    """The diagrams and the summed notes of a stage, without worker processes."""
    from cocyclic.solvers.stage import Notes

    items = [item for unit in (range(stage.units) if units is None else units) for item in stage.solve(unit)]
    found = [item for item in items if isinstance(item, Diagram)]
    assert all(cocyclic.check(diagram) for diagram in found)
    return found, sum((item for item in items if isinstance(item, Notes)), Notes())


def orbits_of(found):
    return {Orbit.of(diagram) for diagram in found}


def totals(found):
    orbits = orbits_of(found)
    return sum(orbit.size for orbit in orbits), len(orbits)


@cache
def sat_orbits(t):
    return frozenset(counted(t, solver="pysat").found)


def once_a_run(name, compute):
    """What `compute` gives. The first worker to ask computes it, and no later run of pytest sees it."""
    path = shared["folder"] / f"{name}.pickle"
    with FileLock(path.with_suffix(".lock")):
        if not path.exists():
            path.write_bytes(pickle.dumps(compute()))
    return pickle.loads(path.read_bytes())


def counted(t, goal="all", **options):
    """The result of a whole search. Tests that ask for the same plan share one run of it."""
    plan = make_plan(t, goal, Options(**options))
    search = cocyclic.hunt if goal == "non-symmetric" else partial(cocyclic.count, symmetric=goal == "symmetric")
    name = checksum([t, goal, plan.solver, plan.fingerprints, options.get("sat_solver")])
    return once_a_run(f"search-{name}", lambda: search(t, **options))


@cache
def recounted(t, goal="all"):
    """The independent count: each orbit's canonical form, with its size."""
    orbits = once_a_run(f"recount-{t}-{goal}", lambda: recount.orbits(t, goal))
    return {canonical: matrices for canonical, matrices, _ in orbits}


def as_recounted(orbits):
    """Our orbits in that form. The canonical forms are the recount's, and the sizes ours."""
    forms = {recount.orbit_of(o.representative.rows, o.representative.t).canonical: o.size for o in orbits}
    assert len(forms) == len(orbits)
    return forms


def run(*arguments, stdin=None, **keywords):
    """A command. It gets a process of its own if the test asks for fresh ones, or for keywords of `subprocess.run`."""
    arguments = [*map(str, arguments)]
    if keywords or shared.get("fresh"):
        return subprocess.run([*COMMAND, *arguments], input=stdin, capture_output=True, text=True, **keywords)
    return run_here(arguments, stdin)


def run_json(*arguments):
    done = run(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


PUBLISHED = [item.diagram for item in cocyclic.read(INSTANCES / "published.jsonl")]


def compressed(diagram):
    """The compression of a symmetric diagram, in the words of `lift.compressed_rows`."""
    from cocyclic.solvers.symmetric.threes.compressed_rows import as_word

    e, sequences = diagram.t // 3, diagram.williamson_form().sequences
    return [as_word([-sequence[0] * sum(sequence[j::e]) for j in range(e)]) for sequence in sequences]


CONSTRAINED_COUNTS = [
    (5, {"clauses": [[1], [9], [-5], [-13], [-17]]}, 6),
    (13, {"distribution": (21, 21, 18, 18)}, 1872),
    (13, {"fixed_by": "s12"}, 156),
    (13, {"fixed_by": "V3"}, 0),
    (9, {"fixed_by": "V8"}, 264),
    (8, {"fixed_by": "V7"}, 96),
]
