"""Turyn's Williamson sequences of odd length t, where q = 2t − 1 is a prime power (Turyn 1972, Whiteman 1973).

An element of GF(q²) is its matrix over GF(p), so the field's arithmetic is that of matrices.
"""

from itertools import islice, product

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


def _powers(element: _Element, how_many: int, p: int) -> list[_Element]:
    """1, the element, its square, and so on."""
    powers = [np.identity(len(element), np.int64)]
    while len(powers) < how_many:
        powers.append(powers[-1] @ element % p)
    return powers


def _is_one(element: _Element) -> bool:
    return np.array_equal(element, np.identity(len(element)))


def _generator(q: int, p: int) -> _Element:
    """The first companion matrix of order q² − 1. Its powers and 0 are then the whole field.

    The first p are passed over. Their polynomials are X^degree − c, so their orders are at most degree·(p − 1).
    """
    degree, order = next(k for k in range(q) if p**k == q * q), q * q - 1
    lower = [order // prime for prime in {*prime_factors(q - 1), *prime_factors(q + 1)}]
    shift = np.eye(degree - 1, degree, 1, np.int64)
    last_lines = islice(product(range(p), repeat=degree), p, None)
    companions = (np.vstack([shift, line[::-1]]) for line in last_lines)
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
    squares = {square.tobytes() for square in _powers(_power(x, 4, p), q // 2, p)}  # those of GF(q), without 0

    def character(element: _Element) -> int:
        return 1 if (element % p).tobytes() in squares else -1

    elements = _powers(_power(g, 4, p), t, p)
    conjugates = _powers(_power(g, 4 * q, p), t, p)
    pairs = list(zip(elements, conjugates, strict=True))
    a = [character((element - conjugate) @ x) for element, conjugate in pairs]  # each up to a constant factor
    b = [character(element + conjugate) for element, conjugate in pairs]
    return Diagram.from_sequences([[1, *a[1:]], [-1, *a[1:]], b, b])
