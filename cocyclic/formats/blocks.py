"""Assemble rows into matrices, quadruples of sequences, and drawings."""

from collections import Counter
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from cocyclic.diagrams import Diagram
from cocyclic.diagrams.rows import PRINT_ORDER, from_columns
from cocyclic.formats.cells import MARK, MINUS, PLUS, ZERO
from cocyclic.formats.items import Item, LineError, agreed_t
from cocyclic.formats.tokens import Break, Row


def _first_with(rows: list[Row], code: int) -> Row | None:
    return next((row for row in rows if code in row.codes), None)


def _signs(rows: list[Row]) -> NDArray[np.int8]:
    """In rows of 0/1, a 1 is a mark, that is −1."""
    if cross := _first_with(rows, MARK):
        raise LineError(cross.line, "an x among signs; a drawing is four rows of x and -")
    zero, minus = _first_with(rows, ZERO), _first_with(rows, MINUS)
    if zero and minus:
        raise LineError(zero.line, f"an entry is 0, but line {minus.line} has -1; use +1 and -1, or 0 and 1")
    codes = np.frombuffer(b"".join(row.codes for row in rows), np.uint8).reshape(len(rows), -1)
    return np.where(codes == (PLUS if zero else MINUS), np.int8(-1), np.int8(1))


def _is_orthogonal(rows: list[Row]) -> bool:
    signs = _signs(rows).astype(np.float32)
    return bool(np.count_nonzero(signs @ signs.T) == len(rows))


