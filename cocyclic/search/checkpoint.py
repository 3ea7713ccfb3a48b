"""A ledger on disk: one JSON file with a checksum, replaced atomically, and a lock beside it.

Finished units are stored as ranges, so the file stays small however many there are.
"""

import json
import os
import time
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from cocyclic.diagrams import Diagram
from cocyclic.errors import CheckpointError, InputError, VerificationError
from cocyclic.files import atomic_write, can_lock, checksum, is_held, remove, remove_drafts
from cocyclic.search.ledger import Account, Ledger
from cocyclic.search.migration import continuation
from cocyclic.search.options import Options
from cocyclic.solvers.stage import Label
from cocyclic.version import VERSION

FORMAT, FORMAT_VERSION = "cocyclic-checkpoint", 1
CONSTRAINED_VERSION = 2
"""That of a search under constraints. A release that knows none would take it for the whole search."""
FILE_NAME, _LOCK_NAME = "checkpoint.json", "checkpoint.lock"

_LEAST_INTERVAL = 0.25  # seconds between writes
_IDLE_RATIO = 200  # after a write, wait this many times as long as it took
_LONGEST_INTERVAL = 60
_LEAST_IDLE_RATIO = 10  # this goes before the longest interval: millions of finds take minutes to write
_HELD_INTERVAL = 15


def _describe(search: dict[str, Any]) -> str:
    stages = ", ".join(f"{name} in {units} units" for name, units, _ in search["stages"]) or "no stages"
    plain = ", plain" if search["plain"] else ""
    under = f" under the constraints {search['constraints'][:8]}" if "constraints" in search else ""
    return f"t = {search['t']}, {search['goal']} diagrams{under}, {search['engine']}{plain} ({stages})"


def pause_after(write_seconds: float) -> float:
    """The seconds until the next write.

    >>> pause_after(0.001), pause_after(0.1), pause_after(2), pause_after(180)
    (0.25, 20.0, 60, 1800)
    """
    usual = min(_IDLE_RATIO * write_seconds, _LONGEST_INTERVAL)
    return max(_LEAST_INTERVAL, usual, _LEAST_IDLE_RATIO * write_seconds)


def _account(stored: dict[str, Any], units: int) -> Account:
    finished = tuple((int(start), int(stop)) for start, stop in stored["finished"])
    ends = [-1, *(end for pair in finished for end in pair), units + 1]
    if any(a >= b for a, b in pairwise(ends)):
        raise ValueError("its finished units overlap or lie outside the plan")
    tallies = {str(name): int(count) for name, count in stored["tallies"].items()}
    rows = frozenset(int(row, 16) for row in stored["rows"])
    labels = tuple(Label(int(unit), str(name), int(order)) for unit, name, order in stored.get("labels", ()))
    return Account(finished, tallies, rows, float(stored["seconds"]), labels=labels)


def discard(directory: Path) -> None:
    """Remove a closed checkpoint, and its directory if that holds nothing else."""
    remove(directory / FILE_NAME)
    with suppress(OSError):
        (directory / _LOCK_NAME).unlink(missing_ok=True)
        directory.rmdir()


