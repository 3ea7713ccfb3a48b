"""Vectors of doubles in Numba, as `lanes` has them for integers. + and * take a vector or one float on the right.

A product and a sum may be fused, which only rounds less often.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from cocyclic.solvers.native.lanes import LANES, bit_mask, element, instruction, repeat

FLOATS = LANES
"""Four registers of them, so that the steps of one do not wait for each other."""

_VECTOR = ir.VectorType(ir.DoubleType(), FLOATS)


class _FloatsType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(f"floats_{FLOATS}")


register_model(_FloatsType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))
_KIND = _FloatsType()


def _as_vector(builder: Any, value: Any) -> Any:
    return value if value.type == _VECTOR else repeat(builder, value, FLOATS)


def _lane_by_lane(function: Any, name: str) -> None:
    @type_callable(function)  # type: ignore[untyped-decorator]
    def typing(context: Any) -> Any:
        return lambda a, b: a if a == _KIND and b in (_KIND, types.float64) else None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, name)(args[0], _as_vector(builder, args[1]), flags=["contract"])

    for second in (_FloatsType, types.Float):
        lower_builtin(function, _FloatsType, second)(generate)


for _function, _name in ((operator.add, "fadd"), (operator.mul, "fmul"), (operator.truediv, "fdiv")):
    _lane_by_lane(_function, _name)


def _call(builder: Any, name: str, vector: Any) -> Any:
    function = builder.module.declare_intrinsic(f"llvm.{name}.v{FLOATS}f64", fnty=ir.FunctionType(_VECTOR, [_VECTOR]))
    return builder.call(function, [vector])


@instruction
def load_floats(typing_context: Any, array: Any, index: Any) -> Any:
    """The vector with this number in an array of doubles."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(element(context, builder, array, args, _VECTOR), align=8)

    return _KIND(array, types.int64), generate


@instruction
def lesser(typing_context: Any, first: Any, second: Any) -> Any:
    """The minimum, lane by lane."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *args), *args)

    return _KIND(_KIND, _KIND), generate


@instruction
def off_integer(typing_context: Any, vector: Any) -> Any:
    """The distance to the nearest integer."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, "fabs", builder.fsub(args[0], _call(builder, "rint", args[0])))

    return _KIND(_KIND), generate


@instruction
def floats_above(typing_context: Any, vector: Any, bound: Any) -> Any:
    """One bit for each lane that exceeds the bound. One that is not a number does not."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return bit_mask(builder, builder.fcmp_ordered(">", args[0], _as_vector(builder, args[1])))

    return types.int64(_KIND, types.float64), generate
