"""Parse lines into statements: trees of brackets, runs of entries, and other words. Nothing is judged here."""

import re
import sys
from dataclasses import dataclass, field

from cocyclic.formats.items import MAX_NESTING, LineError
from cocyclic.formats.reading import cells
from cocyclic.formats.reading.markup import Line

_OPENING = {"]": "[", ")": "(", "}": "{"}
_BRACKET = re.compile(r"([\[\](){}])")
_LABEL = re.compile(
    r"""(?<![\w.])(?:["']([\w -]{1,40})["']|([A-Za-z_]\w{0,30}|[0-9]{1,9}(?=\s{0,9}:\s{0,9}[\[({"'])))"""
    r"((?:\[\w{0,20}\]){0,3})(?:\([a-z]\)|')?\s{0,9}(?::=|<-|=>|=(?!=)|:)|^([A-Da-d])(?=[\s,;|&])"
)
_CALL = re.compile(r"(?<![\w.])[A-Za-z_.][\w.]{0,40}!?$|(?i:matrix|array|vector|set|circulant) $")


@dataclass
class Run:
    """Entries with nothing but separators among them."""

    line: int
    label: str
    words: list[str]
    lines: int = 1
    listed: bool = False
    """Whether quotes or commas stand between its words."""
    damage: str = ""
    """Its text, if it stands where entries do, and has other words."""


@dataclass
class Prose:
    """Words that are not all entries."""

    line: int
    label: str
    text: str


@dataclass
class Bracket:
    """A bracket, or with no `opening` a whole statement."""

    line: int = 0
    label: str = ""
    opening: str = ""
    call: str = ""
    """The name just before it."""
    children: list["Run | Prose | Bracket"] = field(default_factory=list)
    semicolons: bool = False
    """Whether they end its rows, as in MATLAB."""
    subscripts: list[int] = field(default_factory=list)
    """Those of the labels in it, as in `H[12][12] =`."""

    @property
    def has_entries(self) -> bool:
        return any(isinstance(c, Run) or (isinstance(c, Bracket) and c.has_entries) for c in self.children)


class Parser:
    """Takes lines, and gives a statement whenever no bracket is left open. A label with nothing after it is its own."""

    def __init__(self) -> None:
        self._open = [Bracket()]
        self._run: Run | None = None  # the one that the next entries join
        self._label = ""
        self.has_entries = False

    @property
    def is_open(self) -> bool:
        return len(self._open) > 1 or self._run is not None

    def finish(self) -> Bracket:
        """End the statement here, at a record or the end of the text."""
        statement, last = self._open[0], self._open[-1]
        if last.opening and self.has_entries:
            raise LineError(last.line, f"this {last.opening!r} is never closed; is the file cut off?")
        statement.label = self._label
        self._open, self._run, self._label, self.has_entries = [Bracket()], None, "", False
        return statement

    def add(self, line: Line) -> Bracket | None:
        text, starts = line.text, not self.is_open
        wraps = text.endswith(",")
        if text.endswith("...") and (len(self._open) > 1 or "[" in text):  # MATLAB's
            text, wraps = text[:-3], True
        if line.key and text.startswith(("[", "(", "{")):
            self._label = line.key
        labelled = _LABEL.split(text) if text[:1].isalpha() or any(mark in text for mark in ":=<") else [text]
        for position in range(0, len(labelled), 5):
            if position:
                quoted, plain, subscripts, letter = labelled[position - 4 : position]
                self._run, self._label = None, quoted or plain or letter
                self._open[-1].subscripts += map(int, re.findall(r"\[([0-9]{1,9})\]", subscripts or ""))
            self._add_brackets(line.number, labelled[position])
        if starts and self._is_in_a_sentence(wraps):
            del self._open[1:]
        if not wraps or (len(self._open) == 1 and not self._is_list_of_numbers()):
            self._run = None
        return None if self.is_open else self.finish()

    def _is_in_a_sentence(self, wraps: bool) -> bool:
        """Whether a bracket that this line leaves open is a title's, or a block of code, and no literal."""
        statement, last = self._open[0], self._open[-1]
        if last.children:
            is_an_object = statement.children[0] is self._open[-1] and last.opening == "{"
            return not (wraps or is_an_object) and any(isinstance(child, Prose) for child in last.children)
        before = statement.children[-2:-1] if len(self._open) == 2 and last.opening == "{" and not last.label else []
        return any(isinstance(child, Bracket) and child.opening == "(" and not child.has_entries for child in before)

    def _is_list_of_numbers(self) -> bool:
        words = self._run.words if self._run else []
        return all(map(str.isdigit, words)) and not all(map(cells.is_sign, words))

    def _add_brackets(self, line: int, text: str) -> None:
        pieces = _BRACKET.split(text)
        for piece, bracket in zip(pieces[::2], [*pieces[1::2], ""], strict=True):
            call = _CALL.search(piece[-50:]) if bracket and bracket not in _OPENING else None
            self._add_words(line, piece[: -len(call[0])] if call else piece)
            if bracket in _OPENING:
                self._close(line, bracket)
            elif bracket:
                inner = Bracket(line, self._take_label(), bracket, call[0].strip() if call else "")
                self._open[-1].children.append(inner)
                self._open.append(inner)
                if len(self._open) > MAX_NESTING + 1:
                    raise LineError(line, f"brackets are nested deeper than the limit of {MAX_NESTING}")

    def _take_label(self) -> str:
        label, self._label, self._run = self._label, "", None
        return label

    def _close(self, line: int, bracket: str) -> None:
        self._take_label()
        if self._open[-1].opening == _OPENING[bracket]:
            self._open.pop()
        elif self.has_entries and self._is_a_literal():
            raise LineError(line, f"this {bracket!r} has no {_OPENING[bracket]!r} to match it")
        else:
            self._open[-1].children.append(Prose(line, "", bracket))

    def _is_a_literal(self) -> bool:
        nodes = self._open[0].children
        return not any(isinstance(node, Prose) for node in nodes) and any(isinstance(node, Bracket) for node in nodes)

    def _are_entries(self, words: list[str]) -> bool:
        """A truth value is an entry only among others, in a line or in a bracket."""
        different = set(words)
        if not any(map(cells.is_truth, different)):
            return all(map(cells.is_entry, different))
        in_an_array = len(words) > 1 or (bool(self._open[-1].opening) and not self._label)
        return in_an_array and all(map(cells.is_truth, different))

    def _add_words(self, line: int, text: str) -> None:
        bracket, words = self._open[-1], cells.words(text.replace("\\n", " "))
        if not self._are_entries(words):
            bracket.children.append(Prose(line, self._take_label(), text))
            return
        rows = [cells.words(row) for row in text.split(";")] if ";" in text else []
        ended = min(map(len, filter(None, rows)), default=0) > 1
        bracket.semicolons |= ended
        for number, row in enumerate(rows if ended else [words]):
            if row and (number or self._run is None):
                bracket.children.append(run := Run(line, self._take_label(), []))
                self._run, self.has_entries = run, True
            if row and self._run:
                self._run.words += map(sys.intern, row)
                self._run.lines = line - self._run.line + 1
                self._run.listed |= any(mark in text for mark in ",'\"")
            elif number:
                self._run = None
