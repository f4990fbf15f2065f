"""Algorithms 1 to 4 of Ascolese, Lienau, Schulte and Taraz, as printed.

The samplers return hypergraphs with exact degrees and no loops, but leave parallel edges as they fall.
`hyperdeg.generate` repairs them. Degrees may come in any order; equal ones are allocated in input order.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._core import boxes as core
from ._model.checks import bad_value, edge_size, show, whole_number, whole_numbers
from ._model.errors import AllocationError, InputError, NotGraphicError
from ._model.hypergraph import Hypergraph
from ._model.job import Job, Progress, running
from ._model.memory import allocate, require_memory
from ._model.messages import function
from ._model.report import Report
from ._model.seeds import SeedLike, resolve_seed, seed_key
from ._model.sequence import DegreeSequence, DegreesLike, as_sequence

__all__ = ["Allocation", "greedy_allocation", "sample_edges", "sample_hypergraph", "sample_hypergraph_2"]


@dataclass(frozen=True, eq=False)
class Allocation:
    """Balls in boxes, where all balls of a vertex share a box."""

    box_of: NDArray[np.uint32]
    """The box of each vertex, from 0."""
    sizes: NDArray[np.int64]
    """The number of balls in each box."""


class _OversizedVertexError(AllocationError, NotGraphicError):
    """One vertex overfills its box: the paper's Error, and also a proof that no hypergraph exists."""


def greedy_allocation(degrees: DegreesLike, boxes: int) -> Allocation:
    """Algorithm 1: from the largest degree down, put each vertex's balls in the emptiest box.

    Of several emptiest boxes it takes the first. The cost is O(n log boxes).

    >>> allocation = greedy_allocation([1, 3, 2, 2], 2)
    >>> allocation.box_of.tolist(), allocation.sizes.tolist()
    ([0, 0, 1, 1], [4, 4])
    """
    count = whole_number(boxes, "the number of boxes", 1, 2**32 - 1)
    sequence = as_sequence(degrees)
    require_memory(80 * count, f"keeping {count:,} boxes", "use fewer")
    box_of = _per_vertex(sequence)
    sizes = _fill(sequence, range(sequence.num_vertices), range(count), box_of)
    return Allocation(box_of, np.array(sizes, np.int64))


def sample_edges(
    degrees: DegreesLike,
    allocation: Allocation,
    *,
    seed: SeedLike = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Hypergraph:
    """Algorithm 2: draw each edge from the k fullest of k + 1 boxes, one uniform ball from each.

    The boxes may come in any order. The edges have the paper's distribution as a multiset, but are
    listed in another order. Raises AllocationError if a box holds more than σ/k balls.

    >>> degrees = [2] * 12
    >>> sample_edges(degrees, greedy_allocation(degrees, 4), seed=7).edges.shape
    (8, 3)
    """
    if not (hasattr(allocation, "box_of") and hasattr(allocation, "sizes")):
        raise bad_value("the allocation", allocation, "pass what greedy_allocation returns")
    sizes = whole_numbers(allocation.sizes, "the sizes of the boxes", lambda i: f"the size of box {i}")
    k = len(sizes) - 1
    if k < 1:
        raise InputError(f"the allocation has {len(sizes)} boxes; edges of size k need k + 1")
    box_of = whole_numbers(allocation.box_of, "the boxes", lambda i: f"the box of vertex {i}", k)
    sequence = as_sequence(degrees, threads)
    if len(box_of) != sequence.num_vertices or not np.array_equal(
        np.bincount(box_of, sequence.to_array(), k + 1), sizes
    ):
        raise InputError(
            f"the allocation puts {len(box_of)} vertices in boxes of sizes {show(sizes.tolist())}, which "
            f"does not match these {sequence.num_vertices} degrees; make it from the same degrees"
        )
    _require_assumptions(sequence, k)
    return _sample(sequence, box_of.astype(np.uint32), k, None, seed, threads, progress)


def sample_hypergraph(
    degrees: DegreesLike,
    k: int,
    *,
    seed: SeedLike = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Hypergraph:
    """Algorithm 3: allocate greedily to k + 1 boxes, then sample edges. k is at least 3.

    Theorem 1 bounds the chance that the result is simple. Raises AllocationError where the paper
    returns Error. The cost is O(n log k + σ), apart from sorting each edge.

    >>> sample_hypergraph([2] * 12, k=3, seed=7).degrees().tolist() == [2] * 12
    True
    """
    k, sequence = edge_size(k, 3), as_sequence(degrees, threads)
    _require_assumptions(sequence, k)
    box_of = _per_vertex(sequence)
    if sequence.total:
        _fill(sequence, range(sequence.num_vertices), range(k + 1), box_of)
    return _sample(sequence, box_of, k, 3, seed, threads, progress)


def sample_hypergraph_2(
    degrees: DegreesLike,
    k: int,
    m: int | None = None,
    *,
    seed: SeedLike = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Hypergraph:
    """Algorithm 4: four boxes for the m-th largest degree and those after it, k − 3 for the rest.

    k is at least 4. ``m`` counts from 1, and defaults to the m of Theorem 4, which bounds the chance
    that the result is simple. Raises AllocationError where the paper returns Error.

    >>> sample_hypergraph_2([20] + [2] * 40, k=4, seed=7).num_edges
    25
    """
    k, sequence = edge_size(k, 4), as_sequence(degrees, threads)
    n = sequence.num_vertices
    start = core.theorem_4_index(sequence.ranking, k) if m is None else whole_number(m, "m", 1, max(n, 1))
    _require_assumptions(sequence, k)
    box_of = _per_vertex(sequence)
    if sequence.total:
        _fill(sequence, range(start - 1, n), range(4), box_of)
        _fill(sequence, range(start - 1), range(4, k + 1), box_of)
    return _sample(sequence, box_of, k, 4, seed, threads, progress)


def _require_assumptions(sequence: DegreeSequence, k: int) -> None:
    try:
        sequence.num_edges(k)
    except NotGraphicError as error:
        if sequence.total % k:
            raise
        raise _OversizedVertexError(str(error)) from None
    require_memory(
        4 * sequence.total,
        f"a hypergraph with {sequence.total:,} incidences",
        f"use {function('hyperdeg.stream')}",
    )


def _per_vertex(sequence: DegreeSequence) -> NDArray[np.uint32]:
    n = sequence.num_vertices
    return allocate(n, np.uint32, f"allocating {n:,} vertices one by one", "use hyperdeg.generate or stream")


def _fill(sequence: DegreeSequence, ranks: range, boxes: range, box_of: NDArray[np.uint32]) -> list[int]:
    return core.greedy_allocation(sequence.ranking, ranks, boxes, box_of, Job())


def _sample(
    sequence: DegreeSequence,
    box_of: NDArray[np.uint32],
    k: int,
    algorithm: int | None,
    seed: SeedLike,
    threads: int | None,
    progress: Progress,
) -> Hypergraph:
    seed, members = resolve_seed(seed), np.zeros(0, np.uint32)
    with running(threads, progress, sequence.total // k, "sampling") as job:
        if sequence.total:
            members = core.sample_edges(sequence.ranking, box_of, k, seed_key(seed), job)
    report = Report(route="paper", algorithm=algorithm)
    return Hypergraph._of(members, k, sequence.num_vertices, labels=sequence.labels, seed=seed, report=report)
