"""A diagram as the paper draws it: cosets 2, 3, 4, 1 from the top, and column 0 on the right."""

from collections.abc import Sequence
from itertools import pairwise

from cocyclic.diagrams.rows import PRINT_ORDER

MARK_COLOUR, AXIS_COLOUR, GRID_COLOUR = "#1b2a49", "#ffd98a", "#b8bec9"
_CELL = 24


def cells(t: int, rows: Sequence[int]) -> list[list[bool]]:
    """The marks in reading order."""
    return [[bool((rows[i] >> j) & 1) for j in reversed(range(t))] for i in PRINT_ORDER]


def lines(t: int, rows: Sequence[int], axes: Sequence[Sequence[int]] = ((),) * 4) -> list[str]:
    """The rows as text, with the cells of each row's `axes` in brackets."""
    drawn = []
    for coset, line_marks in zip(PRINT_ORDER, cells(t, rows), strict=True):
        inside = [False, *(column in axes[coset] for column in reversed(range(t))), False]
        gaps = [" " if left == right else "]" if left else "[" for left, right in pairwise(inside)]
        body = "".join(gap + ("x" if mark else "-") for gap, mark in zip(gaps, line_marks, strict=False))
        drawn.append(f"|{body}{gaps[-1]}|")
    return drawn


def svg(t: int, rows: Sequence[int], axes: Sequence[Sequence[int]]) -> str:
    """A small picture for notebooks, with the cells of the axes shaded. It needs no extra package."""
    size = f'width="{t * _CELL + 2}" height="{4 * _CELL + 2}"'
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" {size}>']
    for line, (coset, line_marks) in enumerate(zip(PRINT_ORDER, cells(t, rows), strict=True)):
        for place, mark in enumerate(line_marks):
            x, y = place * _CELL + 1, line * _CELL + 1
            fill = AXIS_COLOUR if t - 1 - place in axes[coset] else "white"
            square = f'x="{x}" y="{y}" width="{_CELL}" height="{_CELL}"'
            parts.append(f'<rect {square} fill="{fill}" stroke="{GRID_COLOUR}"/>')
            if mark:
                cross = f"M{x + 6} {y + 6}l12 12m0-12l-12 12"
                parts.append(f'<path d="{cross}" stroke="{MARK_COLOUR}" stroke-width="2.5"/>')
    return "".join(parts) + "</svg>"
