"""Orbits under complement, rotations, swappings and dilatations.

t is odd, so the complement changes the parity of the number of marks, which the other operations
and the eight expressions keep. An orbit is therefore twice the orbit of the minimal diagram under
the other three.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any

from cocyclic.diagrams import rows as bits
from cocyclic.diagrams.diagram import Diagram

_Shape = tuple[tuple[int, int], ...]
"""A minimal diagram up to swappings: (marks, row) for its four rows, in increasing order."""


def _shape(rows: Iterable[int]) -> _Shape:
    return tuple(sorted((row.bit_count(), row) for row in rows))


def _rotations(t: int, rows: Sequence[int]) -> set[_Shape]:
    return {_shape(bits.rotate(row, i, t) for row in rows) for i in range(t)}


def _least_rotation(diagram: Diagram) -> _Shape:
    """min(_rotations(…)), trying only the rotations that make one of the lightest rows least."""
    t, fewest = diagram.t, min(row.bit_count() for row in diagram.rows)
    firsts = [(bits.rotate(row, i, t), i) for row in set(diagram.rows) if row.bit_count() == fewest for i in range(t)]
    least = min(firsts)[0]
    return min(_shape(bits.rotate(row, i, t) for row in diagram.rows) for first, i in firsts if first == least)


def _classes(minimal: Diagram) -> set[_Shape]:
    """The dilatations of a minimal diagram, up to rotations and swappings."""
    return {_least_rotation(minimal.dilate(r)) for r in bits.units(minimal.t)}


def _arranged(t: int, shape: _Shape) -> Diagram:
    """The diagram that prints with these rows from top to bottom."""
    return Diagram.from_rows(t, (shape[bits.PRINT_ORDER.index(i)][1] for i in range(4)))


@dataclass(frozen=True, order=True)
class Orbit:
    """The matrices that the four operations make of one diagram.

    >>> orbit = Orbit.of(Diagram.from_coboundaries(5, [14, 18, 3, 11, 8, 5]))
    >>> orbit.representative.sets, orbit.size, orbit.factors
    (((10,), (11,), (8, 16), (1, 17)), 120, (2, 5, 12, 1))
    """

    representative: Diagram
    """Fewest marks, the central column as axis if there is one, and marks increasing down the rows.

    Among such diagrams, the least by its rows from top to bottom, read as binary numbers.
    """
    factors: tuple[int, int, int, int]
    """What complement, rotations, swappings and dilatations in turn multiply the size by."""

    @classmethod
    def of(cls, diagram: Diagram) -> "Orbit":
        t, minimal, axis = diagram.t, diagram.minimal(), diagram.axis
        classes = _classes(minimal)
        if axis is None:
            least = min(classes)
        else:
            at_zero = minimal.rotate(axis)
            least = min(_shape(at_zero.dilate(r).rotate(-(t // 2)).rows) for r in bits.units(t))
        rotated = len({minimal.rotate(i) for i in range(t)})
        orders = len(set(permutations(minimal.rows)))
        swapped = orders * len(_rotations(t, minimal.rows))
        return cls(_arranged(t, least), (2, rotated, swapped // rotated, len(classes)))

    @property
    def size(self) -> int:
        """The number of matrices."""
        complements, rotations, swappings, dilatations = self.factors
        return complements * rotations * swappings * dilatations

    @property
    def is_symmetric(self) -> bool:
        return self.representative.is_symmetric

    @property
    def williamson(self) -> int:
        """The number of matrices with column 0 as an axis."""
        return self.size * len(self.representative.axes) // self.representative.t

    def __iter__(self) -> Iterator[Diagram]:
        """Every matrix once, in basis form."""
        t = self.representative.t
        classes = _classes(self.representative)
        for shape in sorted(s for least in classes for s in _rotations(t, [row for _, row in least])):
            for rows in sorted(set(permutations(row for _, row in shape))):
                diagram = Diagram.from_rows(t, rows)
                yield diagram.basis_form()
                yield diagram.complement().basis_form()

    def __len__(self) -> int:
        return self.size

    def __contains__(self, diagram: object) -> bool:
        return isinstance(diagram, Diagram) and Orbit.of(diagram) == self

    def record(self) -> dict[str, Any]:
        return self.representative.record() | {"orbit_size": self.size}
