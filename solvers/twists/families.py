"""Families of rows, each given as independent choices, and the filtering of them.

The scan's family is all the rows with one compression. The direct listing's is all the rows with
one difference from, or sum with, their mirror image.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations, islice, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cocyclic.diagrams.distributions import distributions
from cocyclic.diagrams.rows import divisors, from_columns
from cocyclic.solvers.stage import Notes
from cocyclic.solvers.twists import images
from cocyclic.solvers.twists.filter import spectrum
from cocyclic.solvers.twists.kernels import Flags, compressions, sift

_KERNEL_ROWS = 1 << 18  # the most rows in one call of the kernel


class Family(NamedTuple):
    slots: list[list[int]]
    """A member takes one option from each slot. Different slots mark different columns."""
    symmetries: images.Maps
    """The operations that map the family to itself."""


@cache
def _allowed_weights(t: int) -> Flags:
    return np.isin(np.arange(t + 1), [k for distribution in distributions(t) for k in distribution.marks])


def lifts(t: int, d: int, tail: list[int]) -> Iterator[Family]:
    """A family for each compression to length d that ends in `tail`, is least, and passes the filter."""
    room = 4096
    while True:
        entries = np.array([0] * (d - len(tail)) + tail, np.uint8)
        found = np.empty((room, d), np.uint8)
        count = compressions(entries, d - len(tail), t, _allowed_weights(t), images.affine_maps(d), spectrum(d), found)
        if count <= room:
            break
        room = count
    for compression in found[:count]:
        slots = [
            [from_columns(columns) for columns in combinations(range(j, t, d), k)]
            for j, k in enumerate(compression.tolist())
        ]
        yield Family(slots, images.stabiliser(np.tile(compression, t // d), images.affine_maps(t)))


def _quotient(d: int, divisor: list[int]) -> list[int]:
    """(x^d − 1) / divisor, for a monic divisor. Coefficients run from the highest power down."""
    rest = [1] + [0] * (d - 1) + [-1]
    for i in range(d + 2 - len(divisor)):
        for j in range(1, len(divisor)):
            rest[i + j] -= rest[i] * divisor[j]
    return rest[: d + 2 - len(divisor)]


@cache
def _imprimitive(d: int) -> list[int]:
    """(x^d − 1) / Φ_d: the product of the cyclotomic polynomials of the proper divisors."""
    total = [1]
    for e in [1, *divisors(d)][:-1]:
        total = np.convolve(total, _quotient(e, _imprimitive(e))).tolist()
    return total


@cache
def _continuation(t: int) -> NDArray[np.int64]:
    """The matrix that takes the entries −h … h of a vector that vanishes at the primitive roots to all t."""
    recurrence = np.array(_imprimitive(t)[:0:-1])
    r = len(recurrence)
    columns = np.eye(r, t, dtype=np.int64)
    for n in range(r, t):
        columns[:, n] = -columns[:, n - r : n] @ recurrence
    return np.roll(columns, -(r // 2), axis=1)


def fillings(t: int, kind: int, first: int, size: int) -> Iterator[Family]:
    """A family for each least pattern that vanishes at the primitive roots, among `size` windows.

    Kind 0 is a − a(1/x). Kinds 1 and 2 are a + a(1/x), with column 0 unmarked and marked. The entries
    1 … h of a window are the ternary digits of its number; `size` is a power of 3 that divides `first`.
    """
    continuation = _continuation(t)
    half = np.empty((size, len(continuation) // 2), np.int64)
    for j in range(half.shape[1]):
        half[:, j] = np.arange(size) // 3**j % 3 if 3**j < size else first // 3**j % 3
    if kind == 0:
        patterns = np.hstack([1 - half[:, ::-1], np.zeros((size, 1), np.int64), half - 1]) @ continuation + 1
    else:
        patterns = np.hstack([half[:, ::-1], np.full((size, 1), 2 * (kind - 1)), half]) @ continuation
    maps = images.dilatations(t)
    patterns = patterns[((patterns >= 0) & (patterns <= 2)).all(axis=1)]
    numbers = patterns[:, maps[:, 1 : half.shape[1] + 1]] @ 3 ** np.arange(half.shape[1])
    for pattern in patterns[numbers[:, 0] == numbers.min(axis=1)].astype(np.uint8):
        slots = [[0, 1] if kind == 0 else [kind - 1]]
        for j in range(1, t // 2 + 1):
            here, there = 1 << j, 1 << (t - j)
            by_difference, by_sum = ([there], [0, here | there], [here]), ([0], [here, there], [here | there])
            slots.append((by_sum if kind else by_difference)[pattern[j]])
        yield Family(slots, images.stabiliser(pattern, maps))


def filter_rows(t: int, families: Iterable[Family], part: int, parts: int, mirror: bool) -> Notes:
    """Filter one of `parts` shares of these families."""
    roots = spectrum(t)
    primitive = roots.starts[1]
    columns = np.hstack([roots.cos[:, :primitive], roots.sin[:, :primitive], np.ones((t, 1))])
    found = np.empty((_KERNEL_ROWS, t), np.uint8)
    tallies = {"rows_scanned": 0, "mirror_rows": 0}
    rows: set[int] = set()
    for number, (slots, symmetries) in enumerate(families):
        inner, outer, size = [], [], 1
        for slot in sorted(slots, key=len, reverse=True):
            if len(slot) > 1 and size * len(slot) <= _KERNEL_ROWS:
                inner.append(slot)
                size *= len(slot)
            else:
                outer.append(slot)
        starts = np.cumsum([0, *map(len, inner), 1], dtype=np.int64)
        for chosen in islice(product(*outer), (part + number) % parts, None, parts):
            options = images.to_entries([option for slot in inner for option in slot] + [sum(chosen)], t)
            scanned, counted, stored = sift(
                options,
                options.astype(np.float64) @ columns,
                starts,
                _allowed_weights(t),
                symmetries,
                images.affine_maps(t),
                roots,
                mirror,
                found,
            )
            tallies["rows_scanned"] += scanned
            tallies["mirror_rows"] += counted
            rows.update(images.to_rows(found[:stored]))
    return Notes(tallies, frozenset(rows))
