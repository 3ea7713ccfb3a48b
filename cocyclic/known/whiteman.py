"""Williamson sequences of length p·(p + 1)/2, for a prime p ≡ 1 modulo 4 (Whiteman 1976). See docs/census.md."""

from math import isqrt

import numpy as np

from cocyclic.diagrams import Diagram
from cocyclic.diagrams.rows import prime_factors
from cocyclic.known.turyn import turyn


def whiteman(t: int) -> Diagram | None:
    """None if the construction does not apply.

    >>> whiteman(15).is_hadamard, whiteman(45)
    (True, None)
    """
    p = isqrt(2 * t)
    e = (p + 1) // 2
    if p * e != t or p % 4 != 1 or prime_factors(p) != [p] or (of_length_e := turyn(e)) is None:
        return None
    first, _, third, _ = np.array(of_length_e.sequences)
    i, j = np.arange(t) % e, np.arange(t) % p  # Z_t is Z_e × Z_p
    X, C = np.where(i == 0, 0, first[i]), third[i]
    delta = (j == 0).astype(int)
    chi = np.where(np.isin(j, j * j % p), 1, -1) - delta
    signs = (chi + delta, chi - delta)
    return Diagram.from_sequences([*((i == 0) + X * row for row in signs), *(C * row for row in signs)])
