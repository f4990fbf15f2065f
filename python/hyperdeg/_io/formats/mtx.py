"""Matrix Market: the incidence matrix, with a row a vertex and a column an edge."""

import re
from collections.abc import Iterator

from ..._core import formats
from ..._model.checks import bad_value
from ..._model.errors import warn
from ..._model.job import Job
from ..._model.messages import argument
from ..text import InputFile
from .batch import Batch, ReadOptions
from .format import Format, Holds
from .labels import warn_if_dropped
from .outgoing import Outgoing
from .parsing import scan_headed
from .printing import Record, pairs
from .sink import Sink

_BANNER = b"%%MatrixMarket matrix coordinate pattern general\n% rows are vertices, columns are edges\n"


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
    warn_if_dropped(edges, "Matrix Market", 1)
    sink.write(_BANNER + b"%d %d %d\n" % (edges.num_vertices, edges.num_edges, edges.incidences))
    sink.writelines(pairs(edges, formats.Formatter(None, 1), Record("", " ", "\n"), 1, job))


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    by_rows = argument("columns", [1, 2])
    if options.columns not in (None, [1, 2], [2, 1]):
        raise bad_value(
            "columns",
            options.columns,
            f"for Matrix Market pass {by_rows} if the rows are the vertices, "
            f"or {argument('columns', [2, 1])} if they are the edges",
        )
    if not options.columns and re.match(rb"(?i)[^\r\n]*coordinate\s+\w+\s+symmetric", file.head()[0]):
        warn(
            f"{file.name} is symmetric, and each column was read as an edge; pass {by_rows} if that is meant "
            f"or, if it is the adjacency matrix of a graph, {argument('format', 'txt')}, "
            f"{argument('header', True)}, {by_rows}"
        )
    layout = formats.Headed.MTX_TRANSPOSED if options.columns == [2, 1] else formats.Headed.MTX
    return scan_headed(layout, file, options)


FORMAT = Format(
    "mtx",
    "Matrix Market",
    ("mtx",),
    scan,
    write,
    Holds(labels="warning"),
    signature=rb"(?i)%%?MatrixMarket\s+matrix\s",
    known_by="its banner",
    has_columns=True,
    least_bytes=lambda edges: edges.least_text_bytes() + 2 * edges.incidences,
)