def unfolded(half: list[int], t: int) -> list[int]:
    """The symmetric sequence with these entries 1 … m and +1 at column 0, or with these entries 0 … m."""
    return [1] * (len(half) == t // 2) + half + half[: -(t // 2) - 1 : -1]


def _span(rows: list[Row]) -> str:
    return "in this line" if rows[0].line == rows[-1].line else f"from here to line {rows[-1].line}"


class Grouper:
    """Rows gather until a hard break. Soft breaks separate items where every piece is a whole number of them."""

    def __init__(self, t: int | None) -> None:
        self.items: list[Item] = []
        self.ignored: list[int] = []
        self.declared: int | None = None
        """The t last stated in the text. It lapses at the first item that is not half rows."""
        self._given = t
        self._rows: list[tuple[int, Row]] = []  # each with the number of its piece
        self._piece = 0
        self._last_heading = 0

    def add(self, token: Row | Break) -> None:
        if isinstance(token, Row):
            self._rows.append((self._piece, token))
        elif token is Break.SOFT:
            self._piece += 1
        elif self._rows:
            rows, self._rows = self._rows, []
            self._assemble(rows)

    def heading(self, number: int) -> None:
        """A lone number before rows may be their t, unless the items are just being numbered."""
        self.declared = None if number == self._last_heading + 1 else number
        self._last_heading = number

    def _without_rules(self, rows: list[tuple[int, Row]]) -> list[tuple[int, Row]]:
        kept = []
        for length, same in groupby(rows, lambda pair: len(pair[1].codes)):
            run = list(same)
            numbers = run[0][1].number is not None
            if all(row.doubtful for _, row in run) and len(run) % 4 and not (numbers and len(run) == length > 1):
                self.ignored += [row.line for _, row in run]
                if numbers and run[-1] == rows[0]:
                    self.heading(run[-1][1].number or 0)
            else:
                kept += run
        return kept

    def _assemble(self, rows: list[tuple[int, Row]]) -> None:
        rows = self._without_rules(rows)
        for _, same in groupby(rows, lambda pair: len(pair[1].codes)):
            run = list(same)
            pieces = [[row for _, row in piece] for _, piece in groupby(run, lambda pair: pair[0])]
            whole = [row for _, row in run]
            worded = len(whole[0].parts) == 4
            if worded or not all(map(self._height, pieces)):
                if not self._height(whole):
                    raise self._damage(rows, next((p for p in pieces if not self._height(p)), whole), whole)
                pieces = [whole]
            for piece in pieces:
                height = self._height(piece)
                self._refuse_narrow_matrix(piece, height)
                for start in range(0, len(piece), height):
                    self.items.append(self._item(piece[start : start + height]))
                    if self.items[-1].form != "half rows":
                        self.declared = None

    def _refuse_narrow_matrix(self, rows: list[Row], height: int) -> None:
        """A matrix that has lost a column would pass for quadruples of sequences."""
        length = len(rows[0].codes)
        stated = self._given or self.declared == length or rows[0].label
        if height == 4 < len(rows) == length + 1 and not stated and not _first_with(rows, MARK):
            raise LineError(
                rows[0].line,
                f"{len(rows)} rows of {length} entries {_span(rows)}: a matrix that lacks a column? "
                f"If they are sequences, give --t {length}, or put a blank line after every four",
            )

    def _half_t(self, length: int, own: int | None = None) -> int | None:
        t = own or self._given or self.declared
        return t if t and t % 2 and t != length and length in (t // 2, t // 2 + 1) else None

    def _height(self, rows: list[Row]) -> int:
        """How many of these rows make one item: 1, 4, the order of a matrix, or 0 if none fits."""
        count, length = len(rows), len(rows[0].codes)
        if all(len(row.parts) == 4 and len(set(row.parts)) == 1 for row in rows):
            if rows[0].t or self._half_t(length // 4):
                return 1
            if length // 4 % 2:  # four sequences a line, unless it is a matrix printed in four blocks
                return length if count % length == 0 and _is_orthogonal(rows[:length]) else 1
        if any(len(row.parts) == 4 for row in rows) and count % length:
            return 0
        if count % 4 == 0 and (length % 2 or self._half_t(length)):
            return 4
        return length if count % length == 0 else 0

    def _item(self, rows: list[Row]) -> Item:
        first = rows[0]
        line, length = first.line, len(first.codes)
        if len(rows) == 1 and first.parts:
            length //= 4
            rows = [Row(line, first.codes[i * length : (i + 1) * length]) for i in range(4)]
        elif len(rows) != 4 or not (length % 2 or self._half_t(length)):
            if self._given is not None and length != 4 * self._given:
                raise LineError(line, f"the matrix has order {length}, but --t {self._given} means {4 * self._given}")
            return Item.of_matrix(line, _signs(rows))
        if _first_with(rows, MARK) and not _first_with(rows, PLUS) and not _first_with(rows, ZERO):
            marks = [from_columns(j for j, code in enumerate(row.codes[::-1]) if code == MARK) for row in rows]
            t = agreed_t(line, length, self._given)
            return Item(line, "drawing", Diagram.from_rows(t, (marks[PRINT_ORDER.index(i)] for i in range(4))))
        if sorted(row.label.upper() for row in rows) == ["A", "B", "C", "D"]:
            rows = sorted(rows, key=lambda row: row.label.upper())
        sequences = _signs(rows).tolist()
        if half := self._half_t(length, first.t):
            sequences = [unfolded(row, half) for row in sequences]
        elif first.t not in (None, length):
            raise LineError(line, f"t = {first.t} does not go with sequences of {length} entries")
        t = agreed_t(line, half or length, self._given)
        return Item(line, "half rows" if half else "sequences", Diagram.from_sequences(sequences))

    def _damage(self, every: list[tuple[int, Row]], piece: list[Row], run: list[Row]) -> LineError:
        """Say why `run`, rows of one length, makes no items. `piece` is its first stretch that makes none."""
        for row in run:
            if len(row.parts) == 4 and len(set(row.parts)) > 1:
                return LineError(row.line, f"the four sequences differ in length: {', '.join(map(str, row.parts))}")
        first, length = piece[0], len(piece[0].codes)
        near = [row for _, row in every if row.line >= run[0].line]
        usual, times = Counter(len(row.codes) for row in near[: max(length, 4) + len(run) - 1]).most_common(1)[0]
        odd = next((row for row in near if len(row.codes) != usual), None)
        if first.parts and len(run) == 1:
            if len(first.parts) != 4:
                return LineError(first.line, f"{len(first.parts)} sequences in the line, where 4 are needed")
            length //= 4
        elif odd and odd.line <= near[min(len(run), len(near) - 1)].line and times > 1:
            return LineError(odd.line, f"the row is ragged: it has {len(odd.codes)} entries, and those near it {usual}")
        if length % 2 == 0 and (len(piece) % 4 == 0 or len(first.parts) == 4):
            return LineError(
                first.line,
                f"rows of even length {length} {_span(piece)} make no square matrix; if they are half rows, "
                f"give --t {2 * length + 1}, or --t {2 * length - 1} if they start with column 0",
            )
        count = f"{len(piece)} row{'s' * (len(piece) > 1)} of {length} entries {_span(piece)}"
        return LineError(first.line, f"{count}: neither a square matrix nor four sequences")
