"""Keep compiled kernels on disk, outside the installation.

Numba's own cache does the work. But it trusts its files, so that a damaged one crashes the process, it cannot use a
folder that is read-only, and every worker would compile the same kernel at once. So it is only ever given a temporary
folder, whose files are kept as one archive with a checksum.
"""

import gc
import hashlib
import io
import os
import shutil
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import numpy as np

from cocyclic.files import atomic_write, can_lock, remove_drafts
from cocyclic.solvers.native.cache_folders import folders, watchers

_LONGEST_WAIT = 120  # seconds, for another process to compile
_ABANDONED_AFTER = 24 * 3600  # seconds, which is far more than any compiling, or than clocks differ by
_CHECKSUM_BYTES = 32

CPU_FEATURES: str = os.environ.get("NUMBA_CPU_FEATURES", "")
"""Those that Numba compiles for."""
if "NUMBA_CPU_FEATURES" not in os.environ and os.environ.get("NUMBA_CPU_NAME", "").lower() != "generic":
    with suppress(RuntimeError):  # where LLVM cannot tell
        CPU_FEATURES = llvmlite.binding.get_host_cpu_features().flatten()


def _file_name(function: Callable[..., Any], types: tuple[Any, ...]) -> str:
    """It has a digest of all that the code depends on, besides the sources, which its folder is named after."""
    cpu = os.environ.get("NUMBA_CPU_NAME") or llvmlite.binding.get_host_cpu_name(), CPU_FEATURES
    versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
    key = hashlib.sha256(repr((str(types), cpu, versions, function.__code__.co_filename)).encode())
    return f"{function.__module__.removeprefix('cocyclic.solvers.')}.{function.__name__}-{key.hexdigest()[:24]}.code"


def _stored(name: str) -> bytes | None:
    for folder in folders().readable:
        with suppress(OSError):
            content = (folder / name).read_bytes()
            if content[:_CHECKSUM_BYTES] == hashlib.sha256(name.encode() + content[_CHECKSUM_BYTES:]).digest():
                return content[_CHECKSUM_BYTES:]
    return None


def _store(name: str, source: Path) -> None:
    """A full disk only loses the cache."""
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as files:
        for path in source.rglob("*.nb[ic]"):
            files.write(path, path.relative_to(source))
    if folder := folders().writable:
        with suppress(OSError), atomic_write(folder / name, binary=True) as stream:
            stream.write(hashlib.sha256(name.encode() + archive.getvalue()).digest() + archive.getvalue())


@contextmanager
def _alone(name: str) -> Iterator[None]:
    """Where files can be locked, one process compiles a kernel while the others wait for its result."""
    from filelock import FileLock

    with ExitStack() as turn:
        with suppress(OSError):
            if (folder := folders().writable) and can_lock(folder):
                turn.enter_context(FileLock((folder / name).with_suffix(".lock"), _LONGEST_WAIT, thread_local=False))
                remove_drafts(folder / name)
        yield


def _temporary_folder() -> tempfile.TemporaryDirectory[str]:
    """A search kills its workers when it ends. One that was loading a kernel leaves its folder, for a later run."""
    if folder := folders().writable:
        for left in folder.glob("unpacked-*"):
            with suppress(OSError):
                if time.time() - left.stat().st_mtime > _ABANDONED_AFTER:
                    shutil.rmtree(left)
    return tempfile.TemporaryDirectory(prefix="unpacked-", dir=folder)


def compiled(function: Callable[..., Any], types: tuple[Any, ...], **options: Any) -> Any:
    """The function for arguments of these types, from the cache if it is there."""
    name = _file_name(function, types)
    with ExitStack() as cleanup:
        if (archive := _stored(name)) is None:
            for watcher in watchers:
                watcher()
            cleanup.enter_context(_alone(name))
            archive = _stored(name)
        if gc.isenabled():  # the compiler makes millions of objects, and keeps most
            gc.disable()
            cleanup.callback(gc.enable)
        cleanup.callback(setattr, numba.config, "CACHE_DIR", numba.config.CACHE_DIR)
        try:
            folder = numba.config.CACHE_DIR = cleanup.enter_context(_temporary_folder())
            if archive is not None:
                zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
            dispatcher = numba.njit([types], cache=True, **options)(function)
        except OSError:
            return numba.njit([types], **options)(function)
        if not dispatcher.stats.cache_hits:
            _store(name, Path(folder))
        return dispatcher
