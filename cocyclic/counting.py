"""The library's searches. They print nothing, and take the keywords of `SearchOptions` and `ConstraintOptions`."""

import os
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, Unpack

from cocyclic.constraining import ConstraintOptions, take_constraints
from cocyclic.diagrams import Diagram, Goal
from cocyclic.diagrams.diagram import goal_of
from cocyclic.diagrams.distributions import distributions
from cocyclic.diagrams.equivalence import require_nauty
from cocyclic.encoding.constraints import Constraints
from cocyclic.errors import InputError
from cocyclic.search.classes import Classification, classify
from cocyclic.search.engines import make_plan
from cocyclic.search.estimate import Estimate, estimate_plan
from cocyclic.search.options import Options, SearchOptions
from cocyclic.search.result import IncompleteError, Result
from cocyclic.search.runner import Search
from cocyclic.solvers.recipes import tally_name

_Directory = str | os.PathLike[str]


class Keywords(SearchOptions, ConstraintOptions, total=False):
    """Those of the searches that take constraints."""


def _parted(t: int, keywords: Keywords) -> tuple[Constraints, Options]:
    rest: dict[str, Any] = dict(keywords)
    constraints = take_constraints(t, rest)
    return constraints, Options(**rest)


def search_for(constraints: Constraints, goal: Goal, options: Options) -> Search:
    return Search(make_plan(constraints.t, goal, options, constraints.for_search()), options)


def estimate_for(constraints: Constraints, goal: Goal, options: Options, seconds: float, seed: int) -> Estimate:
    if not 0 < seconds < float("inf"):
        raise InputError(f"the time for sampling must be a positive number of seconds, not {seconds!r}")
    if options.checkpoint is not None or options.time_limit is not None:
        raise InputError("an estimate takes no checkpoint and no time limit; `seconds` sets how long it samples")
    return estimate_plan(make_plan(constraints.t, goal, options, constraints.for_search()), options, seconds, seed)


def _run(t: int, goal: Goal, keywords: Keywords, proof: _Directory | None, first: bool = False) -> Result:
    constraints, options = _parted(t, keywords)
    if proof is None:
        return search_for(constraints, goal, options).run(first=first)
    if constraints.given:
        raise InputError("a proof covers the whole search, and no constraints; export them for a solver that gives one")
    from cocyclic.exchange.proving import proved_search

    return proved_search(t, goal, options, proof, first=first)


def _whole(result: Result) -> Result:
    if not result.complete:
        raise IncompleteError(result)
    return result


def count(
    t: int,
    *,
    symmetric: bool = False,
    first: bool = False,
    proof: _Directory | None = None,
    **options: Unpack[Keywords],
) -> Result:
    """Count the cocyclic Hadamard matrices of order 4t, or those with a symmetric diagram.

    >>> result = count(7)
    >>> result.complete, result.matrices, result.orbits
    (True, 840, 2)
    """
    return _run(t, goal_of(symmetric=symmetric), options, proof, first)


def hunt(t: int, *, first: bool = False, proof: _Directory | None = None, **options: Unpack[Keywords]) -> Result:
    """Search for non-symmetric diagrams. None exists only if the result is `complete` and has no `found`.

    >>> [orbit.size for orbit in hunt(9).found]
    [864]
    """
    return _run(t, "non-symmetric", options, proof, first)


def solutions(
    t: int, *, symmetric: bool = False, orbits: bool = False, **options: Unpack[Keywords]
) -> Generator[Diagram, None, None]:
    """Yield every matrix in basis form, or with `orbits` every representative, as the search finds them.

    Under constraints, each is instead a diagram that meets them.

    Closing or dropping the generator stops the search. At a time limit it raises `IncompleteError`,
    so a loop that ends normally has seen everything.

    >>> len(set(solutions(3)))
    24
    """
    constraints, checked = _parted(t, options)
    return search_for(constraints, goal_of(symmetric=symmetric), checked).matrices(representatives=orbits)


def estimate(
    t: int,
    *,
    symmetric: bool = False,
    non_symmetric: bool = False,
    seconds: float = 10.0,
    seed: int = 0,
    **options: Unpack[Keywords],
) -> Estimate:
    """Time a random sample of the work units of `count`, or with `non_symmetric` of `hunt`, for about `seconds`."""
    constraints, checked = _parted(t, options)
    goal = goal_of(symmetric=symmetric, non_symmetric=non_symmetric)
    return estimate_for(constraints, goal, checked, seconds, seed)


@dataclass(frozen=True)
class RecipeCounts:
    """One line of the paper's table of Algorithm 2. Recipes are counted as ordered 4-tuples."""

    distribution: tuple[int, ...]
    ingredients: tuple[int, ...]
    recipes: int
    hadamard_recipes: int
    matrices: int

    def record(self) -> dict[str, Any]:
        return vars(self) | {"distribution": list(self.distribution), "ingredients": list(self.ingredients)}


def recipes(t: int, **options: Unpack[SearchOptions]) -> list[RecipeCounts]:
    """Run Algorithm 2, and give its figures for each distribution.

    >>> recipes(5)
    [RecipeCounts(distribution=(3, 3, 2, 2), ingredients=(2, 2, 1, 1), recipes=12, hadamard_recipes=12, matrices=120)]
    """
    if options.setdefault("solver", "recipes") != "recipes":
        raise InputError("only the solver 'recipes' counts recipes")
    checked = Options(**options)
    tallies = _whole(Search(make_plan(t, "all", checked), checked).run()).tallies
    return [
        RecipeCounts(
            distribution.paths,
            tuple(tallies[tally_name(distribution, f"ingredients_{i}")] for i in range(4)),
            *(tallies[tally_name(distribution, figure)] for figure in ("recipes", "hadamard_recipes", "matrices")),
        )
        for distribution in distributions(t)
    ]


def classes(t: int, *, symmetric: bool = False, **options: Unpack[SearchOptions]) -> Classification:
    """The Hadamard equivalence classes of the matrices that `count` finds. It needs pynauty."""
    checked = Options(**options)
    search = Search(make_plan(t, goal_of(symmetric=symmetric), checked), checked)
    require_nauty()
    return classify(_whole(search.run()), checked)
