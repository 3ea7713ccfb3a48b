"""Half rows as words, and what the operations do to them.

A row of length 2n is P·(1 + xⁿ) + N·(1 − xⁿ). Bit j of its *support* says that column j belongs to P
and not to N, and bit j of its *signs* that the entry there is −1. A half row is *normal* if its first
entry is +1, which a complement or a half shift can always bring about.
"""

from collections.abc import Sequence

from cocyclic.diagrams import Diagram
from cocyclic.solvers.parts.jit import leaf, trailing_zeros

PERIODIC, NEGAPERIODIC = 0, 1
"""The two sides."""

ODD_COLUMNS = 0x2AAAAAAAAAAAAAAA


def joined(n: int, supports: Sequence[int], signs: Sequence[int]) -> Diagram:
    """The diagram with these rows."""
    ones = (1 << n) - 1
    return Diagram.from_rows(2 * n, ((m ^ s ^ ones) << n | m for s, m in zip(supports, signs, strict=True)))


@leaf
def side_support(support: int, side: int, n: int) -> int:
    return support ^ ~(-1 << n) if side else support


@leaf
def normal(columns: int, signs: int) -> int:
    return signs ^ columns if signs & columns & -columns else signs


@leaf
def rotated(word: int, places: int, n: int) -> int:
    """Move column j to j + places modulo n, for 0 ≤ places < n."""
    return (word << places | word >> (n - places)) & ~(-1 << n)


@leaf
def moved(columns: int, signs: int, side: int, ratio: int, places: int, n: int) -> tuple[int, int]:
    """The columns and the normal signs of a half row, after column j has moved to ratio·j + places."""
    image = image_signs = 0
    while columns:
        j = trailing_zeros(columns)
        columns &= columns - 1
        target = (ratio * j + places) % (2 * n)
        wrapped = target >= n
        image |= 1 << (target - n * wrapped)
        image_signs |= ((signs >> j ^ side & wrapped) & 1) << (target - n * wrapped)
    return image, normal(image, image_signs)
