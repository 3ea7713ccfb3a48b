"""Write a model for other solvers: DIMACS CNF, CNF with XOR lines, OPB, and iCNF with cubes."""

import shutil
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from typing import IO

from cocyclic.encoding import models
from cocyclic.encoding.cnf import ClauseMaker, dimacs_line
from cocyclic.encoding.cube_files import check_reach
from cocyclic.encoding.cubes import Cubes
from cocyclic.encoding.instance import Instance
from cocyclic.encoding.model import Cardinality, Clause, Model, Xor
from cocyclic.files import blaming_the_temporary_folder

_MAX_CANDIDATES = 200_000  # past this many first rows, the cubes fix a few coboundaries instead
_SPLIT_DEPTH = 10


def _numbers(literals: Iterable[int]) -> str:
    return dimacs_line(literals) + "\n"


def _cnf_lines(model: Model, maker: ClauseMaker, native_xor: bool) -> Iterator[str]:
    for constraint in model.constraints:
        if native_xor and isinstance(constraint, Xor):  # an x line says that its literals have odd parity
            first, *rest = constraint.variables
            yield "x" + _numbers([first if constraint.odd else -first, *rest])
        else:
            yield from map(_numbers, maker.clauses(constraint))


def _linear(literals: Iterable[int], relation: str, bound: int) -> str:
    """Linear OPB has no negated literals, so ¬x is written as 1 − x."""
    weights: Counter[int] = Counter()
    for literal in literals:
        weights[abs(literal)] += 1 if literal > 0 else -1
        bound -= literal < 0
    return "".join(f"{weight:+d} x{variable} " for variable, weight in weights.items()) + f"{relation} {bound} ;\n"


def _opb_lines(model: Model, maker: ClauseMaker) -> Iterator[str]:
    for variable in model.primary:  # a solver reports only the variables that it has met
        yield _linear([variable], ">=", 0)
    for constraint in model.constraints:
        if isinstance(constraint, Cardinality):
            yield _linear(constraint.literals, "=", constraint.total)
        else:
            yield from (_linear(clause, ">=", 1) for clause in maker.clauses(constraint))


def _opb_sizes(model: Model) -> str:
    """The equalities, and bits enough for the sum of a constraint. clasp 3.3 refuses these in the first line."""
    equalities = [constraint for constraint in model.constraints if isinstance(constraint, Cardinality)]
    longest = max(8, *(len(constraint[0]) for constraint in model.constraints))
    return f"#equal= {len(equalities)} intsize= {(2 * longest).bit_length()}"


def _cubes(instance: Instance, model: Model, selectors: dict[tuple[int, ...], int]) -> tuple[str, list[list[int]]]:
    """A sentence on the cubes, and the cubes."""
    if instance.reduced:
        cubes = Cubes(instance.t, instance.goal in ("symmetric", "williamson"))
        if cubes.candidates <= _MAX_CANDIDATES:
            literals = [[selectors[cube.marks], *model.row_literals(0, cube.first)] for cube in cubes]
            return (
                "A cube fixes the distribution, and the lightest row up to rotation and dilatation.",
                literals,
            )
    depth = min(_SPLIT_DEPTH, 2 * instance.t - 2)
    starts = [[selector] for selector in selectors.values()] or [[]]
    literals = [start + models.split(model, depth, number) for start in starts for number in range(1 << depth)]
    fixes = "the distribution and " if selectors else ""
    return f"A cube fixes {fixes}{depth} coboundaries. Every model lies in exactly one cube.", literals


def _all_cubes(instance: Instance) -> tuple[Model, list[list[int]]]:
    """Each cube's clauses, on variables of their own, under a selector. Off its cube such a variable is false."""
    goal = "symmetric" if instance.goal == "williamson" else instance.goal
    check_reach(instance.t, goal)
    whole, selectors = Model(instance.t), []
    for _, model in models.open_cubes(instance.t, goal):
        selectors.append(selector := whole.new_variable())
        maker, last = ClauseMaker(model.variables, instance.cardinality), model.primary[-1]
        for clause in (clause for constraint in model.constraints for clause in maker.clauses(constraint)):
            moved = (k if abs(k) <= last else k + (selector - last) * (1 if k > 0 else -1) for k in clause)
            whole.constraints.append(Clause((-selector, *moved)))
        whole.constraints += (Clause((selector, -whole.new_variable())) for _ in range(maker.variables - last))
    whole.require_any(selectors)
    return whole, [[selector] for selector in selectors]


def _spooled(lines: Iterable[str]) -> tuple[IO[str], int]:
    """A temporary file with these lines, ready to be read, and their number."""
    with blaming_the_temporary_folder(), ExitStack() as unless_whole:
        body = unless_whole.enter_context(tempfile.TemporaryFile("w+", encoding="ascii", newline="\n"))
        count = sum(1 for _ in map(body.write, lines))
        body.seek(0)
        unless_whole.pop_all()
    return body, count


def write_instance(instance: Instance, stream: IO[str]) -> None:
    """The header needs the counts, so the body goes through a temporary file, and never lies in memory."""
    own_cubes: list[list[int]] = []
    selectors: dict[tuple[int, ...], int] = {}
    shown: Sequence[int] = range(1, 4 * instance.t + 1)
    if instance.constraints:
        model = models.open_model(instance.constraints, instance.goal, plain=instance.plain)
        shown = models.basis_variables(model)
    elif instance.strong:
        model, own_cubes = _all_cubes(instance)
    elif instance.reduced:
        model, selectors = models.reduced_model(instance.t, instance.goal)
    else:
        model = models.counting_model(instance.t, instance.goal, plain=instance.plain)
    maker = ClauseMaker(model.variables, instance.cardinality)
    opb = instance.format == "opb"
    lines = _opb_lines(model, maker) if opb else _cnf_lines(model, maker, instance.format == "xor")
    body, count = _spooled(lines)
    with body:
        comments = instance.header(maker.variables, shown)
        cubes: list[list[int]] = []
        if instance.format == "icnf":
            strong = "A cube is one of our own search's.", own_cubes
            sentence, cubes = strong if instance.strong else _cubes(instance, model, selectors)
            comments.append(sentence)
        if opb:
            stream.write(f"* #variable= {maker.variables} #constraint= {count}\n* {_opb_sizes(model)}\n")
        stream.writelines(f"{'*' if opb else 'c'} {comment}\n" for comment in comments)
        if not opb:  # Sat4j takes no comment after the p line
            stream.write("c t pmc\nc p show " + _numbers(shown))
            stream.write("p inccnf\n" if instance.format == "icnf" else f"p cnf {maker.variables} {count}\n")
        shutil.copyfileobj(body, stream)
    stream.writelines("a " + _numbers(cube).lstrip() for cube in cubes)
