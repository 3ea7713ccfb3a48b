"""Read one file, and when that fails, look for a way of reading it that would not."""

from collections.abc import Callable, Iterator
from functools import cached_property

from cocyclic.diagrams.rows import check_t
from cocyclic.errors import InputError
from cocyclic.formats.items import MAX_T, Item
from cocyclic.formats.reading import READ_AS, accounting, choice, notations, shapes
from cocyclic.formats.reading.tables import Contents
from cocyclic.naming import option

_HINTED = ("sequences", "matrix", "stack", "blocks", "flat", "index-sets", "hex", "design")
_GLOSSES = {"design": ", which adds a column of +1 to a Plackett-Burman design"}
_SMALL_BYTES = 1 << 22  # a larger file is not parsed a second time for a hint


class Reader:
    """`passes` is used for hints alone. No reading depends on it."""

    def __init__(self, content: bytes, t: int | None, form: str | None, passes: Callable[[Item], bool]) -> None:
        if form is not None and form not in READ_AS:
            raise InputError(f"unknown form {form!r}; choose from {', '.join(READ_AS)}")
        self._content, self._form, self._passes = content, form, passes
        self._t = None if t is None else check_t(t, MAX_T)
        self._parsed: dict[notations.Request, Contents | InputError] = {}

    def _contents(self, form: str | None) -> Contents:
        key = notations.Request.of(form)
        usual = self._parsed.get(key._replace(lists=True))
        if isinstance(usual, InputError) or (usual and not any(table.records for table in usual.tables)):
            self._parsed[key] = usual  # no list took the quick way, so a second parse would give the same
        if key not in self._parsed:
            if self._parsed and len(self._content) > _SMALL_BYTES:
                raise InputError("too large")
            try:
                self._parsed[key] = notations.contents(self._content, self._t, key)
            except InputError as error:
                self._parsed[key] = error
        if isinstance(contents := self._parsed[key], InputError):
            raise contents
        return contents

    def _items(self, t: int | None, form: str | None) -> tuple[list[Item], list[int]]:
        return choice.items(self._contents(form), t, None if form in notations.NOTATIONS else form, form is not None)

    def read(self) -> tuple[list[Item], list[int]]:
        """The items, and the lines that were passed over."""
        try:
            items, passed_over = self._items(self._t, self._form)
        except InputError as error:
            names_a_form = any(option("form", form) in str(error) for form in READ_AS)
            hint = None if names_a_form or str(error) == accounting.NOTHING else self.hint()
            raise InputError(
                f"{error}{' But' if str(error).endswith('?') else ';'} {hint}" if hint else str(error)
            ) from None
        for item in items:
            object.__setattr__(item, "hint", self.hint)  # they are new, and a long list is not worth copying
        return items, passed_over

    def _alternatives(self) -> Iterator[tuple[int | None, str | None, str]]:
        contents = next(iter(self._parsed.values()))
        has_t = self._t or (isinstance(contents, Contents) and any(table.stated for table in contents.tables))
        for form in _HINTED:
            if form != self._form and (has_t or form != "index-sets"):
                yield self._t, form, f"with {option('form', form)}{_GLOSSES.get(form, '')}"
        if self._form is not None:
            yield self._t, None, f"without {option('form')}"
        if isinstance(contents, Contents) and contents.tables:
            length = shapes.quadruples(contents.tables[0])[1]
            for t in (2 * length + 1, 2 * length - 1, 2 * length - 2) if length else ():
                needs_the_form = self._form is not None or t % 2 == 0
                given = [option("t", t), option("form", "half-rows")] if needs_the_form else [option("t", t)]
                yield t, "half-rows", f"as half rows, with {' '.join(given)}"

    def _works(self, t: int | None, form: str | None) -> bool:
        """Any four entries pass for t = 1, and so do the rows of a damaged Williamson array as a list."""
        try:
            tables = self._contents(form).tables
            for table in tables:
                by_line = form == "flat" or (form == "sequences" and shapes.four_words(table))
                if by_line and table.width and shapes.like_rows_of_a_matrix(table.rows):
                    return False
            items, _ = self._items(t, form)
            return all(item.order > 4 and self._passes(item) for item in items)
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
