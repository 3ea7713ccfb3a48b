"""Distributions: the paper's Algorithm 1, and its bounds on the number of coboundaries.

A row of k = m − i marks gives k(t−k)/2 paths, which is the most that a row can give less the
triangular number i(i+1)/2. The rows of a Hadamard diagram fall short by m in all.
"""

from dataclasses import dataclass
from math import isqrt
from typing import Any

from cocyclic.diagrams.rows import MAX_T, check_t


def row_paths(t: int, marks: int) -> int:
    """The paths that a row with this many marks gives over the matrix rows n ≡ 1 mod 4."""
    return marks * (t - marks) // 2


@dataclass(frozen=True)
class Distribution:
    """One way for four rows to give t(t−1)/2 paths."""

    t: int
    marks: tuple[int, ...]
    """The marks of each row, up to complement, largest first."""

    @property
    def paths(self) -> tuple[int, ...]:
        """The distribution as the paper writes it."""
        return tuple(row_paths(self.t, k) for k in self.marks)

    @property
    def triangular(self) -> tuple[int, ...]:
        """Four triangular numbers with sum (t−1)/2."""
        return tuple(row_paths(self.t, self.t // 2) - paths for paths in self.paths)

    @property
    def squares(self) -> tuple[int, ...]:
        """Four odd numbers whose squares have sum 4t, largest first."""
        return tuple(self.t - 2 * k for k in reversed(self.marks))

    def record(self) -> dict[str, Any]:
        return {
            "distribution": list(self.paths),
            "marks": list(self.marks),
            "triangular": list(self.triangular),
            "squares": list(self.squares),
        }


def _triangular_root(n: int) -> int:
    """The largest i with i(i+1)/2 ≤ n."""
    return (isqrt(8 * n + 1) - 1) // 2


def distributions(t: int) -> list[Distribution]:
    """All distributions for t, in decreasing order.

    >>> [d.paths for d in distributions(7)]
    [(6, 6, 6, 3), (6, 5, 5, 5)]
    """
    t = check_t(t, MAX_T)
    m = t // 2
    found = []
    for a in range(_triangular_root(m // 4) + 1):
        after_a = m - a * (a + 1) // 2
        for b in range(a, _triangular_root(after_a // 3) + 1):
            after_b = after_a - b * (b + 1) // 2
            for c in range(b, _triangular_root(after_b // 2) + 1):
                rest = after_b - c * (c + 1) // 2
                d = _triangular_root(rest)
                if d * (d + 1) // 2 == rest:
                    found.append(Distribution(t, (m - a, m - b, m - c, m - d)))
    return found


def row_bounds(t: int) -> tuple[int, int]:
    """The paper's bounds (t ± √(4t−3))/2 on the coboundaries in one coset."""
    fewest = (t - isqrt(4 * t - 3) + 1) // 2
    return fewest, t - fewest


def total_bounds(t: int) -> tuple[int, int]:
    """The paper's bounds 2(t ± √t) on the number of coboundaries."""
    return 2 * t - isqrt(4 * t), 2 * t + isqrt(4 * t)
