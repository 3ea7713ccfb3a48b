"""The operations by the names that the paper gives them."""

import re
from collections.abc import Callable

from cocyclic.diagrams.diagram import Diagram
from cocyclic.diagrams.orbits import Orbit
from cocyclic.errors import InputError

_BY_LETTER: dict[str, Callable[[Diagram, int], Diagram]] = {
    "c": Diagram.complement,
    "h": Diagram.half_shift,
    "t": Diagram.rotate,
    "v": Diagram.dilate,
}
_NAME = re.compile(r"([chtv])(-?[0-9]{1,9})|s([0-9]),?([0-9])|(basis|representative|williamson)")


def _parsed(operation: str) -> re.Match[str] | None:
    return _NAME.fullmatch(re.sub(r"[_{}\s]", "", operation).lower())


def moves_cells(operation: str) -> bool:
    """Whether it names an operation that moves or complements the cells in the same way in every diagram."""
    match = _parsed(operation)
    return match is not None and match[5] is None


def apply(diagram: Diagram, *operations: str) -> Diagram:
    """Apply the paper's operations to a diagram, from left to right.

    Args:
        diagram: The `Diagram`.
        operations: Like "C2", "T2", "s13" and "V2", or the half shift "H2" of even t. "basis", "representative" and
            "williamson" give the basis form, the orbit's representative, and the rotation whose axis is column 0.

    Returns:
        The new `Diagram`.

    Raises:
        InputError: An operation is unknown, or does not apply to this diagram.

    >>> apply(Diagram.from_coboundaries(5, [14, 18, 3, 11, 8, 5]), "s13").sets
    ((14, 18), (7,), (8,), (1, 9))
    """
    for operation in operations:
        match = _parsed(operation)
        if match is None:
            raise InputError(
                f"unknown operation {operation!r}; expected one like C2, T2, s13, V2 or H2, "
                "or basis, representative or williamson"
            )
        letter, number, first, second, word = match.groups()
        if letter:
            diagram = _BY_LETTER[letter](diagram, int(number))
        elif first:
            diagram = diagram.swap(int(first), int(second))
        elif word == "representative":
            diagram = Orbit.of(diagram).representative
        else:
            diagram = diagram.basis_form() if word == "basis" else diagram.williamson_form()
    return diagram
