"""What the scanner makes of a text, for `blocks` and `sets` to assemble."""

from enum import Enum
from typing import NamedTuple

from cocyclic.formats.items import Item


class Row(NamedTuple):
    """A row of signs, or of a drawing."""

    line: int
    codes: bytes
    """One byte an entry; see `cells`."""
    parts: tuple[int, ...] = ()
    """The lengths of its words, if it is several words of signs: blocks of a matrix, or four sequences."""
    label: str = ""
    t: int | None = None
    """The number that opens its line, in a table of half rows."""
    doubtful: bool = False
    """Whether it could as well be a rule under a title, or a page number."""
    number: int | None = None
    """Its value if it could as well be one coboundary, such as 10."""


class Numbers(NamedTuple):
    """Whole numbers that are not all signs: coboundaries, unless they head a matrix."""

    line: int
    groups: list[list[int]]
    bracketed: bool
    enclosed: bool = False
    """Whether one more pair of brackets holds all the groups."""


class Declared(NamedTuple):
    """A "t = 9" in the text."""

    line: int
    t: int


class Text(NamedTuple):
    """A title or a footer."""

    line: int


class Break(Enum):
    SOFT = "a blank line or a comment, which may fall inside an item"
    HARD = "the end of an item"


Token = Row | Numbers | Declared | Text | Break | Item
