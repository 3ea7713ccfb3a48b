"""Hadamard equivalence, by canonical labelling of McKay's graph with nauty.

Rotations, dilatations, even swappings, odd swappings followed by the complement, and pairs of half
shifts all permute and negate rows and columns (docs/mathematics.md). They are half of the operations,
or a quarter for even t, so an orbit meets at most two classes, or four.
"""

import hashlib
from importlib.util import find_spec
from typing import NamedTuple

from cocyclic.diagrams.diagram import Diagram
from cocyclic.diagrams.rows import half_turn
from cocyclic.errors import MissingExtraError


class Label(NamedTuple):
    certificate: str
    """Equal for two matrices exactly when they are equivalent. It may differ between releases of nauty."""
    automorphisms: int
    """The pairs (P, Q) of signed permutation matrices with P·H·Q = H, (−I, −I) included."""


def shares(diagram: Diagram) -> tuple[Diagram, ...]:
    """Diagrams that stand for equal shares of the orbit, each share lying in one class."""
    shifts = (diagram, diagram.half_shift()) if half_turn(diagram.t) else (diagram,)
    return tuple(image for shifted in shifts for image in (shifted, shifted.complement()))


def require_nauty() -> None:
    if find_spec("pynauty") is None:
        raise MissingExtraError("Hadamard equivalence", "pynauty", "equivalence")


def label(diagram: Diagram) -> Label:
    """The graph has two vertices for each row and for each column, joined where the signed entry is +1."""
    require_nauty()
    import pynauty

    n = 4 * diagram.t
    edges = {
        2 * i + negated: [2 * (n + j) + ((entry < 0) ^ negated) for j, entry in enumerate(row)]
        for i, row in enumerate(diagram.matrix().tolist())
        for negated in (0, 1)
    }
    graph = pynauty.Graph(4 * n, adjacency_dict=edges, vertex_coloring=[set(range(2 * n))])
    _, mantissa, exponent, _, _ = pynauty.autgrp(graph)
    return Label(hashlib.sha256(pynauty.certificate(graph)).hexdigest(), round(mantissa * 10**exponent))
