"""Paths and intersections: the paper's reading of the sum of one row of a cocyclic matrix."""

from cocyclic.diagrams.rows import half_turn, rotate
from cocyclic.errors import InputError

Rows = tuple[int, int, int, int]

NEGATIVE_COSETS = ((), (1, 3), (1, 2), (2, 3))
"""For each coset of g, the cosets of h where the representative cocycle R[g,h] is −1."""


def deciding_rows(t: int) -> range:
    """The rows 5 … 2t + 2 of the matrix, or 5 … 2t + 1 for even t. It is Hadamard exactly when they sum to 0."""
    return range(5, 2 * t + (2 if half_turn(t) else 3))


def _element(t: int, n: int) -> tuple[int, int]:
    if not 1 <= n <= 4 * t:
        raise InputError(f"row {n} is outside 1 … {4 * t}")
    return divmod(n - 1, 4)


def times(t: int, n: int, k: int) -> int:
    """The product of the group elements numbered n and k."""
    return 4 * (((n - 1) // 4 + (k - 1) // 4) % t) + (((n - 1) % 4) ^ ((k - 1) % 4)) + 1


def paths_and_intersections(t: int, rows: Rows, n: int) -> tuple[int, int]:
    """(c_n, I_n): half the size of X_n = {h : φ(h) ≠ φ(g_n h)}, and its members where R[n,h] = −1."""
    shift, coset = _element(t, n)
    ends = [(rows[i] ^ rotate(rows[i ^ coset], shift, t)).bit_count() for i in range(4)]
    return sum(ends) // 2, sum(ends[i] for i in NEGATIVE_COSETS[coset])


def open_paths(t: int, coboundaries: tuple[int, ...], n: int) -> list[tuple[int, ...]]:
    """The n-paths as chains of coboundaries, each the product of g_n and the next. Cycles are no paths."""
    _element(t, n)
    members = set(coboundaries)
    following = {times(t, n, k): k for k in coboundaries}
    chains = []
    for start in coboundaries:
        if times(t, n, start) not in members:
            chain = [start]
            while chain[-1] in following:
                chain.append(following[chain[-1]])
            chains.append(tuple(chain))
    return chains


def intersection_columns(t: int, coboundaries: tuple[int, ...], n: int) -> list[int]:
    negative, members = NEGATIVE_COSETS[_element(t, n)[1]], set(coboundaries)
    columns = (h for h in range(1, 4 * t + 1) if (h - 1) % 4 in negative)
    return [h for h in columns if (h in members) != (times(t, n, h) in members)]
