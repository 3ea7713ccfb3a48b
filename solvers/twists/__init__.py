"""Twists: the hunt that assumes least, kept as the independent check of `solvers.symmetry`. See docs/twists.md."""

from cocyclic.solvers.twists.twist_stages import Matching, RowListing, RowScan

__all__ = ["Matching", "RowListing", "RowScan"]
