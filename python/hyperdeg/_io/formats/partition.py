"""`write_communities`, and communities as other files hold them."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core import formats
from ..._model.checks import MAX_VERTICES, show
from ..._model.communities import as_communities
from ..._model.errors import FileError, InputError
from ..._model.hypergraph import Hypergraph
from ..._model.job import Progress, running
from ..._model.messages import argument, place
from ..._verbs.stream import Stream
from .batch import BATCH_MEMBERS, Batch
from .format import suffix_of
from .labels import storable, to_cells
from .outgoing import as_outgoing
from .sink import compressed, name_of, opened_sink

# Names that promise something other than lines of text.
_NOT_TEXT = ("npy", "npz", "json", "hif", "parquet", "xlsx")


def numbered(communities: Any, n: int) -> tuple[NDArray[np.uint32], list[Any] | None]:
    """A number a vertex, and the storable name of each number; None where the numbers are the names."""
    is_plain = isinstance(communities, np.ndarray) and communities.dtype.kind in "iu"
    if (
        is_plain
        and communities.shape == (n,)
        and n
        and 0 <= communities.min() <= communities.max() < MAX_VERTICES
    ):
        return np.require(communities, np.uint32, ["C", "A"]), None
    numbers, names = as_communities(communities, n, None)
    return numbers, storable(names.tolist())


def checked_destination(destination: Any, coming: str | None = None) -> Any:
    """A path as a str, "-" or an open file. ``coming`` is a folder that will exist by then."""
    if not isinstance(destination, (str, os.PathLike)):
        if not hasattr(destination, "write"):
            raise InputError(f'the destination is {show(destination)}; pass a path, "-" or an open file')
        return destination
    if not (path := os.path.expanduser(os.fsdecode(destination))) or "\0" in path:
        raise InputError(f"the path is {show(path)}; name a file")
    if suffix_of(path) in _NOT_TEXT:
        raise InputError(
            f"{place(path)} cannot hold communities, which are written as text; end its name in .txt or .csv"
        )
    if path.endswith(("/", os.sep)) or (path != "-" and os.path.isdir(path)):
        raise FileError(f"cannot write {path}: it is a folder; name a file")
    if not os.path.isdir(folder := os.path.realpath(os.path.dirname(path))) and folder != coming:
        raise FileError(f"cannot write {path[:300]}: its folder does not exist; create that first")
    return os.path.join(os.curdir, path) if path == "-" != destination else path


def write_communities(
    h: Hypergraph | Stream, path: Any, *, threads: int | None = None, progress: Progress = False
) -> None:
    """Write the community of each vertex as text. The file appears whole or not at all.

    Line i holds the community of vertex i, as partitioners read it. Where the vertices have labels, there
    is a header, and each line has a vertex's label and then its community.

    Parameters
    ----------
    h
        A `Hypergraph` or a `Stream` that has ``communities``. A shard gives those of the whole.
    path
        A path, "-" for standard output, or an open file. Two columns are divided by a comma in ".csv" and
        by a tab otherwise. A path that ends with ".gz" is gzipped.
    threads, progress
        As for `generate`.

    Examples
    --------
    >>> write_communities(Hypergraph.from_edges([[0, 1], [1, 2]], communities=[1, 1, 0]), "-")
    1
    1
    0
    """
    if not isinstance(h, (Hypergraph, Stream)):
        raise InputError(
            f"the hypergraph is {show(h)}; pass a Hypergraph or a Stream first, and then the path"
        )
    destination, edges, n = checked_destination(path), as_outgoing(h), h.num_vertices
    # The vertices of a stream may be too many to list at once.
    pieces: Any = h._per_vertex("communities") if isinstance(h, Stream) and edges.labels is None else None
    if pieces is None and (pieces := [h.communities])[0] is None:
        raise InputError(f"the hypergraph has no communities; give it some with {argument('communities')}")
    delimiter = "," if suffix_of(name_of(destination)) == "csv" else "\t"
    gzipped = isinstance(destination, str) and destination.lower().endswith(".gz")
    with (
        running(threads, progress, n, "writing", "vertices") as job,
        opened_sink(destination, 0 if gzipped else 2 * n, binary=gzipped) as stored,
        compressed(stored, gzipped) as sink,
    ):
        for piece in pieces:
            if edges.labels is None:
                numbers, names = numbered(piece, len(piece) if isinstance(h, Stream) else n)
                tokens = None if names is None else to_cells(names, delimiter)
            else:
                numbers, distinct = as_communities(piece, n, None)
                tokens = to_cells(storable(edges.labels), delimiter)
                tokens += to_cells(storable(distinct.tolist()), delimiter)
                numbers = np.column_stack([np.arange(n, dtype=np.uint32), numbers + np.uint32(n)])
                sink.write(f"vertex{delimiter}community\n".encode())
            formatter = formats.Formatter(tokens, 0)
            for start in range(0, len(numbers), BATCH_MEMBERS):
                rows = Batch(numbers[start : start + BATCH_MEMBERS].reshape(-1), numbers.ndim)
                sink.writelines(formatter.lines(rows, delimiter, 0, job.quiet()))
                if job.advance:
                    job.advance(rows.num_edges)
