"""The library's `compile_kernels`."""

from collections.abc import Callable
from pathlib import Path

from cocyclic.documenting import with_shared_help
from cocyclic.search.first_run import compile_all
from cocyclic.search.options import Options, Progress


@with_shared_help
def compile_kernels(
    *,
    jobs: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Path:
    """Compile every engine for this CPU, as for a container image. Else a search compiles what it needs, once.

    Args:
        <reporting keywords>

    Returns:
        The folder of the compiled code. The variable COCYCLIC_CACHE_DIR chooses where that lies.

    Raises:
        InputError: No such folder can be written.
        SearchError: The compiler failed.

    >>> compile_kernels().is_dir()  # doctest: +SKIP
    True
    """
    return compile_all(Options(jobs=jobs, progress=progress, notify=notify))
