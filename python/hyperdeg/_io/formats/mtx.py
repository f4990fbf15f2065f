"""Matrix Market: the incidence matrix, with a row a vertex and a column an edge."""

import re
from collections.abc import Iterator

from ..._core import formats
from ..._model.errors import warn
from ..._model.job import Job
from ..._model.messages import argument, place
from ..text import InputFile
from .batch import Batch, ReadOptions
from .format import Format, Holds
from .outgoing import Outgoing
from .parsing import is_transposed, scan_headed
from .printing import Record, pairs
from .sink import Sink

_BANNER = b"%%MatrixMarket matrix coordinate pattern general\n% rows are vertices, columns are edges\n"
_SYMMETRIC = rb"(?i)\s*[^\r\n]*(?:coordinate|(array))\s+[\w-]+\s+(?:(?:skew-)?symmetric|hermitian)"


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
    sink.write(_BANNER + b"%d %d %d\n" % (edges.num_vertices, edges.num_edges, edges.incidences))
    sink.writelines(pairs(edges, formats.Formatter(None, 1), Record("", " ", ["\n"] * 255), 1, job))


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    layout = formats.Headed.MTX_TRANSPOSED if is_transposed(options) else formats.Headed.MTX
    if not options.columns and (kind := re.match(_SYMMETRIC, file.head()[0])):
        as_pairs = f"{argument('format', 'txt')}, {argument('header', True)}, {argument('columns', [1, 2])}"
        as_graph = (
            "give networkx.Graph(scipy.io.mmread(path)) to Hypergraph.from_edges" if kind[1] else as_pairs
        )
        warn(
            f"{place(file.name)} is symmetric, and each column was read as an edge; pass "
            f"{argument('columns', [1, 2])} if that is meant or, if it is the adjacency matrix of a graph, "
            f"{as_graph}"
        )
    return scan_headed(layout, file, options)


FORMAT: Format = Format(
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
