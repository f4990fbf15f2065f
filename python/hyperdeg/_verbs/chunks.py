"""The chunks of `stream`."""

import hashlib
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import plan, verification
from .._model.hypergraph import Hypergraph
from .._model.job import Job, thread_count
from .._model.report import Report
from .request import Request
from .source import PerVertex, Source


class ChunkSource(Source[plan.Chunks]):
    """The planner's answer to a request."""

    def __init__(self, request: Request, chunk_edges: int, job: Job) -> None:
        self.request, self.chunk_edges = request, chunk_edges
        self._core = plan.Chunks(request, chunk_edges, None, job)
        self.num_chunks, self.in_memory, self.route, self.stable = self._core.plan()
        self._describe()

    def _describe(self) -> None:
        request, sequence = self.request, self.request.sequence
        self.num_vertices, self.labels, self.seed = sequence.num_vertices, sequence.labels, request.seed
        self.sizes, self.k, self.has_rows = request.sizes.counts, request.size, bool(request.k)
        self.report = Report(route=self.route, stable=self.stable)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._describe()

    def replan(self) -> plan.Chunks:
        return plan.Chunks(
            self.request, self.chunk_edges, self.in_memory, Job(thread_count(self.request.threads))
        )

    def edges(self, start: int, stop: int, job: Job) -> Any:
        members, offsets = self.core().edges(start, stop, not self.k, job)
        if self.has_rows and self.k:
            return members.reshape(-1, self.k)
        layout: Any = self.k or offsets
        return Hypergraph._of(members, layout, self.num_vertices, labels=self.labels)

    def count(self, cuts: list[int], job: Job) -> list[list[tuple[int, int]]]:
        return self.core().count(cuts, job)

    def per_vertex(self, name: PerVertex, start: int, stop: int) -> NDArray[Any] | None:
        return self.request.communities(start, stop) if name == "communities" else None

    def used(self) -> NDArray[np.bool_]:
        return self.request.sequence.to_array() > 0

    def span(self) -> tuple[int, int]:
        sequence = self.request.sequence
        if sequence.given is not None and not sequence.ranking.is_sorted:
            return verification.span(sequence.ranking, Job())
        if (count := sequence.num_positive) in (0, self.num_vertices) or (order := sequence.order) is None:
            return 0, count
        return int(order[:count].min()), int(order[:count].max()) + 1

    def histogram(self) -> list[tuple[int, int]]:
        return self.request.sequence.histogram

    def unlabelled(self) -> Source[plan.Chunks]:
        bare = super().unlabelled()
        vars(bare).update(request=replace(self.request, sequence=replace(self.request.sequence, labels=None)))
        return bare

    def identity(self) -> dict[str, object]:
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
