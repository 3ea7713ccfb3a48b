"""The join of 2 + 2 in numpy, for short lists: it needs no compiling, and tries every pair."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Positions = NDArray[np.intp]


def equal_pairs(wanted: NDArray[np.generic], ordered: NDArray[np.generic]) -> tuple[Positions, Positions]:
    """All (i, j) with wanted[i] == ordered[j]."""
    starts, stops = (np.searchsorted(ordered, wanted, side) for side in ("left", "right"))
    left = np.repeat(np.arange(len(wanted)), stops - starts)
    return left, np.arange(len(left)) - np.repeat(np.cumsum(stops - starts) - stops, stops - starts)


def _among(values: NDArray[np.int64], ordered: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Whether each value occurs in the sorted array, which is not empty."""
    present: NDArray[np.bool_] = ordered[ordered[:-1].searchsorted(values)] == values
    return present


def plain_join(hashes: Sequence[NDArray[np.int64]], target: int) -> tuple[Positions, ...]:
    """The positions in each of four lists, of all quadruples with this sum."""
    a, b, c, d = hashes
    left, right = np.add.outer(a, b).ravel(), target - np.add.outer(c, d).ravel()
    shorter, longer = sorted((np.sort(left), np.sort(right)), key=len)  # in order, a search stays in the cache
    common = shorter[_among(shorter, longer)]
    if len(common) == 0:
        return (np.empty(0, np.intp),) * 4
    lefts, rights = (np.flatnonzero(_among(sums, common)) for sums in (left, right))
    rights = rights[np.argsort(right[rights])]
    first, second = equal_pairs(left[lefts], right[rights])
    return (*np.divmod(lefts[first], len(b)), *np.divmod(rights[second], len(d)))
