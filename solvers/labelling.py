"""Canonical labelling as work units: nauty cannot be interrupted."""

from collections.abc import Iterator
from dataclasses import dataclass

from cocyclic.diagrams import Diagram
from cocyclic.diagrams.equivalence import label
from cocyclic.solvers.stage import Notes, Stage


@dataclass(frozen=True)
class Labelling(Stage):
    """A unit's one tally is the order of a matrix's automorphism group, under the name of its certificate."""

    diagrams: tuple[Diagram, ...]

    name = "labelling"

    @property
    def units(self) -> int:
        return len(self.diagrams)

    @property
    def layout(self) -> str:
        return "v1: a matrix a unit"

    @property
    def rough_seconds(self) -> float:
        return self.units * 0.1 * (self.t / 20) ** 3

    def solve(self, unit: int) -> Iterator[Notes]:
        certificate, automorphisms = label(self.diagrams[unit])
        yield Notes({certificate: automorphisms})
