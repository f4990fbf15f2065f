"""The hypergraph classes of XGI, HyperNetX and hypergraphx, and the graphs of NetworkX."""

from collections import Counter
from typing import Any

import numpy as np

from .._io.attributes import Attributes, column, vertex_names, warn_left_out
from .._model.checks import show
from .._model.errors import InputError
from .._model.extras import require
from .._model.hypergraph import Hypergraph
from .shared import Foreign, as_foreign, as_hypergraph, plain, refuse_empty_edges, require_type
from .tables import to_pandas


def _of_xgi(hypergraph: Any, edges: Any = None) -> Foreign:
    xgi = require("xgi", "xgi", "from_xgi")
    require_type(hypergraph, (xgi.Hypergraph, xgi.DiHypergraph), "an xgi.Hypergraph or DiHypergraph")
    edges, directed = hypergraph.edges if edges is None else edges, isinstance(hypergraph, xgi.DiHypergraph)
    about = Attributes(dict(hypergraph.nodes.items()), dict(edges.items()), hypergraph._net_attr)
    return Foreign(edges.dimembers() if directed else edges.members(), directed, about)


def to_xgi(h: Hypergraph, *, like: Any = None) -> Any:
    """An ``xgi.Hypergraph`` or, with the roles tail and head, a ``DiHypergraph``. Loops are refused.

    Its nodes are the labels, or else 0 to n − 1. Any ``community`` and ``weight`` are attributes. ``like`` is
    the object that ``h`` was drawn from, whose attributes and edge names it gets. Needs the ``xgi`` extra.

    >>> to_xgi(hd.generate([2] * 6, k=3)).num_edges  # doctest: +SKIP
    4
    """
    xgi = require("xgi", "xgi", "to_xgi")
    edges, directed, about = as_foreign(h, "XGI", None if like is None else _of_xgi(like))
    result = xgi.DiHypergraph() if directed else xgi.Hypergraph()
    # Of the forms that XGI takes, only these cannot mistake a tuple for a label with its attributes.
    for name in about.nodes:
        result.add_node(name)
    result.add_edges_from(dict(zip(about.edges, edges, strict=True)))
    result.set_node_attributes(about.nodes)
    result.set_edge_attributes(about.edges)
    for key, value in about.whole.items():
        result[key] = value
    return result


def from_xgi(hypergraph: Any) -> Hypergraph:
    """The nodes and edges of an ``xgi.Hypergraph`` or ``DiHypergraph``, in order.

    Nodes become labels unless they are exactly 0 to n − 1. Of the attributes, ``community`` and ``weight``
    are kept; `to_xgi` can put the others back.

    >>> from_xgi(xgi.Hypergraph([["a", "b"], ["b", "c"]])).num_vertices  # doctest: +SKIP
    3
    """
    return _of_xgi(hypergraph).as_ours()


def _properties(view: Any) -> dict[Any, dict[Any, Any]]:
    """HyperNetX has a column for some properties, and a dict for the others."""
    records: dict[Any, Any] = view.property_store.properties.to_dict("index")
    for record in records.values():
        more = record.pop("misc_properties", None)
        given = {key: value for key, value in record.items() if value is not None and value == value}
        record.clear()
        record.update(more if isinstance(more, dict) else {}, **given)
    return records


def _of_hypernetx(hypergraph: Any) -> Foreign:
    hnx = require("hypernetx", "hypernetx", "from_hypernetx")
    require_type(hypergraph, hnx.Hypergraph, "a hypernetx.Hypergraph")
    nodes, edges, members = (
        _properties(hypergraph.nodes),
        _properties(hypergraph.edges),
        hypergraph.incidence_dict,
    )
    isolated = [name for name, more in nodes.items() if more.get("isolated")]
    about = Attributes(
        {name: nodes.get(name, {}) for name in [*hypergraph.nodes, *isolated]},
        {name: edges.get(name, {}) for name in hypergraph.edges},
        {"name": hypergraph.name},
    )
    return Foreign([members[edge] for edge in about.edges], False, about)


def to_hypernetx(h: Hypergraph, *, like: Any = None) -> Any:
    """A ``hypernetx.Hypergraph`` with edges 0 to m − 1. Loops and empty edges are refused.

    HyperNetX lists only nodes that lie in an edge, so isolated vertices are kept among its node
    properties, marked ``isolated``. Any ``community`` and ``weight`` are properties too. ``like`` is as for
    `to_xgi`. Needs the ``hypernetx`` extra.

    >>> to_hypernetx(hd.generate([2] * 6, k=3)).shape  # doctest: +SKIP
    (6, 4)
    """
    hnx, h = require("hypernetx", "hypernetx", "to_hypernetx"), plain(as_hypergraph(h), "HyperNetX")
    about = as_foreign(h, "HyperNetX", None if like is None else _of_hypernetx(like)).about
    refuse_empty_edges(h, "HyperNetX")
    table, names = (
        to_pandas(Hypergraph._of(h.members, h.offsets, h.num_vertices, labels=h.labels)),
        vertex_names(h),
    )
    if h.labels is not None:
        if tuples := [name for name in h.labels if isinstance(name, tuple)]:
            raise InputError(
                f"HyperNetX takes no tuple, such as {show(tuples[0])}, for a node; relabel with str"
            )
        table = table.astype({"node": object})
    if like is not None:
        table = table.assign(edge=table["edge"].map(list(about.edges).__getitem__))
    for v in np.flatnonzero(h.degrees() == 0).tolist():
        about.nodes[names[v]]["isolated"] = True
    nodes, edges = ({name: more for name, more in each.items() if more} or None for each in about[:2])
    return hnx.Hypergraph(
        table if len(table) else None, node_properties=nodes, edge_properties=edges, **about.whole
    )


