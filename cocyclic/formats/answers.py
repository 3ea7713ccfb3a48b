"""Read what a solver printed: `s` and `v` lines, MiniSat's result file, or OPB's `x1 -x2`."""

import re
from dataclasses import dataclass, field
from typing import Literal

from cocyclic.errors import InputError
from cocyclic.formats.items import LineError, excerpt

Status = Literal["satisfiable", "unsatisfiable", "unknown"]

_STATUS: dict[str, Status] = {
    **dict.fromkeys(("SAT", "SATISFIABLE", "OPTIMUM FOUND"), "satisfiable"),
    **dict.fromkeys(("UNSAT", "UNSATISFIABLE"), "unsatisfiable"),
    **dict.fromkeys(("INDET", "INDETERMINATE", "UNKNOWN", "UNSUPPORTED", "TIMEOUT"), "unknown"),
}
_LITERAL = re.compile(r"([-~+]?)(x?)([0-9]{1,18})")
_BARE_LITERALS = re.compile(r"[-~+]?x?[0-9][-~+x0-9\s]*")


@dataclass
class Assignment:
    line: int
    values: dict[int, bool] = field(default_factory=dict)
    named: bool = False
    """Whether it is in OPB's form, which has no closing 0."""


@dataclass
class Answer:
    statuses: list[Status] = field(default_factory=list)
    models: list[Assignment] = field(default_factory=list)
    cut_off: str | None = None
    """How the file shows that it is cut off. `models` then has those that are whole."""


def read_answer(text: str, primary: int, variables: int) -> Answer:
    """The instance's numbers of primary and of all variables tell whether a model with no closing 0 is whole."""
    answer = Answer()
    model: Assignment | None = None
    lines = text.split("\n")
    spoke = False
    for number, content in enumerate(map(str.strip, lines), 1):
        kind, _, rest = " ".join(content.split()).partition(" ")
        status = _STATUS.get((rest if kind == "s" or content == "c UNKNOWN" else content).upper())  # CaDiCaL's
        spoke |= kind in ("c", "s", "v", "o") or status is not None
        if kind == "p" or content.startswith("* #variable"):
            raise LineError(number, "this is an instance, not a solver's output")
        if status:
            if model and not model.named:
                raise LineError(model.line, "the model has no closing 0: it is cut off")
            if model:
                answer.models.append(model)
            answer.statuses.append(status)
            model = None
        elif kind == "s" and number < len(lines) and not rest.startswith(("mc ", "pmc ")):
            raise LineError(number, f"unknown status {excerpt(rest)}")
        elif kind == "v" or _BARE_LITERALS.fullmatch(content):
            for position, word in enumerate((rest if kind == "v" else content).split()):
                if (literal := _LITERAL.fullmatch(word)) is None:
                    if number == len(lines) and content.endswith(word):
                        model = model or Assignment(number)
                        break
                    raise LineError(number, f"{excerpt(word)} is not a literal")
                variable, value = int(literal[3]), literal[1] in ("", "+")
                starts_another = model and model.named and position == 0 and variable in model.values
                if model and (variable == 0 or starts_another):
                    answer.models.append(model)
                    model = None
                if variable:
                    model = model or Assignment(number, named=bool(literal[2]))
                    if variable in model.values:
                        raise LineError(number, f"variable {variable} has two values in one model")
                    model.values[variable] = value
    if model and model.named and (len(model.values) >= variables or (len(model.values) == primary and not lines[-1])):
        answer.models.append(model)
    elif model:
        answer.cut_off = f"the model that starts in line {model.line} does not end"
    elif answer.statuses.count("satisfiable") > len(answer.models):
        answer.cut_off = "it says SATISFIABLE, but no model follows (was the solver told to print none?)"
    elif not answer.statuses and not answer.models:
        if text.strip() and not spoke:
            raise InputError("not a solver's output: it has no status and no model")
        answer.cut_off = "it ends before the solver's verdict"
    return answer
