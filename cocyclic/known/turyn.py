"""Turyn's Williamson sequences of odd length t, where q = 2t − 1 is a prime power (Turyn 1972, Whiteman 1973).

An element of GF(q²) is its matrix over GF(p), so the field's arithmetic is that of matrices.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from cocyclic.diagrams import Diagram
from cocyclic.diagrams.rows import half_turn, prime_factors

_Element = NDArray[np.int64]


def _power(element: _Element, exponent: int, p: int) -> _Element:
    result = np.identity(len(element), np.int64)
    for bit in f"{exponent:b}":
        result = result @ result @ element % p if bit == "1" else result @ result % p
    return result


def _is_one(element: _Element) -> bool:
    return np.array_equal(element, np.identity(len(element)))


def _generator(q: int, p: int) -> _Element:
    """The first companion matrix of order q² − 1. Its powers and 0 are then the whole field."""
    degree, order = next(k for k in range(q) if p**k == q * q), q * q - 1
    lower = [order // prime for prime in {*prime_factors(q - 1), *prime_factors(q + 1)}]
    shift = np.eye(degree - 1, degree, 1, np.int64)
    companions = (np.vstack([shift, line[::-1]]) for line in product(range(p), repeat=degree))
    return next(
        g for g in companions if _is_one(_power(g, order, p)) and not any(_is_one(_power(g, k, p)) for k in lower)
    )


def turyn(t: int) -> Diagram | None:
    """None if the construction does not apply.

    With g a generator, write g^(4j) = a_j·x + b_j, where x² is a non-square of GF(q). The sequences are the quadratic
    characters of a, with +1 and with −1 at j = 0, and that of b twice.

    >>> turyn(13).is_hadamard, turyn(11)
    (True, None)
    """
    q = 2 * t - 1
    if half_turn(t) or len(primes := prime_factors(q)) != 1:
        return None
    (p,) = primes
    g = _generator(q, p)
    x = _power(g, t, p)
    a: list[int] = []
    b: list[int] = []
    for j in range(t):
        element, conjugate = _power(g, 4 * j, p), _power(g, 4 * j * q, p)
        for signs, part in ((a, (element - conjugate) @ x), (b, element + conjugate)):  # each up to a constant factor
            signs.append(1 if _is_one(_power(part % p, q // 2, p)) else -1)
    return Diagram.from_sequences([[1, *a[1:]], [-1, *a[1:]], b, b])
