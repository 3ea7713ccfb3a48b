"""The theorems that make nearly every Hadamard diagram symmetric, and the searches they leave. See docs/symmetry.md."""

from cocyclic.solvers.symmetry.arguments import Argument, arguments
from cocyclic.solvers.symmetry.stages import Fillings, Levels, PoleRows, searches

__all__ = ["Argument", "Fillings", "Levels", "PoleRows", "arguments", "searches"]
