"""What other tools say of nodes and edges, and the part of it that a Hypergraph holds."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model.communities import as_communities
from .._model.errors import InputError, warn
from .._model.hypergraph import Hypergraph
from .._model.rows import as_weights, checked_role_names

DIRECTED, SIGNED = ("tail", "head"), ("positive", "negative")


class Attributes(NamedTuple):
    """Each node and each edge by its name, in order, with a mapping of its attributes."""

    nodes: dict[Any, Any]
    edges: dict[Any, Any]
    whole: Mapping[Any, Any] = {}
    """Those of the hypergraph itself."""


def warn_left_out(place: str, *things: str) -> None:
    """Of ``things``, those that are empty do not count."""
    if what := " and ".join(filter(None, things)):
        warn(f"{place} has {what}, which were left out")


def ordered_roles(found: list[str]) -> tuple[tuple[str, ...], NDArray[np.uint8]]:
    """The roles of a table in their usual order, or else as they appear, and the place of each ``found``."""
    names = sorted(found, key=int) if all(map(str.isdecimal, found)) else found
    names = next((list(pair) for pair in (DIRECTED, SIGNED) if {*found} <= {*pair}), names)
    return checked_role_names(names), np.array(list(map(names.index, found)), np.uint8)


def column(records: Iterable[Any], key: str) -> list[Any]:
    """An attribute of each record, or None. hypergraphx keeps those from HIF one level down, in ``attrs``."""

    def value(record: Any) -> Any:
        if not isinstance(record, Mapping):
            return None
        return record[key] if key in record else value(record.get("attrs"))

    return list(map(value, records))


def _weights(records: Iterable[Any], noun: str) -> Any:
    values = [1 if value in (None, "1") else value for value in column(records, "weight")]
    return None if values.count(1) == len(values) else as_weights(values, noun, range(len(values)))


def modelled(given: Attributes, names: Sequence[Hashable], place: str) -> dict[str, Any]:
    """The communities and weights of the vertices called ``names`` and of the edges, as keywords."""
    nodes, found = list(map(given.nodes.get, names)), dict[str, Any]()
    for noun, records in (("vertex", nodes), ("edge", given.edges.values())):
        try:
            found[f"{noun}_weights"] = _weights(records, noun)
        except ValueError:
            warn(f"{place} has {noun} weights that are not all finite numbers; they were left out")
    if set(map(type, values := column(nodes, "community"))) - {type(None)}:
        try:
            numbers, community_names = as_communities(values, len(names), list(names))
            found["communities"] = community_names[numbers]
        except InputError as error:
            warn(f'{place}: the nodes\' attribute "community" was left behind: {error}')
    return found


def vertex_names(h: Hypergraph) -> Sequence[Hashable]:
    return range(h.num_vertices) if h.labels is None else h.labels


def attributes_of(h: Hypergraph, like: Attributes | None = None) -> Attributes:
    """The communities and weights of ``h``, on top of a copy of ``like``, whose edges are those of ``h``."""
    nodes, edges, whole = like or ({}, dict.fromkeys(range(h.num_edges), ()), {})
    result = Attributes(
        {name: dict(nodes.get(name, ())) for name in vertex_names(h)},
        {name: dict(about) for name, about in edges.items()},
        dict(whole),
    )
    for records, key, values in (
        (result.nodes, "community", h.communities),
        (result.nodes, "weight", h.vertex_weights),
        (result.edges, "weight", h.edge_weights),
    ):
        if values is not None:
            for record, value in zip(records.values(), values.tolist(), strict=True):
                record[key] = value
    return result
