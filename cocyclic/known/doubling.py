"""Williamson sequences of length 2^k·m from those of odd length m. docs/census.md has the proof.

That they exist is a theorem of Bright, Kotsireas and Ganesh (2020). A sequence is *palindromic* if it is its own
reverse, and *antiperiodic* if its second half is the negative of its first.
"""

import numpy as np
from numpy.typing import NDArray

from cocyclic.diagrams import Diagram

_Rows = NDArray[np.int64]


def _interleaved(even: _Rows, odd: _Rows) -> _Rows:
    return np.stack([even, odd], axis=2).reshape(len(even), -1)


def _both_signs(even: _Rows, odd: _Rows) -> _Rows:
    """Twice as many rows, whose cross terms cancel."""
    return np.vstack([_interleaved(even, odd), _interleaved(even, -odd)])


def _palindromes(rows: _Rows) -> _Rows:
    return np.roll(rows, rows.shape[1] // 2, axis=1)


def _antiperiodic(rows: _Rows, length: int) -> _Rows:
    """Four palindromic and antiperiodic rows, whose autocorrelations cancel at all shifts but 0 and length/2."""
    m = rows.shape[1]
    if length == 4 * m:
        return np.tile(_palindromes(rows), 4) * np.array([1, -1, -1, 1] * m, np.int64)
    columns = np.arange(4 * m)
    pair = np.where(columns % 2, rows[2:, columns % m], rows[:2, columns % m]) * (-1) ** (columns // 2)
    while 2 * pair.shape[1] < length:
        pair = _both_signs(pair[:1], pair[1:])
    four = _both_signs(pair, pair[:, ::-1])
    return np.vstack([four[:2], np.roll(four[2:], length // 4, axis=1)])


def _williamson(rows: _Rows, t: int) -> _Rows:
    m = rows.shape[1]
    if t == m:
        return rows
    if t == 2 * m:
        return _both_signs(rows[:2], _palindromes(rows[2:]))
    if t == 4 * m:
        return _interleaved(np.tile(rows, 2) * np.tile([1, -1], m), np.tile(_palindromes(rows), 2))
    return _interleaved(np.tile(_williamson(rows, t // 4), 2), _antiperiodic(rows, t // 2))


def doubled(diagram: Diagram, times: int) -> Diagram:
    """From a symmetric Hadamard diagram of odd t, one of 2^times · t.

    >>> doubled(Diagram.from_coboundaries(5, [14, 18, 3, 11, 8, 5]), 3).is_hadamard
    True
    """
    rows = np.array(diagram.williamson_form().sequences)
    return Diagram.from_sequences(_williamson(rows, diagram.t << times).tolist())
