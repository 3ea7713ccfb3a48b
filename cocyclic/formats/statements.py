"""Gather data across lines until its brackets close, and decide whether it is signs or coboundaries."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from cocyclic.formats import cells
from cocyclic.formats.items import MAX_NESTING, LineError, excerpt
from cocyclic.formats.markup import LABEL
from cocyclic.formats.tokens import Break, Numbers, Row, Token

_BRACKET = re.compile(r"([\[\](){}])")
_OPENING = {"]": "[", ")": "(", "}": "{"}

Part = tuple[str, list[str]]
"""A bracket, ";" for the end of a row, "=" and a label, or "" and a run of entries."""


def split(text: str) -> list[Part] | None:
    """The parts of a line, or None if it has a word that is no entry."""
    parts: list[Part] = []
    labelled = LABEL.split(text)
    for position in range(0, len(labelled), 3):
        if position:
            parts.append(("=", [labelled[position - 2] or labelled[position - 1]]))
        for piece in _BRACKET.split(labelled[position]):
            if piece in _OPENING or piece in _OPENING.values():
                parts.append((piece, []))
                continue
            runs = [cells.words(run) for run in piece.split(";")]
            if not all(cells.is_entry(word) for run in runs for word in set(run)):
                return None
            if min((len(run) for run in runs if run), default=0) > 1:  # semicolons end rows, as in MATLAB
                parts += [part for run in runs for part in (("", run), (";", []))][:-1]
            elif any(runs):
                parts.append(("", [word for run in runs for word in run]))
    return parts


@dataclass
class _Group:
    line: int
    entries: list[str]
    label: str
    bracket: str
    depth: int
    last: bool = False
    """Whether it ends an item."""


class Statement:
    def __init__(self) -> None:
        self._groups: list[_Group] = []
        self._open: list[tuple[str, int, int]] = []  # bracket, line, and the number of groups before it
        self._current: _Group | None = None
        self._label = ""

    @property
    def depth(self) -> int:
        return len(self._open)

    def _start_group(self, line: int) -> _Group:
        self._groups.append(_Group(line, [], self._label, self._open[-1][0] if self._open else "", self.depth))
        self._label = ""
        return self._groups[-1]

    def add(self, line: int, parts: list[Part], wraps: bool) -> None:
        """Take a line. `wraps` says that its last run goes on in the next."""
        for kind, entries in parts:
            if kind == "":
                self._current = self._current or self._start_group(line)
                self._current.entries += entries
                continue
            self._current = None
            if kind == "=":
                self._label = entries[0]
            elif kind in _OPENING:
                self._close(line, kind)
            elif kind != ";":
                self._open.append((kind, line, len(self._groups)))
                if self.depth > MAX_NESTING:
                    raise LineError(line, f"brackets are nested deeper than the limit of {MAX_NESTING}")
        if not wraps and self.depth < 2 and not (self._open and self._open[-1][0] == "{"):
            self._current = None

    def _close(self, line: int, bracket: str) -> None:
        if not self._open or self._open[-1][0] != _OPENING[bracket]:
            raise LineError(line, f"this {bracket!r} has no {_OPENING[bracket]!r} to match it")
        if len(self._groups) == self._open[-1][2]:
            self._start_group(line)
        self._groups[-1].last |= len(self._groups) - self._open.pop()[2] > 1

    def finish(self, *, before_record: bool = False) -> Iterator[Token]:
        if before_record and not self._groups:
            self._open = []  # the bracket of a JSON list
        if self._open:
            bracket, line, _ = self._open[-1]
            raise LineError(line, f"this {bracket!r} is never closed; is the file cut off?")
        groups, self._groups, self._current, self._label = self._groups, [], None, ""
        filled = [group for group in groups if group.entries]
        rows = [cells.sign_row(group.line, group.entries, group.label) for group in filled]
        words = {word for group in filled for word in group.entries}
        braces = bool(groups) and all(group.bracket == "{" for group in groups)
        short = all(len(group.entries) < 2 for group in groups)
        if None in rows or (braces and words <= {"1", "10", "11", "100", "101", "110", "111"} and short):
            yield _numbers(groups)
            return
        for group, row in zip(filled, filter(None, rows), strict=True):
            yield _doubted(row, group) if len(groups) == 1 and not group.bracket else row
            if group.last:
                yield Break.HARD


def _doubted(row: Row, group: _Group) -> Row:
    """A line that is one short number, or nothing but dashes, need not be a row."""
    word = group.entries[0]
    if len(group.entries) == 1 and re.fullmatch("1[01]{0,3}|0", word):
        return row._replace(doubtful=group.label.upper() not in ("A", "B", "C", "D"), number=int(word))
    return row._replace(doubtful=not group.label and all(not word.strip("-") for word in group.entries))


def _numbers(groups: list[_Group]) -> Numbers:
    lists = []
    for group in groups:
        numbers = cells.whole_numbers(group.entries)
        if numbers is None or min(numbers, default=1) < 0:
            odd = [(g, w) for g in groups if not cells.sign_row(g.line, g.entries) for w in g.entries]
            culprit, word = next(((g, w) for g, w in odd if not cells.is_sign(w) and w.strip("+-")), odd[0])
            raise LineError(culprit.line, f"the entry {excerpt(word)} is not +1, -1 or 0, in a row of signs")
        lists.append(numbers)
    return Numbers(groups[0].line, lists, any(g.bracket for g in groups), all(g.depth > 1 for g in groups))
