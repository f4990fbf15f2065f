"""The header of a table, and which of its columns hold members. The core judges the cells."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..._core import guess
from ..._core.guess import Heading, called, leaving_out
from ..._model.errors import InputError
from ..._model.messages import argument, given, place
from ..tables.cells import MOST_TITLES, columns_called, filled
from ..tables.table import Table
from .batch import ReadOptions


class Header(NamedTuple):
    at: int | None = None
    """The last row above the edges."""
    names: tuple[str, ...] = ()
    has_index: bool = False
    doubt: str | None = None

    def padded(self, width: int) -> list[str]:
        """The names, with "" for each column that has none."""
        return [*self.names, *[""] * (width - len(self.names))]


def find_header(table: Table, options: ReadOptions, name: str, *headings: Heading) -> Header:
    """What to pass over. A table with ``headings`` has a column for each, and perhaps others."""
    if not table.rows or options.header is False:
        return Header()
    if headings and (at := table.named_header(lambda row: by_names(row, *headings))) is not None:
        return Header(at, tuple(table.sample[at]))
    wanted = [column for column in options.columns or () if isinstance(column, str)]
    named = (
        at for at, row in enumerate(table.sample[:MOST_TITLES]) if wanted and columns_called(wanted[0], row)
    )
    at, has_index, is_short, doubt = guess.header(
        table, bool(options.header or wanted), next(named, None), bool(options.columns or headings), name
    )
    return Header(
        at, () if at is None else ("",) * is_short + tuple(filled(table.rows[at])), has_index, doubt
    )


def by_names(names: Sequence[str], *headings: Heading) -> list[int]:
    """The one column of each heading, if the names tell all; else nothing."""
    found = [called(names, heading) for heading in headings]
    return [columns[0] for columns in found] if set(map(len, found)) == {1} else []


def measures(names: Iterable[str]) -> list[str]:
    """What the columns or keys with these names hold, of that which must not be left out in silence."""
    texts = [str(name).encode(errors="replace").decode() for name in names]
    return [
        what for what, kind in (("weights", Heading.WEIGHT), ("times", Heading.TIME)) if called(texts, kind)
    ]


def require_member_columns(names: Sequence[str], where: str) -> None:
    """Refuse a table whose header shows that its rows are more than the members of an edge."""
    if not (others := called(names, Heading.NO_MEMBER)):
        return
    way_out = f"pass {leaving_out(others + [c for c, name in enumerate(names) if not name], len(names))}"
    if len(names) - len(others) < 2:
        way_out = (
            f"if each row is an incidence, pass {argument('format', 'incidences')} for text, or load it with "
            f"pandas and use from_pandas; otherwise choose with {argument('columns')}"
        )
    raise InputError(
        f"{place(where)} has the column {given(names[others[0]])}, which does not hold vertices; {way_out}"
    )
