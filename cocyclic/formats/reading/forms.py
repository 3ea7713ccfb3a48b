"""One function for each form. It takes a whole table, and gives a `Reading` or raises `MisfitError`.

To add a form, write such a function and name it in FORMS. It judges the shape alone, never whether
an item is Hadamard, and makes its items only when they are asked for.
"""

from collections.abc import Callable, Iterator
from math import isqrt
from typing import NamedTuple

import numpy as np

from cocyclic.diagrams import Diagram
from cocyclic.diagrams.matrices import Matrix, block_array
from cocyclic.diagrams.rows import PRINT_ORDER, from_columns, half_turn
from cocyclic.errors import InputError
from cocyclic.formats.items import MAX_ORDER, Item, LineError, agreed_t
from cocyclic.formats.reading import layout, shapes, standings
from cocyclic.formats.reading.standings import Standing
from cocyclic.formats.reading.tables import MARK, MINUS, Row, Table, first_with, signs
from cocyclic.naming import option


class Reading(NamedTuple):
    standing: Standing
    items: Iterator[Item]


class MisfitError(LineError):
    def __init__(self, table: Table, needed: str) -> None:
        super().__init__(table.line, f"{shapes.describe(table)}: not {needed}")


def _matrix(line: int, entries: Matrix, given: int | None) -> Item:
    order = isqrt(entries.size)
    if order > MAX_ORDER:
        raise LineError(line, f"the order {order} is above the limit of {MAX_ORDER}")
    if given is not None and order != 4 * given:
        raise LineError(line, f"the matrix has order {order}, but {option('t', given)} means {4 * given}")
    return Item.of_matrix(line, entries.reshape(order, order))


def _diagram(rows: list[Row], name: str, given: int | None) -> Item:
    first = rows[0]
    sequences = signs(shapes.in_order(rows)).reshape(4, -1)
    if first.t not in (None, sequences.shape[1]):
        raise LineError(first.line, f"t = {first.t} does not go with sequences of {sequences.shape[1]} entries")
    agreed_t(first.line, sequences.shape[1], given)
    return Item(first.line, name, Diagram.from_sequences(sequences.tolist()))


def records(table: Table, given: int | None) -> Reading:
    if not table.records:
        raise MisfitError(table, "JSON records")
    return Reading(Standing.MARKED, iter(table.records))


def matrices(table: Table, given: int | None) -> Reading:
    """Square matrices, one under another."""
    order = table.width
    squares = table.stacks(order) if order else None
    if not squares:
        raise MisfitError(table, "square matrices")
    return Reading(standings.of_a_stack(table), (_matrix(rows[0].line, signs(rows), given) for rows in squares))


def wrapped_matrix(table: Table, given: int | None) -> Reading:
    """A matrix whose lines are not its rows: its entries in one stream, or its columns in groups."""
    if table.rows and table.rows[0].signs and layout.side_by_side(table.blocks):
        rows = [row for across in zip(*(block.rows for block in table.blocks), strict=True) for row in across]
        return Reading(Standing.USUAL, (_matrix(table.line, signs(rows), given) for _ in range(1)))
    one_a_line = table.width > 1 and isqrt(table.width) ** 2 == table.width and table.rows[0].words[4:]
    groups = [[row] for row in table.rows] if one_a_line else [block.rows for block in table.blocks]
    sizes = {sum(len(row.signs) for row in rows) for rows in groups}
    order = isqrt(max(sizes, default=0))
    if not order or sizes != {order * order} or table.width == order:
        raise MisfitError(table, "the entries of a square matrix")
    standing = standings.of_a_stream(table, groups[0], order, given)
    return Reading(standing, (_matrix(rows[0].line, signs(rows), given) for rows in groups))


def designs(table: Table, given: int | None) -> Reading:
    """A Plackett–Burman design: n rows of n − 1 signs, which are a matrix without its column of +1."""
    runs = table.stacks(table.width + 1) if table.width else None
    if not runs:
        raise MisfitError(table, "designs with one column fewer than rows")

    def item(rows: list[Row]) -> Item:
        return _matrix(rows[0].line, np.insert(signs(rows).reshape(len(rows), -1), 0, 1, axis=1), given)

    return Reading(Standing.ASKED, map(item, runs))


def sequences(table: Table, given: int | None) -> Reading:
    """A, B, C and D, on four lines or as the four words of one."""
    quadruples, length = shapes.quadruples(table)
    if not quadruples or first_with(table.rows, MARK):
        raise MisfitError(table, "four sequences of signs, or several such quadruples")
    standing = standings.of_sequences(table, quadruples, length, given)
    return Reading(standing, (_diagram(rows, "sequences", given) for rows in quadruples))


