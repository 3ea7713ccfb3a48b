"""What stands around the data of a statement: sizes, other single values, and sentences."""

import re
from collections.abc import Iterator

from cocyclic.formats.reading import cells
from cocyclic.formats.reading.brackets import Bracket, Prose, Run
from cocyclic.formats.reading.tables import Size

LETTERS = ("A", "B", "C", "D")

_CONSTRUCTORS = {"c", "list", "tuple", "set", "vector", "array", "matrix", "circulant"}
_SIZES = {"order", "shape", "dim", "dims", "nrow", "ncol", "nrows", "ncols"}

_SPACES = re.compile("(?i)[rk]?matrix(?:ring|algebra|space)|gl")

Node = Run | Prose | Bracket


def _function(bracket: Bracket) -> str:
    return bracket.call.rpartition(".")[2].lower()


def counts(node: Node) -> tuple[int, ...]:
    """Its numbers, if they are few enough to be the arguments of a call, or subscripts."""
    if isinstance(node, Bracket):
        return counts(node.children[0]) if len(node.children) == 1 else ()
    numbers = cells.whole_numbers(node.words) if isinstance(node, Run) and len(node.words) <= 3 else None
    return numbers if numbers and min(numbers) >= 0 else ()


def _is_a_space(bracket: Bracket) -> bool:
    """As Magma's `MatrixRing(IntegerRing(), 12)`, which a list of entries follows."""
    return bool(_SPACES.fullmatch(bracket.call))


def is_value(node: Node) -> bool:
    """As in `order = 12`, `dim = c(12, 12)`, `range(12)` and `H[0]`."""
    if isinstance(node, Run):
        word = node.words[0]
        single = len(node.words) == 1 and word.strip("+-") and (len(word) < 5 or not cells.is_signs(word))
        return bool(single and node.label and node.label.upper() not in LETTERS)
    if isinstance(node, Prose):
        return False
    if node.children and not counts(node):
        return _is_a_space(node)
    is_call = node.call and node.opening != "{" and (_function(node) not in _CONSTRUCTORS or not node.children)
    return bool(is_call or node.label.lower() in _SIZES)


def stated_size(bracket: Bracket, arguments: list[Run]) -> Size | None:
    """The order that a bracket gives for the data in it, if it gives one."""
    sizes = [*bracket.subscripts, *(k for run in arguments for k in counts(run))]
    for child in bracket.children:
        if isinstance(child, Prose):
            sizes += (
                int(word) for word in cells.words(child.text) if bracket.call and word.isdigit() and len(word) < 9
            )
        elif child.label.lower() in _SIZES and (bracket.opening or isinstance(child, Bracket)):
            sizes += counts(child) * (2 if len(counts(child)) == 1 else 1)
        elif isinstance(child, Bracket) and _function(child) in ("reshape", "view"):
            sizes += counts(child)
        elif isinstance(child, Bracket) and _is_a_space(child):
            sizes += [k for inner in child.children if isinstance(inner, Run) for k in counts(inner)][-1:] * 2
    square = not any(child.label.lower() == "order" for child in bracket.children)
    return Size(sizes[-1], square) if len(sizes) > 1 and sizes[-1] == sizes[-2] > 1 else None


def nodes(bracket: Bracket) -> Iterator[Node]:
    for child in bracket.children:
        yield child
        if isinstance(child, Bracket) and not is_value(child):
            yield from nodes(child)


def is_sentence(statement: Bracket) -> bool:
    """Whether any entries that it has are a part of a title or of code, as in "see [12]" or "Total: 1 of 3"."""
    every = list(nodes(statement))
    runs = [node for node in every if isinstance(node, Run) and not is_value(node)]
    brackets = [node for node in every if isinstance(node, Bracket) and not is_value(node)]
    words = [word for run in runs for word in run.words]
    wordy = any(isinstance(node, Prose) or is_value(node) for node in statement.children)
    labels = {node.label.upper() for node in statement.children} - {""}
    if not wordy and not labels - {*LETTERS} and not any(bracket.call for bracket in brackets):
        return not runs and (not brackets or len(every) > len(brackets))
    if any(b.opening == "{" and b.has_entries for b in brackets) or any(word.count("+") and word[2:] for word in words):
        return not runs
    if wordy and not any(b.has_entries and (b.opening == "[" or b.call) for b in brackets):
        return len(words) < 4 or not all(map(cells.is_signs, words))
    few = len(words) < (3 if len(labels) < 2 else 12) and all(word.strip("+-") and len(word) < 9 for word in words)
    return few and not any(_function(bracket) in _CONSTRUCTORS and bracket.has_entries for bracket in brackets)
