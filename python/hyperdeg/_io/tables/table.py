"""Rows of cells, which is what text, workbooks, arrays and lists of records all come down to."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, compress
from operator import itemgetter
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._core import formats, tables
from ..._model.errors import InputError, located, warn
from ..._model.job import Job
from ..._model.memory import require_memory
from ..._model.messages import given, place
from .cells import MOST_TITLES, SAMPLE, WIDEST, filled, interruptible

Row: TypeAlias = Sequence[str]

ONE_COLUMN = "\0"
"""NUL never occurs in text, so it divides nothing."""
_BYTES_PER_CELL = 150
_PIECE = 1 << 22


class Syntax(NamedTuple):
    """How text is cut. The core's twin explains each field."""

    marks: Sequence[str]
    delimiter: str | None = ONE_COLUMN
    """None for any run of spaces and tabs."""
    skip_lines: int = 0
    has_values: bool = False
    keeps_quotes: bool = False


@dataclass(frozen=True)
class Table:
    """Rows that each hold something. Space around a cell is gone, unless it stood within quotes."""

    rows: Sequence[Row]
    lines: Sequence[int]
    """Where each row stands, in the ``unit``."""
    unit: str = "line"
    header: Row = ()
    delimiter: str | None = ONE_COLUMN
    texts: dict[int, str] = field(default_factory=dict)
    """The lines of the first rows, as they are spelled."""
    comments: dict[int, str] = field(default_factory=dict)
    blanks: Sequence[int] = ()
    notes: Sequence[int] = ()
    """The lines that lost a note after some text."""

    @classmethod
    def of(cls, rows: Sequence[Row], unit: str, first: int = 1, header: Row = ()) -> "Table":
        """Cells that were never text. With a header they are records, of which even an empty one counts."""
        table = cls(rows, range(first, first + len(rows)), unit, header)
        return table if header else table.only(map(any, rows))

    @cached_property
    def sample(self) -> list[list[str]]:
        """The cells from which the layout is judged, without the empty ones that end a row."""
        return [filled(row[:WIDEST]) for row in self.rows[:SAMPLE]]

    @property
    def is_wide(self) -> bool:
        """Whether the `sample` lacks the end of some row."""
        return any(len(row) > WIDEST for row in self.rows[:SAMPLE])

    def place(self, i: int) -> str:
        return f"{self.unit} {self.lines[i]}"

    def text(self, i: int) -> str:
        return self.texts[self.lines[i]]

    def quote(self, i: int, cell: object = None) -> str:
        """The start of a message about a row, or about a cell in it."""
        return f"{place(self.place(i))}: {given(self.text(i) if cell is None else cell)}"

    def column(self, c: int) -> list[str]:
        with suppress(IndexError):
            return list(interruptible(map(itemgetter(c), self.rows)))
        return [row[c] if c < len(row) else "" for row in self.rows]

    def only(self, keep: Iterable[object]) -> "Table":
        keep = list(interruptible(keep))
        return replace(self, rows=list(compress(self.rows, keep)), lines=list(compress(self.lines, keep)))

    def below(self, at: int | None) -> "Table":
        """The rows under the header ``at``, if any. Files that were joined repeat one that has words."""
        if at is None:
            return self
        header = self.rows[at]
        table = replace(self, rows=self.rows[at + 1 :], lines=self.lines[at + 1 :], header=header)
        is_repeated = re.search(r"[^\W\d]", "".join(header)) and header in table.rows
        return table.only(map(header.__ne__, table.rows)) if is_repeated else table

    def rivals(self, at: int) -> list[list[str]]:
        """The rows above ``at`` that could be rows of the table, as a title of one cell could not."""
        width = len(self.sample[-1])
        return [row for row in self.sample[:at] if len(row) > 1 and (self.delimiter or len(row) == width)]

    def named_header(self, is_header: Callable[[Row], object]) -> int | None:
        """The first such row near the top, unless what stands above it recurs further down."""
        at = next((at for at, row in enumerate(self.sample[: MOST_TITLES + 1]) if is_header(row)), None)
        if at is None or set(filter(None, chain(*self.rivals(at)))) & set(chain(*self.sample[at + 1 :])):
            return None
        return at

    def comment_header(self) -> list[str]:
        """The last comment above the rows, if it has a cell for each column, as NumPy's and SNAP's do."""
        above = [text.lstrip("#%/ ") for line, text in self.comments.items() if line < self.lines[0]]
        cells = first_rows("".join(above[-1:]).encode(), Syntax((), self.delimiter)).sample
        return cells[0] if cells and len(cells[0]) == len(self.sample[0]) else []

    def doubt_notes(self, name: str) -> None:
        """After a label, " # " may be part of it."""
        for line in sorted(set(self.notes).intersection(self.lines))[:1] if self.notes else []:
            warn(
                f"{place(name)}, {place(f'line {line}')}: the end of {given(self.texts[line])} was read as a "
                "comment; if it is part of a label, put quotes around that"
            )


def first_rows(text: bytes, syntax: Syntax, count: int | None = SAMPLE) -> Table:
    """The start of a table, to judge it by. A stray quote is no error yet."""
    return Table(**tables.cut(text, syntax, count), delimiter=syntax.delimiter)


def all_rows(text: bytes, syntax: Syntax, name: str) -> Table:
    cells = sum(text.count(sign.encode()) for sign in {"\n", "\r", *(syntax.delimiter or " \t")})
    require_memory(_BYTES_PER_CELL * cells + 4 * len(text), f"reading {name}", "save it as .npy")
    try:
        return first_rows(text, syntax, None)
    except InputError as error:
        raise located(error, name) from None


def plain_numbers(text: bytes, start: int = 0) -> NDArray[np.int64] | None:
    """The fast path for one whole number a line. Anything else, mistakes included, is left to a `Table`."""
    reader, parts = formats.Reader.headed(formats.Headed.NUMBERS), []
    with suppress(InputError):
        while start < len(text):
            stop = text.find(b"\n", start + _PIECE) + 1 or len(text)
            parts.append(reader.feed(text[start:stop], Job()).members)
            start = stop
        return np.concatenate(parts) if any(map(len, parts)) else None
    return None
