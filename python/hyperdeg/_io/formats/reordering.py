"""Edges to write in a random order. The core keeps them on disk meanwhile."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, cast

import numpy as np

from ..._core.reorder import Shuffler
from ..._model.job import Job, Progress, running
from ..._model.seeds import seed_key
from ..spilling import budget, room_for, spilling
from .batch import Batch
from .outgoing import Outgoing

SEED = "edge_order_seed"
"""Among a folder's parameters."""

_MEMORY = 1 << 29


@dataclass(frozen=True)
class _Shuffled:
    """Some places of the new order. In all else it is the `Outgoing` that it wraps."""

    edges: Outgoing
    places: range
    order_seed: int
    read: Callable[[int, int, Job], Batch]
    is_shuffled = True

    def __getattr__(self, name: str) -> Any:
        return getattr(self.edges, name)

    @property
    def num_edges(self) -> int:
        return len(self.places)

    def identity(self) -> dict[str, object]:
        order = "shuffled by shard" if self.edges.shard else "shuffled whole"
        return {**self.edges.identity(), "edge_order": order, SEED: self.order_seed}

    def part(self, index: int, count: int) -> "_Shuffled":
        if self.edges.shard:
            return replace(self, edges=self.edges.part(index, count))
        m = self.num_edges
        places = range(index * m // count, (index + 1) * m // count)
        return _Part(self.edges.part(0, 1), places, self.order_seed, self.read)

    def batches(self, job: Job) -> Iterator[Batch]:
        first = self.places.start
        while first < self.places.stop:
            yield (batch := self.read(first, self.places.stop - first, job.quiet()))
            first += batch.num_edges
            if job.advance:
                job.advance(batch.num_edges)


class _Part(_Shuffled):
    """Its incidences are known only once it is written, so these are lower bounds, for the check of space."""

    @property
    def incidences(self) -> int:
        return self.num_edges * (self.edges.k or 0)

    def least_text_bytes(self) -> int:
        return 2 * self.incidences


@contextmanager
def shuffled(edges: Outgoing, seed: int, threads: int | None, progress: Progress) -> Iterator[Outgoing]:
    """``edges`` in an order that follows from ``seed``. They are dealt when the first is asked for."""
    room, shard = room_for(budget(_MEMORY)), edges.shard[0] if edges.shard else 0

    @cache
    def dealt() -> tuple[Shuffler, Batch]:
        shuffler = None
        with running(threads, progress is True, edges.num_edges, "shuffling") as job:
            for batch in edges.batches(job):
                if (weights := batch.edge_weights) is not None:
                    weights = np.ascontiguousarray(weights).view(np.uint64)
                if shuffler is None:
                    shape = edges.k, batch.roles is not None, weights is not None
                    shuffler = stack.enter_context(closing(Shuffler(*shape, seed_key(seed), shard, room)))
                with spilling("shuffling the edges", room):
                    shuffler.add((batch.members, batch.layout, batch.roles), weights, job.quiet())
        assert shuffler is not None
        return shuffler, batch

    def read(first: int, count: int, job: Job) -> Batch:
        shuffler, like = dealt()
        with spilling("shuffling the edges", room):
            piece = shuffler.read(first, count, job)
        roles = None if like.roles is None else piece.roles
        weights = None if like.edge_weights is None else piece.weights.view(like.edge_weights.dtype)
        return replace(
            like, members=piece.members, layout=edges.k or piece.offsets, roles=roles, edge_weights=weights
        )

    with ExitStack() as stack:
        yield cast(Outgoing, _Shuffled(edges, range(edges.num_edges), seed, read))
