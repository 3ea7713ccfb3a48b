"""Compile what a search needs before it starts, on all its cores."""

import os
from collections.abc import Collection
from contextlib import closing, suppress
from pathlib import Path

from cocyclic.errors import InputError
from cocyclic.search.dispatch import dispatch, open_pool
from cocyclic.search.events import Finished, Pool
from cocyclic.search.options import Options, Progress
from cocyclic.search.plan import Plan
from cocyclic.solvers.compilation import KERNELS, Compilation
from cocyclic.solvers.native.cache_folders import folders


def _is_done(name: str) -> bool:
    """An empty file in the cache says so. A kernel that is missing all the same is compiled in use."""
    return any(os.path.exists(folder / f"{name}.done") for folder in folders().readable)


def _compilation(names: Collection[str]) -> Compilation:
    return Compilation(1, tuple(name for name in KERNELS if name in names))


def still_to_compile(plan: Plan, options: Options) -> Compilation:
    """Nothing where a time limit may end the search before it needs all, where none can be kept, or on a cluster."""
    names = {name for stage in plan.stages for name in stage.kernels}
    if not names or options.time_limit or options.scheduler is not None or folders().writable is None:
        return _compilation(())
    return _compilation([name for name in names if not _is_done(name)])


def compile_on(pool: Pool, stage: Compilation, options: Options) -> None:
    done = 0
    for event in dispatch(pool, stage, iter(range(stage.units))):
        if isinstance(event, Finished) and (folder := folders().writable):
            done += 1
            with suppress(OSError):
                (folder / f"{stage.kernels_to_compile[event.unit]}.done").touch()
        if options.progress:
            remaining = stage.rough_seconds * (1 - done / stage.units) / pool.cores
            options.progress(Progress(stage.name, done, stage.units, 0, remaining, False, True))


def compile_ahead(plan: Plan, options: Options) -> None:
    """On workers of its own."""
    if (stage := still_to_compile(plan, options)).units:
        with closing(open_pool([stage], options)) as pool:
            compile_on(pool, stage, options)


def compile_all(options: Options) -> Path:
    """Fill the cache for this CPU, and return its folder."""
    if (folder := folders().writable) is None:
        raise InputError("no folder for compiled code can be written; set COCYCLIC_CACHE_DIR to one")
    stage = _compilation(KERNELS)
    with closing(open_pool([stage], options)) as pool:
        compile_on(pool, stage, options)
    return folder
