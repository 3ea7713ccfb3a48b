"""Read every diagram and matrix in a file, recognising each form by its content."""

from typing import NamedTuple

from cocyclic.diagrams.rows import check_t
from cocyclic.errors import InputError
from cocyclic.formats import npy, text
from cocyclic.formats.blocks import Grouper
from cocyclic.formats.items import MAX_T, Item, LineError
from cocyclic.formats.scanner import Scanner
from cocyclic.formats.sets import SetReader
from cocyclic.formats.tokens import Break, Declared, Numbers, Row, Text, Token


class Contents(NamedTuple):
    items: list[Item]
    ignored: list[int]
    """The lines that were taken for titles, headers or footers."""


def _is_heading(numbers: Numbers) -> bool:
    """The order, the shape, a page number, or the numbers of the columns."""
    (group, *others) = numbers.groups
    counts_up = bool(group) and group[0] < 2 and group == list(range(group[0], group[0] + len(group)))
    return not others and (len(group) <= 2 or counts_up)


def _is_sets(token: Token, has_rows: bool, has_sets: bool, has_others: bool) -> bool:
    """Beside rows of signs, only brackets make numbers into coboundaries. Beside anything else, headings are none."""
    if isinstance(token, Row):
        return token.number is not None and has_sets and not (has_rows or has_others)
    if not isinstance(token, Numbers) or _is_signs(token):
        return False
    if _is_heading(token) and (has_rows or (has_others and not token.bracketed)):
        return False
    return token.bracketed or not has_rows


def _is_signs(numbers: Numbers) -> bool:
    """Whether these are rows of 0/1 with a damaged entry."""
    entries = [k for group in numbers.groups for k in group]
    return sum(k in (0, 1) for k in entries) > max(2, len(entries) // 2)


def _assemble(tokens: list[Token], t: int | None) -> Contents:
    has_rows = any(isinstance(token, Row) and not token.doubtful for token in tokens)
    has_sets = any(isinstance(token, Numbers) for token in tokens)
    has_others = any(isinstance(token, Item) or (isinstance(token, Numbers) and token.bracketed) for token in tokens)
    rows, sets = Grouper(t), SetReader(t)
    records: list[Item] = []
    ignored: list[int] = []
    for token in [*tokens, Break.HARD]:
        if _is_sets(token, has_rows, has_sets, has_others) and isinstance(token, Row | Numbers):
            rows.add(Break.HARD)
            rows.declared = None
            sets.add(token if isinstance(token, Numbers) else Numbers(token.line, [[token.number or 0]], False))
            continue
        if token is not Break.SOFT:
            sets.flush()
        if isinstance(token, Row | Break):
            rows.add(token)
            continue
        if isinstance(token, Numbers) and not _is_heading(token):
            odd = next((k for group in token.groups for k in group if k > 1), 0)
            raise LineError(token.line, f"the entry {odd} is not +1, -1 or 0, in a row of signs")
        rows.add(Break.HARD)
        if isinstance(token, Item):
            records.append(token)
        elif isinstance(token, Declared):
            rows.declared = sets.declared = token.t
        elif isinstance(token, Text):
            ignored.append(token.line)
        else:
            ignored.append(token.line)
            if len(token.groups[0]) == 1:
                rows.heading(token.groups[0][0])
    items = sorted(records + rows.items + sets.items, key=lambda item: item.line)
    return Contents(items, sorted({*ignored, *rows.ignored}))


def parse(content: bytes, t: int | None = None) -> Contents:
    """`t` is for the forms that do not show it: sets of coboundaries, and half rows."""
    t = None if t is None else check_t(t, MAX_T)
    if content.startswith(npy.MAGIC):
        return Contents(npy.read_npy(content, t), [])
    plain = text.decode(content)
    contents = _assemble(list(Scanner(t).tokens(plain)), t)
    if not contents.items:
        raise InputError("it holds no diagram, sequences or matrix" if plain.strip() else "it is empty")
    return contents
