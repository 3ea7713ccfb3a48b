"""Hold what was read against what was not, and decide whether the file gives a verdict.

A *scrap* is an item so small that text of any kind holds some by chance. Any other item is *solid*.
A *leftover* is a part that has entries and gave no item. docs/formats.md, "What is passed over", has the rules.
"""

import re
from typing import NamedTuple

from cocyclic.errors import InputError
from cocyclic.formats.items import Item, LineError
from cocyclic.formats.reading.tables import MARK, MINUS, PLUS, Contents, Leftover, Table
from cocyclic.naming import option

NOTHING = "it holds no diagram, sequences or matrix"

_SCRAP_ENTRIES = 16  # the identity of order 4, in 0 and 1, is a Hadamard matrix
_LEAST_SOLID = 12  # entries, which must then have both signs
_TITLE_WORDS = 8
_NAME_OF_A_MATRIX = re.compile("h|m|arr|had.*|mat.*|")


class Found(NamedTuple):
    """A table, and the items that it gave."""

    table: Table
    items: list[Item]

    @property
    def order(self) -> int:
        return max(item.order for item in self.items)

    @property
    def entries(self) -> int:
        """Of one item."""
        return self.order if self.items[0].matrix is None else self.order**2

    @property
    def is_trivial(self) -> bool:
        """Of order 1 or 2, or a diagram for t = 1: half of these or more are Hadamard."""
        return self.entries <= 4 and not self.table.records

    @property
    def is_scrap(self) -> bool:
        if self.table.records:
            return False
        if _is_numbers(self.table):
            return self.entries <= _SCRAP_ENTRIES or _count_of_numbers(self.table) < 3
        return self.entries < _LEAST_SOLID or (self.entries <= _SCRAP_ENTRIES and not _has_both_signs(self.table))


def _stem(name: str) -> str:
    """H12 and h_20 are named alike."""
    return (re.sub(r"[\W\d_]+", "", name.lower()) or "#") if name else ""


def _is_numbers(table: Table) -> bool:
    return bool(table.rows) and not table.rows[0].signs


def _count_of_numbers(table: Table) -> int:
    return sum(len(row.numbers or ()) for row in table.rows)


def _has_both_signs(table: Table) -> bool:
    cells = b"".join(row.signs for row in table.rows)
    return MINUS in cells and (PLUS in cells or MARK in cells)


def _is_bare(table: Table) -> bool:
    """Whether its rows are lines of the file, with no bracket, label or other word."""
    return not any(block.closed or block.key for block in table.blocks) and not any(
        row.bracket or row.label for row in table.rows
    )


def _stem_of(table: Table) -> str:
    """What stands before bare rows may as well be a title."""
    return "" if _is_bare(table) else _stem(table.name)


def _is_another_array(table: Table) -> bool:
    """Whether, beside signs, these numbers are sums or sizes, and no set."""
    return _is_numbers(table) and bool(table.name) and table.rows[0].bracket != "{"


def leftover(table: Table, fault: LineError, knows_t: bool) -> Leftover:
    """What the accounting needs of a table that no form takes."""
    rows = table.rows
    if table.records:
        return Leftover(table.line, table.line, fault, is_data=True)
    signs = sum(len(row.signs) for row in rows)
    both_signs = _has_both_signs(table)
    if _is_numbers(table):
        nested = rows[0].bracket == "{" and len(rows) > 1
        unnamed_set = not table.name and (knows_t or rows[0].bracket == "{")
        is_data = _count_of_numbers(table) >= 3 and (nested or unnamed_set)
    elif _is_bare(table):
        is_data = not all(row.doubtful for row in rows) and (not table.name or both_signs)
    else:
        is_sequence = (both_signs and len(rows[0].signs) >= (3 if table.name.isupper() else 5)) or (
            signs >= 3 and not (rows[0].bracket or rows[0].as_numbers)
        )
        is_data = table.name.upper() in ("A", "B", "C", "D") and is_sequence
        if not both_signs and max(len(row.signs) for row in rows) < 4:  # a list of small flags
            signs = 0
    like_sets = _is_numbers(table) and _count_of_numbers(table) > 0
    return Leftover(table.line, rows[-1].line, fault, table.name, len(rows), signs, like_sets, is_data, is_table=True)


