"""The library's searches with a proof, and the audit of one."""

import os
import shlex
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from cocyclic.diagrams import Goal
from cocyclic.diagrams.rows import cocycle_caveat
from cocyclic.encoding.cube_files import MANIFEST, Manifest, check_reach, name_of
from cocyclic.encoding.cubes import Cube
from cocyclic.errors import InputError, SearchError
from cocyclic.folders import answers
from cocyclic.search.options import Options, Progress
from cocyclic.search.plan import make_plan
from cocyclic.search.result import Counts, IncompleteError, Result
from cocyclic.search.runner import Search
from cocyclic.solvers.proofs import CubeAudit, ProvedSearch
from cocyclic.solvers.proofs.auditing import FAULT
from cocyclic.solvers.pysat import PySat, solver_named

_PROGRESS = "progress"  # the checkpoint's directory in the folder
_SUFFIXES = (".cnf", ".out", ".drat")


def _folder(path: str | os.PathLike[str]) -> Path:
    if not os.fspath(path):
        raise InputError("the name of the proof's directory is empty")
    return Path(path).absolute()


def proved_search(
    t: int, goal: Goal, options: Options, proof: str | os.PathLike[str], *, first: bool = False
) -> Result:
    if options.solver not in ("auto", "pysat") or options.plain or options.scan:
        other = "--plain" if options.plain else "--scan" if options.scan else f"--solver {options.solver}"
        raise InputError(f"{other} gives no proof; --proof goes with the cubes of --solver pysat")
    folder = _folder(proof)
    options = replace(options, solver="pysat", checkpoint=options.checkpoint or folder / _PROGRESS)
    plan = make_plan(t, goal, options)
    check_reach(plan.t, goal)
    manifest = Manifest(plan.t, goal)
    manifest.claim(folder)
    backend = PySat(solver_named(options.sat_solver)) if options.sat_solver else PySat()
    search = Search(replace(plan, stages=(ProvedSearch(plan.t, goal, backend, folder),)), options)
    try:
        result = search.run(first=first)
    finally:
        for draft in folder.glob(".*.part") if search.began else ():  # of workers that were stopped
            with suppress(OSError):
                draft.unlink()
    if result.complete:
        cubes = [Cube.unpacked(number) for number in search.rows]
        for path in (folder / f"{name_of(cube)}{suffix}" for cube in cubes for suffix in _SUFFIXES):
            if not path.exists():
                raise SearchError(
                    f"{path} is missing, though its cube was solved. Workers must share the proof's directory. "
                    f"To solve all cubes again, remove {options.checkpoint}"
                )
        manifest.finished(cubes).write(folder)
    return result


@dataclass(frozen=True)
class Audit(Counts):
    """The counts are those of the blocking clauses that passed. They are the whole ones only if it is `valid`."""

    valid: bool
    faults: tuple[str, ...] = field(repr=False)
    cubes: int
    proof_bytes: int
    checker: str
    relies_on: tuple[str, ...]
    seconds: float
    cpu_seconds: float

    def __bool__(self) -> bool:
        return self.valid

    def record(self) -> dict[str, Any]:
        return super().record() | {"caveat": cocycle_caveat(self.t)}


def _command(checker: str | None) -> tuple[str, ...]:
    if checker is None:
        return ()
    try:
        program, *arguments = shlex.split(checker)
    except ValueError:
        raise InputError(f"cannot split the checker's command {checker!r} into words") from None
    if (path := shutil.which(program)) is None:
        raise InputError(f"the checker {program!r} is not found, or cannot be run")
    return path, *arguments


def _faults_of_the_list(manifest: Manifest, cubes: list[Cube]) -> list[str]:
    if manifest.cubes is None:
        return [f"{MANIFEST}: the search that wrote this folder did not finish"]
    faults = [f"{MANIFEST}: it lacks the cube {name_of(cube)}" for cube in sorted({*cubes} - {*manifest.cubes})]
    faults += [
        f"{MANIFEST}: {name_of(cube)} is no cube of this search" for cube in sorted({*manifest.cubes} - {*cubes})
    ]
    return faults + [f"{MANIFEST}: its checksum does not match"] * (not manifest.intact)


def _faults_of_the_outputs(manifest: Manifest, folder: Path) -> list[str]:
    """The proof does not need them, but one that is there must not say otherwise."""
    return [
        f"{name}.out: {answer.problem or 'it has a model that the formula does not block'}"
        for name, answer in answers(manifest, folder)
        if answer.problem not in (None, "unanswered") or answer.unblocked
    ]


def audit(
    directory: str | os.PathLike[str],
    *,
    checker: str | None = None,
    jobs: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Audit:
    """Check a folder that `count` or `hunt` wrote with `proof`. Only its t and its goal are taken on trust."""
    import pysat

    folder, options = _folder(directory), Options("pysat", jobs=jobs, progress=progress, notify=notify)
    manifest, command = Manifest.read(folder), _command(checker)
    t, goal = manifest.t, manifest.goal
    if goal == "williamson":
        raise InputError(f"{folder / MANIFEST} is damaged: no search has that goal")
    check_reach(t, goal)
    plan = replace(make_plan(t, goal, options), stages=(CubeAudit(t, goal, PySat(), folder, command),))
    result = (search := Search(plan, options)).run()
    if not result.complete:
        raise IncompleteError(result)
    cubes = [Cube.unpacked(number) for number in search.rows]
    faults = sorted(name.removeprefix(FAULT) for name in result.tallies if name.startswith(FAULT))
    if manifest.python_sat != pysat.__version__ and any("not the formula" in fault for fault in faults):
        faults.append(f"the formulas were encoded by python-sat {manifest.python_sat[:40]!r}; try with that release")
    faults = faults + _faults_of_the_list(manifest, cubes) or _faults_of_the_outputs(manifest, folder)
    return Audit(
        **vars(Counts.of(t, goal, result.found)),
        valid=not faults,
        faults=tuple(faults),
        cubes=len(cubes),
        proof_bytes=result.tallies.get("proof_bytes", 0),
        checker=checker or "built-in",
        relies_on=result.relies_on,
        seconds=result.seconds,
        cpu_seconds=result.cpu_seconds,
    )
