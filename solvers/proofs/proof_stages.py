"""The search by cubes, leaving for each a formula, its models, and a DRAT proof that it has no others."""

import io
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from cocyclic.diagrams import Diagram
from cocyclic.encoding import models
from cocyclic.encoding.cnf import dimacs_line
from cocyclic.encoding.cube_files import Formula, content_of, literals_of, name_of
from cocyclic.encoding.cubes import Cube
from cocyclic.encoding.model import Model
from cocyclic.errors import InputError, SearchError
from cocyclic.files import atomic_write
from cocyclic.solvers.proofs.audit_stage import seal
from cocyclic.solvers.proofs.checkers import BuiltInChecker
from cocyclic.solvers.sat import FormulaSearch
from cocyclic.solvers.stage import Notes

PROVER = "glucose4"
"""It has no preprocessing, so each lemma follows by unit propagation."""


def _trace(formula: Formula, name: str) -> bytes:
    """The lemmas of a fresh solver: those of an incremental run are no proof of the final formula."""
    from pysat.solvers import Solver

    with Solver(name=PROVER, with_proof=True) as solver:
        for line in formula.lines:
            solver.add_clause([int(word) for word in line.split()[:-1]])
        if solver.solve() is not False:
            raise SearchError(f"{PROVER} does not confirm that {name} has no further model")
        trace, solver.solver.prfile = solver.solver.prfile, io.BytesIO()
        solver.get_proof()  # flushes the trace, and would split it into lines
        solver.solver.prfile = trace
        trace.seek(0)
        lemmas: bytes = trace.read()
    return lemmas


def _write_proof(formula: Formula, path: Path) -> None:
    """The solver writes to a temporary file, and tells nobody if that fails. So the proof is checked first."""
    from cocyclic.solvers.proofs.propagation import fault

    proof = _trace(formula, path.stem)
    if proof != b"0\n" and not proof.endswith(b"\n0\n"):  # where the clauses conflict as they are added
        proof += b"0\n"
    if fault(formula.lines, formula.variables, proof):
        raise SearchError(
            f"the proof of {path.stem} is not whole. {PROVER} writes it to {tempfile.gettempdir()}, which may be "
            "full; make room there, or set TMPDIR, and run the same command again"
        )
    with atomic_write(path, binary=True) as stream:
        stream.write(proof)


def _output(formula: Formula, proof: Path) -> str:
    """The models as a solver prints them, under the seal of the proof."""
    found = "".join(f"s SATISFIABLE\nv {dimacs_line(literals_of(diagram))}\n" for diagram in formula.blocked)
    return f"{seal(proof)}\n{found}s UNSATISFIABLE\n"


@dataclass(frozen=True)
class ProvedSearch(FormulaSearch):
    """Its rows are the cubes that it wrote, as `Cube.packed` has them."""

    folder: Path

    name = "proved cubes"

    def _settle(self, cube: Cube, model: Model) -> Iterator[Diagram | Notes]:
        found = sorted(self.backend.diagrams(model))
        formula, path = replace(Formula.of(self.goal, cube, model), blocked=found), self.folder / name_of(cube)
        _write_proof(formula, path.with_suffix(".drat"))
        formula.write(path.with_suffix(".cnf"))
        with atomic_write(path.with_suffix(".out")) as stream:
            stream.write(_output(formula, path.with_suffix(".drat")))
        yield from found
        yield Notes(rows=frozenset([cube.packed]))


@dataclass(frozen=True)
class Mending(ProvedSearch):
    """Checks the files of cubes that are solved already, and solves those again whose files fail."""

    cubes: tuple[Cube, ...] = field(repr=False)
    fresh: frozenset[Cube] = field(repr=False)
    """Those that this run has written, and checked as it did."""

    name = "mending"

    @property
    def units(self) -> int:
        return len(self.cubes)

    @property
    def layout(self) -> str:
        return "v1: a cube a unit"

    def _is_whole(self, cube: Cube, model: Model) -> bool:
        path = self.folder / name_of(cube)
        proof = path.with_suffix(".drat")
        try:
            formula = Formula.verified(self.goal, cube, model, path.with_suffix(".cnf"))
            if BuiltInChecker().fault(formula, proof):
                return False
            return content_of(path.with_suffix(".out")).replace(b"\r\n", b"\n") == _output(formula, proof).encode()
        except InputError:
            return False

    def solve(self, unit: int) -> Iterator[Diagram | Notes]:
        cube = self.cubes[unit]
        if cube in self.fresh:
            return
        model = models.cube_model(self.t, self.goal, cube)
        if model is None:
            raise SearchError(f"the checkpoint has {name_of(cube)}, which is no cube of this search")
        if not self._is_whole(cube, model):
            yield from self._settle(cube, model)
            yield Notes({"remade": 1})
