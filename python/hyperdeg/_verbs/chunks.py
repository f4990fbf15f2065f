"""Where a stream's chunks come from, on any machine."""

import hashlib
import threading
from dataclasses import replace
from typing import Any

import numpy as np

from .._core import plan
from .._model.hypergraph import Hypergraph
from .._model.job import Job, thread_count
from .request import Request

_PLANNING = threading.Lock()


class ChunkSource:
    """All that is needed to compute any chunk. A pickle holds the request alone, and plans anew when used."""

    def __init__(self, request: Request, chunk_edges: int, job: Job) -> None:
        self.request, self.chunk_edges = request, chunk_edges
        self._core: plan.Chunks | None = plan.Chunks(request, chunk_edges, None, job)
        self.num_chunks, self.in_memory, self.route, self.stable = self._core.plan()

    def core(self) -> plan.Chunks:
        if self._core is None:
            with _PLANNING:
                job = Job(thread_count(self.request.threads))
                self._core = self._core or plan.Chunks(self.request, self.chunk_edges, self.in_memory, job)
        return self._core

    def edges(self, start: int, stop: int, job: Job) -> Any:
        """The chunks from ``start`` to ``stop``: a new array with ``k``, and else a Hypergraph."""
        request = self.request
        members, offsets = self.core().edges(start, stop, not request.size, job)
        if request.k:
            return members.reshape(-1, request.k)
        layout: Any = request.size or offsets
        return Hypergraph._of(members, layout, request.sequence.num_vertices, labels=request.sequence.labels)

    def unlabelled(self) -> "ChunkSource":
        """The same edges, for workers that have no use for the labels."""
        bare = ChunkSource.__new__(ChunkSource)
        request = replace(self.request, sequence=replace(self.request.sequence, labels=None))
        vars(bare).update(vars(self), request=request)
        return bare

    def identity(self) -> dict[str, object]:
        """The parameters that fix the bytes of every chunk."""
        request, sequence = self.request, self.request.sequence
        digest = hashlib.sha256(np.array(sequence.histogram, "<u8").tobytes())
        if sequence.given is not None and sequence.given._seed is not None:
            digest.update(f"shuffled with {sequence.given._seed}".encode())
        elif (order := sequence.order) is not None:
            digest.update(order.astype("<u4", copy=False).data)
        return {
            "k": request.size,
            **(
                {}
                if request.size
                else {"sizes": ",".join(f"{size}:{count}" for size, count in request.counts)}
            ),
            "method": request.method,
            "seed": request.seed,
            "num_vertices": sequence.num_vertices,
            "num_edges": request.sizes.num_edges,
            "degrees_sha256": digest.hexdigest(),
            "chunk_edges": self.chunk_edges,
            "stable": self.stable,
            **({"allow_parallel": True} if request.allow_parallel else {}),
            **(request.planting.identity() if request.planting else {}),
        }

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_core": None}
