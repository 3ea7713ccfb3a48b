"""The same pool on Dask distributed. This is the client's side; `remote.py` runs on the workers."""

import pickle
import time
import uuid
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from cocyclic.errors import InputError, MissingExtraError, SearchError
from cocyclic.search import remote
from cocyclic.search.events import Died, Event, Failed
from cocyclic.solvers.stage import Stage

_CONNECT_SECONDS = 5
_CENSUS_SECONDS = 2  # how often to count the workers, which come and go


def _release_probe() -> Callable[[], str]:
    def probe() -> str:  # nested, so that it travels by value to workers that lack the package
        try:
            from cocyclic.search.remote import release
        except ImportError:
            return "none"
        return release()

    return probe


class ClusterPool:
    def __init__(self, scheduler: Any, jobs: int | None) -> None:
        try:
            import distributed
        except ImportError:
            raise MissingExtraError("a search on a cluster", "dask[distributed]", "cluster") from None
        self._jobs = jobs
        self._token = uuid.uuid4().hex
        self._futures: dict[Any, int] = {}
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self._events: deque[Event] = deque()
        self._threads, self._counted = 0, 0.0
        self._own_client = not isinstance(scheduler, distributed.Client)
        if self._own_client and not (isinstance(scheduler, str) and scheduler.strip()):
            # Given no address, Dask would start a cluster of its own, and open ports.
            raise InputError(f"the scheduler must be an address or a distributed.Client, not {scheduler!r}")
        self._client: Any = scheduler
        try:
            if self._own_client:
                self._client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
            releases = self._client.run(_release_probe())
        except ValueError as error:
            raise InputError(f"bad scheduler address {scheduler!r}: {error}") from None
        except (OSError, RuntimeError) as error:
            raise SearchError(f"cannot reach the Dask scheduler {scheduler}: {error}") from None
        for address, theirs in releases.items():
            if theirs != remote.release():
                self.close()
                raise SearchError(remote.refusal(address, theirs, remote.release()))

    @property
    def cores(self) -> int:
        if time.monotonic() - self._counted > _CENSUS_SECONDS and self._client.status == "running":
            with suppress(OSError):
                self._threads = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return max(1, min(self._threads, self._jobs or self._threads))

    @property
    def capacity(self) -> int:
        """Two units a thread hide the round trip."""
        return self._jobs or 2 * self.cores

    def submit(self, stage: Stage, unit: int) -> None:
        key = f"cocyclic-{uuid.uuid4().hex}"
        try:
            future = self._client.submit(
                remote.run_unit, self._token, remote.release(), pickle.dumps(stage), unit, key=key
            )
        except Exception as error:
            raise SearchError(f"lost the Dask scheduler: {error}") from None
        self._futures[future] = unit
        future.add_done_callback(self._ended.put)

    def wait(self, seconds: float) -> Event | None:
        if not self._events:
            try:
                future = self._ended.get(timeout=seconds)
            except Empty:
                return None if self._client.status == "running" else Failed("lost the Dask scheduler")
            unit = self._futures.pop(future)
            try:  # a result that was lost with its worker times out, and the unit is retried
                self._events.extend(pickle.loads(future.result(timeout=_CONNECT_SECONDS)))
            except SearchError as error:
                return Failed(str(error))
            except Exception as error:
                return Died(unit, f"{type(error).__name__}: {error}")
            finally:
                future.release()
        return self._events.popleft()

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(Exception):  # the cluster may be gone already
                self._client.cancel(list(self._futures))
                self._client.run(remote.end_search, self._token, on_error="ignore", callback_timeout=1)
        if self._own_client:
            with suppress(Exception):
                self._client.close(timeout=1)
