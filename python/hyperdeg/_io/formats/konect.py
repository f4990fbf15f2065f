"""KONECT's ``out.*`` files: two vertices a line or, after ``% bip``, a vertex and its edge. Read only."""

import re
from collections.abc import Iterator

from ..._core.formats import Shape
from ..._model.errors import InputError, warn
from ..tables.cells import chosen_columns
from ..tables.table import first_rows
from ..text import InputFile
from .batch import Batch, ReadOptions, warn_left_out
from .dialect import Dialect, scan_table
from .format import Format, Holds

_KIND = rb"%[ \t]*(bip|sym|asym)[ \t]+(\w+)[^\r\n]*\s*(?:%[ \t]*(\d{1,18})[ \t]+\d+[ \t]+\d+\s)?"


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    head = file.head()[0]
    if not (kind := re.match(_KIND, head.lstrip())):
        raise InputError(
            f'{file.name} does not say what it is; start it with "% bip unweighted" or "% sym unweighted"'
        )
    rows = first_rows(head, Dialect().syntax).sample
    columns = chosen_columns(options.columns or [1, 2], [""] * max([2, *map(len, rows)]), file.name)
    if kind[1] == b"bip" and len(columns) != 2:
        raise InputError(
            f"{file.name} has one incidence a row; give two columns, the vertex's and the edge's"
        )
    weighted = not options.columns and any(cells[2:3] not in ([], ["1"]) for cells in rows)
    warn_left_out(file.name, weighted, kind[1] == b"asym")
    shape, listed = Shape.INCIDENCES if kind[1] == b"bip" else Shape.EDGES, 0
    for batch in scan_table(Dialect(shape, columns=columns, ids=options.ids), file, options):
        if (
            shape == Shape.EDGES
            and batch.num_edges
            and not (isinstance(batch.layout, int) and batch.layout == len(columns))
        ):
            raise InputError(f"{file.name} has a line with one vertex; give each line two")
        listed += len(batch.members) if shape == Shape.INCIDENCES else batch.num_edges
        yield batch
    if kind[3] and listed < int(kind[3]):
        warn(
            f"{file.name} has {listed} rows, but its header counts {int(kind[3])}; "
            "if it is truncated, copy it again"
        )


FORMAT = Format(
    "konect",
    "KONECT",
    ("konect",),
    scan,
    holds=Holds(labels="numbers", isolated="no", empty_edges="no"),
    signature=rb"%[ \t]*(?:bip|sym|asym)[ \t]+\w*(?:weighted|positive|signed|dynamic|posedge)",
    known_by="`% bip`, `% sym`, `% asym`",
    has_columns=True,
)
