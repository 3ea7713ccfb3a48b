"""Dilatations of words in compiled code, and the order that makes one image canonical."""

from functools import cache

import numpy as np

from cocyclic.solvers.common.folded_rows import SCRAMBLER, column_maps
from cocyclic.solvers.native.jit import Words, helper

_SCRAMBLER = np.uint64(SCRAMBLER)  # unsigned, because LLVM may assume that signed products never wrap


@cache
def dilatation_tables(t: int) -> Words:
    """The `byte_tables` of the dilatations other than ±1, for folded rows of odd length t."""
    return byte_tables(column_maps(t)[1:], t // 2)


def byte_tables(maps: list[list[int]], bits: int) -> Words:
    """tables[r, k, byte] is the image of byte k of a word under the r-th map of its bits."""
    size = (bits + 7) // 8
    images = np.zeros((len(maps), 8 * size), np.int64)
    for r, targets in enumerate(maps):
        images[r, :bits] = [1 << target for target in targets]
    byte_bits = (np.arange(256) >> np.arange(8)[:, None]) & 1
    return images.reshape(len(maps), size, 8) @ byte_bits


@helper
def dilate(word: int, tables: Words, r: int) -> int:
    """The image of the word under the r-th map of the tables."""
    image = 0
    for k in range(tables.shape[1]):
        image |= tables[r, k, (word >> (8 * k)) & 255]
    return image


@helper
def precedes(first: int, second: int) -> bool:
    """Whether the first word is the less when both are `scrambled`."""
    return bool(np.uint64(first) * _SCRAMBLER < np.uint64(second) * _SCRAMBLER)
