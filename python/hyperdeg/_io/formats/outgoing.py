"""Everything that `write` accepts, in the one form that writers take."""

import copy
import hashlib
from abc import ABC, abstractmethod
from collections.abc import Generator, Hashable, Iterator
from contextlib import closing
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ..._model.errors import InputError
from ..._model.hypergraph import Hypergraph
from ..._model.job import Job
from ..._verbs.stream import Stream
from .batch import BATCH_MEMBERS, Batch


class Outgoing(ABC):
    """Edges to write, and what can be known of them beforehand."""

    k: int | None
    num_vertices: int
    labels: list[Hashable] | None
    seed: int | None
    shard: tuple[int, int] | None = None
    """The index and count of a numbered part of a whole."""
    is_whole = True
    is_bare = False
    """Whether a manifest says what the vertices are, so that the file need not."""
    joins_others = False
    """Whether the text of a shard is meant to be appended to that of the one before."""

    def __init__(self, source: Hypergraph | Stream) -> None:
        self.k, self.num_vertices, self.seed = source.k, source.num_vertices, source.seed
        self._source, labels = source, source.labels
        # A pandas Series has such labels by default, and they say nothing.
        plain = labels is None or (labels[:1] in ([], [0]) and labels == list(range(len(labels))))
        self.labels = None if plain else labels

    @property
    @abstractmethod
    def num_edges(self) -> int: ...

    @property
    @abstractmethod
    def incidences(self) -> int: ...

    @abstractmethod
    def _batches(self, threads: int) -> Generator[Batch, None, None]: ...

    @abstractmethod
    def used(self) -> NDArray[np.bool_]:
        """Whether each vertex lies in an edge of the whole."""

    @abstractmethod
    def span(self) -> tuple[int, int]:
        """The first vertex in an edge of the whole, and the one after the last; (0, 0) with no edges."""

    @abstractmethod
    def part(self, index: int, count: int) -> "Outgoing":
        """Part ``index`` of ``count``, with vertices as numbers."""

    @abstractmethod
    def identity(self) -> dict[str, object]:
        """The parameters that fix the edges of the whole."""

    def communities(self) -> NDArray[Any] | None:
        """The community of each vertex. A stream makes the array anew each time."""
        return self._source.communities

    def has_empty_edge(self) -> bool:
        return False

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

    def require_no_empty_edge(self, format_name: str) -> None:
        if self.has_empty_edge():
            raise InputError(f"an edge is empty, which {format_name} cannot hold; write HIF or Parquet")


def _slices(h: Hypergraph, edges: range, k: int | None, members: int) -> Generator[Batch, None, None]:
    """These edges in batches of about so many ``members``. They have offsets unless all have size ``k``."""
    step = max(1, members * h.num_edges // max(1, len(h.members), h.num_edges))
    for start in edges[::step]:
        stop = min(start + step, edges.stop)
        first, last = (start * k, stop * k) if k else h.offsets[[start, stop]]
        yield Batch(np.ascontiguousarray(h.members[first:last]), k or h.offsets[start : stop + 1] - first)


class _Stored(Outgoing):
    def __init__(self, h: Hypergraph) -> None:
        super().__init__(h)
        self._h, self._range = h, range(h.num_edges)

    def _start(self, edge: int) -> int:
        return edge * self.k if self.k else int(self._h.offsets[edge])

    @property
    def num_edges(self) -> int:
        return len(self._range)

    @property
    def incidences(self) -> int:
        return self._start(self._range.stop) - self._start(self._range.start)

    def _batches(self, threads: int) -> Generator[Batch, None, None]:
        return _slices(self._h, self._range, self.k, BATCH_MEMBERS)

    def used(self) -> NDArray[np.bool_]:
        return self._h.degrees() > 0

    def span(self) -> tuple[int, int]:
        members = self._h.members
        return (int(members.min()), int(members.max()) + 1) if len(members) else (0, 0)

    def has_empty_edge(self) -> bool:
        return not self.k and not self._h.sizes().all()

    def part(self, index: int, count: int) -> Outgoing:
        part, m = copy.copy(self), self._h.num_edges
        part._range = range(index * m // count, (index + 1) * m // count)
        part.labels, part.is_whole, part.is_bare = None, False, True
        return part

    def identity(self) -> dict[str, object]:
        members, offsets = hashlib.sha256(), hashlib.sha256()
        for batch in self._batches(1):
            members.update(batch.members.astype("<u4", copy=False).data)
            offsets.update(b"" if self.k else np.diff(batch.offsets).astype("<i8").data)
        return {
            "k": self.k,
            "seed": self.seed,
            "num_vertices": self.num_vertices,
            "num_edges": self.num_edges,
            "edges_sha256": hashlib.sha256(members.digest() + offsets.digest()).hexdigest(),
        }


class _Streamed(Outgoing):
    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._stream = stream
        self.shard, self.is_whole = stream._shard, len(stream) == stream._source.num_chunks

    @property
    def num_edges(self) -> int:
        return self._stream.num_edges

    @property
    def incidences(self) -> int:
        return sum(size * count for size, count in self._stream.sizes.items())

    def _batches(self, threads: int) -> Generator[Batch, None, None]:
        with closing(cast(Generator[Any, None, None], self._stream._chunks(threads, False))) as chunks:
            for chunk in chunks:
                if not isinstance(chunk, Hypergraph):
                    chunk = Hypergraph._of(chunk.reshape(-1), chunk.shape[1], self.num_vertices)
                yield from _slices(chunk, range(chunk.num_edges), self.k, 2 * BATCH_MEMBERS)

    def used(self) -> NDArray[np.bool_]:
        return self._stream._source.used()

    def span(self) -> tuple[int, int]:
        return self._stream._source.span()

    def has_empty_edge(self) -> bool:
        return 0 in self._stream._source.sizes

    def least_text_bytes(self) -> int:
        if not self.is_whole or self.labels is not None:
            return 2 * self.incidences
        # The text is shortest if the largest degrees have the smallest numbers.
        total, first = 2 * self.incidences, 0
        for degree, count in self._stream._source.histogram():
            first += count
            total += degree * sum(min(count, first - 10**e) for e in range(1, len(str(first))))
        return total

    def part(self, index: int, count: int) -> Outgoing:
        part = _Streamed(self._stream if self.shard == (index, count) else self._stream.shard(index, count))
        part.labels, part.is_whole, part.is_bare = None, False, True
        return part

    def identity(self) -> dict[str, object]:
        return self._stream._source.identity()


def as_outgoing(edges: Any) -> Outgoing:
    """Raises InputError for anything that is not a hypergraph."""
    if isinstance(edges, Stream):
        return _Streamed(edges)
    return _Stored(edges if isinstance(edges, Hypergraph) else Hypergraph.from_edges(edges))
