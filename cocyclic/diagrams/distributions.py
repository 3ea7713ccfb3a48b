"""Distributions: the paper's Algorithm 1, and its bounds on the number of coboundaries.

For t = 2m + 1, a row of k = m − i marks gives k(t−k)/2 paths, which is the most that a row can give
less the triangular number i(i+1)/2. The rows of a Hadamard diagram fall short by m in all. For either
parity, that says that the squares (t − 2k)² of the four rows add up to 4t.
"""

from dataclasses import dataclass
from math import isqrt
from typing import Any

from cocyclic.diagrams.rows import MAX_T, check_t, half_turn


def row_paths(t: int, marks: int) -> int:
    """The paths that a row with this many marks gives over the matrix rows n ≡ 1 mod 4, up to 2t − 1.

    For even t the weight decides only the sum over all such rows, so that is taken.
    """
    return marks * (t - marks) // (1 if half_turn(t) else 2)


@dataclass(frozen=True)
class Distribution:
    """One way for four rows to give t(t−1)/2 paths, or t(t−1) for even t.

    Attributes:
        t: The length of a row.
        marks: The marks of each row, up to complement, largest first.

    >>> (only,) = distributions(5)
    >>> only.marks, only.paths, only.squares
    ((2, 2, 1, 1), (3, 3, 2, 2), (3, 3, 1, 1))
    """

    t: int
    marks: tuple[int, ...]

    @property
    def paths(self) -> tuple[int, ...]:
        """The distribution as the paper writes it."""
        return tuple(row_paths(self.t, k) for k in self.marks)

    @property
    def triangular(self) -> tuple[int, ...]:
        """Four triangular numbers with sum (t−1)/2. Even t has none."""
        if half_turn(self.t):
            return ()
        return tuple(row_paths(self.t, self.t // 2) - paths for paths in self.paths)

    @property
    def squares(self) -> tuple[int, ...]:
        """Four numbers of the parity of t whose squares have sum 4t, largest first."""
        return tuple(self.t - 2 * k for k in reversed(self.marks))

    def record(self) -> dict[str, Any]:
        return {
            "distribution": list(self.paths),
            "marks": list(self.marks),
            "triangular": list(self.triangular),
            "squares": list(self.squares),
        }


def distributions(t: int) -> list[Distribution]:
    """The distributions that a Hadamard diagram can have: the paper's Algorithm 1.

    Args:
        t: The length of a row, from 1 to 10,001.

    Returns:
        The `Distribution`s, in decreasing order.

    Raises:
        InputError: t is out of range.

    >>> [d.paths for d in distributions(7)]
    [(6, 6, 6, 3), (6, 5, 5, 5)]
    """
    t = check_t(t, MAX_T)
    found = []
    for a in range(t % 2, isqrt(t) + 1, 2):
        after_a = 4 * t - a * a
        for b in range(a, isqrt(after_a // 3) + 1, 2):
            after_b = after_a - b * b
            for c in range(b, isqrt(after_b // 2) + 1, 2):
                d = isqrt(after_b - c * c)
                if c * c + d * d == after_b:
                    found.append(Distribution(t, tuple((t - root) // 2 for root in (a, b, c, d))))
    return found


def row_bounds(t: int) -> tuple[int, int]:
    """The paper's bounds (t ± √(4t−3))/2 on the coboundaries in one coset, or t/2 ± √t for even t."""
    fewest = (t - isqrt(4 * t - 3 * (t % 2)) + 1) // 2
    return fewest, t - fewest


def total_bounds(t: int) -> tuple[int, int]:
    """The paper's bounds 2(t ± √t) on the number of coboundaries."""
    return 2 * t - isqrt(4 * t), 2 * t + isqrt(4 * t)
