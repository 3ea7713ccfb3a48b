"""Compile ahead, so that a user waits once and not again at each new t."""

import os
from contextlib import closing, suppress

from cocyclic.search.dispatch import dispatch, open_pool
from cocyclic.search.options import Options, Progress
from cocyclic.search.plan import Plan
from cocyclic.solvers.compilation import Compilation
from cocyclic.solvers.native.cache_folders import folders


def compile_ahead(plan: Plan, options: Options) -> None:
    """An empty file in the cache says that this was done. A kernel that is missing all the same is compiled in use.

    So are all where a time limit leaves no time for the others, where none can be kept, and on a cluster.
    """
    if options.time_limit or options.scheduler is not None or not any(stage.compiles for stage in plan.stages):
        return
    stage, (readable, writable) = Compilation(plan.t), folders()
    name = f"{stage.layout}.done"
    if writable is None or any(os.path.exists(folder / name) for folder in readable):
        return
    with closing(open_pool([stage], options)) as pool:
        for _ in dispatch(pool, stage, iter(range(stage.units))):
            if options.progress:
                options.progress(Progress(stage.name, 0, stage.units, 0, stage.rough_seconds, False, True))
    with suppress(OSError):
        (writable / name).touch()
