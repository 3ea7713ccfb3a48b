"""What every notation gives, and every form takes."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cocyclic.formats.items import Item, LineError

PLUS, MINUS, ZERO, MARK = b"+-0x"
"""The cells of a row of signs."""


class Row(NamedTuple):
    """A row of signs, or a group of whole numbers."""

    line: int
    signs: bytes = b""
    numbers: tuple[int, ...] | None = None
    words: tuple[int, ...] = ()
    """Their lengths, if the signs are several words: blocks of a matrix, or four sequences."""
    label: str = ""
    t: int | None = None
    """The number that opens its line, in a table of half rows."""
    bracket: str = ""
    call: str = ""
    """The function that its bracket belongs to."""
    lines: int = 1
    as_numbers: bool = False
    """Whether each sign was written as a number of its own."""
    doubtful: bool = False
    """Whether it could as well be a rule under a title, or a page number. Then it may have `numbers` too."""
    like_a_sequence: bool = False
    """Whether it is one word of signs in a bracket of its own, as lists of quadruples have them."""


class Size(NamedTuple):
    """What a file says of the item that follows."""

    order: int
    square: bool = True
    """Whether it is given as the shape of a matrix. A mere order may be that of sequences, or their length."""


@dataclass
class Block:
    """Rows with no blank line between them, or in one bracket."""

    rows: list[Row]
    label: str = ""
    closed: bool = False
    """Whether its end is certain, so that no item goes on in the next block."""
    whole: bool = False
    """Whether the file gives its shape as that of one item."""
    bare: bool = False
    """Whether it is lines in one bracket, which might be one row that is wrapped."""
    size: Size | None = None
    key: str = ""
    """The label of a list that it is in."""

    @property
    def name(self) -> str:
        return self.rows[0].label or self.label or self.key


class Stated(NamedTuple):
    """A "t = 9"."""

    line: int
    t: int


class Text(NamedTuple):
    """A title, a footer or code."""

    line: int


class Leftover(NamedTuple):
    """A part that has entries, and gives no item. `accounting` decides whether that is an error."""

    line: int
    last_line: int
    fault: LineError
    """What is wrong with it, if it was meant as data."""
    name: str = ""
    rows: int = 1
    signs: int = 0
    like_sets: bool = False
    is_data: bool = False
    """Whether it is that in any file."""
    is_table: bool = False
    """Whether it parsed, and only its shape is wrong."""


class Records(NamedTuple):
    """Items that need no form: JSON records, or the matrices of `squares`."""

    items: list[Item]


Part = Block | Stated | Text | Leftover | Records


@dataclass
class Table:
    """Blocks of one kind that follow each other, and what was said of them."""

    blocks: list[Block]
    stated: Stated | None = None
    heading: Stated | None = None
    """The statement, or lone number, that may be the t of half rows."""
    records: list[Item] = field(default_factory=list)

    @cached_property
    def rows(self) -> list[Row]:
        return [row for block in self.blocks for row in block.rows]

    @property
    def line(self) -> int:
        return (self.records or self.rows)[0].line

    @property
    def name(self) -> str:
        return self.blocks[0].name if self.blocks else ""

    @cached_property
    def width(self) -> int:
        """The entries of each row, or 0 unless all are rows of signs of one length."""
        widths = {len(row.signs) for row in self.rows}
        return widths.pop() if len(widths) == 1 else 0

    def stacks(self, height: int) -> list[list[Row]] | None:
        """The rows in groups of this many. A group may cross a blank line, but no bracket or label."""
        if len(self.rows) % height:
            return None
        start = 0
        for block in self.blocks:
            stop = start + len(block.rows)
            begins_inside = start % height != 0 and bool(block.closed or block.label)
            ends_inside = stop % height != 0 and block.closed
            if len(block.rows) > 1 and (begins_inside or ends_inside):
                return None
            start = stop
        return [self.rows[start : start + height] for start in range(0, len(self.rows), height)]


class Contents(NamedTuple):
    notation: str
    tables: list[Table]
    ignored: list[int]
    """The lines that were taken for titles, headers or footers."""
    leftovers: list[Leftover]
    words: int = 0
    """Those outside comments that do not speak of a matrix. Counted only as far as a scrap depends on it."""
    commented: int | None = None
    """The first line of a table in comments, where there is nothing larger than a scrap outside them."""


def first_with(rows: list[Row], cell: int) -> Row | None:
    return next((row for row in rows if cell in row.signs), None)


def signs(rows: list[Row]) -> NDArray[np.int8]:
    """All the entries, as one line of ±1. In rows of 0/1, a 1 is a mark, that is −1."""
    if cross := first_with(rows, MARK):
        raise LineError(cross.line, "an x among signs; a drawing is four rows of x and -")
    zero, minus = first_with(rows, ZERO), first_with(rows, MINUS)
    if zero and minus:
        raise LineError(zero.line, f"an entry is 0, but line {minus.line} has -1; use +1 and -1, or 0 and 1")
    cells = np.frombuffer(b"".join(row.signs for row in rows), np.uint8)
    return np.where(cells == (PLUS if zero else MINUS), np.int8(-1), np.int8(1))
