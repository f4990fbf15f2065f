"""A hypergraph as a lazy sequence of chunks."""

import copy
import operator
from collections import deque
from collections.abc import Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any, SupportsIndex

from numpy.typing import NDArray

from .._model.checks import show, whole_number
from .._model.communities import Composition
from .._model.errors import InputError, warn
from .._model.job import Job, Progress, check_progress, running, thread_count
from .._model.memory import require_memory
from .._model.report import Report
from .._model.roles import Roles
from .._model.seeds import SeedLike
from .._model.sequence import DegreesLike
from .._model.sizes import SizesLike
from .chunks import ChunkSource
from .generate import warn_of_repairs
from .planting import CommunitiesWanted, Spread
from .request import Method, as_request
from .source import CHUNK_INCIDENCES, PerVertex, Source

# So few incidences in memory are not worth a warning.
_TRIFLE = 4096


class _StoppedError(Exception):
    """Ends the chunks in progress once their reader has gone."""


class Stream:
    """The edges of a random hypergraph, in chunks that are computed when asked for.

    ``len(s)`` counts the chunks and ``s[i]`` computes one: a (rows, k) array if the stream was made with
    ``k``, and else a `Hypergraph`. Chunks differ in length, and some may have no edges.
    Iterating computes them on all cores, in order. A stream can be pickled, and used any number of times.
    `stream` and `enlarge_stream` make one.
    """

    def __init__(self, source: Source[Any], threads: int | None, progress: Progress) -> None:
        self._source, self._threads, self._progress = source, threads, progress
        self._indices = range(source.num_chunks)
        self._shard: tuple[int, int] | None = None
        self._sizes: dict[int, int] | None = source.sizes

    @property
    def k(self) -> int | None:
        """The size that all edges share, or None."""
        return self._source.k

    @property
    def seed(self) -> int:
        """An integer that repeats the stream."""
        return self._source.seed

    @property
    def labels(self) -> list[Hashable] | None:
        """The label of each vertex, or None."""
        return self._source.labels

    @property
    def communities(self) -> NDArray[Any] | None:
        """A new array with the community of each vertex, or None."""
        return self._whole("communities")

    @property
    def vertex_weights(self) -> NDArray[Any] | None:
        """A new array with the weight of each vertex, or None. The chunks have the weights of their edges."""
        return self._whole("vertex_weights")

    @property
    def role_names(self) -> tuple[str, ...] | None:
        """The names of the roles, or None."""
        return self._source.role_names

    @property
    def kind(self) -> tuple[int, ...] | None:
        """Where chunks are arrays with roles: the number of columns that each role has, in turn."""
        return self._source.kind

    @property
    def in_memory(self) -> bool:
        """Whether the whole hypergraph had to be built. Each unpickled copy then builds it anew."""
        return self._source.in_memory

    @property
    def report(self) -> Report:
        """The route, and whether its bytes are stable. Repairs are not counted."""
        return self._source.report

    @property
    def num_vertices(self) -> int:
        """The number of vertices of the whole hypergraph."""
        return self._source.num_vertices

    @property
    def sizes(self) -> dict[int, int]:
        """The number of edges of each size in this stream. A shard counts them without making them."""
        if self._sizes is None:
            # Counting in slices keeps all threads busy.
            cuts = [*self._indices[:: max(1, len(self) // 256)], self._indices.stop]
            counts: dict[int, int] = {}
            for part in self._source.count(cuts, Job(thread_count(self._threads))):
                counts.update({size: counts.get(size, 0) + count for size, count in part})
            self._sizes = dict(sorted(counts.items()))
        return dict(self._sizes)

    @property
    def num_edges(self) -> int:
        """The number of edges in this stream."""
        return sum(self.sizes.values())

    def shard(self, index: int, count: int) -> "Stream":
        """Part ``index`` of ``count``, from 0. The parts, in order, are the whole stream.

        They cost nearly the same and hold whole chunks, so some are empty where there are fewer chunks than
        parts.
        """
        count = whole_number(count, "the number of shards", 1)
        index = whole_number(index, f"the index of a shard of {count}", 0, count - 1)
        part = copy.copy(self)
        part._indices = self._indices[index * len(self) // count : (index + 1) * len(self) // count]
        # A shard of a shard is not one of the numbered parts of the whole.
        part._shard = (index, count) if self._indices == range(self._source.num_chunks) else None
        part._sizes = self._sizes if count == 1 else None
        return part

    def to_dask(self) -> Any:
        """The edges as a Dask collection that is computed on the workers. Needs the ``dask`` extra.

        With ``k`` it is an array. Its shape is known, unless it has over 10¹¹ entries;
        ``compute_chunk_sizes()`` then finds it. Otherwise it is a bag of Hypergraphs without labels, one
        a partition.
        """
        from .dask import as_dask

        return as_dask(self._source, self._indices, Job(thread_count(self._threads)))

    def __len__(self) -> int:
        return len(self._indices)

    def __getitem__(self, index: SupportsIndex) -> Any:
        try:
            chunk = self._indices[operator.index(index)]
        except TypeError:
            raise TypeError(
                f"the index is {show(index)}; use an integer, or .shard(i, n) for a part"
            ) from None
        except IndexError:
            raise IndexError(f"there is no chunk {index} in a stream of {len(self)} chunks") from None
        return self._source.edges(chunk, chunk + 1, Job(thread_count(self._threads)))

    def __iter__(self) -> Iterator[Any]:
        yield from self._chunks(self._threads, self._progress)
        if isinstance(self._source, ChunkSource) and len(self) == self._source.num_chunks:
            warn_of_repairs(self.report.route, *self._source.core().repairs)

    def __array__(self, *args: object, **kwargs: object) -> NDArray[Any]:
        raise InputError("a stream is not one array; use generate, or with k numpy.concatenate(list(stream))")

    def __getstate__(self) -> dict[str, object]:
        # A progress function belongs to this process, and often cannot be pickled.
        return {**self.__dict__, "_progress": self._progress is True}

    def __repr__(self) -> str:
        part = f", shard {self._shard[0]}/{self._shard[1]}" if self._shard else ""
        sizes = f"k={self.k}" if self.k else "mixed sizes"
        chunks = f"{len(self):,} chunks{part}"
        return f"<Stream: {self.num_vertices:,} vertices, {sizes}, {chunks}, seed {self.seed}>"

    def _whole(self, name: PerVertex) -> NDArray[Any] | None:
        if (none := self._source.per_vertex(name, 0, 0)) is not None:
            what = f"listing the {name} of {self.num_vertices:,} vertices"
            require_memory((4 + none.itemsize) * self.num_vertices, what, "write them to a file instead")
        return self._source.per_vertex(name, 0, self.num_vertices)

    def _chunks(self, threads: int | None, progress: Progress) -> Iterator[Any]:
        with running(threads, progress, self.num_edges if progress else None, "streaming") as job:
            for chunk in self._read_ahead(job.threads):
                yield chunk
                if job.advance:
                    job.advance(len(chunk))

    def _read_ahead(self, threads: int) -> Iterator[Any]:
        if threads == 1 or len(self) < 2:
            yield from (self._source.edges(index, index + 1, Job(threads)) for index in self._indices)
            return
        stopped = False

        def end_if_stopped(work: int) -> None:
            if stopped:
                raise _StoppedError

        pending: deque[Future[Any]] = deque()
        with ThreadPoolExecutor(threads, "hyperdeg") as pool:
            try:
                for index in self._indices:
                    pending.append(pool.submit(self._source.edges, index, index + 1, Job(1, end_if_stopped)))
                    if len(pending) > 2 * threads:
                        yield pending.popleft().result()
                while pending:
                    yield pending.popleft().result()
            finally:
                stopped = True
                pool.shutdown(cancel_futures=True)


def stream(
    degrees: DegreesLike | Roles,
    k: int | tuple[int, ...] | None = None,
    *,
    sizes: SizesLike | None = None,
    method: Method = "auto",
    seed: SeedLike = None,
    allow_parallel: bool = False,
    allow_overlap: bool = False,
    communities: CommunitiesWanted | None = None,
    mixing: float | None = None,
    composition: Composition = "majority",
    spread: Spread = "even",
    chunk_edges: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Stream:
    """The hypergraph that `generate` gives, as a lazy sequence of chunks.

    Any chunk is computed alone from the degrees and the seed. Memory follows the chunk and the largest
    degree, not σ; with a `Degrees`, not n either. With ``k`` the rows are those of
    `generate`. With ``sizes`` or ``communities`` the edges are, in another order: communities come one by
    one.

    Parameters
    ----------
    degrees, k, sizes, method, seed, allow_parallel, allow_overlap, communities, mixing, composition, spread
        As for `generate`. With `Roles` and ``k``, the columns of a chunk go role by role.
    threads, progress
        As for `generate`. Progress applies to iterating.
    chunk_edges
        About how many edges a chunk holds; by default 4 MB of them. The hypergraph does not depend on it.

    Warns
    -----
    HyperdegWarning
        Defects cannot be repaired within their chunks, so the hypergraph is built in memory; see
        `Stream.in_memory`. If it does not fit, that is an InputError.

    Examples
    --------
    >>> from hyperdeg import Degrees
    >>> s = stream(Degrees.regular(10**9, 30), k=3, seed=7)
    >>> s.num_edges, s[len(s) // 2].shape[1]
    (10000000000, 3)
    """
    check_progress(progress)
    planting = communities, mixing, composition, spread
    request = as_request(degrees, k, sizes, seed, threads, allow_parallel, method, planting, allow_overlap)
    request, total = replace(request, sizes=replace(request.sizes, each=None)), request.sizes.total
    if chunk_edges is None:
        chunk_edges = max(1, CHUNK_INCIDENCES * request.sizes.num_edges // max(1, total))
    kind = tuple(map(int, k)) if request.roles and k is not None else None  # type: ignore[arg-type]
    source = ChunkSource(
        request, whole_number(chunk_edges, "chunk_edges", 1), Job(thread_count(threads)), kind
    )
    if source.in_memory and total > _TRIFLE:
        warn(
            f"the stream holds all {total:,} incidences in memory, since they are too dense or skewed to be "
            f"repaired chunk by chunk (route: {source.route}); each process that makes a shard builds it all"
        )
    return Stream(source, threads, progress)
