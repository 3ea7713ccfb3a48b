"""Count the Z_t × Z_2²-cocyclic Hadamard matrices again, with numpy and nothing else.

docs/proofs/recount.md proves each step, under the same numbers and letters. To run this file alone:

    python recount.py T [all | symmetric | non-symmetric]

A row is t entries ±1. It is held as an integer whose bit j is set where entry j is −1: a mark.
A diagram is four rows. The functions on rows take one row, or a numpy array of them.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, combinations_with_replacement, permutations, product
from math import cos, gcd, pi, prod
from random import Random
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Diagram = tuple[int, ...]

GOALS = ("all", "symmetric", "non-symmetric")
LARGEST_T = 62  # a row must fit into an int64
SLOTS = 2**20  # the size of the table in step 6


# Step 1: the conditions


def rotate(a: Any, s: int, t: int) -> Any:
    """The row whose entry j is a(j + s)."""
    s %= t
    wrapped = a & (2**s - 1)
    return (a >> s) | (wrapped << (t - s))


def dilate(a: Any, r: int, t: int) -> Any:
    """The row whose entry r·j is a(j)."""
    return sum(((a >> j) & 1) << (r * j % t) for j in range(t))


def correlation(a: Any, b: Any, s: int, t: int) -> Any:
    """C(a, b, s) = Σ a(j)·b(j + s)."""
    differences = np.bitwise_count(a ^ rotate(b, s, t))
    return t - 2 * differences.astype(np.int8)


def is_solution(diagram: Diagram, t: int) -> bool:
    """Whether (1) the autocorrelations cancel, and (2) every two rows are amicable."""
    for s in range(1, t):
        for a, b in combinations(diagram, 2):
            if correlation(a, b, s, t) != correlation(b, a, s, t):
                return False
        if sum(int(correlation(a, a, s, t)) for a in diagram) != 0:
            return False
    return True


# Step 2: orbits


class Orbit(NamedTuple):
    canonical: Diagram
    matrices: int
    williamson: int  # how many of the matrices have column 0 as an axis


def ratios(t: int) -> list[int]:
    return [r for r in range(1, t + 1) if gcd(r, t) == 1]


def variants(a: int, t: int) -> set[int]:
    """What the complement, and for even t the half shift, make of one row."""
    shifts = {a, rotate(a, t // 2, t)} if t % 2 == 0 else {a}
    return shifts | {row ^ (2**t - 1) for row in shifts}


def shape(diagram: Sequence[int], t: int) -> Diagram:
    """The least variant of each row, in increasing order."""
    return tuple(sorted(min(variants(a, t)) for a in diagram))


def shapes(diagram: Diagram, t: int) -> set[Diagram]:
    """The shapes of all the diagrams in the orbit."""
    odd_columns = sum(2**j for j in range(1, t, 2))
    alternations = [0, odd_columns] if t % 2 == 0 else [0]
    found = set()
    for r in ratios(t):
        dilated = [dilate(a, r, t) for a in diagram]
        for s, alternation in product(range(t), alternations):
            found.add(shape([rotate(a, s, t) ^ alternation for a in dilated], t))
    return found


def orbit_of(diagram: Diagram, t: int) -> Orbit:
    all_shapes = shapes(diagram, t)
    diagrams = williamson = 0
    for rows in all_shapes:
        with_this_shape = len(set(permutations(rows))) * prod(len(variants(a, t)) for a in rows)
        diagrams += with_this_shape
        if all(dilate(a, -1, t) == a for a in rows):
            williamson += with_this_shape
    diagrams_a_matrix = 16 if t % 2 == 0 else 8
    return Orbit(min(all_shapes), diagrams // diagrams_a_matrix, williamson // diagrams_a_matrix)


# Step 3: the weights, and the first row


def weights(t: int) -> list[tuple[int, ...]]:
    """The numbers of marks k_1 ≤ … ≤ k_4 ≤ t/2 with Σ (t − 2k_i)² = 4t."""
    choices = combinations_with_replacement(range(t // 2 + 1), 4)
    return [ks for ks in choices if sum((t - 2 * k) ** 2 for k in ks) == 4 * t]


def rows_of_weight(k: int, t: int, symmetric: bool) -> Integers:
    """All rows with k marks, or those of them with a(j) = a(−j)."""
    pieces = {(2**j) | (2 ** (-j % t)) if symmetric else 2**j for j in range(t)}
    rows = np.zeros(1, np.int64)
    for piece in sorted(pieces):
        extended = rows | piece
        rows = np.concatenate([rows, extended[np.bitwise_count(extended) <= k]])
    return rows[np.flatnonzero(np.bitwise_count(rows) == k)]


def first_rows(k: int, t: int, symmetric: bool) -> Integers:
    """The rows of weight k that no dilatation and rotation makes less. A symmetric search does not rotate."""
    rows = rows_of_weight(k, t, symmetric)
    rotations = [0] if symmetric else range(t)
    for r, s in product(ratios(t), rotations):
        rows = rows[rows <= rotate(dilate(rows, r, t), s, t)]
    return rows


# Step 4: linear forms in the autocorrelation


def form(a: Any, c: Sequence[int], t: int) -> Any:
    """F(a, c) = Σ c(s)·C(a, a, s). Over the four rows of a solution it adds up to 4t·c(0)."""
    return sum(np.int64(c[s]) * correlation(a, a, s, t) for s in range(t))


def bounds(t: int) -> list[list[int]]:
    """Coefficients c with F(a, c) ≥ 0 for every row a. Any integers v would do; cosines prune well."""
    found = []
    for frequency in range(1, t // 2 + 1):
        v = [round(64 * cos(2 * pi * frequency * j / t)) for j in range(t)]
        found.append([sum(v[j] * v[(j + s) % t] for j in range(t)) for s in range(t)])
    return found


def hash_coefficients(t: int) -> list[int]:
    """Coefficients h with h(0) = 0. Any others would do; random ones seldom collide."""
    generator = Random(0)
    return [0] + [generator.randrange(2**40) for _ in range(1, t)]


class Table(NamedTuple):
    rows: Integers
    hashes: Integers  # F(row, h)
    powers: list[NDArray[np.int32]]  # F(row, c), for each c of `bounds`


def table(rows: Integers, t: int) -> Table:
    """Those of the rows that are within every bound."""
    for c in bounds(t):
        rows = rows[form(rows, c, t) <= 4 * t * c[0]]
    powers = [form(rows, c, t).astype(np.int32) for c in bounds(t)]
    return Table(rows, form(rows, hash_coefficients(t), t), powers)


# Step 5: the partners of a first row


class Partners(NamedTuple):
    rows: Integers
    hashes: Integers


def amicable(a: int, rows: Integers, t: int, symmetric: bool) -> Integers:
    """The positions of the rows that are amicable with a. Rows with one axis always are."""
    kept = np.arange(len(rows))
    if not symmetric:
        for s in range(1, t // 2 + 1):
            equal = np.flatnonzero(correlation(rows, a, s, t) == correlation(rows, a, -s, t))
            kept, rows = kept[equal], rows[equal]
    return kept


def partners(a: int, room: list[int], others: Table, t: int, symmetric: bool) -> Partners:
    """The rows that are amicable with a, and fit into the room that it leaves under each bound."""
    kept = amicable(a, others.rows, t, symmetric)
    for powers, most in zip(others.powers, room, strict=True):
        kept = kept[np.flatnonzero(powers[kept] <= most)]
    return Partners(others.rows[kept], others.hashes[kept])


# Step 6: the other three rows


def slot(hashes: Integers) -> Integers:
    """Some middle bits of each. Any would do, but the lowest are nearly always the same."""
    return (hashes >> 8) & (SLOTS - 1)


def triples(total: int, lists: list[Partners], t: int, symmetric: bool) -> Iterator[Diagram]:
    """A row from each of the three lists, such that their hashes add up to the total and the first two are amicable."""
    seconds, thirds, fourths = lists
    fourths_by_hash = defaultdict(list)
    for fourth, fourth_hash in zip(fourths.rows.tolist(), fourths.hashes.tolist(), strict=True):
        fourths_by_hash[fourth_hash].append(fourth)
    occupied = np.zeros(SLOTS, np.bool_)
    occupied[slot(fourths.hashes)] = True
    for second, second_hash in zip(seconds.rows.tolist(), seconds.hashes.tolist(), strict=True):
        wanted = total - second_hash - thirds.hashes
        hits = np.flatnonzero(occupied[slot(wanted)])
        if len(hits) > 0:
            for i in hits[amicable(second, thirds.rows[hits], t, symmetric)]:
                for fourth in fourths_by_hash.get(int(wanted[i]), []):
                    yield second, int(thirds.rows[i]), fourth


# Step 7: the count


def candidates(t: int, symmetric: bool, report: Callable[[int, int], None]) -> Iterator[Diagram]:
    """Diagrams, among which is a member of every orbit of solutions."""
    first_tables = {ks: table(first_rows(ks[0], t, symmetric), t) for ks in weights(t)}
    done, total = 0, sum(len(firsts.rows) for firsts in first_tables.values())
    limits = [4 * t * c[0] for c in bounds(t)]
    for ks, firsts in first_tables.items():
        tables = {k: table(rows_of_weight(k, t, symmetric), t) for k in set(ks[1:])}
        for i, a in enumerate(firsts.rows.tolist()):
            room = [limit - int(powers[i]) for limit, powers in zip(limits, firsts.powers, strict=True)]
            by_weight = {k: partners(a, room, tables[k], t, symmetric) for k in tables}
            lists = sorted((by_weight[k] for k in ks[1:]), key=lambda some: len(some.rows))
            for others in triples(-int(firsts.hashes[i]), lists, t, symmetric):
                yield a, *others
            done += 1
            report(done, total)


def orbits(t: int, goal: str = "all", report: Callable[[int, int], None] = lambda done, total: None) -> list[Orbit]:
    """Every orbit of the goal, once. `report` is told how many first rows are done, and of how many."""
    if goal not in GOALS or not 1 <= t <= LARGEST_T:
        raise ValueError(f"t must be from 1 to {LARGEST_T}, and the goal one of {', '.join(GOALS)}")
    seen: set[Diagram] = set()
    found = []
    for diagram in candidates(t, goal == "symmetric", report):
        if shape(diagram, t) not in seen and is_solution(diagram, t):
            seen |= shapes(diagram, t)
            found.append(orbit_of(diagram, t))
    if goal == "non-symmetric":
        found = [orbit for orbit in found if orbit.williamson == 0]
    return sorted(found)


if __name__ == "__main__":
    answer = orbits(t=int(sys.argv[1]), goal=sys.argv[2] if len(sys.argv) > 2 else "all")
    print(sum(orbit.matrices for orbit in answer), "matrices in", len(answer), "orbits")
