"""Enumeration through PySAT, with a blocking clause on the coboundaries after each model."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec

from cocyclic.diagrams import Diagram
from cocyclic.encoding.cnf import ClauseMaker
from cocyclic.encoding.model import Model, Xor
from cocyclic.errors import InputError, SearchError
from cocyclic.solvers.sat import Backend

DEFAULT_SOLVER, PLAIN_SOLVER = "glucose4", "cadical195"
"""The fastest on the cubes, and on the plain model."""
SOLVERS = (
    *("cadical103", "cadical153", "cadical195", "cadical300", "cryptominisat", "gluecard3", "gluecard4"),
    *("glucose3", "glucose4", "glucose42", "lingeling", "maplechrono", "maplecm", "maplesat", "mergesat3"),
    *("minicard", "minisat22", "minisat-gh"),
)
"""The solvers whose enumeration is tested."""

_SHORT_NAMES = {"cadical": "cadical195", "glucose": "glucose4", "minisat": "minisat22"}


def solver_named(name: str) -> str:
    """Our name for the solver that PySAT knows by this one, if it is installed and can enumerate."""
    from pysat.solvers import SolverNames

    wanted = _SHORT_NAMES.get(name.lower(), name.lower())
    known = [aliases for aliases in vars(SolverNames).values() if isinstance(aliases, tuple)]
    aliases = next((aliases for aliases in known if wanted in aliases), ())
    if "kissat" in aliases:
        raise InputError("PySAT's Kissat is not incremental, so it cannot enumerate; give it an export instead")
    for solver in SOLVERS:
        if solver in aliases:
            if solver == "cryptominisat" and find_spec("pycryptosat") is None:
                raise InputError("CryptoMiniSat needs pycryptosat: run pip install pycryptosat")
            return solver
    choices = (solver for solver in SOLVERS if any(solver in aliases for aliases in known))
    raise InputError(f"unknown SAT solver {name!r}; choose from {', '.join(choices)}")


@dataclass(frozen=True)
class PySat(Backend):
    solver: str = DEFAULT_SOLVER

    def diagrams(self, model: Model) -> Iterator[Diagram]:
        from pysat.solvers import Solver

        maker = ClauseMaker(model.variables)
        with Solver(name=self.solver) as solver:
            for constraint in model.constraints:
                if isinstance(constraint, Xor) and self.solver == "cryptominisat":
                    solver.add_xor_clause(list(constraint.variables), constraint.odd)
                else:
                    for clause in maker.clauses(constraint):
                        solver.add_clause(list(clause))
            while answer := solver.solve():
                true = set(solver.get_model())  # a variable in no clause may be missing: read it as false
                literals = [k if k in true else -k for k in model.primary]
                yield model.diagram(literals)
                solver.add_clause([-literal for literal in literals])
            if answer is None:
                raise SearchError(f"{self.solver} stopped without an answer")
