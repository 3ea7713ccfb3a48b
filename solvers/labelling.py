"""Canonical labelling as work units: nauty cannot be interrupted."""

from collections.abc import Iterator
from dataclasses import dataclass

from cocyclic.diagrams import Diagram
from cocyclic.diagrams.equivalence import label
from cocyclic.solvers.stage import Label, Notes, Stage


@dataclass(frozen=True)
class Labelling(Stage):
    """A unit gives the label of one matrix."""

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
        yield Notes(labels=(Label(*label(self.diagrams[unit])),))
