"""Helpers for the tests on folders of cubes."""

import re

from known import ROOT
from pysat.formula import CNF
from pysat.solvers import Solver


def documented(page, words):
    """The shell block of a docs page that has these words."""
    blocks = re.findall(r"```(?:sh|bash)\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)
    (block,) = (block for block in blocks if words in block)
    return block


def models_of(text, t, limit=None):
    """What a stock solver with blocking clauses would print."""
    lines = []
    with Solver(bootstrap_with=CNF(from_string=text).clauses) as solver:
        while len(lines) != limit and solver.solve():
            model = solver.get_model()
            lines.append(f"s SATISFIABLE\nv {' '.join(map(str, model))} 0\n")
            solver.add_clause([-k for k in model[: 4 * t]])
    return lines + ["s UNSATISFIABLE\n"] * (len(lines) != limit)


def solve_all(folder, t, limit=None):
    for path in folder.glob("*.cnf"):
        if not path.with_suffix(".out").exists():
            path.with_suffix(".out").write_text("".join(models_of(path.read_text(), t, limit)))


def by_size(folder):
    """The cubes, from the fewest models to the most. Only the last is more than unit propagation can refute."""
    return [path.with_suffix("") for path in sorted(folder.glob("*.out"), key=lambda path: path.stat().st_size)]


def edit(path, change):
    path.write_text(change(path.read_text()))


def with_clause(clause):
    def change(text):
        header, rest = text.split("p cnf ")
        counts, body = rest.split("\n", 1)
        variables, clauses = map(int, counts.split())
        return f"{header}p cnf {variables} {clauses + 1}\n{body}{clause(body.splitlines()[-1])}\n"

    return change
