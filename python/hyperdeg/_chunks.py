"""Where a stream's chunks come from: the box sampler if repair stays within blocks, else memory."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ._boxes import REPAIR_BYTES_PER_EDGE, BoxSampler, best_boxes, block_edges, is_dense
from ._errors import UndecidedError
from ._job import Job
from ._memory import fits, require_memory
from ._realization import MAX_STIRRED, realize
from ._sequence import DegreeSequence

# The incidences of each pivot that a plan tries: always, as long as it meets parallel edges, and at most
# where memory is no way out.
_LEAST_TRIAL = 1 << 21
_CAREFUL_TRIAL = 1 << 24
_LONGEST_TRIAL = 1 << 27
# A repair may spend 100 tries an edge; one that needs no more than this is far from failing.
_EASY_TRIES = 12


@dataclass(frozen=True, eq=False)
class ChunkSource:
    """All that is needed to compute any chunk, on any machine."""

    sequence: DegreeSequence
    k: int
    seed: int
    block_edges: int
    chunk_blocks: int
    stored: NDArray[np.uint32] | None = None
    """All edges, where they had to be built in memory."""

    @cached_property
    def sampler(self) -> BoxSampler:
        boxes = best_boxes(self.sequence, self.k)
        return BoxSampler(boxes, self.sequence.order, self.seed, self.block_edges, Job())

    @property
    def chunk_edges(self) -> int:
        return self.block_edges * self.chunk_blocks

    @property
    def num_chunks(self) -> int:
        if self.stored is not None:
            return max(1, -(-len(self.stored) // self.chunk_edges))
        return -(-self.sampler.num_blocks // self.chunk_blocks)

    def count(self, cuts: list[int], job: Job) -> list[int]:
        """The number of edges between each two neighbouring chunk numbers."""
        if self.stored is not None:
            return [len(self.stored[a * self.chunk_edges : b * self.chunk_edges]) for a, b in pairwise(cuts)]
        return self.sampler.count([self._block(chunk) for chunk in cuts], job)

    def edges(self, start: int, stop: int, job: Job) -> NDArray[np.uint32]:
        """The edges of the chunks from ``start`` to ``stop``, in a new array."""
        if self.stored is not None:
            return self.stored[start * self.chunk_edges : stop * self.chunk_edges].copy()
        members, repairs = self.sampler.sample(self._block(start), self._block(stop), job)
        if repairs.left:
            raise UndecidedError(
                f"chunk {start} keeps {repairs.left} parallel edges that only switches across chunks could "
                "repair; discard the other chunks, and use generate, another seed, or smaller top degrees"
            )
        return members.reshape(-1, self.k)

    def identity(self) -> dict[str, object]:
        """The parameters that fix the bytes of every chunk."""
        digest = hashlib.sha256(np.array(self.sequence.histogram, "<u8").tobytes())
        if self.sequence.order is not None:
            digest.update(self.sequence.order.astype("<u4", copy=False).data)
        return {
            "k": self.k,
            "seed": self.seed,
            "num_vertices": self.sequence.num_vertices,
            "num_edges": self.sequence.total // self.k,
            "degrees_sha256": digest.hexdigest(),
            "chunk_edges": self.chunk_edges,
        }

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in self.__dict__.items() if name != "sampler"}

    def _block(self, chunk: int) -> int:
        return min(chunk * self.chunk_blocks, self.sampler.num_blocks)


def plan_chunks(sequence: DegreeSequence, k: int, seed: int, chunk_edges: int, job: Job) -> ChunkSource:
    """The source of the same bytes as `generate`. The sequence has passed `require_plausible`."""
    edges = block_edges(k)
    source = ChunkSource(sequence, k, seed, edges, max(1, round(chunk_edges / edges)))
    # A stirred hypergraph is not a function of blocks.
    if sequence.total > MAX_STIRRED and not is_dense(sequence, k) and _repairs_locally(source, job):
        return source
    require_memory(
        _bytes_in_memory(source),
        "these degrees are so dense or skewed that parallel edges must be repaired across chunks, which",
        "lower the largest degrees, or add vertices",
    )
    return replace(source, stored=realize(sequence, k, seed, job).edges)


def _bytes_in_memory(source: ChunkSource) -> int:
    return source.sequence.total // source.k * (4 * source.k + REPAIR_BYTES_PER_EDGE)


def _repairs_locally(source: ChunkSource, job: Job) -> bool:
    """Whether the hardest blocks can be repaired within themselves.

    Switches across blocks would change chunks already handed out, so this must be known first. A pivot's
    blocks get easier as its degrees fall: each is tried from the start until repair has become easy.
    """
    step = max(1, _LEAST_TRIAL // (source.block_edges * source.k))
    limit = source.sequence.total if fits(_bytes_in_memory(source)) else _LONGEST_TRIAL
    for first, end in source.sampler.pivot_blocks:
        tried = 0
        for start in range(first, end, step):
            members, repairs = source.sampler.sample(start, min(start + step, end), job)
            if repairs.left:
                return False
            tried += len(members)
            easy = len(members) > 0 and repairs.tries <= _EASY_TRIES * repairs.found
            if (easy and (tried > _CAREFUL_TRIAL or not repairs.found)) or tried > limit:
                break
    return True
