"""An orbit's portion: those of its matrices that meet the user's constraints."""

from dataclasses import dataclass
from typing import Any

from cocyclic.diagrams import Diagram, Orbit


@dataclass(frozen=True)
class Portion:
    orbit: Orbit
    matrices: int
    williamson: int
    """How many of those have column 0 as an axis."""
    diagram: Diagram
    """One of the orbit that meets the constraints. It need not be in basis form."""

    def record(self) -> dict[str, Any]:
        return self.diagram.record(constrained=True) | {"orbit_size": self.orbit.size, "matrices": self.matrices}


class OutOfTimeError(Exception):
    """The time limit came while an orbit was being filtered or listed."""
