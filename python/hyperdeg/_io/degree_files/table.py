"""Rows of cells, which is what text, workbooks and lists of records all come down to."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from operator import itemgetter

import numpy as np

from ..._model.checks import show
from ..cells import ERROR_CELL, SAMPLE, filled, interruptible, is_missing, is_number, trim, trimmed
from .request import Request, names_counts, names_labels, option

Row = Sequence[str]
_PEOPLE = re.compile(r"(person|user|member|student|player|gene|word|tag)s?|people|who", re.IGNORECASE)
_NUMBER_WORD = re.compile(
    r"zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\w+teen|(twen|thir|for|fif)ty\b.*|many",
    re.IGNORECASE,
)


@dataclass
class Table:
    rows: list[Row]
    place: Callable[[int], str]
    """Where a row stands in the file: "line 3"."""
    header: list[str] | None = None
    remarks: list[Row] = field(default_factory=list)
    """The comments above the first row, split into cells."""
    cut_by_accident: bool = False
    """Whether an unquoted label or number could hold the delimiter."""

    def only(self, keep: Sequence[bool]) -> "Table":
        kept, place = np.flatnonzero(keep), self.place
        rows = list(interruptible(compress(self.rows, keep)))
        return Table(rows, lambda i: place(int(kept[i])), self.header, self.remarks, self.cut_by_accident)

    def column(self, index: int) -> list[str]:
        return list(interruptible(map(itemgetter(index), self.rows)))


def without_empty_rows(table: Table) -> Table:
    keep = list(map(bool, trimmed(map("".join, table.rows))))
    return table if all(keep) else table.only(keep)


def _is_heading(cell: str) -> bool:
    """Whether a cell above a number is a word, and not a mistyped or missing number such as 3x."""
    if is_missing(cell) or re.fullmatch(ERROR_CELL, cell):
        return False
    return bool(re.match(r"\D*$|[^\W\d]|.*[^\W\d]{2}", cell))


def _has_number(row: Row) -> bool:
    return any(map(is_number, row[:SAMPLE]))


def _find_header(table: Table, request: Request) -> int | None:
    """The row that names the columns. The rows above it are titles."""
    rows = [filled(row[:SAMPLE]) for row in table.rows[:SAMPLE]]
    data = [i for i, row in enumerate(rows) if _has_number(row)]
    if not data:
        return 0 if any(map(request.names_values, rows[0])) or request.header else None
    width = Counter(len(rows[i]) for i in reversed(data)).most_common(1)[0][0]
    named = [
        i
        for i, row in enumerate(rows[: data[-1]])
        if any(map(request.names_values, row)) and i not in data and (len(row) > 1 or width == 1)
    ]
    if named:
        # A title may speak of degrees too, so take the last such row before the numbers begin.
        first = next(i for i in data if i > named[0])
        return max(i for i in named if i < first)
    first = data[0]
    numeric = max(c for c, cell in enumerate(rows[first]) if is_number(cell))
    for i in reversed(range(first)):
        # R leaves out the heading of its row names.
        at = numeric - (len(table.rows[i]) < len(table.rows[first]))
        if _is_heading(rows[i][max(0, min(at, len(table.rows[i]) - 1))] if at < len(rows[i]) else ""):
            return i
        if len(table.rows[i]) < len(table.rows[first]) - 1:
            return i
    if request.header:
        return max(0, first - 1)
    return first if _is_numbered_header(table, first, request) else None


def _is_numbered_header(table: Table, at: int, request: Request) -> bool:
    """pandas heads nameless columns 0, 1, ..., and leaves the heading of its index empty."""
    row = filled(table.rows[at])
    if len(row) < 2:
        return False
    if not row[0] and row[1:] == list(map(str, range(len(row) - 1))):
        return any(trim(below[0]) for below in table.rows[at + 1 : at + 2])
    if len(row) == 2 and len(table.rows) > 1:
        numbered = row[1] == "0" and len(row[0]) > 1 and names_labels(row[0])
        if numbered or request.is_values(row[0]):
            raise request.error(
                table.place(at),
                f"{show(row)} may be a header or a vertex",
                f"pass {option('header', True)} or {option('header', False)}",
            )
    return False


def _may_be_a_vertex(header: list[str], below: Sequence[Row]) -> bool:
    """Whether a row with no known heading spells out a number, or starts with a word like the labels."""
    if any(_NUMBER_WORD.fullmatch(cell) for cell in header):
        return True
    label = trim(below[0][0]) if below and below[0] else ""
    alike = label[:1].isalpha() and header[0][:1].isalpha() and label[0].isupper() == header[0][0].isupper()
    known = any(names_labels(cell) or names_counts(cell) or _PEOPLE.fullmatch(cell) for cell in header)
    return len(header) > 1 and alike and not known


def _fit_header(table: Table, at: int, request: Request) -> list[str] | None:
    """The headings, one a column; None if the row turns out to be a title."""
    header, below = list(trimmed(table.rows[at])), table.rows[at + 1 : at + SAMPLE]
    widths = [len(filled(row)) for row in below] or [len(header)]
    width = Counter(widths).most_common(1)[0][0]
    known = any(map(request.names_values, header))
    if len(header) == 1 and width > 1 and not known and header != ["x"] and request.header is None:
        request.warn(table.place(at), f"{show(header[0])} has no {request.noun}, and was read as a title")
    elif not known and request.header is None and re.fullmatch(r"\S+ \d+", header[-1]):
        message = f"{show(header[-1])} was read as a heading; correct it if it is a {request.noun}"
        request.warn(table.place(at), message)
    elif not known and request.header is None and _may_be_a_vertex(header, below):
        way_out = f"pass {option('header', True)} if it is one, or else write its {request.noun} in digits"
        request.warn(table.place(at), f"{show(header)} was read as a header; {way_out}")
    if len(header) + 1 == min(widths) and (len(header) == 1 or not table.cut_by_accident):
        return ["", *header]
    if len(header) + 1 == min(widths) and [trim(row[0]) for row in below[:2]] in (["0", "1"], ["1", "2"]):
        return ["", *header]
    if len(filled(header)) == 1 < width and not request.is_values(header[0]):
        return None
    if len(filled(header)) > max(map(len, below), default=len(header)) and table.cut_by_accident:
        return None
    return header


def split_header(table: Table, request: Request) -> Table:
    """The rows of data alone, with the header set apart if there is one."""
    at = None if request.header is False else _find_header(table, request)
    if at is None:
        width = len(filled(table.rows[0]))
        for remark in map(filled, table.remarks[-1:] if request.header is None else []):
            if len(remark) == width and any(map(request.is_values, remark)) and not _has_number(remark):
                table.header = remark
        return table
    shape = [is_number(cell) for row in table.rows[at + 1 : at + 2] for cell in filled(row[:SAMPLE])]
    for i, row in enumerate(table.rows[:at]):
        if any(shape) and list(map(is_number, filled(row[:SAMPLE]))) == shape:
            request.warn(table.place(i), f"{show(filled(row))} stands above the header, and was left out")
            break
    table.header = _fit_header(table, at, request)
    # Files that were joined end to end repeat their header.
    heading = table.rows[at]
    keep = list(interruptible(map(heading.__ne__, table.rows))) if not _has_number(heading) else None
    keep = keep or [True] * len(table.rows)
    keep[: at + 1] = [False] * (at + 1)
    return table.only(keep)


def make_rectangular(table: Table, request: Request) -> int:
    """Pad the short rows and refuse the long ones. Returns the number of columns."""
    usual = Counter(len(filled(row)) for row in table.rows[:SAMPLE]).most_common(1)[0][0]
    if table.header is None:
        width = usual
    else:
        width = max(len(filled(table.header)), min(usual, len(table.header)))
        table.header = table.header[:width]
    lengths = np.fromiter(interruptible(map(len, table.rows)), np.int64, len(table.rows))
    longer = (lengths > width).tolist()
    beyond = map("".join, map(itemgetter(slice(width, None)), compress(table.rows, longer)))
    for i in compress(np.flatnonzero(longer).tolist(), trimmed(beyond)):
        row = filled(table.rows[i])
        raise request.error(
            table.place(i),
            f"{show(row)} has {len(row)} fields, where {width} {'is' if width == 1 else 'are'} expected",
            "put quotes around a label or number that holds the separator, put [ ] around a list that "
            f"runs over several lines, or pass {option('delimiter')}",
        )
    if int((width - lengths).clip(0).sum()) > 10 * int(lengths.sum()) + (1 << 20):
        raise request.error(table.place(0), f"most rows lack most of the {width} columns", "remove those")
    for i in np.flatnonzero(lengths < width).tolist():
        table.rows[i] = (*table.rows[i], *[""] * (width - len(table.rows[i])))
    return width
