"""Keep a pool busy with the units of one stage, and retry those whose worker died."""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import ceil

from cocyclic.errors import SearchError
from cocyclic.search.events import Died, Failed, Finished, Found, Pool, Ready
from cocyclic.search.limits import available_cores
from cocyclic.search.options import Options
from cocyclic.search.processes import ProcessPool
from cocyclic.solvers.stage import Stage

ATTEMPTS = 3
_TICK_SECONDS = 0.1
_SECONDS_A_WORKER = 0.5  # starting a worker costs about this much, so less work does not earn one


def open_pool(stages: Iterable[Stage], options: Options) -> Pool:
    if options.scheduler is not None:
        from cocyclic.search.cluster import ClusterPool

        return ClusterPool(options.scheduler, options.jobs)
    useful = ceil(sum(stage.rough_seconds for stage in stages) / _SECONDS_A_WORKER)
    return ProcessPool(options.jobs or max(1, min(available_cores(), useful)), options.notify)


def dispatch(pool: Pool, stage: Stage, units: Iterator[int]) -> Iterator[Ready | Found | Finished | None]:
    """The events of these units, until all have finished. A quiet tick gives None."""
    deaths: Counter[int] = Counter()
    in_flight = 0
    while True:
        while in_flight < pool.capacity and (unit := next(units, None)) is not None:
            pool.submit(stage, unit)
            in_flight += 1
        if in_flight == 0:
            return
        event = pool.wait(_TICK_SECONDS)
        if isinstance(event, Failed):
            raise SearchError(event.reason)
        if isinstance(event, Died):
            deaths[event.unit] += 1
            if deaths[event.unit] == ATTEMPTS:
                where = f"unit {event.unit} of the {stage.name} stage"
                raise SearchError(f"a worker died {ATTEMPTS} times on {where} ({event.reason})")
            pool.submit(stage, event.unit)
            continue
        in_flight -= isinstance(event, Finished)
        yield event
