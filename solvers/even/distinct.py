"""Reduce solutions by the whole group, so that one diagram of each orbit leaves a work unit.

A *case* is four supports, with a list of solutions for each side: any two make a Hadamard diagram. Its
line holds the supports; four labels, equal for rows that can be exchanged in both lists; and the start
and stop of each side's list in the array of signs.

The canonical form of a diagram is its least image with normal half rows and sorted rows, the supports
being compared first. So the frames that make the supports least are found once for a case.
"""

from collections.abc import Iterator

import numpy as np

from cocyclic.diagrams import Diagram, Orbit
from cocyclic.diagrams.rows import units
from cocyclic.solvers.even.halves import ODD_COLUMNS, joined, moved, normal, rotated, side_support
from cocyclic.solvers.parts.jit import Words, helper, kernel, leaf

CASE_WORDS = 12

_Four = tuple[int, int, int, int]


@leaf
def _in_order(a: int, b: int, c: int, d: int) -> _Four:
    a, b, c, d = min(a, b), max(a, b), min(c, d), max(c, d)
    a, c, b, d = min(a, c), max(a, c), min(b, d), max(b, d)
    return a, min(b, c), max(b, c), d


@helper
def _least_frames(n: int, case: Words, ratios: Words, frames: Words) -> tuple[int, _Four]:
    """Store each (ratio, places, alternation, supports) that makes these least. Returns how many, and the least."""
    count, least = 0, (0, 0, 0, 0)
    dilated, supports = np.empty(4, np.int64), np.empty(4, np.int64)
    for ratio in ratios:
        for row in range(4):
            dilated[row] = moved(case[row], 0, 0, ratio, 0, n)[0]
        for places in range(n):
            for alternation in range(2):
                for row in range(4):  # for odd n the alternation exchanges the sides
                    supports[row] = side_support(rotated(dilated[row], places, n), alternation & n, n)
                image = _in_order(supports[0], supports[1], supports[2], supports[3])
                if count == 0 or image < least:
                    count, least = 0, image
                if image == least:
                    frames[count, 0], frames[count, 1], frames[count, 2] = ratio, places, alternation
                    for row in range(4):
                        frames[count, 3 + row] = supports[row]
                    count += 1
    return count, least


@helper
def _images(n: int, case: Words, side: int, signs: Words, frames: Words) -> Words:
    """[solution, frame, row], with the rows in the order of their supports."""
    start, stop = case[8 + 2 * side], case[9 + 2 * side]
    images = np.empty((stop - start, len(frames), 4), np.int64)
    for f in range(len(frames)):
        for row in range(4):
            place = 0
            for other in range(4):
                place += (frames[f, 3 + other], other) < (frames[f, 3 + row], row)
            own = side_support(case[row], side, n)
            for k in range(start, stop):
                columns, word = moved(own, signs[k, row], side, frames[f, 0], frames[f, 1], n)
                images[k - start, f, place] = normal(columns, word ^ columns & ODD_COLUMNS * frames[f, 2])
    return images


@leaf
def _twins_in_order(case: Words, signs: Words, first: int, second: int) -> bool:
    for a in range(4):
        for b in range(a):
            if case[4 + a] == case[4 + b] and signs[first, a] | signs[second, a] < signs[first, b] | signs[second, b]:
                return False
    return True


@leaf
def _sorted_signs(supports: _Four, first: Words, second: Words, words: Words) -> _Four:
    """Rows with equal supports are put in the order of their signs."""
    for row in range(4):
        word, place = first[row] | second[row], row
        while place and supports[place - 1] == supports[row] and words[place - 1] > word:
            words[place] = words[place - 1]
            place -= 1
        words[place] = word
    return words[0], words[1], words[2], words[3]


@leaf
def _least_signs(supports: _Four, first: Words, second: Words, words: Words) -> _Four:
    """Over all frames."""
    least = _sorted_signs(supports, first[0], second[0], words)
    for f in range(1, len(first)):
        image = _sorted_signs(supports, first[f], second[f], words)
        least = image if image < least else least
    return least


@kernel
def _canonical_forms(n: int, cases: Words, signs: Words, ratios: Words, share: int, shares: int, forms: Words) -> int:
    """The supports and signs of the canonical form of each solution, with repeats. Stores those that fit."""
    count, frames, words = 0, np.empty((2 * n * len(ratios), 7), np.int64), np.empty(4, np.int64)
    for case in cases:
        size, supports = _least_frames(n, case, ratios, frames)
        periodic, negaperiodic = _images(n, case, 0, signs, frames[:size]), _images(n, case, 1, signs, frames[:size])
        for i in range(len(periodic)):
            own = _least_signs(supports, periodic[i], periodic[i], words)
            if (own[0] % 1009 + own[1] % 1013 + own[2] % 1019 + own[3] % 1021) % shares != share:
                continue
            for k in range(len(negaperiodic)):
                if not _twins_in_order(case, signs, case[8] + i, case[10] + k):
                    continue
                least = _least_signs(supports, periodic[i], negaperiodic[k], words)
                for row in range(4 * (count < len(forms))):
                    forms[count, row], forms[count, 4 + row] = supports[row], least[row]
                count += 1
    return count


def distinct(
    n: int, cases: Words, signs: Words, seen: set[bytes], share: int = 0, shares: int = 1
) -> Iterator[Diagram]:
    """The representative of each orbit that the cases meet, unless its form has been seen.

    For even n the orbits can be cut into shares, by the canonical form of their periodic side alone.
    """
    ratios, forms, count = np.array(units(2 * n)), np.empty((0, 8), np.int64), 1 << 18
    while count > len(forms):
        forms = np.empty((count, 8), np.int64)
        count = _canonical_forms(n, cases, signs, ratios, share, shares, forms)
    for form in forms[:count].view("V64").ravel().tolist():
        if form not in seen:
            seen.add(form)
            words = np.frombuffer(form, np.int64).tolist()
            yield Orbit.of(joined(n, words[:4], words[4:])).representative
