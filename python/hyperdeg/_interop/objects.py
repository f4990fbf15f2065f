"""The hypergraph classes of XGI, HyperNetX and hypergraphx."""

from collections import Counter
from typing import Any

import numpy as np

from .._model.checks import show
from .._model.errors import InputError
from .._model.extras import require
from .._model.hypergraph import Hypergraph
from .shared import (
    as_hypergraph,
    from_sets,
    named_edges,
    node_attributes,
    refuse_empty_edges,
    refuse_loops,
    require_room,
    require_type,
    vertex_names,
    warn_of_weights,
    with_communities,
)
from .tables import to_pandas

# A low estimate of what these libraries' dicts and sets take for an incidence.
_BYTES_EACH = 200


def to_xgi(h: Hypergraph) -> Any:
    """An ``xgi.Hypergraph`` with the same vertices and edges, in order. Loops are refused.

    Its nodes are the labels, or else 0 to n − 1, and each has its ``community`` as an attribute if there
    are any. Needs the ``xgi`` extra.

    >>> to_xgi(hd.generate([2] * 6, k=3)).num_edges  # doctest: +SKIP
    4
    """
    xgi, h = require("xgi", "xgi", "to_xgi"), as_hypergraph(h)
    require_room(h, _BYTES_EACH, "XGI")
    refuse_loops(h, "XGI")
    result = xgi.Hypergraph()
    # Of the forms that XGI takes, only these cannot mistake a tuple for a label with its attributes.
    attributes = node_attributes(h)
    for name in vertex_names(h):
        result.add_node(name, **attributes.get(name, {}))
    result.add_edges_from(dict(enumerate(named_edges(h))))
    return result


def from_xgi(hypergraph: Any) -> Hypergraph:
    """The nodes and edges of an ``xgi.Hypergraph``, in order.

    Nodes become labels unless they are exactly 0 to n − 1. Of the attributes, only ``community`` is kept.

    >>> from_xgi(xgi.Hypergraph([["a", "b"], ["b", "c"]])).num_vertices  # doctest: +SKIP
    3
    """
    require_type(hypergraph, require("xgi", "xgi", "from_xgi").Hypergraph, "an undirected xgi.Hypergraph")
    warn_of_weights(hypergraph.edges.attrs("weight").aslist())
    h = from_sets(hypergraph.edges.members(), list(hypergraph.nodes))
    return with_communities(h, hypergraph.nodes.attrs("community").asdict())


def to_hypernetx(h: Hypergraph) -> Any:
    """A ``hypernetx.Hypergraph`` with edges 0 to m − 1. Loops and empty edges are refused.

    HyperNetX lists only nodes that lie in an edge, so isolated vertices are kept among its node
    properties, marked ``isolated``. Any ``community`` is a property too. Needs the ``hypernetx`` extra.

    >>> to_hypernetx(hd.generate([2] * 6, k=3)).shape  # doctest: +SKIP
    (6, 4)
    """
    hnx, h = require("hypernetx", "hypernetx", "to_hypernetx"), as_hypergraph(h)
    require_room(h, _BYTES_EACH, "HyperNetX")
    refuse_loops(h, "HyperNetX")
    refuse_empty_edges(h, "HyperNetX")
    table, names = to_pandas(h), vertex_names(h)
    if h.labels is not None:
        if tuples := [name for name in h.labels if isinstance(name, tuple)]:
            raise InputError(
                f"HyperNetX takes no tuple, such as {show(tuples[0])}, for a node; relabel with str"
            )
        table["node"] = table["node"].astype(object)
    properties = node_attributes(h)
    for v in np.flatnonzero(h.degrees() == 0).tolist():
        properties.setdefault(names[v], {})["isolated"] = True
    return hnx.Hypergraph(table if len(table) else None, node_properties=properties or None)


def from_hypernetx(hypergraph: Any) -> Hypergraph:
    """The nodes and edges of a ``hypernetx.Hypergraph``, in its order.

    Nodes become labels unless they are exactly 0 to n − 1. Of the properties, only ``community`` is kept.

    >>> from_hypernetx(hnx.Hypergraph({"e": ["a", "b"]})).labels  # doctest: +SKIP
    ['a', 'b']
    """
    hnx = require("hypernetx", "hypernetx", "from_hypernetx")
    require_type(hypergraph, hnx.Hypergraph, "a hypernetx.Hypergraph")
    stores = (view.property_store.properties for view in (hypergraph.edges, hypergraph.incidences))
    warn_of_weights(weight for store in stores for weight in store["weight"].unique())
    table = hypergraph.nodes.property_store.properties
    properties = {name: more for name, more in table["misc_properties"].items() if isinstance(more, dict)}
    isolated = [name for name, more in properties.items() if more.get("isolated")]
    community_of = {name: more.get("community") for name, more in properties.items()}
    if "community" in table:
        community_of.update(table["community"].dropna().to_dict())
    members = hypergraph.incidence_dict
    edges = [members[edge] for edge in hypergraph.edges]
    h = from_sets(edges, list(dict.fromkeys([*hypergraph.nodes, *isolated])))
    return with_communities(h, community_of)


def to_hypergraphx(h: Hypergraph) -> Any:
    """An unweighted ``hypergraphx.Hypergraph``. Loops and parallel edges are refused.

    Its nodes are the labels, or else 0 to n − 1, and each has its ``community`` as metadata if there are
    any. Needs the ``hypergraphx`` extra.

    >>> to_hypergraphx(hd.generate([2] * 6, k=3)).num_edges()  # doctest: +SKIP
    4
    """
    hgx, h = require("hypergraphx", "hypergraphx", "to_hypergraphx"), as_hypergraph(h)
    require_room(h, _BYTES_EACH, "hypergraphx")
    refuse_loops(h, "hypergraphx")
    edges = named_edges(h)
    for edge, count in Counter(edges).most_common(1):
        if count > 1:
            raise InputError(
                f"the edge {show(edge)} occurs {count} times, and hypergraphx would merge them; "
                "remove the parallel edges first, or use to_xgi"
            )
    result = hgx.Hypergraph(weighted=False)
    result.add_nodes(list(vertex_names(h)), node_attributes(h) or None)
    try:
        result.add_edges(edges)
    except TypeError as error:
        raise InputError(
            f"hypergraphx sorts the labels of an edge ({error}); use labels of one type"
        ) from None
    return result


def from_hypergraphx(hypergraph: Any) -> Hypergraph:
    """The nodes and edges of a ``hypergraphx.Hypergraph``, in order.

    Nodes become labels unless they are exactly 0 to n − 1. Of the metadata, only ``community`` is kept.

    >>> from_hypergraphx(hgx.Hypergraph([(0, 1, 2)])).edges.tolist()  # doctest: +SKIP
    [[0, 1, 2]]
    """
    hgx = require("hypergraphx", "hypergraphx", "from_hypergraphx")
    require_type(hypergraph, hgx.Hypergraph, "a plain, undirected hypergraphx.Hypergraph")
    warn_of_weights(hypergraph.get_weights())
    h = from_sets(hypergraph.get_edges(), list(hypergraph.get_nodes()))
    metadata = hypergraph.get_nodes(metadata=True).items()
    return with_communities(
        h, {name: more.get("community") for name, more in metadata if isinstance(more, dict)}
    )
