"""Tables as MATLAB, Octave, R, pandas and spreadsheets print them: with headers, row labels and wrapped columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from cocyclic.formats.items import LineError
from cocyclic.formats.reading import cells
from cocyclic.formats.reading.likeness import looks_like_data, not_a_sign, unreadable
from cocyclic.formats.reading.markup import Line, Piece
from cocyclic.formats.reading.tables import Block, Row

_COLUMNS = re.compile(r"(?i)columns? ([0-9]{1,9})(?: (?:through|and|to) ([0-9]{1,9}))?:?")
_COLUMN_NAME = re.compile(r"(\[,|[^\W\d]{0,20})([0-9]{1,9})\]?")
_NAME = re.compile(r"[^\W\d][\w.]{0,30}")
_UNNAMED_FIRST_COLUMN = re.compile(r'(?:""|index|id)?\s*[,;|]\s*"?\w')
_RULE = re.compile(r"[-=_*~:|+\s]*[=_*~:|][-=_*~:|+\s]*|[,;\s\"]*")
_R_VECTOR = re.compile(r"\[([0-9]{1,9})\]\s(.*)")
_ONLY_SIGNS = re.compile(r"[-+01.e\s,;]*")
_LOOKAHEAD = 8  # lines between a header and its rows

_Lines = Sequence[Piece]


@dataclass
class _Header:
    line: int
    first: int | None
    """The number of its first column, if they are numbered."""
    columns: int
    continued: bool = False
    """Whether it says that more columns follow, as pandas does."""
    printed: bool = False
    """Whether it is laid out with spaces, as a program shows one matrix."""
    spelt: bool = False
    """Whether it is MATLAB's "Columns 1 through 13", which only a wrapped table has."""

    @property
    def marked(self) -> bool:
        return self.continued or self.spelt

    @property
    def next_column(self) -> int | None:
        return None if self.first is None else self.first + self.columns


def _header(line: Line, expected: int | None = None) -> _Header | None:
    """`expected` is the number of the next column, where a table may go on."""
    if match := _COLUMNS.fullmatch(line.text):
        return _Header(
            line.number, int(match[1]), int(match[2] or match[1]) - int(match[1]) + 1, printed=True, spelt=True
        )
    printed = line.text.startswith("[,") or not re.search("[,;|&]", line.text)
    names = line.text.split() if printed else cells.words(line.text)
    names = [name.strip('"') for name in names]
    matches = [_COLUMN_NAME.fullmatch(name) for name in names] if all(map(_COLUMN_NAME.fullmatch, names[-1:])) else []
    numbers = [int(match[2]) for match in matches if match]
    if numbers and len(numbers) == len(names) and numbers == list(range(numbers[0], numbers[0] + len(names))):
        named = not names[0].isdigit() and (len(names) > 1 or names[0] in ("[,1]", "V1"))
        if len(names) > 2 or numbers[0] == expected or line.continued or named or numbers == [1, 2]:
            return _Header(line.number, numbers[0], len(names), line.continued, printed)
    elif names and all(map(_NAME.fullmatch, names)) and not cells.is_sign(names[0]):
        return _Header(line.number, None, len(names), line.continued, printed)
    return None


def _following(lines: _Lines, start: int) -> Iterator[tuple[int, Line]]:
    """The lines from here on, past any blank lines and rules before the first."""
    position = start
    while position < min(len(lines), start + _LOOKAHEAD) and _is_rule(lines[position]):
        position += 1
    while position < len(lines) and isinstance(line := lines[position], Line):
        position += 1
        yield position, line


def _is_rule(line: Piece) -> bool:
    return (
        isinstance(line, Line)
        and bool(_RULE.fullmatch(line.text))
        and not re.search(r"(?<![-:])[-+](?![-:])", line.text)
    )


def _cells(line: Line) -> list[str]:
    return [line.key, *cells.words(line.text)] if line.key else cells.words(line.text)


def _has_labels(rows: list[list[str]], header: _Header | None) -> bool:
    """Whether the first words of these first rows are their labels."""
    labels = [words[0] for words in rows if len(words) == len(rows[0]) > 1 and all(map(cells.is_signs, words[1:3]))]
    if len(labels) < (2 if header else 3) or len(set(labels)) < len(labels):
        return False
    if all(map(_NAME.fullmatch, labels)):
        return not any(map(cells.is_entry, labels)) and (bool(header) or labels[0][1:] != "")
    if not all(label.isdigit() and len(label) < 10 for label in labels):
        return False
    if header and len(rows[0]) == header.columns + 1 and (header.first is not None or header.marked):
        return True
    return len(labels) > 2 and labels in (["0", "1", "2"], ["1", "2", "3"])


