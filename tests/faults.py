"""Find out whether the tests can fail: python tests/faults.py [ENGINE ...].

Each fault changes one line of a copy of the project so that an engine loses solutions or candidates: a bound too
tight, a loop one short, or a case skipped. The engine's tests of the two tiers that CI runs must then fail.
`test_project.py` keeps the lines below in step with the source.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent


class Fault(NamedTuple):
    file: str
    """In solvers/."""
    right: str
    wrong: str


TESTS = {
    "sieve": ["test_sieve.py"],
    "lift": ["test_lift.py", "test_compressions.py", "test_join.py"],
    "fives": ["test_fives.py"],
    "levels": ["test_symmetry_searches.py", "test_symmetry_theorems.py"],
    "poles": ["test_gluing.py", "test_symmetry_searches.py", "test_symmetry_theorems.py"],
    "gluing": ["test_gluing.py"],
    "top-pole": ["test_top_pole.py"],
    "scan": ["test_twists.py", "test_symmetry_searches.py"],
    "split": ["test_even_engines.py"],
    "heaviest": ["test_even_engines.py"],
    "even-scan": ["test_even_engines.py"],
    "three-levels": ["test_three_levels.py"],
    "halves": ["test_all_cocycles.py"],
}

FAULTS = {
    "sieve": [
        Fault("symmetric/sieve/ranges.py", "unit.first + unit.size):", "unit.first + unit.size - (unit.size > 64)):"),
        Fault("symmetric/sieve/crossbred.py", "if has_full_rank and (rest", "if (rest"),
        Fault("symmetric/sieve/derivatives.py", "for k in range(j + 1, count):", "for k in range(j + 1, count - 1):"),
    ],
    "lift": [
        Fault(
            "symmetric/threes/threes.py",
            "load_roots(work.values, second), error)",
            "load_roots(work.values, second), -error)",
        ),
        Fault("symmetric/threes/join.py", "totals.weight + 1 - low,", "totals.weight - low,"),
        Fault("symmetric/threes/walk.py", "for y in range(lines):", "for y in range(max(1, lines - 1)):"),
        Fault("symmetric/threes/substitution.py", "varying |= column[0] | column[1]", "varying |= column[0]"),
    ],
    "fives": [
        Fault("symmetric/fives/pieces.py", "position < high and end > low", "position < high and position >= low"),
        Fault("symmetric/fives/walk.py", "min(_TILE, stop_j - tile)", "min(_TILE - 1, stop_j - tile)"),
        Fault("symmetric/fives/walk.py", "first += size", "first += size + (size == BLOCK)"),
        Fault(
            "symmetric/fives/digits.py",
            "states[option + turn, Z_AT + u] = turn",
            "states[option + turn, Z_AT + u] = turn % 4",
        ),
    ],
    "levels": [
        Fault("nonsymmetric/theorems/levels.py", "for sign in (1, -1)", "for sign in (1,)"),
        Fault("nonsymmetric/theorems/refinements.py", "entry * entry - 1 <= spare", "entry * entry - 1 < spare"),
        Fault("nonsymmetric/theorems/top_level.py", "SCALE + _ROUNDING", "SCALE - _ROUNDING"),
        Fault(
            "nonsymmetric/theorems/stages.py", "(self.rows)[unit :: self.units]", "(self.rows)[unit :: self.units + 1]"
        ),
    ],
    "poles": [
        Fault("nonsymmetric/gluing/twists.py", "exponents[p] = len(orders)", "exponents[p] = 1"),
        Fault("nonsymmetric/theorems/ideals.py", "residues(ideal[low:d])", "residues(ideal[low : d - 1])"),
        Fault("nonsymmetric/theorems/arguments.py", "(g**2 * (d * d // 4))", "(g**2 * ((d * d - d) // 4))"),
    ],
    "gluing": [
        Fault("nonsymmetric/gluing/twists.py", "isqrt(D * D // size) + 1)", "isqrt(D * D // size))"),
        Fault(
            "nonsymmetric/gluing/twists.py",
            "shifted(-int(odd_coefficients[0]))",
            "shifted(1 - int(odd_coefficients[0]))",
        ),
        Fault("nonsymmetric/gluing/twisted_rows.py", "first_difference >= 0", "first_difference > 0"),
    ],
    "top-pole": [
        Fault("nonsymmetric/gluing/top_pole.py", "np.arange(-9, 10, 2)", "np.arange(-9, 9, 2)"),
        Fault("nonsymmetric/gluing/top_pole.py", "for places in range(V.order):", "for places in range(1):"),
        Fault("nonsymmetric/gluing/top_pole.py", "for sign in (1, -1)]", "for sign in (1,)]"),
        Fault("nonsymmetric/gluing/top_pole.py", "for places in range(V.order):", "for places in range(V.order - 1):"),
        Fault("nonsymmetric/gluing/pole_fillings.py", "for epsilon in (1, -1)]", "for epsilon in (1,)]"),
    ],
    "scan": [
        Fault("nonsymmetric/scan/filter.py", "psd > t + _PSD_SLACK", "psd > t - _PSD_SLACK"),
        Fault("nonsymmetric/scan/kernels.py", "verdict == KEPT and not mirror", "verdict != REJECTED and not mirror"),
        Fault("nonsymmetric/scan/matching.py", "[b[left] <= c[right]]", "[b[left] < c[right]]"),
        Fault("nonsymmetric/scan/stages.py", "self._base**k % self._base for", "self._base**k % (self._base - 1) for"),
    ],
    "split": [
        Fault("symmetric/split/supports.py", "range(1 << dimension)", "range(max(1, (1 << dimension) - 1))"),
        Fault(
            "symmetric/split/quadratic.py",
            "range(1 << (side.dimension - inner))",
            "range(max(1, (1 << (side.dimension - inner)) - 1))",
        ),
        Fault("symmetric/split/stage.py", "pairs.X != 0]", "pairs.X != 0][:-1]"),
    ],
    "heaviest": [
        Fault("symmetric/split/heavy_row.py", "+ 1 + _ROUNDING", "- SCALE // 16"),
        Fault("symmetric/split/by_heaviest.py", "stop += bit(waiting, lane)", "stop += 0"),
        Fault("symmetric/split/supports.py", "most - least)", "max(0, most - least - 1))"),
    ],
    "three-levels": [
        Fault("nonsymmetric/gluing/three_levels.py", "for places in range(self._p)", "for places in range(1)"),
        Fault("nonsymmetric/gluing/three_levels.py", "[(-1, 1), (-2, 0, 2)]", "[(-1, 1)]"),
        Fault("nonsymmetric/gluing/three_levels.py", "product((1, -1), repeat=4)", "product((1,), repeat=4)"),
    ],
    "halves": [
        Fault("halves/ring.py", "+ 1 + t) ** 2", "- t) ** 2"),
        Fault("halves/sides.py", "numbers[matched[0]] <= numbers", "numbers[matched[0]] < numbers"),
        Fault("halves/matrices.py", "signs).any(axis=0))", "signs).all(axis=0))"),
    ],
    "even-scan": [
        Fault(
            "nonsymmetric/even_scan/passing.py",
            "range(1 << (len(free) - inner))",
            "range(max(1, (1 << (len(free) - inner)) - 1))",
        ),
        Fault("nonsymmetric/even_scan/cell_join.py", "if b > c or", "if b >= c or"),
        Fault(
            "nonsymmetric/even_scan/alignment.py", "for j in range(1, n // 2 + 1):", "for j in range(1, n // 2 - 1):"
        ),
        Fault(
            "nonsymmetric/even_scan/stages.py", "Share(unit, self.units)", "Share(unit, self.units + (self.units > 1))"
        ),
    ],
}


def first_failure(engine, fault):
    """The test that catches the fault, or None."""
    with tempfile.TemporaryDirectory() as directory:
        copy = Path(directory, "project")
        shutil.copytree(ROOT, copy, symlinks=True, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        source = copy / "solvers" / fault.file
        source.write_text(source.read_text("utf-8").replace(fault.right, fault.wrong), "utf-8")
        environment = os.environ | {"PYTHONPATH": str(copy), "COCYCLIC_CACHE_DIR": str(Path(directory, "cache"))}
        files = [next((copy / "tests").rglob(name)) for name in TESTS[engine]]
        for tier in ("not slow", "slow and not manual"):
            command = [sys.executable, "-m", "pytest", "-x", "-q", "-n0", "-m", tier, *files]
            done = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True)
            if done.returncode == 1:
                return next(line for line in done.stdout.splitlines() if line.startswith(("FAILED", "ERROR")))
            if done.returncode != 0:
                raise SystemExit(done.stdout + done.stderr)
    return None


def report(case):
    engine, fault = case
    failure = first_failure(engine, fault)
    print(f"{engine}, {fault.file}: {failure or 'MISSED'}", flush=True)
    return failure is not None


if __name__ == "__main__":
    cases = [(engine, fault) for engine in sys.argv[1:] or FAULTS for fault in FAULTS[engine]]
    with ThreadPoolExecutor(2) as pool:
        caught = sum(pool.map(report, cases))
    print(f"caught {caught} of {len(cases)}")
    sys.exit(caught < len(cases))
