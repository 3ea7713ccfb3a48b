"""A cube's tables, for rows that lie in spans. The bounds and their rounding are those of `row_lists`."""

from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np

from cocyclic.encoding import row_lists
from cocyclic.encoding.constraints.ties import Span
from cocyclic.encoding.row_lists import Tables, Words


@lru_cache(maxsize=256)
def _bounded_rows(t: int, span: Span, weights: frozenset[int]) -> Words:
    rows = np.array([span.base], np.int64)
    for flip in span.flips:
        rows = np.concatenate([rows, rows ^ flip])
    return row_lists.bounded(np.sort(rows[np.isin(np.bitwise_count(rows), list(weights))]), t)


@lru_cache(maxsize=16)
def _partners(t: int, lead: int, span: Span, weights: frozenset[int], mirrored: bool) -> Words:
    return row_lists.partners_among(_bounded_rows(t, span, weights), lead, t, mirrored)


def tables(
    t: int,
    lead: int,
    spans: Sequence[Span],
    weights: Sequence[frozenset[int]],
    *,
    mirrored: bool,
    ordered: Collection[tuple[int, int]],
) -> Tables | None:
    """Step 5: for the three rows besides the lead row, or None if one is empty. `mirrored` says they share an axis."""
    rows = []
    for span, allowed in zip(spans, weights, strict=True):
        rows.append(_partners(t, lead, span, allowed, mirrored))
        if len(rows[-1]) == 0:
            return None
    return row_lists.paired_tables(lead, t, rows, mirrored, ordered)
