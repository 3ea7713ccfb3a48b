"""From the words of a line to a row: signs, a drawing's cells, or whole numbers."""

import re
from functools import lru_cache

from cocyclic.formats.items import LineError
from cocyclic.formats.reading.tables import MINUS, PLUS, ZERO, Row

RULE = re.compile(r"-+|\+(?:-{3,}\+)+")
"""A row of signs that may as well underline a title, or frame a table."""

_SEPARATORS = str.maketrans(dict.fromkeys(",;|&\"'", " "))
_NUMBER = re.compile(r"([-+]?[0-9]{1,40}(?:\.[0-9]{0,40})?(?:[eE][-+]?[0-9]{1,3})?)[LfF]?")
_ZERO_IMAGINARY = re.compile(r"(?<=[0-9.])[-+]0(?:\.0*)?(?:e\+0+)?(?:im|[ij])$", re.IGNORECASE)
_NAMED = {"+": PLUS, "-": MINUS, "true": PLUS, "false": ZERO}
_WORD_OF_SIGNS = re.compile(r"[-+]+|[01]+|[-1]{3,}")
_WHOLE = re.compile(r"[-+]?[0-9]{1,18}L?")
_DECIMAL_COMMA = re.compile(r"(?<![0-9,])([01]),(0{1,40})(?![0-9]{0,40},)")
_DRAWN = re.compile(r"[-xX._o\s|&,;\[\]()\"]*")
_DRAWN_CELLS = str.maketrans("X._o", "x---", ' \t|&,;[]()"')


def words(text: str) -> list[str]:
    return text.translate(_SEPARATORS).split()


@lru_cache(maxsize=256)
def _sign(word: str) -> int:
    if word.lower() in _NAMED:
        return _NAMED[word.lower()]
    if (number := _NUMBER.fullmatch(_ZERO_IMAGINARY.sub("", word))) and not (len(word) > 1 and word.isdigit()):
        return {1.0: PLUS, -1.0: MINUS, 0.0: ZERO}.get(float(number[1]), 0)
    return 0


def is_sign(word: str) -> bool:
    return len(word) < 100 and _sign(word) != 0


def is_zero(word: str) -> bool:
    return is_sign(word) and _sign(word) == ZERO


def is_truth(word: str) -> bool:
    return word.lower() in ("true", "false")


def is_signs(word: str) -> bool:
    """One sign, or a word of them."""
    return bool(_WORD_OF_SIGNS.fullmatch(word)) or is_sign(word)


def is_entry(word: str) -> bool:
    number = _NUMBER.fullmatch(word)
    return is_signs(word) or bool(_WHOLE.fullmatch(word) or (number and number[1] == word))


def whole_numbers(entries: list[str]) -> tuple[int, ...] | None:
    return tuple(int(word.rstrip("L")) for word in entries) if all(map(_WHOLE.fullmatch, entries)) else None


def with_decimal_points(text: str) -> str:
    """1,0;-1,0 is a row of two entries where the comma is the decimal sign."""
    if "," in text and ("e+0" in text.lower() or (";" in text and "[" not in text) or ",00" in text):
        changed = _DECIMAL_COMMA.sub(r"\1.\2", text)
        if "," not in changed and all(map(is_sign, words(changed))):
            return changed
    return text


def _leading_t(entries: list[str]) -> int | None:
    """The number before four words of signs."""
    if len(entries) != 5 or not re.fullmatch("[1-9][0-9]{0,3}", entries[0]):
        return None
    t, rest = int(entries[0]), entries[1:]
    if t == 1:
        return t if "+" in rest and set(rest) <= {"+", "-"} else None
    if all(map(str.isdigit, rest)):
        return t if t % 2 and len(set(map(len, rest))) == 1 and len(rest[0]) > 1 else None
    return t


def _without_sum(line: int, entries: list[str]) -> list[str]:
    """A sequence of + and − may be followed by the sum of its entries."""
    if len(entries) != 2 or len(entries[0]) < 2 or entries[0].strip("+-") or not _WHOLE.fullmatch(entries[1]):
        return entries
    total = 2 * entries[0].count("+") - len(entries[0])
    if whole_numbers(entries[1:]) not in ((total,), (abs(total),)):
        raise LineError(line, f"the number {entries[1]} after the sequence is not its sum, which is {total}")
    return entries[:1]


def sign_row(line: int, entries: list[str]) -> Row | None:
    """The row that these words spell, if they are all signs or all words of signs."""
    t = _leading_t(entries)
    if t is None and entries and all(map(is_sign, set(entries))):
        codes = {word: _sign(word) for word in set(entries)}
        if len(set(map(is_truth, codes))) > 1:
            return None
        return Row(line, bytes(map(codes.__getitem__, entries)), as_numbers=entries[0] not in "+-")
    entries = entries[1:] if t else _without_sum(line, entries)
    if not entries or not all(map(_WORD_OF_SIGNS.fullmatch, entries)):
        return None
    joined, lengths = "".join(entries), tuple(map(len, entries))
    if joined.isdigit() and len(set(lengths)) > 1 and max(lengths) <= 3:
        return None  # such as 1 10 11
    return Row(line, joined.replace("1", "+").encode(), words=lengths if len(lengths) > 1 else (), t=t)


def drawn_row(line: int, text: str) -> Row | None:
    """A row of a drawing. One with no mark is told by its frame of bars, its dots, or its empty cells."""
    if not _DRAWN.fullmatch(text):
        return None
    if "&" in text:
        text = " ".join(cell.strip() or "-" for cell in text.split("&"))
    cells = "".join(text.translate(_DRAWN_CELLS).split())
    framed = text.startswith("|") and text.endswith("|") and text.count("|") == 2
    if "x" in cells:
        return Row(line, cells.encode())
    return Row(line, cells.encode(), doubtful=not framed) if cells and (framed or "." in text) else None
