"""Find the rows and blocks in a statement, such as `H = np.array([[1, 1], [1, -1]], dtype=int)`.

The innermost brackets are rows, and a bracket around several rows is a block.
"""

import re
from dataclasses import dataclass, replace

from cocyclic.formats.items import LineError
from cocyclic.formats.reading import cells, wrappers
from cocyclic.formats.reading.brackets import Bracket, Prose, Run
from cocyclic.formats.reading.markup import looks_like_data, unreadable
from cocyclic.formats.reading.tables import Block, Row, Size

_STRING_OF_SIGNS = re.compile(r"[-+]+|[01]{4,}|[-1]{4,}")


@dataclass
class _Rows:
    """Runs on their way to being a block, each with its own bracket."""

    runs: list[tuple[Run, Bracket]]
    label: str = ""
    closed: bool = False
    bare: bool = False
    size: Size | None = None


def _strings(run: Run, label: str) -> list[Run]:
    """In a list of strings each is a row, unless all are single signs. Under the key 1, four of those are sequences."""
    long = any(len(word) > 1 for word in run.words) or (label == "1" and len(run.words) == 4)
    if not (run.listed and long and all(map(_STRING_OF_SIGNS.fullmatch, run.words))):
        return [run]
    step = run.lines == len(run.words)
    return [
        Run(run.line + k * step, run.label * (len(run.words) == 1), [word], listed=True)
        for k, word in enumerate(run.words)
    ]


def _innermost(bracket: Bracket, runs: list[Run], in_list: bool) -> _Rows:
    """Each line is a row, as in MATLAB, except in braces and in a list of rows."""
    if not runs or ((in_list or bracket.opening == "{") and not bracket.semicolons and not any(r.label for r in runs)):
        first, last = (runs[0].line, runs[-1].line + runs[-1].lines) if runs else (bracket.line, bracket.line + 1)
        runs = [Run(first, "", [word for run in runs for word in run.words], last - first, any(r.listed for r in runs))]
    runs = [row for run in runs for row in _strings(run, bracket.label)]
    bare = not bracket.semicolons and not any(run.listed or run.label for run in runs)
    return _Rows([(run, bracket) for run in runs], closed=len(runs) > 1, bare=bare)


def _refuse_damage(bracket: Bracket, runs: list[Run], has_rows: bool) -> None:
    """Words that are no entries may stand around data, and on a line of their own, but not in it."""
    lines = {line for run in runs if not wrappers.counts(run) for line in range(run.line, run.line + run.lines)}
    for child in bracket.children:
        if isinstance(child, Prose) and not (child.label and re.search("['\"][A-Za-z]", child.text)):
            in_a_row = bracket.opening and not has_rows and not child.label and child.line in lines
            if in_a_row or looks_like_data(child.text):
                raise unreadable(child.line, child.text)
        if isinstance(child, Bracket) and has_rows and bracket.opening and not (child.call or child.label):
            prose = next((node for node in child.children if isinstance(node, Prose)), None)
            if prose and not child.has_entries and not bracket.call:
                raise unreadable(prose.line, prose.text)


def _contents(bracket: Bracket, in_list: bool = False) -> list[_Rows]:
    children = [child for child in bracket.children if not wrappers.is_value(child)]
    is_list = bool(bracket.opening) and not bracket.call
    found = [_contents(child, is_list and not child.label) if isinstance(child, Bracket) else [] for child in children]
    inner, runs = [rows for part in found for rows in part], [child for child in children if isinstance(child, Run)]
    _refuse_damage(bracket, runs, any(run.words for rows in inner for run, _ in rows.runs))
    of_signs = bool(inner) and len(words := inner[0].runs[0][0].words) > 1 and all(map(cells.is_signs, set(words)))
    takes_arguments = bool(inner and bracket.opening and (bracket.call or of_signs))
    if not inner and bracket.opening:
        parts = [_innermost(bracket, runs, in_list)] if runs or not bracket.children else []
    else:
        parts = []
        for child, part in zip(children, found, strict=True):
            if isinstance(child, Run) and not (takes_arguments and wrappers.counts(child)):
                parts.append(_Rows([(child, Bracket())]))
            parts += part
        parts = _gathered(parts, closed=bool(bracket.opening))
    size = wrappers.stated_size(bracket, runs if takes_arguments else [])
    for rows in parts:
        rows.size = rows.size or size
    if len(parts) == 1 and len(parts[0].runs) == 1:
        ((run, own),) = parts[0].runs
        words_around = " ".join(child.text for child in children if isinstance(child, Prose))
        call = own.call if own is bracket else f"{bracket.call} {own.call} {words_around * bool(bracket.call)}".strip()
        parts[0].runs = [(replace(run, label=bracket.label or run.label), Bracket(opening=own.opening, call=call))]
    elif len(parts) == 1:
        parts[0].label = bracket.label or parts[0].label
    return parts


