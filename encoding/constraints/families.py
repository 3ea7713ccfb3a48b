"""The user's constraints as clauses, XORs and exact cardinalities of the model."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from cocyclic.encoding.constraints.collection import Constraints
from cocyclic.encoding.constraints.kinds import AnyOf, Between, Boolean, Parity
from cocyclic.encoding.model import Model


def _between(model: Model, literals: tuple[int, ...], least: int, most: int) -> None:
    """The literals and some slack variables add up to `most`. The true slacks come first, which determines them."""
    least, most = max(least, 0), min(most, len(literals))
    if least > most:
        model.require_any([])
        return
    slacks = [model.new_variable() for _ in range(most - least)]
    for earlier, later in pairwise(slacks):
        model.require_any([earlier, -later])
    model.require_exactly([*literals, *slacks], most)


def formula(model: Model, parts: Iterable[Boolean]) -> None:
    """The model must have left the numbers of the user's own variables free."""
    for part in parts:
        match part:
            case AnyOf(literals):
                model.require_any(literals)
            case Parity(literals, odd):
                model.require_xor(literals, odd=odd)
            case Between(literals, least, most):
                _between(model, literals, least, most)


def select_weight(model: Model, row: int, weights: Iterable[int]) -> dict[int, int]:
    """Require the row to have one of these numbers of marks. Returns for each the variable that says so."""
    selectors = {weight: model.new_variable() for weight in sorted(weights)}
    most = max(selectors, default=0)
    model.require_exactly(selectors.values(), 1)
    shortfall = [selector for weight, selector in selectors.items() for _ in range(most - weight)]
    model.require_exactly(model.cells[row] + shortfall, most)
    return selectors


def distribution(model: Model, constraints: Constraints) -> None:
    """As many rows have k or t − k marks as the distribution has k."""
    if not constraints.limits_distribution:
        return
    if not constraints.distributions:
        model.require_any([])
        return
    (allowed,) = constraints.distributions
    weights = {marks: {marks, model.t - marks} for marks in allowed.marks}
    selectors = [select_weight(model, row, set().union(*weights.values())) for row in range(4)]
    for marks, rows in Counter(allowed.marks).items():
        model.require_exactly([of_row[weight] for of_row in selectors for weight in sorted(weights[marks])], rows)
