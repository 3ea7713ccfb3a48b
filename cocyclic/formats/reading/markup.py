"""Cut a text into lines and records, and strip what surrounds their data: comments, prompts and LaTeX.

Every repetition in these patterns is bounded or unambiguous, so the time is linear in the line.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cocyclic.formats.reading import cells, latex, likeness, squares
from cocyclic.formats.reading.records import read_records
from cocyclic.formats.reading.tables import Records, Stated

# A spreadsheet's #N/A and the like are damaged entries, not comments. Nor is 50% one.
_COMMENT = re.compile(r"#(?!(?:N/A|DIV/0|VALUE|REF|NAME|NUM|NULL)\b)|(?<![2-9])(?<![0-9]{2})%|//")
_INLINE_COMMENT = re.compile(r"/\*[^*]{0,400}\*/|\(\*[^*]{0,400}\*\)")
_WHOLE_COMMENT = re.compile(r"(?m)^[ \t]*+(?:#|%|//)(.*)")
_STRING = re.compile(r"""(?<![\w'"\])])(?:"((?:[^"\\]|\\.)*+)"|'((?:[^']|'')*+)')(?=\s{0,9}(?:([:=])|[,\])}#]|$))""")
_MARKUP = re.compile(r"[^\w\s+.,|-]")
_PROMPT = re.compile(
    r"(?i)sage:|gap>|julia>|octave:[0-9]{1,9}>|>{1,3}|(?:In|Out) ?\[[0-9]{1,9}\](?://\w{1,20})? ?:?[:=]"
)
_NUMBERING = re.compile(r"(?i)(?:(?:row ?)?([0-9]{1,9})(?:[:)]|\.(?= [-+]{2}| [\[{]))|\[([0-9]{1,9}),\])(?=\s)")
_TYPED_ENTRY = re.compile(r"(?i)(?<![\w.])(?:\w{1,9}\.)?(?:u?int|float|integer|zz)[0-9]{0,2}\(([-+]?[0-9.]{1,20})\)")
_STATEMENT_OF_T = re.compile(r"(?<![\w\\])[tT]\s{0,9}[=:]\s{0,9}([0-9]{1,9})(?![0-9]|\.[0-9])[\s,:;.]*")
_PLAIN = re.compile(r"[-+0-9e\s,;]*")
_CONTINUED_HEADER = re.compile(r"[\w\s.]*\w {2,9}\\")


class Line(NamedTuple):
    number: int
    text: str
    key: str = ""
    """The "3." or "[3,]" that numbered it."""
    continued: bool = False
    """Whether it is a header that ends as pandas ends one with more columns to come."""
    indent: int = 0


Piece = Line | Stated | Records


def _inert(string: re.Match[str]) -> str:
    """A quoted string without the brackets and comment marks in it, unless it holds data. A key becomes a label."""
    content, is_key = string[1] or string[2] or "", string[3] is not None
    if is_key:
        return f'"{re.sub(r"[^0-9A-Za-z_ -]", "_", content)[:40] or "_"}"'
    return '"text"' if _MARKUP.search(content) and not likeness.holds_data(content) else string[0]


def _cleaned(number: int, text: str) -> Iterator[Line | Stated]:
    indent = len(text) - len(text.lstrip())
    text = cells.with_decimal_points(text).strip()
    if _PLAIN.fullmatch(text):
        yield Line(number, text, indent=indent)
        return
    if match := _STATEMENT_OF_T.search(text):
        yield Stated(number, int(match[1]))
        text = f"{text[: match.start()]} {text[match.end() :]}"
    text = _COMMENT.split(_INLINE_COMMENT.sub(" ", _STRING.sub(_inert, text)), maxsplit=1)[0].strip()
    if prompt := _PROMPT.match(text):
        text = text[prompt.end() :].strip()
    key = ""
    if numbering := _NUMBERING.match(text):
        key, text = numbering[1] or numbering[2], text[numbering.end() :]
    if "\\" in text or "$" in text or "∂" in text:
        text = latex.without_latex(text)
    if "(" in text:
        text = _TYPED_ENTRY.sub(r"\1", text)
    pieces = [re.sub(r"(?<=[\])}])\s{0,9}[.:]$", "", piece.strip()) for piece in text.split(latex.ROW_END)]
    for piece in [piece for piece in pieces if piece] or [""]:
        yield Line(number, piece, key, indent=indent)


def lines(text: str, t: int | None, lists: bool) -> Iterator[Piece]:
    """`lists` lets a long list of matrices take the quick way, where no bracket or t before it says otherwise."""
    position, number = 0, 1
    ahead, is_after_a_gap, known_t = None, True, t
    while position < len(text):
        if lists and ahead is None and is_after_a_gap:
            ahead = squares.squares(text, position)
        if ahead and position == ahead.start:
            if known_t in (None, ahead.order // 4):
                yield Records(list(squares.items(text, ahead, number)))
                position, number = ahead.spans[-1][1], number + text.count("\n", position, ahead.spans[-1][1])
            else:
                lists = False
            ahead = None
            continue
        if found := read_records(text, position, number, t):
            yield Records(found[0])
            position, number = found[1], number + text.count("\n", position, found[1])
            continue
        end = text.find("\n", position)
        if end > 0 and text[end - 1] == "\\" and _CONTINUED_HEADER.fullmatch(text, position, end):
            yield Line(number, text[position : end - 1].strip(), continued=True)
        else:
            while end > 0 and text[end - 1] == "\\" and text[end - 2] != "\\":
                end = text.find("\n", end + 1)  # GAP and Mathematica break long lines with a backslash
            end = len(text) if end < 0 else end
            for piece in _cleaned(number, text[position:end].replace("\\\n", "")):
                if isinstance(piece, Stated):
                    known_t = t or piece.t
                else:
                    is_after_a_gap = not piece.text[-1:].strip() or piece.text[-1] not in "+-1"
                    lists = lists and not _leaves_open(piece.text)
                yield piece
        position, number = end + 1, number + 1 + text.count("\n", position, end)


def _leaves_open(text: str) -> bool:
    return text.count("[") + text.count("(") + text.count("{") > text.count("]") + text.count(")") + text.count("}")


def commented_table(text: str) -> int | None:
    """The first of the whole lines of comment that hold rows of signs, if they have enough for a matrix."""
    first, total = None, 0
    for match in _WHOLE_COMMENT.finditer(text):
        words = likeness.words(match[1])
        if (signs := likeness.signs([words])) >= 4 and sum(not cells.is_signs(word) for word in words) <= 3:
            first, total = match.start() if first is None else first, total + signs
    return text.count("\n", 0, first) + 1 if total >= 16 else None
