"""The quadratic equations on the signs of one side, on the solutions of the linear ones.

They are F1 + F0 + Q(m) = 0, where Q(m) = Σ m_a·(l1_a + T_a(m)), and ⟨m, m′⟩ = Σ m_a·T_a(m′). docs/even.md, "The signs",
derives them. Only the first sixteen are used, one in each bit of a lane, and each lane has a point of its own.
"""

from typing import NamedTuple

import numpy as np

from cocyclic.solvers.common.room import need_room
from cocyclic.solvers.common.sweep import FORM_SIZE, SWEEP, sweep
from cocyclic.solvers.even.halves import NEGAPERIODIC, ODD_COLUMNS, PERIODIC
from cocyclic.solvers.even.split.heavy_row import HEAVY, MOST_LIGHT, MOST_SIGNS, write_light_values, zeros_of_group
from cocyclic.solvers.even.split.linear import PIVOT_BITS, SCRATCH, SIDE, SLOTS
from cocyclic.solvers.even.split.ring import COLUMNS, Ring, load_product, times_column, with_bits, written_out
from cocyclic.solvers.native.bits import all_if, bit, gray_code, low_bits, without_lowest
from cocyclic.solvers.native.jit import Record, Records, Words, leaf, record, record_type, records, trailing_zeros
from cocyclic.solvers.native.lanes import WIDE, item, loader, minimum, put, store

POINTS = 32
"""The lanes of a vector here: one for each direction, and one for the origin."""
_load = loader(POINTS)

MOST_INNER = 21
"""The most directions of one sweep. Past 21, setting up costs nothing."""

_GROUP = 3  # the pivots are summed from tables, this many at a time
_GROUPS = (PIVOT_BITS + _GROUP - 1) // _GROUP

_RESTRICTION = record_type(
    quarters=(np.uint16, (4, POINTS)),  # each lane's point, 16 bits at a time
    m=(np.uint16, (SLOTS, POINTS)),  # [variable]: all ones in the lanes whose point has it
    T=(np.uint16, (SLOTS, POINTS)),  # [place of a variable]: T_a at each lane's point
    sums=(np.uint16, (_GROUPS << _GROUP, POINTS)),  # [group, subset]: the sum of T_a over those pivots
    pairings=(np.uint16, (POINTS, POINTS)),  # [i, k]: ⟨point i, point k⟩
    Q=(np.uint16, (POINTS,)),
    points=(np.int64, (POINTS,)),
)


class Work(NamedTuple):
    sides: Records
    scratch: Record
    restriction: Record
    sweep: Record
    heavy: Record
    zeros: Words
    """Of one sweep. It holds all its points, so it cannot run out."""
    most_inner: int


def work_memory(most_inner: int) -> Work:
    sides = records(2, SIDE)
    sides.number = PERIODIC, NEGAPERIODIC
    zeros = np.empty(1 << MOST_INNER, np.int64)
    return Work(sides, record(SCRATCH), record(_RESTRICTION), record(SWEEP), record(HEAVY), zeros, most_inner)


@leaf
def _fill_T(ring: Ring, side: Record, work: Record) -> None:
    """Write m_a, T_a and Q, at each lane's point."""
    low_sum = Q = _load(work.Q, 0) * 0  # the first is Σ m_b·l0_b over the variables so far
    row = first_of_row = -1
    for a in range(side.variables):
        place, column = item(side.place, a), item(side.column, a)
        m_a = minimum(_load(work.quarters, place >> 4) & (1 << (place & 15)), 1) * -1
        store(work.m, a, m_a)
        if item(side.row, a) != row:
            row, first_of_row = item(side.row, a), a
        l0 = item(side.l0, a)
        T_a = low_sum & l0
        for b in range(first_of_row, a):
            T_a ^= _load(work.m, b) & item(ring.products, column * COLUMNS + item(side.column, b))
        store(work.T, place, T_a)
        low_sum ^= m_a & l0
        Q ^= m_a & (T_a ^ item(side.l1, a))
    store(work.Q, 0, Q)


@leaf
def _fill_pairings(work: Record, rank: int, points: int) -> None:
    """Write the pairings of the first so many points. A point has many pivots and few free variables."""
    groups = (rank + _GROUP - 1) // _GROUP
    for group in range(groups):
        first = group << _GROUP
        store(work.sums, first, _load(work.Q, 0) * 0)
        for subset in range(1, 1 << _GROUP):
            T_a = _load(work.T, _GROUP * group + trailing_zeros(subset))
            store(work.sums, first + subset, _load(work.sums, first + without_lowest(subset)) ^ T_a)
    for i in range(points):
        point, pairing = item(work.points, i), _load(work.Q, 0) * 0
        pivots, free = point & low_bits(rank), point & ~low_bits(rank)
        for group in range(groups):
            subset = (pivots >> (_GROUP * group)) & low_bits(_GROUP)
            pairing ^= _load(work.sums, (group << _GROUP) + subset)
        while free != 0:
            pairing ^= _load(work.T, trailing_zeros(free))
            free = without_lowest(free)
        store(work.pairings, i, pairing)


