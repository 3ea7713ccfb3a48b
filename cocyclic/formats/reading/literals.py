"""Find the rows and blocks in a statement, such as `H = np.array([[1, 1], [1, -1]], dtype=int)`.

The innermost brackets are rows, and a bracket around several rows is a block.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from cocyclic.formats.items import LineError
from cocyclic.formats.reading import cells, likeness, wrappers
from cocyclic.formats.reading.brackets import Bracket, Prose, Run
from cocyclic.formats.reading.tables import Block, Leftover, Row, Size

_IN_A_SENTENCE = "sentence"  # the key of a few entries among words
_STRING_OF_SIGNS = re.compile(r"[-+]+|[01]{4,}|[-1]{4,}")


@dataclass
class _Rows:
    """Runs on their way to being a block, each with its own bracket."""

    runs: list[tuple[Run, Bracket]]
    label: str = ""
    closed: bool = False
    bare: bool = False
    size: Size | None = None
    key: str = ""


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
        words, damage = [word for run in runs for word in run.words], next((r.damage for r in runs if r.damage), "")
        first = next((run.line for run in runs if run.damage), first)
        runs = [Run(first, "", words, last - first, any(run.listed for run in runs), damage)]
    runs = [row for run in runs for row in _strings(run, bracket.label)]
    bare = not bracket.semicolons and not any(run.listed or run.label for run in runs)
    return _Rows([(run, bracket) for run in runs], closed=len(runs) > 1, bare=bare)


def _damaged(prose: Prose) -> Run:
    return Run(prose.line, prose.label, cells.words(prose.text) or [prose.text], damage=prose.text)


def _mark_damage(bracket: Bracket, children: list[wrappers.Node], found: list[list[_Rows]]) -> None:
    """Words that are no entries may stand around data, and on a line of their own. In it, they become a damaged run."""
    has_rows = any(run.words for part in found for rows in part for run, _ in rows.runs)
    runs = (run for run in children if isinstance(run, Run) and not wrappers.counts(run))
    lines = {line for run in runs for line in range(run.line, run.line + run.lines)}
    for position, child in enumerate(children):
        if isinstance(child, Prose) and not (child.label and re.search("['\"][A-Za-z]", child.text)):
            in_a_row = bracket.opening and not has_rows and not child.label and child.line in lines
            if in_a_row or likeness.looks_like_data(child.text):
                children[position] = _damaged(child)
        if isinstance(child, Bracket) and has_rows and bracket.opening and not (child.call or child.label):
            prose = next((node for node in child.children if isinstance(node, Prose) and not node.label), None)
            if prose and not child.has_entries and not bracket.call:
                found[position] = [_Rows([(_damaged(prose), child)])]


def _contents(bracket: Bracket, in_list: bool = False) -> list[_Rows]:
    children = [child for child in bracket.children if not wrappers.is_value(child)]
    is_list = bool(bracket.opening) and not bracket.call
    found = [_contents(child, is_list and not child.label) if isinstance(child, Bracket) else [] for child in children]
    _mark_damage(bracket, children, found)
    inner, runs = [rows for part in found for rows in part], [child for child in children if isinstance(child, Run)]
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
        rows.size, rows.key = rows.size or size, rows.key or bracket.label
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
        raise likeness.not_a_sign(run.line, run.words)
    return Row(run.line, numbers=numbers)


def _rows(runs: list[tuple[Run, Bracket]], numbers: bool) -> list[Row]:
    """Signs if all the runs are, and otherwise numbers. {{1}, {10}} is numbers too."""
    if damaged := next((run for run, _ in runs if run.damage), None):
        raise likeness.unreadable(damaged.line, damaged.damage)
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
            raise likeness.not_a_sign(culprit.line, culprit.words)
        rows = [_number_row(run, numbers) for run, _ in runs]
    return [
        row._replace(
            label=run.label,
            bracket=bracket.opening,
            call=bracket.call,
            lines=run.lines,
            like_a_sequence=bracket.opening == "[" and len(run.words) == 1 and not run.listed,
        )
        for row, (run, bracket) in zip(rows, runs, strict=True)
        if row and (row.signs or row.numbers is not None)
    ]


def _doubted(row: Row, words: list[str]) -> Row:
    """A line that is one short number, or a rule, need not be a row."""
    if row.bracket or row.label or not row.signs:
        return row
    if len(words) == 1 and re.fullmatch("1[01]{0,3}|0", words[0]):
        return row._replace(doubtful=True, numbers=(int(words[0]),))
    return row._replace(doubtful=bool(cells.RULE.fullmatch("".join(words))))


def _converted(part: _Rows, numbers: bool) -> tuple[list[Row], list[Leftover]]:
    """Where the rows do not go together, each that has a label is a value of its own."""
    try:
        return _rows(part.runs, numbers), []
    except LineError as fault:
        runs = [run for run, _ in part.runs]
        if len(runs) == 1 or not any(run.label for run in runs):
            name = runs[0].label or part.label or part.key
            text = " ".join(f"{own.opening}{run.damage}" for run, own in part.runs if run.damage)
            return [], [likeness.leftover(fault, [run.line for run in runs], [run.words for run in runs], name, text)]
    each = [_converted(replace(part, runs=[run]), numbers) for run in part.runs]
    rows = sorted((row for some, _ in each for row in some), key=lambda row: not row.signs)
    return rows, [leftover for _, some in each for leftover in some]


def blocks(statement: Bracket, numbers: bool) -> Iterator[Block | Leftover]:
    """`numbers` says that entries such as 1 and 10 are known to be numbers, and not signs."""
    in_a_sentence = any(isinstance(node, Prose) for node in statement.children)
    for part in _contents(statement):
        part.key = part.key or (_IN_A_SENTENCE if in_a_sentence and sum(map(len, part.runs[0][0].words)) < 6 else "")
        rows, leftovers = _converted(part, numbers)
        if len(part.runs) == len(rows) == 1:
            rows = [_doubted(rows[0], part.runs[0][0].words)]
        if rows:
            closed = part.closed or part.size is not None
            yield Block(rows, part.label, closed, bare=part.bare, size=part.size, key=part.key)
        yield from leftovers
