"""Assemble groups of numbers into sets of coboundaries."""

from cocyclic.diagrams import Diagram
from cocyclic.errors import InputError
from cocyclic.formats.items import Item, LineError, agreed_t
from cocyclic.formats.tokens import Numbers


def _in_one_coset(group: list[int]) -> bool:
    return len({k % 4 for k in group}) <= 1


class SetReader:
    """A group is a whole set, unless it lies in one coset: then up to four groups make a set."""

    def __init__(self, t: int | None) -> None:
        self.items: list[Item] = []
        self.declared: int | None = None
        self._given = t
        self._pending: list[list[int]] = []
        self._line = 0
        self._column = False  # whether the pending groups are bare numbers, one a line

    def add(self, numbers: Numbers) -> None:
        line, groups = numbers.line, numbers.groups
        column = not numbers.bracketed and len(groups) == len(groups[0]) == 1
        cosets = 2 * sum(map(_in_one_coset, groups)) >= len(groups)
        if numbers.enclosed or not cosets:
            self.flush()
        if not cosets:
            self.items += [self._item(line, group) for group in groups]
            return
        for group in groups:
            if len(self._pending) >= 4 and not (column and self._column):
                self.flush()
            if not self._pending:
                self._line, self._column = line, True
            self._pending.append(group)
            self._column &= column
        if numbers.enclosed:
            if len(groups) > 4 and len(groups) % 4:
                raise LineError(line, f"the set has {len(groups)} groups, and there are 4 cosets")
            self.flush()

    def flush(self) -> None:
        pending, self._pending = self._pending, []
        if pending:
            self.items.append(self._item(self._line, [k for group in pending for k in group]))

    def _item(self, line: int, coboundaries: list[int]) -> Item:
        stated = self._given if self.declared is None else self.declared
        if stated is None:
            raise LineError(line, "a set of coboundaries does not show its t; give --t, or write 't = 9' before it")
        t = agreed_t(line, stated, self._given)
        try:
            return Item(line, "set", Diagram.from_coboundaries(t, coboundaries))
        except InputError as error:
            raise LineError(line, error) from None
