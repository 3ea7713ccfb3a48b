"""Group half rows by twist, in exact arithmetic modulo a prime p ≡ 1 mod t.

The rows of every Hadamard diagram lie in one group, after a rotation and a dilatation. A *list* here
is the half rows of one side, with the support of the row that each would belong to.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cocyclic.diagrams.rows import units
from cocyclic.solvers.even.halves import NEGAPERIODIC, PERIODIC
from cocyclic.solvers.even.labels import images, twists_and_powers
from cocyclic.solvers.even.scan import Scanned, orders
from cocyclic.solvers.parts.jit import Words
from cocyclic.solvers.parts.plain_join import Positions, equal_pairs
from cocyclic.solvers.twists.grouping import field

FEW_POWERS = 200
"""With more different powers than this, nearly every one is in some sum, and they are not tried."""
SMALL_GROUP = 500
"""It is quicker to join this many half rows as they are than to split them further."""

Flags = NDArray[np.bool_]


class Halves(NamedTuple):
    """Half rows of one side, in the order of their supports."""

    supports: Words
    signs: Words
    anchors: Flags
    """Whether it can be half of the row that fixes the dilatation."""

    def where(self, chosen: Flags | Positions) -> "Halves":
        return Halves(self.supports[chosen], self.signs[chosen], self.anchors[chosen])

    def above(self, supports: Words) -> "Halves":
        """Those with one of these supports."""
        return self.where(equal_pairs(np.unique(supports), self.supports)[1])

    def columns(self, side: int, n: int) -> Words:
        return self.supports ^ (side << n) - side


Group = tuple[Halves, Halves]


def _moved(n: int, side: int, supports: Words, signs: Words, ratio: int, places: Words | int) -> tuple[Words, Words]:
    others = (side << n) - side
    columns, signs = images(n, side, supports ^ others, signs, ratio, places + np.zeros_like(supports))
    return columns ^ others, signs


def _turns(n: int, supports: Words, signs: Words) -> tuple[Positions, Positions]:
    """Each half row N with the rotation that makes its twist at order t least, or with all if it has none."""
    p, root_powers = field(2 * n)
    twists = twists_and_powers(supports ^ ~(-1 << n), signs, 1, p, root_powers)[0]
    values, positions = np.unique(twists, return_inverse=True)
    turned = values[:, None] * root_powers[::2] % p
    value, places = np.nonzero(turned == turned.min(axis=1, keepdims=True))
    rows, chosen = equal_pairs(positions, value)
    return rows, places[chosen]


def _aligned_images(n: int, scanned: Sequence[Scanned]) -> Iterator[Group]:
    """For each dilatation, the images of the supports that are no rotation of an earlier one."""
    classes = np.array([support for support, _, _ in scanned])
    periodic, negaperiodic = [signs for _, signs, _ in scanned], [signs for _, _, signs in scanned]
    p_owners, n_owners = (np.repeat(np.arange(len(classes)), [*map(len, side)]) for side in (periodic, negaperiodic))
    p_signs, n_signs = np.concatenate(periodic), np.concatenate(negaperiodic)
    every_class, every_turn = np.divmod(np.arange(len(classes) * n), n)
    seen = np.empty(0, np.int64)
    for ratio in units(2 * n):
        rotations = _moved(n, PERIODIC, classes[every_class], 0 * every_class, ratio, every_turn)[0]
        necklaces = rotations.reshape(-1, n).min(axis=1)
        new = ~np.isin(necklaces, seen)[n_owners]
        seen, owners = np.union1d(seen, necklaces), n_owners[new]

        supports, signs = _moved(n, NEGAPERIODIC, classes[owners], n_signs[new], ratio, 0)
        rows, places = _turns(n, supports, signs)
        supports, signs = _moved(n, NEGAPERIODIC, supports[rows], signs[rows], 1, places)
        order = np.lexsort((signs, supports))
        order = order[(np.diff(supports[order], prepend=-1) | np.diff(signs[order], prepend=-1)) != 0]
        second = Halves(supports[order], signs[order], np.full(len(order), ratio == 1))

        frames = np.unique(supports, return_index=True)[1]  # one way to each of these supports
        frame, row = equal_pairs(owners[rows[frames]], p_owners)
        supports, signs = _moved(n, PERIODIC, classes[p_owners[row]], p_signs[row], ratio, places[frames[frame]])
        yield Halves(supports, signs, np.full(len(row), ratio == 1)), second


def aligned(n: int, scanned: Sequence[Scanned], mirror: bool) -> Group:
    """All images of the half rows N with the least twist at order t or none, and of the P that go with them."""
    lists = []
    for side, parts in enumerate(zip(*_aligned_images(n, scanned), strict=True)):
        halves = Halves(*map(np.concatenate, zip(*parts, strict=True)))
        halves = halves.where(np.argsort(halves.supports, kind="stable"))
        if not mirror:
            halves.anchors[halves.anchors] = ~_is_mirrored(n, side, halves.where(halves.anchors))
        lists.append(halves)
    return lists[0], lists[1]


def _is_mirrored(n: int, side: int, halves: Halves) -> Flags:
    """Whether each half row is symmetric about column 0."""
    columns, mirrored = halves.columns(side, n), np.ones(len(halves.signs), np.bool_)
    for j in range(1, n // 2 + 1):
        here = columns >> j & 1
        differing = (halves.signs >> j ^ halves.signs >> (n - j) ^ side) & here
        mirrored &= (here == columns >> (n - j) & 1) & (differing == 0)
    return mirrored


def _summands(powers: list[int], t: int, p: int) -> list[int]:
    """The powers that are among some four with the sum t."""
    sums = {(a + b) % p for a in powers for b in powers}
    return [a for a in powers if any((t - a - b) % p in sums for b in powers)]


def groups(n: int, group: Group, few_powers: int = FEW_POWERS, small: int = SMALL_GROUP) -> Iterator[Group]:
    """For each twist that the half rows determine together, those that fit it."""
    t, (p, root_powers) = 2 * n, field(2 * n)
    levels = [(d, side) for side in (NEGAPERIODIC, PERIODIC) for d in orders(n, side)]
    levels.sort(key=lambda level: -len(units(level[0])))

    def refine(group: Group, level: int) -> Iterator[Group]:
        if not (group[0].anchors.any() or group[1].anchors.any()):
            return
        if level == len(levels) or len(group[0].signs) + len(group[1].signs) <= small:
            yield group
            return
        d, side = levels[level]
        own, other = group[side], group[1 - side]
        twists, powers = twists_and_powers(own.columns(side, n), own.signs, t // d, p, root_powers)
        order = np.argsort(twists, kind="stable")
        values, starts = np.unique(twists[order], return_index=True)
        vanishing = np.flatnonzero(twists == 0)
        for value, members in zip(values, np.split(order, starts[1:]), strict=True):
            different = {*powers[members].tolist(), *powers[vanishing[:1]].tolist()}
            useful = _summands(list(different), t, p) if len(different) <= few_powers else None
            if value == 0 or useful == []:
                continue
            members = np.concatenate([members, vanishing])
            if useful and len(useful) < len(different):
                members = members[np.isin(powers[members], useful)]
            fitting = own.where(np.sort(members))
            partners = other.above(fitting.supports)
            yield from refine((partners, fitting) if side else (fitting, partners), level + 1)

    return refine(group, 0)
