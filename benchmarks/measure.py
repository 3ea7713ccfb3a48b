"""Time whole processes, their workers included, and print the figures as Markdown tables."""

import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

COCYCLIC = [sys.executable, "-m", "cocyclic"]
INSIDE = [sys.executable, str(Path(__file__).with_name("inside.py"))]

_LAUNCHER = """
import os, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
cpu = usage.ru_utime + usage.ru_stime
figures = os.waitstatus_to_exitcode(status), cpu, time.perf_counter() - started, usage.ru_maxrss
os.write(int(sys.argv[1]), " ".join(map(str, figures)).encode())
"""
"""A process starts with its parent's peak memory, so a small one stands between."""


@dataclass(frozen=True)
class Figures:
    cpu: float
    """User and system seconds of the process and all its descendants."""
    wall: float
    megabytes: float
    """The peak resident memory of the largest of those processes."""
    runs: int
    output: str

    @property
    def answer(self) -> Any:
        return json.loads(self.output)


def once(command: Sequence[str], statuses: Sequence[int] = (0,), **environment: str) -> Figures:
    with (
        tempfile.TemporaryFile("w+") as output,
        tempfile.TemporaryFile("w+") as errors,
        tempfile.TemporaryFile() as report,
    ):
        launcher = [sys.executable, "-S", "-c", _LAUNCHER, str(report.fileno()), *command]
        subprocess.run(launcher, stdout=output, stderr=errors, env=os.environ | environment, pass_fds=[report.fileno()])
        report.seek(0)
        status, cpu, wall, peak = map(float, report.read().split() or [-1] * 4)
        output.seek(0)
        errors.seek(0)
        if status not in statuses:
            raise SystemExit(f"{shlex.join(command)} ended with status {status:g}:\n{errors.read()}")
        return Figures(cpu, wall, peak / (2**20 if sys.platform == "darwin" else 2**10), 1, output.read(1 << 26))


def median(runs: Sequence[Figures]) -> Figures:
    cpu, wall, megabytes = (
        statistics.median(getattr(run, name) for run in runs) for name in ("cpu", "wall", "megabytes")
    )
    return Figures(cpu, wall, megabytes, len(runs), sorted(runs, key=lambda run: run.cpu)[len(runs) // 2].output)


class Bench:
    def __init__(self, repeats: int, patience: float) -> None:
        self.repeats, self._patience = repeats, patience
        self._measured: dict[str, Figures] = {}
        self.targets: list[tuple[str, str, str, bool]] = []

    def record(self, name: str, figures: Figures) -> Figures:
        self._measured[name] = figures
        print(
            f"| `{name}` | {figures.cpu:.2f} | {figures.wall:.2f} | {figures.megabytes:.0f} | {figures.runs} |",
            flush=True,
        )
        return figures

    def measure(self, name: str, run: Callable[[], Figures]) -> Figures:
        """The median of several runs, or one run if it is long. Each name is measured only once."""
        if name not in self._measured:
            first = run()
            self.record(name, median([first, *(run() for _ in range(self.repeats - 1) if first.wall < self._patience)]))
        return self._measured[name]

    def search(self, arguments: str) -> Figures:
        figures = self.measure(arguments, lambda: once([*COCYCLIC, *arguments.split(), "--json"]))
        if not figures.answer["complete"]:
            raise SystemExit(f"{arguments} did not finish")
        return figures

    def at_most(self, what: str, value: float, limit: float) -> None:
        self.targets.append((what, f"{value:.3g}", f"≤ {limit:g}", value <= limit))

    def at_least(self, what: str, value: float, limit: float) -> None:
        self.targets.append(
            (what, f"{value:,.0f}" if 1000 <= value < 1e6 else f"{value:.3g}", f"≥ {limit:g}", value >= limit)
        )
