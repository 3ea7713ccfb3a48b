"""The model's constraints as clauses."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from itertools import product

from cocyclic.encoding.counters import balance_clauses
from cocyclic.encoding.formula import Balance, Cardinality, Clause, Constraint, Xor
from cocyclic.errors import InputError

CARDINALITY_ENCODINGS = ("auto", "mtotalizer", "kmtotalizer", "totalizer", "seqcounter", "sortnetwrk", "cardnetwrk")
"""The default takes our own counters for a `Balance`, and else mtotalizer. The others are PySAT's."""

_XOR_WIDTH = 4  # longer XORs are cut into pieces of this many variables
_LONGEST_KEPT = 64  # the clauses of a cardinality with more literals would take too much memory


def check_cardinality(name: str) -> str:
    if name not in CARDINALITY_ENCODINGS:
        raise InputError(f"unknown cardinality encoding {name!r}; choose from {', '.join(CARDINALITY_ENCODINGS)}")
    return name


@lru_cache(maxsize=256)
def _exactly(length: int, total: int, cardinality: str) -> tuple[list[list[int]], int]:
    """PySAT's clauses for so many of the variables 1 … length, and the last variable that they use."""
    from pysat.card import CardEnc, EncType

    encoding = getattr(EncType, cardinality.replace("auto", "mtotalizer"))
    # In the main thread PySAT would take SIGINT for itself, and after one restore neither handler nor mask.
    with ThreadPoolExecutor(1) as aside:
        encoded = aside.submit(CardEnc.equals, [*range(1, length + 1)], total, length, encoding=encoding).result()
    return encoded.clauses, max(length, encoded.nv)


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
            case Balance() if self._cardinality == "auto":
                yield from balance_clauses(constraint, self.new_variable)
            case Balance():
                yield from self._exactly(*constraint.cardinality)

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def _xor(self, variables: list[int], odd: bool) -> Iterator[list[int]]:
        while len(variables) > _XOR_WIDTH:
            self.variables += 1
            piece, variables = variables[: _XOR_WIDTH - 1], [*variables[_XOR_WIDTH - 1 :], self.variables]
            yield from self._xor([*piece, self.variables], False)
        for signs in product((1, -1), repeat=len(variables)):
            if signs.count(-1) % 2 != odd:
                yield [sign * variable for sign, variable in zip(signs, variables, strict=True)]

    def _exactly(self, literals: Sequence[int], total: int) -> list[list[int]]:
        """The cubes of a search repeat a few lengths and totals, so their clauses are made once, and renamed."""
        encode = _exactly if len(literals) <= _LONGEST_KEPT else _exactly.__wrapped__
        clauses, last = encode(len(literals), total, self._cardinality)
        names = [*literals, *(self.new_variable() for _ in range(last - len(literals)))]
        renamed = [0, *names, *(-name for name in reversed(names))]  # a negative literal counts from the end
        return [[renamed[literal] for literal in clause] for clause in clauses]


def dimacs_line(literals: Iterable[int]) -> str:
    return " ".join(map(str, (*literals, 0)))
