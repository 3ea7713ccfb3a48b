"""How strongly a file speaks for a reading, and the conventions for the three forms that can have the same shape."""

from enum import IntEnum

from cocyclic.formats.reading import layout, shapes
from cocyclic.formats.reading.tables import Row, Table


class Standing(IntEnum):
    ASKED = 0
    """Only `--as` takes it."""
    POSSIBLE = 1
    USUAL = 2
    """It is what tables of this shape hold, by our convention."""
    MARKED = 3
    """A label, a t or a size says so."""


def known_t(table: Table, given: int | None) -> int | None:
    return given or (table.stated.t if table.stated else None)


def of_a_stack(table: Table) -> Standing:
    order, rows, blocks = table.width, table.rows, table.blocks
    if any(len(block.rows) > order for block in blocks):
        if order == 2 and len(rows) == 4 and not blocks[0].closed:
            return Standing.POSSIBLE
        if order <= 2 or any(block.whole for block in blocks):  # pieces so small pass by chance
            return Standing.ASKED
    if order == 1 and len(rows) > 1 and not rows[0].bracket:  # a column with blank lines
        return Standing.ASKED
    if order % 4 and len(blocks) == 1 and shapes.is_design(rows):
        return Standing.ASKED
    if order % 2 and len(rows) % 4 == 0 and any(len(block.rows) != order for block in blocks):
        return Standing.POSSIBLE  # rows of odd length in fours are sequences
    if shapes.four_words(table) % 2 and not shapes.like_rows_of_a_matrix(rows):
        return Standing.POSSIBLE
    return Standing.USUAL


def of_a_stream(table: Table, first_matrix: list[Row], order: int, given: int | None) -> Standing:
    first, block = first_matrix[0], table.blocks[0]
    heading = table.heading.t if table.heading and table.heading != table.stated else None
    narrow = len(first.signs) < order
    if order in (block.size and block.size.order, heading) and (narrow or not first_matrix[1:]) and not block.whole:
        return Standing.MARKED
    if order % 4 or given not in (None, order // 4):
        return Standing.ASKED
    if len(first_matrix) == 1:  # a bare line may as well be the first row of a larger matrix
        marked = first.label or first.call or first.lines > 1 or first.words == (order,) * order
        return Standing.POSSIBLE if marked else Standing.ASKED
    if not narrow or (first.bracket and len(first.signs) > 1) or not all(map(layout.folded_order, table.blocks)):
        return Standing.ASKED
    if first.as_numbers and order % len(first.signs) == 0:  # as programs write a matrix, so it rivals a list of items
        return Standing.USUAL
    rows = shapes.refolded(first_matrix, order)
    repeats = 4 * len(set(rows)) <= 3 * len(rows)
    return Standing.USUAL if shapes.like_rows_of_a_matrix(rows) and not repeats else Standing.POSSIBLE


def of_sequences(table: Table, quadruples: list[list[Row]], length: int, given: int | None) -> Standing:
    rows, heights = table.rows, {len(block.rows) for block in table.blocks}
    one_a_line, convention = len(quadruples[0]) == 1, Standing.USUAL if length % 2 else Standing.POSSIBLE
    unbroken = one_a_line or (max(heights) > 4 and not rows[0].bracket)
    if unbroken and shapes.like_rows_of_a_matrix(shapes.refolded(rows, 4 * length)):
        return Standing.ASKED
    if all(map(shapes.is_lettered, quadruples)) or length in (given, rows[0].t):
        return Standing.MARKED
    if length == known_t(table, None) and (length == 4 or length not in heights):  # "t = 12" may head a matrix
        return Standing.MARKED
    if one_a_line:
        return convention
    if length == 4 and heights == {4} and all(row.like_a_sequence for row in rows):
        return Standing.USUAL  # as much as a matrix of order 4 is
    if len(rows) == 4:
        cut_matrix = (
            length > 4 and length % 4 == 0 and not table.blocks[0].closed and shapes.orthogonal_share(rows) == 1
        )
        return Standing.ASKED if cut_matrix else convention
    if heights <= {1, 4} and 4 in heights:
        return convention
    lacks_a_column = len(rows) == length + 1
    if length % 2 == 0 or length == 1 or heights == {length} or lacks_a_column or shapes.is_design(rows):
        return Standing.ASKED
    return Standing.ASKED if any(block.whole for block in table.blocks) else Standing.USUAL
