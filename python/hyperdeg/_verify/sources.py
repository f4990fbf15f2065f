"""Everything that `verify` accepts, as batches of edges."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._io.formats import Batch, scan
from .._io.formats.batch import Ids, ReadOptions
from .._io.formats.outgoing import as_outgoing
from .._model.checks import show
from .._model.errors import InputError
from .._model.hypergraph import Hypergraph
from .._model.job import Job, thread_count
from .._model.messages import argument
from .._model.rows import edge_at, flatten, holds_labels, number, unmasked
from .._verbs.stream import Stream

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
    ids: Ids | None = None
    """What the user said the members are."""
    has_gaps: bool = False
    """Whether the format's numbers are names, which need not be consecutive."""
    numbers: NDArray[Any] | None = None
    """All members, where they are bare numbers in memory."""
    num_vertices: int | None = None
    """Known for a Hypergraph and a stream."""


def as_source(edges: Any, file_options: Mapping[str, Any], threads: int | None) -> Source:
    """``file_options`` are arguments of `read`. Raises InputError for anything that is not a hypergraph."""
    given = {name: value for name, value in file_options.items() if value is not None}
    is_path = isinstance(edges, (str, os.PathLike))
    if is_path or callable(getattr(edges, "read", None)):
        # A pipe has a path too, and gives its bytes only once.
        path = os.path.expanduser(edges) if is_path and edges != "-" else ""
        return Source(
            lambda: scan(edges, threads=threads, **given),
            repeatable=os.path.isfile(path) or os.path.isdir(path),
            is_file=True,
            ids=given.get("ids"),
            has_gaps=bool(re.search(r"-(simplices|nverts)\.txt(\.gz)?$", path)),
        )
    ids = ReadOptions(Job(), ids=given.pop("ids", None)).ids
    if given:
        raise InputError(f"{argument(next(iter(given)))} only applies to a file; leave it out")
    source = _without_file(edges, threads)
    if isinstance(edges, (Hypergraph, Stream)):
        source = replace(source, num_vertices=edges.num_vertices)
    return replace(source, ids=ids)


def _without_file(edges: Any, threads: int | None) -> Source:
    if isinstance(edges, Stream):
        return Source(lambda: _chunks(edges, threads))
    if isinstance(edges, Hypergraph):
        batch = Batch(edges.members, edges.k or edges.offsets, edges.labels)
        return _in_memory(replace(batch, roles=edges.roles, role_names=edges.role_names))
    if hasattr(edges, "__array__"):
        array = unmasked(edges)
        if array.ndim == 2 and array.shape[1] and array.dtype.kind in "iuf":
            return Source(lambda: _rows(array), len(array), array.size, numbers=array)
    flat, offsets = flatten(edges)
    if holds_labels(flat):
        members, labels = number(flat, offsets, None)
        return _in_memory(Batch(members, offsets, labels))
    members = np.asarray(flat)
    if members.dtype.kind == "f":  # NumPy would round integers from 2**63 that stand beside small ones
        members = np.array(flat, object)
    return _in_memory(Batch(_whole(members, lambda i: edge_at(offsets, i)), offsets))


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
    labels = stream.labels
    return (
        replace(batch, labels=labels) for batch in as_outgoing(stream).batches(Job(thread_count(threads)))
    )


def _rows(array: NDArray[Any]) -> Iterator[Batch]:
    k = array.shape[1]
    step = max(1, len(array) if array.dtype == np.uint32 and array.flags.c_contiguous else _BATCH // k)
    for start in range(0, len(array), step):
        members = array[start : start + step].reshape(-1)
        yield Batch(_whole(members, lambda i: start + i // k), k)  # noqa: B023 (called at once)


def _in_memory(batch: Batch) -> Source:
    numbers = batch.members if batch.labels is None else None
    return Source(lambda: [batch], batch.num_edges, len(batch.members), numbers=numbers)
