"""The dense check H·Hᵀ = n·I, and in `recount` a second count. Neither imports anything of the project."""

from .dense import Defect, cocyclic_matrix, first_defect, is_hadamard

__all__ = ["Defect", "cocyclic_matrix", "first_defect", "is_hadamard"]
