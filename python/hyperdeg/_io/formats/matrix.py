"""A table of zeros and ones, or of counts, with a row a vertex and a column an edge. Names are optional."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from ..._core import formats, guess
from ..._model.errors import InputError, warn
from ..._model.job import Job
from ..._model.messages import given, place
from ..tables.cells import chosen_columns, filled
from ..text import InputFile
from .batch import Batch, ReadOptions
from .dialect import Dialect, outline, scan_table
from .format import DELIMITER_OF, Format, Holds, Likeness, Start
from .labels import first_non_integer, storable, to_cells
from .outgoing import Outgoing
from .printing import gathered, parts_of, transposed
from .sink import Sink

_MARK = rb'"?# hyperdeg: \w+ \w+ in a matrix'


def likeness(start: Start, rival: guess.Rival = guess.Rival.MATRIX) -> Likeness:
    return Likeness.NONE if start.options.ids else start.likeness(rival, outline(start)[1])


def _sniff(start: Start, has_counts: bool) -> Dialect:
    (name, _, _, options), (dialect, rows) = start, outline(start)
    by_name = any(isinstance(column, str) for column in options.columns or ())
    promised = dialect.labelled if re.match(_MARK, start.head) else by_name or options.header
    above, named = guess.header_rows(rows, promised, has_counts)
    at = above - 1 if 0 < above <= len(rows.sample) else None
    names, body = [] if at is None else filled(rows.rows[at]), rows.rows[above:]
    width = len(filled(body[0])) if body else len(names)
    if names and names[0] and len(names) == width - 1:
        names = ["", *names]  # R leaves out the heading of its row names.
    if body and len(names) <= len(body[0]):
        width = max(width, len(names))
    named, names = named or names[:1] == [""], names if len(names) == width else [""] * width
    columns = chosen_columns(options.columns, names, name) if options.columns else []
    firsts = [cells[0] for cells in body if cells[0]]
    named = named and 0 not in columns and (not columns or len(set(firsts)) == len(firsts))
    if has_counts and not columns and promised is not False:
        dialect = dialect.doubting(guess.counts_doubt(rows, above, names, named))
    shape = formats.Shape.COUNTS if has_counts else formats.Shape.MATRIX
    dialect = replace(dialect.below(rows, at), shape=shape, width=width, columns=columns, signed=False)
    return replace(dialect, ids="text" if named else "vertices")


def scan(file: InputFile, options: ReadOptions, has_counts: bool = False) -> Iterator[Batch]:
    for batch in scan_table(_sniff(Start.of(file, options), has_counts), file, options):
        names: Any = batch.labels
        if names and options.ids != "text" and first_non_integer(names) is None:
            names = list(map(int, names))
        elif names and has_counts and options.ids != "text" and guess.is_total(last := names[-1]):
            warn(f"{place(file.name)}: {given(last)} was read as a vertex; if it is a sum, remove its row")
        labels = None if names == list(range(batch.num_vertices)) else names
        yield replace(batch, labels=labels, ids="vertices")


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
                sink.write(b"# hyperdeg: %s in a matrix\n" % (b"text labels" if head else b"%d vertices" % n))
            sink.write(head)
        sink.writelines(pieces)
        first += part.num_edges


COUNTS = Format(
    "counts",
    "a matrix of counts whose rows are vertices",
    (),
    partial(scan, has_counts=True),
    holds=Holds(loops="no", weights="no", roles="no"),
    likeness=partial(likeness, rival=guess.Rival.COUNTS),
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
