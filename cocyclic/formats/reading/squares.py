"""The quick way through a long list of matrices, as `list` writes them: bare squares with blank lines between.

The first of a list goes the general way, which settles what stands before it. Each later one can only be a matrix.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cocyclic.formats.items import MAX_ORDER, Item

_LEAST_ORDER = 8  # four rows may be sequences
_FIRST_ROW = re.compile(r"([-+]++)\n|-?1(?:[, ]-?1)++\n")
_GAP = re.compile(r"(?:\n|#(?![^\n]*\b[tT]\s*[=:]|[A-Z])[^\n]*+\n)++")
"""Blank lines, and comments that state no t."""
_BATCH_ENTRIES = 1 << 20


class Squares(NamedTuple):
    """The squares after the first."""

    order: int
    start: int
    """Where the first ends."""
    spans: list[tuple[int, int]]


@lru_cache(maxsize=8)
def _square(order: int, in_signs: bool) -> re.Pattern[str]:
    row = rf"[-+]{{{order}}}" if in_signs else rf"(?:-?1[, ]){{{order - 1}}}+-?1"
    return re.compile(rf"(?:{row}\n){{{order}}}+(?=[\n#]|\Z)")


def _is_circulant(text: str) -> bool:
    """As far as three rows show. Four circulants are the blocks of an array."""
    first, second, third, _ = _as_signs(text).split("\n", 3)
    return second == first[-1] + first[:-1] and third == second[-1] + second[:-1]


def _as_signs(text: str) -> str:
    return text.replace("-1", "-").replace("1", "+").replace(",", "").replace(" ", "") if "1" in text[:2] else text


def squares(text: str, position: int) -> Squares | None:
    """The list that starts here, if one does."""
    row = _FIRST_ROW.match(text, position)
    order = 0 if row is None else len(row[1]) if row[1] else row[0].count("1")
    if row is None or order % 4 or not _LEAST_ORDER <= order <= MAX_ORDER:
        return None
    pattern = _square(order, bool(row[1]))
    first = pattern.match(text, position)
    if first is None:
        return None
    spans, end = [], first.end()
    while (gap := _GAP.match(text, end)) and (square := pattern.match(text, gap.end())):
        if _is_circulant(square[0]):
            break
        spans.append(square.span())
        end = square.end()
    return Squares(order, first.end(), spans) if spans else None


def items(text: str, found: Squares, line: int) -> Iterator[Item]:
    """`line` is the number of the one at `found.start`."""
    order, position = found.order, found.start
    size = max(1, _BATCH_ENTRIES // order**2)
    for first in range(0, len(found.spans), size):
        spans, lines = found.spans[first : first + size], []
        for start, stop in spans:
            lines.append(line + text.count("\n", position, start))
            line, position = lines[-1] + order, stop
        cells = "".join(_as_signs(text[start:stop]) for start, stop in spans).encode()
        rows = np.frombuffer(cells, np.int8).reshape(len(spans), order, order + 1)
        between_the_signs = np.int8(ord(","))  # "+" is just before it in ASCII, and "-" just after
        yield from Item.of_matrices(lines, between_the_signs - rows[:, :, :order], "matrix")