def _body(lines: _Lines, start: int, header: _Header | None) -> tuple[list[Row], int, bool]:
    """The rows under a header, or the labelled rows that start here; where they end; and whether they have labels."""
    first_rows = [words for _, line in islice(_following(lines, start), 3) if (words := _cells(line))]
    labelled = bool(first_rows) and _has_labels(first_rows, header)
    numbered = header and header.first is not None and first_rows and len(first_rows[0]) == header.columns
    if not (labelled or numbered or (header and header.marked)):
        return [], start, False
    rows: list[Row] = []
    end, previous = start, ""
    for position, line in _following(lines, start):
        words = _cells(line)
        label, entries = (words[0], words[1:]) if labelled and words else ("", words[bool(line.key) :])
        row = cells.sign_row(line.number, entries) if all(map(cells.is_signs, set(entries))) else None
        if row is None or _is_rule(line) or (rows and _header(line, header.next_column if header else None)):
            break
        if rows and len(row.signs) != len(rows[0].signs) and not (labelled or (header and header.marked)):
            break
        if previous.isdigit() and not label.isdigit():
            break
        if label.isdigit() and previous.isdigit() and label != str(int(previous) + 1):
            if label == first_rows[0][0] and len(rows) == len(row.signs):
                break
            raise LineError(line.number, f"the row labelled {label[:20]} follows that labelled {previous}")
        rows.append(row._replace(label=label * (header is None or header.columns != 4)))
        end, previous = position, label[:9]
    return rows, end, labelled


def _refuse_damaged_row(lines: _Lines, end: int) -> None:
    """The line that ended a table's rows may be one of them."""
    line = lines[end] if end < len(lines) else None
    if (
        isinstance(line, Line)
        and not re.search(r"[\[({]", line.text)
        and not _header(line)
        and looks_like_data(line.text)
    ):
        entries = cells.words(line.text)
        if not all(map(cells.is_entry, entries)):
            raise unreadable(line.number, line.text)
        if cells.sign_row(line.number, entries) is None:
            raise not_a_sign(line.number, entries[1:])


def _beside(rows: list[Row], more: list[Row], header: _Header) -> list[Row]:
    if len(more) != len(rows):
        cause = f"these columns have {len(more)} rows, and those before them {len(rows)}; is the file cut off?"
        raise LineError(header.line, cause)
    return [row._replace(signs=row.signs + other.signs) for row, other in zip(rows, more, strict=True)]


def _check_widths(rows: list[Row], header: _Header) -> None:
    for row in rows:
        if len(row.signs) != header.columns:
            raise LineError(
                row.line, f"the row is ragged: it has {len(row.signs)} entries, under {header.columns} columns"
            )


def _r_vector(lines: _Lines, start: int) -> tuple[Block, int] | None:
    """R starts each line of a vector with the number of its first entry."""
    words: list[str] = []
    first = end = 0
    for position, line in _following(lines, start):
        match = _R_VECTOR.fullmatch(line.text)
        if match is None or int(match[1]) != len(words) + 1:
            break
        words, first, end = words + cells.words(match[2]), first or line.number, position
    row = cells.sign_row(first, words) if words else None
    return (Block([row._replace(bracket="[", lines=end - start)]), end) if row else None


def _first_header(lines: _Lines, start: int, line: Line) -> _Header | None:
    header = _header(line)
    if header and header.columns == 1 and header.first and not line.continued:  # "Column 1" may be a title
        below = [cells.words(other.text) for _, other in islice(_following(lines, start + 1), 1)]
        return header if below and 0 < len(below[0]) <= 2 - header.spelt and cells.is_sign(below[0][-1]) else None
    if header is None and _UNNAMED_FIRST_COLUMN.match(line.text):
        names = cells.words(line.text)
        return None if all(map(cells.is_sign, names)) else _Header(line.number, None, len(names))
    return header


def _all_columns(lines: _Lines, header: _Header, rows: list[Row], end: int, labelled: bool) -> tuple[Block, int]:
    """Put each later group of columns beside the first."""
    if (header.first or 0) > 1 and header.printed and (labelled or header.marked):
        raise LineError(header.line, f"the printout starts at column {header.first}; the columns before it are missing")
    last, shown = header, labelled and header.printed
    while True:
        _refuse_damaged_row(lines, end)
        position, line = next(_following(lines, end), (end, Line(0, "")))
        after = _header(line, last.next_column)
        follows = last.first is not None or last.continued or (shown and len(rows) > len(rows[0].signs))
        if after is None or after.first != last.next_column or not follows:
            break
        more, position, _ = _body(lines, position, after)
        if not (more or last.marked):
            break
        _check_widths(rows if last is header else [], header)
        _check_widths(more, after)
        rows, last, end = _beside(rows, more, after), after, position
    if last.continued or (last.spelt and last is header):
        raise LineError(last.line, "more columns should follow these; is the file cut off?")
    whole = len(rows) > 1 and (shown or last is not header)
    return Block(rows, closed=whole, whole=whole), end


def printout(lines: _Lines, start: int, line: Line) -> tuple[Block, int] | None:
    """The table that starts with this line, if one does, and the position after it."""
    third = lines[start + 2] if start + 2 < len(lines) else None
    numbered = line.key or line.continued or (isinstance(third, Line) and third.text.startswith(("2", "3")))
    if not numbered and _ONLY_SIGNS.fullmatch(line.text):
        return None
    if line.text.startswith("[1] "):
        return _r_vector(lines, start)
    if header := _first_header(lines, start, line):
        rows, end, labelled = _body(lines, start + 1, header)
        if rows:
            return _all_columns(lines, header, rows, end, labelled)
        if header.marked:
            _refuse_damaged_row(lines, start + 1)
            raise LineError(line.number, "no rows follow; is the file cut off?")
    rows, end, _ = _body(lines, start, None)
    return (Block(rows), end) if rows else None
