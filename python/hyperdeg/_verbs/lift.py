"""The chunks of `enlarge_stream`."""

import hashlib
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import plan, sequences
from .._core.lift import Lift
from .._model.hypergraph import Hypergraph
from .._model.job import Job, thread_count
from .._model.report import Report
from .._model.seeds import seed_key
from .._model.sequence import as_sequence
from .source import CHUNK_INCIDENCES, PerVertex, Source


@dataclass(frozen=True, eq=False)
class Enlargement:
    """What is asked for, in the form that the core takes."""

    original: Hypergraph
    times: int
    seed: int
    shuffle_vertices: bool
    block_edges: int = field(default_factory=lambda: plan.BLOCK_EDGES)

    @property
    def flat(self) -> "sequences._Edges":
        return self.original._flat()

    @property
    def key(self) -> int:
        return seed_key(self.seed)


def _repeated(values: NDArray[Any] | None, start: int, count: int) -> NDArray[Any] | None:
    """So many of ``values`` repeated without end, from place ``start`` on."""
    if values is None:
        return None
    head = values[start % max(1, len(values)) :][:count]
    return np.concatenate([head, np.resize(values[: count - len(head)], count - len(head))])


def _tally(sizes: NDArray[np.int64], times: int = 1) -> dict[int, int]:
    distinct, counts = np.unique(sizes, return_counts=True)
    return dict(zip(distinct.tolist(), (counts * times).tolist(), strict=True))


class LiftSource(Source[Lift]):
    """Holds the original alone."""

    def __init__(self, asked: Enlargement, chunk_incidences: int | None, threads: int | None) -> None:
        self.asked, self.chunk_incidences, self.threads = asked, chunk_incidences or CHUNK_INCIDENCES, threads
        h = asked.original
        self.num_vertices, self.seed, self.k = asked.times * h.num_vertices, asked.seed, h.k
        self.labels = h.labels if asked.times == 1 and not asked.shuffle_vertices else None
        self.role_names, self.weight_type = h.role_names, getattr(h.edge_weights, "dtype", None)
        self.sizes, self.num_chunks = _tally(h.sizes(), asked.times), self.core().num_chunks
        self.report = Report(route="lift", stable=True, composition=getattr(h.report, "composition", None))

    def replan(self) -> Lift:
        return Lift(self.asked, self.chunk_incidences, Job(thread_count(self.threads)))

    def edges(self, start: int, stop: int, job: Job) -> Hypergraph:
        h, core = self.asked.original, self.core()
        members, (first, end) = core.members(start, stop, job), map(core.edges_before, (start, stop))
        chunk = Hypergraph._of(members, self.k or 1, self.num_vertices, labels=self.labels)
        if not self.k:
            # The original's sizes differ, and looking for a common one would take a third of the time.
            chunk._k, chunk._offsets = None, core.offsets(first, end, job.quiet())
        chunk.edge_weights = _repeated(h.edge_weights, first, end - first)
        if h.role_names:
            first_member = int(h.offsets[first % max(1, h.num_edges)])
            chunk.role_names, chunk.roles = h.role_names, _repeated(h.roles, first_member, len(members))
        return chunk

    def count(self, cuts: list[int], job: Job) -> list[list[tuple[int, int]]]:
        sizes, m, counts = self.asked.original.sizes(), max(1, self.asked.original.num_edges), []
        for first, end in pairwise(map(self.core().edges_before, cuts)):
            copies, rest = divmod(end - first, m)
            whole = {size: count // self.asked.times * copies for size, count in self.sizes.items()}
            part = _tally(sizes[np.arange(first % m, first % m + rest) % m])
            counts.append([(size, n) for size in whole if (n := whole[size] + part.get(size, 0))])
        return counts

    def _copied(self, values: NDArray[Any], start: int, stop: int) -> NDArray[Any]:
        return values[self.core().originals(start, stop, self.asked.original.num_vertices, Job())]

    def per_vertex(self, name: PerVertex, start: int, stop: int) -> NDArray[Any] | None:
        values = getattr(self.asked.original, name)
        return None if values is None else self._copied(values, start, stop)

    def used(self) -> NDArray[np.bool_]:
        return self._copied(self.asked.original.degrees() > 0, 0, self.num_vertices)

    def span(self) -> tuple[int, int]:
        used, n, step = self.asked.original.degrees() > 0, self.num_vertices, 1 << 16
        if not used.any():
            return 0, 0

        def found(starts: range) -> NDArray[np.intp]:
            pieces = (at + np.flatnonzero(self._copied(used, at, min(at + step, n))) for at in starts)
            return next(filter(len, pieces))

        return int(found(range(0, n, step))[0]), int(found(range(0, n, step)[::-1])[-1]) + 1

    def histogram(self) -> list[tuple[int, int]]:
        original = as_sequence(self.asked.original.degrees())
        return [(degree, count * self.asked.times) for degree, count in original.histogram]

    def identity(self) -> dict[str, object]:
        h, digest = self.asked.original, hashlib.sha256(repr(self.role_names).encode())
        for values in (h.members, h.offsets, h.roles, h.vertex_weights, h.edge_weights):
            digest.update(b"-" if values is None else values.astype(values.dtype.newbyteorder("<")).data)
        digest.update(b"" if h.communities is None else repr(h.communities.tolist()).encode())
        return {
            "k": self.k,
            "method": "lift",
            "seed": self.seed,
            "num_vertices": self.num_vertices,
            "num_edges": sum(self.sizes.values()),
            "times": self.asked.times,
            "original_sha256": digest.hexdigest(),
            "shuffle_vertices": self.asked.shuffle_vertices,
            "chunk_incidences": self.chunk_incidences,
            "stable": self.report.stable,
        }
