"""A table of zeros and ones with a row a vertex and a column an edge, with or without names."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..._core import formats
from ..._model.errors import InputError
from ..._model.job import Job
from ..._model.messages import argument, place
from ..tables.cells import MOST_TITLES, chosen_columns, filled
from ..text import InputFile
from .batch import Batch, ReadOptions
from .columns import leaving_out
from .dialect import Dialect, outline, scan_table
from .format import DELIMITER_OF, Format, Holds, Likeness, Start
from .labels import first_non_integer, storable, to_cells
from .outgoing import Outgoing
from .printing import parts_of, transposed
from .sink import Sink


def _is_mark(cell: str) -> bool:
    return formats.mark(cell) is not None


def _is_heading(cells: list[str]) -> bool:
    """Whether a row names or numbers the columns, or is a title, and is no row with a slip in it."""
    names = cells[1:] if len(cells) > 1 else cells
    counting = any(names == [str(i) for i in range(first, first + len(names))] for first in (0, 1, 2))
    if counting and (not cells[0] or not _is_mark(names[-1])):
        return True
    named = list(filter(None, names))
    return 2 * sum(map(_is_mark, named)) < len(named) == len(set(named)) and not {"0", "1"} & {*named}


def _header_rows(table: list[list[str]], promised: bool | None) -> int:
    """How many rows stand above the first vertex."""
    count = 0
    while promised is not False and count < min(MOST_TITLES, len(table) - 1) and _is_heading(table[count]):
        count += 1
        if len(table[count - 1]) >= max(map(len, table[count:])) - 1 and len(table[count - 1]) > 1:
            break
    return max(count, bool(promised))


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
        # Or a graph on the vertices 0 and 1, with all its edges the same.
        varies = len(body) > 2 and len(set(map(tuple, body))) > 1
        return Likeness.POSSIBLE if varies and not misfits else Likeness.NONE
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


def _has_names(firsts: list[str], names: list[str]) -> bool:
    """Whether the first column, with these cells, names the rows."""
    marks = sum(map(_is_mark, firsts))
    return names[:1] == [""] or 2 * marks < len(firsts) or marks < len(firsts) == len(set(firsts))


def _sniff(start: Start) -> Dialect:
    name, _, _, options = start
    dialect, rows = outline(start)
    table = rows.sample
    by_name = any(isinstance(column, str) for column in options.columns or ())
    above = _header_rows(table, by_name or options.header)
    at = above - 1 if 0 < above <= len(table) else None
    names, body = [] if at is None else filled(rows.rows[at]), rows.rows[above:]
    width = len(filled(body[0])) if body else len(names)
    if names and names[0] and len(names) == width - 1:
        names = ["", *names]  # R leaves out the heading of its row names.
    if body and len(names) <= len(body[0]):
        width = max(width, len(names))
    firsts = [cells[0] for cells in table[above:] if cells and cells[0]]
    named = _has_names(firsts, names)
    names = names if len(names) == width else [""] * width
    columns = chosen_columns(options.columns, names, name) if options.columns else []
    named = named and 0 not in columns and (not columns or len(set(firsts)) == len(firsts))
    dialect = replace(
        dialect.below(rows, at), shape=formats.Shape.MATRIX, width=width, columns=columns, signed=False
    )
    return replace(dialect, ids="text" if named else "vertices")


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    for batch in scan_table(_sniff(Start(file.name, *file.head(), options)), file, options):
        names: Any = batch.labels
        if names and options.ids != "text" and first_non_integer(names) is None:
            names = list(map(int, names))
        yield replace(
            batch, labels=None if names == list(range(batch.num_vertices)) else names, ids="vertices"
        )


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
    n, m = edges.num_vertices, edges.num_edges
    if bool(n) != bool(m):
        raise InputError(
            f"a matrix of {n} rows and {m} columns has no cells to show that; write Matrix Market"
        )
    sign = DELIMITER_OF.get(sink.suffix, " " if edges.labels is None else ",")
    formatter = formats.Formatter(None if edges.labels is None else to_cells(storable(edges.labels), sign), 0)
    rows = transposed(edges, "a matrix of zeros and ones", job)[1]
    if edges.labels is not None:
        sink.write(f"{sign}e".join(["", *map(str, range(m))]).encode() + b"\n")
    for first, part in parts_of(rows, m):
        sink.writelines(formatter.marks(part, sign, m, first, job.quiet()))


FORMAT = Format(
    "matrix",
    "a matrix whose rows are vertices",
    ("csv",),
    scan,
    write,
    Holds(loops="refused"),
    likeness=likeness,
    known_by="rows of zeros and ones",
    has_columns=True,
    least_bytes=lambda edges: 2 * edges.num_vertices * edges.num_edges,
)