@leaf
def _polar(work: Record, i: int, k: int) -> int:
    """Q(m + m′) + Q(m) + Q(m′) = ⟨m, m′⟩ + ⟨m′, m⟩, for the points i and k."""
    return item(work.pairings, i * POINTS + k) ^ item(work.pairings, k * POINTS + i)  # type: ignore[no-any-return]


@leaf
def _restrict(ring: Ring, side: Record, inner: int, origin: int, work: Work) -> int:
    """Write the sweep's form, on the origin plus the span of the first directions. Returns its constant."""
    restriction, form = work.restriction, work.sweep.form
    for lane in range(inner + 1):
        point = item(side.directions, lane) if lane < inner else origin
        put(restriction.points, lane, point)
        for quarter in range(4):
            put(restriction.quarters, quarter * POINTS + lane, point >> (16 * quarter))
    _fill_T(ring, side, restriction)
    _fill_pairings(restriction, side.rank, inner + 1)
    for i in range(inner):
        for k in range(i):
            put(form, i * FORM_SIZE + k, _polar(restriction, i, k))
        put(form, i * FORM_SIZE + i, item(restriction.Q, i) ^ _polar(restriction, i, inner))
    return side.F1 ^ side.F0 ^ item(restriction.Q, inner)  # type: ignore[no-any-return]


@leaf
def _is_solution(n: int, ring: Ring, side: Record, point: int, scratch: Record) -> bool:
    """The exact test: whether Σ P² is 0 at the exponents 1 … h. It leaves the signs of each row in `scratch.signs`."""
    signs = scratch.signs
    for row in range(4):
        put(signs, row, 0)
    for a in range(side.variables):
        row, m_a = item(side.row, a), bit(point, item(side.place, a))
        put(signs, row, item(signs, row) | (m_a << item(side.column, a)))
    for row in range(4):
        S = written_out(ring.spans, side.number, side.columns[row])
        negative = written_out(ring.spans, side.number, item(signs, row))
        store(scratch.rows, row, S - negative - negative)
    total = of_negative = load_product(ring.squares, 0) * 0
    for row in range(4):
        columns = side.columns[row]
        while columns != 0:
            j = trailing_zeros(columns)
            columns = without_lowest(columns)
            e_times_P = times_column(ring.windows, scratch.rows, row, j)
            total += e_times_P
            of_negative += e_times_P & all_if(bit(item(signs, row), j))
    return with_bits(total - of_negative - of_negative, 0xFF, n) == 0  # no coefficient exceeds 2n < 2⁸ in size


@leaf
def _moved(side: Record, point: int, directions: int) -> int:
    """The point plus these directions."""
    while directions != 0:
        point ^= item(side.directions, trailing_zeros(directions))
        directions = without_lowest(directions)
    return point


@leaf
def _append(side: Record, signs: Words, found: Words, count: int) -> int:
    """Append a solution, and its image if it has one. Returns their new number."""
    need_room(count + 1 + side.has_image, len(found))
    for row in range(4):
        found[count, row] = signs[row]
        if side.has_image:
            found[count + 1, row] = signs[row] ^ (side.columns[row] & ODD_COLUMNS)
    return count + 1 + side.has_image  # type: ignore[no-any-return]


@leaf
def solve_quadratic(n: int, ring: Ring, side: Record, work: Work, found: Words, count: int) -> int:
    """Step 5: append the folded signs of the side's solutions to `found`, and return their new number.

    It follows `solve_linear`. A sweep covers the first directions, and a Gray code moves its origin by the others.
    """
    inner, origin = min(side.dimension, work.most_inner), side.origin
    for step in range(1 << (side.dimension - inner)):
        if step > 0:
            origin ^= item(side.directions, inner + trailing_zeros(step))
        constant = _restrict(ring, side, inner, origin, work)
        for k in range(sweep(work.sweep, constant, inner, work.zeros)):
            if _is_solution(n, ring, side, _moved(side, origin, item(work.zeros, k)), work.scratch):
                count = _append(side, work.scratch.signs, found, count)
    return count


@leaf
def may_be_solved(n: int, ring: Ring, side: Record, work: Work) -> bool:
    """Step 11: False if the side has no solution. It follows `solve_linear`, and the last half row has been listed."""
    heavy, form, light = work.heavy, work.sweep.form, side.dimension
    for variable in range(heavy.variables):
        direction = item(side.place, side.variables - heavy.variables + variable) - side.rank
        if direction >= 0:  # else it is a pivot, and the linear equations decide it
            put(heavy.variable_of, direction, variable)
            light -= 1
    if heavy.length > MOST_SIGNS or light > MOST_LIGHT or side.dimension >= POINTS:
        return True
    constant = _restrict(ring, side, side.dimension, side.origin, work)
    write_light_values(form, light, heavy)
    for group in range((heavy.length + WIDE - 1) // WIDE):
        for k in range(zeros_of_group(form, constant, light, side.dimension, heavy, group, work.zeros)):
            step, lane = divmod(item(work.zeros, k), WIDE)
            directions, signs = gray_code(step), item(heavy.signs, group * WIDE + lane)
            for direction in range(light, side.dimension):
                directions |= bit(signs, item(heavy.variable_of, direction)) << direction
            if _is_solution(n, ring, side, _moved(side, side.origin, directions), work.scratch):
                return True
    return False