class _Data:
    """The items that the rest of a file is held against."""

    def __init__(self, found: list[Found]) -> None:
        self.stems = {_stem_of(some.table) for some in found}
        self._order = max((some.order for some in found), default=0)
        self._forms = {some.items[0].form for some in found}

    def resembles(self, part: Leftover) -> bool:
        """Whether the part could be one more item, damaged or cut off."""
        is_named_otherwise = bool(part.name) and _stem(part.name) not in self.stems
        if part.is_data or (part.like_sets and self._forms & {"set", "record"}):
            return True
        if part.like_sets and "index sets" in self._forms:
            return part.rows >= 3 or not is_named_otherwise
        if not is_named_otherwise:
            return part.signs >= 8
        return part.signs >= _LEAST_SOLID and (part.rows >= 3 or part.signs >= max(64, 2 * self._order + 1))


def _cause(resembling: list[Leftover], leftovers: list[Leftover]) -> LineError:
    """A line that does not parse cuts its table in pieces. It is the cause, and they are not."""
    first = resembling[0]
    touching = (part for part in leftovers if first.line - 1 <= part.line <= first.last_line + 1)
    return next((part for part in (*touching, *resembling) if not part.is_table), first).fault


def _are_plain(scraps: list[Found], leftovers: list[Leftover], words: int, knows_t: bool) -> bool:
    """Whether a file with nothing but scraps is plainly these items."""
    if not all(some.is_trivial for some in scraps):
        entries = sum(some.entries * len(some.items) for some in scraps)
        return words <= max(entries, _SCRAP_ENTRIES) and all(part.name for part in leftovers)
    for some in scraps:
        table = some.table
        if leftovers or words > (_TITLE_WORDS if _has_both_signs(table) else 0):
            return False
        if some.order == 1 and not (_NAME_OF_A_MATRIX.fullmatch(_stem(table.name)) and table.rows[0].signs != b"0"):
            return False
        if some.order == 4 and table.rows[0].as_numbers and not (knows_t or table.stated):
            return False
    return True


def _refusal(scraps: list[Found], leftovers: list[Leftover], contents: Contents) -> InputError:
    """For a file in which nothing is solid, and no scrap stands."""
    if resembling := [part for part in leftovers if _Data([]).resembles(part)]:
        return _cause(resembling, leftovers)
    if contents.commented:
        return LineError(contents.commented, "the table is commented out; remove the marks that start its lines")
    if leftovers and contents.words <= _SCRAP_ENTRIES:
        return _cause([max(leftovers, key=lambda part: part.signs)], leftovers)
    if not scraps:
        return next((part.fault for part in leftovers if part.like_sets and part.rows == 4), InputError(NOTHING))
    item = max(scraps, key=lambda some: some.entries).items[0]
    return InputError(
        f"{NOTHING}, but for a scrap in line {item.line}, which could be chance. "
        f"If that is an item of order {item.order}, give {option('form', item.read_as.split()[0])}"
    )


def account(
    found: list[Found], leftovers: list[Leftover], contents: Contents, *, asked: bool, knows_t: bool
) -> tuple[list[Item], list[int]]:
    """The items that stand, and the lines that are passed over. `asked` says that the form was given."""
    passed_over = [*contents.ignored, *(part.line for part in leftovers)]
    if any(not some.is_scrap and some.table.rows and some.table.rows[0].signs for some in found):
        passed_over += (some.table.line for some in found if _is_another_array(some.table))
        found = [some for some in found if not _is_another_array(some.table)]
    solid = [some for some in found if not some.is_scrap]
    if not solid:
        if not found or not (
            asked or (not contents.commented and _are_plain(found, leftovers, contents.words, knows_t))
        ):
            raise _refusal(found, leftovers, contents)
        solid = [some for some in found if not some.is_trivial] or found
    data = _Data(solid)
    if resembling := [part for part in leftovers if data.resembles(part)]:
        raise _cause(resembling, leftovers)

    is_a_list = not leftovers and contents.words <= _TITLE_WORDS * (len(found) - 1)
    items = []
    for some in found:
        stem = _stem_of(some.table)
        if not some.is_scrap:
            stands = True
        elif some.is_trivial:
            stands = stem in data.stems and (is_a_list or asked or solid[0].is_trivial)
        else:
            stands = stem in data.stems or not stem
        if stands:
            items += some.items
        else:
            passed_over.append(some.table.line)
    return items, sorted(set(passed_over))
