"""Everything that `verify` accepts, as batches of edges."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import show
from .._errors import InputError
from .._formats import Batch, scan
from .._hypergraph import Hypergraph, _flatten, _holds_labels
from .._stream import Stream

# Members converted at a time, so that no second copy of a large array is made.
_BATCH = 1 << 23


@dataclass(frozen=True)
class Source:
    """Edges to verify. Those in memory may hold any whole numbers, even negative ones."""

    batches: Callable[[], Iterable[Batch]]
    num_edges: int | None = None
    incidences: int | None = None
    """Known only for edges that are in memory."""
    repeatable: bool = True
    """Whether `batches` may be called again."""
    is_file: bool = False
    ids_given: bool = False
    """Whether the user said what the members are."""


def as_source(edges: Any, file_options: Mapping[str, Any], threads: int | None) -> Source:
    """``file_options`` are arguments of `read`. Raises InputError for anything that is not a hypergraph."""
    given = [name for name, value in file_options.items() if value is not None]
    is_path = isinstance(edges, (str, os.PathLike))
    if is_path or callable(getattr(edges, "read", None)):
        # A pipe has a path too, and gives its bytes only once.
        path = os.path.expanduser(edges) if is_path and edges != "-" else ""
        return Source(
            lambda: scan(edges, threads=threads, **file_options),
            repeatable=os.path.isfile(path) or os.path.isdir(path),
            is_file=True,
            ids_given="ids" in given,
        )
    if given:
        raise InputError(f"{given[0]}= only applies to a file; leave it out")
    if isinstance(edges, Stream):
        return Source(lambda: _chunks(edges, threads))
    if isinstance(edges, Hypergraph):
        return _in_memory(Batch(edges.members, edges.k or edges.offsets, edges.labels))
    if hasattr(edges, "__array__"):
        array = np.asarray(edges)
        if array.ndim == 2 and array.shape[1] and array.dtype.kind in "iuf":
            if np.ma.is_masked(edges):
                raise InputError(
                    "the edges have masked vertices; give edges of mixed sizes as a list of lists"
                )
            return Source(lambda: _rows(array), len(array), array.size)
    flat, offsets = _flatten(edges)
    if _holds_labels(flat):
        numbered = Hypergraph.from_edges(np.fromiter(flat, object, len(flat)).reshape(-1, 1))
        return _in_memory(Batch(numbered.members, offsets, numbered.labels))
    members = np.asarray(flat)
    if members.dtype.kind == "f":  # NumPy would round integers from 2**63 that stand beside small ones
        members = np.array(flat, object)
    return _in_memory(
        Batch(_whole(members, lambda i: np.searchsorted(offsets, i, side="right") - 1), offsets)
    )


def _whole(members: NDArray[Any], edge_of: Callable[[int], object]) -> NDArray[Any]:
    """``members``, after checking that all are whole numbers."""
    if members.dtype.kind in "iu":
        return members
    if members.dtype.kind == "f":
        wrong = ~np.isfinite(members) | (members != np.floor(members))
    else:
        wrong = np.array([not _is_whole(member) for member in members.tolist()], bool)
    if wrong.any():
        first = int(wrong.argmax())
        raise InputError(f"a vertex of edge {edge_of(first)} is {show(members[first])}; use whole numbers")
    return members


def _is_whole(member: object) -> bool:
    if isinstance(member, (float, np.floating)):
        return float(member).is_integer()
    return isinstance(member, (int, np.integer)) and not isinstance(member, bool)


def _chunks(stream: Stream, threads: int | None) -> Iterator[Batch]:
    for chunk in stream._chunks(threads, False):
        yield Batch(chunk.reshape(-1), stream.k, stream.labels)


def _rows(array: NDArray[Any]) -> Iterator[Batch]:
    k = array.shape[1]
    step = max(1, _BATCH // k)
    for start in range(0, len(array), step):
        members = array[start : start + step].reshape(-1)
        yield Batch(_whole(members, lambda i: start + i // k), k)  # noqa: B023 (called at once)


def _in_memory(batch: Batch) -> Source:
    return Source(lambda: [batch], batch.num_edges, len(batch.members))