def _gathered(parts: list[_Rows], closed: bool) -> list[_Rows]:
    """Single rows that follow each other make one block."""
    gathered: list[_Rows] = []
    loose = None
    for rows in parts:
        if rows.closed or rows.size:
            gathered.append(rows)
            loose = None
        elif loose:
            loose.runs += rows.runs
            loose.closed = closed
        else:
            gathered.append(loose := replace(rows, bare=False))
    return gathered


def _number_row(run: Run, certain: bool) -> Row:
    numbers = cells.whole_numbers(run.words)
    if numbers is None and certain:
        odd = next(word for word in run.words if cells.whole_numbers([word]) is None)
        raise LineError(run.line, f"{odd[:40]!r} is not a whole number, as the members of a set are")
    mostly_signs = min(numbers or [0]) < 0 or sum(k < 2 for k in numbers or ()) > max(2, len(run.words) // 2)
    if numbers is None or (mostly_signs and not certain):
        raise cells.not_a_sign(run.line, run.words)
    return Row(run.line, numbers=numbers)


def _rows(runs: list[tuple[Run, Bracket]], numbers: bool) -> list[Row]:
    """Signs if all the runs are, and otherwise numbers. {{1}, {10}} is numbers too."""
    numbers_in_braces = all(re.fullmatch("(1[01]{0,2})?", " ".join(run.words[:2])) for run, _ in runs) and (
        all(bracket.opening == "{" for _, bracket in runs) or (len(runs) == 4 and not all(run.words for run, _ in runs))
    )
    rows: list[Row | None] = [None]
    if not numbers and not numbers_in_braces:
        rows = [cells.sign_row(run.line, run.words) if run.words else Row(run.line) for run, _ in runs]
    if None in rows:
        spelt = (run.words for row, (run, _) in zip(rows, runs, strict=False) if row and run.words)
        if not all("".join(words).isdigit() for words in spelt):
            culprit = runs[rows.index(None)][0]
            raise cells.not_a_sign(culprit.line, culprit.words)
        rows = [_number_row(run, numbers) for run, _ in runs]
    return [
        row._replace(label=run.label, bracket=bracket.opening, call=bracket.call, lines=run.lines)
        for row, (run, bracket) in zip(rows, runs, strict=True)
        if row and (row.signs or row.numbers is not None)
    ]


def _doubted(row: Row, words: list[str]) -> Row:
    """A line that is one short number, or nothing but dashes, need not be a row."""
    if row.bracket or row.label or not row.signs:
        return row
    if len(words) == 1 and re.fullmatch("1[01]{0,3}|0", words[0]):
        return row._replace(doubtful=True, numbers=(int(words[0]),))
    return row._replace(doubtful=not "".join(words).strip("-"))


def blocks(statement: Bracket, numbers: bool) -> list[Block]:
    """`numbers` says that entries such as 1 and 10 are known to be numbers, and not signs."""
    found = []
    for part in _contents(statement):
        rows = _rows(part.runs, numbers)
        if len(part.runs) == len(rows) == 1:
            rows = [_doubted(rows[0], part.runs[0][0].words)]
        found.append(Block(rows, part.label, part.closed or part.size is not None, bare=part.bare, size=part.size))
    return [block for block in found if block.rows]
