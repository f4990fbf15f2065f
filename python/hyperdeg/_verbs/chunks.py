"""The chunks of `stream`."""

import hashlib
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import plan, verification
from .._model.job import Job, thread_count
from .._model.report import Report
from .._model.roles import Pool
from .._model.sequence import DegreeSequence
from .request import Request
from .source import PerVertex, Source


class ChunkSource(Source[plan.Chunks]):
    """The planner's answer to a request."""

    def __init__(self, request: Request, chunk_edges: int, job: Job, kind: tuple[int, ...] | None) -> None:
        self.request, self.chunk_edges, self.kind = request, chunk_edges, kind
        core = self._core = plan.Chunks(request, chunk_edges, None, job)
        self.num_chunks, self.in_memory = core.num_chunks, core.in_memory
        self.route, self.stable = core.route, core.stable
        self._describe()
        if request.planting and core.planted:
            self.report = request.planting.described(self.report, core.planted)

    def _describe(self) -> None:
        request, sequence = self.request, self.request.sequence
        self.num_vertices, self.labels, self.seed = sequence.num_vertices, sequence.labels, request.seed
        self.sizes, self.k, self.has_rows = request.sizes.counts, request.size, bool(request.k)
        self.role_names = request.roles.names if request.roles else None
        if not hasattr(self, "report"):
            composition = request.planting.composition if request.planting else None
            self.report = Report(route=self.route, repaired=None, stable=self.stable, composition=composition)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._describe()

    def replan(self) -> plan.Chunks:
        job = Job(thread_count(self.request.threads))
        return plan.Chunks(self.request, self.chunk_edges, self, job)

    def edges(self, start: int, stop: int, job: Job) -> Any:
        flat = self.core().edges(start, stop, not self.k, bool(self.role_names) and not self.has_rows, job)
        return flat[0].reshape(-1, self.request.k) if self.request.k else self.request.wrap(flat)

    def count(self, cuts: list[int], job: Job) -> list[list[tuple[int, int]]]:
        return self.core().count(cuts, job)

    def per_vertex(self, name: PerVertex, start: int, stop: int) -> NDArray[Any] | None:
        if name != "communities" or not self.request.planting or not (planted := self.core().planted):
            return None
        return self.request.planting.labels(planted, start, stop, Job(thread_count(self.request.threads)))

    def _sequences(self) -> list[tuple[DegreeSequence, Pool]]:
        """The degrees in each role, or else the only ones, with where they lie among the vertices."""
        if roles := self.request.roles:
            return list(zip(roles._sequences, roles._pools(), strict=True))
        return [(self.request.sequence, Pool("", self.request.sequence.ranking, 1, 0, ""))]

    def used(self) -> NDArray[np.bool_]:
        used = np.zeros(self.num_vertices, bool)
        for sequence, pool in self._sequences():
            own = (sequence.to_array() > 0).repeat(pool.copies)
            used[pool.first : pool.first + len(own)] |= own
        return used

    def span(self) -> tuple[int, int]:
        ends = [pool.first + pool.copies * end for own, pool in self._sequences() for end in _span(own)]
        return min(ends, default=0), max(ends, default=0)

    def part_starts(self) -> tuple[int, ...] | None:
        roles = self.request.roles
        return tuple(map(roles.first_vertex, roles.names)) if roles and roles._are_parts else None

    def histogram(self) -> list[tuple[int, int]]:
        sequence, pool = self._sequences()[0]
        return [(degree, count * pool.copies) for degree, count in sequence.histogram]

    def unlabelled(self) -> Source[plan.Chunks]:
        bare, request = super().unlabelled(), self.request
        roles = request.roles and request.roles._unlabelled()
        sequence = replace(request.sequence, labels=None)
        vars(bare).update(request=replace(request, sequence=sequence, roles=roles))
        return bare

    def identity(self) -> dict[str, object]:
        request, sequence, digest = self.request, self.request.sequence, hashlib.sha256()
        for own, pool in self._sequences():
            digest.update(f"{pool.name} {pool.first} {pool.copies}".encode() if request.roles else b"")
            digest.update(np.array(own.histogram, "<u8").tobytes())
            if own.given is not None and own.given._seed is not None:
                digest.update(f"shuffled with {own.given._seed}".encode())
            elif (order := own.order) is not None:
                digest.update(order.astype("<u4", copy=False).data)
        optional = {
            "sizes": not request.size and ",".join(map("%s:%s".__mod__, request.sizes.counts.items())),
            "kinds": bool(request.roles) and str(request.sizes.kinds),
            "allow_parallel": request.allow_parallel,
            "allow_overlap": request.allow_overlap,
        }
        return {
            "k": request.size,
            "method": request.method,
            "seed": request.seed,
            "num_vertices": sequence.num_vertices,
            "num_edges": request.sizes.num_edges,
            "degrees_sha256": digest.hexdigest(),
            "chunk_edges": self.chunk_edges,
            "stable": self.stable,
            **{name: value for name, value in optional.items() if value is not False},
            **(request.planting.identity() if request.planting else {}),
        }


def _span(sequence: DegreeSequence) -> tuple[int, ...]:
    """The first vertex of positive degree and the one after the last, if there are any."""
    if not (count := sequence.num_positive):
        return ()
    if sequence.given is not None and not sequence.ranking.is_sorted:
        return verification.span(sequence.ranking, Job())
    if count == sequence.num_vertices or (order := sequence.order) is None:
        return 0, count
    return int(order[:count].min()), int(order[:count].max()) + 1
