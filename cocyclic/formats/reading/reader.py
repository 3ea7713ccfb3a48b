"""Read one file, and when that fails, look for a way of reading it that would not."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

from cocyclic.diagrams.rows import check_t
from cocyclic.errors import InputError
from cocyclic.formats.items import MAX_T, Item
from cocyclic.formats.reading import READ_AS, choice, notations, shapes
from cocyclic.formats.reading.tables import Contents

_OF_NUMBERS = ("sets", "index-sets")
_HINTED = ("sequences", "matrix", "stack", "blocks", "flat", "index-sets", "hex")
_SMALL_BYTES = 1 << 22  # a larger file is not parsed a second time for a hint


class Reader:
    """`passes` is used for hints alone. No reading depends on it."""

    def __init__(self, content: bytes, t: int | None, form: str | None, passes: Callable[[Item], bool]) -> None:
        if form is not None and form not in READ_AS:
            raise InputError(f"unknown form {form!r}; choose from {', '.join(READ_AS)}")
        self._content, self._form, self._passes = content, form, passes
        self._t = None if t is None else check_t(t, MAX_T)
        self._parsed: dict[tuple[str | None, bool], Contents | InputError] = {}

    def _contents(self, form: str | None) -> Contents:
        key = form if form in notations.NOTATIONS else None, form in _OF_NUMBERS
        if key not in self._parsed:
            if self._parsed and len(self._content) > _SMALL_BYTES:
                raise InputError("too large")
            try:
                self._parsed[key] = notations.contents(self._content, self._t, *key)
            except InputError as error:
                self._parsed[key] = error
        if isinstance(contents := self._parsed[key], InputError):
            raise contents
        return contents

    def _items(self, t: int | None, form: str | None) -> Iterator[Item]:
        return choice.items(self._contents(form), t, None if form in notations.NOTATIONS else form)

    def read(self) -> tuple[list[Item], list[int]]:
        """The items, and the lines that were taken for text."""
        try:
            items = [replace(item, hint=self.hint) for item in self._items(self._t, self._form)]
        except InputError as error:
            hint = None if "--as" in str(error) else self.hint()
            raise InputError(
                f"{error}{' But' if str(error).endswith('?') else ';'} {hint}" if hint else str(error)
            ) from None
        return items, self._contents(self._form).ignored

    def _alternatives(self) -> Iterator[tuple[int | None, str | None, str]]:
        for form in _HINTED:
            if form != self._form:
                yield self._t, form, f"with --as {form}"
        if self._form is not None:
            yield self._t, None, "without --as"
        contents = next(iter(self._parsed.values()))
        if isinstance(contents, Contents) and contents.tables:
            length = shapes.quadruples(contents.tables[0])[1]
            for t in (2 * length + 1, 2 * length - 1, 2 * length - 2) if length else ():
                yield (
                    t,
                    "half-rows",
                    f"as half rows, with --t {t}" + (" --as half-rows" if self._form is not None or t % 2 == 0 else ""),
                )

    def _works(self, t: int | None, form: str | None) -> bool:
        """Any four entries pass for t = 1, and so do the rows of a damaged Williamson array as a list."""
        try:
            tables = self._contents(form).tables
            for table in tables:
                by_line = form == "flat" or (form == "sequences" and shapes.four_words(table))
                if by_line and table.width and shapes.like_rows_of_a_matrix(table.rows):
                    return False
            return all(self._passes(item) and item.order > 4 for item in self._items(t, form))
        except InputError:
            return False

    @cached_property
    def _hint(self) -> str | None:
        return next(
            (f"{words}, they are Hadamard" for t, form, words in self._alternatives() if self._works(t, form)), None
        )

    def hint(self) -> str | None:
        """Options under which the whole file reads, and every item in it is Hadamard."""
        return self._hint
