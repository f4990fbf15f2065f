"""pandas tables with one row for each incidence."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._io.attributes import ordered_roles, vertex_names, warn_left_out
from .._model.checks import show
from .._model.errors import InputError, warn
from .._model.extras import require
from .._model.hypergraph import Hypergraph
from .._model.messages import argument
from .shared import (
    as_hypergraph,
    assemble,
    edge_of_members,
    folded,
    from_named,
    refuse_empty_edges,
    require_like,
    require_room,
    require_type,
    warn_of_weights,
)

_USUAL = {
    "edge": ("edge", "edges", "hyperedge", "edge_id"),
    "node": ("node", "nodes", "vertex", "node_id"),
    "role": ("role", "direction"),
}


def to_pandas(h: Hypergraph, *, like: Any = None, **columns: Hashable) -> Any:
    """A DataFrame with a row for each incidence, and the columns ``edge``, ``node`` and any ``role``.

    With labels, ``node`` is categorical, and its categories include the isolated vertices. Without, it
    holds numbers, and ``attrs["num_vertices"]`` is n. Empty edges are refused. Needs the ``pandas`` extra.

    ``like`` is the DataFrame that ``h`` was drawn from, with ``columns`` as `from_pandas` took them. The
    result has its edge names, and each of its columns that depends only on the edge, or only on the node.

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
    if h.role_names:
        frame["role"] = pd.Categorical.from_codes(h.roles.astype(np.int16), h.role_names)  # type: ignore[union-attr]
    if h.labels is None:
        frame.attrs["num_vertices"] = h.num_vertices
    if like is not None:
        return _described(h, frame, like, columns)
    if columns:
        raise InputError(
            f"{argument(next(iter(columns)))} names a column of like; pass {argument('like')}, "
            "or leave it out"
        )
    warn_of_weights(h, "a table of incidences")
    return frame


def _described(h: Hypergraph, frame: Any, like: Any, given: dict[str, Hashable]) -> Any:
    original, ours = _from_pandas(like, **given)
    require_like(h, vertex_names(original), original.sizes())
    result = frame.rename(columns=ours)
    others, lost = [c for c in like.columns if c not in ours.values()], []
    firsts = [like.drop_duplicates(ours[key]) for key in ("edge", "node")]
    rows = [frame["edge"], firsts[1].set_index(ours["node"]).index.get_indexer(frame["node"].astype(object))]
    for column in [ours["edge"], *others]:
        fits = [
            len(like.drop_duplicates([ours[key], column])) == len(first)
            for key, first in zip(ours, firsts, strict=False)
        ]
        if any(fits):
            result[column] = firsts[fits.index(True)][column].array.take(rows[fits.index(True)])
        else:
            lost.append(column)
    warn_left_out("like", f"the columns {show(lost)} for single incidences" * bool(lost))
    return result[[c for c in dict.fromkeys([*like.columns, *result.columns]) if c not in lost]]


def _column(frame: Any, given: Hashable, option: str) -> Hashable:
    found: list[Hashable] = [
        c for c in frame if (str(c).lower() in _USUAL[option] if given is None else c == given)
    ]
    if len(found) != 1:
        raise InputError(
            f"the columns {show(list(frame.columns))} have no single one called {show(given or option)}; "
            f"name it with {argument(option)}, "
            f"or use Hypergraph.from_edges if each row is an edge"
        )
    if (column := frame[found[0]]).hasnans:
        row = column.index[column.isna()][0]
        raise InputError(f"the {option} in row {show(row)} is missing; fill it in, or drop the row")
    return found[0]


def _from_pandas(
    frame: Any, edge: Hashable = None, node: Hashable = None, role: Hashable = None
) -> tuple[Hypergraph, dict[str, Hashable]]:
    """The hypergraph, and the columns that were read."""
    require_type(frame, require("pandas", "pandas", "from_pandas").DataFrame, "a pandas DataFrame")
    chosen = {"edge": _column(frame, edge, "edge"), "node": _column(frame, node, "node")}
    if role is None:
        usual = [c for c in frame if str(c).lower() in _USUAL["role"] and c not in chosen.values()]
        role = next(
            (c for c in usual if not frame[c].hasnans and 0 < len(set(map(str, frame[c].unique()))) < 256),
            None,
        )
        role = usual[0] if usual and frame.empty and frame[usual[0]].dtype == "category" else role
        if usual and role is None:
            warn(
                f"the column {show(usual[0])} has gaps or over 255 values, and was left out; "
                f"pass {argument('role', False)}"
            )
    edges, nodes = frame[chosen["edge"]], frame[chosen["node"]]
    try:
        edge_of, (members, names) = edges.factorize()[0], nodes.factorize()
    except TypeError as error:
        raise InputError(f"a cell holds several values ({error}); call DataFrame.explode first") from None
    role_names, sides = None, len(edge_of) and edge_of.max() + 1
    if role is not None and role is not False:
        chosen["role"] = _column(frame, role, "role")
        cells = frame[chosen["role"]]
        is_coded = cells.dtype == "category"
        codes, found = (cells.cat.codes.to_numpy(), cells.cat.categories) if is_coded else cells.factorize()
        role_names, places = ordered_roles(list(map(str, found)))
        edge_of, sides = edge_of * len(role_names) + places[codes], sides * len(role_names)
    order, sizes = np.argsort(edge_of, kind="stable"), np.bincount(edge_of, minlength=sides)
    n = frame.attrs.get("num_vertices")
    if nodes.dtype == "category":
        members, names = nodes.cat.codes.to_numpy(), nodes.cat.categories
    if nodes.dtype.kind in "iu" and type(n) is int and nodes.between(0, n - 1).all():
        h = assemble(nodes.to_numpy(np.int64)[order], sizes, n, None)
    else:
        h = from_named(members[order], sizes, names.tolist())
    return (folded(h, role_names) if role_names else h), chosen


def from_pandas(
    frame: Any, *, edge: Hashable = None, node: Hashable = None, role: Hashable = None
) -> Hypergraph:
    """From a DataFrame with a row for each incidence.

    Edges are numbered in order of appearance. Nodes become labels unless they are exactly 0 to n − 1.
    ``edge``, ``node`` and ``role`` name the columns, where these are not called so (or "vertex", or
    "direction"). ``role=False`` passes over the roles. `to_pandas` can put other columns back.

    >>> import pandas as pd
    >>> frame = pd.DataFrame({"paper": ["p", "q", "p"], "author": ["ann", "bo", "bo"]})
    >>> h = from_pandas(frame, edge="paper", node="author")
    >>> h.labels, h.degrees().tolist()
    (['ann', 'bo'], [1, 2])
    """
    h = _from_pandas(frame, edge, node, role)[0]
    if "weight" in frame and (frame["weight"] != 1).any():
        warn_left_out("the table", "weights")
    return h
