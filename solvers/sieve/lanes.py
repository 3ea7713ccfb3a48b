"""The sieve's inner loop, in LLVM's portable vector types: sixteen small linear systems at a time.

A system is v + 1 words, its columns. `c = min(c, c ^ pivot)` clears the pivot's highest bit in c,
so elimination needs no branch, and the system is consistent when its last column ends at 0
(Bouillaguet and Sauvage). The number of columns is the length of the tuple `unrolled`: that makes
it part of the type, so that the elimination is unrolled and stays in registers.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 16
TRIALS = 32
_I16, _I64 = ir.IntType(16), ir.IntType(64)
_VECTOR = ir.VectorType(_I16, LANES)
LINEAR_SHIFT = 40
"""Where the sixteen linearised equations lie in a packed word; see crossbred.py."""


def _instruction(typer: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(typer))


def _minimum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.icmp_unsigned("<", a, b), a, b)


def _eliminate(builder: Any, columns: list[Any]) -> list[Any]:
    for i in range(len(columns)):
        for j in range(i + 1, len(columns)):
            columns[j] = _minimum(builder, columns[j], builder.xor(columns[j], columns[i]))
    return columns


def _data(context: Any, builder: Any, signature: Any, args: Any, position: int) -> Any:
    return context.make_array(signature.args[position])(context, builder, args[position]).data


def _at(builder: Any, data: Any, index: Any, stride: int = 1, offset: int = 0) -> Any:
    return builder.gep(data, [builder.add(builder.mul(index, _I64(stride)), _I64(offset))])


def _vector_at(builder: Any, data: Any, index: Any, stride: int = 1, offset: int = 0) -> Any:
    return builder.bitcast(_at(builder, data, index, LANES * stride, LANES * offset), _VECTOR.as_pointer())


def _spread(builder: Any, packed: Any) -> Any:
    """The linearised equations of a packed word, in every lane."""
    word = builder.trunc(builder.lshr(packed, _I64(LINEAR_SHIFT)), _I16)
    single = builder.insert_element(ir.Constant(_VECTOR, None), word, _I64(0))
    return builder.shuffle_vector(single, single, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _zero_lanes(builder: Any, vector: Any) -> Any:
    """Two bits for each lane that is 0. Taking them by the byte is a single instruction on x86."""
    as_bytes = ir.VectorType(ir.IntType(8), 2 * LANES)
    zero = builder.sext(builder.icmp_unsigned("==", vector, ir.Constant(_VECTOR, None)), _VECTOR)
    signs = builder.icmp_signed("<", builder.bitcast(zero, as_bytes), ir.Constant(as_bytes, None))
    return builder.zext(builder.bitcast(signs, ir.IntType(2 * LANES)), _I64)


@_instruction
def consistent_lanes(
    typing_context: Any, table: Any, steps: Any, step: Any, slopes: Any, value: Any, hits: Any, unrolled: Any
) -> Any:
    """Add `steps[step]` to the last column of `table`, then test all its systems.

    `table[group, column, lane]` is each lane's share of a column; `slopes[column]`, or `value` for
    the last, is the share that all lanes have in common. A group with a consistent lane leaves
    `group << 32 | mask` in `hits`, two bits a lane. Returns the number of such groups.
    """
    v = unrolled.count - 1

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        table, steps, slopes, hits = (_data(context, builder, signature, args, i) for i in (0, 1, 3, 5))
        groups = builder.extract_value(context.make_array(signature.args[0])(context, builder, args[0]).shape, 0)
        step = _at(builder, steps, builder.mul(args[2], groups), LANES)
        shared = [_spread(builder, builder.load(_at(builder, slopes, _I64(i)))) for i in range(v)]
        shared.append(_spread(builder, args[4]))
        counter = cgutils.alloca_once_value(builder, _I64(0))
        with cgutils.for_range(builder, groups) as loop:
            places = [_vector_at(builder, table, loop.index, v + 1, i) for i in range(v + 1)]
            own = [builder.load(place, align=2) for place in places]
            own[v] = builder.xor(own[v], builder.load(_vector_at(builder, step, loop.index), align=2))
            builder.store(own[v], places[v], align=2)
            columns = [builder.xor(a, b) for a, b in zip(own, shared, strict=True)]
            mask = _zero_lanes(builder, _eliminate(builder, columns)[v])
            count = builder.load(counter)
            builder.store(builder.or_(builder.shl(loop.index, _I64(32)), mask), _at(builder, hits, count))
            found = builder.zext(builder.icmp_unsigned("!=", mask, _I64(0)), _I64)
            builder.store(builder.add(count, found), counter)
        return builder.load(counter)

    return types.int64(table, steps, types.int64, slopes, types.int64, hits, unrolled), generate


@_instruction
def solve_lane(
    typing_context: Any,
    by_lane: Any,
    lane: Any,
    by_group: Any,
    group: Any,
    slopes: Any,
    last: Any,
    unrolled: Any,
) -> Any:
    """Eliminate one system of packed words, whose column i is by_lane[lane,i] ^ by_group[group,i] ^ slopes[i].

    Returns the reduced `last` column, and the least pivot.
    """
    v = unrolled.count - 1

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        by_lane, by_group, slopes = (_data(context, builder, signature, args, i) for i in (0, 2, 4))
        shares = ((by_lane, args[1]), (by_group, args[3]), (slopes, _I64(0)))
        columns = []
        for i in range(v):
            a, b, c = (builder.load(_at(builder, data, row, v, i)) for data, row in shares)
            columns.append(builder.xor(builder.xor(a, b), c))
        *pivots, rest = _eliminate(builder, [*columns, args[5]])
        least = _I64(2**63 - 1)
        for pivot in pivots:
            least = _minimum(builder, least, pivot)
        return context.make_tuple(builder, signature.return_type, [rest, least])

    word = types.int64
    return types.UniTuple(word, 2)(by_lane, word, by_group, word, slopes, word, unrolled), generate


@_instruction
def reduce_line(typing_context: Any, trials: Any, line: Any, pivot: Any) -> Any:
    """In each of the TRIALS columns, clear the highest bit of `trials[pivot]` in `trials[line]`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        data, vector = _data(context, builder, signature, args, 0), ir.VectorType(ir.IntType(32), TRIALS)
        places = [builder.bitcast(_at(builder, data, row, TRIALS), vector.as_pointer()) for row in (args[2], args[1])]
        reduced = _eliminate(builder, [builder.load(place, align=4) for place in places])[1]
        builder.store(reduced, places[1], align=4)

    return types.void(trials, types.int64, types.int64), generate
