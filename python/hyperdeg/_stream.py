"""A hypergraph as a lazy sequence of chunks."""

import copy
import operator
from collections import deque
from collections.abc import Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from ._checks import edge_size, show, whole_number
from ._chunks import ChunkSource, plan_chunks
from ._errors import InputError
from ._job import Job, Progress, check_progress, running, thread_count
from ._seeds import SeedLike, resolve_seed
from ._sequence import DegreesLike, as_sequence, require_plausible


class _StoppedError(Exception):
    """Ends the chunks in progress once their reader has gone."""


class Stream:
    """The edges of a random simple hypergraph, in chunks that are computed when asked for.

    ``len(s)`` counts the chunks and ``s[i]`` computes one, a (rows, k) array. Chunks differ in length,
    and one next to a very large degree may have no rows. Iterating computes them on all cores, in
    order. A stream can be pickled, and used any number of times. `stream` makes one.
    """

    def __init__(self, source: ChunkSource, threads: int | None, progress: Progress) -> None:
        self._source, self._threads, self._progress = source, threads, progress
        self._indices = range(source.num_chunks)
        self._shard: tuple[int, int] | None = None
        self._num_edges: int | None = source.sequence.total // source.k

    @property
    def k(self) -> int:
        """The edge size."""
        return self._source.k

    @property
    def seed(self) -> int:
        """An integer that repeats the stream."""
        return self._source.seed

    @property
    def labels(self) -> list[Hashable] | None:
        """The label of each vertex, or None."""
        return self._source.sequence.labels

    @property
    def num_vertices(self) -> int:
        """The number of vertices of the whole hypergraph."""
        return self._source.sequence.num_vertices

    @property
    def num_edges(self) -> int:
        """The number of edges in this stream. A shard counts them, much faster than it could make them."""
        if self._num_edges is None:
            self._num_edges = sum(self._chunk_rows())
        return self._num_edges

    def shard(self, index: int, count: int) -> "Stream":
        """Part ``index`` of ``count``, from 0. The parts, in order, are the whole stream.

        They hold nearly equal numbers of chunks, so some are empty where there are fewer chunks than parts.
        """
        count = whole_number(count, "the number of shards", 1)
        index = whole_number(index, f"the index of a shard of {count}", 0, count - 1)
        part = copy.copy(self)
        part._indices = self._indices[index * len(self) // count : (index + 1) * len(self) // count]
        # A shard of a shard is not one of the numbered parts of the whole.
        part._shard = (index, count) if self._indices == range(self._source.num_chunks) else None
        part._num_edges = self._num_edges if count == 1 else None
        return part

    def to_dask(self) -> Any:
        """A Dask array of the edges, whose blocks are computed on the workers. Needs the ``dask`` extra.

        Its shape is known, unless it has over 10¹¹ entries; ``compute_chunk_sizes()`` then finds it.
        """
        from ._dask import as_dask_array

        return as_dask_array(self._source, self._indices, Job(thread_count(self._threads)))

    def __len__(self) -> int:
        return len(self._indices)

    def __getitem__(self, index: SupportsIndex) -> NDArray[np.uint32]:
        try:
            chunk = self._indices[operator.index(index)]
        except TypeError:
            raise TypeError(
                f"the index is {show(index)}; use an integer, or .shard(i, n) for a part"
            ) from None
        except IndexError:
            raise IndexError(f"there is no chunk {index} in a stream of {len(self)} chunks") from None
        return self._source.edges(chunk, chunk + 1, Job(thread_count(self._threads)))

    def __iter__(self) -> Iterator[NDArray[np.uint32]]:
        return self._chunks(self._threads, self._progress)

    def __array__(self, *args: object, **kwargs: object) -> NDArray[Any]:
        raise InputError("a stream is not one array; use numpy.concatenate(list(stream)), or generate")

    def __getstate__(self) -> dict[str, object]:
        # A progress function belongs to this process, and often cannot be pickled.
        return {**self.__dict__, "_progress": self._progress is True}

    def __repr__(self) -> str:
        part = f", shard {self._shard[0]}/{self._shard[1]}" if self._shard else ""
        chunks = f"{len(self):,} chunks{part}"
        return f"<Stream: {self.num_vertices:,} vertices, k={self.k}, {chunks}, seed {self.seed}>"

    def _chunk_rows(self) -> list[int]:
        cuts = list(range(self._indices.start, self._indices.stop + 1))
        return self._source.count(cuts, Job(thread_count(self._threads)))

    def _identity(self) -> dict[str, object]:
        """The parameters that fix the bytes of every shard."""
        return self._source.identity()

    def _chunks(self, threads: int | None, progress: Progress) -> Iterator[NDArray[np.uint32]]:
        with running(threads, progress, self.num_edges if progress else None, "streaming") as job:
            for chunk in self._read_ahead(job.threads):
                yield chunk
                if job.advance:
                    job.advance(len(chunk))

    def _read_ahead(self, threads: int) -> Iterator[NDArray[np.uint32]]:
        if threads == 1 or len(self) < 2:
            yield from (self._source.edges(index, index + 1, Job(threads)) for index in self._indices)
            return
        stopped = False

        def end_if_stopped(work: int) -> None:
            if stopped:
                raise _StoppedError

        pending: deque[Future[NDArray[np.uint32]]] = deque()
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
    degrees: DegreesLike,
    k: int,
    *,
    seed: SeedLike = None,
    chunk_edges: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Stream:
    """The hypergraph that `generate` gives, as a lazy sequence of chunks.

    Any chunk is computed alone from the degrees and the seed. Memory follows the chunk and the largest
    degree, not σ; with a `Degrees`, not n either. A sequence whose parallel edges cannot be repaired
    within their chunks is built in memory instead, and raises InputError if it does not fit.

    Parameters
    ----------
    degrees, k, seed, threads, progress
        As for `generate`. Threads and progress apply to iterating.
    chunk_edges
        About how many edges a chunk holds; by default 4 MB of them. The hypergraph does not depend on it.

    Examples
    --------
    >>> from hyperdeg import Degrees
    >>> s = stream(Degrees.regular(10**9, 30), k=3, seed=7)
    >>> s.num_edges, s[len(s) // 2].shape[1]
    (10000000000, 3)
    """
    check_progress(progress)
    k, sequence = edge_size(k), as_sequence(degrees, threads)
    require_plausible(sequence, k)
    edges = (1 << 20) // k if chunk_edges is None else whole_number(chunk_edges, "chunk_edges", 1)
    source = plan_chunks(sequence, k, resolve_seed(seed), edges, Job(thread_count(threads)))
    return Stream(source, threads, progress)
