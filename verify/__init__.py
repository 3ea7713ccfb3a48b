"""The dense check H·Hᵀ = n·I, from the cocycle's definition. It imports nothing of the project."""

from .dense import Defect, cocyclic_matrix, first_defect, is_hadamard

__all__ = ["Defect", "cocyclic_matrix", "first_defect", "is_hadamard"]
