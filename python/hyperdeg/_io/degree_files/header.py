"""Which row of a table of degrees names its columns, and how many those are."""

import re
from collections import Counter
from dataclasses import replace

from ..._model.messages import argument, given
from ..tables.cells import ERROR_CELL, SAMPLE, filled, is_missing, is_number
from ..tables.table import Row, Table
from .request import Request, names_counts, names_labels

_MAX_COLUMNS = 1 << 14
_PEOPLE = re.compile(r"(person|user|member|student|player|gene|word|tag)s?|people|who", re.IGNORECASE)
_NUMBER_WORD = re.compile(
    r"zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\w+teen|(twen|thir|for|fif)ty\b.*|many",
    re.IGNORECASE,
)


def is_cut_by_accident(table: Table) -> bool:
    """Whether an unquoted label or number could hold the delimiter."""
    return table.delimiter in (",", None) and not next(iter(table.texts.values())).lstrip().startswith('"')


def _is_heading(cell: str) -> bool:
    """Whether a cell above a number is a word, and not a mistyped or missing number such as 3x."""
    if is_missing(cell) or ERROR_CELL.fullmatch(cell):
        return False
    return bool(re.match(r"\D*$|[^\W\d]|.*[^\W\d]{2}", cell))


def _has_number(row: Row) -> bool:
    return any(map(is_number, row))


def _find_header(table: Table, request: Request) -> int | None:
    """The row that names the columns. The rows above it are titles."""
    rows = table.sample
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
    row = table.sample[at]
    if len(row) < 2:
        return False
    if not row[0] and row[1:] == list(map(str, range(len(row) - 1))):
        return any(below[0] for below in table.rows[at + 1 : at + 2])
    if len(row) == 2 and len(table.rows) > 1:
        numbered = row[1] == "0" and len(row[0]) > 1 and names_labels(row[0])
        if numbered or request.is_values(row[0]):
            raise request.error(
                table.place(at),
                f"{given(row)} may be a header or a vertex",
                f"pass {argument('header', True)} or {argument('header', False)}",
            )
    return False


def _may_be_a_vertex(header: list[str], below: list[list[str]]) -> bool:
    """Whether a row with no known heading spells out a number, or starts with a word like the labels."""
    if any(_NUMBER_WORD.fullmatch(cell) for cell in header):
        return True
    label = below[0][0] if below and below[0] else ""
    alike = label[:1].isalpha() and header[0][:1].isalpha() and label[0].isupper() == header[0][0].isupper()
    known = any(names_labels(cell) or names_counts(cell) or _PEOPLE.fullmatch(cell) for cell in header)
    return len(header) > 1 and alike and not known


def _fit_header(table: Table, at: int, request: Request) -> list[str]:
    """The headings, one a column; none if the row turns out to be a title."""
    header, below = list(table.rows[at]), table.sample[at + 1 :]
    widths, by_accident = list(map(len, below)) or [len(header)], is_cut_by_accident(table)
    width = Counter(widths).most_common(1)[0][0]
    known = any(map(request.names_values, header))
    if len(header) == 1 and width > 1 and not known and header != ["x"] and request.header is None:
        request.warn(table.place(at), f"{given(header[0])} has no {request.noun}, and was read as a title")
    elif not known and request.header is None and re.fullmatch(r"\S+ \d+", header[-1]):
        message = f"{given(header[-1])} was read as a heading; correct it if it is a {request.noun}"
        request.warn(table.place(at), message)
    elif not known and request.header is None and _may_be_a_vertex(header, below):
        way_out = f"pass {argument('header', True)} if it is one, or else write its {request.noun} in digits"
        request.warn(table.place(at), f"{given(header)} was read as a header; {way_out}")
    is_numbered = [row[:1] for row in below[:2]] in ([["0"], ["1"]], [["1"], ["2"]])
    if len(header) + 1 == min(widths) and (len(header) == 1 or not by_accident or is_numbered):
        return ["", *header]
    is_long = by_accident and len(filled(header)) > max(map(len, table.rows[at + 1 :]), default=len(header))
    return (
        [] if is_long or (len(filled(header)) == 1 < width and not request.is_values(header[0])) else header
    )


def split_header(table: Table, request: Request) -> Table:
    """The rows of data alone, with the header set apart if there is one."""
    at = None if request.header is False else _find_header(table, request)
    if at is None:
        names = table.comment_header() if request.header is None else []
        return (
            replace(table, header=names)
            if any(map(request.names_values, names)) and not _has_number(names)
            else table
        )
    shapes = [list(map(is_number, row)) for row in table.sample[: at + 2]]
    if any(shapes[-1]) and (like := shapes.index(shapes[-1])) < at:
        request.warn(
            table.place(like), f"{given(table.sample[like])} stands above the header, and was left out"
        )
    return replace(table.below(at), header=_fit_header(table, at, request))


def checked_width(table: Table, request: Request) -> int:
    """The number of columns. A row may have fewer cells, but not more."""
    width = Counter(len(filled(row)) for row in table.rows[:SAMPLE]).most_common(1)[0][0]
    if table.header:
        width = max(len(filled(table.header)), min(width, len(table.header)))
    for i, row in enumerate(table.rows if max(map(len, table.rows)) > width else []):
        if any(row[width:]):
            raise request.error(
                table.place(i),
                f"{given(filled(row))} has {len(filled(row))} fields, where the table has {width}",
                "put quotes around a label or number that holds the separator, put [ ] around a list that "
                f"runs over several lines, or pass {argument('delimiter')}",
            )
    if not 0 < width <= _MAX_COLUMNS:
        raise request.error(
            table.place(0), f"there are {width:,} columns", f"keep the {request.noun}s and their labels"
        )
    return width
