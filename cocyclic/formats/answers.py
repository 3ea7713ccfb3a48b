"""Read what a solver printed: `s` and `v` lines, MiniSat's result, OPB's `x1 -x2`, and a count of the models."""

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
_COUNT = re.compile(r"(?:s SOLUTIONS|(?:c )?Models {0,40}:) {1,9}([0-9]{1,18})(\+?)")
"""PicoSAT's and clasp's. A + says that there may be more."""
_NUMBERED_ANSWER = re.compile(r"(?:c )?Answer: .*")
_BARE_LITERALS = re.compile(r"[-~+]?x?[0-9][-~+x0-9\s]*")
_CUBE_FILE = re.compile(r"(?<![0-9])((?:[0-9]{1,2}-){3}[0-9]{1,2}_[0-9a-f]{1,32})\.(?:cnf|drat)\b")
_LOGGED_VARIABLES = re.compile(r"(?:'p cnf|header says num vars:) +([0-9]{1,18})")
_LOGGED_CLAUSES = re.compile(r"(?:'p cnf +[0-9]{1,18}|header says num clauses:) +([0-9]{1,18})")
"""As CaDiCaL, Kissat and `picosat -v` quote the `p` line, and as CryptoMiniSat reports it."""


@dataclass
class Log:
    """What the solver's comments say of the file that it read."""

    cubes: set[str] = field(default_factory=set)
    variables: set[int] = field(default_factory=set)
    clauses: set[int] = field(default_factory=set)

    def read(self, comment: str) -> None:
        self.cubes.update(_CUBE_FILE.findall(comment))
        self.variables.update(map(int, _LOGGED_VARIABLES.findall(comment)))
        self.clauses.update(map(int, _LOGGED_CLAUSES.findall(comment)))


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
    counted: int | None = None
    """The number of models that the solver says it found, whether or not it printed them."""
    count_complete: bool = False
    log: Log = field(default_factory=Log)


class _Reader:
    """The instance's numbers of primary and of all variables tell whether a model with no closing 0 is whole."""

    def __init__(self, primary: int, variables: int) -> None:
        self.answer = Answer()
        self._primary, self._variables = primary, variables
        self._model: Assignment | None = None
        self._promised = 0  # models, by the verdicts so far
        self._spoke = self._enumerating = False

    def line(self, number: int, content: str, ended: bool) -> None:
        kind, _, rest = " ".join(content.split()).partition(" ")
        status = _STATUS.get((rest if kind == "s" or content == "c UNKNOWN" else content).upper())  # CaDiCaL's
        self._spoke |= kind in ("c", "s", "v", "o") or status is not None
        self._enumerating |= bool(_NUMBERED_ANSWER.fullmatch(content))
        if kind == "p" or content.startswith("* #variable"):
            raise LineError(number, "this is an instance, not a solver's output")
        if kind == "c" and ended:
            self.answer.log.read(content)
        if count := _COUNT.fullmatch(content):
            self._count(number, int(count[1]), not count[2], ended)
        elif status:
            self._status(status, echo=content == "SATISFIABLE")
        elif kind == "s" and not ended:
            self.answer.cut_off = "it ends inside a verdict"
        elif kind == "s" and not rest.startswith(("mc ", "pmc ")):
            raise LineError(number, f"unknown status {excerpt(rest)}")
        elif kind == "v" or _BARE_LITERALS.fullmatch(content):
            self._literals(number, (rest if kind == "v" else content).split(), ended)

    def _count(self, number: int, count: int, complete: bool, ended: bool) -> None:
        if not ended:
            self.answer.cut_off = "it ends inside its count of the models"
            return
        self._end_model(True)
        if count < len(self.answer.models):
            raise LineError(number, f"the solver counts {count} models, but has printed {len(self.answer.models)}")
        self.answer.counted, self.answer.count_complete = count, complete
        if count == 0 and complete and not self.answer.statuses:
            self.answer.statuses.append("unsatisfiable")

    def _status(self, status: Status, echo: bool) -> None:
        """MiniSat, writing its result to standard output, gives its verdict twice."""
        if self._model and not self._model.named and len(self._model.values) < self._variables:
            raise LineError(self._model.line, "the model has no closing 0: it is cut off")
        if self._model:
            self.answer.models.append(self._model)
        self._model = None
        self.answer.statuses.append(status)
        self._promised += status == "satisfiable" and not echo

    def _literals(self, number: int, words: list[str], ended: bool) -> None:
        for position, word in enumerate(words):
            model, literal = self._model, _LITERAL.fullmatch(word)
            last = not ended and position == len(words) - 1
            if last and (literal is None or (model and int(literal[3]) in model.values)):
                self._model = model or Assignment(number)
                return
            if literal is None:
                raise LineError(number, f"{excerpt(word)} is not a literal")
            variable, value = int(literal[3]), literal[1] in ("", "+")
            starts_another = model and model.named and position == 0 and variable in model.values
            if model and (variable == 0 or starts_another):
                self.answer.models.append(model)
                model = None
            if variable:
                model = model or Assignment(number, named=bool(literal[2]))
                if variable in model.values:
                    raise LineError(number, f"variable {variable} has two values in one model")
                model.values[variable] = value
            self._model = model

    def _end_model(self, ended: bool) -> None:
        """Z3 gives every variable, and then ends the line with no 0."""
        model, self._model = self._model, None
        if model is None:
            return
        every = len(model.values) >= self._variables
        if (every and (model.named or ended)) or (model.named and ended and len(model.values) == self._primary):
            self.answer.models.append(model)
        else:
            self.answer.cut_off = f"the model that starts in line {model.line} does not end"

    def finish(self, ended: bool, empty: bool) -> Answer:
        answer = self.answer
        self._end_model(ended)
        if answer.cut_off:
            return answer
        if max(self._promised, "satisfiable" in answer.statuses, bool(answer.counted)) > len(answer.models):
            answer.cut_off = "it says SATISFIABLE, but no model follows (was the solver told to print none?)"
        elif not answer.statuses and (self._enumerating or not answer.models):
            if not empty and not self._spoke:
                raise InputError("not a solver's output: it has no status and no model")
            answer.cut_off = "it ends before the solver's verdict"
        return answer


def read_answer(text: str, primary: int, variables: int) -> Answer:
    reader, lines = _Reader(primary, variables), text.split("\n")
    for number, content in enumerate(lines, 1):
        reader.line(number, content.strip(), number < len(lines))
    return reader.finish(not lines[-1].strip(), not text.strip())
