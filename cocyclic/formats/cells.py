"""Read a run of entries that has no brackets in it: signs, a drawing's cells, or whole numbers."""

import re
from functools import lru_cache

from cocyclic.formats.items import MAX_ORDER, LineError
from cocyclic.formats.tokens import Row

PLUS, MINUS, ZERO, MARK = b"+-0x"

_SEPARATORS = str.maketrans(dict.fromkeys(",;|&\"'", " "))
_NUMBER = re.compile(r"[-+]?[0-9]{1,40}(\.[0-9]{0,40})?([eE][-+]?[0-9]{1,3})?")
_WORD_OF_SIGNS = re.compile(r"[-+]+|[01]+|[-1]{3,}")
_DECIMAL_COMMA = re.compile(r"(?<![0-9,])([01]),(0{1,40})(?![0-9]{0,40},)")
_DRAWN = re.compile(r"[-xX._o\s|&,;\[\]()\"]*")
_DRAWN_CODES = str.maketrans("X._o", "x---", ' \t|&,;[]()"')


def words(text: str) -> list[str]:
    return text.translate(_SEPARATORS).split()


@lru_cache(maxsize=256)
def _sign(word: str) -> int:
    """The code of one entry, or 0 if the word is none."""
    if word in ("+", "-"):
        return ord(word)
    if _NUMBER.fullmatch(word) and not (len(word) > 1 and word.isdigit()):
        return {1.0: PLUS, -1.0: MINUS, 0.0: ZERO}.get(float(word), 0)
    return 0


def is_entry(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word) or _WORD_OF_SIGNS.fullmatch(word))


def is_sign(word: str) -> bool:
    return len(word) < 100 and _sign(word) != 0


def with_decimal_points(text: str) -> str:
    """1,0;-1,0 is a row of two entries where the comma is the decimal sign."""
    if "," in text and ("e+0" in text.lower() or (";" in text and "[" not in text) or ",00" in text):
        changed = _DECIMAL_COMMA.sub(r"\1.\2", text)
        if "," not in changed and all(map(is_sign, words(changed))):
            return changed
    return text


def sign_row(line: int, entries: list[str], label: str = "") -> Row | None:
    """The row that these words spell, if they are all signs or all words of signs."""
    if len(entries) > MAX_ORDER and all(map(is_sign, entries[:MAX_ORDER])):
        raise LineError(line, f"a row of {len(entries)} entries is above the limit of {MAX_ORDER}")
    codes = bytes(map(_sign, entries))
    if entries and 0 not in codes:
        return Row(line, codes, label=label)
    t = None
    if len(entries) == 5 and re.fullmatch("[0-9]{1,4}", entries[0]) and int(entries[0]) >= 3:
        binary = all(word.isdigit() for word in entries)
        if not binary or (len(set(map(len, entries[1:]))) == 1 and int(entries[0]) % 2 and len(entries[1]) > 1):
            t, entries = int(entries[0]), entries[1:]
    if not entries or not all(map(_WORD_OF_SIGNS.fullmatch, entries)):
        return None
    joined = "".join(entries)
    lengths = tuple(map(len, entries))
    if joined.isdigit() and len(set(lengths)) > 1 and max(lengths) <= 3:
        return None  # such as 1 10 11
    if max(lengths) > MAX_ORDER or len(joined) > MAX_ORDER:
        raise LineError(line, f"a row of {len(joined)} entries is above the limit of {MAX_ORDER}")
    return Row(line, joined.replace("1", "+").encode(), lengths if len(lengths) > 1 else (), label, t)


def drawn_row(line: int, text: str) -> Row | None:
    """A row of a drawing. One with no mark is told by its frame of bars, its dots, or its empty cells."""
    if not _DRAWN.fullmatch(text):
        return None
    if "&" in text:
        text = " ".join(cell.strip() or "-" for cell in text.split("&"))
    cells = "".join(text.translate(_DRAWN_CODES).split())
    framed = text.startswith("|") and text.endswith("|") and text.count("|") == 2
    if "x" in cells:
        return Row(line, cells.encode())
    return Row(line, cells.encode(), doubtful=not framed) if cells and (framed or "." in text) else None


def whole_numbers(entries: list[str]) -> list[int] | None:
    return list(map(int, entries)) if all(re.fullmatch("[-+]?[0-9]{1,18}", word) for word in entries) else None
