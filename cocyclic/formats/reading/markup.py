"""Cut a text into lines and records, and strip what surrounds their data: comments, prompts and LaTeX.

Every repetition in these patterns is bounded or unambiguous, so the time is linear in the line.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cocyclic.formats.items import LineError, excerpt
from cocyclic.formats.reading import cells
from cocyclic.formats.reading.records import read_records
from cocyclic.formats.reading.tables import Records, Stated

# A spreadsheet's #N/A and the like are damaged entries, not comments.
_COMMENT = re.compile(r"#(?!(?:N/A|DIV/0|VALUE|REF|NAME|NUM|NULL)\b)|%|//")
_INLINE_COMMENT = re.compile(r"/\*[^*]{0,400}\*/|\(\*[^*]{0,400}\*\)")
_QUOTED_COMMENT = re.compile(r'"[A-Za-z][^"#%/]{0,200}[#%/][^"]{0,400}"(?=\s{0,9}(?:[,}]|$))')
_ROW_END = r"\\"
_COBOUNDARY = re.compile(r"(M ?_ ?\{ ?)?(?:\\partial|∂) ?_? ?(?:\{ ?([0-9]{1,9}) ?\}|([0-9]{1,9}))(?(1) ?\})")
_LATEX = re.compile(
    r"\\begin\{(?:array|tabular)\}\{[^{}]{0,4200}\}|\\(?:begin|end|cline)\{[^{}]{0,40}\}|\\(?:left|right)[(\[|)\].]"
    r"|\\(?:left|right|[bB]igg?[lr]?|hline|q?quad|cdot|bf|mathbf|displaystyle)(?![a-zA-Z])|\\[,;:! ()\[\]]|[$~]"
)
_PROMPT = re.compile(
    r"(?i)sage:|gap>|julia>|octave:[0-9]{1,9}>|>{1,3}|(?:In|Out) ?\[[0-9]{1,9}\](?://\w{1,20})? ?:?[:=]"
)
_NUMBERING = re.compile(r"(?i)(?:(?:row ?)?([0-9]{1,9})(?:[:)]|\.(?= [-+]{2}| [\[{]))|\[([0-9]{1,9}),\])(?=\s)")
_TYPED_ENTRY = re.compile(r"(?i)(?<![\w.])(?:\w{1,9}\.)?(?:u?int|float|integer|zz)[0-9]{0,2}\(([-+]?[0-9.]{1,20})\)")
_STATEMENT_OF_T = re.compile(r"(?<![\w\\])[tT]\s{0,9}[=:]\s{0,9}([0-9]{1,9})(?![0-9]|\.[0-9])[\s,:;.]*")
_PLAIN = re.compile(r"[-+0-9e\s,;]*")
_CONTINUED_HEADER = re.compile(r"[\w\s.]*\w {2,9}\\")
_MANY_SIGNS = re.compile(r"[-+]{3}\+|\+[-+]{3}|[01]{9}")
_A_SET = re.compile(r"\{\s{0,9}[0-9]{1,9}\s{0,9},|,\s{0,9}[0-9]{1,9}\s{0,9}\}|\{\s{0,9}\{\s{0,9}[0-9}]|\"coboundaries")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}")
_BRACKETS = re.compile(r"[\[\](){}]")


class Line(NamedTuple):
    number: int
    text: str
    key: str = ""
    """The "3." or "[3,]" that numbered it."""
    continued: bool = False
    """Whether it is a header that ends as pandas ends one with more columns to come."""


def _without_latex(line: str) -> str:
    line = _COBOUNDARY.sub(lambda match: f" {match[2] or match[3]} ", line)
    line = _ROW_END.join(_LATEX.sub(" ", row) for row in line.split(_ROW_END))
    if "\\{" in line or "\\}" in line:  # in a table, only the cells with braces belong to the set
        chosen = (cell for cell in line.split("&") if "\\{" in cell or "\\}" in cell)
        return " ".join(chosen).replace(_ROW_END, " ").replace("\\{", "{").replace("\\}", "}")
    return line.replace("\\times", "x")


def _cleaned(number: int, text: str) -> Iterator[Line | Stated]:
    text = cells.with_decimal_points(text).strip()
    if _PLAIN.fullmatch(text):
        yield Line(number, text)
        return
    if match := _STATEMENT_OF_T.search(text):
        yield Stated(number, int(match[1]))
        text = f"{text[: match.start()]} {text[match.end() :]}"
    text = _COMMENT.split(_QUOTED_COMMENT.sub('"text"', _INLINE_COMMENT.sub(" ", text)), maxsplit=1)[0].strip()
    if prompt := _PROMPT.match(text):
        text = text[prompt.end() :].strip()
    key = ""
    if numbering := _NUMBERING.match(text):
        key, text = numbering[1] or numbering[2], text[numbering.end() :]
    if "\\" in text or "$" in text or "∂" in text:
        text = _without_latex(text)
    if "(" in text:
        text = _TYPED_ENTRY.sub(r"\1", text)
    pieces = [re.sub(r"(?<=[\])}])\s{0,9}[.:]$", "", piece.strip()) for piece in text.split(_ROW_END)]
    for piece in [piece for piece in pieces if piece] or [""]:
        yield Line(number, piece, key)


def lines(text: str, t: int | None) -> Iterator[Line | Stated | Records]:
    position, number = 0, 1
    while position < len(text):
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
            yield from _cleaned(number, text[position:end].replace("\\\n", ""))
        position, number = end + 1, number + 1 + text.count("\n", position, end)


def looks_like_data(text: str) -> bool:
    """Whether text that did not parse is more likely damaged data than a title."""
    text = _DATE.sub("date", text)
    if _A_SET.search(text) or (_MANY_SIGNS.search(text) and not re.search("[A-Za-z]{3}.[A-Za-z]", text)):
        return True
    entries = cells.words(_BRACKETS.sub(" ", text))
    signs = sum(cells.is_sign(word) or word in ("x", "X") for word in entries)
    numbers = sum(cells.is_entry(word) and word.strip("-") != "" for word in entries)
    return signs >= 12 or (signs >= 3 and 2 * signs > len(entries)) or (numbers >= 4 and 4 * numbers > 3 * len(entries))


def unreadable(line: int, text: str) -> LineError:
    if re.search(r"\.\.\.|[⋮⋯]", text):
        return LineError(line, "the printout leaves entries out, at '...'; print it whole")
    entries = cells.words(_BRACKETS.sub(" ", re.split("[=:]", text)[-1]))
    odd = next((word for word in entries if not cells.is_entry(word) and word.strip("xX-")), text)
    return LineError(
        line, f"cannot read {excerpt(odd)} in what looks like data; if the line is a title, start it with #"
    )
