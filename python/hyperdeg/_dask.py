"""A stream as a Dask array."""

import uuid
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._chunks import ChunkSource
from ._extras import require
from ._job import Job

# The incidences in a Dask block: 64 MB, so that a task outweighs its scheduling.
BLOCK_INCIDENCES = 1 << 24
# Counting the rows of more incidences than this would keep the caller waiting for many seconds.
_MOST_COUNTED = 10**11


def _block(source: ChunkSource, start: int, stop: int) -> NDArray[np.uint32]:
    # Dask runs one task a core already.
    return source.edges(start, stop, Job(1))


def as_dask_array(source: ChunkSource, chunks: range, job: Job) -> Any:
    """The edges of ``chunks``. The source is one node of the graph, so it travels once to each worker."""
    dask_array = require("dask.array", "dask", "Stream.to_dask")
    chunk_incidences = source.chunk_edges * source.k
    # A small stream keeps a block a chunk, so that every worker has some.
    step = max(1, min(BLOCK_INCIDENCES // chunk_incidences, len(chunks) // 64))
    cuts = [*(chunks[::step] or [chunks.start]), chunks.stop]
    counted = len(chunks) * chunk_incidences <= _MOST_COUNTED
    rows = source.count(cuts, job) if counted else [np.nan] * (len(cuts) - 1)

    name = f"hyperdeg-edges-{uuid.uuid4().hex}"
    source_key = f"hyperdeg-source-{uuid.uuid4().hex}"
    unlabelled = replace(source, sequence=replace(source.sequence, labels=None))
    graph: dict[object, object] = {source_key: unlabelled}
    graph.update({(name, i, 0): (_block, source_key, *ends) for i, ends in enumerate(pairwise(cuts))})
    return dask_array.Array(graph, name, (tuple(rows), (source.k,)), meta=np.empty((0, 0), np.uint32))
