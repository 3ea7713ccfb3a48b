"""The mathematics: diagrams, their paths, the operations, orbits and distributions."""

from cocyclic.diagrams.diagram import Diagram, Goal
from cocyclic.diagrams.orbits import Orbit

__all__ = ["Diagram", "Goal", "Orbit"]
