"""The library's exchange with other solvers: export an instance, and decode the answer."""

import io
import os
from dataclasses import dataclass
from typing import IO, Any, Literal, overload

from cocyclic.checking import Verdict, check
from cocyclic.diagrams import Diagram, Goal
from cocyclic.encoding.cnf import CARDINALITY_ENCODINGS
from cocyclic.encoding.export import write_instance
from cocyclic.encoding.instance import Instance, read_header
from cocyclic.errors import InputError
from cocyclic.files import atomic_write
from cocyclic.formats import text
from cocyclic.formats.answers import Answer, Assignment, read_answer
from cocyclic.formats.items import LineError

_HEADER_BYTES = 1 << 16
_Status = Literal["satisfiable", "unsatisfiable", "unknown", "cut off"]


@overload
def export(t: int, output: None = None, **options: Any) -> str: ...
@overload
def export(t: int, output: text.Source | IO[str], **options: Any) -> None: ...
def export(  # type: ignore[misc]  # the overloads leave the keywords to this signature
    t: int,
    output: text.Source | IO[str] | None = None,
    *,
    symmetric: bool = False,
    williamson: bool = False,
    non_symmetric: bool = False,
    format: str = "dimacs",
    reduced: bool = False,
    plain: bool = False,
    cardinality: str = CARDINALITY_ENCODINGS[0],
) -> str | None:
    """Write an instance to a path or a text stream, or return it. Variable k is coboundary ∂k.

    >>> export(3).splitlines()[1]
    'c Cocyclic Hadamard matrices of order 12 over Z_3 x Z_2^2, with any diagram.'
    """
    wishes: dict[Goal, bool] = {
        "symmetric": symmetric,
        "williamson": williamson,
        "non-symmetric": non_symmetric,
    }
    goals = [goal for goal, wished in wishes.items() if wished] or ["all"]
    if len(goals) > 1:
        raise InputError("choose at most one of --symmetric, --williamson and --non-symmetric")
    instance = Instance(t, goals[0], format, reduced, plain, cardinality)
    if output is None:
        write_instance(instance, buffer := io.StringIO())
        return buffer.getvalue()
    if isinstance(output, str | os.PathLike):
        with atomic_write(output) as stream:
            write_instance(instance, stream)
    else:
        write_instance(instance, output)
    return None


@dataclass(frozen=True)
class Decoded:
    instance: Instance
    status: _Status
    """"unsatisfiable" is the solver's word: no proof is checked."""
    models: tuple[Verdict, ...]
    exhausted: bool
    """Whether the solver said that there are no more models than these."""
    cut_off: str | None
    counted: int | None = None
    """The number of models that the solver says it found. It may have printed fewer."""
    count_complete: bool = False
    """Whether it says that there are no more than that."""

    def record(self) -> dict[str, Any]:
        return {
            "t": self.instance.t,
            "goal": self.instance.goal,
            "reduced": self.instance.reduced,
            "status": self.status,
            "exhausted": self.exhausted,
            "counted": self.counted,
            "count_complete": self.count_complete,
            "distinct": len({verdict.diagram for verdict in self.models}),
            "models": [verdict.record() for verdict in self.models],
        }


def _judge(model: Assignment, instance: Instance, variables: int) -> Verdict:
    primary, top = range(1, 4 * instance.t + 1), max(model.values)

    def misfit(cause: str) -> LineError:
        return LineError(model.line, f"the model does not fit the instance: {cause}")

    if top > variables:
        raise misfit(f"it has variable {top}, and the instance has {variables}")
    if missing := [k for k in primary if k not in model.values]:
        raise misfit(f"it gives no value to variable {missing[0]}")
    diagram = Diagram.from_coboundaries(instance.t, (k for k in primary if model.values[k]))
    verdict = check(diagram)
    if not verdict and top not in (len(primary), variables):
        raise misfit(f"it has {top} variables, and the instance has {variables}")
    if verdict and (cause := instance.misfit(diagram)):
        raise misfit(cause)
    return verdict


def _decoded(instance: Instance, variables: int, answer: Answer) -> Decoded:
    models = tuple(_judge(model, instance, variables) for model in answer.models)
    refuted = answer.statuses[-1:] == ["unsatisfiable"]
    if answer.cut_off:
        return Decoded(instance, "cut off", models, False, answer.cut_off)
    exhausted = (refuted or answer.count_complete) and answer.counted in (None, len(models))
    status: _Status = "satisfiable" if models else "unsatisfiable" if refuted else "unknown"
    return Decoded(instance, status, models, exhausted, None, answer.counted, answer.count_complete)


def decode(instance: text.Source, solver_output: text.Source) -> Decoded:
    """Read a solver's answer to an exported instance, and check each model densely."""
    if os.fspath(instance) == os.fspath(solver_output) == "-":
        raise InputError("only one of the instance and the solver's output can be standard input")
    source = instance
    try:
        header, variables = read_header(text.decode(text.read_bytes(source, head=_HEADER_BYTES)).split("\n"))
        source = solver_output
        return _decoded(
            header, variables, read_answer(text.decode(text.unpacked(text.read_bytes(source))), 4 * header.t, variables)
        )
    except InputError as error:
        raise InputError(f"{text.shown_name(source)}: {error}") from None
