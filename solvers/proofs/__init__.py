"""Proofs that a cube has no further model: making them, and checking them. See docs/proofs.md."""

from cocyclic.solvers.proofs.auditing import CubeAudit
from cocyclic.solvers.proofs.proving import ProvedSearch

__all__ = ["CubeAudit", "ProvedSearch"]
