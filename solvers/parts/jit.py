"""The ways in which Numba compiles our functions, and a few instructions that it lacks."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from cocyclic.solvers.parts.code_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
Scalar = TypeVar("Scalar", bound=np.generic)
Words = NDArray[np.int64]
Shorts = NDArray[np.uint16]
Bytes = NDArray[np.uint8]

_CACHE_LINE = 64


def helper(function: Function) -> Function:
    """Compile a function that kernels call. Its code is cached as part of theirs."""
    return cast(Function, numba.njit(error_model="numpy", no_cfunc_wrapper=True)(function))


def inlined(function: Function) -> Function:
    """A thin helper around large ones. Numba optimises all callees again at each level that is not inlined."""
    return cast(Function, numba.njit(error_model="numpy", no_cfunc_wrapper=True, inline="always")(function))


def leaf(function: Function) -> Function:
    """A small helper that only compiled code can call. It is always inlined, and counts no references."""
    options = {"no_cfunc_wrapper": True, "no_cpython_wrapper": True, "forceinline": True, "_nrt": False}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def kernel(function: Function, *, allocates: bool = True) -> Function:
    """Compile a function that Python calls, and cache it if there is anywhere to write."""
    compiled = numba.njit(error_model="numpy", no_cfunc_wrapper=True, _nrt=allocates)(function)
    compiled._cache = KernelCache(f"{function.__module__.removeprefix('cocyclic.solvers.')}.{function.__name__}")
    return cast(Function, compiled)


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no array, and nor do its helpers. That spares the atomic counting of references."""
    return kernel(function, allocates=False)


def aligned(shape: int | tuple[int, ...], dtype: type[Scalar]) -> NDArray[Scalar]:
    """Zeros that start on a cache line, so that no vector lies across two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


def _word_instruction(emit: Callable[[Any, Any], Any]) -> Callable[[int], int]:
    def typer(typing_context: Any, word: Any) -> Any:
        return types.int64(types.int64), lambda context, builder, signature, args: emit(builder, args[0])

    return cast(Callable[[int], int], intrinsic(typer))


count_ones = _word_instruction(lambda builder, word: builder.ctpop(word))
trailing_zeros = _word_instruction(lambda builder, word: builder.cttz(word, numba.core.cgutils.false_bit))
leading_zeros = _word_instruction(lambda builder, word: builder.ctlz(word, numba.core.cgutils.false_bit))
reverse_bits = _word_instruction(lambda builder, word: builder.bitreverse(word))


@intrinsic  # type: ignore[untyped-decorator]
def wrapping_add(typing_context: Any, first: Any, second: Any) -> Any:
    """The sum modulo 2⁶⁴. LLVM may assume that Numba's own signed sums never wrap."""
    return types.int64(types.int64, types.int64), lambda context, builder, signature, args: builder.add(*args)
