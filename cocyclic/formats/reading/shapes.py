"""Questions about a table's shape that the forms share, and the words for a shape that none of them takes."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from cocyclic.formats.items import MAX_ORDER, LineError
from cocyclic.formats.reading.tables import PLUS, Row, Table

_SAMPLE = 64  # rows


def four_words(table: Table) -> int:
    """The length of the words, if every row is four of one length, and otherwise 0."""
    length = table.width // 4
    return length if all(row.words == (length,) * 4 for row in table.rows) else 0


def quadruples(table: Table) -> tuple[list[list[Row]], int]:
    """The rows of each four sequences, and their length. Four rows with the same label cannot be told apart."""
    if length := four_words(table):
        return [[row] for row in table.rows], length
    if not table.width or any(len(row.words) == 4 for row in table.rows):
        return [], 0
    rows = [
        row._replace(label=row.label or b.label) if len(b.rows) == 1 else row for b in table.blocks for row in b.rows
    ]
    return [rows[start : start + 4] for start in range(0, len(rows), 4)] if table.stacks(4) else [], table.width


def is_lettered(rows: list[Row]) -> bool:
    return "".join(sorted(row.label.upper() for row in rows)) in ("ABCD", "WXYZ") and len(rows) == 4


def letter_order(rows: list[Row]) -> list[int]:
    labels = [row.label.upper() for row in rows]
    if len(rows) == 4 and set(labels) < {*"ABCD"} and len(set(labels)) > 1:
        raise LineError(rows[0].line, f"the labels are {', '.join(labels)}, where A, B, C and D are needed")
    return sorted(range(len(rows)), key=labels.__getitem__) if is_lettered(rows) else list(range(len(rows)))


def in_order(rows: list[Row]) -> list[Row]:
    return [rows[k] for k in letter_order(rows)]


def _turned(signs: bytes, places: int, length: int) -> bytes:
    words = (signs[start : start + length] for start in range(0, len(signs), length))
    return b"".join(word[places:] + word[:places] for word in words)


def is_circulant(rows: list[Row]) -> bool:
    return all(row.signs == _turned(rows[0].signs, -k, len(rows)) for k, row in enumerate(rows))


def refolded(rows: list[Row], width: int) -> list[Row]:
    """The first of the same entries, in rows of another length."""
    cells = b"".join(row.signs for row in rows)[: width * _SAMPLE]
    return [Row(rows[0].line, cells[start : start + width]) for start in range(0, len(cells), width)]


def orthogonal_share(rows: list[Row]) -> float:
    """Among all pairs of these rows."""
    cells = np.frombuffer(b"".join(row.signs for row in rows), np.uint8).reshape(len(rows), -1)
    entries = np.where(cells == PLUS, 1, -1)
    return int((entries @ entries.T == 0).sum()) / (len(rows) * (len(rows) - 1))


def like_rows_of_a_matrix(rows: list[Row]) -> bool:
    """Whether these lines are the rows of a Hadamard matrix, however damaged or cut off, and no list of items.

    Each row of a Williamson array is four good sequences, so such a file would pass as a list. Unrelated
    lines are orthogonal less than half of the time. Of a few, four must be, or the second be the first turned by one.
    """
    width = len(rows[0].signs)
    rows = rows[: min(width, _SAMPLE)]
    if len(rows) < 2 or width % 4:
        return False
    if len(rows) < min(8, width):
        turned = rows[1].signs in (_turned(rows[0].signs, places, width // 4) for places in (1, -1))
        return (
            width > 4
            and (turned or len(rows) > 3)
            and orthogonal_share(rows[:4] if rows[3:] and not turned else rows[:2]) == 1
        )
    return orthogonal_share(rows) >= (0.75 if width > 4 else 0.5)


def is_design(rows: list[Row]) -> bool:
    """Whether these are the runs of an orthogonal design: every two columns are orthogonal.

    So they are in a list of quadruples that has all the rotations of each, but that is longer, and not balanced.
    """
    width = len(rows[0].signs)
    if not 3 <= width < len(rows) <= MAX_ORDER or len(rows) < 8 or any(len(row.signs) != width for row in rows):
        return False
    cells = np.frombuffer(b"".join(row.signs for row in rows), np.uint8).reshape(len(rows), -1)
    entries = np.where(cells == PLUS, 1, -1)[:, :_SAMPLE]
    is_balanced = not entries[:, 1:].sum(axis=0).any()
    return np.count_nonzero(entries.T @ entries) == entries.shape[1] and (is_balanced or len(rows) < 4 * width)


def _in_one_coset(row: Row) -> bool:
    return len({k % 4 for k in row.numbers or ()}) <= 1


def sets_of_coboundaries(table: Table) -> Iterator[tuple[int, list[int]]]:
    """A group of numbers is a whole set, unless it lies in one coset: then up to four make a set, or a whole column."""
    pending: list[Row] = []

    def flushed() -> Iterator[tuple[int, list[int]]]:
        if pending:
            yield pending[0].line, [k for row in pending for k in row.numbers or ()]
        pending.clear()

    def is_column(row: Row) -> bool:
        return not row.bracket and len(row.numbers or ()) == 1

    for block in table.blocks:
        lines: dict[int, list[Row]] = {}
        for row in block.rows:
            lines.setdefault(0 if block.closed else row.line, []).append(row)
        for rows in lines.values():
            cosets = 2 * sum(map(_in_one_coset, rows)) >= len(rows)
            if block.closed and cosets and len(rows) > 4 and len(rows) % 4:
                raise LineError(rows[0].line, f"the set has {len(rows)} groups, and there are 4 cosets")
            for row in rows:
                if not cosets or (len(pending) >= 4 and not all(map(is_column, (row, *pending[:4])))):
                    yield from flushed()
                pending.append(row)
                if not cosets:
                    yield from flushed()
        if block.closed:
            yield from flushed()
    yield from flushed()


def describe(table: Table) -> str:
    if table.records:
        return "a JSON record"
    rows, last = table.rows, table.rows[-1].line
    span = "in this line" if rows[0].line == last else f"from here to line {last}"
    entries = f"{table.width} entries" if table.width else "signs" if rows[0].signs else "numbers"
    return f"{len(rows)} row{'s' * (len(rows) > 1)} of {entries} {span}"


def fault(table: Table, near: list[Row]) -> LineError:
    """Why no form takes this table. `near` is its rows, with those of the tables just before and after it."""
    rows, first = table.rows, table.rows[0]
    for row in rows:
        if len(row.words) == 4 and len(set(row.words)) > 1:
            return LineError(row.line, f"the four sequences differ in length: {', '.join(map(str, row.words))}")
        if len(row.signs) > MAX_ORDER:
            return LineError(row.line, f"a row of {len(row.signs)} entries is above the limit of {MAX_ORDER}")
    if first.words and len(rows) == 1 and len(first.words) != 4:
        return LineError(first.line, f"{len(first.words)} sequences in the line, where 4 are needed")
    usual, times = Counter(len(row.signs) for row in near).most_common(1)[0]
    if times > 1 and (odd := next((row for row in near if len(row.signs) != usual), None)):
        return LineError(odd.line, f"the row is ragged: it has {len(odd.signs)} entries, and those near it {usual}")
    for block in table.blocks:
        if len(block.rows) % max(1, table.width) and len(block.rows) != 4 and len(block.rows) > 1:
            table = Table([block]) if block.closed or len(rows) > 2 * table.width else table
            break
    if len(table.rows) == table.width + 1:
        return LineError(table.line, f"{describe(table)}: a matrix that lacks a column, or has a row too many?")
    if is_design(table.rows):
        cause = f"{table.width} orthogonal columns, as a design has them, or a matrix that is cut off"
        return LineError(table.line, f"{describe(table)}: {cause}; give the whole square matrix")
    return LineError(table.line, f"{describe(table)}: neither a square matrix nor four sequences; is the file cut off?")
