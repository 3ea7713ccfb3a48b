"""How a message names an option: as a keyword in Python, and as a flag on the command line."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_on_the_command_line = ContextVar("on the command line", default=False)
_FLAGS = {"form": "--as", "output": "-o"}  # those that are not named after their keywords


@contextmanager
def naming_flags() -> Iterator[None]:
    """Messages that are made within this block name flags."""
    token = _on_the_command_line.set(True)
    try:
        yield
    finally:
        _on_the_command_line.reset(token)


def option(keyword: str, value: object = None) -> str:
    """With its value, if one is given.

    >>> option("sat_solver"), option("plain", True), option("form", "hex")
    ('`sat_solver`', 'plain=True', "form='hex'")
    >>> with naming_flags():
    ...     option("sat_solver"), option("plain", True), option("form", "hex")
    ('--sat-solver', '--plain', '--as hex')
    """
    if not _on_the_command_line.get():
        return f"`{keyword}`" if value is None else f"{keyword}={value!r}"
    flag = _FLAGS.get(keyword, f"--{keyword.replace('_', '-')}")
    return flag if value is None or value is True else f"{flag} {value}"


def options(*keywords: str, last: str = "and") -> str:
    """
    >>> options("reduced", "strong", "cubes", last="or")
    '`reduced`, `strong` or `cubes`'
    """
    *others, final = map(option, keywords)
    return f"{', '.join(others)} {last} {final}" if others else final


def call(function: str, t: int, keyword: str) -> str:
    """A command, or a call of the library, with one option that is switched on."""
    if _on_the_command_line.get():
        return f"`cocyclic {function} {t} {option(keyword)}`"
    return f"cocyclic.{function}({t}, {option(keyword, True)})"
