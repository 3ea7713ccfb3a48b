"""The library's folders of cubes: write one for other solvers, count from their answers, and fill one with proofs."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from cocyclic.checking import check
from cocyclic.decoding import decoded
from cocyclic.diagrams import Diagram, Goal, Orbit
from cocyclic.diagrams.rows import cocycle_caveat
from cocyclic.encoding import models
from cocyclic.encoding.cube_files import MANIFEST, Formula, Manifest, check_reach, is_in, name_of
from cocyclic.encoding.cubes import Cube
from cocyclic.encoding.instance import Instance
from cocyclic.errors import InputError
from cocyclic.formats import text
from cocyclic.search.result import Counts


def write_cubes(t: int, goal: Goal, folder: Path) -> None:
    """Files that are there already are kept, with their blocking clauses."""
    check_reach(t, goal)
    manifest, cubes = Manifest(t, goal), []
    manifest.claim(folder)
    for cube, model in models.open_cubes(t, goal):
        path = folder / f"{name_of(cube)}.cnf"
        if not path.exists():
            if path.with_suffix(".out").exists():
                raise InputError(f"{path.with_suffix('.out')} answers a formula that is gone; remove it first")
            Formula.of(goal, cube, model).write(path)
        cubes.append(cube)
    manifest.finished(cubes).write(folder)


@dataclass(frozen=True)
class DecodedCubes(Counts):
    """Unless `complete` is true, the counts are lower bounds. If it is, that is the solver's word: see `audit`."""

    complete: bool
    cubes: int
    open_cubes: Mapping[str, str] = field(repr=False)
    """For each cube that is not settled, why not."""
    false_models: int
    """Those that failed the dense check. Their cubes are open."""
    blocked: int
    """The models that this call added to the formulas as blocking clauses."""

    def record(self) -> dict[str, Any]:
        return super().record() | {"caveat": cocycle_caveat(self.t)}


class _CubeAnswer:
    """What one cube's formula and its solver's output establish."""

    def __init__(self, manifest: Manifest, cube: Cube, folder: Path) -> None:
        self._manifest, self._cube, self._path = manifest, cube, folder / f"{name_of(cube)}.cnf"
        self._formula: Formula | None = None
        self.models: list[Diagram] = []
        self.false_models = 0
        self.problem: str | None = None
        try:
            self._read()
        except InputError as error:
            self.problem = str(error)

    def _admit(self, diagram: Diagram) -> None:
        if not (verdict := check(diagram)):
            self.false_models += 1
            raise InputError(f"a model is NOT Hadamard: {verdict.reason}")
        if not is_in(self._cube, self._manifest.goal, diagram):
            raise InputError("a model belongs to another cube")
        self.models.append(diagram)

    def _read(self) -> None:
        t, output = self._manifest.t, self._path.with_suffix(".out")
        try:
            self._formula = Formula.parse(t, self._cube, text.decode(text.read_bytes(self._path)))
        except InputError as error:
            raise InputError(f"its formula is missing or damaged: {error}") from None
        for diagram in self._formula.blocked:
            self._admit(diagram)
        if not os.path.lexists(output):
            raise InputError("unanswered")
        answer = decoded(Instance(t, self._manifest.goal, reduced=True), self._formula.variables, output)
        for diagram in dict.fromkeys(verdict.diagram for verdict in answer.models if verdict.diagram):
            self._admit(diagram)
        if answer.cut_off:
            raise InputError(f"cut off: {answer.cut_off}")
        if not answer.exhausted:
            raise InputError("not exhausted" if answer.models else "the solver's answer is unknown")

    @property
    def unblocked(self) -> list[Diagram]:
        return sorted({*self.models} - {*(self._formula.blocked if self._formula else ())})

    def block(self) -> int:
        """Move the models of an answer that is not the last into the formula. Returns the number of new ones."""
        new, output = self.unblocked, self._path.with_suffix(".out")
        if self.problem is None or self._formula is None or self.false_models:
            return 0
        if new:
            replace(self._formula, blocked=[*self._formula.blocked, *new]).write(self._path)
        if new or self.problem == "not exhausted":
            with suppress(FileNotFoundError):
                output.unlink()
        return len(new)


def answers(manifest: Manifest, folder: Path) -> Iterator[tuple[str, _CubeAnswer]]:
    return ((name_of(cube), _CubeAnswer(manifest, cube, folder)) for cube in manifest.cubes or ())


def decode_cubes(folder: Path, block: bool) -> DecodedCubes:
    manifest = Manifest.read(folder)
    if not manifest.intact:
        raise InputError(f"{folder / MANIFEST} is damaged or edited: its checksum does not match")
    open_cubes = {} if manifest.cubes is not None else {MANIFEST: "the folder is unfinished; run its command again"}
    orbits: set[Orbit] = set()
    false_models = blocked = 0
    for name, answer in answers(manifest, folder):
        orbits.update(map(Orbit.of, answer.models))
        open_cubes |= {name: answer.problem} if answer.problem else {}
        false_models, blocked = false_models + answer.false_models, blocked + (block and answer.block())
    return DecodedCubes(
        **vars(Counts.of(manifest.t, manifest.goal, orbits)),
        complete=not open_cubes,
        cubes=len(manifest.cubes or ()),
        open_cubes=open_cubes,
        false_models=false_models,
        blocked=blocked,
    )
