"""The signs of the heaviest half row that pass the power bound, and a sweep over just those. n is odd.

See docs/even.md, "The heaviest row". The list depends only on that row's support A, so many quadruples share it.
"""

from functools import cache

import numpy as np

from cocyclic.solvers.common.sweep import FORM_SIZE
from cocyclic.solvers.even.split.ring import COLUMNS
from cocyclic.solvers.native.bits import all_if, bit, gray_code, without_lowest
from cocyclic.solvers.native.jit import Record, Shorts, Words, count_ones, leaf, record_type, trailing_zeros
from cocyclic.solvers.native.lanes import (
    WIDE,
    Lanes,
    item,
    lanes_above,
    load_wide,
    loader,
    minimum,
    put,
    store,
    zero_lanes,
)

MOST_SIGNS = 1 << 14
"""Of a list. A longer one is not used."""
MOST_LIGHT = 14
"""The directions that leave the heavy row alone. With more, the list is not used."""

_SCALE = 1 << 20  # values are integers in these units, and at most 63 of them fit 32 bits
_ROUNDING = COLUMNS  # more than the error of a value, which is a sum of up to so many rounded entries

_load_values = loader(COLUMNS)

HEAVY = record_type(
    masks=(np.uint16, (MOST_SIGNS // WIDE, COLUMNS, WIDE)),  # [group, variable, lane]: all ones where it is set
    slopes=(np.uint16, (MOST_LIGHT, WIDE)),  # [light direction, lane]
    light_values=(np.uint16, (1 << MOST_LIGHT,)),  # [step]: the form on the light directions alone
    signs=(np.int64, (MOST_SIGNS,)),  # a bit for each variable
    columns=(np.int64, (COLUMNS,)),  # [variable]
    variable_of=(np.int64, (FORM_SIZE,)),  # [direction], for the heavy ones
    variables=np.int64,
    length=np.int64,  # of the list, or more than MOST_SIGNS
)


@cache
def cosines(n: int) -> Words:
    """[j, k]: the value of e_j at the k-th root of xⁿ − 1, rounded. After them comes the bound √t, with the error."""
    table = np.zeros((COLUMNS + 1, COLUMNS), np.int32)
    j = np.arange(n // 2 + 1)
    table[: len(j), : len(j)] = np.rint(
        _SCALE * np.where(j > 0, 2, 1)[:, None] * np.cos(2 * np.pi * np.outer(j, j) / n)
    )
    table[COLUMNS] = int(_SCALE * np.sqrt(2 * n)) + 1 + _ROUNDING
    return table  # type: ignore[return-value]


@leaf
def list_signs(A: int, cosines: Words, heavy: Record) -> None:
    """Step 9: list the signs on the support A, the first +1, whose value is not certainly above √t at any root."""
    bound = item(cosines, COLUMNS * COLUMNS)
    values = _load_values(cosines, COLUMNS)  # the bound is added, so that the range −bound … bound starts at 0
    heavy.variables = max(0, count_ones(A) - 1)
    variable, rest = -1, A
    while rest != 0:
        values += _load_values(cosines, trailing_zeros(rest))
        if variable >= 0:
            put(heavy.columns, variable, trailing_zeros(rest))
        variable, rest = variable + 1, without_lowest(rest)
    length = 0
    for step in range(1 << heavy.variables):
        signs = gray_code(step)
        if step > 0:
            variable = trailing_zeros(step)
            values += _load_values(cosines, item(heavy.columns, variable)) * (2 - 4 * bit(signs, variable))
        if lanes_above(values, 2 * bound) == 0:
            if length < MOST_SIGNS:
                put(heavy.signs, length, signs)
                group, lane = length // WIDE, length % WIDE
                for variable in range(heavy.variables):
                    put(heavy.masks, (group * COLUMNS + variable) * WIDE + lane, all_if(bit(signs, variable)))
            length += 1
    heavy.length = length


@leaf
def write_light_values(form: Shorts, light: int, heavy: Record) -> None:
    """The form where only the light directions are set, in the order of the Gray code."""
    values = heavy.light_values
    put(values, 0, 0)
    for d in range(light):
        done, slope = 1 << d, item(form, d * FORM_SIZE + d)
        if d > 0:
            slope ^= item(form, d * FORM_SIZE + d - 1)  # the first half ends where just the direction d − 1 is set
        for step in range(done):  # the second half is the first backwards, with the direction d set
            if step > 0:
                slope ^= item(form, d * FORM_SIZE + trailing_zeros(step))
            put(values, done + step, item(values, done - 1 - step) ^ slope)


@leaf
def _mask(heavy: Record, group: int, direction: int) -> Lanes:
    """All ones in the lanes whose signs have this heavy direction."""
    return load_wide(heavy.masks, group * COLUMNS + item(heavy.variable_of, direction))


@leaf
def zeros_of_group(
    form: Shorts, constant: int, light: int, dimension: int, heavy: Record, group: int, zeros: Words
) -> int:
    """Step 10: sweep the light directions for 64 listed signs. Stores step·64 + lane of each zero, and counts them."""
    nothing = load_wide(heavy.slopes, 0) * 0
    start = nothing ^ constant
    for d in range(light, dimension):
        slope = nothing ^ item(form, d * FORM_SIZE + d)
        for earlier in range(light, d):
            slope ^= _mask(heavy, group, earlier) & item(form, d * FORM_SIZE + earlier)
        start ^= slope & _mask(heavy, group, d)
    for d in range(light):
        slope = nothing
        for later in range(light, dimension):
            slope ^= _mask(heavy, group, later) & item(form, later * FORM_SIZE + d)
        store(heavy.slopes, d, slope)

    values = least = start
    for step in range(1, 1 << light):
        values ^= load_wide(heavy.slopes, trailing_zeros(step))
        least = minimum(least, values ^ item(heavy.light_values, step))
    if zero_lanes(least) == 0:
        return 0

    values, count = start, 0  # once more, to see where
    for step in range(1 << light):
        if step > 0:
            values ^= load_wide(heavy.slopes, trailing_zeros(step))
        lanes = zero_lanes(values ^ item(heavy.light_values, step))
        while lanes != 0:
            put(zeros, count, step * WIDE + trailing_zeros(lanes))
            lanes = without_lowest(lanes)
            count += 1
    return count
