"""SciPy's sparse incidence matrix, and PyTorch Geometric's ``hyperedge_index``."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._io.attributes import vertex_names
from .._model.checks import MAX_VERTICES, bad_value, whole_number, whole_numbers
from .._model.errors import InputError, warn
from .._model.extras import require
from .._model.hypergraph import Hypergraph
from .._model.memory import require_memory
from .shared import (
    as_hypergraph,
    assemble,
    edge_of_members,
    plain,
    require_like,
    require_room,
    warn_of_weights,
)


def to_scipy(h: Hypergraph, *, like: Any = None) -> Any:
    """The n × m incidence matrix, as a ``scipy.sparse.csr_array`` of int64.

    Entry (v, e) counts how often edge e holds vertex v. If ``like`` is the DataFrame that ``h`` was drawn
    from, the result is a DataFrame with its index and columns. Needs the ``scipy`` extra.

    >>> to_scipy(Hypergraph.from_edges([[0, 1], [1, 2]])).toarray().tolist()
    [[1, 0], [1, 1], [0, 1]]
    """
    sparse, h = require("scipy.sparse", "scipy", "to_scipy"), plain(as_hypergraph(h), "SciPy")
    warn_of_weights(h, "SciPy")
    require_room(h, 32, "SciPy")
    # Much of SciPy and scikit-learn takes only 32-bit indices.
    index = np.int32 if max(len(h.members), h.num_vertices, h.num_edges) < 2**31 else np.int64
    parts = (np.ones(len(h.members), np.int64), h.members.astype(index), h.offsets.astype(index))
    matrix = sparse.csc_array(parts, shape=(h.num_vertices, h.num_edges)).tocsr()
    matrix.sum_duplicates()
    if not hasattr(like, "columns"):
        return matrix
    require_like(h, (original := from_scipy(like)).labels or range(len(like)), original.sizes())
    rows = list(
        map({name: v for v, name in enumerate(vertex_names(h))}.get, original.labels or range(len(like)))
    )
    return type(like)(matrix[rows].toarray(), index=like.index, columns=like.columns)


def from_scipy(matrix: Any, *, labels: Iterable[Hashable] | None = None) -> Hypergraph:
    """From an incidence matrix, sparse or dense, with a row for each vertex and a column for each edge.

    An entry above 1 repeats the vertex in that edge, with a warning. ``labels`` names the rows; by
    default the index of a DataFrame does.

    >>> from_scipy([[1, 0], [1, 1], [0, 1]]).edges.tolist()
    [[0, 1], [1, 2]]
    """
    sparse = require("scipy.sparse", "scipy", "from_scipy")
    try:
        given = matrix if sparse.issparse(matrix) else np.asarray(matrix)
        if given.ndim != 2 or given.dtype.kind not in "biuf":
            raise ValueError
    except ValueError:
        raise bad_value("the matrix", matrix, "pass a two-dimensional array of numbers") from None
    n = whole_number(given.shape[0], "the number of rows", 0, MAX_VERTICES)
    require_memory(
        24 * given.shape[1], f"a hypergraph with {given.shape[1]:,} edges", "drop the empty columns"
    )
    columns = sparse.csc_array(given, copy=True)
    columns.sum_duplicates()

    def place(i: int) -> str:
        return f"the entry ({columns.indices[i]}, {np.searchsorted(columns.indptr, i, side='right') - 1})"

    counts = whole_numbers(columns.data.astype(np.float64), "the entries", place, MAX_VERTICES)
    if counts.max(initial=0) > 1:
        warn(
            f"{place(int(counts.argmax()))} is {counts.max()}, which repeats the vertex in that edge; "
            "if the entries are weights, pass matrix != 0"
        )
    ends = np.concatenate([[0], np.cumsum(counts)])
    require_memory(16 * int(ends[-1]), f"a hypergraph with {ends[-1]:,} incidences", "pass matrix != 0")
    h = assemble(np.repeat(columns.indices, counts), np.diff(ends[columns.indptr]), n, None)
    if (
        labels is None
        and hasattr(matrix, "columns")
        and list(index := getattr(matrix, "index", range(n))) != list(range(n))
    ):
        labels = index.tolist()  # type: ignore[union-attr]
    return h if labels is None else Hypergraph.from_edges(h, num_vertices=n, labels=labels)


def to_hyperedge_index(h: Hypergraph) -> NDArray[np.int64]:
    """PyTorch Geometric's ``hyperedge_index``: a 2 × σ array with vertices in row 0 and edges in row 1.

    ``torch.from_numpy`` turns it into a tensor without a copy.

    >>> to_hyperedge_index(Hypergraph.from_edges([[0, 1], [1, 2]])).tolist()
    [[0, 1, 1, 2], [0, 0, 1, 1]]
    """
    h = plain(as_hypergraph(h), "a hyperedge_index")
    warn_of_weights(h, "a hyperedge_index")
    require_memory(32 * len(h.members), f"an index of {len(h.members):,} incidences", "use h.edges as it is")
    return np.stack([h.members, edge_of_members(h)], dtype=np.int64)


def from_hyperedge_index(
    index: Any, *, num_vertices: int | None = None, labels: Iterable[Hashable] | None = None
) -> Hypergraph:
    """From a 2 × σ array or CPU tensor, with vertices in row 0 and edges in row 1, in any order.

    ``num_vertices`` or ``labels`` add the isolated vertices after the last one that the index holds.

    >>> from_hyperedge_index([[2, 0, 1, 1], [1, 0, 0, 1]]).edges.tolist()
    [[0, 1], [1, 2]]
    """
    try:
        array = np.asarray(index)
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"the index is no array ({error}); pass two rows of equal length") from None
    if array.ndim != 2 or len(array) != 2:
        raise InputError(f"the index has the shape {array.shape}; pass two rows: vertices, then edges")
    vertices = whole_numbers(
        array[0], "the vertices", lambda i: f"the vertex in column {i}", MAX_VERTICES - 1
    )
    edges = whole_numbers(array[1], "the edges", lambda i: f"the edge in column {i}")
    m = int(edges.max(initial=-1)) + 1
    require_memory(24 * m, f"a hypergraph with {m:,} edges", "number the edges from 0, without gaps")
    order = np.argsort(edges, kind="stable")
    h = assemble(vertices[order], np.bincount(edges), int(vertices.max(initial=-1)) + 1, None)
    if num_vertices is None and labels is None:
        return h
    return Hypergraph.from_edges(h, num_vertices=num_vertices, labels=labels)