class Checkpoint:
    """Holds the directory's lock from `open` to `close`."""

    def __init__(self, directory: str | os.PathLike[str], ledger: Ledger, options: Options) -> None:
        self._directory = Path(directory)
        self._path = self._directory / FILE_NAME
        self._ledger, self._options = ledger, options
        self._lock = FileLock(self._directory / _LOCK_NAME, thread_local=False)
        self._saved: tuple[int, ...] | None = None
        self._due = 0.0
        self._was_held = False
        self.warning: str | None = None

    def open(self) -> None:
        """Load what is stored into the ledger, or start a new checkpoint."""
        try:
            if self._directory.exists() and not self._directory.is_dir():
                raise CheckpointError(f"{self._directory} is a file; a checkpoint is a directory")
            self._directory.mkdir(parents=True, exist_ok=True)
            if can_lock(self._directory):
                self._lock.acquire(timeout=0)
                remove_drafts(self._path)
            else:
                self.warning = (
                    f"warning: the file system of {self._directory} has no locks (flock), so nothing keeps a second "
                    "run from using this checkpoint. Two runs would repeat each other's work"
                )
            if os.path.lexists(self._path):
                self._load(self._path.read_bytes())
                self._saved = self._extent()
        except Timeout:
            raise CheckpointError(f"checkpoint {self._directory} is in use by another process") from None
        except OSError as error:
            raise CheckpointError(f"cannot open checkpoint {self._directory}: {error.strerror}") from None
        self.save()

    def close(self) -> None:
        self._lock.release()

    def _load(self, content: bytes) -> None:
        ledger = self._ledger
        try:
            stored = json.loads(content)
            if stored["format"] != FORMAT:
                raise ValueError("it is some other kind of file")
            if stored["version"] not in (FORMAT_VERSION, CONSTRAINED_VERSION):
                raise CheckpointError(
                    f"checkpoint {self._directory} has format version {stored['version']!r}, and this release "
                    f"reads versions {FORMAT_VERSION} and {CONSTRAINED_VERSION}; upgrade cocyclic"
                )
            state = stored["state"]
            if checksum(state) != stored["sha256"]:
                raise ValueError("its checksum does not match")
            stored_stages = list(zip(state["search"]["stages"], state["stages"], strict=True))
            begun = [(stage, account) for stage, account in stored_stages if account["finished"]]
            if begun != stored_stages[: len(begun)]:
                raise ValueError("a stage was begun before the one that it follows")
            going_on = continuation(state["search"], [stage for stage, _ in begun], ledger.plan, self._options)
            if going_on is None:
                raise CheckpointError(
                    f"checkpoint {self._directory} belongs to another search: {_describe(state['search'])}. "
                    f"This one is {_describe(ledger.plan.fingerprint)}; give it another directory"
                )
            plan, kept = going_on
            ledger.follow(plan)
            accounts = [_account(begun[number][1], plan.stages[number].units) for number in range(kept)]
            accounts += ledger.accounts[len(accounts) :]
            for coboundaries in state["finds"]:
                ledger.admit(Diagram.from_coboundaries(ledger.plan.t, coboundaries))
            ledger.accounts = accounts
        except CheckpointError:
            raise
        except (
            ValueError,
            LookupError,
            TypeError,
            AttributeError,
            RecursionError,
            VerificationError,
        ) as error:
            known = type(error) in (ValueError, InputError, VerificationError)
            raise CheckpointError(
                f"checkpoint {self._path} is damaged: {error if known else 'it is cut off or malformed'}. "
                "It is left as it is; restore a copy, or start again in another directory"
            ) from None

    def _extent(self) -> tuple[int, ...]:
        return len(self._ledger.finds), *(account.done for account in self._ledger.accounts)

    def save_if_due(self) -> None:
        if time.monotonic() >= self._due:
            self.save(may_wait=True)

    def _put_off(self) -> None:
        if not self._was_held and self._options.notify:
            self._options.notify(
                f"warning: another program has {self._path} open; the progress is saved once it lets go"
            )
        self._was_held, self._due = True, time.monotonic() + _HELD_INTERVAL

    def save(self, *, may_wait: bool = False) -> None:
        """With `may_wait`, a file that another process holds open is left for a later time."""
        started, ledger, extent = time.monotonic(), self._ledger, self._extent()
        if extent == self._saved:
            return
        stages = [
            {
                "finished": account.finished,
                "tallies": account.tallies,
                "rows": [f"{row:x}" for row in sorted(account.rows)],
                "seconds": account.seconds,
            }
            | ({"labels": account.labels} if account.labels else {})
            for account in ledger.accounts
        ]
        state = {
            "search": ledger.plan.fingerprint,
            "stages": stages,
            "finds": [d.coboundaries for d in ledger.finds],
        }
        header = {
            "format": FORMAT,
            "version": CONSTRAINED_VERSION if ledger.plan.constraints else FORMAT_VERSION,
            "written_by": VERSION,
            "sha256": checksum(state),
        }
        try:
            with atomic_write(self._path) as stream:
                stream.write(json.dumps(header | {"state": state}) + "\n")
        except OSError as error:
            if may_wait and is_held(error):
                self._put_off()
                return
            raise CheckpointError(
                f"cannot write checkpoint {self._path}: {error.strerror}. What it held before is intact; "
                "mend that and run the same command again"
            ) from None
        now = time.monotonic()
        self._saved = extent
        self._due = now + pause_after(now - started)
