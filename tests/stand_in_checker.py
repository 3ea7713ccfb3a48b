"""Stands in for drat-trim and cake_lpr where they cannot be installed, and answers in the manner of each.

    stand_in_checker.py drat-trim FORMULA PROOF [-L LRAT]
    stand_in_checker.py cake_lpr FORMULA LRAT

It checks by unit propagation alone, in text or binary DRAT. Its "LRAT" is a copy of the proof.
"""

import sys
from collections import defaultdict
from pathlib import Path


def text_clauses(content):
    lines = (line.split() for line in content.splitlines())
    return [set(map(int, words[:-1])) for words in lines if words and words[0] not in (b"c", b"p", b"d")]


def binary_clauses(content):
    """A step is a or d, and literals of seven bits a byte, and a 0."""
    for step in content.split(b"\0")[:-1]:
        clause, number, shift = set(), 0, 0
        for byte in step[1:]:
            number, shift = number | (byte & 127) << shift, shift + 7
            if byte < 128:
                clause.add(-(number // 2) if number % 2 else number // 2)
                number = shift = 0
        if step.startswith(b"a"):
            yield clause


def propagated(true, units, holding):
    """The literals that follow, or None after a conflict."""
    true, units = set(true), list(units)
    while units:
        if -(literal := units.pop()) in true:
            return None
        if literal not in true:
            true.add(literal)
            for clause in holding[-literal]:
                rest = [k for k in clause if -k not in true]
                if not rest:
                    return None
                if len(rest) == 1:
                    units += rest
    return true


def refutes(formula, proof):
    given, true, holding = text_clauses(formula), set(), defaultdict(list)
    lemmas = binary_clauses(proof) if b"\0" in proof else text_clauses(proof)
    for number, clause in enumerate([*given, *lemmas]):
        if number >= len(given) and propagated(true, [-k for k in clause], holding) is not None:
            return False
        for literal in clause:
            holding[literal].append(clause)
        rest = [k for k in clause if -k not in true]
        if not rest or (len(rest) == 1 and (true := propagated(true, rest, holding)) is None):
            return bool(proof)
    return False


name, formula, proof, *options = sys.argv[1:]
verified = refutes(Path(formula).read_bytes(), Path(proof).read_bytes())
if name == "drat-trim":
    if options:
        Path(options[1]).write_bytes(Path(proof).read_bytes())
    print("\rs VERIFIED" if verified else "\ns NOT VERIFIED")
    sys.exit(0 if verified else 1)
if verified:
    print("s VERIFIED UNSAT")
else:
    print("c empty clause not derived at end of proof", file=sys.stderr)
