"""Whole models, assembled from the families. Our solvers and the exports both start here."""

from collections.abc import Collection, Iterator

from cocyclic.diagrams import Goal
from cocyclic.diagrams.distributions import distributions
from cocyclic.diagrams.rows import half_turn
from cocyclic.encoding import conditions, implied
from cocyclic.encoding.cubes import Cube, Cubes
from cocyclic.encoding.model import FALSE, TRUE, Model

IMPLIED = frozenset({"amicability", "product_theorem", "row_tables", "row_pairs"})
"""The optional families. No choice among them changes the orbits of the solutions."""


def _row_sums(model: Model, mirrored: bool, families: Collection[str], *, amicable: bool = False) -> None:
    """`mirrored` says that the cells are substituted about column 0, and `amicable` that tables see to c_n = I_n."""
    conditions.paths_equal_t(model)
    if not amicable:
        (implied.amicability if "amicability" in families else conditions.paths_equal_intersections)(model)
    if mirrored and "product_theorem" in families:
        implied.product_theorem(model)


def _start(t: int, goal: Goal, *, substitute: bool) -> Model:
    model = Model(t)
    if goal == "williamson":
        conditions.symmetric_about(model, 0, substitute=substitute)
    elif goal == "symmetric":
        conditions.some_axis(model)
    elif goal == "non-symmetric":
        conditions.no_axis(model)
    return model


def counting_model(t: int, goal: Goal, *, plain: bool) -> Model:
    """One solution for each matrix. The plain model has the paper's conditions and nothing else."""
    model = _start(t, goal, substitute=not plain)
    conditions.basis_form(model)
    _row_sums(model, goal == "williamson", () if plain else ("amicability", "product_theorem"))
    return model


def reduced_model(t: int, goal: Goal) -> tuple[Model, dict[tuple[int, ...], int]]:
    """At least one solution for each orbit, and the variable that selects each distribution's weights."""
    mirrored = goal in ("symmetric", "williamson")
    model = _start(t, "williamson" if mirrored else goal, substitute=True)
    selectors = {distribution.marks[::-1]: model.new_variable() for distribution in distributions(t)}
    model.require_exactly(selectors.values(), 1)
    for row in range(4):
        shortfall = [selector for marks, selector in selectors.items() for _ in range(t // 2 - marks[row])]
        model.require_exactly(model.cells[row] + shortfall, t // 2)
    _row_sums(model, mirrored, ("amicability", "product_theorem"))
    return model, selectors


def _fix_axis(model: Model, row: int, marks: int) -> None:
    """Marks off the axis come in pairs. For even t, a half shift puts a single one into column 0."""
    half = half_turn(model.t)
    if half:
        model.substitute(row, half, FALSE if marks % 2 else model.cell(row, 0))
    if marks % 2 or not half:
        model.substitute(row, 0, TRUE if marks % 2 else FALSE)


def cube_model(t: int, goal: Goal, cube: Cube, families: Collection[str] = IMPLIED) -> Model | None:
    """The solutions in one cube, with its first row folded into the constraints. None if its tables are empty."""
    from cocyclic.encoding import row_lists

    mirrored, tables = goal in ("symmetric", "williamson"), None
    if {"row_tables", "row_pairs"} & {*families} and row_lists.can_tabulate(t, cube.marks, mirrored):
        tables = row_lists.tables(cube.first, t, cube.marks[1:], mirrored, paired="row_pairs" in families)
        if tables is None:
            return None
    model = Model(t)
    if mirrored:
        conditions.symmetric_about(model, 0, substitute=True)
    for column in range(t):
        model.substitute(0, column, TRUE if cube.first >> column & 1 else FALSE)
    for row, marks in list(enumerate(cube.marks))[1:]:
        if mirrored:
            _fix_axis(model, row, marks)
        if tables is None:
            model.require_exactly(model.cells[row], marks)
    if goal == "non-symmetric":
        conditions.no_axis(model)
    if tables:
        implied.row_tables(model, tables)
    _row_sums(model, mirrored, families, amicable=bool(tables and tables.pairs))
    return model


def open_cubes(t: int, goal: Goal) -> Iterator[tuple[Cube, Model]]:
    """The cubes that are left to a solver, with their models."""
    return ((cube, model) for cube in Cubes(t, goal == "symmetric") if (model := cube_model(t, goal, cube)))


def split(model: Model, depth: int, number: int) -> list[int]:
    """One of the 2^depth assignments to the coboundaries ∂5, ∂6, …. Together they cover everything once."""
    return [k if number >> i & 1 else -k for i, k in enumerate(model.primary[4 : 4 + depth])]
