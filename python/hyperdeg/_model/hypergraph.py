"""The result type."""

import operator
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import pairwise, repeat
from typing import Any, SupportsIndex, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._core import sequences, verification
from .checks import MAX_VERTICES, bad_value, counted, flag, show, whole_number, whole_numbers
from .communities import CommunitiesLike, as_communities
from .errors import InputError, warn
from .job import Job, Progress, running, thread_count
from .memory import require_memory
from .messages import argument, function, given
from .report import Report
from .rows import (
    Flat,
    adopted,
    as_weights,
    converter_for,
    distinct,
    edge_at,
    flatten,
    holds_labels,
    interleaved,
    number,
    selected,
)


class Hypergraph:
    """Vertices 0 to n − 1 and a list of edges, each with its vertices in ascending order.

    `generate` returns simple ones. One that was read or built with `from_edges` keeps any loops and
    parallel edges it was given. ``h[i]`` is edge i, and a mask, a slice or a list of indices gives a
    Hypergraph of those edges. ``==`` tells whether two are the same object, so that they can be keys;
    `equals` compares their edges. With roles, an edge lists its members role by role, ascending within each.

    Attributes
    ----------
    num_vertices
        The number of vertices, isolated ones included.
    labels
        The label of each vertex, or None.
    communities
        An array with the community of each vertex, or None.
    vertex_weights, edge_weights
        An array with the weight of each vertex, or of each edge; or None.
    role_names
        The names of the roles, such as ``("tail", "head")`` for senders and receivers, or None.
    seed
        An integer that repeats the run that made it, or None.
    report
        How it was made, or None.
    """

    num_vertices: int
    labels: list[Hashable] | None
    # The defaults also serve pickles from releases that had no such attributes.
    communities: NDArray[Any] | None = None
    vertex_weights: NDArray[Any] | None = None
    edge_weights: NDArray[Any] | None = None
    role_names: tuple[str, ...] | None = None
    _kind: NDArray[np.uint8] | None = None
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
        vertex_weights: NDArray[Any] | None = None,
        edge_weights: NDArray[Any] | None = None,
        role_names: tuple[str, ...] | None = None,
        roles: NDArray[np.uint8] | None = None,
        seed: int | None = None,
        report: Report | None = None,
    ) -> "Hypergraph":
        """Wrap flat ``members``, sorted within each edge, unchecked. ``layout`` is k ≥ 1, or the offsets."""
        self = cls.__new__(cls)
        self._members, self.num_vertices = members, num_vertices
        self.labels, self.communities, self.seed, self.report = labels, communities, seed, report
        self.vertex_weights, self.edge_weights = vertex_weights, edge_weights
        self.role_names, self.roles = role_names, roles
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
        vertex_weights: Any = None,
        edge_weights: Any = None,
    ) -> "Hypergraph":
        """Build one from an (m, k) array, edges of any sizes, or NetworkX's or XGI's. ``rows`` is copied.

        Numbers are vertices, and ``labels`` may name them. If any member is not a number, all members
        are labels, numbered as in ``labels`` or else in order of appearance. ``communities`` has one label a
        vertex, or maps each vertex to its own, and ``vertex_weights`` likewise. ``edge_weights`` has one
        number an edge. A Hypergraph keeps whatever is not given anew.

        >>> h = Hypergraph.from_edges([["ann", "bo"], ["cy", "bo", "ann"]])
        >>> h.labels, h.degrees().tolist()
        (['ann', 'bo', 'cy'], [2, 2, 1])
        """
        rows = adopted(rows)
        original = rows if isinstance(rows, Hypergraph) else None
        given = rows if isinstance(rows, (Hypergraph, Flat)) else Flat(*flatten(rows))
        flat: Any = given.members
        offsets, roles = given.offsets, _copy(given.roles)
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
        sequences.sort_members(members, offsets, Job(), roles)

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
        if original and vertex_weights is None:
            vertex_weights = _carried(original.vertex_weights, n, "vertex_weights")
        if original and edge_weights is None:
            edge_weights = original.edge_weights
        width = rows.shape[1] if isinstance(rows, np.ndarray) and rows.ndim == 2 else original and original.k
        h = cls._of(members, width or offsets, n, labels=names, communities=communities)
        h.vertex_weights = as_weights(vertex_weights, "vertex", names or range(n))
        h.edge_weights = as_weights(edge_weights, "edge", range(h.num_edges))
        h.role_names, h.roles = given.role_names, roles
        return h

    @classmethod
    def from_roles(cls, roles: Mapping[str, Any] | None = None, /, **named: Any) -> "Hypergraph":
        """Build one from a list for each role, which has that role's members of each edge.

        Senders are the ``tail``. The options of `from_edges` apply; a role that is called like one of them
        goes in a mapping, as the first argument.

        >>> h = Hypergraph.from_roles(tail=[["a"], ["b", "c"]], head=[["b", "c"], ["d"]])
        >>> h.role_names, h.roles.tolist(), h.degrees(role="tail").tolist()
        (('tail', 'head'), [0, 1, 1, 0, 0, 1], [1, 1, 1, 0])
        """
        if not isinstance(roles, Mapping | None):
            raise InputError(f"the roles are {given(roles)}; name each, as in from_roles(tail=..., head=...)")
        options = {name: named.pop(name) for name in cls.from_edges.__kwdefaults__ or () if name in named}
        return cls.from_edges(interleaved({**(roles or {}), **named}), **options)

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

    @cached_property
    def roles(self) -> NDArray[np.uint8] | None:
        """For each entry of `members`, an index into ``role_names``; or None."""
        return None if self._kind is None else np.tile(self._kind, self.num_edges)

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

    def degrees(self, *, role: str | None = None) -> NDArray[np.int64]:
        """The degree of each vertex, counted from the edges: in all roles together, or in ``role``."""
        n, members, names = self.num_vertices, self._members, self.role_names or ()
        if role is not None:
            if not isinstance(role, str) or role not in names:
                way_out = f"use one of {', '.join(names)}" if names else "there are no roles, so leave it out"
                raise InputError(f"the role {show(role)} is unknown; {way_out}")
            members = members[self.roles == names.index(role)]
        require_memory(8 * n, f"counting the degrees of {n} vertices", f"use {function('hyperdeg.verify')}")
        degrees = np.zeros(n, np.int64)
        sequences.count_degrees(members, degrees, Job())
        return degrees

    def _flat(self) -> "sequences._Edges":
        """The edges as the core takes them."""
        return self._members, self._k or self.offsets, self.roles

    def _with_edges(self, edges: "sequences._Edges", kept: Any, report: Report | None = None) -> "Hypergraph":
        """Other edges on a copy of these vertices. They have the weights of the edges ``kept``."""
        h = self._of(*edges[:2], self.num_vertices, role_names=self.role_names, roles=edges[2], report=report)
        h.labels, h.communities = _copy(self.labels), _copy(self.communities)
        h.vertex_weights = _copy(self.vertex_weights)
        h.edge_weights = None if self.edge_weights is None else self.edge_weights[kept].copy()
        if report and self.report and self.report.composition:
            h.report = replace(report, composition=self.report.composition)
        return h

    def simplify(
        self,
        *,
        allow_parallel: bool = False,
        allow_overlap: bool = False,
        threads: int | None = None,
        progress: Progress = False,
    ) -> "Hypergraph":
        """A simple copy, whose ``report`` counts what was removed.

        Each edge loses its repeated vertices; one that has several roles in it keeps the first, or all with
        ``allow_overlap``. Then empty edges are dropped and, unless ``allow_parallel``, those that equal an
        earlier one. The others keep their order and their own weights, and all vertices stay as they are.

        >>> h = Hypergraph.from_edges([[0, 1, 1], [1, 0], [1, 2]]).simplify()
        >>> h.edges.tolist(), h.report.loops, h.report.parallel_edges
        ([[0, 1], [1, 2]], 1, 1)
        """
        m, incidences = self.num_edges, len(self._members)
        allowed = flag(allow_parallel, "allow_parallel"), flag(allow_overlap, "allow_overlap")
        require_memory(10 * incidences + 88 * m, f"simplifying {m:,} edges", "use a smaller hypergraph")
        with running(threads, progress, m, "simplifying") as job:
            (members, offsets, roles), kept, faults = sequences.simplify(self._flat(), *allowed, job)
        loops, parallel, empty, overlaps = faults
        report = Report(route="simplify", loops=loops, parallel_edges=parallel, empty_edges=empty)
        report = replace(report, overlaps=overlaps) if self.role_names else report
        layout = self._k if self._k and not loops + overlaps else offsets
        return self._with_edges((members, layout, roles), kept, report)

    def equals(self, other: "Hypergraph", *, ordered: bool = False, threads: int | None = None) -> bool:
        """Whether both have the same vertices, and each edge equally often.

        Vertices are matched by label; without labels, their numbers are their labels. Roles match by name.
        The order of the edges counts only if ``ordered``. Communities, weights and seeds are not compared.

        >>> h = Hypergraph.from_edges([["ann", "bo"], ["bo", "cy"]])
        >>> g = Hypergraph.from_edges([["cy", "bo"], ["bo", "ann"]])
        >>> h.equals(g), h.equals(g, ordered=True)
        (True, False)
        """
        if not isinstance(other, Hypergraph):
            raise bad_value("the other hypergraph", other, "build one with Hypergraph.from_edges")
        ordered = flag(ordered, "ordered")
        n, m, members, job = self.num_vertices, self.num_edges, other.members, Job(thread_count(threads))
        if (n, m, len(self._members)) != (other.num_vertices, other.num_edges, len(members)):
            return False
        names, other_names, roles = self.role_names or (), other.role_names or (), _copy(other.roles)
        if sorted(names) != sorted(other_names):
            return False
        require_memory(6 * len(members) + 96 * m, f"comparing {m:,} edges", "use smaller hypergraphs")
        if names != other_names:
            members, roles = members.copy(), np.array(list(map(names.index, other_names)), np.uint8)[roles]
        if self.labels != other.labels:
            vertex_of = dict(zip(self.labels or range(n), range(n), strict=True))
            vertices = np.fromiter(map(vertex_of.get, other.labels or range(n), repeat(-1)), np.int64, n)
            if (vertices < 0).any():
                return False
            members = vertices.astype(np.uint32)[members]
        if members is not other.members:
            sequences.sort_members(members, other.offsets, job, roles)
        if ordered:
            pairs: Any = (self._members, members), (self.sizes(), other.sizes()), (self.roles, roles)
            return all(np.array_equal(*pair) for pair in pairs)
        return verification.same_edges(self._flat(), (members, other.k or other.offsets, roles), job)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Arrays that were sent beside the pickle, as Dask does, may be misaligned, which the core refuses.
        vars(self).update(state)
        self._members = np.require(self._members, requirements=["C", "A"])
        if self._offsets is not None:
            self._offsets = np.require(self._offsets, requirements=["C", "A"])

    def __len__(self) -> int:
        return self.num_edges

    @overload
    def __getitem__(self, index: slice | list[Any] | NDArray[Any]) -> "Hypergraph": ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, index: SupportsIndex) -> NDArray[np.uint32]: ...
    def __getitem__(self, index: Any) -> "NDArray[np.uint32] | Hypergraph":
        if isinstance(index, (slice, list, range)) or getattr(index, "shape", None):
            kept, places, offsets = selected(self.offsets, index)
            roles = None if self.roles is None else self.roles[places]
            return self._with_edges((self._members[places], self._k or offsets, roles), kept)
        try:
            edge = range(self.num_edges)[operator.index(index)]
        except TypeError:
            raise TypeError(
                f"the index is {show(index)}; use an integer, a mask, a slice or a list"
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
        roles = f", roles {', '.join(self.role_names)}" if self.role_names else ""
        return f"<Hypergraph: {vertices}, {counted(self.num_edges, 'edge')}{size}{roles}>"


def _copy(values: Any) -> Any:
    return None if values is None else values.copy()


def _carried(values: Any, n: int, name: str) -> Any:
    """A hypergraph's labels, communities or weights, if they fit a copy with ``n`` vertices."""
    if values is None or len(values) == n:
        return values
    warn(
        f"the number of vertices changes from {len(values):,} to {n:,}, so the {name} are lost; "
        f"pass {argument(name)}"
    )
    return None
