"""Even t = 2n: each row splits into a periodic and a negaperiodic half row. See docs/even.md."""

from cocyclic.solvers.even.split_stage import Split
from cocyclic.solvers.even.twist_stages import HalfMatching, HalfScan

__all__ = ["HalfMatching", "HalfScan", "Split"]
