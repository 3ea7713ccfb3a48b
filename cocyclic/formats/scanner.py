"""Go through a text line by line, and sort it into records, rows, numbers and titles."""

import re
from collections.abc import Iterator

from cocyclic.formats import cells, markup, statements
from cocyclic.formats.items import LineError, excerpt
from cocyclic.formats.records import read_record
from cocyclic.formats.tokens import Break, Declared, Row, Text, Token

_RECORD = re.compile(r"[ \t\[,]{0,200}(\{)\s{0,200}\"")
_RULE = re.compile(r"[-=_*~:|\s]*|[,;\s\"]*")
_SAGE_DIVIDER = re.compile(r"\[(?:-+\+)*-+\]")
_GRID_LINE = re.compile(r"\+(?:-{2,}\+)+|(?:-{2,}\+)+-{2,}")
_UNNAMED_FIRST_COLUMN = re.compile(r'\s*(?:""|index|id)?[,;\t]\s*"?(?:[A-Za-z]|0"?[,;\t]"?1"?[,;\t]"?2|1"?[,;\t]"?2)')
_PAGE_NUMBER = re.compile(r"- (?:[2-9]|[1-9][0-9]{1,3}) -")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}")


class Scanner:
    def __init__(self, t: int | None) -> None:
        self._t = t
        self._statement = statements.Statement()
        self._after_numbers = False  # whether the last line was a row of ±1 written as numbers
        self._row_names = False  # whether a header has announced a first column of row names

    def tokens(self, text: str) -> Iterator[Token]:
        position, line = 0, 1
        while position < len(text):
            if record := _RECORD.match(text, position):
                yield from self._statement.finish(before_record=True)
                items, end = read_record(text, record.start(1), line, self._t)
                yield from items
                line += text.count("\n", position, end)
                closing = re.compile(r"\s{0,200}\]").match(text, end)
                position = closing.end() if closing else end
                line += text.count("\n", end, position)
                continue
            end = position - 1
            while (end := text.find("\n", end + 1)) > 0 and text[end - 1] == "\\" and text[end - 2] != "\\":
                pass  # GAP and Mathematica break long lines with a backslash
            end = len(text) if end < 0 else end
            content = text[position:end]
            yield from self._line(line, content.replace("\\\n", ""))
            position, line = end + 1, line + 1 + content.count("\n")
        yield from self._statement.finish()

    def _line(self, line: int, content: str) -> Iterator[Token]:
        if self._row_names and (named := re.match(r'\s*"?\w{1,30}"?[,;\t](?=\s*"?[-+01])', content)):
            content = content[named.end() :]
        content = cells.with_decimal_points(content)
        if not self._statement.depth and (row := self._plain_row(line, content)):
            yield from self._statement.finish()
            yield row
            return
        t, content = markup.declared_t(content)
        if t is not None and not self._statement.depth:
            yield from self._statement.finish()
            yield Declared(line, t)
        for piece in markup.pieces(markup.without_comment(content)):
            yield from self._piece(line, piece)

    def _plain_row(self, line: int, content: str) -> Row | None:
        """The quick way for the rows of a large matrix."""
        entries = content.split("," if "," in content else None)
        if len(entries) < 32 or not all(map(cells.is_sign, set(entries))):
            return None
        self._after_numbers = "1" in content
        return cells.sign_row(line, entries)

    def _is_decoration(self, piece: str) -> bool:
        if self._after_numbers and (_SAGE_DIVIDER.fullmatch(piece) or _GRID_LINE.fullmatch(piece)):
            return True
        dashes_only = re.fullmatch(r"[-\s]+|\|?(?:\s*-\s*\|)+\s*-?|\|[-\s]+\|", piece)
        return bool(_RULE.fullmatch(piece)) and not dashes_only

    def _piece(self, line: int, piece: str) -> Iterator[Token]:
        statement = self._statement
        if self._is_decoration(piece):
            if not statement.depth:
                yield from statement.finish()
                yield Break.SOFT
            return
        if not statement.depth and (row := cells.drawn_row(line, piece)):
            yield from statement.finish()
            yield row
            return
        header = _UNNAMED_FIRST_COLUMN.match(piece) and not piece.endswith(",")
        parts = None if header or _PAGE_NUMBER.fullmatch(piece) else self._parts(piece)
        if parts is None:
            if not header and markup.looks_like_data(_DATE.sub("date", piece)):
                raise LineError(line, _damage(piece))
            if not statement.depth:
                yield from statement.finish()
            self._after_numbers, self._row_names = False, bool(header)
            yield Text(line)
            return
        words = [word for kind, entries in parts if not kind for word in entries]
        self._after_numbers = "1" in words or "-1" in words
        signs = all(map(cells.is_sign, set(words))) or any(not word.isdigit() for word in words)
        wraps = piece.endswith(",") and (not signs or statement.depth > 0 or any(kind for kind, _ in parts))
        statement.add(line, parts, wraps)
        if not statement.depth and not (wraps and not signs):
            yield from statement.finish()

    def _parts(self, piece: str) -> list[statements.Part] | None:
        """The parts of a line of data, or None for text. Any words may come before a bracket of data."""
        parts = statements.split(piece)
        bracket = re.search(r"[\[{]", piece)
        led = parts is None and bracket is not None and not self._statement.depth
        if led and bracket and not markup.looks_like_data(piece[: bracket.start()]):
            parts = statements.split(piece[bracket.start() :])
        if parts is None or self._statement.depth:
            return parts
        kinds = [kind for kind, _ in parts]
        labels = {entries[0].upper() for kind, entries in parts if kind == "="}
        words = [word for kind, entries in parts if not kind for word in entries]
        if led or labels - set("ABCD"):  # "Total: 1" and "see [12]" are text
            few = len(words) < 3 + len(labels) // 2 * 9 and all(word.strip("+-") and len(word) < 9 for word in words)
            if few and "{" not in kinds and kinds.count("[") + kinds.count("(") <= kinds.count("]") + kinds.count(")"):
                return None
        return parts


def _damage(piece: str) -> str:
    if "..." in piece:
        return "the printout leaves entries out, at '...'; print it whole"
    words = cells.words(re.sub(r"[\[\](){}]", " ", markup.LABEL.sub(" ", piece)))
    odd = next((word for word in words if not cells.is_entry(word) and word.strip("xX-")), piece)
    return f"cannot read {excerpt(odd)} in what looks like data; if the line is a title, start it with #"
