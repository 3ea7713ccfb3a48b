"""The one place that chooses among the forms. It never asks whether an item is Hadamard."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from cocyclic.errors import InputError
from cocyclic.formats.items import Item, LineError
from cocyclic.formats.reading import accounting, shapes
from cocyclic.formats.reading.accounting import Found
from cocyclic.formats.reading.forms import FORMS, MisfitError, Reading
from cocyclic.formats.reading.standings import Standing
from cocyclic.formats.reading.tables import Block, Contents, Row, Table
from cocyclic.naming import option

_Choice = tuple[Table, str, Reading]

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
        ways = " or ".join(f"{_MEANINGS.get(name, name)} ({option('form', name)})" for name in names)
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


def _chosen(table: Table, near: Callable[[], list[Row]], t: int | None, form: str | None) -> list[_Choice]:
    if form is not None:
        return [(table, form, _as_matrix(table, t) if form == "matrix" else FORMS[form](table, t))]
    if found := _standing(table, t):
        return [(table, *found)]
    singles = [replace(table, blocks=[block]) for block in table.blocks]  # each block may be something else
    each = [_standing(single, t) for single in singles] if singles[1:] and table.width > 1 else [None]
    if None in each:
        raise shapes.fault(table, near())
    return [(single, *found) for single, found in zip(singles, each, strict=True) if found]


def _without_remarks(table: Table) -> tuple[Table, list[Table]]:
    """The table without its single rows whose name is a word, and these rows."""

    def is_remark(row: Row, block: Block) -> bool:
        name = row.label or (block.name if len(block.rows) == 1 else "")
        return len(name.rstrip("0123456789_")) > 1 and (bool(row.label) or len(table.blocks) > 1)

    kept = [replace(b, rows=[row for row in b.rows if not is_remark(row, b)]) for b in table.blocks]
    remarks = [Table([replace(b, rows=[row])]) for b in table.blocks for row in b.rows if is_remark(row, b)]
    return replace(table, blocks=[block for block in kept if block.rows]), remarks


def _check_size(table: Table, item: Item) -> None:
    size = table.blocks[0].size if table.blocks and table.line == item.line else None
    fitting = [item.order] if item.matrix is not None else [] if size and size.square else [item.order, item.order // 4]
    if size and size.order not in fitting:
        raise LineError(item.line, f"the file states the size {size.order}, but has {shapes.describe(table)}")


def _found(choice: _Choice, notation: str) -> Found:
    table, name, reading = choice
    how = name if notation == "text" else notation if notation in ("hex", "quaternions") else f"{name} ({notation})"
    items = [replace(item, read_as=how) for item in reading.items]
    for item in items:
        _check_size(table, item)
    return Found(table, items)


def items(contents: Contents, t: int | None, form: str | None, asked: bool) -> tuple[list[Item], list[int]]:
    """Every item, in the given form or in the one that stands for its table; and the lines that are passed over."""
    if contents.notation == "empty":
        raise InputError("it is empty")
    found: list[Found] = []
    leftovers = [*contents.leftovers]
    lapsed = None  # a number is the t of half rows only until something else is read
    for position, table in enumerate(contents.tables):
        if table.records and table.records[0].matrix is not None:
            found.append(Found(table, table.records))
            continue
        current = replace(table, heading=None) if table.heading == lapsed else table
        near, knows_t = partial(_near, contents.tables, position), bool(t or table.stated)
        try:
            try:
                choices, remarks = _chosen(current, near, t, form), list[Table]()
            except LineError:
                rest, remarks = _without_remarks(current)
                if not (rest.rows and remarks):
                    raise
                choices = _chosen(rest, near, t, form)
            found += [_found(choice, contents.notation) for choice in choices]
        except LineError as fault:
            leftovers.append(accounting.leftover(table, fault, knows_t))
            continue
        leftovers += (accounting.leftover(remark, shapes.fault(remark, remark.rows), knows_t) for remark in remarks)
        if any(name != "half-rows" for _, name, _ in choices):
            lapsed = table.heading or table.stated or lapsed
    leftovers.sort(key=lambda part: part.line)
    return accounting.account([some for some in found if some.items], leftovers, contents, asked=asked, knows_t=bool(t))
