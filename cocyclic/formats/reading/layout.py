"""Lay the parts of a file out as tables: join lines into blocks, and set headings and rules aside."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from math import isqrt

from cocyclic.formats.reading import likeness
from cocyclic.formats.reading.tables import Block, Contents, Leftover, Part, Records, Row, Size, Stated, Table, Text


def _is_a_new_value(part: Block, current: Block) -> bool:
    """A row with a label, after rows that have none."""
    return bool(part.rows[0].label) and len(current.rows) > 1 and not current.rows[-1].label


def _joined(parts: Iterable[Part]) -> Iterator[Part]:
    """Open blocks join up to a blank line, and take the label that stood alone before them."""
    current: Block | None = None
    label = ""
    for part in parts:
        if isinstance(part, Block) and part.rows and not part.closed and current and not _is_a_new_value(part, current):
            current.rows += part.rows
            continue
        if current:
            yield current
        current = None
        if not isinstance(part, Block):
            label = label if isinstance(part, Text) else ""
            yield part
        elif not part.rows:
            label = part.label or label
        else:
            block, label = replace(part, rows=[*part.rows], label=part.label or label), ""
            if block.closed:
                yield block
            else:
                current = block
    if current:
        yield current


def _entries(block: Block) -> int:
    return sum(len(row.signs) for row in block.rows)


def _unwrapped(parts: Iterable[Part]) -> Iterator[Part]:
    """Magma and numpy break a long row inside its bracket. MATLAB has a whole matrix in one."""
    for entries, same in groupby(parts, lambda part: isinstance(part, Block) and part.bare and _entries(part)):
        blocks = list(same)
        rows = [part.rows for part in blocks if isinstance(part, Block)] if entries else [[]]
        widths = {len(row.signs) for row in rows[0]}
        is_grid = len(widths) == 1 and (len(rows[0]) == 4 or len(rows[0]) % min(widths) == 0)
        if entries and (len(rows) == entries or (not is_grid and (len(rows) > 1 or len(rows[0]) < 4))):
            labels = [part.label for part in blocks if isinstance(part, Block)]
            yield Block(
                [
                    lines[0]._replace(
                        signs=b"".join(row.signs for row in lines), words=(), label=label, lines=len(lines)
                    )
                    for lines, label in zip(rows, labels, strict=True)
                ]
            )
        else:
            yield from blocks


def folded_order(block: Block) -> int | None:
    """The order of the one matrix that these lines would hold, if they have one length but for the ends of its rows."""
    widths, order = [len(row.signs) for row in block.rows], isqrt(_entries(block))
    if order == 0 or not widths[0]:
        return None
    for length in (order * order, order):
        full, rest = divmod(length, widths[0])
        pattern, times = [widths[0]] * full + ([rest] if rest else []), order * order // length
        if len(widths) == len(pattern) * times and widths == pattern * times:
            return order
    return None


def side_by_side(blocks: list[Block]) -> bool:
    """Whether the blocks could be the groups of columns of one matrix."""
    order = len(blocks[0].rows)
    even = all(len(b.rows) == order and len({len(row.signs) for row in b.rows}) == 1 and not b.closed for b in blocks)
    return len(blocks) > 1 and order > 4 and even and sum(len(block.rows[0].signs) for block in blocks) == order


def _is_heading(numbers: tuple[int, ...]) -> bool:
    """The order, the shape, a page number, or the numbers of the columns."""
    return len(numbers) <= 2 or (numbers[0] < 2 and numbers == tuple(range(numbers[0], numbers[0] + len(numbers))))


def _among_signs(row: Row) -> Leftover:
    odd = max(row.numbers or (0,))
    return Leftover(row.line, row.line, likeness.not_a_sign(row.line, [str(odd)]), row.label, like_sets=True)


def _are_apart(first: Block, second: Block) -> bool:
    """Whether no table has both: they differ in kind, or are whole values under different words."""
    if (bool(first.rows[0].signs), first.closed) != (bool(second.rows[0].signs), second.closed):
        return True
    names = [name.rstrip("0123456789_") for name in (first.name, second.name)]
    return first.closed and names[0] != names[1] and max(map(len, names)) > 1


class _Layout:
    def __init__(self, parts: list[Part]) -> None:
        self.tables: list[Table] = []
        self.ignored: list[int] = []
        self.leftovers: list[Leftover] = []
        rows = [row for part in parts if isinstance(part, Block) for row in part.rows]
        self._has_signs = any(row.signs and not row.doubtful for row in rows)
        self._has_numbers = any(not row.signs for row in rows)
        self._has_others = any(isinstance(part, Records) for part in parts) or any(
            r.bracket and not r.signs for r in rows
        )
        self._rows_in_line = Counter(row.line for row in rows if not row.signs)
        self._passage: list[Block] = []
        self._stated: Stated | None = None
        self._heading: Stated | None = None
        self._size: Size | None = None
        self._last_number = 0

    def _kind(self, row: Row, block: Block) -> str:
        """Beside other data, a line with a number or two is a heading, and no set."""
        if row.signs:
            alone = row.numbers and self._has_numbers and not (self._has_signs or self._has_others)
            return "numbers" if alone else "signs"
        alone_in_line = self._rows_in_line[row.line] == 1 and not (block.closed and block.rows[1:])
        beside_data = self._has_signs or (self._has_others and not row.bracket)
        is_named = bool(row.label or (row.bracket and block.name))
        return (
            "heading"
            if alone_in_line and beside_data and not is_named and _is_heading(row.numbers or ())
            else "numbers"
        )

    def add(self, part: Part) -> None:
        if isinstance(part, Block):
            for kind, same in groupby(part.rows, lambda row: self._kind(row, part)):
                self._add_rows(kind, replace(part, rows=list(same)))
            return
        self.flush()
        if isinstance(part, Text):
            self.ignored.append(part.line)
        elif isinstance(part, Leftover):
            self.leftovers.append(part)
        elif isinstance(part, Stated):
            self._stated = self._heading = part
        elif part.items:  # a result that found nothing has none
            self.tables.append(Table([], records=part.items))

    def _add_rows(self, kind: str, block: Block) -> None:
        if kind == "heading":
            self.flush()
            for row in block.rows:
                self._take_heading(row)
            return
        if kind == "numbers":
            block.rows = [row._replace(signs=b"") for row in block.rows]
            if self._has_signs and not block.rows[0].bracket:  # beside signs, only brackets make numbers into a set
                self.flush()
                self.leftovers += map(_among_signs, block.rows)
                return
        if self._passage and _are_apart(self._passage[-1], block):
            self.flush()
        self._passage.append(block)

    def _take_heading(self, row: Row) -> None:
        """A lone number before rows may be their t, unless the items are just being numbered."""
        self.ignored.append(row.line)
        numbers = row.numbers or ()
        self._size = Size(numbers[0]) if len(numbers) == 2 and numbers[0] == numbers[1] else None
        if len(numbers) == 1:
            self._heading = None if numbers[0] == self._last_number + 1 else Stated(row.line, numbers[0])
            self._last_number = numbers[0]

    def flush(self) -> None:
        blocks, self._passage = self._passage, []
        if blocks and not blocks[0].rows[0].signs:
            self.tables.append(Table(blocks, self._stated))
        elif blocks:
            blocks[0].size, self._size = blocks[0].size or self._size, None
            for some in [blocks] if side_by_side(blocks) else self._by_width(blocks):
                self.tables.append(Table(some, self._stated, self._heading))

    def _by_width(self, blocks: list[Block]) -> Iterator[list[Block]]:
        """Rows of one length make a table. So does a block that is one matrix with its lines folded, or is ragged."""
        pieces: list[tuple[int, Block]] = []
        for block in blocks:
            runs = [list(same) for _, same in groupby(block.rows, lambda row: len(row.signs))]
            is_ragged = block.closed and not block.rows[0].words and not any(row.label for row in block.rows)
            if runs[1:] and ((folded_order(block) or 1) % 4 == 0 or is_ragged):
                pieces.append((-len(pieces) - 1, block))
            else:
                pieces += (
                    (len(run[0].signs), replace(block, rows=run, size=block.size if run is runs[0] else None))
                    for run in runs
                )
        kept = []
        for width, same in groupby(pieces, lambda piece: piece[0]):
            run = list(same)
            rows = [row for _, block in run for row in block.rows]
            is_column = rows[0].numbers and (len(rows) == width > 1 or (width == 1 and len(rows) > 4))
            if all(row.doubtful for row in rows) and len(rows) % 4 and not is_column:
                self.ignored += (row.line for row in rows)
                if rows[0].numbers and rows == blocks[0].rows[:1]:
                    self._take_heading(rows[0])
            else:
                kept += run
        return ([block for _, block in same] for _, same in groupby(kept, lambda piece: piece[0]))


def contents(notation: str, parts: Iterable[Part]) -> Contents:
    every = list(_unwrapped(_joined(parts)))
    layout = _Layout(every)
    for part in every:
        layout.add(part)
    layout.flush()
    return Contents(notation, layout.tables, sorted(set(layout.ignored)), layout.leftovers)
