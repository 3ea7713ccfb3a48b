"""The audit as work units: make each cube and its formula again, and check the folder's files against them."""

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from cocyclic.diagrams import Diagram
from cocyclic.encoding.cube_files import Formula, is_in, name_of
from cocyclic.encoding.cubes import Cube
from cocyclic.encoding.model import Model
from cocyclic.errors import InputError
from cocyclic.solvers.proofs.proving import SEAL, seal
from cocyclic.solvers.sat import FormulaSearch
from cocyclic.solvers.stage import Notes

FAULT = "fault: "
"""The start of a tally's name that tells what is wrong with a cube."""


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None


def _outside_fault(checker: tuple[str, ...], formula: Path, proof: Path) -> str | None:
    """Checkers differ in their exit statuses, and agree in the line "s VERIFIED"."""
    if not re.search(rb"(?:\A|\n)0\s*\Z", _read(proof)[-99:]):
        return "it does not end with the empty clause"
    done = subprocess.run([*checker, formula, proof], stdin=subprocess.DEVNULL, capture_output=True)
    verdicts = [line.split() for line in done.stdout.splitlines() if line.startswith(b"s ")]
    if done.returncode >= 0 and verdicts and all(words[1:2] == [b"VERIFIED"] for words in verdicts):
        return None
    last = verdicts[-1] if verdicts else (done.stdout.strip() or done.stderr.strip()).splitlines()[-2:]
    return (
        f"{Path(checker[0]).name} does not say VERIFIED"
        + f": {b' '.join(last).decode(errors='replace')[:200]!r}" * bool(last)
    )


def _foreign_fault(proof: Path) -> str | None:
    output = proof.with_suffix(".out")
    first = _read(output).split(b"\n", 1)[0].decode(errors="replace").strip() if output.exists() else ""
    return f"it is not the proof that {output.name} names" if first.startswith(SEAL) and first != seal(proof) else None


@dataclass(frozen=True)
class CubeAudit(FormulaSearch):
    """Yields the diagram of each blocking clause, for the runner's dense check. Its rows are the packed cubes."""

    folder: Path
    checker: tuple[str, ...] = ()
    """The command of an outside checker."""

    name = "audit"

    def _blocked(self, cube: Cube, model: Model, path: Path) -> Formula:
        text = _read(path).decode(errors="replace").replace("\r\n", "\n")
        formula = replace(Formula.of(self.goal, cube, model), blocked=Formula.parse(self.t, cube, text).blocked)
        if formula.text != text:
            raise InputError("it is not the formula of this cube")
        if len(set(formula.blocked)) < len(formula.blocked):
            raise InputError("it has a blocking clause twice")
        if not all(is_in(cube, self.goal, diagram) and diagram.is_hadamard for diagram in formula.blocked):
            raise InputError("it blocks a diagram that is no Hadamard diagram of this cube")
        return formula

    def _settle(self, cube: Cube, model: Model) -> Iterator[Diagram | Notes]:
        yield Notes(rows=frozenset([cube.packed]))
        path = formula_path = self.folder / f"{name_of(cube)}.cnf"
        try:
            formula = self._blocked(cube, model, path)
            yield from formula.blocked
            path = path.with_suffix(".drat")
            if self.checker:
                cause = _outside_fault(self.checker, formula_path, path)
            else:
                from cocyclic.solvers.proofs.checker import fault

                cause = fault(formula.lines, formula.variables, _read(path))
            if cause := cause or _foreign_fault(path):
                raise InputError(cause)
            yield Notes({"proof_bytes": path.stat().st_size})
        except InputError as error:
            yield Notes({f"{FAULT}{path.name}: {error}": 1})
