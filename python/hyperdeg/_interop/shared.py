"""What the conversions have in common: naming vertices, and refusing to lose anything."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain, islice, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core import sequences
from .._io.attributes import DIRECTED, Attributes, attributes_of, modelled, vertex_names
from .._model.checks import show
from .._model.errors import InputError, warn
from .._model.hypergraph import Hypergraph
from .._model.job import Job
from .._model.memory import require_memory
from .._model.messages import given
from .._model.rows import adopted

# A low estimate of what the dicts and sets of XGI and its like take for an incidence.
_BYTES_EACH = 200


def as_hypergraph(h: Any) -> Hypergraph:
    if isinstance(h, (np.ndarray, list, tuple)):
        return Hypergraph.from_edges(h)
    if not isinstance(h := adopted(h), Hypergraph):
        raise InputError(
            f"the hypergraph is {given(h)}; pass a result of generate or read, or a list of edges"
        )
    return h


def require_type(value: object, kind: type | tuple[type, ...], name: str) -> None:
    if not isinstance(value, kind):
        given = f"{type(value).__module__.partition('.')[0]}.{type(value).__name__}"
        raise InputError(f"the argument is of type {given}; pass {name}")


def require_room(h: Hypergraph, bytes_each: int, library: str) -> None:
    needed = bytes_each * (len(h.members) + h.num_vertices)
    require_memory(needed, f"converting {len(h.members):,} incidences to {library}", "use h.edges as it is")


class Foreign(NamedTuple):
    """A hypergraph as these libraries have it."""

    edges: Sequence[Any]
    """The members of each by name or, if directed, its tail and its head."""
    directed: bool
    about: Attributes

    def as_ours(self) -> Hypergraph:
        sides = list(chain.from_iterable(self.edges)) if self.directed else self.edges
        names = list(self.about.nodes)
        index = dict(zip(names, range(len(names)), strict=True))
        members = np.fromiter(map(index.__getitem__, chain.from_iterable(sides)), np.uint32)
        h = from_named(members, np.fromiter(map(len, sides), np.int64, len(sides)), names)
        h = folded(h, DIRECTED) if self.directed else h
        vars(h).update(modelled(self.about, vertex_names(h), "the hypergraph"))
        return h


def folded(sides: Hypergraph, names: tuple[str, ...]) -> Hypergraph:
    """The hypergraph whose edges are each a run of ``sides``, one for each role."""
    roles = np.resize(np.arange(len(names), dtype=np.uint8), len(sides)).repeat(sides.sizes())
    offsets, n = sides.offsets[:: len(names)].copy(), sides.num_vertices
    return Hypergraph._of(sides.members, offsets, n, labels=sides.labels, role_names=names, roles=roles)


def warn_of_weights(h: Hypergraph, library: str) -> None:
    if not (h.vertex_weights is None and h.edge_weights is None):
        warn(f"{library} cannot hold weights, so they were left out; to_xgi and HIF keep them")


def plain(h: Hypergraph, library: str) -> Hypergraph:
    """``h`` without its roles, with a warning if it has any."""
    if h.role_names:
        warn(f"{library} cannot hold the roles {show(h.role_names)}, so they were left out; use to_pandas")
        h = Hypergraph.from_edges(h)
        h.role_names = h.roles = None
        sequences.sort_members(h.members, h.offsets, Job())
    return h


def require_like(h: Hypergraph, names: Iterable[Any], sizes: Any) -> None:
    """Attributes go to nodes by name and to edges by position, so ``like`` must have both in common."""
    way_out = "pass the object that it was drawn from, and simplify that before the conversion"
    if odd := set(names).symmetric_difference(vertex_names(h)):
        raise InputError(f"only one of like and the hypergraph has the node {show(odd.pop())}; {way_out}")
    if not np.array_equal(sizes, h.sizes()):
        raise InputError(
            f"the {len(sizes):,} edges of like do not match the hypergraph's {len(h):,} in size; {way_out}"
        )


def as_foreign(h: Any, library: str, like: Foreign | None) -> Foreign:
    """Edges as tuples of labels, or of Python integers. Loops are refused."""
    h = as_hypergraph(h)
    require_room(h, _BYTES_EACH, library)
    directed = sorted(h.role_names or ()) == sorted(DIRECTED)
    h = h if directed else plain(h, library)
    _refuse_loops(h, library)
    if like:
        require_like(h, like.about.nodes, [sum(map(len, e)) if like.directed else len(e) for e in like.edges])
    members = h.members.tolist()
    names = iter(members) if h.labels is None else map(h.labels.__getitem__, members)
    sizes = np.bincount(2 * edge_of_members(h) + h.roles, minlength=2 * len(h)) if directed else h.sizes()
    edges: list[Any] = list(map(tuple, map(islice, repeat(names), sizes.tolist())))
    if directed:
        tail = int(h.role_names != DIRECTED)
        edges = list(zip(edges[tail::2], edges[1 - tail :: 2], strict=True))
    return Foreign(edges, directed, attributes_of(h, like.about if like else None))


def edge_of_members(h: Hypergraph) -> NDArray[np.int64]:
    return np.repeat(np.arange(h.num_edges, dtype=np.int64), h.sizes())


def _refuse_loops(h: Hypergraph, library: str) -> None:
    equal = np.flatnonzero(h.members[1:] == h.members[:-1]) + 1
    equal = equal if h.roles is None else equal[h.roles[equal] == h.roles[equal - 1]]
    inside = equal[~np.isin(equal, h.offsets)]
    if len(inside):
        edge = np.searchsorted(h.offsets, inside[0], side="right") - 1
        raise InputError(
            f"edge {edge} holds vertex {show(vertex_names(h)[h.members[inside[0]]])} twice, which {library} "
            "cannot keep; remove the loops first, or use to_scipy or to_pandas"
        )


def refuse_empty_edges(h: Hypergraph, library: str) -> None:
    if not h.k and not (sizes := h.sizes()).all():
        raise InputError(f"edge {sizes.argmin()} is empty, which {library} cannot keep; remove it first")


def assemble(members: NDArray[Any], sizes: NDArray[Any], n: int, labels: list[Hashable] | None) -> Hypergraph:
    """From members below n, listed edge by edge."""
    flat = members.astype(np.uint32)
    offsets = np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])
    sequences.sort_members(flat, offsets, Job())
    return Hypergraph._of(flat, offsets, n, labels=labels)


def from_named(members: NDArray[Any], sizes: NDArray[Any], names: list[Any]) -> Hypergraph:
    """From members that index ``names``. Names that are 0 to n − 1 are vertices; all others are labels."""
    kinds = set(map(type, names))
    if any(issubclass(kind, np.generic) for kind in kinds):
        names = [name.item() if isinstance(name, np.generic) else name for name in names]
        kinds = set(map(type, names))
    if kinds <= {int} and min(names, default=0) == 0 and max(names, default=-1) == len(names) - 1:
        return assemble(np.array(names, np.uint32)[members], sizes, len(names), None)
    return assemble(members, sizes, len(names), names)
