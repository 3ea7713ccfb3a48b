"""How much something that did not parse is like data, and the words for what is wrong with it."""

import re
from collections import Counter
from collections.abc import Sequence
from math import sqrt

from cocyclic.formats.items import LineError, excerpt
from cocyclic.formats.reading import cells
from cocyclic.formats.reading.tables import Leftover

_MANY_SIGNS = re.compile(r"[-+]{3}\+|\+[-+]{3}|[01]{9}")
_A_SET = re.compile(r"\{\s{0,9}[0-9]{1,9}\s{0,9},|,\s{0,9}[0-9]{1,9}\s{0,9}\}|\{\s{0,9}\{\s{0,9}[0-9}]|\"coboundaries")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}")
_BRACKETS = re.compile(r"[\[\](){}]")
_ROOT = re.compile(r"(?i)1 ?/ ?(?:sqrt|√)|\{1\}\{\\sqrt|sqrt[(\[][0-9]+[)\]] ?/ ?[0-9]")


def words(text: str) -> list[str]:
    return cells.words(_BRACKETS.sub(" ", text))


def _has_roots(text: str) -> bool:
    return len(_ROOT.findall(text)) >= 4


def _magnitude(entries: Sequence[str]) -> str | None:
    """The c, if nearly all the entries are c and −c, for a number other than 1."""
    if len(entries) < 4:
        return None
    size, times = Counter(word.replace("-", "", 1).lstrip("+") for word in entries).most_common(1)[0]
    is_number = re.search("[0-9]", size) and not cells.is_sign(size)
    return size if is_number and 10 * times >= 9 * len(entries) and any("-" in word for word in entries) else None


def _signs_in(word: str) -> int:
    if cells.is_sign(word):
        return 1
    if len(word) >= 3 and word.strip("-") and cells.is_signs(word) and (len(word) >= 6 or not word.isdigit()):
        return len(word)
    signs = word.count("+") + word.count("-")
    return signs if "+" in word and signs >= max(4, len(word) - 2) else 0


def _of_one_kind(tally: Counter[str]) -> Counter[str]:
    """No table mixes truth values with other signs, so the fewer of the two are only words."""
    truths = Counter({word: times for word, times in tally.items() if cells.is_truth(word)})
    others = Counter({word: times for word, times in (tally - truths).items() if _signs_in(word)})
    return tally - min(truths, others, key=Counter.total)


def signs(rows: Sequence[Sequence[str]]) -> int:
    """The signs in these rows of words; or 0 where the rows are something else, with some signs by chance."""
    entries = [word for row in rows for word in row]
    if _magnitude(entries):
        return len(entries)
    tally = _of_one_kind(Counter(entries))
    others = {word for word in tally if cells.is_entry(word) and not _signs_in(word)}
    count = sum(_signs_in(word) * times for word, times in tally.items())
    zeros = sum(times for word, times in tally.items() if cells.is_zero(word))
    outnumbered = count - zeros < sum(tally[word] for word in others) or 4 * count < 3 * len(entries)
    in_every_row = len(rows) > 1 and not any(others.isdisjoint(row) for row in rows)
    return 0 if outnumbered or in_every_row else count


def holds_data(text: str) -> bool:
    """Whether a quoted string has a set or a table in it."""
    return bool(_A_SET.search(text)) or signs([words(text.replace("\\n", " "))]) >= 12


def looks_like_data(text: str) -> bool:
    """Whether text that did not parse is more likely damaged data than a title."""
    text = _DATE.sub("date", text)
    if _A_SET.search(text) or (_MANY_SIGNS.search(text) and not re.search("[A-Za-z]{3}.[A-Za-z]", text)):
        return True
    entries = words(text)
    count = sum(cells.is_sign(word) or word in ("x", "X") for word in entries)
    numbers = sum(cells.is_entry(word) and word.strip("-") != "" for word in entries)
    if count >= 12 or (count >= 3 and 2 * count > len(entries)) or _magnitude(entries) or _has_roots(text):
        return True
    return numbers >= 4 and 4 * numbers > 3 * len(entries)


def scaling(size: float) -> str | None:
    """What to do with a table of ± this size, if it is an orthonormal matrix."""
    order = round(1 / size**2) if 0.01 < size < 0.8 else 0
    order = order if order == 2 else 4 * round(order / 4)
    if abs(size * sqrt(order) - 1) > 0.02:
        return None
    return f"the entries are ±1/√{order}, as in an orthonormal matrix; scale it by √{order}, and round to ±1"


def not_a_sign(line: int, entries: list[str]) -> LineError:
    odd = next((word for word in entries if not cells.is_sign(word) and word.strip("+-")), entries[0])
    if re.fullmatch(r"[-+]?[0-9]?\.[0-9]+(?:[eE][-+]?[0-9]{1,2})?", odd) and len(entries) > 1:
        is_uniform = len({word.lstrip("+-")[:8] for word in entries}) == 1
        if is_uniform and (advice := scaling(abs(float(odd)))):
            return LineError(line, advice)
    return LineError(line, f"the entry {odd if odd.isdigit() else excerpt(odd)} is not +1, -1 or 0, in a row of signs")


def unreadable(line: int, text: str) -> LineError:
    if re.search(r"\.\.\.|[⋮⋯]", text):
        return LineError(line, "the printout leaves entries out, at '...'; print it whole")
    entries = words(re.split("[=:]", text)[-1])
    if _has_roots(text) or "/" in (_magnitude(entries) or ""):
        return LineError(line, "the entries are fractions, as in an orthonormal matrix; scale it so that they are ±1")
    odd = next((word for word in entries if not cells.is_entry(word) and word.strip("xX-")), text)
    return LineError(
        line, f"cannot read {excerpt(odd)} in what looks like data; if the line is a title, start it with #"
    )


def leftover(fault: LineError, lines: Sequence[int], rows: Sequence[Sequence[str]], name: str, text: str) -> Leftover:
    """Rows of words that did not parse. `text` has any brackets that they stood in."""
    count = signs(rows)
    like_sets = count == 0 and not any(word.startswith("-") or "." in word for row in rows for word in row)
    is_data = bool(_A_SET.search(text)) or _has_roots(text)
    is_data |= name.upper() in ("A", "B", "C", "D") and count >= 5
    return Leftover(min(lines), max(lines), fault, name, len(rows), count, like_sets, is_data)
