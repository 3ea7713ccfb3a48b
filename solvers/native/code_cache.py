"""Compiled kernels on disk, outside the installation.

Each is one file with a checksum, named after all that its code depends on: the sources of all kernels,
the types of its arguments, the CPU, and the versions of the compiler. There is no index, so runs and
machines can share a cache without locks, and a file that is damaged is simply compiled again.
"""

import hashlib
import pickle
import sys
from contextlib import ExitStack, suppress
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from cocyclic.files import atomic_write, can_lock, remove_drafts
from cocyclic.solvers.native.cache_folders import folders, watchers

_LONGEST_WAIT = 120  # seconds, for another process to compile
_CHECKSUM_BYTES = 32


class KernelCache(NullCache):  # type: ignore[misc]
    """Where files can be locked, one process compiles a kernel while the others wait for its result."""

    def __init__(self, name: str) -> None:
        self._name, self._turn = name, ExitStack()

    def _file_name(self, signature: Any, codegen: Any) -> str:
        versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
        key = repr((str(signature), codegen.magic_tuple(), versions, numba.config.BOUNDSCHECK))
        return f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}.code"

    def _read(self, name: str, context: Any) -> Any:
        for directory in folders().readable:
            with suppress(OSError):
                stored = (directory / name).read_bytes()
                checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if checksum == hashlib.sha256(name.encode() + code).digest():
                    return CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        name = self._file_name(signature, context.codegen())
        if (compiled := self._read(name, context)) is not None:
            return compiled
        for watcher in watchers:
            watcher()
        if (folder := folders().writable) is None:
            return None
        from filelock import FileLock

        self._turn.close()
        path = folder / name
        with suppress(OSError):
            if can_lock(path.parent):
                self._turn.enter_context(FileLock(path.with_suffix(".lock"), _LONGEST_WAIT, thread_local=False))
                remove_drafts(path)
        if (compiled := self._read(name, context)) is not None:
            self._turn.close()
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """A full disk only loses the cache."""
        with self._turn, suppress(OSError):
            if (folder := folders().writable) and not compiled.library.has_dynamic_globals:
                name, code = self._file_name(signature, compiled.codegen), dumps(compiled._reduce())
                with atomic_write(folder / name, binary=True) as stream:
                    stream.write(hashlib.sha256(name.encode() + code).digest() + code)
