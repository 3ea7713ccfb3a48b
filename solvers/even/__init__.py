"""Even t = 2n: each row splits into a periodic and a negaperiodic half row. See docs/even.md."""

from cocyclic.solvers.even.half_stages import HalfMatching, HalfScan
from cocyclic.solvers.even.split_stage import Split

__all__ = ["HalfMatching", "HalfScan", "Split"]
