"""Judge what a solver printed for an instance: each model is checked densely, and against what was asked."""

from dataclasses import dataclass
from typing import Any, Literal

from cocyclic.checking import Verdict, check
from cocyclic.diagrams import Diagram
from cocyclic.encoding.instance import Instance
from cocyclic.formats import text
from cocyclic.formats.answers import Assignment, read_answer
from cocyclic.formats.items import LineError

_Status = Literal["satisfiable", "unsatisfiable", "unknown", "cut off"]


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


def decoded(instance: Instance, variables: int, output: text.Source) -> Decoded:
    answer = read_answer(text.decode(text.unpacked(text.read_bytes(output))), 4 * instance.t, variables)
    models = tuple(_judge(model, instance, variables) for model in answer.models)
    refuted = answer.statuses[-1:] == ["unsatisfiable"]
    if answer.cut_off:
        return Decoded(instance, "cut off", models, False, answer.cut_off)
    exhausted = (refuted or answer.count_complete) and answer.counted in (None, len(models))
    status: _Status = "satisfiable" if models else "unsatisfiable" if refuted else "unknown"
    return Decoded(instance, status, models, exhausted, None, answer.counted, answer.count_complete)
