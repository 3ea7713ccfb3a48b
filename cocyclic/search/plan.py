"""Choose the engine and the stages of a search, and name the theorems that its answer will rest on."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from cocyclic.diagrams import Goal
from cocyclic.diagrams.rows import check_t, divisors, half_turn
from cocyclic.errors import InputError
from cocyclic.search.options import Options
from cocyclic.solvers.cpsat import CpSat
from cocyclic.solvers.even import HalfMatching, HalfScan, Split
from cocyclic.solvers.lift import Lift
from cocyclic.solvers.pysat import DEFAULT_SOLVER, PLAIN_SOLVER, PySat, solver_named
from cocyclic.solvers.recipes import Recipes
from cocyclic.solvers.sat import Backend, CubeSearch, PlainSearch
from cocyclic.solvers.sieve import Sieve
from cocyclic.solvers.stage import Stage
from cocyclic.solvers.symmetry import Argument, Fillings, arguments, searches
from cocyclic.solvers.symmetry.arguments import is_self_conjugate
from cocyclic.solvers.twists import Matching, RowListing, RowScan

THEOREMS = {
    "operations": "complement, rotations, swappings and dilatations preserve orthogonality",
    "distributions": "the weights of the rows of a Hadamard diagram form a distribution",
    "amicability": "every two rows of a Hadamard diagram are amicable",
    "spectral bound": "at each root of unity but 1, the powers of the four rows add up to t",
    "product theorem": "in a Williamson diagram, each column differs from column 0 in an odd number of rows",
    "even product theorem": "in a symmetric Hadamard diagram, columns j and j + t/2 have the same parity of marks",
    "split": "for even t, the periodic and the negaperiodic halves of the rows satisfy the conditions separately",
    "signs modulo 4": "the colours of a symmetric Hadamard diagram decide its signs",
    "compression": "the sums of the rows over the classes modulo a divisor of t have autocorrelations that cancel too",
    "signs modulo 16": "the colours of a compression decide its signs",
    "symmetry for prime t": "for prime t, every Hadamard diagram is symmetric",
    "integrality of twists": "the rows of a Hadamard diagram share a twist u, and t*u is an algebraic integer",
    "poles": "if a prime that divides t once is in the twist's denominator, all fibres lie in one ideal over it",
    "norm bound": "a fibre in such an ideal is too large for its few marks",
    "twists by level": "for a repeated self-conjugate prime, a level without a pole has the twist +-x^k",
    "square of a prime": "for t = p^2 with p > 3, every Hadamard diagram is symmetric",
    "self-conjugate twists": "for self-conjugate t, every twist is a root of unity",
}

_HUNT_COUNTERS = ("rows_scanned", "mirror_rows", "rows_kept", "twists")
_OF_ANY_SEARCH = ("operations", "distributions", "amicability", "spectral bound", "integrality of twists")
_OF_ARGUMENTS = {
    "self-conjugacy": ("poles",),
    "norm bound": ("poles", "norm bound"),
    "pole search": ("poles", "norm bound"),
    "square of a prime": ("twists by level", "square of a prime"),
    "level search": ("twists by level",),
    "open": (),
}


@dataclass(frozen=True)
class Plan:
    t: int
    goal: Goal
    engine: str
    stages: tuple[Stage, ...]
    relies_on: tuple[str, ...]
    plain: bool = False
    """Whether the stages find every matrix, and not just a member of every orbit."""
    former: tuple["Plan", ...] = ()
    """Slower plans that the same options gave in earlier releases. A checkpoint of one goes on with it."""
    arguments: tuple[Argument, ...] = ()
    """What excludes non-symmetric diagrams, or finds them, for each prime of t."""
    out_of_reach: tuple[Stage, ...] = ()
    """What it would take to settle the open cases. It is estimated, and not run."""
    counters: tuple[str, ...] = ()
    """Tallies that the result has even if no unit reports them."""

    @property
    def open_cases(self) -> tuple[str, ...]:
        return tuple(case for argument in self.arguments if argument.name == "open" for case in argument.cases)

    @property
    def warning(self) -> str | None:
        if not self.open_cases:
            return None
        return (
            f"t = {self.t} cannot be settled for non-symmetric diagrams. Open: {'; '.join(self.open_cases)}. "
            "Only --scan would search there, and it is far out of reach"
        )

    @property
    def fingerprint(self) -> dict[str, Any]:
        """What is searched and how it is divided, and nothing of how a unit gets solved."""
        stages = [[stage.name, stage.units, stage.layout] for stage in self.stages]
        return {"t": self.t, "goal": self.goal, "engine": self.engine, "plain": self.plain, "stages": stages}


def _sat_plan(t: int, goal: Goal, engine: str, backend: Backend, plain: bool) -> Plan:
    if plain:
        return Plan(t, goal, engine, (PlainSearch(t, goal, backend),), (), plain=True)
    theorems = ["operations", "distributions", "spectral bound"]
    if goal != "symmetric":
        theorems.append("amicability")
    else:
        theorems.append("even product theorem" if half_turn(t) else "product theorem")
    return Plan(t, goal, engine, (CubeSearch(t, goal, backend),), tuple(theorems))


def _symmetric_part(t: int, goal: Goal, engine: str) -> Plan:
    if goal == "non-symmetric":
        return Plan(t, goal, engine, (), ())
    if engine == "sieve":
        return Plan(t, goal, engine, (Sieve(t),), ("operations", "product theorem", "signs modulo 4"))
    theorems = ("operations", "distributions", "spectral bound", "product theorem", "compression", "signs modulo 16")
    return Plan(t, goal, engine, (Lift(t),), theorems)


def _extended(plan: Plan, stages: Iterable[Stage], theorems: Iterable[str]) -> Plan:
    return replace(plan, stages=(*plan.stages, *stages), relies_on=tuple(dict.fromkeys((*plan.relies_on, *theorems))))


def _with_twists(plan: Plan, *, listing: bool) -> Plan:
    t = plan.t
    theorems = [*_OF_ANY_SEARCH, *["self-conjugate twists"] * listing]
    return _extended(plan, (RowListing(t) if listing else RowScan(t), Matching(t)), theorems)


def _with_theorems(plan: Plan) -> Plan:
    t = plan.t
    plan = replace(plan, arguments=arguments(t))
    if len(divisors(t)) <= 1:
        return _extended(plan, (), ["symmetry for prime t"] * (t > 1))
    stages = searches(t)
    theorems = [*(_OF_ANY_SEARCH if stages else ("amicability", "integrality of twists"))]
    theorems += [theorem for argument in plan.arguments for theorem in _OF_ARGUMENTS[argument.name]]
    theorems += ["compression", "product theorem"] * any(isinstance(stage, Fillings) for stage in stages)
    scan = (RowScan(t), Matching(t)) if plan.open_cases else ()
    return replace(_extended(plan, stages, theorems), out_of_reach=scan, counters=_HUNT_COUNTERS)


def _even_plan(t: int, goal: Goal) -> Plan:
    """The symmetric orbits and the others have an engine each. The second assumes nothing of the first."""
    plan = Plan(t, goal, "lift", (), ("operations", "split"))
    if goal != "non-symmetric":
        plan = _extended(plan, [Split(t)], ["even product theorem"])
    if goal != "symmetric":
        plan = _extended(plan, (HalfScan(t), HalfMatching(t)), _OF_ANY_SEARCH[2:])
    return plan


def _compiled_plans(t: int, goal: Goal, engine: str, scan: bool) -> list[Plan]:
    """The plan of this engine, and then any that earlier releases made."""
    if engine == "lift" and t % 3:
        raise InputError(f"--solver lift needs a multiple of 3 or an even t, not {t}; --solver sieve takes any odd t")
    plan = _symmetric_part(t, goal, engine)
    if goal == "symmetric":
        return [plan]
    if len(divisors(t)) <= 1:
        return [_with_theorems(plan)]
    if scan:
        return [_with_twists(plan, listing=False)]
    return [_with_theorems(plan), _with_twists(plan, listing=is_self_conjugate(t))]


def make_plan(t: int, goal: Goal, options: Options) -> Plan:
    t, engine = check_t(t), options.solver
    if engine == "auto":
        general = options.plain or options.sat_solver or (t <= (14 if half_turn(t) else 9) and not options.scan)
        engine = "pysat" if general else "lift" if half_turn(t) else "sieve"
    for given, option, engines in (
        (options.plain, "--plain", ("pysat", "cpsat")),
        (options.sat_solver, "--sat-solver", ("pysat",)),
        (options.scan, "--scan", ("sieve", "lift")),
    ):
        if given and engine not in engines:
            raise InputError(f"{option} goes with --solver {' or '.join(engines)}, not {engine}")
    if engine in ("sieve", "lift") and half_turn(t):
        if engine == "sieve":
            raise InputError(f"--solver sieve needs an odd t, not {t}; --solver lift takes any even t")
        return _even_plan(t, goal)
    if engine in ("sieve", "lift"):
        lifts = options.solver == "auto" and t % 3 == 0 and Sieve(t).compiles and goal != "non-symmetric"
        names = ["lift"] * lifts + [engine]
        plan, *former = (plan for name in names for plan in _compiled_plans(t, goal, name, options.scan))
        return replace(plan, former=tuple(former))
    if engine == "recipes":
        return Plan(t, goal, engine, (Recipes(t, goal),), ("operations", "distributions"))
    if engine == "cpsat":
        return _sat_plan(t, goal, engine, CpSat(), options.plain)
    backend = (
        PySat(solver_named(options.sat_solver))
        if options.sat_solver
        else PySat(PLAIN_SOLVER if options.plain else DEFAULT_SOLVER)
    )
    return _sat_plan(t, goal, engine, backend, options.plain)
