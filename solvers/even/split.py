"""The symmetric search of one work unit: go through its supports, and solve both sides of each."""

from cocyclic.solvers.even.halves import normal
from cocyclic.solvers.even.ring import Ring
from cocyclic.solvers.even.signs import Work, solve_linear, solve_quadratic
from cocyclic.solvers.even.supports import is_balanced, middle, reduced, translations
from cocyclic.solvers.parts.dilatations import dilate
from cocyclic.solvers.parts.jit import Words, count_ones, leading_zeros, leaf, lean_kernel, reverse_bits, trailing_zeros


@leaf
def _with_gaps(number: int, gaps: int) -> int:
    """The bits of the number, spread over the places that are not gaps."""
    while gaps:
        number += number & -(gaps & -gaps)
        gaps &= gaps - 1
    return number


@leaf
def _is_least(z: int, basis: tuple[int, int, int], stabiliser: int, tables: Words) -> bool:
    while stabiliser:
        if reduced(dilate(z, tables, trailing_zeros(stabiliser)), basis) < z:
            return False
        stabiliser &= stabiliser - 1
    return True


@leaf
def _mirror_image(word: int, n: int) -> int:
    """The columns n − j, for the columns j of the word that lie strictly between 0 and n/2."""
    return reverse_bits(word & ~1 & ~middle(n)) >> (63 - n) & ~(-1 << n)


@leaf
def _unfold(n: int, side: int, supports: Words, signs: Words, start: int, stop: int) -> None:
    for row in range(4):
        half = supports[4 * side + row]
        for k in range(start, min(stop, len(signs))):
            word = signs[k, row] | _mirror_image(signs[k, row] ^ half * side, n)
            signs[k, row] = normal(half | _mirror_image(half, n), word)


@leaf
def _solve(
    ring: Ring, work: Work, n: int, supports: Words, most_inner: int, signs: Words, case: Words, count: int
) -> int:
    """Append the signs of both sides and fill in `case`, unless one side has none. Returns their new number."""
    first = least = 0
    for side in range(2 - n % 2):  # for odd n the linear systems tell little, and the sides are alike
        dimension = solve_linear(ring, work, n, side, supports)
        if dimension < 0:
            return count
        if side == 0 or dimension < least:
            first, least = side, dimension
    stop = count
    for side in (first, 1 - first):
        start = stop
        if side < 2 - n % 2 or solve_linear(ring, work, n, side, supports) >= 0:
            stop = solve_quadratic(ring, work, n, side, supports, most_inner, signs, start)
        if stop == start:
            return count
        _unfold(n, side, supports, signs, start, stop)
        case[8 + 2 * side], case[9 + 2 * side] = start, stop
    for row in range(4):
        case[row] = case[4 + row] = supports[row] | _mirror_image(supports[row], n)
    return stop


@lean_kernel
def search_supports(
    n: int,
    pairs: Words,
    part: int,
    parts: int,
    tables: Words,
    ring: Ring,
    work: Work,
    most_inner: int,
    supports: Words,
    cases: Words,
    signs: Words,
) -> tuple[int, int, int]:
    """For each pair (X, Y), take every `parts`-th Z. `cases` and `signs` are filled as `distinct` reads them.

    Returns the numbers of supports, cases and signs. The result is whole only if the last two are
    less than the lengths of their arrays.
    """
    tried = solved = count = 0
    size = (n + 1) // 2
    for number in range(len(pairs)):
        x, y, stabiliser = pairs[number, 0], pairs[number, 1], pairs[number, 2]
        basis, gaps = translations(x, y, n), 0
        for word in basis:
            gaps |= (word != 0) << (63 - leading_zeros(word | 1))
        for index in range((part + number) % parts, 1 << (size - count_ones(gaps)), parts):
            z = _with_gaps(index, gaps) | middle(n)
            if not (is_balanced(z, x, y, n) and _is_least(z, basis, stabiliser, tables)):
                continue
            for row, word in enumerate((z, z ^ x, z ^ y, z ^ x ^ y)):
                supports[row], supports[4 + row] = word, ~word & ~(-1 << size)
            case = cases[min(solved, len(cases) - 1)]
            stop = _solve(ring, work, n, supports, most_inner, signs, case, count)
            tried, solved, count = tried + 1, solved + (stop > count), stop
    return tried, solved, count
