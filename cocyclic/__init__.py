"""Count, hunt and export Z_t × Z_2²-cocyclic Hadamard matrices. See docs/library.md.

The public names are listed in __init__.pyi. Each is imported when it is first used, which keeps the start of the
command line quick.
"""

import os
import re
from importlib import import_module
from pkgutil import get_data

from cocyclic.version import VERSION

__version__ = VERSION

# In a checkout without symbolic links, as is usual on Windows, three links here are plain files.
# The folders that they stand for are beside this one.
if os.path.isfile(os.path.join(__path__[0], "solvers")):
    __path__.append(os.path.dirname(__path__[0]))

_LISTED = re.findall(r"(?m)^from (\S+) import (\w+) as ", get_data(__name__, "__init__.pyi").decode())
_HOMES = {name: module for module, name in _LISTED}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'cocyclic' has no attribute {name!r}")
    return globals().setdefault(name, getattr(import_module(_HOMES[name]), name))


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
