"""The result type."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._checks import MAX_VERTICES, show, whole_number, whole_numbers
from ._core import nulls, sequences
from ._errors import InputError
from ._job import Job, Progress, running
from ._memory import require_memory
from ._report import Report


class Hypergraph:
    """Vertices 0 to n − 1 and a list of edges, each with its vertices in ascending order.

    `generate` returns simple ones. One that was read or built with `from_edges` keeps any loops and
    parallel edges it was given.

    Attributes
    ----------
    num_vertices
        The number of vertices, isolated ones included.
    labels
        The label of each vertex, or None.
    seed
        An integer that repeats the run that made it, or None.
    report
        How it was made, or None.
    """

    num_vertices: int
    labels: list[Hashable] | None
    seed: int | None
    report: Report | None
    _members: NDArray[np.uint32]
    _k: int | None
    _offsets: NDArray[np.int64] | None

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise InputError("build a Hypergraph with Hypergraph.from_edges(rows), generate or read")

    @classmethod
    def _of(
        cls,
        members: NDArray[np.uint32],
        layout: int | NDArray[np.int64],
        num_vertices: int,
        *,
        labels: list[Hashable] | None = None,
        seed: int | None = None,
        report: Report | None = None,
    ) -> "Hypergraph":
        """Wrap flat ``members``, sorted within each edge, unchecked. ``layout`` is k ≥ 1, or the offsets."""
        self = cls.__new__(cls)
        self._members, self.num_vertices = members, num_vertices
        self.labels, self.seed, self.report = labels, seed, report
        if isinstance(layout, int):
            self._k, self._offsets = layout, None
        else:
            sizes = np.diff(layout)
            uniform = len(sizes) > 0 and sizes[0] > 0 and sizes.min() == sizes.max()
            self._k, self._offsets = int(sizes[0]) if uniform else None, layout
        return self

    @classmethod
    def from_edges(
        cls, rows: Any, *, num_vertices: int | None = None, labels: Iterable[Hashable] | None = None
    ) -> "Hypergraph":
        """Build one from an (m, k) array or from edges of any sizes. ``rows`` is copied.

        Numbers are vertices, and ``labels`` may name them. If any member is not a number, all members
        are labels, numbered as in ``labels`` or else in order of appearance.

        >>> h = Hypergraph.from_edges([["ann", "bo"], ["cy", "bo", "ann"]])
        >>> h.labels, h.degrees().tolist()
        (['ann', 'bo', 'cy'], [2, 2, 1])
        """
        flat, offsets = _flatten(rows)
        names = None if labels is None else _distinct(labels)
        if _holds_labels(flat):
            flat, names = _number(flat, names)

        def place(i: int) -> str:
            return f"a vertex of edge {np.searchsorted(offsets, i, side='right') - 1}"

        if isinstance(flat, np.ndarray) and flat.dtype == np.uint32 and flat.max(initial=0) < MAX_VERTICES:
            members = flat.copy()
        else:
            members = whole_numbers(flat, "the vertices", place, MAX_VERTICES - 1).astype(np.uint32)
        sequences.sort_members(members, offsets, Job())

        n = needed = int(members.max()) + 1 if len(members) else 0
        if num_vertices is not None:
            n = whole_number(num_vertices, "num_vertices", needed, MAX_VERTICES)
        if names is not None:
            if len(names) < n or (num_vertices is not None and len(names) != n):
                raise InputError(f"there are {len(names)} labels for {n} vertices; give one label a vertex")
            n = len(names)
        width = rows.shape[1] if isinstance(rows, np.ndarray) and rows.ndim == 2 else 0
        return cls._of(members, width or offsets, n, labels=names)

    @property
    def k(self) -> int | None:
        """The size that all edges share, or None."""
        return self._k

    @property
    def num_edges(self) -> int:
        """The number of edges, m."""
        return len(self._members) // self._k if self._k else len(self.offsets) - 1

    @property
    def members(self) -> NDArray[np.uint32]:
        """The vertices of all edges in one flat array."""
        return self._members

    @property
    def offsets(self) -> NDArray[np.int64]:
        """Edge e is ``members[offsets[e]:offsets[e + 1]]``."""
        if self._offsets is None:
            self._offsets = np.arange(0, len(self._members) + 1, self._k, dtype=np.int64)
        return self._offsets

    @property
    def edges(self) -> NDArray[np.uint32]:
        """The (m, k) array of edges, with no copy. Edges of mixed sizes have only `members` and `offsets`."""
        if self._k:
            return self._members.reshape(-1, self._k)
        sizes = self.sizes()
        if sizes.any():
            raise InputError(
                f"the edges have sizes from {sizes.min()} to {sizes.max()}, so they form no (m, k) array; "
                "use .members and .offsets, or iterate over the hypergraph"
            )
        return self._members.reshape(len(sizes), 0)

    def sizes(self) -> NDArray[np.int64]:
        """The size of each edge."""
        return np.full(self.num_edges, self._k, np.int64) if self._k else np.diff(self.offsets)

    def degrees(self) -> NDArray[np.int64]:
        """The degree of each vertex, counted from the edges."""
        n = self.num_vertices
        require_memory(8 * n, f"counting the degrees of {n} vertices", "use hyperdeg.verify")
        degrees = np.zeros(n, np.int64)
        sequences.count_degrees(self._members, degrees, Job())
        return degrees

    def simplify(self, *, threads: int | None = None, progress: Progress = False) -> "Hypergraph":
        """A simple copy, whose ``report`` counts what was removed.

        Each edge loses its repeated vertices. Then empty edges, and edges that equal an earlier one, are
        dropped. The order of the others, all vertices and their labels stay.

        >>> h = Hypergraph.from_edges([[0, 1, 1], [1, 0], [1, 2]]).simplify()
        >>> h.edges.tolist(), h.report.loops, h.report.parallel_edges
        ([[0, 1], [1, 2]], 1, 1)
        """
        m, incidences = self.num_edges, len(self._members)
        require_memory(8 * incidences + 64 * m, f"simplifying {m:,} edges", "use a smaller hypergraph")
        with running(threads, progress, m, "simplifying") as job:
            members, offsets, (loops, parallel, empty) = nulls.simplify(self._members, self.offsets, job)
        report = Report(route="simplify", loops=loops, parallel_edges=parallel, empty_edges=empty)
        labels = None if self.labels is None else list(self.labels)
        layout = self._k if self._k and not loops else offsets
        return self._of(members, layout, self.num_vertices, labels=labels, report=report)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Arrays that were sent beside the pickle, as Dask does, may be misaligned, which the core refuses.
        vars(self).update(state)
        self._members = np.require(self._members, requirements=["C", "A"])
        if self._offsets is not None:
            self._offsets = np.require(self._offsets, requirements=["C", "A"])

    def __len__(self) -> int:
        return self.num_edges

    def __bool__(self) -> bool:
        # An empty hypergraph is still an answer, as in `if decision.witness:`.
        return True

    def __iter__(self) -> Iterator[NDArray[np.uint32]]:
        if self._k:
            return iter(self.edges)
        return (self._members[start:stop] for start, stop in pairwise(self.offsets))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False and dtype is not None and np.dtype(dtype) != np.uint32:
            raise InputError(f"the edges are uint32, so {np.dtype(dtype)} needs a copy; allow one")
        return self.edges.astype(dtype or np.uint32, copy=bool(copy))

    def __repr__(self) -> str:
        size = f" of size {self._k}" if self._k else ""
        return f"<Hypergraph: {self.num_vertices:,} vertices, {self.num_edges:,} edges{size}>"


def _flatten(rows: Any) -> tuple[Any, NDArray[np.int64]]:
    """All members in one list or array, and the offsets of the edges."""
    if isinstance(rows, Hypergraph):
        return rows.members, rows.offsets
    if hasattr(rows, "__array__") and (array := np.asarray(rows)).ndim == 2:
        flat = array.reshape(-1) if array.dtype.kind in "iuf" else array.reshape(-1).tolist()
        return flat, np.arange(len(array) + 1, dtype=np.int64) * array.shape[1]
    if isinstance(rows, (str, bytes)) or not isinstance(rows, Iterable):
        raise InputError(f"the edges are {show(rows)}; pass a list of edges, each a list of vertices")
    edges = list(rows.values() if isinstance(rows, dict) else rows)
    odd = {
        kind
        for kind in set(map(type, edges))
        if issubclass(kind, (str, bytes)) or not hasattr(kind, "__len__")
    }
    if odd:
        index = next(i for i, edge in enumerate(edges) if type(edge) in odd)
        raise InputError(f"edge {index} is {show(edges[index])}; give each edge as a list of vertices")
    offsets = np.zeros(len(edges) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, edges), np.int64, len(edges)), out=offsets[1:])
    return list(chain.from_iterable(edges)), offsets


def _holds_labels(flat: Any) -> bool:
    kinds = set(map(type, flat)) if isinstance(flat, list) else set()
    return any(not issubclass(kind, (int, float, np.number, type(None))) for kind in kinds)


def _distinct(labels: Iterable[Hashable]) -> list[Hashable]:
    try:
        names = labels.tolist() if isinstance(labels, np.ndarray) else list(labels)
        last = dict(zip(names, range(len(names)), strict=True))
    except TypeError as error:
        raise InputError(f"labels are {show(labels)} ({error}); pass a list of strings or numbers") from None
    if len(last) < len(names):
        twice = next(name for i, name in enumerate(names) if last[name] != i)
        raise InputError(f"the label {show(twice)} occurs twice; give each vertex its own")
    return names


def _number(flat: list[Hashable], names: list[Hashable] | None) -> tuple[NDArray[np.uint32], list[Hashable]]:
    """The vertex of each label in ``flat``, and the label of each vertex."""
    try:
        names = list(dict.fromkeys(flat)) if names is None else names
        vertex_of = dict(zip(names, range(len(names)), strict=True))
        return np.fromiter(map(vertex_of.__getitem__, flat), np.uint32, len(flat)), names
    except TypeError as error:
        raise InputError(f"a vertex cannot be a label ({error}); use numbers or strings") from None
    except KeyError as error:
        raise InputError(f"an edge holds {show(error.args[0])}, which is not in labels; add it") from None
