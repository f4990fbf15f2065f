"""A stream as a Dask array or bag."""

import uuid
from itertools import pairwise
from typing import Any

import numpy as np

from .._model.extras import require
from .._model.job import Job
from .source import Source

# The incidences in a Dask block: 64 MB, so that a task outweighs its scheduling.
BLOCK_INCIDENCES = 1 << 24
# Counting the rows of more incidences than this would keep the caller waiting for many seconds.
_MOST_COUNTED = 10**11


def _block(source: Source[Any], start: int, stop: int) -> Any:
    # Dask runs one task a core already.
    edges = source.edges(start, stop, Job(1))
    return edges if source.has_rows else [edges]


def as_dask(source: Source[Any], chunks: range, job: Job) -> Any:
    """The edges of ``chunks``. The source is one node of the graph, so it travels once to each worker."""
    k = source.k if source.has_rows else None
    collection = require("dask.array" if k else "dask.bag", "dask", "Stream.to_dask")
    chunk_incidences = max(1, sum(size * count for size, count in source.sizes.items()) // source.num_chunks)
    # A small stream keeps a block a chunk, so that every worker has some.
    step = max(1, min(BLOCK_INCIDENCES // chunk_incidences, len(chunks) // 64))
    cuts = [*(chunks[::step] or [chunks.start]), chunks.stop]

    name, source_key = f"hyperdeg-edges-{uuid.uuid4().hex}", f"hyperdeg-source-{uuid.uuid4().hex}"
    graph: dict[object, object] = {source_key: source.unlabelled()}
    for index, ends in enumerate(pairwise(cuts)):
        graph[(name, index, 0) if k else (name, index)] = (_block, source_key, *ends)
    if not k:
        return collection.Bag(graph, name, len(cuts) - 1)
    rows = [np.nan] * (len(cuts) - 1)
    if len(chunks) * chunk_incidences <= _MOST_COUNTED:
        rows = [dict(sizes).get(k, 0) for sizes in source.count(cuts, job)]
    return collection.Array(graph, name, (tuple(rows), (k,)), meta=np.empty((0, 0), np.uint32))
