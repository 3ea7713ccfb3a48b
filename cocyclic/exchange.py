"""The library's exchange with other solvers: export an instance, and decode the answer."""

import io
import os
from pathlib import Path
from typing import IO, Any, overload

from cocyclic.decoding import Decoded, decoded
from cocyclic.diagrams import Goal
from cocyclic.encoding.cnf import CARDINALITY_ENCODINGS
from cocyclic.encoding.export import write_instance
from cocyclic.encoding.instance import Instance, read_header
from cocyclic.errors import InputError
from cocyclic.files import atomic_write
from cocyclic.folders import DecodedCubes, decode_cubes, write_cubes
from cocyclic.formats import text

_HEADER_BYTES = 1 << 16


@overload
def export(t: int, output: None = None, **options: Any) -> str: ...
@overload
def export(t: int, output: text.Source | IO[str], **options: Any) -> None: ...
def export(  # type: ignore[misc]  # the overloads leave the keywords to this signature
    t: int,
    output: text.Source | IO[str] | None = None,
    *,
    symmetric: bool = False,
    williamson: bool = False,
    non_symmetric: bool = False,
    format: str = "dimacs",
    reduced: bool = False,
    plain: bool = False,
    cardinality: str = CARDINALITY_ENCODINGS[0],
    strong: bool = False,
    cubes: bool = False,
) -> str | None:
    """Write an instance to a path or a text stream, or return it. Variable k is coboundary ∂k.

    With `cubes`, the path is a directory, for the instances of our own search. `strong` joins those into one.

    >>> export(3).splitlines()[1]
    'c Cocyclic Hadamard matrices of order 12 over Z_3 x Z_2^2, with any diagram.'
    """
    wishes: dict[Goal, bool] = {
        "symmetric": symmetric,
        "williamson": williamson,
        "non-symmetric": non_symmetric,
    }
    goals = [goal for goal, wished in wishes.items() if wished] or ["all"]
    if len(goals) > 1:
        raise InputError("choose at most one of --symmetric, --williamson and --non-symmetric")
    instance = Instance(t, goals[0], format, reduced or strong or cubes, plain, cardinality, strong)
    if cubes:
        if not isinstance(output, str | os.PathLike) or os.fspath(output) in ("", "-"):
            raise InputError("--cubes writes a directory; name it with -o")
        if (format, cardinality, strong) != ("dimacs", CARDINALITY_ENCODINGS[0], False):
            raise InputError(
                "--cubes writes the instances of our own search, so it takes no --format, --cardinality or --strong"
            )
        write_cubes(instance.t, "symmetric" if williamson else instance.goal, Path(output))
        return None
    if output is None:
        write_instance(instance, buffer := io.StringIO())
        return buffer.getvalue()
    if isinstance(output, str | os.PathLike):
        with atomic_write(output) as stream:
            write_instance(instance, stream)
    else:
        write_instance(instance, output)
    return None


@overload
def decode(instance: text.Source, solver_output: None = None, *, block: bool = False) -> DecodedCubes: ...
@overload
def decode(instance: text.Source, solver_output: text.Source) -> Decoded: ...
def decode(
    instance: text.Source, solver_output: text.Source | None = None, *, block: bool = False
) -> Decoded | DecodedCubes:
    """Read a solver's answer to an exported instance, or all the answers in a folder of cubes, and check each model.

    With `block`, the models of each cube that is not exhausted become clauses of its formula, for another round.
    """
    if solver_output is None:
        if not os.path.isdir(instance):
            raise InputError(
                f"{text.shown_name(instance)} is no folder of cubes; an instance needs the solver's output too"
            )
        return decode_cubes(Path(instance), block)
    if block:
        raise InputError("--block goes with a folder of cubes")
    if os.fspath(instance) == os.fspath(solver_output) == "-":
        raise InputError("only one of the instance and the solver's output can be standard input")
    source = instance
    try:
        header, variables = read_header(text.decode(text.read_bytes(source, head=_HEADER_BYTES)).split("\n"))
        source = solver_output
        return decoded(header, variables, source)
    except InputError as error:
        raise InputError(f"{text.shown_name(source)}: {error}") from None
