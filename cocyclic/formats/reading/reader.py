"""Read one file, and when that fails, look for a way of reading it that would not."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

from cocyclic.diagrams.rows import check_t
from cocyclic.errors import InputError
from cocyclic.formats import text
from cocyclic.formats.items import MAX_T, Item, LineError, agreed_t, with_diagrams
from cocyclic.formats.reading import READ_AS, arrays, forms, layout, refusals, wrappings
from cocyclic.formats.reading.notations import NOTATIONS
from cocyclic.formats.reading.records import without_records
from cocyclic.formats.reading.scanner import Scanner
from cocyclic.formats.reading.tables import OTHER, Table, are_orthogonal
from cocyclic.naming import option

_HINTED = ("sequences", "matrix", "stack", "blocks", "flat", "index-sets", "hex", "design")
_GLOSSES = {"design": ", which adds a column of +1 to a Plackett-Burman design"}
_SMALL_BYTES = 1 << 22  # a larger file is not read again for a hint
_LONGEST_REMARK = 8  # so many numbers are not yet a run
_NEEDING_T = ("sets", "index-sets")


class _Contents(NamedTuple):
    tables: list[Table]
    kind: str = ""
    """Of the file or its notation, if it is not plain text."""
    records: tuple[Item, ...] = ()
    passed_over: tuple[int, ...] = ()
    text: str = "binary"
    has_words: bool = False
    """Outside comments, such as keys or code."""


def _as_typed(content: bytes) -> str:
    return wrappings.as_typed(text.decode(content))


class _Steps(NamedTuple):
    """Those that depend on no option. The search for a hint reads a file many times, and remembers their results."""

    as_typed: Callable[[bytes], str] = _as_typed
    unwrapped: Callable[[str], str] = wrappings.unwrapped


def _contents(content: bytes, t: int | None, form: str | None, steps: _Steps) -> _Contents:
    for magic, kind in refusals.OTHER_KINDS.items():
        if content.startswith(magic):
            raise InputError(f"this is {kind}")
    for magic, (kind, read) in arrays.BINARY.items():
        if content.startswith(magic):
            return _Contents(layout.arranged(arrays.tables(read(content)), form), kind)
    whole = steps.as_typed(content)
    if matrix := arrays.matrix_market(whole):
        return _Contents(layout.arranged(arrays.tables(matrix), form), "Matrix Market")
    rest, records = without_records(whole, t)
    rest, kind = steps.unwrapped(rest), ""
    for name, notation in NOTATIONS.items():
        if form in (None, name) and not kind and (in_signs := notation(rest, form == name)) is not None:
            rest, kind = in_signs, name
    if form in NOTATIONS and not kind:
        raise InputError(f"it has no line in the notation that {option('form', form)} reads")
    scanner = Scanner(rest, form is None and t is None and not ("=" in rest or ":" in rest))
    has_words = len(rest) > _SMALL_BYTES or bool(re.search(r"[^\W\dx]|[:=]", re.sub(wrappings.HEADING, "", rest)))
    return _Contents(
        layout.arranged(scanner.tables, form), kind, tuple(records), tuple(scanner.passed_over), whole, has_words
    )


def _is_small(table: Table) -> bool:
    """Text of any kind has such tables, and they are often Hadamard: the identity of order 4 is, in 0 and 1."""
    if table.height > 16 or table.form or (table.t and table.height == 4):
        return False
    cells = table.cells
    return len(cells) <= 4 or (len(cells) <= 16 and not cells.strip("+0") and table.rows[0].has_digits)


def _is_other_data(table: Table) -> bool:
    """Whether it stands under a name and is no damaged item: other numbers, such as H·Hᵀ, or a single list."""
    if not table.name or table.is_lettered:
        return False
    cells = table.cells
    ones = cells.count("+") + cells.count("-")
    return OTHER in cells and 4 * ones < len(cells) + 3 * cells.count(OTHER)


class _Reading:
    """The items of one file, under one choice of t and form."""

    def __init__(self, content: bytes, t: int | None, form: str | None, steps: _Steps) -> None:
        self._contents = contents = _contents(content, t, form, steps)
        self._t, self._form = t, None if form in NOTATIONS else form
        self._t_of_sets = self._t_of_rows = t
        self.items = [replace(item, read_as="records") for item in contents.records]
        self.passed_over = list(contents.passed_over)
        if self.items and form not in (None, "records"):
            raise LineError(self.items[0].line, f"a JSON record is not of the form {form}")
        aside: list[tuple[Table, int | None]] = []
        for table in contents.tables:
            if table.t is not None:
                self._t_of_sets = self._t_of_rows = table.t
            if self._is_set_aside(table):
                aside.append((table, self._t_of_sets))
            else:
                self._take(table)
        if not self.items:
            self._take_what_was_set_aside(aside)
            return
        longest = max(item.order for item in self.items)
        for table, _ in aside:
            if table.height == 1 and OTHER not in table.cells and table.width > max(longest, 16):
                raise refusals.no_form(table, None, self._form)
        self.passed_over = sorted({*self.passed_over, *(table.line for table, _ in aside)})
        self.items.sort(key=lambda item: item.line)

    def _is_set_aside(self, table: Table) -> bool:
        """Whether it is read only if the file has nothing else."""
        if table.form == "matrix":
            return False
        if table.rows[0].bracket == "{" and forms.is_a_set(table) and (self._t_of_sets or len(table.cells) > 4):
            return False
        if _is_small(table) or _is_other_data(table):
            return True
        is_a_named_list = table.height == 1 and len(table.name) > 1  # such as a first row
        is_no_run = table.height <= _LONGEST_REMARK >= len(table.cells) and table.rows[0].has_digits and not table.t
        return (is_a_named_list or is_no_run) and not self._readings(table)

    def _t_for(self, table: Table, form: str) -> int | None:
        if form in _NEEDING_T:
            return self._t_of_sets and agreed_t(table.line, self._t_of_sets, self._t)
        if form == "half-rows" and table.number and table.number % 2 == 1 and not self._t_of_rows:
            return table.number
        if form in ("half-rows", "flat") or self._t:
            return self._t or self._t_of_rows
        return (
            table.t if table.t and table.t * 4 != table.width and table.t in (table.width, table.width // 4) else None
        )

    def _readings(self, table: Table) -> dict[str, forms.Reading]:
        """By the form that was asked for, or else by each that is evident."""
        cells = table.cells
        is_signs = OTHER not in cells and "x" not in cells
        found = {}
        asked = [self._form, *["stack"] * (self._form == "matrix")] if self._form else forms.FORMS
        asked = ["matrix"] if table.form == "matrix" else asked
        for name in (name for name in asked if name in forms.FORMS):
            if name in forms.OF_SIGNS and not is_signs:
                continue
            if name in _NEEDING_T and self._form is None and not forms.is_a_set(table):
                continue
            reading = forms.FORMS[name](table, self._t_for(table, name))
            if reading is not None and (self._form or reading.is_evident):
                found[name] = reading
                if self._form or name in ("drawing", "sets"):
                    break
        return {"half-rows": found["half-rows"]} if "half-rows" in found else found

    def _take(self, table: Table) -> None:
        readings = self._readings(table)
        if not readings:
            t = self._t_of_sets if self._form in _NEEDING_T or forms.is_a_set(table) else self._t or table.t
            raise refusals.no_form(table, t, self._form)
        if len(readings) > 1:
            choices = " or ".join(option("form", name) for name in readings)
            raise LineError(table.line, f"this table could be read in several ways; choose {choices}")
        ((name, reading),) = readings.items()
        name = "matrix" if name == "stack" else name
        kind = self._contents.kind
        read_as = kind if kind in NOTATIONS else f"{name} ({kind})" if kind else name
        for item in reading.items:
            if self._t is not None and item.order != 4 * self._t:
                raise LineError(
                    item.line, f"this has order {item.order}, but {option('t', self._t)} means {4 * self._t}"
                )
            if table.order not in (None, item.order):
                raise LineError(item.line, f"this has order {item.order}, but the line above it says {table.order}")
            if table.rows[0].label.isdigit() and table.number not in (None, item.order // 4):
                raise LineError(
                    item.line, f"t = {table.number} does not go with sequences of {item.order // 4} entries"
                )
            self.items.append(Item(item.line, item.form, item.diagram, item.signs, read_as))
        if name not in ("half-rows", "flat"):
            self._t_of_rows = self._t

    def _take_what_was_set_aside(self, aside: list[tuple[Table, int | None]]) -> None:
        """In a file with no other item: what has the form that is asked for, sets, and small tables that are alone."""
        is_alone = not self.passed_over and all(_is_small(table) and OTHER not in table.cells for table, _ in aside)
        for table, self._t_of_sets in aside:
            is_a_flag = table.rows[0].text.strip() in ("0", "0.0", "1.0") and table.width == 1
            is_bare = len(table.cells) > 4 or not (self._contents.has_words or is_a_flag)
            is_wanted = (is_alone and is_bare) or self._form or (forms.is_a_set(table) and len(table.cells) > 1)
            if is_wanted and self._readings(table):
                self._take(table)
        if self.items:
            return
        if larger := [table for table, _ in aside if not _is_small(table)]:
            raise refusals.no_form(max(larger, key=lambda table: len(table.cells)), self._t_of_sets, self._form)
        squares = (table for table, _ in aside if table.height == table.width and OTHER not in table.cells)
        raise refusals.no_item(self._contents.text, next(squares, None))


class Reader:
    """`passes` is used for hints alone. No reading depends on it."""

    def __init__(self, content: bytes, t: int | None, form: str | None, passes: Callable[[Item], bool]) -> None:
        if form is not None and form not in READ_AS:
            raise InputError(f"unknown form {form!r}; choose from {', '.join(READ_AS)}")
        self._content, self._form, self._passes = content, form, passes
        self._t = None if t is None else check_t(t, MAX_T)

    def read(self) -> tuple[list[Item], list[int]]:
        """The items, and the lines that were passed over."""
        try:
            reading = _Reading(self._content, self._t, self._form, _Steps())
        except InputError as error:
            names_a_form = any(option("form", form) in str(error) for form in READ_AS)
            hint = None if names_a_form or refusals.NOTHING in str(error) else self.hint()
            raise InputError(
                f"{error}{' But' if str(error).endswith('?') else ';'} {hint}" if hint else str(error)
            ) from None
        return list(with_diagrams(reading.items, self.hint)), reading.passed_over

    def _alternatives(self, first: Table) -> Iterator[tuple[int | None, str | None, str]]:
        is_a_matrix = first.width > 0 and are_orthogonal(first.rows)  # whose rows could pass as a list of quadruples
        length = first.width // 4 if first.rows[0].is_four_words else first.width
        if self._t is None and first.width % 4 == 0 < first.width and not is_a_matrix:
            yield first.width // 4, self._form, f"with {option('t', first.width // 4)}"
        for form in _HINTED:
            if form != self._form and not (is_a_matrix and (form == "flat" or length < first.width)):
                yield self._t, form, f"with {option('form', form)}{_GLOSSES.get(form, '')}"
        if self._form is not None:
            yield self._t, None, f"without {option('form')}"
        for t in (2 * length + 1, 2 * length - 1, 2 * length - 2) if length > 1 else ():
            needs_the_form = self._form is not None or t % 2 == 0
            given = [option("t", t), option("form", "half-rows")] if needs_the_form else [option("t", t)]
            yield t, "half-rows", f"as half rows, with {' '.join(given)}"

    def _works(self, t: int | None, form: str | None, steps: _Steps) -> bool:
        """Any four entries pass for t = 1."""
        try:
            items = _Reading(self._content, t, form, steps).items
            return all(item.order > 4 and self._passes(item) for item in items)
        except InputError:
            return False

    @cached_property
    def _hint(self) -> str | None:
        if len(self._content) > _SMALL_BYTES:
            return None
        steps = _Steps(cache(_as_typed), cache(wrappings.unwrapped))
        try:
            tables = _contents(self._content, None, None, steps).tables
        except InputError:
            return None
        alternatives = self._alternatives(max(tables, key=lambda table: len(table.cells))) if tables else ()
        working = (words for t, form, words in alternatives if self._works(t, form, steps))
        return next((f"{words}, they are Hadamard" for words in working), None)

    def hint(self) -> str | None:
        """Options under which the whole file reads, and every item in it is Hadamard."""
        return self._hint