def from_hypernetx(hypergraph: Any) -> Hypergraph:
    """The nodes and edges of a ``hypernetx.Hypergraph``, in its order.

    Nodes become labels unless they are exactly 0 to n − 1. Of the properties of nodes and edges,
    ``community`` and ``weight`` are kept.

    >>> from_hypernetx(hnx.Hypergraph({"e": ["a", "b"]})).labels  # doctest: +SKIP
    ['a', 'b']
    """
    h, cells = _of_hypernetx(hypergraph).as_ours(), _properties(hypergraph.incidences).values()
    weighted = any(weight not in (None, 1) for weight in column(cells, "weight"))
    warn_left_out(
        "the hypergraph", "weights of incidences" * weighted, "directions" * any(column(cells, "direction"))
    )
    return h


def _of_hypergraphx(hypergraph: Any) -> Foreign:
    hgx = require("hypergraphx", "hypergraphx", "from_hypergraphx")
    require_type(
        hypergraph, (hgx.Hypergraph, hgx.DirectedHypergraph), "a hypergraphx.Hypergraph or DirectedHypergraph"
    )
    edges, metadata = hypergraph.get_edges(), hypergraph.get_edges(metadata=True)
    records = [
        {**(metadata[edge] or {}), **({} if weight in (None, 1) else {"weight": weight})}
        for edge, weight in zip(edges, map(hypergraph.get_weight, edges), strict=True)
    ]
    nodes, whole = hypergraph.get_nodes(metadata=True), hypergraph.get_hypergraph_metadata()
    directed = isinstance(hypergraph, hgx.DirectedHypergraph)
    return Foreign(edges, directed, Attributes(nodes, dict(enumerate(records)), whole))


def to_hypergraphx(h: Hypergraph, *, like: Any = None) -> Any:
    """A ``hypergraphx.Hypergraph`` or, with the roles tail and head, a ``DirectedHypergraph``.

    Loops and parallel edges are refused. Its nodes are the labels, or else 0 to n − 1, with any ``community``
    and ``weight`` as metadata. ``like`` is as for `to_xgi`. Needs the ``hypergraphx`` extra.

    >>> to_hypergraphx(hd.generate([2] * 6, k=3)).num_edges()  # doctest: +SKIP
    4
    """
    hgx = require("hypergraphx", "hypergraphx", "to_hypergraphx")
    edges, directed, about = as_foreign(h, "hypergraphx", None if like is None else _of_hypergraphx(like))
    for edge, count in Counter(edges).most_common(1):
        if count > 1:
            raise InputError(
                f"the edge {show(edge)} occurs {count} times, and hypergraphx would merge them; "
                "remove the parallel edges first, or use to_xgi"
            )
    weighted = any("weight" in record for record in about.edges.values())
    result = (hgx.DirectedHypergraph if directed else hgx.Hypergraph)(weighted=weighted)
    result.set_hypergraph_metadata({**about.whole, **result.get_hypergraph_metadata()})
    result.add_nodes(list(about.nodes), about.nodes)
    try:
        for edge, record in zip(edges, about.edges.values(), strict=True):
            result.add_edge(edge, record.pop("weight", 1) if weighted else None, record)
    except TypeError as error:
        raise InputError(
            f"hypergraphx sorts the labels of an edge ({error}); use labels of one type"
        ) from None
    return result


def from_hypergraphx(hypergraph: Any) -> Hypergraph:
    """The nodes and edges of a ``hypergraphx.Hypergraph`` or ``DirectedHypergraph``, in order.

    Nodes become labels unless they are exactly 0 to n − 1. Weights are kept, and of the metadata
    ``community``. Sources are the tail.

    >>> from_hypergraphx(hgx.Hypergraph([(0, 1, 2)])).edges.tolist()  # doctest: +SKIP
    [[0, 1, 2]]
    """
    return _of_hypergraphx(hypergraph).as_ours()


def _from_networkx(given: Any) -> Hypergraph:
    view = getattr(given, "edges", given)
    if not hasattr(whole := getattr(view, "_viewer", view), "_graph"):
        raise InputError(f"the edges are NetworkX's {type(given).__name__}; pass the graph, or its edges")
    directed, nodes = whole._graph.is_directed(), dict(whole._graph.nodes.items())
    rows = list(whole(getattr(view, "_nbunch", None), data=True))
    edges = [([u], [v]) if directed else (u, v) for u, v, _ in rows]
    return Foreign(edges, directed, Attributes(nodes, dict(enumerate(row[2] for row in rows)))).as_ours()


def from_object(given: Any, library: str) -> Hypergraph:
    """A graph or a hypergraph of ``library``, or a view of its edges."""
    if library == "xgi" and type(given).__name__.endswith("EdgeView"):
        return _of_xgi(given._net, given).as_ours()
    converters = {"xgi": from_xgi, "hypernetx": from_hypernetx, "hypergraphx": from_hypergraphx}
    return converters.get(library, _from_networkx)(given)
