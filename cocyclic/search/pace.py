"""How long a work unit takes, judged from those that a running stage has finished."""

from collections import deque

_FEWEST_UNITS = 16
_MOST_UNITS = 4096


class Pace:
    """The first units are often the most regular cases, and far heavier than the rest.

    So it takes the later half of the units, without the slowest of those: that may be a first one that ended late.

    >>> pace = Pace()
    >>> for seconds in [40.0, 9.0] + [0.25] * 20 + [60.0]:
    ...     pace.add(seconds)
    >>> pace.per_unit
    0.25
    """

    def __init__(self) -> None:
        self._times: deque[float] = deque(maxlen=_MOST_UNITS)
        self._total = 0.0

    def add(self, seconds: float) -> None:
        self._times.append(seconds)
        self._total += seconds

    @property
    def per_unit(self) -> float | None:
        """In seconds. None until enough has been timed."""
        if len(self._times) < _FEWEST_UNITS or self._total < 1:
            return None
        later = list(self._times)[len(self._times) // 2 :]
        return (sum(later) - max(later)) / (len(later) - 1)
