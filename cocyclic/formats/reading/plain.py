"""The general notation of text: go through the lines, and sort them into blocks, records and titles."""

import re
from collections.abc import Iterator
from itertools import islice

from cocyclic.errors import InputError
from cocyclic.formats.items import LineError
from cocyclic.formats.reading import bullets, cells, likeness, literals, markup, wrappers
from cocyclic.formats.reading.brackets import Bracket, Parser, Prose, Run
from cocyclic.formats.reading.markup import Line, Piece
from cocyclic.formats.reading.printouts import printout
from cocyclic.formats.reading.tables import Block, Leftover, Part, Records, Row, Stated, Text

_RULE = re.compile(r"[-=_*~:|\s]*|[,;\s\"']*")
_DASHES = re.compile(r"[-\s]+|\|?(?:\s*-\s*\|)+\s*-?|\|[-\s]+\|")
_DIVIDER = re.compile(r"\[(?:-+\+)*-+\]|\+(?:-{2,}\+)+|(?:-{2,}\+)+-{2,}")
_PAGE_NUMBER = re.compile(r"- (?:[2-9]|[1-9][0-9]{1,3}) -")
_WORD_OF_SIGNS = re.compile(r"[-+]{3,}")
_OF_A_RECORD = re.compile(r'"t": ?[0-9]|coboundaries":')
_WORD = re.compile(r"(?<![\w.])[^\W\d]\w*")
_OF_A_MATRIX = re.compile(r"(?i)hadamard|matri(?:x|ces)|order|of|np|numpy|array|true|false|[a-dt]|[hm]_?[0-9]*|x+")

BLANK = Block([])


def _is_decoration(text: str, after_numbers: bool) -> bool:
    """Among rows of numbers, a line of + and − divides blocks."""
    return bool((after_numbers and _DIVIDER.fullmatch(text)) or (_RULE.fullmatch(text) and not _DASHES.fullmatch(text)))


def _loose_words(node: wrappers.Node) -> list[str]:
    """Its own words, unless it is a single value under a name."""
    if isinstance(node, Bracket):
        return list(map(str, wrappers.counts(node))) if wrappers.is_value(node) else []
    words = node.words if isinstance(node, Run) else cells.words(node.text)
    return [] if node.label and len(words) == 1 else words


def _sentence(statement: Bracket, line: Line) -> Text | Leftover:
    """A statement that is no literal is text, unless it looks like damaged data."""
    nodes = list(wrappers.nodes(statement))
    prose = [node for node in nodes if isinstance(node, Prose)]
    suspects = [(line.number, line.text)] if prose or len(line.text) > 60 else []
    suspects += ((node.line, node.text) for node in prose if node.line < line.number)
    first = statement.children[0]
    for number, text in suspects:
        if likeness.looks_like_data(text):
            words = [word for node in nodes for word in _loose_words(node)]
            return likeness.leftover(likeness.unreadable(number, text), [first.line, number], [words], "", text)
    return Text(first.line)


def _statement(statement: Bracket, line: Line, numbers: bool) -> Iterator[Part]:
    for node in wrappers.nodes(statement):
        if isinstance(node, Run) and node.label == "t" and (counts := wrappers.counts(node)):
            yield Stated(node.line, counts[0])
    if not statement.children:
        yield Block([], statement.label)
    elif not wrappers.is_sentence(statement):
        yield from literals.blocks(statement, numbers)
    else:
        yield _sentence(statement, line)
    if statement.children and statement.label:
        yield Block([], statement.label)


def _ends_in_words(text: str) -> bool:
    """Whether the line is a sentence, whatever its brackets: a literal's first line has none after the last."""
    if _OF_A_RECORD.search(text):
        return False
    last = re.split(r"[\[({]", text)[-1]
    return any(map(str.isalpha, last)) and not text.endswith((",", ";")) and not likeness.looks_like_data(text)


def _is_plainly_drawn(line: Line) -> bool:
    """A drawing's marks are no entries, so an open bracket would take its rows for words."""
    row = cells.drawn_row(line.number, line.text)
    return row is not None and not row.doubtful and len(row.signs) >= 3


def _parsed(lines: list[Piece], start: int, first: Line, numbers: bool) -> tuple[list[Part], int]:
    """The statement that starts with this line, and the position after it. A sentence may leave a bracket open."""
    parser, found = Parser(), list[Part]()
    try:
        for position in range(start, len(lines)):
            line = lines[position]
            if isinstance(line, Records):
                return [*found, *_statement(parser.finish(), Line(0, ""), numbers)], position
            if isinstance(line, Stated):
                found.append(line)
            elif _PAGE_NUMBER.fullmatch(line.text):
                found.append(Text(line.number))
            elif position > start and _is_decoration(line.text, _is_numbers(lines[position - 1])):
                continue
            elif position > start and not numbers and _is_plainly_drawn(line):
                if parser.has_entries:
                    raise LineError(line.number, "this row of a drawing stands in a list or bracket that is not closed")
                return [Text(first.number)], start + 1
            elif statement := parser.add(line):
                return [*found, *_statement(statement, line, numbers)], position + 1
        return [*found, *_statement(parser.finish(), Line(0, ""), numbers)], len(lines)
    except LineError:
        if not _ends_in_words(first.text):
            raise
        return [Text(first.number)], start + 1


def _is_numbers(line: Piece) -> bool:
    text = line.text if isinstance(line, Line) else ""
    return "1" in text and "+-" not in text and not re.search("[A-Za-z]{2}", text[-99:])


def parts(text: str, t: int | None, numbers: bool, lists: bool = False) -> Iterator[Part]:
    """Each line of data is an open block of its own. A blank line is an empty one, and so is a label alone."""
    lines = list(bullets.without_bullets(list(markup.lines(text, t, lists))))
    position, after_numbers = 0, False
    while position < len(lines):
        line, position = lines[position], position + 1
        if not isinstance(line, Line):
            yield line
        elif _is_decoration(line.text, after_numbers):
            yield BLANK
        elif _PAGE_NUMBER.fullmatch(line.text):
            yield Text(line.number)
        elif not (numbers or line.key) and _WORD_OF_SIGNS.fullmatch(line.text):
            after_numbers = False
            yield Block([Row(line.number, line.text.encode(), doubtful=bool(cells.RULE.fullmatch(line.text)))])
        elif not numbers and (row := cells.drawn_row(line.number, line.text)):
            yield Block([row])
        elif not numbers and (table := printout(lines, position - 1, line)):
            block, position = table
            yield from (BLANK, block)
        else:
            found, position = _parsed(lines, position - 1, line, numbers)
            after_numbers = _is_numbers(lines[position - 1])
            yield from found


def titles(text: str) -> list[Part] | None:
    """Its lines of text, if it has nothing else. A lone number counts as text."""
    found: list[Part] = []
    try:
        for part in parts(text, None, False):
            if (
                isinstance(part, Block)
                and len(part.rows) == 1
                and not part.rows[0].bracket
                and len(part.rows[0].numbers or ()) == 1
            ):
                found.append(Text(part.rows[0].line))
            elif isinstance(part, Records | Leftover) or (isinstance(part, Block) and part.rows):
                return None
            elif isinstance(part, Text):
                found.append(part)
    except InputError:
        return None
    return found


def other_words(text: str, most: int) -> int:
    """The words outside comments that do not speak of a matrix, counted up to so many."""
    lines = (line.text for line in markup.lines(text, None, True) if isinstance(line, Line))
    words = (word for line in lines for word in _WORD.findall(line) if not _OF_A_MATRIX.fullmatch(word))
    return len(list(islice(words, most)))
