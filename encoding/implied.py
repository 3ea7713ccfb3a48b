"""Constraints that the row sums imply. docs/encoding.md has the reason for each."""

from itertools import combinations

from cocyclic.diagrams.rows import half_turn
from cocyclic.encoding.conditions import path_ends, shifts
from cocyclic.encoding.model import Model


def amicability(model: Model) -> None:
    """Σ a_j ⊕ b_(j+n) = Σ b_j ⊕ a_(j+n) for every two rows. Given c_n = t, this is c_n = I_n."""
    for shift in shifts(model):
        for a, b in combinations(range(4), 2):
            forward, backward = path_ends(model, a, b, shift), path_ends(model, b, a, shift)
            model.require_exactly(forward + [-end for end in backward], model.t)


def product_theorem(model: Model) -> None:
    """With column 0 as axis, every other column differs from it in an odd number of rows (Williamson).

    For even t, columns j and j + t/2 differ in an even number of rows instead (Bright).
    """
    half = half_turn(model.t)
    pairs = [(j, j + half) for j in range((half + 1) // 2)] if half else [(0, j) for j in shifts(model)]
    for pair in pairs:
        model.require_xor([model.cell(row, column) for row in range(4) for column in pair], odd=not half)


def signs_modulo_four(model: Model) -> None:
    """For odd t and the axis 0, c_n = t modulo 4: the colours decide which columns differ from column 0 only once."""
    t = model.t
    for n in shifts(model):
        terms = []
        for j in shifts(model):
            for k in range(1, j):
                if n in (j - k, j + k, t - j - k):
                    a, b, c = (model.differ(model.cell(row, j), model.cell(row, k)) for row in range(3))
                    terms.append(-model.any_of([model.differ(a, b), model.differ(a, c)]))
        a, b, c = (model.differ(model.cell(row, 0), model.cell(row, n)) for row in range(3))
        three = model.any_of(-model.any_of([-u, -w]) for u, w in ((a, b), (a, c), (b, c)))
        model.require_xor([*terms, three], odd=True)
