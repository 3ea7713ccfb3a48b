"""Even t = 2n: each row splits into a periodic and a negaperiodic half row. See docs/even.md.

`split` and `scan` are the two engines. They share `halves`, and end alike, with `cases` that `distinct` reduces.
"""

from cocyclic.solvers.even.scan import HalfMatching, HalfScan
from cocyclic.solvers.even.split import Split, SplitByHeaviest, quickest_split

__all__ = ["HalfMatching", "HalfScan", "Split", "SplitByHeaviest", "quickest_split"]
