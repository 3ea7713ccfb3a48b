"""The one place that chooses among the forms. It never asks whether an item is Hadamard."""

from collections.abc import Iterator
from dataclasses import replace

from cocyclic.errors import InputError
from cocyclic.formats.items import Item, LineError
from cocyclic.formats.reading import shapes
from cocyclic.formats.reading.forms import FORMS, MisfitError, Reading
from cocyclic.formats.reading.standings import Standing
from cocyclic.formats.reading.tables import Contents, Row, Table

_MEANINGS = {
    "stack": "several square matrices",
    "matrix": "one matrix",
    "sequences": "quadruples of sequences",
    "flat": "a quadruple in each line",
}


def _readings(table: Table, t: int | None) -> dict[str, Reading]:
    readings = {}
    for name, form in FORMS.items():
        try:
            readings[name] = form(table, t)
        except MisfitError:
            continue
    return readings


def _as_matrix(table: Table, t: int | None) -> Reading:
    """One matrix a block if that can be, and else a stack."""
    if len(table.rows) != table.width and any(len(block.rows) != table.width for block in table.blocks):
        try:
            return FORMS["wrapped"](table, t)
        except MisfitError:
            pass
    stack = FORMS["stack"](table, t)
    by_chance = table.width <= 2 and len(table.blocks[0].rows) > 2
    if len(table.rows) > table.width and (stack.standing == Standing.ASKED or by_chance):
        raise MisfitError(table, "one square matrix")
    return stack


def _standing(table: Table, t: int | None) -> tuple[str, Reading] | None:
    """The reading that stands highest, if any stands. Two that stand equally are refused."""
    readings = _readings(table, t)
    highest = max((reading.standing for reading in readings.values()), default=Standing.ASKED)
    best = [form for form, reading in readings.items() if reading.standing == highest > Standing.ASKED]
    if len(best) > 1:
        names = [
            "matrix" if form == "wrapped" or (form == "stack" and len(table.rows) == table.width) else form
            for form in best
        ]
        ways = " or ".join(f"{_MEANINGS.get(name, name)} (--as {name})" for name in names)
        raise LineError(table.line, f"{shapes.describe(table)}: they could be {ways}; say which")
    return ("matrix" if best[0] in ("stack", "wrapped") else best[0], readings[best[0]]) if best else None


def _near(tables: list[Table], position: int) -> list[Row]:
    """The rows of a table, and of any that touch it. A ragged row cuts a matrix into several tables."""
    rows = [*tables[position].rows]
    for table in tables[position + 1 : position + 3]:
        if table.rows and table.rows[0].signs and table.line <= rows[-1].line + rows[-1].lines:
            rows += table.rows
    before = tables[position - 1].rows if position else []
    return before + rows if before and before[0].signs and before[-1].line + 1 >= rows[0].line else rows


def _chosen(
    tables: list[Table], position: int, table: Table, t: int | None, form: str | None
) -> Iterator[tuple[Table, str, Reading]]:
    if form is not None:
        yield table, form, _as_matrix(table, t) if form == "matrix" else FORMS[form](table, t)
    elif found := _standing(table, t):
        yield table, *found
    else:  # each block may be something else
        singles = [replace(table, blocks=[block]) for block in table.blocks]
        each = [_standing(single, t) for single in singles] if singles[1:] and table.width > 1 else [None]
        if None in each:
            raise shapes.fault(table, _near(tables, position))
        yield from ((single, *found) for single, found in zip(singles, each, strict=True) if found)


def _check_size(table: Table, item: Item) -> None:
    size = table.blocks[0].size if table.blocks and table.line == item.line else None
    fitting = [item.order] if item.matrix is not None else [] if size and size.square else [item.order, item.order // 4]
    if size and size.order not in fitting:
        raise LineError(item.line, f"the file states the size {size.order}, but has {shapes.describe(table)}")


def items(contents: Contents, t: int | None, form: str | None) -> Iterator[Item]:
    """Every item, read in the given form, or else in the one that stands for its table."""
    if not any(table.rows or table.records for table in contents.tables):
        raise InputError("it is empty" if contents.notation == "empty" else "it holds no diagram, sequences or matrix")
    lapsed = None  # a number is the t of half rows only until something else is read
    for position, table in enumerate(contents.tables):
        if not (table.rows or table.records):
            continue
        current = replace(table, heading=None) if table.heading == lapsed else table
        for piece, name, reading in _chosen(contents.tables, position, current, t, form):
            lapsed = lapsed if name == "half-rows" else table.heading or table.stated or lapsed
            how = name if contents.notation == "text" else f"{name} ({contents.notation})"
            for item in reading.items:
                _check_size(piece, item)
                yield replace(item, read_as=contents.notation if contents.notation in ("hex", "quaternions") else how)
