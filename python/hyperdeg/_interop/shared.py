"""What the conversions have in common: naming vertices, and refusing to lose anything."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain, islice, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import sequences
from .._model.checks import show
from .._model.communities import as_communities
from .._model.errors import InputError, warn
from .._model.hypergraph import Hypergraph
from .._model.job import Job
from .._model.memory import require_memory
from .._model.messages import given


def as_hypergraph(h: Any) -> Hypergraph:
    if isinstance(h, (np.ndarray, list, tuple)):
        return Hypergraph.from_edges(h)
    if not isinstance(h, Hypergraph):
        raise InputError(
            f"the hypergraph is {given(h)}; pass a result of generate or read, or a list of edges"
        )
    return h


def require_type(value: object, kind: type, name: str) -> None:
    if not isinstance(value, kind):
        given = f"{type(value).__module__.partition('.')[0]}.{type(value).__name__}"
        raise InputError(f"the argument is of type {given}; pass {name}")


def require_room(h: Hypergraph, bytes_each: int, library: str) -> None:
    needed = bytes_each * (len(h.members) + h.num_vertices)
    require_memory(needed, f"converting {len(h.members):,} incidences to {library}", "use h.edges as it is")


def vertex_names(h: Hypergraph) -> Sequence[Hashable]:
    return range(h.num_vertices) if h.labels is None else h.labels


def node_attributes(h: Hypergraph) -> dict[Hashable, dict[str, Any]]:
    """The community of each vertex, as these libraries take it; empty if there are none."""
    if h.communities is None:
        return {}
    return {name: {"community": c} for name, c in zip(vertex_names(h), h.communities.tolist(), strict=True)}


def with_communities(h: Hypergraph, community_of: Mapping[Any, Any]) -> Hypergraph:
    """``h``, with communities if each node has one. A node that has none may be absent, or map to None."""
    values: list[Any] = list(map(community_of.get, vertex_names(h)))
    if set(map(type, values)) - {type(None)}:
        try:
            numbers, names = as_communities(values, h.num_vertices, h.labels)
            h.communities = names[numbers]
        except InputError as error:
            warn(f'the nodes\' attribute "community" was left behind: {error}')
    return h


def named_edges(h: Hypergraph) -> list[tuple[Hashable, ...]]:
    """Each edge as a tuple of labels, or of Python integers."""
    members = h.members.tolist()
    names = iter(members) if h.labels is None else map(h.labels.__getitem__, members)
    return list(map(tuple, map(islice, repeat(names), h.sizes().tolist())))


def edge_of_members(h: Hypergraph) -> NDArray[np.int64]:
    return np.repeat(np.arange(h.num_edges, dtype=np.int64), h.sizes())


def refuse_loops(h: Hypergraph, library: str) -> None:
    equal = np.flatnonzero(h.members[1:] == h.members[:-1]) + 1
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


def warn_of_weights(weights: Iterable[Any]) -> None:
    if any(weight is not None and weight != 1 for weight in weights):
        warn("the hypergraph has weights, which hyperdeg does not model; each edge counts once")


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


def from_sets(edges: Sequence[Any], names: list[Any]) -> Hypergraph:
    index = dict(zip(names, range(len(names)), strict=True))
    members = np.fromiter(map(index.__getitem__, chain.from_iterable(edges)), np.uint32)
    return from_named(members, np.fromiter(map(len, edges), np.int64, len(edges)), names)
