"""One matrix for t without a search, or the reason why there is none to give."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cocyclic.diagrams import Diagram
from cocyclic.diagrams.rows import check_t, cocycle_caveat
from cocyclic.errors import NoMatrixError, NotKnownError
from cocyclic.known.doubling import doubled
from cocyclic.known.entries import census
from cocyclic.known.turyn import turyn
from cocyclic.search.engines import make_plan
from cocyclic.search.ledger import verify_densely
from cocyclic.search.options import Options

Source = Literal["census", "turyn", "doubling"]

_OUR_KIND = "This is about Z_t x Z_2^2-cocyclic matrices over the paper's cocycle, not about all Hadamard matrices"


@dataclass(frozen=True)
class Finding:
    t: int
    exists: bool | None
    """None if that is not known."""
    source: Source | None
    reason: str
    """Where the matrix came from, why there is none, or what a search would cost."""
    diagram: Diagram | None = field(default=None, repr=False)
    search_seconds: float | None = None
    """Where it is not known: very roughly, the CPU time of a search of the symmetric diagrams."""

    def record(self) -> dict[str, Any]:
        own = {name: value for name, value in vars(self).items() if name != "diagram"}
        return (self.diagram.record() if self.diagram else {}) | own | {"caveat": cocycle_caveat(self.t)}


def _known(t: int) -> Finding | None:
    entry = census(t)
    if diagram := entry.symmetric_example:
        return Finding(t, True, "census", "from the census", diagram)
    if entry.scope == "complete" and entry.matrices == 0:
        search = f"the census has a complete search that found none (`{entry.command}` repeats it)"
        return Finding(t, False, "census", f"no matrix of our kind exists for t = {t}: {search}. {_OUR_KIND}")
    if diagram := turyn(t):
        return Finding(t, True, "turyn", f"from Turyn's construction, with q = {2 * t - 1}", diagram)
    times = (t & -t).bit_length() - 1
    if times and (odd := _known(t >> times)) and odd.diagram:
        return Finding(
            t, True, "doubling", f"by doubling that of t = {odd.t}, {odd.reason}", doubled(odd.diagram, times)
        )
    return None


def _unknown(t: int) -> Finding:
    seconds = sum(stage.rough_seconds for stage in make_plan(t, "symmetric", Options()).stages)
    reason = (
        f"it is not known here whether a matrix of our kind exists for t = {t}: the census lacks it, and no "
        f"construction applies. A search of the symmetric diagrams would cost very roughly {seconds / 3600:,.0f} "
        f"core-hours; `cocyclic estimate {t} --symmetric` measures that. {_OUR_KIND}"
    )
    return Finding(t, None, None, reason, search_seconds=seconds)


def look_up(t: int) -> Finding:
    """Whether a matrix exists for t, and how that is known. Its diagram has passed the dense check.

    >>> [look_up(t).exists for t in (79, 47, 71)]
    [True, False, None]
    """
    t = check_t(t)
    finding = _known(t) or _unknown(t)
    if finding.diagram:
        verify_densely(finding.diagram)
    return finding


def find(t: int) -> NDArray[np.int8]:
    """A cocyclic Hadamard matrix of order 4t. Raises `NoMatrixError` or `NotKnownError` if there is none to give.

    >>> find(23).shape
    (92, 92)
    """
    finding = look_up(t)
    if finding.diagram is None:
        raise (NotKnownError if finding.exists is None else NoMatrixError)(finding.reason)
    return finding.diagram.matrix()
