"""The mathematics: diagrams, their paths, the four operations, orbits and distributions."""

from cocyclic.diagrams.diagram import Diagram
from cocyclic.diagrams.orbits import Orbit

__all__ = ["Diagram", "Orbit"]
