"""The lift by 5, step by step, against searches that know none of its rules."""

import itertools
import shutil
from collections import Counter
from functools import cache
from math import prod

import numpy as np
import pytest
from known import ROOT, counted, orbits_of, run, solve_here, tiers

import cocyclic
from cocyclic import Orbit
from cocyclic.diagrams.rows import dilatation_ratios
from cocyclic.known.turyn import turyn
from cocyclic.search.engines import make_plan
from cocyclic.search.options import Options
from cocyclic.solvers.common.shares import WHOLE, Share
from cocyclic.solvers.symmetric.fives import LiftByFive
from cocyclic.solvers.symmetric.fives.burnside import number_of_sign_patterns
from cocyclic.solvers.symmetric.fives.compressions import compressions
from cocyclic.solvers.symmetric.fives.lifts import Lifts
from cocyclic.solvers.symmetric.fives.parts import Costs
from cocyclic.solvers.symmetric.fives.patterns import ENTRIES, kinds, patterns, turned
from cocyclic.solvers.symmetric.fives.pieces import Piece, pieces, whole_lifts

slow = pytest.mark.slow


@cache
def every_compression(t):
    return np.concatenate([compressions(t, pattern) for pattern in range(number_of_sign_patterns(t // 5))])


@slow
@pytest.mark.parametrize("t", [5, 15, 25, 35, 45, 55])
def test_the_orbits_are_those_of_the_other_engines(t):
    stored = cocyclic.census(t)
    assert stored.record()["solver"] != "lift" or t % 3 == 0
    expected = {orbit for orbit in orbits_of(stored.representatives) if orbit.is_symmetric}
    if t == 55:  # where it is the default engine, whose search other tests have too
        assert set(counted(t).found) == expected and make_plan(t, "all", Options()).stages[0] == LiftByFive(t)
    else:
        assert orbits_of(solve_here(LiftByFive(t))[0]) == expected and (expected or t == 35)


def classes_of(fours):
    """Up to signs, swappings and dilatations."""
    e = fours.shape[2]
    fours = fours * np.sign(fours.sum(axis=2, keepdims=True))
    images = [np.sort(fours[:, :, np.arange(e) * r % e] @ 11 ** np.arange(e), axis=1) for r in dilatation_ratios(e)]
    return [min(some) for some in zip(*(map(tuple, image.tolist()) for image in images), strict=True)]


def without_congruences(t):
    """All symmetric rows within the bound, joined two and two, on exact autocorrelations."""
    e, h = t // 5, t // 10
    folded = np.indices([6] * (h + 1), np.int8).reshape(h + 1, -1).T * 2 - 5
    rows = np.hstack([folded, folded[:, :0:-1]]).astype(np.int64)
    powers = abs(np.fft.rfft(rows)) ** 2
    kept = (powers <= 4 * t + 1e-6).all(axis=1) & (rows.sum(axis=1) > 0)
    rows, powers = rows[kept], powers[kept]
    codes = sum((rows * np.roll(rows, n, axis=1)).sum(axis=1) * 500**n for n in range(h + 1))

    def pairs(first, second):
        first, second = (np.flatnonzero(rows.sum(axis=1) == total) for total in (first, second))
        passing = [second[(powers[second] <= 4 * t + 1e-6 - powers[a]).all(axis=1)] for a in first]
        return np.repeat(first, [len(some) for some in passing]), np.concatenate(passing)

    found = set()
    for w, x, y, z in (distribution.squares for distribution in cocyclic.distributions(t)):
        (a, b), (c, d) = pairs(w, z), pairs(x, y)
        wanted, given = 4 * t - codes[a] - codes[b], codes[c] + codes[d]
        order = np.argsort(given)
        starts, stops = (np.searchsorted(given[order], wanted, side) for side in ("left", "right"))
        matches = [(k, m) for k in np.flatnonzero(stops > starts) for m in order[starts[k] : stops[k]]]
        found |= set(classes_of(rows[[(a[k], b[k], c[m], d[m]) for k, m in matches]].reshape(-1, 4, e)))
    return found


@slow
@pytest.mark.parametrize(("t", "number"), tiers([(25, 43), (35, 195), (45, 3309), (55, 9409)], manual=[(65, 70699)]))
def test_the_compressions_are_those_of_a_search_with_no_congruence(t, number):
    listed = classes_of(every_compression(t).astype(np.int64))
    assert set(listed) == without_congruences(t) and len(listed) == len(set(listed)) == number


@cache
def column_fillings(sums, at_zero=False):
    """[filling, row, r]: the classes with these sums that obey the product theorem."""
    words = [[word for word in itertools.product((1, -1), repeat=5) if sum(word) == total] for total in sums]
    if at_zero:
        words = [[word for word in some if word[0] == 1 and word[1:] == word[:0:-1]] for some in words]
    fours = np.array(list(itertools.product(*words)), np.int8).reshape(-1, 4, 5)
    return fours[(fours.prod(axis=1)[:, at_zero:] == -1).all(axis=1)]


def test_the_patterns_and_their_turns_are_all_fillings_of_a_column():
    table, sizes = patterns(), set()
    for sums in itertools.combinations_with_replacement(range(-5, 6, 2), 4):
        kind = kinds(np.array([[1, total] for total in sums]))[1]
        words = table.lines.words[table.starts[kind] : table.starts[kind + 1]]
        listed = {ENTRIES[four].astype(np.int8).tobytes() for turn in range(5) for four in turned(words, turn)}
        assert listed == {four.tobytes() for four in column_fillings(sums)}
        images = [{ENTRIES[four][:, g * np.arange(5) % 5].tobytes() for g in range(1, 5)} for four in words]
        assert sorted(map(min, images[: table.least[kind]])) == sorted(set(map(min, images)))
        sizes.add(len(words))
    assert sizes == {128, 60, 34, 13, 12, 6, 4, 2, 1, 0}


def rows_of(classes, t):
    """From [filling, column, row, r]."""
    columns, rows = np.arange(t // 10 + 1)[:, None] + t // 5 * np.arange(5), np.empty((len(classes), 4, t), np.int8)
    rows[:, :, columns] = rows[:, :, -columns] = classes.transpose(0, 2, 1, 3)
    return rows


def obeying(options, t):
    """Of all choices of one option a column: those with Λ = Q = P(e) = 0, by the autocorrelations themselves."""
    e, found = t // 5, set()
    chosen = np.indices([len(some) for some in options], np.int16).reshape(len(options), -1)
    alone = []  # [row, column, option], with 0 in all other classes
    for a, some in enumerate(options):
        classes = np.zeros((len(some), len(options), 4, 5), np.int8)
        classes[:, a] = some
        alone.append(np.ascontiguousarray(rows_of(classes, t).transpose(1, 2, 0)))

    def P(n, rows):
        return (rows * np.roll(rows, -n, axis=1)).sum(axis=1, dtype=np.int8).sum(axis=0, dtype=np.int64)

    for part in np.array_split(chosen, 1 + chosen.shape[1] // 5_000, axis=1):
        rows = sum(some.take(numbers, axis=2) for some, numbers in zip(alone, part, strict=True))
        rows = rows.compress(P(e, rows) == 0, axis=2)
        for power, last in ((1, e // 2), (2, min(6, e // 2))):
            for n in range(1, last + 1):
                rows = rows.compress(sum(s**power * P(n + s * e, rows) for s in range(1, 5)) % 5 == 0, axis=2)
        found |= {four.tobytes() for four in rows.transpose(2, 0, 1)}
    return found


def survivors(t, piece, **costs):
    """Of step 13, since modulo 1 all pass step 14."""
    lifts = Lifts(t)
    lifts.root, lifts.costs = lifts.root._replace(prime=1, total=0), Costs(**costs)
    rows, counts = lifts.fillings(Piece(*(array[None] for array in piece)))
    assert len(rows) == counts.survivors
    return sorted(four.tobytes() for four in rows)


def free_turns(c):
    """h less the rank of Λ in the turns."""
    h = c.shape[1] - 1
    whole = np.hstack([c, c[:, :0:-1]])
    lines = [
        [int(c[:, a] @ (whole[:, a - n] - whole[:, (a + n) % (2 * h + 1)])) % 5 for a in range(1, h + 1)]
        for n in range(1, h + 1)
    ]
    for a in range(h):
        if pivot := next((line for line in lines if line[a]), None):
            lines.remove(pivot)
            lines = [
                [(x - line[a] * pivot[a] ** 3 * y) % 5 for x, y in zip(line, pivot, strict=True)] for line in lines
            ]
    return len(lines)


def by_rank(fours, each):
    """Some pieces with every pattern of a compression that has any, for each number of free turns."""
    c, table, seen = fours[:, :, : fours.shape[2] // 2 + 1].astype(np.int64), patterns(), Counter()
    for piece in map(Piece, c, table.starts[kinds(c)], table.starts[kinds(c) + 1]):
        if (piece.stops > piece.starts).all():
            seen[free := free_turns(piece.c)] += 1
            if seen[free] <= each:
                yield free, piece


@slow
@pytest.mark.parametrize(("t", "each", "ranks"), [(25, 43, 2), (35, 1, 2)])
def test_the_walk_against_all_fillings(t, each, ranks):
    def options(c):
        return [column_fillings(tuple(sums), a == 0) for a, sums in enumerate(c[:, : t // 10 + 1].T.tolist())]

    seen, small = Counter(), [c for c in every_compression(t) if prod(map(len, options(c))) <= 8_000_000]
    for free, piece in by_rank(np.array(small), each):
        expected = obeying(options(piece.c), t)
        assert survivors(t, piece) == sorted(expected)
        seen[free] += len(expected)
    assert t > 25 or len(small) == len(every_compression(t))
    assert len(+seen) >= ranks


def options_of(piece, turns):
    words = [patterns().lines.words[start:stop] for start, stop in zip(piece.starts, piece.stops, strict=True)]
    turned_words = [np.concatenate([turned(some, turn) for turn in turns[a]]) for a, some in enumerate(words)]
    return [np.unique(ENTRIES[some].astype(np.int8), axis=0) for some in turned_words]


def around(piece, rows, width):
    """The few patterns around those of this filling, and its turns."""
    e, starts, turns = rows.shape[1] // 5, [], []
    for a, (start, stop) in enumerate(zip(piece.starts, piece.stops, strict=True)):
        lines = patterns().lines.words[start:stop]
        line, turn = next(
            (start + k, turn)
            for turn in range(5)
            for k in np.flatnonzero((ENTRIES[turned(lines, turn)] == rows[:, a::e]).all(axis=(1, 2)))
        )
        starts.append(max(start, line - width + 1))
        turns.append(turn)
    return Piece(piece.c, np.array(starts), np.minimum(piece.stops, np.array(starts) + width)), turns


@slow
@pytest.mark.parametrize(("t", "patterns_", "most_free"), [(55, range(11), 5), (65, range(3), 2)])
def test_the_walk_against_all_fillings_of_small_pieces_of_every_rank(t, patterns_, most_free):
    """Each piece is cut out around a survivor, so that it has some."""
    seen = Counter()
    for free, whole in by_rank(np.concatenate([compressions(t, pattern) for pattern in patterns_]), 2):
        narrow = whole._replace(stops=np.minimum(whole.stops, whole.starts + 20))
        for first in survivors(t, narrow)[:1]:
            piece, _ = around(whole, np.frombuffer(first, np.int8).reshape(4, t), 2 if t == 55 else 1)
            expected = obeying(options_of(piece, [[0], *[range(5)] * (t // 10)]), t)
            assert first in expected and survivors(t, piece) == sorted(expected)
            seen[free] += 1
    assert seen[0] and seen[1] and max(seen) >= most_free


@slow
@pytest.mark.parametrize("t", [45, 55])
def test_every_sharing_of_the_digits_gives_the_same(t):
    """With all digits in I, nothing is added up from planes. The others have many blocks, or many tiles."""
    for _, piece in by_rank(every_compression(t)[::-1], 1):
        piece = piece._replace(stops=np.minimum(piece.stops, piece.starts + (30 if t == 45 else 9)))
        if prod((piece.stops - piece.starts).tolist()) * 5 ** free_turns(piece.c) < 3_000_000:
            expected = survivors(t, piece, choice=0.0, step=1e9, line=1e9, block=0.0)
            for costs in ({}, {"block": 1e9}, {"choice": 1e9}, {"step": 1e4}):
                assert survivors(t, piece, **costs) == expected
            assert len(expected) == len(set(expected))


def choices_that_cancel_at_e(piece):
    """How many choices of patterns have P(e) = 0, by adding up one column after the other."""
    ways = Counter({0: 1})
    for a, (start, stop) in enumerate(zip(piece.starts, piece.stops, strict=True)):
        classes = ENTRIES[patterns().lines.words[start:stop]]
        with_the_mirror_image = 2 if a > 0 else 1
        terms = with_the_mirror_image * (classes * np.roll(classes, 1, axis=2)).sum(axis=(1, 2))
        before, ways = ways, Counter()
        for total, term in itertools.product(before, terms.tolist()):
            ways[total + term] += before[total]
    return ways[0]


@slow
@pytest.mark.parametrize("costs", [{}, {"block": 0.0, "line": 1e4}])
def test_the_walk_meets_every_candidate_of_whole_lifts(costs):
    """These are large enough to fill blocks. With no free turn, the key is P(e) alone."""
    lifts, numbers = Lifts(55), []
    lifts.costs = Costs(**costs)
    for free, piece in by_rank(compressions(55, 0), 10):
        if free == 0:
            _, counts = lifts.fillings(Piece(*(array[None] for array in piece)))
            assert counts.candidates == choices_that_cancel_at_e(piece)
            numbers.append(counts.candidates)
    assert max(numbers) > 10**6


@slow
@pytest.mark.parametrize(("t", "width"), tiers([(55, 128), (85, 10)], manual=[(85, 128)]))
def test_turyns_quadruple_is_found_from_its_compression(t, width):
    """The width 128 is the whole lift."""
    rows = np.array(turyn(t).williamson_form().sequences, np.int8)
    rows *= rows[:, :1]
    compression = rows.reshape(4, 5, -1).sum(axis=1, dtype=np.int8)[None]
    work = pieces(compression, WHOLE)
    if width < 128:
        ((_, whole),) = by_rank(compression, 1)
        work = Piece(*(array[None] for array in around(whole, rows, width)[0]))
    assert Orbit.of(turyn(t)) in orbits_of(item for item in Lifts(t).of(work) if isinstance(item, cocyclic.Diagram))


@slow
def test_the_units_of_a_sign_pattern_cover_each_choice_once_and_are_even():
    listed = compressions(45, 5)[:60]
    whole, covered, sizes = whole_lifts(listed), Counter(), []
    for number in range(7):
        share = pieces(listed, Share(number, 7), most=500)
        sizes.append(len(share.c))
        for c, starts, stops in zip(*share, strict=True):
            assert prod((stops - starts).tolist()) <= 500
            covered[c.tobytes()] += prod((stops - starts).tolist())
    assert covered == +Counter({c.tobytes(): prod((b - a).tolist()) for c, a, b in zip(*whole, strict=True)})
    assert max(sizes) <= 1.01 * min(sizes)
    cut, uncut = (Lifts(45).fillings(pieces(listed[:5], WHOLE, most))[1] for most in (5000, 10**9))
    assert (cut.candidates, cut.survivors) == (uncut.candidates, uncut.survivors) and cut.survivors > 0


def test_which_orders_it_takes():
    def stages(t, solver):
        return [stage.name for stage in make_plan(t, "symmetric", Options(solver)).stages]

    assert [t for t in range(1, 128) if stages(t, "auto") == ["lift-by-5"]] == [55, 65, 85, 95]
    assert stages(5, "lift") == stages(35, "lift") == ["lift-by-5"] and stages(45, "lift") == ["lift"]
    done = run("count", 115, "--solver", "lift")
    assert done.returncode == 2 and "a multiple of 5 up to 95" in done.stderr


@slow
@pytest.mark.parametrize("t", [55, 65])
def test_a_checkpoint_of_the_sieve_goes_on_with_the_sieve(tmp_path, t):
    """Never remake these files: 1.1.0 itself wrote them."""
    shutil.copy(ROOT / "tests" / "fixtures" / "checkpoint-1.1" / f"sieve-{t}.json", tmp_path / "checkpoint.json")
    before = cocyclic.count(t, checkpoint=tmp_path, time_limit=1e-9)
    assert before.solver == "sieve" and before.units_done > 0

    def stop_after_a_unit(progress):
        if progress.done > before.units_done:
            raise KeyboardInterrupt

    with pytest.raises(cocyclic.Interrupted) as stop:
        cocyclic.count(t, checkpoint=tmp_path, progress=stop_after_a_unit)
    assert stop.value.result.solver == "sieve" and not stop.value.result.complete
