"""`write_communities`, and communities as other files hold them."""

import os
from collections.abc import Callable, Iterator
from functools import partial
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
from .format import suffix_of
from .labels import storable, to_cells
from .outgoing import Outgoing, as_outgoing
from .sink import compressed, name_of, opened_sink

# Names that promise something other than lines of text.
_NOT_TEXT = ("npy", "npz", "json", "hif", "parquet", "xlsx")


def numbered(edges: Outgoing) -> tuple[Callable[[], Iterator[NDArray[np.uint32]]], list[Any] | None]:
    """The communities as numbers, in pieces, and the storable name of each; None where they have none."""
    pieces = partial(edges.per_vertex, "communities")
    if all(piece.dtype.kind in "iu" and 0 <= piece.min() <= piece.max() < MAX_VERTICES for piece in pieces()):
        return lambda: (piece.astype(np.uint32, copy=False) for piece in pieces()), None
    found = list({name: 0 for piece in pieces() for name in as_communities(piece, None, None)[1].tolist()})
    places, names = as_communities(found, None, None)
    place_of = dict(zip(found, places.tolist(), strict=True))

    def number(piece: NDArray[Any]) -> NDArray[np.uint32]:
        numbers, own = as_communities(piece, None, None)
        return np.array(list(map(place_of.get, own.tolist())), np.uint32)[numbers]

    return lambda: map(number, pieces()), storable(names.tolist())


def spelled_communities(edges: Outgoing, spell: Callable[[list[Any]], list[str]]) -> Iterator[Any]:
    """The same as columns for the core to print."""
    pieces, names = numbered(edges)
    cells = None if names is None else np.array(spell(names), object)
    return (piece.astype(np.int64) if cells is None else cells[piece].tolist() for piece in pieces())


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
    if not edges.has("communities"):
        raise InputError(f"the hypergraph has no communities; give it some with {argument('communities')}")
    sign = "," if suffix_of(name_of(destination)) == "csv" else "\t"
    labels = None if edges.labels is None else to_cells(storable(edges.labels), sign)
    communities = spelled_communities(edges, partial(to_cells, delimiter=sign))
    gzipped = isinstance(destination, str) and destination.lower().endswith(".gz")
    with (
        running(threads, progress, n, "writing", "vertices") as job,
        opened_sink(destination, 0 if gzipped else 2 * n, binary=gzipped) as stored,
        compressed(stored, gzipped) as sink,
    ):
        sink.write(f"vertex{sign}community\n".encode() if labels else b"")
        for (start, stop), column in zip(edges.ranges(), communities, strict=True):
            before: list[Any] = [labels[start:stop], sign] if labels else []
            sink.write(formats.spell_columns(*before, column, "\n"))
            if job.advance:
                job.advance(stop - start)
