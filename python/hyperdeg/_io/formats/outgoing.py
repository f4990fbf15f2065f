"""Everything that `write` accepts, in the one form that writers take."""

import copy
import hashlib
from abc import ABC, abstractmethod
from collections.abc import Generator, Hashable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ..._model.checks import show
from ..._model.errors import InputError, warn
from ..._model.hypergraph import Hypergraph
from ..._model.job import Job, thread_count
from ..._model.messages import argument
from ..._model.rows import as_weights
from ..._verbs.source import PerVertex, Whole
from ..._verbs.stream import Stream
from ..attributes import Attributes
from .batch import BATCH_MEMBERS, Batch

KEEP_ROLES = f"HIF, Parquet, a folder or {argument('format', 'incidences')}"


class Outgoing(ABC):
    """Edges to write, and what can be known of them beforehand."""

    shard: tuple[int, int] | None = None
    """The index and count of a numbered part of a whole."""
    is_whole = True
    is_shuffled = False
    is_bare = False
    """Whether a manifest says what the vertices are, so that the file need not."""
    joins_others = False
    """Whether the text of a shard is meant to be appended to that of the one before."""
    like: Attributes | None = None
    """The records of the HIF file that these edges were drawn from."""
    weight_type: np.dtype[Any] | None
    """That of the weights of the edges, if they have any."""

    def __init__(self, source: Hypergraph | Stream, whole: Whole) -> None:
        self.whole, self.k, self.num_vertices, self.seed = whole, source.k, source.num_vertices, source.seed
        self.role_names, labels = source.role_names, source.labels
        self.composition = source.report.composition if source.report else None
        # A pandas Series has such labels by default, and they say nothing.
        plain = labels is None or (labels[:1] in ([], [0]) and labels == list(range(len(labels))))
        self.labels: list[Hashable] | None = None if plain else labels

    @property
    @abstractmethod
    def num_edges(self) -> int: ...

    @property
    @abstractmethod
    def incidences(self) -> int: ...

    @abstractmethod
    def _batches(self, threads: int) -> Generator[Batch, None, None]: ...

    @abstractmethod
    def has_empty_edge(self) -> bool: ...

    @abstractmethod
    def _part(self, index: int, count: int) -> "Outgoing": ...

    def part(self, index: int, count: int) -> "Outgoing":
        """Part ``index`` of ``count``, with vertices as numbers."""
        part = self._part(index, count)
        part.labels, part.is_whole, part.is_bare = None, False, True
        return part

    def identity(self) -> dict[str, object]:
        """The parameters that fix the edges of the whole, and their order."""
        return self.whole.identity()

    @property
    def follows(self) -> bool:
        """Whether its text is appended to another shard's, and so needs no first lines."""
        return self.joins_others and self.shard is not None and self.shard[0] > 0

    def edges_before(self) -> int:
        """The edges of the shards that it `follows`."""
        return 0

    def has(self, name: PerVertex) -> bool:
        return self.whole.per_vertex(name, 0, 0) is not None

    def ranges(self) -> Iterator[tuple[int, int]]:
        """The vertices, a few at a time."""
        n = self.num_vertices
        return ((start, min(start + BATCH_MEMBERS, n)) for start in range(0, n, BATCH_MEMBERS))

    def per_vertex(self, name: PerVertex) -> Iterator[Any]:
        """An array for each of the `ranges`, so that a stream holds nothing for each of its vertices."""
        return (self.whole.per_vertex(name, *ends) for ends in self.ranges() if self.has(name))

    def least_text_bytes(self) -> int:
        """A lower bound on the size of the members as text, each with a separator."""
        return 2 * self.incidences

    def batches(self, job: Job) -> Iterator[Batch]:
        """The edges in order, as contiguous uint32, each batch counted as done once it is written."""
        with closing(self._batches(job.threads)) as batches:
            for batch in batches:
                yield batch
                if job.advance:
                    job.advance(batch.num_edges)

    def require_no_empty_edge(self, title: str) -> None:
        if self.has_empty_edge():
            raise InputError(f"an edge is empty, which {title} cannot hold; write HIF or Parquet")

    def role_number(self, role: str, title: str, pair: tuple[str, str]) -> int:
        """The number of one of the two roles that a format has. It is one that no member has, if need be."""
        names = self.role_names or ()
        if not names or not set(names) <= set(pair):
            have = f"the roles {show(names)}" if names else "none"
            raise InputError(
                f"{title} needs the roles {' and '.join(pair)}, and these edges have {have}; "
                f"name them so, or write {KEEP_ROLES}"
            )
        return (*names, role).index(role)

    def warn_of_labels(self, title: str, first: int) -> None:
        """For a format that only has numbers, counted from ``first``."""
        if self.labels is not None:
            warn(
                f"{title} cannot hold labels, so vertices are written as their positions, counted from "
                f"{first} ({first} is {show(self.labels[0])}); HIF, Parquet, text and folders keep them"
            )


