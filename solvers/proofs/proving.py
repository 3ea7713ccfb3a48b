"""The search by cubes, leaving for each a formula, its models, and a DRAT proof that it has no others."""

import hashlib
import io
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from cocyclic.diagrams import Diagram
from cocyclic.encoding.cnf import dimacs_line
from cocyclic.encoding.cube_files import Formula, literals_of, name_of
from cocyclic.encoding.cubes import Cube
from cocyclic.encoding.model import Model
from cocyclic.errors import SearchError
from cocyclic.files import atomic_write
from cocyclic.solvers.sat import FormulaSearch
from cocyclic.solvers.stage import Notes

SEAL = "c proof "
PROVER = "glucose4"
"""It has no preprocessing, so each lemma follows by unit propagation."""


def seal(proof: Path) -> str:
    """The comment by which a cube's output names its proof. Any proof at all would refute a trivial formula."""
    with open(proof, "rb") as stream:
        return f"{SEAL}{proof.name} sha256={hashlib.file_digest(stream, 'sha256').hexdigest()}"


def _write_proof(formula: Formula, path: Path) -> None:
    """From a fresh solver: the trace of an incremental run is no proof of the final formula."""
    from pysat.solvers import Solver

    with Solver(name=PROVER, with_proof=True) as solver:
        for line in formula.lines:
            solver.add_clause([int(word) for word in line.split()[:-1]])
        if solver.solve() is not False:
            raise SearchError(f"{PROVER} does not confirm that {path.stem} has no further model")
        trace, solver.solver.prfile = solver.solver.prfile, io.BytesIO()
        solver.get_proof()  # flushes the trace, and would read it into memory
        solver.solver.prfile = trace
        trace.seek(max(0, trace.seek(0, io.SEEK_END) - 3))
        ended = trace.read() in (b"0\n", b"\n0\n")
        trace.seek(0)
        with atomic_write(path, binary=True) as stream:
            shutil.copyfileobj(trace, stream)
            stream.write(b"" if ended else b"0\n")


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
            stream.write(seal(path.with_suffix(".drat")) + "\n")
            stream.writelines(f"s SATISFIABLE\nv {dimacs_line(literals_of(diagram))}\n" for diagram in found)
            stream.write("s UNSATISFIABLE\n")
        yield from found
        yield Notes(rows=frozenset([cube.packed]))
