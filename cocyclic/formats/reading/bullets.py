"""Take the dashes off the items of a list, as YAML and Markdown write them, so that none is read as −1."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from cocyclic.formats.reading.markup import Line, Piece

_DASHES = re.compile(r"(?:[-*•] {1,9}){1,9}")
_NO_ROW_OF_SIGNS = re.compile(r"""["'({]|\[(?![-xX.]\])|[+]?[02-9](?![0-9]* -$)|[-+1][-+0-9.]|[^\W\dxX]|.* -1""")
"""After a dash, what shows that the dash is no entry: in a row where − stands alone, every entry is one character."""
_SCALAR = re.compile(r"(?i)[-+]?[0-9]{1,3}(?:\.[0-9]+)?|true|false|(['\"])[-+]\1")
_ROW = re.compile(r"[+1] [-+1 ]+")


def _has_dash(piece: Piece) -> bool:
    return isinstance(piece, Line) and piece.text.startswith(("- ", "* ", "• "))


def _split(line: Line) -> tuple[str, str]:
    """Its dashes, and the rest."""
    dashes = _DASHES.match(line.text)
    return (dashes[0], line.text[dashes.end() :]) if dashes else ("", line.text)


def _is_list(lines: list[Line], before: str, after: str) -> bool:
    """Whether these lines are items of a list, and not rows that start with −1."""
    rests = [_split(line)[1] for line in lines]
    if _ROW.fullmatch(before) or _ROW.fullmatch(after):
        return False
    if any(_NO_ROW_OF_SIGNS.match(rest) for rest in rests) or not lines[0].text.startswith("-"):
        return True
    return before.endswith(":") and set(rests) == {"1"}


def _is_square_after_a_dash(lines: list[Line]) -> bool:
    return len(lines) >= 8 and all(len(line.text.split()) == len(lines) + 1 for line in lines)


def _items(lines: list[Line]) -> Iterator[Line]:
    """Single values under each other make one row. A list that starts inside another is set off by a blank line."""
    row: list[Line] = []
    column = 0

    def joined() -> Iterator[Line]:
        if row:
            yield row[0]._replace(text=f"[{', '.join(line.text for line in row)}]")
        row.clear()

    for line in lines:
        dashes, rest = _split(line)
        depth, is_scalar = len(dashes.split()), bool(_SCALAR.fullmatch(rest))
        if not is_scalar or depth > 1 or line.indent + len(dashes) != column:
            yield from joined()
        if depth > (2 if is_scalar else 1):
            yield Line(line.number, "")
        if is_scalar:
            row.append(line._replace(text=rest))
            column = line.indent + len(dashes)
        else:
            yield line._replace(text=rest)
    yield from joined()


def without_bullets(pieces: Sequence[Piece]) -> Iterator[Piece]:
    def text_at(position: int) -> str:
        piece = pieces[position] if 0 <= position < len(pieces) else None
        return piece.text if isinstance(piece, Line) else ""

    start = 0
    for has_dash, same in groupby(pieces, _has_dash):
        group = list(same)
        lines = [line for line in group if isinstance(line, Line)] if has_dash else []
        if lines and _is_list(lines, text_at(start - 1), text_at(start + len(group))):
            yield from _items(lines)
        elif _is_square_after_a_dash(lines):
            yield from (line._replace(text=line.text[2:]) for line in lines)
        else:
            yield from group
        start += len(group)
