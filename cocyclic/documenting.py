"""The help on the keywords that several of the library's functions share. It is written once, here."""

import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])

_REPORTING = """\
jobs: The number of worker processes. The default is the cores that may be used.
progress: A function that is called with a `Progress`, about ten times a second.
notify: A function that is called with each note that the command line would print."""

_TEXTS = {
    "reporting keywords": _REPORTING,
    "search keywords": f"""\
solver: "auto" takes the fastest. The others are "pysat", "cpsat", "sieve", "lift" and "recipes".
sat_solver: PySAT's solver, such as "glucose4" or "cadical195". It selects PySAT.
plain: Use the bare row-sum model, in which every matrix gets its own blocking clause.
scan: Seek non-symmetric diagrams by scanning all rows. That is far slower, and assumes less.
time_limit: Stop after so many seconds of wall time.
checkpoint: A directory that keeps the progress. The same call resumes.
scheduler: The address of a Dask scheduler, or a `distributed.Client`, to run the work units.
{_REPORTING}""",
    "constraint keywords": """\
clauses: A DIMACS file, or a list of such files and of clauses. Variable k is the coboundary k.
rows: The patterns of given rows, as in {1: "+--?+"}. A mark is -, and ? is free.
distribution: The paths of the four rows, in any order, as in (21, 21, 18, 18).
fixed_by: Operations that together leave the diagram as it is, as in "V5 s12 s34".""",
    "search errors": """\
InputError: An argument is bad, or the checkpoint is (`CheckpointError`).
SearchError: A solver or a worker failed.""",
}


def with_shared_help(function: _Function) -> _Function:
    """Replace each line of the docstring like `<search keywords>` by that text."""
    if function.__doc__:
        function.__doc__ = re.sub(
            r"(?m)^( *)<([a-z ]+)>$", lambda line: textwrap.indent(_TEXTS[line[2]], line[1]), function.__doc__
        )
    return function
