"""Four words in order, in compiled code."""

from cocyclic.solvers.native.jit import leaf

Four = tuple[int, int, int, int]


@leaf
def in_order(a: int, b: int, c: int, d: int) -> Four:
    """The four, from the least to the greatest."""
    a, b = min(a, b), max(a, b)
    c, d = min(c, d), max(c, d)
    a, c = min(a, c), max(a, c)
    b, d = min(b, d), max(b, d)
    return a, min(b, c), max(b, c), d