def slices(whole: Batch, edges: range, members: int) -> Generator[Batch, None, None]:
    """These edges in batches of about so many ``members``."""
    step = max(1, members * whole.num_edges // max(1, len(whole.members), whole.num_edges))
    layout = whole.layout
    for start in edges[::step]:
        stop = min(start + step, edges.stop)
        first, last = (start * layout, stop * layout) if isinstance(layout, int) else layout[[start, stop]]
        yield replace(
            whole,
            members=np.ascontiguousarray(whole.members[first:last]),
            layout=layout if isinstance(layout, int) else layout[start : stop + 1] - first,
            roles=None if whole.roles is None else np.ascontiguousarray(whole.roles[first:last]),
            edge_weights=None if whole.edge_weights is None else whole.edge_weights[start:stop],
        )


def _as_batch(h: Hypergraph, k: int | None) -> Batch:
    """It has offsets unless all edges have size ``k``."""
    weights = as_weights(h.edge_weights, "edge", range(h.num_edges))
    return Batch(h.members, k or h.offsets, roles=h.roles, role_names=h.role_names, edge_weights=weights)


class _Held(Whole):
    def __init__(self, h: Hypergraph) -> None:
        self._h, n, communities = h, h.num_vertices, h.communities
        if communities is not None and getattr(communities, "shape", None) != (n,):  # Users assign lists.
            communities = Hypergraph.from_edges(
                [], num_vertices=n, labels=h.labels, communities=communities
            ).communities
        weights = as_weights(h.vertex_weights, "vertex", h.labels or range(n))
        self._values = {"communities": communities, "vertex_weights": weights}

    def per_vertex(self, name: PerVertex, start: int, stop: int) -> NDArray[Any] | None:
        return None if (values := self._values[name]) is None else values[start:stop]

    def used(self) -> NDArray[np.bool_]:
        return self._h.degrees() > 0

    def span(self) -> tuple[int, int]:
        members = self._h.members
        return (int(members.min()), int(members.max()) + 1) if len(members) else (0, 0)

    def part_starts(self) -> tuple[int, ...] | None:
        starts = [0]
        for role in range(len(self._h.role_names or ())):
            own = self._h.members[self._h.roles == role]
            if not len(own) or own.min() < starts[-1]:
                return None
            starts.append(int(own.max()) + 1)
        return tuple(starts[:-1])

    def identity(self) -> dict[str, object]:
        h, names = self._h, ("members", "sizes", "roles", "edge_weights")
        digests = {name: hashlib.sha256() for name in names}
        for batch in slices(_as_batch(h, h.k), range(h.num_edges), BATCH_MEMBERS):
            for name, digest in digests.items():
                values = np.diff(batch.offsets) if name == "sizes" and not h.k else getattr(batch, name, None)
                digest.update(b"" if values is None else little_endian(values).data)
        used = [*digests.values()][: 4 if h.role_names or h.edge_weights is not None else 2]
        edges = hashlib.sha256(b"".join(digest.digest() for digest in used)).hexdigest()
        shown = {name: getattr(h, name) for name in ("k", "seed", "num_vertices", "num_edges")}
        return {**shown, "edges_sha256": edges}


class _Stored(Outgoing):
    def __init__(self, h: Hypergraph) -> None:
        super().__init__(h, _Held(h))
        self._h, self._all, self._range = h, _as_batch(h, h.k), range(h.num_edges)
        self.weight_type = getattr(self._all.edge_weights, "dtype", None)

    def _start(self, edge: int) -> int:
        return edge * self.k if self.k else int(self._h.offsets[edge])

    @property
    def num_edges(self) -> int:
        return len(self._range)

    @property
    def incidences(self) -> int:
        return self._start(self._range.stop) - self._start(self._range.start)

    def _batches(self, threads: int) -> Generator[Batch, None, None]:
        return slices(self._all, self._range, BATCH_MEMBERS)

    def has_empty_edge(self) -> bool:
        return not self.k and not self._h.sizes().all()

    def _part(self, index: int, count: int) -> Outgoing:
        part, m = copy.copy(self), self._h.num_edges
        part._range = range(index * m // count, (index + 1) * m // count)
        return part


class _Streamed(Outgoing):
    def __init__(self, stream: Stream) -> None:
        super().__init__(stream, stream._source)
        self._stream, self._source, self.weight_type = stream, stream._source, stream._source.weight_type
        self.shard, self.is_whole = stream._shard, len(stream) == stream._source.num_chunks

    @property
    def num_edges(self) -> int:
        return self._stream.num_edges

    @property
    def incidences(self) -> int:
        return sum(size * count for size, count in self._stream.sizes.items())

    def _batches(self, threads: int) -> Generator[Batch, None, None]:
        kind = self._stream.kind or ()
        row = np.arange(len(kind), dtype=np.uint8).repeat(kind) if kind else None
        with closing(cast(Generator[Any, None, None], self._stream._chunks(threads, False))) as chunks:
            for chunk in chunks:
                if isinstance(chunk, Hypergraph):
                    whole = _as_batch(chunk, self.k)
                else:
                    roles = None if row is None else np.frombuffer(row.tobytes() * len(chunk), np.uint8)
                    whole = Batch(chunk.reshape(-1), chunk.shape[1], roles=roles, role_names=self.role_names)
                yield from slices(whole, range(len(chunk)), 2 * BATCH_MEMBERS)

    def has_empty_edge(self) -> bool:
        return 0 in self._source.sizes

    def edges_before(self) -> int:
        if not self.follows:
            return 0
        (counts,) = self._source.count([0, self._stream._indices.start], Job(thread_count(None)))
        return sum(count for _, count in counts)

    def least_text_bytes(self) -> int:
        if not self.is_whole or self.labels is not None:
            return 2 * self.incidences
        # The text is shortest if the largest degrees have the smallest numbers.
        total, first = 2 * self.incidences, 0
        for degree, count in self._source.histogram():
            first += count
            total += degree * sum(min(count, first - 10**e) for e in range(1, len(str(first))))
        return total

    def _part(self, index: int, count: int) -> Outgoing:
        return _Streamed(self._stream if self.shard == (index, count) else self._stream.shard(index, count))


def little_endian(values: NDArray[Any]) -> NDArray[Any]:
    return np.ascontiguousarray(values, values.dtype.newbyteorder("<"))


def as_outgoing(edges: Any) -> Outgoing:
    """Raises InputError for anything that is not a hypergraph."""
    if isinstance(edges, Stream):
        return _Streamed(edges)
    return _Stored(edges if isinstance(edges, Hypergraph) else Hypergraph.from_edges(edges))
