"""The second half of the lift, step by step against plain enumeration, and the whole engine."""

import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest
from known import PUBLISHED, SYMMETRIC_COUNTS, compressed, counted, orbits_of, run, run_json, solve_here, tiers, totals

import cocyclic
from cocyclic import Diagram, InputError, Orbit
from cocyclic.known.turyn import turyn
from cocyclic.solvers.symmetric.sieve import Sieve
from cocyclic.solvers.symmetric.threes import Lift
from cocyclic.solvers.symmetric.threes.blocks import Block
from cocyclic.solvers.symmetric.threes.compressed_rows import SIGNS, as_entries
from cocyclic.solvers.symmetric.threes.compressions import Compressions
from cocyclic.solvers.symmetric.threes.equations import EQUATIONS
from cocyclic.solvers.symmetric.threes.lifts import Lifts, lifted
from cocyclic.solvers.symmetric.threes.variables import OFFSET, SIGN

slow = pytest.mark.slow


def all_compressions(t):
    return Compressions(t).of_block(Block(0, 0, max(0, t // 6 - 1)))[0]


def filled(word, places, t):
    """The sequences above a compressed row, for each line of places of the odd ones out in the columns 0 … h."""
    e, sequences = t // 3, np.empty((len(places), t), np.int64)
    for a, k in itertools.product(range(e // 2 + 1), range(3)):
        sign = 1 - 2 * (word >> (SIGNS + a) & 1)
        sequences[:, a + k * e] = sequences[:, -a - k * e] = np.where((places[:, a] == k) | word >> a & 1, -sign, sign)
    return sequences


def autocorrelations(sequences):
    return np.rint(np.fft.irfft(np.abs(np.fft.rfft(sequences)) ** 2, sequences.shape[-1])).astype(np.int64)


def plain_lifts(quadruple, t):
    """Every filling of every row, joined 2 + 2 on a hash and then compared exactly."""
    rows = []
    for word in quadruple:
        places = itertools.product([0], *([0] if word >> a & 1 else range(3) for a in range(1, t // 6 + 1)))
        rows.append(filled(word, np.array(list(places)), t))
    weights = np.random.default_rng(0).integers(2**40, size=t - 1)
    a, b, c, d = (autocorrelations(row)[:, 1:] @ weights for row in rows)
    left, right = a[:, None] + b, -c[:, None] - d
    found = []
    for value in np.intersect1d(left, right):
        for first, second in itertools.product(np.argwhere(left == value), np.argwhere(right == value)):
            four = np.array([row[i] for row, i in zip(rows, (*first, *second), strict=True)])
            if not autocorrelations(four).sum(axis=0)[1:].any():
                found.append(Diagram.from_sequences(four.tolist()))
    return sorted(found)


def kinds_of_system(lifter):
    """How the linear system of the compression that was lifted last is degenerate."""
    memory = lifter.buffer.memory
    pivots = [memory.equations.variables[u].choices for u in memory.reduced.pivots if u >= 0]
    return {"free offset": memory.reduced.choices[0] == OFFSET, "pivot on a sign": SIGN in pivots}, len(pivots)


@pytest.mark.parametrize("t", tiers([3, 9, 15, 21, 27], slow=[33], manual=[39]))
def test_every_compression_lifts_to_what_plain_enumeration_gives(t):
    lifter, seen = Lifts(t), Counter()
    for quadruple in all_compressions(t):
        found, tallies = lifter.of(quadruple[None], up_to_dilatation=False)
        found = diagrams(found, quadruple.tolist(), t)
        assert sorted(found) == plain_lifts(quadruple.tolist(), t)
        if found:
            kinds, rank = kinds_of_system(lifter)
            seen.update(kinds | {"low rank": rank < t // 6, "solved": True})
            some = lifter.of(quadruple[None])[0]
            assert orbits_of(diagrams(some, quadruple.tolist(), t)) == orbits_of(found)
        seen["not walked"] += tallies["lift_candidates"] == 0
    assert seen["solved"] and (t != 27 or all(seen.values()))


def diagrams(solutions, quadruple, t):
    return [lifted([as_entries(word, t // 3) for word in quadruple], places) for _, places in solutions]


def choices_of(radix):
    width = 3 if radix == 7 else 1
    points = [tuple(sign * (k == i) for i in range(width)) for k in range(width) for sign in (1, -1)]
    return {1: points[:1], 2: points}.get(radix, [*points, (0,) * width])


def residues(quadruple, places, t):
    """For each filling, T(n) in Z[ω] as its three signed counts, from the autocorrelations of the sequences."""
    e = t // 3
    total = sum(autocorrelations(filled(word, places[:, i], t)) for i, word in enumerate(quadruple))
    return np.stack([total[:, 1 + k * e : e // 2 + 1 + k * e] for k in range(3)])[:, :, :EQUATIONS]


def meets_the_congruences(quadruple, places, t):
    """Whether T(n) = Σ ω^k·P(n + ke)/4 is 0 modulo (1 − ω)³, which is 3·(1 − ω) times a unit."""
    p = residues(quadruple, places, t)
    u, w = p[0] - p[2], p[1] - p[2]
    return ((u % 3 == 0) & (w % 3 == 0) & ((u + w) % 9 == 0)).all(axis=1)


def places_of(lifter, values):
    variables = lifter.buffer.memory.equations.variables[: values.shape[1]]
    places = np.zeros((len(values), 4, lifter.buffer.memory.places.shape[1]), np.int64)
    for u, (column, plus, minus, _) in enumerate(variables.tolist()):
        places[:, :, column] += np.outer(values[:, u], (plus >> np.arange(4) & 1) - (minus >> np.arange(4) & 1))
    return places % 3


def trits(planes):
    """From [..., plane, lane] to [..., lane, equation]."""
    bits = planes[..., None].astype(np.int64) >> np.arange(EQUATIONS) & 1
    return bits[..., 0, :, :] - bits[..., 1, :, :]


def variable_count(lifter):
    return 1 + next(u for u, variable in enumerate(lifter.buffer.memory.equations.variables) if variable.column == 0)


KNOWN = [*PUBLISHED, turyn(75), turyn(87), turyn(99), turyn(117)]


@pytest.mark.parametrize("diagram", KNOWN, ids=lambda d: str(d.t))
def test_a_known_solution_is_found_and_the_equations_are_its_autocorrelations(diagram):
    t, quadruple, lifter = diagram.t, compressed(diagram), Lifts(diagram.t)
    assert Orbit.of(diagram) in orbits_of(diagrams(lifter.of(np.array([quadruple]))[0], quadruple, t))
    count, system = variable_count(lifter), lifter.buffer.memory.equations
    values = np.random.default_rng(t).integers(3, size=(50, count))
    values[:, -1] = 1
    forms = np.einsum("pu,pv,uvn->pn", values, values, trits(system.B)[:count, :count])
    p = residues(quadruple, places_of(lifter, values), t)
    # With N_k the signed counts, P(n + ke) = 4·N_k − 4S/3, and the form is half of N_1 + N_2 − 2S/3.
    assert not ((forms[:, : p.shape[2]] + p[1] + p[2]) % 3).any()


@pytest.mark.parametrize("t", tiers([45], slow=[51, 57, 63]))
def test_the_walk_keeps_every_filling_that_meets_the_congruences(t):
    """Solutions are rare, so this compares the much more common fillings that are right modulo (1 − ω)³."""
    lifter, seen, generator = Lifts(t), Counter(), random.Random(t)
    stage = Lift(t)
    candidates = Compressions(t).of_block(stage.block(0))[0].tolist()
    generator.shuffle(candidates)
    for quadruple in candidates:
        _, tallies = lifter.of(np.array([quadruple]), up_to_dilatation=False)
        if not 0 < tallies["lift_candidates"] < 20000 or (seen["tried"] % 2 and not tallies["exact_tests"]):
            continue
        memory, count = lifter.buffer.memory, variable_count(lifter)
        size = 1 + memory.reduced.free.tolist().index(count - 1)
        digits = [choices_of(radix) for radix in memory.reduced.choices[:size] if radix]
        points = np.array([sum(point, ()) for point in itertools.product(*digits)])
        values = np.zeros((len(points), count), np.int64)
        values[:, memory.reduced.free[:size]] = points
        linear = trits(memory.equations.linear)[0, :count]
        for n, u in enumerate(memory.reduced.pivots):
            if u >= 0:
                values[:, u] = -points @ linear[memory.reduced.free[:size], n] % 3
        expected = {
            tuple(point) for point in points[meets_the_congruences(quadruple, places_of(lifter, values), t)].tolist()
        }
        survivors = memory.survivors[: tallies["exact_tests"]]
        plus, minus = (plane[:, None] >> np.arange(size) & 1 for plane in (survivors.plus, survivors.minus))
        kept = {tuple(point) for point in (plus - minus).tolist()}
        kinds, rank = kinds_of_system(lifter)
        assert len(points) == tallies["lift_candidates"] and len(kept) == tallies["exact_tests"]
        assert kept == expected if rank == t // 6 else kept >= expected
        seen.update(kinds | {"tried": 1, "kept": len(expected)})
        if seen["tried"] >= 16 and all(seen.values()):
            return
    raise AssertionError(f"too few kinds of compression: {seen}")


def rank(matrix):
    """Over GF(3)."""
    rows, found = matrix % 3, 0
    for column in range(rows.shape[1]):
        if (pivots := np.flatnonzero(rows[:, column])).size:
            pivot = rows[pivots[0]] * rows[pivots[0], column]
            rows, found = (rows - np.outer(rows[:, column], pivot)) % 3, found + 1
    return found


@pytest.mark.parametrize("t", [63, 69, 81])
def test_the_linear_equations_are_solved_as_plain_elimination_does(t):
    """Where 3 divides t/3 the rank is often low. The equations here come from the sequences, not from the kernel."""
    lifter, seen = Lifts(t), Counter()
    for quadruple in Compressions(t).of_block(Block(5, 3, 6))[0][::23][:200]:
        whole = lifter.of(quadruple[None], up_to_dilatation=False)[1]
        if any(sum(word >> a & 1 for word in quadruple.tolist()) == 3 for a in range(1, t // 6 + 1)):
            assert whole["lift_candidates"] == 0
            continue
        count = variable_count(lifter)
        p = residues(quadruple.tolist(), places_of(lifter, np.eye(count, dtype=np.int64)), t)
        equations = (p[1] - p[2]).T  # at each variable alone, and at none
        equations[:, :-1] -= equations[:, -1:]
        ours = trits(lifter.buffer.memory.equations.linear)[0, :count].T
        assert rank(equations) == rank(ours) == rank(np.vstack([equations, ours]))
        if whole["lift_candidates"] == 0:
            assert rank(equations[:, :-1]) < rank(equations)
            seen["inconsistent"] += 1
            continue
        choices = lifter.buffer.memory.equations.variables[:count].choices
        by_offsets, by_both = (rank(equations[:, np.isin(choices, kinds)]) for kinds in ([OFFSET], [OFFSET, SIGN]))
        points = math.prod(choices[choices > 0].tolist())
        assert whole["lift_candidates"] * 3**by_offsets * 2 ** (by_both - by_offsets) == points
        seen["low rank" if by_offsets < t // 6 else "full rank"] += 1
        seen["survivors"] += whole["exact_tests"]
        assert bool(lifter.of(quadruple[None])[1]["exact_tests"]) == bool(whole["exact_tests"]) or by_both < t // 6
    assert seen["low rank"] and (t == 69 or seen["inconsistent"])


@pytest.mark.parametrize("t", range(3, 58, 6))
def test_symmetric_counts(t):
    assert totals(solve_here(Lift(t))[0]) == SYMMETRIC_COUNTS[t]


@pytest.mark.parametrize("t", tiers(range(3, 45, 6), slow=[45], manual=[51, 57]))
def test_the_orbits_are_those_of_the_sieve(t):
    sieved = orbits_of(solve_here(Sieve(t))[0]) if t < 45 else set(counted(t, "symmetric", solver="sieve").found)
    assert orbits_of(solve_here(Lift(t))[0]) == sieved != set()


@pytest.mark.slow
def test_auto_takes_the_lift_and_says_so():
    result = run_json("count", 57, "--symmetric", "--jobs", 2)
    assert (result["solver"], result["complete"], result["matrices"]) == ("lift", True, 24624)
    assert "compression" in result["relies_on"] and result["tallies"]["compressions"] == 58376


def test_other_orders_are_refused():
    done = run("count", 37, "--solver", "lift")
    assert done.returncode == 2 and "multiple of 3" in done.stderr and "Traceback" not in done.stderr
    with pytest.raises(InputError, match="multiple of 3"):
        cocyclic.estimate(1, solver="lift")


@pytest.mark.slow
def test_a_stopped_lift_resumes(tmp_path):
    def stop(progress):
        if progress.done:
            raise KeyboardInterrupt

    with pytest.raises(cocyclic.Interrupted) as caught:
        cocyclic.count(63, symmetric=True, checkpoint=tmp_path, progress=stop, jobs=1)
    assert 0 < caught.value.result.units_done < caught.value.result.units
    result = cocyclic.count(63, symmetric=True, checkpoint=tmp_path)
    assert (result.complete, result.matrices, result.tallies["compressions"]) == (True, 63504, 466561)
