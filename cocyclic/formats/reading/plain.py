"""The general notation of text: go through the lines, and sort them into blocks, records and titles."""

import re
from collections.abc import Iterator

from cocyclic.errors import InputError
from cocyclic.formats.reading import cells, literals, markup, wrappers
from cocyclic.formats.reading.brackets import Bracket, Parser, Prose, Run
from cocyclic.formats.reading.markup import Line
from cocyclic.formats.reading.printouts import printout
from cocyclic.formats.reading.tables import Block, Part, Records, Stated, Text

_RULE = re.compile(r"[-=_*~:|\s]*|[,;\s\"']*")
_DASHES = re.compile(r"[-\s]+|\|?(?:\s*-\s*\|)+\s*-?|\|[-\s]+\|")
_DIVIDER = re.compile(r"\[(?:-+\+)*-+\]|\+(?:-{2,}\+)+|(?:-{2,}\+)+-{2,}")
_PAGE_NUMBER = re.compile(r"- (?:[2-9]|[1-9][0-9]{1,3}) -")

BLANK = Block([])


def _is_decoration(text: str, after_numbers: bool) -> bool:
    """Among rows of numbers, a line of + and − divides blocks."""
    return bool((after_numbers and _DIVIDER.fullmatch(text)) or (_RULE.fullmatch(text) and not _DASHES.fullmatch(text)))


def _statement(statement: Bracket, line: Line, numbers: bool) -> Iterator[Part]:
    for node in wrappers.nodes(statement):
        if isinstance(node, Run) and node.label == "t" and (counts := wrappers.counts(node)):
            yield Stated(node.line, counts[0])
    if not statement.children:
        yield Block([], statement.label)
    elif not wrappers.is_sentence(statement):
        yield from literals.blocks(statement, numbers)
    else:
        prose = [node for node in wrappers.nodes(statement) if isinstance(node, Prose)]
        if (prose or len(line.text) > 60) and markup.looks_like_data(line.text):
            raise markup.unreadable(line.number, line.text)
        if damaged := next(
            (node for node in prose if node.line < line.number and markup.looks_like_data(node.text)), None
        ):
            raise markup.unreadable(damaged.line, damaged.text)
        yield Text(statement.children[0].line)
    if statement.children and statement.label:
        yield Block([], statement.label)


def parts(text: str, t: int | None, numbers: bool) -> Iterator[Part]:
    """Each line of data is an open block of its own. A blank line is an empty one, and so is a label alone."""
    lines, parser = list(markup.lines(text, t)), Parser()
    position, after_numbers = 0, False
    while position < len(lines):
        line, position = lines[position], position + 1
        if not isinstance(line, Line):
            if isinstance(line, Records) and parser.is_open:
                yield from _statement(parser.finish(), Line(0, ""), numbers)
            yield line
        elif _is_decoration(line.text, after_numbers):
            if not parser.is_open:
                yield BLANK
        elif _PAGE_NUMBER.fullmatch(line.text):
            yield Text(line.number)
        elif not parser.is_open and not numbers and (row := cells.drawn_row(line.number, line.text)):
            yield Block([row])
        elif not (parser.is_open or numbers) and (found := printout(lines, position - 1, line)):
            block, position = found
            yield from (BLANK, block)
        else:
            after_numbers = "1" in line.text and "+-" not in line.text and not re.search("[A-Za-z]{2}", line.text[-99:])
            if statement := parser.add(line):
                yield from _statement(statement, line, numbers)
    if parser.is_open:
        yield from _statement(parser.finish(), Line(0, ""), numbers)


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
            elif isinstance(part, Records) or (isinstance(part, Block) and part.rows):
                return None
            elif isinstance(part, Text):
                found.append(part)
    except InputError:
        return None
    return found
