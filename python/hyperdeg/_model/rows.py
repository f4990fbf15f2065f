"""The edges that users pass in memory: arrays, tables and lists of lists."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .checks import counted, first_missing, length_of, listed, show
from .errors import InputError
from .messages import argument, given

_LIBRARIES = {"networkx", "xgi", "hypernetx", "hypergraphx"}
_FROM_MATRIX = "for an incidence matrix, a row a vertex and a column an edge, use hyperdeg.from_scipy"


class Flat(NamedTuple):
    """Edges as they were given: unchecked, in no order within an edge, and perhaps of labels."""

    members: Any
    offsets: NDArray[np.int64]
    roles: NDArray[np.uint8] | None = None
    role_names: tuple[str, ...] | None = None


def adopted(rows: Any) -> Any:
    """Another library's graph, hypergraph or view of edges as a Hypergraph, and anything else as it is."""
    for library in _LIBRARIES & {kind.__module__.partition(".")[0] for kind in type(rows).__mro__}:
        from .._interop.objects import from_object

        return from_object(rows, library)
    return rows


def flatten(rows: Any) -> tuple[Any, NDArray[np.int64]]:
    """All members in one list or array, and the offsets of the edges."""
    if hasattr(rows, "tocsr"):
        raise InputError(f"the edges are a sparse matrix; {_FROM_MATRIX}")
    if hasattr(rows, "__array__") and (array := unmasked(rows)).ndim == 2:
        if array.dtype == bool and array.size:
            raise InputError(f"the edges hold True and False, which are no vertices; {_FROM_MATRIX}")
        flat = array.reshape(-1) if array.dtype.kind in "iuf" else array.reshape(-1).tolist()
        return flat, np.arange(len(array) + 1, dtype=np.int64) * array.shape[1]
    if isinstance(rows, (str, os.PathLike)):
        raise InputError(
            f"the edges are {show(os.fspath(rows))}; pass a list of edges, or open a file with hyperdeg.read"
        )
    if isinstance(rows, bytes) or not isinstance(rows, Iterable):
        raise InputError(f"the edges are {given(rows)}; pass a list of edges, each a list of vertices")
    edges = listed(rows.values() if isinstance(rows, Mapping) else rows, "the edges")
    kinds = set(map(type, edges))
    if odd := {kind for kind in kinds if issubclass(kind, (str, bytes)) or not hasattr(kind, "__len__")}:
        index = next(i for i, edge in enumerate(edges) if type(edge) in odd)
        raise InputError(f"edge {index} is {show(edges[index])}; give each edge as a list of vertices")
    if any(hasattr(kind, "mask") for kind in kinds):
        _refuse_mask(np.fromiter(map(np.ma.is_masked, edges), bool, len(edges)))
    sizes = np.fromiter(map(length_of if range in kinds else len, edges), np.float64, len(edges))
    flat = listed(chain.from_iterable(edges), "the members of the edges", int(sizes.sum()))
    offsets = np.zeros(len(edges) + 1, np.int64)
    offsets[1:] = sizes.cumsum()
    return flat, offsets


def checked_role_names(names: Iterable[Any]) -> tuple[str, ...]:
    names = tuple(names)
    if not 0 < len(set(names)) == len(names) < 256 or not all(isinstance(r, str) and r for r in names):
        raise InputError(f"the roles are {given(names)}; use 1 to 255 different names, such as tail and head")
    return names


def interleaved(rows_of: Mapping[str, Any]) -> Flat:
    """The edges that have, in each role, the members that its list gives them."""
    names = checked_role_names(rows_of)
    flats, offsets = zip(*map(flatten, rows_of.values()), strict=True)
    if len(set(map(len, offsets))) > 1:
        counts = ", ".join(f"{name} has {len(ends) - 1:,}" for name, ends in zip(names, offsets, strict=True))
        raise InputError(f"the roles differ in their edges ({counts}); give [] where an edge lacks a role")
    sizes = np.diff(offsets).T
    roles = np.tile(np.arange(len(names), dtype=np.uint8), len(sizes)).repeat(sizes.reshape(-1))
    are_arrays = all(isinstance(flat, np.ndarray) for flat in flats)
    by_role = np.concatenate(flats) if are_arrays else np.fromiter(chain(*flats), object, len(roles))
    members = np.empty_like(by_role)
    members[np.argsort(roles, kind="stable")] = by_role
    return Flat(members if are_arrays else members.tolist(), np.sum(offsets, axis=0), roles, names)


def selected(offsets: NDArray[np.int64], index: Any) -> tuple[Any, Any, NDArray[np.int64]]:
    """The edges that a mask, a slice or some indices select, their members' places, and their offsets."""
    try:
        kept = np.arange(len(offsets) - 1)[index]
        sizes = np.diff(offsets)[kept]
        ends = np.concatenate([[0], sizes]).cumsum()
    except (IndexError, ValueError, TypeError):
        edges = counted(len(offsets) - 1, "edge")
        raise IndexError(f"{show(index)} is neither a mask of the {edges} nor indices among them") from None
    return kept, np.arange(ends[-1]) + np.repeat(offsets[kept] - ends[:-1], sizes), ends


