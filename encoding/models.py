"""Whole models, assembled from the families. Our solvers and the exports both start here."""

from collections.abc import Collection, Iterator

from cocyclic.diagrams import Diagram, Goal
from cocyclic.diagrams.distributions import distributions
from cocyclic.diagrams.rows import half_turn
from cocyclic.encoding import conditions, implied
from cocyclic.encoding.constraints import Constraints
from cocyclic.encoding.constraints import families as given_families
from cocyclic.encoding.cubes import Cube, Cubes
from cocyclic.encoding.model import FALSE, TRUE, Model, as_xors

IMPLIED = frozenset({"amicability", "product_theorem", "row_tables", "row_pairs"})
"""The optional families. No choice among them changes the orbits of the solutions."""

_WITHOUT_TABLES = ("amicability", "product_theorem")
_MIRRORED = ("symmetric", "williamson")


def row_sums(model: Model, axis: int | None, families: Collection[str], *, amicable: bool = False) -> None:
    """`axis` is one about which the cells are substituted, and `amicable` says that it or tables see to c_n = I_n."""
    conditions.paths_equal_t(model)
    if not amicable:
        (implied.amicability if "amicability" in families else conditions.paths_equal_intersections)(model)
    if axis is not None and "product_theorem" in families:
        implied.product_theorem(model, axis)


def _start(t: int, goal: Goal, *, substitute: bool, variables: int = 0) -> Model:
    model = Model(t, variables)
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
    row_sums(model, 0 if goal == "williamson" else None, () if plain else _WITHOUT_TABLES)
    return model


def open_model(constraints: Constraints, goal: Goal, *, plain: bool = False, variables: int = 0) -> Model:
    """One solution for each diagram that meets the user's constraints, and each setting of the user's own variables."""
    model = _start(constraints.t, goal, substitute=not plain, variables=max(variables, constraints.variables))
    given_families.formula(model, constraints.formula)
    given_families.distribution(model, constraints)
    row_sums(model, 0 if goal == "williamson" else None, () if plain else _WITHOUT_TABLES)
    return model


def basis_variables(model: Model) -> list[int]:
    """4t new variables, which spell the basis form of the diagram, and so tell the matrices apart."""
    variables = []
    for summands, odd in as_xors(model.t, Diagram.basis_form):
        variables.append(model.new_variable())
        model.require_xor([variables[-1], *summands], odd=odd)
    return variables


def reduced_model(t: int, goal: Goal) -> tuple[Model, dict[tuple[int, ...], int]]:
    """At least one solution for each orbit, and the variable that selects each distribution's weights."""
    mirrored = goal in _MIRRORED
    model = _start(t, "williamson" if mirrored else goal, substitute=True)
    selectors = {distribution.marks[::-1]: model.new_variable() for distribution in distributions(t)}
    model.require_exactly(selectors.values(), 1)
    for row in range(4):
        shortfall = [selector for marks, selector in selectors.items() for _ in range(t // 2 - marks[row])]
        model.require_exactly(model.cells[row] + shortfall, t // 2)
    row_sums(model, 0 if mirrored else None, _WITHOUT_TABLES)
    return model, selectors


def _fix_axis(model: Model, row: int, marks: int) -> None:
    """Marks off the axis come in pairs. For even t, a half shift puts a single one into column 0."""
    half = half_turn(model.t)
    if half:
        model.substitute(row, half, FALSE if marks % 2 else model.cell(row, 0))
    if marks % 2 or not half:
        model.substitute(row, 0, TRUE if marks % 2 else FALSE)


def _narrowed(model: Model, goal: Goal, cube: Cube, families: Collection[str]) -> bool | None:
    """Put in the first row, and the weights or tables of the others.

    Returns whether the tables see to c_n = I_n, or None if one of them is empty.
    """
    from cocyclic.encoding import row_lists

    t, mirrored, tables = model.t, goal in _MIRRORED, None
    if {"row_tables", "row_pairs"} & {*families} and row_lists.can_tabulate(t, cube.marks, mirrored):
        tables = row_lists.tables(cube.first, t, cube.marks[1:], mirrored, paired="row_pairs" in families)
        if tables is None:
            return None
    for column in range(t):
        model.substitute(0, column, TRUE if (cube.first >> column) & 1 else FALSE)
    for row, marks in list(enumerate(cube.marks))[1:]:
        if mirrored:
            _fix_axis(model, row, marks)
        if tables is None:
            model.require_exactly(model.cells[row], marks)
    if goal == "non-symmetric":
        conditions.no_axis(model)
    if tables:
        implied.row_tables(model, tables)
    return bool(tables and tables.pairs)


def cube_model(t: int, goal: Goal, cube: Cube, families: Collection[str] = IMPLIED) -> Model | None:
    """The solutions in one cube, with its first row folded into the constraints. None if its tables are empty."""
    model = _start(t, "williamson" if goal in _MIRRORED else "all", substitute=True)
    if (amicable := _narrowed(model, goal, cube, families)) is None:
        return None
    row_sums(model, 0 if goal in _MIRRORED else None, families, amicable=amicable)
    return model


def shared_model(t: int) -> Model:
    """What all the cubes of a symmetric search have in common. A common axis sees to c_n = I_n."""
    model = _start(t, "williamson", substitute=True)
    row_sums(model, 0, IMPLIED, amicable=True)
    return model


def own_model(shared: Model, variables: int, cube: Cube) -> Model | None:
    """The rest of a symmetric cube's model, with its new variables numbered after so many."""
    model = Model(shared.t)
    model.variables, model.cells = variables, [list(row) for row in shared.cells]
    return None if _narrowed(model, "symmetric", cube, IMPLIED) is None else model


def open_cubes(t: int, goal: Goal) -> Iterator[tuple[Cube, Model]]:
    """The cubes that are left to a solver, with their models."""
    return ((cube, model) for cube in Cubes(t, goal == "symmetric") if (model := cube_model(t, goal, cube)))


def split(model: Model, depth: int, number: int) -> list[int]:
    """One of the 2^depth assignments to the coboundaries ∂5, ∂6, …. Together they cover everything once."""
    return [k if (number >> i) & 1 else -k for i, k in enumerate(model.primary[4 : 4 + depth])]
