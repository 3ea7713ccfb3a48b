"""How a work unit names its piece of a numbered list."""

from typing import NamedTuple


class Share(NamedTuple):
    """The items number, number + of, number + 2·of, …"""

    number: int
    of: int


WHOLE = Share(0, 1)
