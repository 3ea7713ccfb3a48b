"""Sort the orbits of a finished search into Hadamard equivalence classes."""

import time
from contextlib import closing
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from cocyclic.diagrams import Diagram, Orbit
from cocyclic.diagrams.equivalence import shares
from cocyclic.search.dispatch import dispatch, open_pool
from cocyclic.search.events import Finished
from cocyclic.search.options import Options, Progress
from cocyclic.search.result import IncompleteError, Result
from cocyclic.solvers.labelling import Labelling
from cocyclic.solvers.stage import Label


@dataclass(frozen=True)
class EquivalenceClass:
    representative: Diagram
    automorphisms: int
    matrices: int
    """How many of the cocyclic matrices are in it."""
    orbits: tuple[int, ...]
    """The orbits that it meets, as positions in the search's `found`."""


@dataclass(frozen=True)
class Classification:
    search: Result
    members: tuple[EquivalenceClass, ...]

    @property
    def classes(self) -> int:
        return len(self.members)

    @property
    def split(self) -> tuple[Orbit, ...]:
        """The orbits that meet more than one class."""
        orbits = enumerate(self.search.found)
        return tuple(orbit for i, orbit in orbits if sum(i in member.orbits for member in self.members) > 1)

    def record(self) -> dict[str, Any]:
        members = [
            m.representative.record() | {"automorphisms": m.automorphisms, "matrices": m.matrices, "orbits": m.orbits}
            for m in self.members
        ]
        split = [self.search.found.index(orbit) for orbit in self.split]
        return self.search.record() | {"classes": self.classes, "members": members, "split_orbits": split}


def classify(result: Result, options: Options) -> Classification:
    """Each orbit is a few equal shares, and each share lies in one class."""
    deadline = time.monotonic() + (options.time_limit or inf) - result.seconds
    parts = tuple(part for orbit in result.found for part in shares(orbit.representative))
    each = len(parts) // max(1, result.orbits)
    stage = Labelling(result.t, parts)
    labels: dict[int, Label] = {}
    with closing(open_pool([stage], options)) as pool:
        for event in dispatch(pool, stage, iter(range(stage.units))):
            if isinstance(event, Finished):
                (labels[event.unit],) = event.notes.labels
            if len(labels) < stage.units and time.monotonic() > deadline:
                total, done = result.units + stage.units, result.units_done + len(labels)
                raise IncompleteError(
                    replace(result, complete=False, stopped="time limit", units=total, units_done=done)
                )
            if options.progress:
                remaining = stage.rough_seconds * (1 - len(labels) / stage.units) / pool.cores
                options.progress(Progress(stage.name, len(labels), stage.units, result.orbits, remaining, False, False))
    members = []
    for label in dict.fromkeys(labels[unit] for unit in range(stage.units)):
        units = sorted(unit for unit in labels if labels[unit] == label)
        matrices = sum(result.found[unit // each].size for unit in units) // each
        orbits = tuple(sorted({unit // each for unit in units}))
        members.append(EquivalenceClass(parts[units[0]].basis_form(), label.automorphisms, matrices, orbits))
    return Classification(result, tuple(members))