def as_weights(values: Any, noun: str, keys: Sequence[Hashable]) -> NDArray[Any] | None:
    """A new array of int64 or float64, with a weight for each key, from a list or a mapping."""
    if values is None:
        return None
    is_mapping = isinstance(values, Mapping) or (hasattr(values, "to_dict") and noun == "vertex")
    items = list(map(dict(values).get, keys)) if is_mapping else values
    with suppress(ValueError, TypeError):
        array = np.asarray(items)
        if array.shape == (len(keys),) and array.dtype.kind in "biuf" and np.isfinite(array).all():
            return array.astype(np.int64 if array.dtype.kind != "f" and (array < 2**63).all() else np.float64)
    raise InputError(
        f"{noun}_weights is {given(values)}; give one finite number for each {noun}, {len(keys):,} in all"
    )


def _refuse_mask(mask: NDArray[np.bool_]) -> None:
    if mask.any():
        raise InputError(
            f"edge {np.argwhere(mask)[0, 0]} has a masked vertex; if the mask pads edges of mixed sizes, "
            "pass [row.compressed() for row in rows]"
        )


def unmasked(rows: Any) -> NDArray[Any]:
    """``rows`` as a plain array, which would show whatever a mask hides."""
    if isinstance(rows, np.ndarray) and hasattr(rows, "mask"):
        _refuse_mask(np.atleast_1d(rows.mask))
    return np.asarray(rows)


def edge_at(offsets: NDArray[np.int64], member: int) -> int:
    """The edge that holds the member at this place."""
    return int(np.searchsorted(offsets, member, side="right")) - 1


def holds_labels(flat: Any) -> bool:
    kinds = set(map(type, flat)) if isinstance(flat, list) else set()
    return any(not issubclass(kind, (int, float, np.number, type(None))) for kind in kinds)


def distinct(labels: Iterable[Hashable]) -> list[Hashable]:
    """``labels`` as a new list, in which none occurs twice."""
    try:
        names = labels.tolist() if isinstance(labels, np.ndarray) else listed(labels, "the labels")
        last = dict(zip(names, range(len(names)), strict=True))
    except TypeError as error:
        raise InputError(f"labels are {given(labels)} ({error}); pass a list of strings or numbers") from None
    if len(last) < len(names):
        twice = next(name for i, name in enumerate(names) if last[name] != i)
        raise InputError(f"the label {show(twice)} occurs twice; give each vertex its own")
    return names


def number(
    flat: list[Hashable], offsets: NDArray[np.int64], names: list[Hashable] | None
) -> tuple[NDArray[np.uint32], list[Hashable]]:
    """The vertex of each label in ``flat``, and the label of each vertex."""
    try:
        known = list(dict.fromkeys(flat)) if names is None else names
        vertex_of = dict(zip(known, range(len(known)), strict=True))
        members = np.fromiter(map(vertex_of.__getitem__, flat), np.uint32, len(flat))
    except TypeError as error:
        raise InputError(f"a vertex cannot be a label ({error}); use numbers or strings") from None
    except KeyError as error:
        raise InputError(f"an edge holds {show(error.args[0])}, which is not in labels; add it") from None
    if names is None and (missing := first_missing(known)) is not None:
        raise InputError(
            f"a vertex of edge {edge_at(offsets, int(np.argmax(members == missing)))} is "
            f"{show(known[missing])}; leave missing values out, as edges may differ in size"
        )
    return members, known


def converter_for(rows: Any) -> str | None:
    """Advice, where ``rows`` is a table that looks like something else than one edge a row."""
    columns = [str(name).lower() for name in getattr(rows, "columns", ())]
    if "edge" in columns and {"node", "vertex"} & {*columns}:
        return "the edges look like a table with a row for each incidence; for that, use hyperdeg.from_pandas"
    try:
        # Nearly all real edges are told from a matrix by their first few rows.
        is_matrix = len(rows) > 1 and _is_matrix(np.asarray(rows[:8])) and _is_matrix(np.asarray(rows))
    except (TypeError, ValueError, LookupError):
        return None
    if is_matrix:
        return f"the edges hold only 0 and 1; {_FROM_MATRIX}"
    is_pairs = len(columns) == 2 < len(rows) and hasattr(rows, "iloc")
    if is_pairs and not rows.iloc[:, 0].isin(rows.iloc[:, 1]).any():
        edge, node = map(argument, ("edge", "node"), rows.columns)
        return (
            f"the two columns share no value, but were taken for a graph; if it is one, pass "
            f"its .to_numpy(), and if a row is an incidence, use from_pandas(frame, {edge}, {node})"
        )
    if len(rows) == 2 and hasattr(rows, "__array__") and _is_index(np.asarray(rows)):
        return "the edges look like a row of vertices above a row of edges; use hyperdeg.from_hyperedge_index"
    return None


def _is_index(table: NDArray[Any]) -> bool:
    """Whether the second of two rows numbers edges from 0, each at least twice on average."""
    if table.ndim != 2 or table.dtype.kind not in "iu" or table.shape[1] < 6:
        return False
    count = int(table[1].max()) + 1
    return 2 <= count <= table.shape[1] // 2 and np.array_equal(np.unique(table[1]), np.arange(count))


def _is_matrix(table: NDArray[Any]) -> bool:
    if table.ndim != 2 or table.dtype.kind not in "iufO" or table.size < 6:
        return False
    if table.shape[1] > 2 and isinstance(table[0, 0], str):  # a column of names
        table = table[:, 1:]
    binary = table.shape[1] > 1 and bool(((table == 0) | (table == 1)).all())
    return binary and (table.shape[1] > 2 or bool((table[:, 0] == table[:, 1]).any()))
