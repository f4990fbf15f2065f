"""A table of zeros and ones, or of counts, with a row a vertex and a column an edge. Names are optional."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from ..._core import formats
from ..._model.errors import InputError, warn
from ..._model.job import Job
from ..._model.messages import argument, given, place
from ..tables.cells import MOST_TITLES, chosen_columns, filled, is_total
from ..tables.table import Table
from ..text import InputFile
from .batch import Batch, ReadOptions
from .columns import NO_MEMBER, leaving_out
from .dialect import Dialect, outline, scan_table
from .format import DELIMITER_OF, Format, Holds, Likeness, Start
from .labels import first_non_integer, storable, to_cells
from .outgoing import Outgoing
from .printing import gathered, parts_of, transposed
from .sink import Sink

_MARK = rb'"?# hyperdeg: \w+ \w+ in a matrix'
_is_mark = partial(formats.is_cell, has_counts=False)
_is_count = partial(formats.is_cell, has_counts=True)


def _is_heading(cells: list[str], is_cell: Callable[[str], bool]) -> bool:
    """Whether a row names or numbers the columns, or is a title, and is no row with a slip in it."""
    names = cells[1:] if len(cells) > 1 else cells
    counting = any(names == [str(i) for i in range(first, first + len(names))] for first in (0, 1, 2))
    if (
        (counting or is_cell is _is_count)
        and names
        and (not cells[0] or (counting and not is_cell(names[-1])))
    ):
        return True
    named = list(filter(None, names))
    return 2 * sum(map(is_cell, named)) < len(named) == len(set(named)) and not {"0", "1"} & {*named}


def _header_rows(
    table: list[list[str]], promised: bool | None, is_cell: Callable[[str], bool] = _is_mark
) -> int:
    """How many rows stand above the first vertex."""
    count = 0
    while (
        promised is not False
        and count < min(MOST_TITLES, len(table) - 1)
        and _is_heading(table[count], is_cell)
    ):
        count += 1
        if len(table[count - 1]) >= max(map(len, table[count:])) - 1 and len(table[count - 1]) > 1:
            break
    return max(count, bool(promised))


def _counts_likeness(start: Start) -> Likeness:
    """An edge holds no number twice, and few edges hold 0; counts do both."""
    table = outline(start)[1].sample
    body = table[(above := _header_rows(table, start.options.header, _is_count)) :]
    named = bool(body) and not any(cells and _is_count(cells[0]) for cells in body)
    cells = [row[named:] for row in body]
    if start.options.ids or len(body) < 3 or len(set(map(len, cells))) > 1 or len(cells[0]) < 3:
        return Likeness.NONE
    many = [(r, c) for r, row in enumerate(cells) for c, cell in enumerate(row) if not _is_mark(cell)]
    zeros = [row.count("0") + row.count("0.0") for row in cells]
    # In one row or column, they are headings, sums or data beside a matrix of zeros and ones.
    is_spread = len(many) > 2 and all(len(set(places)) > 1 for places in zip(*many, strict=True))
    if not (is_spread and any(zeros) and all(map(_is_count, chain(*cells)))):
        return Likeness.NONE
    if named and len({row[0] for row in body}) == len(body):
        return Likeness.LIKELY if above or max(zeros) > 1 else Likeness.POSSIBLE
    has_late_zero = any(row[0] != "0" and "0" in row for row in cells)
    return Likeness.POSSIBLE if max(zeros) > 1 and has_late_zero else Likeness.NONE


def _has_a_mark_twice(cells: list[str]) -> bool:
    """As an edge, such a row would be a loop."""
    marks = list(filter(_is_mark, filter(None, cells)))
    return len(set(marks)) < len(marks)


def likeness(start: Start) -> Likeness:
    rows = outline(start)[1]
    table = rows.sample
    above = _header_rows(table, start.options.header)
    body, width = table[above:], max(map(len, table[above:]), default=0)
    widths = set(map(len, rows.rows[above:]))
    if start.options.ids or len(body) < 2 or len(widths) > 1:
        return Likeness.NONE
    misfits = Counter(c for cells in body for c, cell in enumerate(cells) if not _is_mark(cell))
    if width == 2:
        # As a graph on the vertices 0 and 1, it would have loops, or all its edges the same.
        varies = len(body) > 2 and len(set(map(tuple, body))) > 1
        if not varies or misfits:
            return Likeness.NONE
        return (
            Likeness.LIKELY if len({*map(tuple, filter(_has_a_mark_twice, body))}) > 1 else Likeness.POSSIBLE
        )
    loops, others = (
        sum(map(_has_a_mark_twice, body)),
        sorted(c for c in misfits if 2 * misfits[c] >= len(body)),
    )
    if loops and set(misfits) <= {0}:
        has_names = len({cells[0] for cells in body if cells}) == len(body) and (width > 3 or above)
        return Likeness.LIKELY if has_names or not misfits else Likeness.POSSIBLE
    if 2 * loops <= len(body) or not (above or any("0" in cells for cells in body)):
        return Likeness.NONE
    if others not in ([], [0]) and width - len(others) > 2 and not start.options.columns:
        raise InputError(
            f"{place(start.name)} looks like a matrix of zeros and ones beside other columns; pass "
            f"{argument('format', 'matrix')}, {leaving_out(others, width)} if it is, or "
            f"{argument('format', 'txt')} for an edge list"
        )
    # Below a header, a few other cells are slips or totals, which the parser will point out.
    return Likeness.LIKELY if above and others == [0] else Likeness.POSSIBLE


def _doubt_about_counts(rows: Table, at: int | None, names: list[str], named: bool) -> str | None:
    """Any number is a count, so numbers that name rows or columns do not stand out, nor do sums."""
    body, width = rows.sample[0 if at is None else at + 1 :], len(names)
    firsts = [cells[0] for cells in body if cells]
    if totals := [c for c, name in enumerate(names) if is_total(name)]:
        way_out = leaving_out(totals + [0] * named, width)
        return f"{rows.quote(at or 0, names[totals[0]])} was read as an edge; if it is a sum, pass {way_out}"
    if at is None and named:
        yes, no = argument("header", True), argument("header", False)
        return f"{rows.quote(0)} was read as a vertex; pass {yes} if it names the edges, and {no} if not"
    numbers = list(map(int, firsts)) if all(map(str.isdecimal, firsts)) else []
    if not named and ((len(numbers) > 3 and sorted({*numbers}) == numbers) or NO_MEMBER.fullmatch(names[0])):
        without, whole = leaving_out([0], width), leaving_out([], width)
        return f"column 1 was read as an edge; if it numbers the rows, pass {without}, and if not, {whole}"
    return None


def _sniff(start: Start, has_counts: bool = False) -> Dialect:
    name, _, _, options = start
    (dialect, rows), is_cell = outline(start), _is_count if has_counts else _is_mark
    table, is_ours = rows.sample, re.match(_MARK, start.head)
    by_name = any(isinstance(column, str) for column in options.columns or ())
    above = int(dialect.labelled) if is_ours else _header_rows(table, by_name or options.header, is_cell)
    at = above - 1 if 0 < above <= len(table) else None
    names, body = [] if at is None else filled(rows.rows[at]), rows.rows[above:]
    width = len(filled(body[0])) if body else len(names)
    if names and names[0] and len(names) == width - 1:
        names = ["", *names]  # R leaves out the heading of its row names.
    if body and len(names) <= len(body[0]):
        width = max(width, len(names))
    firsts = [cells[0] for cells in table[above:] if cells and cells[0]]
    marks = sum(map(is_cell, firsts))
    named = names[:1] == [""] or 2 * marks < len(firsts) or marks < len(firsts) == len(set(firsts))
    names = names if len(names) == width else [""] * width
    columns = chosen_columns(options.columns, names, name) if options.columns else []
    named = named and 0 not in columns and (not columns or len(set(firsts)) == len(firsts))
    if has_counts and body and not columns and (at is not None or options.header is None):
        dialect = dialect.doubting(_doubt_about_counts(rows, at, names, named))
    shape = formats.Shape.COUNTS if has_counts else formats.Shape.MATRIX
    dialect = replace(dialect.below(rows, at), shape=shape, width=width, columns=columns, signed=False)
    return replace(dialect, ids="text" if named else "vertices")


def scan(file: InputFile, options: ReadOptions, has_counts: bool = False) -> Iterator[Batch]:
    for batch in scan_table(_sniff(Start.of(file, options), has_counts), file, options):
        names: Any = batch.labels
        if names and options.ids != "text" and first_non_integer(names) is None:
            names = list(map(int, names))
        elif names and has_counts and options.ids != "text" and is_total(names[-1]):
            warn(
                f"{place(file.name)}: {given(names[-1])} was read as a vertex; if it is a sum, remove its row"
            )
        yield replace(
            batch, labels=None if names == list(range(batch.num_vertices)) else names, ids="vertices"
        )


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
    n, m, title = edges.num_vertices, edges.num_edges, "a matrix of zeros and ones"
    if bool(n) != bool(m):
        raise InputError(
            f"a matrix of {n} rows and {m} columns has no cells to show that; write Matrix Market"
        )
    sign = DELIMITER_OF.get(sink.suffix, " " if edges.labels is None else ",")
    formatter = formats.Formatter(None if edges.labels is None else to_cells(storable(edges.labels), sign), 0)
    rows, first = transposed(gathered(edges, title, job), n, title, job), 0
    head = b"" if edges.labels is None else f"{sign}e".join(["", *map(str, range(m))]).encode() + b"\n"
    for part in parts_of(rows, m):
        pieces = formatter.marks(part, sign, m, first, job.quiet())
        if not first:
            # With few rows or columns, it may pass for an edge list.
            start = Start("", head + b"".join(map(bytes, pieces[:1])), True, ReadOptions(job))
            if min(n, m) < 4 and likeness(start) < Likeness.LIKELY:
                head = (
                    f"# hyperdeg: {'text labels' if head else f'{n} vertices'} in a matrix\n".encode() + head
                )
            sink.write(head)
        sink.writelines(pieces)
        first += part.num_edges


COUNTS = Format(
    "counts",
    "a matrix of counts whose rows are vertices",
    (),
    partial(scan, has_counts=True),
    holds=Holds(loops="no", weights="no", roles="no"),
    likeness=_counts_likeness,
    known_by="rows of counts with many zeros",
    has_columns=True,
)
MATRIX = Format(
    "matrix",
    "a matrix whose rows are vertices",
    ("csv",),
    scan,
    write,
    Holds(loops="refused"),
    signature=_MARK,
    likeness=likeness,
    known_by="rows of zeros and ones",
    has_columns=True,
    least_bytes=lambda edges: 2 * edges.num_vertices * edges.num_edges,
)
FORMATS: list[Format] = [COUNTS, MATRIX]
