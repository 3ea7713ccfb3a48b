"""The model's constraints as clauses."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import product

from cocyclic.encoding.model import Cardinality, Clause, Constraint, Table, Xor

CARDINALITY_ENCODINGS = ("mtotalizer", "kmtotalizer", "totalizer", "seqcounter", "sortnetwrk", "cardnetwrk")
"""PySAT's names. The first is the default."""

_XOR_WIDTH = 4  # longer XORs are cut into pieces of this many variables


class ClauseMaker:
    """Translates constraints one at a time, and numbers its own variables after the model's."""

    def __init__(self, variables: int, cardinality: str = CARDINALITY_ENCODINGS[0]) -> None:
        self.variables = variables
        self._cardinality = cardinality

    def clauses(self, constraint: Constraint) -> Iterator[Sequence[int]]:
        match constraint:
            case Clause(()):  # not every reader takes an empty clause
                yield from ([1], [-1])
            case Clause(literals):
                yield literals
            case Xor(variables, odd):
                yield from self._xor(list(variables), odd)
            case Cardinality(literals, total):
                yield from self._exactly(literals, total)
            case Table(_, ()):
                yield from self.clauses(Clause(()))
            case Table(variables, allowed):
                yield from _forbidden_prefixes(variables, allowed, [])

    def _xor(self, variables: list[int], odd: bool) -> Iterator[list[int]]:
        while len(variables) > _XOR_WIDTH:
            self.variables += 1
            piece, variables = variables[: _XOR_WIDTH - 1], [*variables[_XOR_WIDTH - 1 :], self.variables]
            yield from self._xor([*piece, self.variables], False)
        for signs in product((1, -1), repeat=len(variables)):
            if signs.count(-1) % 2 != odd:
                yield [sign * variable for sign, variable in zip(signs, variables, strict=True)]

    def _exactly(self, literals: Sequence[int], total: int) -> list[list[int]]:
        from pysat.card import CardEnc, EncType

        encoding = getattr(EncType, self._cardinality)
        try:
            formula = CardEnc.equals(list(literals), total, top_id=self.variables, encoding=encoding)
        except Exception as error:
            if "keyboard interrupt" in str(error):  # PySAT takes SIGINT for itself while it encodes
                raise KeyboardInterrupt from None
            raise
        self.variables = max(self.variables, formula.nv)
        clauses: list[list[int]] = formula.clauses
        return clauses


def _forbidden_prefixes(variables: Sequence[int], words: Sequence[int], clause: list[int]) -> Iterator[list[int]]:
    """A clause for each branch that leaves the trie of the sorted words, read from the highest bit."""
    if not words:
        yield clause
    elif variables:
        place = len(variables) - 1
        middle = bisect_left(words, 1, key=lambda word: word >> place & 1)
        yield from _forbidden_prefixes(variables[:-1], words[:middle], [*clause, variables[-1]])
        yield from _forbidden_prefixes(variables[:-1], words[middle:], [*clause, -variables[-1]])