def half_rows(table: Table, given: int | None) -> Reading:
    """The entries 0 … ⌊t/2⌋ of symmetric sequences, or for odd t the entries 1 … m of those that start with +1."""
    quadruples, length = shapes.quadruples(table)
    heading = table.heading and (table.heading == table.stated or not half_turn(table.heading.t)) and table.heading.t
    ts = [rows[0].t or given or heading or 0 for rows in quadruples]
    if not ts or any(t <= length or length not in (t // 2 + 1, t // 2 + bool(half_turn(t))) for t in ts):
        raise MisfitError(
            table, "half rows of the t given" if any(ts) else f"half rows, without {option('t')} or 't = 9' before them"
        )

    def item(rows: list[Row], t: int) -> Item:
        halves = signs(shapes.in_order(rows)).reshape(4, -1).tolist()
        first = [1] if length == t // 2 else []
        whole = [[(first + half)[min(j, t - j)] for j in range(t)] for half in halves]
        agreed_t(rows[0].line, t, given)
        return Item(rows[0].line, "half rows", Diagram.from_sequences(whole))

    stands = not first_with(table.rows, MARK) and (given or not half_turn(ts[0]) or len(table.rows) != length)
    is_a_matrix = len(table.rows) == length >= 8 and not given and shapes.like_rows_of_a_matrix(table.rows)
    return Reading(Standing.MARKED if stands and not is_a_matrix else Standing.ASKED, map(item, quadruples, ts))


def flat_lines(table: Table, given: int | None) -> Reading:
    """A, B, C and D one after another in each line, as MathCheck writes them."""
    if not table.width or table.width % 4:
        raise MisfitError(table, "lines of 4t entries")
    stands = 4 * (standings.known_t(table, given) or 0) == table.width > 4 and len(table.rows) % table.width
    stands = stands and not shapes.four_words(table) and not shapes.like_rows_of_a_matrix(table.rows)
    items = (_diagram([row], "sequences", given) for row in table.rows)
    return Reading(Standing.USUAL if stands and not table.blocks[0].whole else Standing.ASKED, items)


def drawings(table: Table, given: int | None) -> Reading:
    fours = table.stacks(4) if table.width else None
    if not fours or any(row.signs.strip(bytes([MARK, MINUS])) for row in table.rows):
        raise MisfitError(table, "four rows of x and -")

    def item(rows: list[Row]) -> Item:
        t = agreed_t(rows[0].line, table.width, given)
        marks = [from_columns(j for j, cell in enumerate(row.signs[::-1]) if cell == MARK) for row in rows]
        return Item(rows[0].line, "drawing", Diagram.from_rows(t, (marks[PRINT_ORDER.index(i)] for i in range(4))))

    empty_and_even = half_turn(table.width) and table.heading is None  # for odd t it reads as sequences
    stands = first_with(table.rows, MARK) or empty_and_even
    return Reading(Standing.MARKED if stands else Standing.ASKED, map(item, fours))


def blocks(table: Table, given: int | None) -> Reading:
    """The square blocks A, B, C and D of a Williamson array."""
    t = table.width
    squares = table.stacks(t) if t else None
    if not squares or len(squares) % 4:
        raise MisfitError(table, "four square blocks")
    separate = len(squares) == len(table.blocks)
    labels = [block.label for block in table.blocks] if separate else [""] * len(squares)
    firsts = [rows[0]._replace(label=label) for rows, label in zip(squares, labels, strict=True)]

    def item(start: int) -> Item:
        order = [start + k for k in shapes.letter_order(firsts[start : start + 4])]
        entries = signs([row for k in order for row in squares[k]]).reshape(4, t, t)
        return _matrix(firsts[start].line, block_array(entries), given)

    stands = (
        separate and t > 2 and all(map(shapes.is_circulant, squares)) and (t != 4 or shapes.is_lettered(firsts[:4]))
    )
    return Reading(Standing.MARKED if stands else Standing.ASKED, map(item, range(0, len(squares), 4)))


def circulants(table: Table, given: int | None) -> Reading:
    """The first row of a circulant matrix. Four of them are sequences."""
    if not table.width:
        raise MisfitError(table, "rows of signs of one length")

    def item(row: Row) -> Item:
        if table.width > MAX_ORDER:
            raise LineError(row.line, f"the order {table.width} is above the limit of {MAX_ORDER}")
        return _matrix(row.line, np.array([np.roll(signs([row]), k) for k in range(table.width)]), given)

    stands = len(table.rows) == 1 and "circul" in table.rows[0].call.lower()
    return Reading(Standing.MARKED if stands else Standing.ASKED, map(item, table.rows))


def _t_of_sets(table: Table, given: int | None, what: str) -> int:
    if not table.rows or table.rows[0].signs:
        raise MisfitError(table, f"{what}, which are whole numbers")
    stated = table.stated.t if table.stated else given
    if stated is None:
        raise LineError(table.line, f"{what} do not show their t; give {option('t')}, or write 't = 9' before them")
    return agreed_t(table.line, stated, given)


def sets(table: Table, given: int | None) -> Reading:
    """Sets of coboundaries."""
    t = _t_of_sets(table, given, "sets of coboundaries")

    def item(line: int, coboundaries: list[int]) -> Item:
        try:
            return Item(line, "set", Diagram.from_coboundaries(t, coboundaries))
        except InputError as error:
            raise LineError(line, error) from None

    return Reading(Standing.USUAL, (item(*found) for found in shapes.sets_of_coboundaries(table)))


def index_sets(table: Table, given: int | None) -> Reading:
    """The places of −1 in A, B, C and D, as residues modulo t: a difference family."""
    t, fours = _t_of_sets(table, given, "index sets"), table.stacks(4)
    if not fours:
        raise MisfitError(table, "four index sets")

    def marks(row: Row) -> int:
        numbers = row.numbers or ()
        if len({k % t for k in numbers if abs(k) <= t}) < len(numbers):
            raise LineError(row.line, f"the members of an index set must be different residues modulo t = {t}")
        return from_columns(k % t for k in numbers)

    items = (
        Item(rows[0].line, "index sets", Diagram.from_rows(t, map(marks, shapes.in_order(rows)))) for rows in fours
    )
    return Reading(Standing.ASKED, items)


Form = Callable[[Table, int | None], Reading]

FORMS: dict[str, Form] = {
    "records": records,
    "stack": matrices,
    "wrapped": wrapped_matrix,
    "design": designs,
    "sequences": sequences,
    "half-rows": half_rows,
    "flat": flat_lines,
    "drawing": drawings,
    "blocks": blocks,
    "circulant": circulants,
    "sets": sets,
    "index-sets": index_sets,
}
"""By the names that `--as` takes."""
