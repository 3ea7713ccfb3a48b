"""The paper's conditions, one function a family. Together they are the plain model."""

from collections.abc import Iterator

from cocyclic.diagrams import rows as bits
from cocyclic.diagrams.paths import NEGATIVE_COSETS
from cocyclic.encoding.model import Model


def shifts(model: Model) -> range:
    """The columns of g_n for the deciding rows n. At t/2, every condition but c_n = t cancels."""
    return range(1, model.t // 2 + 1)


def path_ends(model: Model, row: int, other: int, shift: int) -> list[int]:
    """a_j ⊕ b_(j+shift) for every column j, where a is `row` and b is `other`."""
    return [model.differ(model.cell(row, j), model.cell(other, j + shift)) for j in range(model.t)]


def basis_form(model: Model) -> None:
    """∂1, ∂(4t−1), ∂(4t) and for even t ∂(4t−2) are absent, which leaves one model a matrix."""
    for coboundary in bits.omitted_coboundaries(model.t):
        column, row = divmod(coboundary - 1, 4)
        model.require_any([-model.cell(row, column)])


def paths_equal_t(model: Model) -> None:
    """c_n = t for n ≡ 1 mod 4: the paths have 2t ends."""
    for shift in shifts(model):
        model.require_exactly((end for i in range(4) for end in path_ends(model, i, i, shift)), 2 * model.t)


def paths_equal_intersections(model: Model) -> None:
    """c_n = I_n for the other n: as many ends fall where R[n,h] = −1 as where it is +1."""
    for shift in shifts(model):
        for coset in (1, 2, 3):
            ends = (
                -end if i in NEGATIVE_COSETS[coset] else end
                for i in range(4)
                for end in path_ends(model, i, i ^ coset, shift)
            )
            model.require_exactly(ends, 2 * model.t)


def mirror_pairs(t: int, axis: int) -> Iterator[tuple[int, int, int]]:
    """Each row, with each two columns that the axis exchanges."""
    for row in range(4):
        for j in range(1, (t + 1) // 2):
            yield row, (axis + j) % t, (axis - j) % t


def _asymmetries(model: Model, axis: int) -> list[int]:
    pairs = mirror_pairs(model.t, axis)
    return [model.differ(model.cell(row, here), model.cell(row, there)) for row, here, there in pairs]


def symmetric_about(model: Model, axis: int, *, substitute: bool = False) -> None:
    """a_(axis+j) ⊕ a_(axis−j) = 0 in every row. With `substitute`, later constraints use one cell of each pair."""
    for row, here, there in mirror_pairs(model.t, axis):
        if substitute:
            model.substitute(row, there, model.cell(row, here))
        else:
            model.require_xor([model.cell(row, here), model.cell(row, there)], odd=False)


def some_axis(model: Model) -> None:
    """For some column, all the XORs of mirror pairs are 0."""
    model.require_any([-model.any_of(_asymmetries(model, axis)) for axis in bits.axis_columns(model.t)])


def no_axis(model: Model) -> None:
    """For every column, some XOR of a mirror pair is 1."""
    for axis in bits.axis_columns(model.t):
        model.require_any(_asymmetries(model, axis))
