"""pandas tables with one row for each incidence."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._model.checks import show
from .._model.errors import InputError
from .._model.extras import require
from .._model.hypergraph import Hypergraph
from .shared import (
    as_hypergraph,
    assemble,
    edge_of_members,
    from_named,
    refuse_empty_edges,
    require_room,
    require_type,
)


def to_pandas(h: Hypergraph) -> Any:
    """A DataFrame with the columns ``edge`` and ``node``, and a row for each incidence.

    With labels, ``node`` is categorical, and its categories include the isolated vertices. Without, it
    holds numbers, and ``attrs["num_vertices"]`` is n. Empty edges are refused. Needs the ``pandas`` extra.

    >>> to_pandas(Hypergraph.from_edges([["ann", "bo"]])).values.tolist()
    [[0, 'ann'], [0, 'bo']]
    """
    pd, h = require("pandas", "pandas", "to_pandas"), as_hypergraph(h)
    require_room(h, 32, "pandas")
    refuse_empty_edges(h, "a table of incidences")
    nodes = h.members.astype(np.int64)
    if h.labels is not None:
        names = pd.Index(h.labels, dtype=object, tupleize_cols=False)
        if names.hasnans:
            raise InputError("a label is None or NaN, which pandas takes for a missing value; rename it")
        nodes = pd.Categorical.from_codes(nodes, names)
    frame = pd.DataFrame({"edge": edge_of_members(h), "node": nodes})
    if h.labels is None:
        frame.attrs["num_vertices"] = h.num_vertices
    return frame


def _column(frame: Any, given: Hashable, option: str, usual: tuple[str, ...]) -> Any:
    found = [c for c in frame.columns if (str(c).lower() in usual if given is None else c == given)]
    if len(found) != 1:
        raise InputError(
            f"the columns {show(list(frame.columns))} have no single one called {show(given or option)}; "
            f"name it with {option}=, or use Hypergraph.from_edges if each row is an edge"
        )
    column = frame[found[0]]
    if column.hasnans:
        row = column.index[column.isna()][0]
        raise InputError(f"the {option} in row {show(row)} is missing; fill it in, or drop the row")
    return column


def from_pandas(frame: Any, *, edge: Hashable = None, node: Hashable = None) -> Hypergraph:
    """From a DataFrame with a row for each incidence.

    Edges are numbered in order of appearance. Nodes become labels unless they are exactly 0 to n − 1.
    ``edge`` and ``node`` name the columns, where these are not called so (or "vertex").

    >>> import pandas as pd
    >>> frame = pd.DataFrame({"paper": ["p", "q", "p"], "author": ["ann", "bo", "bo"]})
    >>> h = from_pandas(frame, edge="paper", node="author")
    >>> h.labels, h.degrees().tolist()
    (['ann', 'bo'], [1, 2])
    """
    pd = require("pandas", "pandas", "from_pandas")
    require_type(frame, pd.DataFrame, "a pandas DataFrame")
    edges = _column(frame, edge, "edge", ("edge", "edges", "hyperedge", "edge_id"))
    nodes = _column(frame, node, "node", ("node", "nodes", "vertex", "node_id"))
    try:
        edge_of, (members, names) = edges.factorize()[0], nodes.factorize()
    except TypeError as error:
        raise InputError(f"a cell holds several values ({error}); call DataFrame.explode first") from None
    order, sizes = np.argsort(edge_of, kind="stable"), np.bincount(edge_of)
    n = frame.attrs.get("num_vertices")
    if isinstance(nodes.dtype, pd.CategoricalDtype):
        members, names = nodes.cat.codes.to_numpy(), nodes.cat.categories
    elif nodes.dtype.kind in "iu" and type(n) is int and nodes.between(0, n - 1).all():
        return assemble(nodes.to_numpy(np.int64)[order], sizes, n, None)
    return from_named(members[order], sizes, names.tolist())
