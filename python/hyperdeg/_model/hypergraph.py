"""The result type."""

import operator
from collections.abc import Hashable, Iterable, Iterator
from itertools import pairwise, repeat
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._core import sequences, verification
from .checks import MAX_VERTICES, counted, flag, show, whole_number, whole_numbers
from .communities import CommunitiesLike, as_communities
from .errors import InputError, warn
from .job import Job, Progress, running, thread_count
from .memory import require_memory
from .report import Report
from .rows import converter_for, distinct, edge_at, flatten, holds_labels, number


class Hypergraph:
    """Vertices 0 to n − 1 and a list of edges, each with its vertices in ascending order.

    `generate` returns simple ones. One that was read or built with `from_edges` keeps any loops and
    parallel edges it was given. ``h[i]`` is edge i. ``==`` tells whether two are the same object, so that
    they can be keys; `equals` compares their edges.

    Attributes
    ----------
    num_vertices
        The number of vertices, isolated ones included.
    labels
        The label of each vertex, or None.
    communities
        An array with the community of each vertex, or None.
    seed
        An integer that repeats the run that made it, or None.
    report
        How it was made, or None.
    """

    num_vertices: int
    labels: list[Hashable] | None
    # The default also serves pickles that were made before there were communities.
    communities: NDArray[Any] | None = None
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
        communities: NDArray[Any] | None = None,
        seed: int | None = None,
        report: Report | None = None,
    ) -> "Hypergraph":
        """Wrap flat ``members``, sorted within each edge, unchecked. ``layout`` is k ≥ 1, or the offsets."""
        self = cls.__new__(cls)
        self._members, self.num_vertices = members, num_vertices
        self.labels, self.communities, self.seed, self.report = labels, communities, seed, report
        if isinstance(layout, int):
            self._k, self._offsets = layout, None
        else:
            first = int(layout[1]) if len(layout) > 1 else 0
            uniform = 0 < first * (len(layout) - 1) == len(members) and (np.diff(layout) == first).all()
            self._k, self._offsets = first if uniform else None, layout
        return self

    @classmethod
    def from_edges(
        cls,
        rows: Any,
        *,
        num_vertices: int | None = None,
        labels: Iterable[Hashable] | None = None,
        communities: CommunitiesLike | None = None,
    ) -> "Hypergraph":
        """Build one from an (m, k) array or from edges of any sizes. ``rows`` is copied.

        Numbers are vertices, and ``labels`` may name them. If any member is not a number, all members
        are labels, numbered as in ``labels`` or else in order of appearance. ``communities`` has one label a
        vertex, or maps each vertex to its own. A Hypergraph keeps its vertices, labels and communities.

        >>> h = Hypergraph.from_edges([["ann", "bo"], ["cy", "bo", "ann"]])
        >>> h.labels, h.degrees().tolist()
        (['ann', 'bo', 'cy'], [2, 2, 1])
        """
        original = rows if isinstance(rows, Hypergraph) else None
        flat: Any
        flat, offsets = (original.members, original.offsets) if original else flatten(rows)
        may_be_matrix = not original and hasattr(rows, "__array__") and num_vertices is None
        if may_be_matrix and (advice := converter_for(rows)):
            warn(advice)
        names = None if labels is None else distinct(labels)
        if holds_labels(flat):
            flat, names = number(flat, offsets, names)

        def place(i: int) -> str:
            return f"a vertex of edge {edge_at(offsets, i)}"

        if isinstance(flat, np.ndarray) and flat.dtype == np.uint32 and flat.max(initial=0) < MAX_VERTICES:
            members = flat.copy()
        else:
            members = whole_numbers(flat, "the vertices", place, MAX_VERTICES - 1).astype(np.uint32)
        sequences.sort_members(members, offsets, Job())

        n = needed = int(members.max()) + 1 if len(members) else 0
        if num_vertices is not None:
            n = whole_number(num_vertices, "num_vertices", needed, MAX_VERTICES)
        elif original and names is None:
            n = original.num_vertices
        if names is not None:
            if len(names) < n or (num_vertices is not None and len(names) != n):
                have, vertices = counted(len(names), "label"), counted(n, "vertex", "vertices")
                raise InputError(f"{have} for {vertices}; give one label a vertex")
            n = len(names)
        if original and names is None and (kept := _carried(original.labels, n, "labels")) is not None:
            names = list(kept)
        if original and communities is None:
            communities = _carried(original.communities, n, "communities")
        if communities is not None:
            numbers, community_names = as_communities(communities, n, names)
            communities = community_names[numbers]
        width = rows.shape[1] if isinstance(rows, np.ndarray) and rows.ndim == 2 else original and original.k
        return cls._of(members, width or offsets, n, labels=names, communities=communities)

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
        dropped. The order of the others, and all vertices with their labels and communities, stay.

        >>> h = Hypergraph.from_edges([[0, 1, 1], [1, 0], [1, 2]]).simplify()
        >>> h.edges.tolist(), h.report.loops, h.report.parallel_edges
        ([[0, 1], [1, 2]], 1, 1)
        """
        m, incidences = self.num_edges, len(self._members)
        require_memory(8 * incidences + 64 * m, f"simplifying {m:,} edges", "use a smaller hypergraph")
        with running(threads, progress, m, "simplifying") as job:
            members, offsets, (loops, parallel, empty) = sequences.simplify(self._members, self.offsets, job)
        report = Report(route="simplify", loops=loops, parallel_edges=parallel, empty_edges=empty)
        labels = None if self.labels is None else list(self.labels)
        layout = self._k if self._k and not loops else offsets
        communities = None if self.communities is None else self.communities.copy()
        return self._of(
            members, layout, self.num_vertices, labels=labels, communities=communities, report=report
        )

    def equals(self, other: "Hypergraph", *, ordered: bool = False, threads: int | None = None) -> bool:
        """Whether both have the same vertices, and each edge equally often.

        Vertices are matched by label; without labels, their numbers are their labels. The order of the edges
        counts only if ``ordered``. Communities, seeds and reports are not compared.

        >>> h = Hypergraph.from_edges([["ann", "bo"], ["bo", "cy"]])
        >>> g = Hypergraph.from_edges([["cy", "bo"], ["bo", "ann"]])
        >>> h.equals(g), h.equals(g, ordered=True)
        (True, False)
        """
        if not isinstance(other, Hypergraph):
            raise InputError(f"the other hypergraph is {show(other)}; build one with Hypergraph.from_edges")
        ordered = flag(ordered, "ordered")
        n, m, members, job = self.num_vertices, self.num_edges, other.members, Job(thread_count(threads))
        if (n, m, len(self._members)) != (other.num_vertices, other.num_edges, len(members)):
            return False
        require_memory(4 * len(members) + 64 * m, f"comparing {m:,} edges", "use smaller hypergraphs")
        if self.labels != other.labels:
            vertex_of = dict(zip(self.labels or range(n), range(n), strict=True))
            vertices = np.fromiter(map(vertex_of.get, other.labels or range(n), repeat(-1)), np.int64, n)
            if (vertices < 0).any():
                return False
            members = vertices.astype(np.uint32)[members]
            sequences.sort_members(members, other.offsets, job)
        if ordered:
            return np.array_equal(self._members, members) and np.array_equal(self.sizes(), other.sizes())
        return verification.same_edges(
            self._members, self.k or self.offsets, members, other.k or other.offsets, job
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Arrays that were sent beside the pickle, as Dask does, may be misaligned, which the core refuses.
        vars(self).update(state)
        self._members = np.require(self._members, requirements=["C", "A"])
        if self._offsets is not None:
            self._offsets = np.require(self._offsets, requirements=["C", "A"])

    def __len__(self) -> int:
        return self.num_edges

    def __getitem__(self, index: SupportsIndex) -> NDArray[np.uint32]:
        try:
            edge = range(self.num_edges)[operator.index(index)]
        except TypeError:
            raise TypeError(
                f"the index is {show(index)}; use an integer, or index .edges for several"
            ) from None
        except IndexError:
            raise IndexError(f"there is no edge {index} among {counted(self.num_edges, 'edge')}") from None
        start, stop = (edge * self._k, (edge + 1) * self._k) if self._k else self.offsets[edge : edge + 2]
        return self._members[start:stop]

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
        vertices = counted(self.num_vertices, "vertex", "vertices")
        return f"<Hypergraph: {vertices}, {counted(self.num_edges, 'edge')}{size}>"


def _carried(values: Any, n: int, name: str) -> Any:
    """A hypergraph's labels or communities, if they fit a copy with ``n`` vertices."""
    if values is None or len(values) == n:
        return values
    warn(
        f"the number of vertices changes from {len(values):,} to {n:,}, so the {name} are lost; pass {name}="
    )
    return None
