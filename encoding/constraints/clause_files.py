"""Read the user's clauses, in DIMACS. A line that starts with x is an XOR, as CryptoMiniSat has it."""

import re

from cocyclic.encoding.constraints.kinds import MAX_VARIABLE, AnyOf, Parity
from cocyclic.errors import InputError

_SIZES = re.compile(r"p\s+cnf\s+([0-9]{1,18})\s+([0-9]{1,18})")
_LITERAL = re.compile(r"[-+]?[0-9]{1,18}")
_COMMENT = re.compile(r"c(\s|$|\W)|#")


class _Reader:
    def __init__(self) -> None:
        self.parts: list[AnyOf | Parity] = []
        self.promised: int | None = None
        """The number of clauses in the `p` line."""
        self.begun_in: int | None = None
        """The line where a clause began that has not yet ended."""
        self._variables = MAX_VARIABLE
        self._literals: list[int] = []
        self._is_xor = False

    def read(self, line: str, number: int) -> None:
        if line.startswith("p"):
            self._read_sizes(line)
            return
        if line.startswith("x"):
            if self.begun_in is not None:
                raise InputError(f"the clause of line {self.begun_in} has no 0 at its end")
            self._is_xor, self.begun_in, line = True, number, line[1:]
        for word in line.split():
            self._read_word(word, number)
        if self.begun_in is not None and self.promised is None:  # nothing else would show that two have run together
            raise InputError("the clause has no 0 at its end; the file may be cut off")

    def _read_sizes(self, line: str) -> None:
        if self.parts or self.promised is not None:
            raise InputError("there is one p line at most, before the clauses")
        if not (sizes := _SIZES.fullmatch(line)):
            raise InputError(f"expected 'p cnf VARIABLES CLAUSES', not {line[:40]!r}")
        self._variables, self.promised = min(int(sizes[1]), MAX_VARIABLE), int(sizes[2])

    def _read_word(self, word: str, number: int) -> None:
        if not _LITERAL.fullmatch(word):
            raise InputError(f"{word[:40]!r} is not a literal; a clause is numbers that end with 0, like '1 -5 0'")
        literal = int(word)
        if abs(literal) > self._variables:
            limit = "the limit" if self._variables == MAX_VARIABLE else "the p line's number"
            raise InputError(f"variable {abs(literal)} is above {limit}, {self._variables}")
        if literal != 0:
            self._literals.append(literal)
            self.begun_in = self.begun_in or number
            return
        if len(self.parts) == self.promised:
            raise InputError(f"this is one clause more than the {self.promised} of the p line")
        literals = tuple(self._literals)
        self.parts.append(Parity(literals, odd=True) if self._is_xor else AnyOf(literals))
        self._literals, self._is_xor, self.begun_in = [], False, None


def read_clauses(text: str) -> list[AnyOf | Parity]:
    """The `p` line may be left out. Then no clause may run on into the next line."""
    reader, last = _Reader(), 1
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line == "%":  # SATLIB's files end so
            break
        if line and not _COMMENT.match(line):
            last = number
            try:
                reader.read(line, number)
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
    if reader.begun_in is not None:
        raise InputError(f"line {reader.begun_in}: the clause has no 0 at its end; the file may be cut off")
    if reader.promised is None and not reader.parts:
        raise InputError("it holds no clause")
    if len(reader.parts) < (reader.promised or 0):
        raise InputError(
            f"line {last}: the file ends after {len(reader.parts)} of the {reader.promised} clauses of its p line; "
            "it may be cut off"
        )
    return reader.parts
