"""The box sampler with repair: the route that answers for every sparse sequence."""

import os
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._core import sampling
from ._hypergraph import Hypergraph
from ._job import Job
from ._memory import allocate, require_memory
from ._report import Report
from ._seeds import seed_key
from ._sequence import DegreeSequence, capped_binomial

# A block's working set stays in the second-level cache, and still has partners enough for its switches.
# The size is part of what a seed means.
BLOCK_EDGES = 1 << 14

# Upper bounds: a thread's bytes for each ball of a block, and a repair's for each edge (its table, state
# and place in the queue).
_BYTES_PER_BALL = 64
REPAIR_BYTES_PER_EDGE = 25
# A box with its tables. A small one has its shuffle written out, too.
_BYTES_PER_BOX = 1500
_MOST_BYTES_PER_SHUFFLE = 4 << 14

# Below this many incidences, switches fail within a second or two.
_LEAST_PROBED = 1 << 20

_STREAM_INSTEAD = "use hyperdeg.stream or the command line, which make it piece by piece"


class Repairs(NamedTuple):
    """The parallel edges that were found and that are left, and the switches tried."""

    found: int
    left: int
    tries: int


def block_edges(k: int) -> int:
    """The edges in a block; fewer where they are so wide that it would exceed 64 MB."""
    return max(1, min(BLOCK_EDGES, (1 << 24) // k))


def best_boxes(sequence: DegreeSequence, k: int) -> sampling.Boxes:
    """The allocation that `generate` samples from."""
    nbytes = 2 * k * _BYTES_PER_BOX + min(4 * sequence.total, 2 * k * _MOST_BYTES_PER_SHUFFLE)
    require_memory(nbytes, "setting up the boxes of edges this large", "use a smaller k")
    return sampling.Boxes.best(sequence.histogram, k)


class BoxSampler:
    """Shuffled boxes, from which any range of blocks can be drawn."""

    def __init__(
        self,
        boxes: sampling.Boxes,
        order: NDArray[np.uint32] | None,
        seed: int,
        edges_per_block: int,
        job: Job,
    ) -> None:
        # An array that came over the network may lie at any address.
        self._order = order if order is None or order.flags.aligned else order.copy()
        self._core = boxes.sampler(
            seed_key(seed), edges_per_block, os.environ.get("HYPERDEG_ISA") or None, job
        )
        self.pivot_blocks = self._core.pivot_blocks()
        self.num_blocks = self.pivot_blocks[-1][1] if self.pivot_blocks else 0
        self.thread_bytes = _BYTES_PER_BALL * self._core.most_balls()

    def count(self, cuts: list[int], job: Job) -> list[int]:
        """The number of edges between each two neighbouring block numbers."""
        return self._core.count(cuts, job)

    def sample(
        self, start: int, stop: int, job: Job, repair: bool = True
    ) -> tuple[NDArray[np.uint32], Repairs]:
        """The flat edges of the blocks from ``start`` to ``stop``, each block repaired within itself."""

        def room_for(length: int) -> "NDArray[np.uint32]":
            what = f"sampling {length:,} incidences"
            way_out = (
                _STREAM_INSTEAD if stop - start == self.num_blocks else "use fewer threads or smaller degrees"
            )
            threads = min(job.threads, stop - start)
            return allocate(length, np.uint32, what, way_out, beside=threads * self.thread_bytes)

        members, repairs = self._core.sample((start, stop), self._order, repair, room_for, job)
        return members, Repairs(*repairs)


def require_room(sequence: DegreeSequence) -> None:
    """Refuse, before any work, a hypergraph that cannot fit in memory."""
    require_memory(4 * sequence.total, f"a hypergraph with {sequence.total:,} incidences", _STREAM_INSTEAD)


def is_dense(sequence: DegreeSequence, k: int, one_in: int = 2) -> bool:
    """Whether over half of all possible edges are needed, or another share. Switches then lack room."""
    enough = one_in * sequence.total // k
    return enough > one_in and capped_binomial(sequence.num_positive, k, enough) < enough


def _is_hopeless(sampler: BoxSampler, sequence: DegreeSequence, k: int, job: Job) -> bool:
    """Whether a large, fairly dense sequence fails so badly on one block that other routes are quicker."""
    if sequence.total < _LEAST_PROBED or not is_dense(sequence, k, one_in=4):
        return False
    members, repairs = sampler.sample(0, 1, job.quiet())
    return 10 * repairs.left > len(members) // k


def sample_boxes(sequence: DegreeSequence, k: int, seed: int, job: Job) -> Hypergraph | None:
    """A simple hypergraph from boxes and switches, or None where their bounded work finds none.

    The sequence has passed `require_plausible`.
    """
    require_room(sequence)
    if is_dense(sequence, k):
        return None
    members, report = np.zeros(0, np.uint32), Report(route="boxes")
    if sequence.total:
        boxes = best_boxes(sequence, k)
        sampler = BoxSampler(boxes, sequence.order, seed, block_edges(k), job)
        if _is_hopeless(sampler, sequence, k, job):
            return None
        members, repairs = sampler.sample(0, sampler.num_blocks, job)
        route = "boxes" if boxes.algorithm else "more boxes"
        if repairs.left:
            route, edges = "switches", sequence.total // k
            what = f"repairing parallel edges across all {edges:,} edges"
            require_memory(REPAIR_BYTES_PER_EDGE * edges, what, "lower the largest degrees or add vertices")
            if not sampling.repair(members, k, seed_key(seed), job):
                return None
        report = Report(route=route, repaired=repairs.found, algorithm=boxes.algorithm)
    return Hypergraph._of(members, k, sequence.num_vertices, labels=sequence.labels, seed=seed, report=report)
