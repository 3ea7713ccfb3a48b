"""The steps of Algorithm 2: ingredients, recipes, and the balance of the paths of even length.

Take the paths that alternate between rows a and b at shift s. Those of even length that give two
intersections, less those that give none, number ±Σ_j (a_j·b_(j+s) − b_j·a_(j+s)): call that the
imbalance of (a, b). Each matrix row n ≢ 1 mod 4 pairs off the four rows, and asks that the two
imbalances cancel. All shifts are compared at once through a linear hash, and then exactly.
"""

import random
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cocyclic.diagrams import Diagram

Words = NDArray[np.int64]

_DIGIT = 5  # bits for each entry of an ingredient: two entries add up to less than t < 32
_BUCKETS = 1 << 14


class Pantry(NamedTuple):
    """All rows of one weight, sorted by ingredient."""

    ingredients: Words
    starts: Words
    """Ingredient i is made by the rows starts[i] … starts[i+1] − 1."""
    rows: Words
    rotations: Words
    """For a row that is least among its rotations, their number; 0 for the others."""
    marks: NDArray[np.int8]
    skewed: NDArray[np.int32]
    """marks[a] · skewed[b] is the hash of the imbalance of (a, b)."""


@lru_cache(maxsize=4)
def pantry(t: int, weight: int) -> Pantry:
    rows = np.arange(1 << t, dtype=np.int64)
    rows = rows[np.bitwise_count(rows) == weight]
    keys, least, fixed = np.zeros_like(rows), rows.copy(), np.ones_like(rows)
    for shift in range(1, t):
        rotated = ((rows >> shift) | (rows << (t - shift))) & ((1 << t) - 1)
        least = np.minimum(least, rotated)
        fixed += rotated == rows
        if 2 * shift < t:
            keys |= np.bitwise_count(rows & ~rotated).astype(np.int64) << (_DIGIT * (shift - 1))
    order = np.argsort(keys, kind="stable")
    ingredients, starts = np.unique(keys[order], return_index=True)
    marks = ((rows[order, None] >> np.arange(t)) & 1).astype(np.int8)
    half = random.Random(0).sample(range(1 << 21), t // 2)
    weights = np.array([0, *half, *(-w for w in reversed(half))], np.int32)
    skew = weights[(np.arange(t)[:, None] - np.arange(t)) % t]
    rotations = np.where(least == rows, t // fixed, 0)[order]
    return Pantry(ingredients, np.append(starts, len(rows)), rows[order], rotations, marks, marks @ skew)


def _pair_sums(first: Words, second: Words, residue: int, modulus: int) -> Iterator[tuple[int, int, int]]:
    """(sum, i, j) for the pairs of ingredients whose sum has this residue."""
    classes: dict[int, list[tuple[int, int]]] = {}
    for j, key in enumerate(second.tolist()):
        classes.setdefault(key % modulus, []).append((j, key))
    for i, key in enumerate(first.tolist()):
        for j, other in classes.get((residue - key) % modulus, ()):
            yield key + other, i, j


def recipes(t: int, pantries: list[Pantry], residue: int, modulus: int) -> Iterator[tuple[int, ...]]:
    """The four ingredients with sum (t, …, t), by meeting in the middle. Those of one pantry come in order."""
    target = sum(t << (_DIGIT * i) for i in range(t // 2))
    a, b, c, d = (p.ingredients for p in pantries)
    halves: dict[int, list[tuple[int, int]]] = {}
    for total, i, j in _pair_sums(a, b, residue, modulus):
        if a is not b or i <= j:
            halves.setdefault(total, []).append((i, j))
    for total, k, n in _pair_sums(c, d, target - residue, modulus):
        if c is not d or k <= n:
            for i, j in halves.get(target - total, ()):
                if b is not c or j <= k:
                    yield i, j, k, n


def balanced(t: int, pantries: list[Pantry], recipe: tuple[int, ...]) -> Iterator[tuple[Diagram, int]]:
    """The Hadamard diagrams of a recipe, with the first row up to rotation, and how many each stands for."""
    spans = [np.arange(p.starts[i], p.starts[i + 1]) for p, i in zip(pantries, recipe, strict=True)]
    spans[0] = spans[0][pantries[0].rotations[spans[0]] > 0]

    def imbalance(i: int, j: int) -> NDArray[np.int32]:
        hashes: NDArray[np.int32] = pantries[i].marks[spans[i]] @ pantries[j].skewed[spans[j]].T
        return hashes

    left, right = imbalance(0, 1), -imbalance(2, 3)
    present = np.zeros(_BUCKETS, np.bool_)
    present[left % _BUCKETS] = True
    c, d = np.nonzero(present[right % _BUCKETS])
    a, b, pair = np.nonzero(left[:, :, None] == right[c, d])
    if len(a) == 0:
        return
    c, d = c[pair], d[pair]
    even = (imbalance(0, 2)[a, c] == imbalance(1, 3)[b, d]) & (imbalance(0, 3)[a, d] == -imbalance(1, 2)[b, c])
    for chosen in zip(spans[0][a[even]], spans[1][b[even]], spans[2][c[even]], spans[3][d[even]], strict=True):
        diagram = Diagram.from_rows(t, (p.rows[i] for p, i in zip(pantries, chosen, strict=True)))
        if diagram.is_hadamard:
            yield diagram, int(pantries[0].rotations[chosen[0]])
