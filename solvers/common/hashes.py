"""The weights of linear hashes. Equal sums have equal hashes, so a join on them loses nothing."""

import hashlib

import numpy as np
from numpy.typing import NDArray

HASH_BITS = 40
"""Where a hash shares its word with the numbers of two rows, it is compared modulo 2 to at most this."""


def random_words(purpose: str, count: int, bits: int = 64) -> NDArray[np.int64]:
    """Signed numbers of so many bits, the same on every machine."""
    return np.frombuffer(hashlib.shake_128(purpose.encode()).digest(8 * count), "<i8").astype(np.int64) >> (64 - bits)
