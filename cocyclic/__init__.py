"""Count, hunt and export Z_t × Z_2²-cocyclic Hadamard matrices. See docs/library.md.

Each name is imported when it is first used, which keeps the start of the command line quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from cocyclic.version import VERSION

__version__ = VERSION

_HOMES = {
    "checking": ("Verdict", "check", "parse", "read"),
    "diagrams": ("Diagram", "Orbit"),
    "diagrams.distributions": ("Distribution", "distributions"),
    "diagrams.operations": ("apply",),
    "errors": (
        "CheckpointError",
        "CocyclicError",
        "InputError",
        "MissingExtraError",
        "NoMatrixError",
        "NotKnownError",
        "SearchError",
        "VerificationError",
    ),
    "exchange.auditing": ("Audit", "audit"),
    "exchange.cube_answers": ("DecodedCubes",),
    "exchange.decoding": ("decode",),
    "exchange.exporting": ("export",),
    "exchange.instance_answer": ("Decoded",),
    "recounting": ("Recount", "recount"),
    "formats.items": ("Item",),
    "formats.pictures": ("save_picture",),
    "formats.writers": ("format_diagram",),
    "known.chart": ("plot_census",),
    "known.entries": ("CensusEntry", "census"),
    "known.finding": ("Finding", "find", "look_up"),
    "search.classes": ("Classification", "EquivalenceClass"),
    "search.estimate": ("Estimate",),
    "search.options": ("Progress",),
    "search.result": ("IncompleteError", "Interrupted", "Result"),
    "counting": ("RecipeCounts", "classes", "count", "estimate", "hunt", "recipes", "solutions"),
    "solvers.symmetry": ("Argument",),
}

if TYPE_CHECKING:
    from cocyclic.checking import Verdict as Verdict
    from cocyclic.checking import check as check
    from cocyclic.checking import parse as parse
    from cocyclic.checking import read as read
    from cocyclic.counting import RecipeCounts as RecipeCounts
    from cocyclic.counting import classes as classes
    from cocyclic.counting import count as count
    from cocyclic.counting import estimate as estimate
    from cocyclic.counting import hunt as hunt
    from cocyclic.counting import recipes as recipes
    from cocyclic.counting import solutions as solutions
    from cocyclic.diagrams import Diagram as Diagram
    from cocyclic.diagrams import Orbit as Orbit
    from cocyclic.diagrams.distributions import Distribution as Distribution
    from cocyclic.diagrams.distributions import distributions as distributions
    from cocyclic.diagrams.operations import apply as apply
    from cocyclic.errors import CheckpointError as CheckpointError
    from cocyclic.errors import CocyclicError as CocyclicError
    from cocyclic.errors import InputError as InputError
    from cocyclic.errors import MissingExtraError as MissingExtraError
    from cocyclic.errors import NoMatrixError as NoMatrixError
    from cocyclic.errors import NotKnownError as NotKnownError
    from cocyclic.errors import SearchError as SearchError
    from cocyclic.errors import VerificationError as VerificationError
    from cocyclic.exchange.auditing import Audit as Audit
    from cocyclic.exchange.auditing import audit as audit
    from cocyclic.exchange.cube_answers import DecodedCubes as DecodedCubes
    from cocyclic.exchange.decoding import decode as decode
    from cocyclic.exchange.exporting import export as export
    from cocyclic.exchange.instance_answer import Decoded as Decoded
    from cocyclic.formats.items import Item as Item
    from cocyclic.formats.pictures import save_picture as save_picture
    from cocyclic.formats.writers import format_diagram as format_diagram
    from cocyclic.known.chart import plot_census as plot_census
    from cocyclic.known.entries import CensusEntry as CensusEntry
    from cocyclic.known.entries import census as census
    from cocyclic.known.finding import Finding as Finding
    from cocyclic.known.finding import find as find
    from cocyclic.known.finding import look_up as look_up
    from cocyclic.recounting import Recount as Recount
    from cocyclic.recounting import recount as recount
    from cocyclic.search.classes import Classification as Classification
    from cocyclic.search.classes import EquivalenceClass as EquivalenceClass
    from cocyclic.search.estimate import Estimate as Estimate
    from cocyclic.search.options import Progress as Progress
    from cocyclic.search.result import IncompleteError as IncompleteError
    from cocyclic.search.result import Interrupted as Interrupted
    from cocyclic.search.result import Result as Result
    from cocyclic.solvers.symmetry import Argument as Argument
else:
    __all__ = sorted(name for names in _HOMES.values() for name in names)

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"cocyclic.{module}"), name))
        raise AttributeError(f"module 'cocyclic' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
