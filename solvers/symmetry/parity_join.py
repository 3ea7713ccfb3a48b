"""The join of 2 + 2 for long lists, a parity vector at a time.

The entries of a compression of length M are odd, so its autocorrelations are M modulo 4. A row's *parities* are the
next bit of each. Four autocorrelations can only cancel if an odd number of those bits is set. So the pairs of one
side with given parities can only meet those of the other side with the opposite ones, and there are few of each.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cocyclic.diagrams.rows import units
from cocyclic.solvers.parts.collisions import TABLE_WORDS, collisions
from cocyclic.solvers.parts.hashes import HASH_BITS
from cocyclic.solvers.parts.jit import Shorts, Words, helper, lean_kernel, wrapping_add
from cocyclic.solvers.parts.join import NO_ROOM
from cocyclic.solvers.parts.lanes import item, lanes_above, put
from cocyclic.solvers.parts.powers import POWER_BITS, load_roots, rounded_down
from cocyclic.solvers.symmetry import spectra
from cocyclic.solvers.symmetry.refinements import Entries

_MOST_PARITIES = 13


class _List(NamedTuple):
    """In order of parities."""

    powers: Shorts
    keys: Words
    """The hash, and below it the row's number, where the sum of two keys leaves both numbers whole."""
    parities: Words
    starts: Words
    """[parities]: the first row that has them."""


@helper
def _pairs(first: _List, second: _List, parities: int, pairs: Words) -> int:
    """Store those with these parities that pass the power bound, and return their number, or NO_ROOM."""
    count = 0
    for i in range(len(first.keys)):
        partner = first.parities[i] ^ parities
        start, stop = second.starts[partner], second.starts[partner + 1]
        if 2 * (count + stop - start) > len(pairs):
            return NO_ROOM
        free, key = load_roots(first.powers, i) ^ ~(-1 << POWER_BITS), first.keys[i]
        for j in range(start, stop):
            put(pairs, count, wrapping_add(key, item(second.keys, j)))
            count += lanes_above(load_roots(second.powers, j), free) == 0
    return count


@lean_kernel
def _search(
    lists: tuple[_List, _List, _List, _List], windows: Words, shift: int, pairs: Words, table: Words, found: Words
) -> int:
    count = 0
    for parities in windows:
        lefts = _pairs(lists[0], lists[1], parities, pairs[0])
        rights = _pairs(lists[2], lists[3], parities ^ (len(lists[0].starts) - 2), pairs[1])
        if lefts == NO_ROOM or rights == NO_ROOM:
            return NO_ROOM
        count = collisions(pairs[0], lefts, pairs[1], rights, shift, table, found, count)
    return count if count <= len(found) else NO_ROOM


def _windows(length: int, bits: int, fixed: int) -> Words:
    """The parities that are least under the dilatations by r ≡ 1 modulo `fixed`; or all, if they are cut short."""
    words = least = np.arange(1 << bits)
    for r in units(length) if bits == length // 2 else ():
        if (r - 1) % fixed == 0:
            image = sum(
                (words >> (n - 1) & 1) << (min(r * n % length, -r * n % length) - 1) for n in range(1, bits + 1)
            )
            least = np.minimum(least, image)
    return np.unique(least)


def parity_join(rows: Sequence[Entries], t: int, fixed: int) -> NDArray[np.intp]:
    """[match, list]: the positions of four rows whose autocorrelations are those of a Hadamard diagram.

    The first and third lists should be the shorter of their pairs. Each list must be closed under the dilatations
    by r ≡ 1 modulo `fixed`. At least one image of each match is given.
    """
    length, shifts = rows[0].shape[1], [spectra.autocorrelations(entries) for entries in rows]
    bits, target = min(length // 2, _MOST_PARITIES), spectra.target(t, length)
    low = max(len(rows[1]), len(rows[3])).bit_length()
    shift = max(low + max(len(rows[0]), len(rows[2])).bit_length(), 64 - HASH_BITS)
    lists = []
    for i, entries in enumerate(rows):
        parities = ((shifts[i][:, 1 : bits + 1] - length) >> 2 & 1) @ (1 << np.arange(bits))
        order = np.argsort(parities, kind="stable")
        hashes = spectra.hashes((shifts[i], shifts[i], target - shifts[i], -shifts[i])[i])
        keys = hashes << shift | np.arange(len(entries)) << (0 if i % 2 else low)
        starts = np.searchsorted(parities[order], np.arange((1 << bits) + 1))
        powers = rounded_down(spectra.powers(entries, fixed), 4 * t)
        lists.append(_List(powers[order], keys[order], parities[order], starts))
    windows, table, room = _windows(length, bits, fixed), np.empty(TABLE_WORDS, np.int64), 1 << 12
    while True:
        found = np.empty((room, 2), np.int64)
        count = _search(tuple(lists), windows, shift, np.empty((2, 8 * room), np.int64), table, found)  # type: ignore[arg-type]
        if count != NO_ROOM:
            break
        room *= 4
    numbers = found[:count] & ~(-1 << shift)
    matches: NDArray[np.intp] = np.stack([numbers >> low, numbers & ~(-1 << low)], axis=2).reshape(-1, 4)
    return matches[spectra.are_exact(shifts, matches.T, target)]
