"""The one form that every kind of ``degrees`` argument is brought to."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._checks import MAX_VERTICES, show, whole_numbers
from ._core import sequences
from ._degrees import Degrees
from ._errors import InputError, NotGraphicError
from ._job import Job, thread_count

DegreesLike: TypeAlias = ArrayLike | Mapping[Any, int] | Degrees


@dataclass(frozen=True, eq=False)
class DegreeSequence:
    """Checked degrees, copied from the caller's. A vertex's *rank* is its place by falling degree."""

    degrees: Degrees
    order: NDArray[np.uint32] | None = None
    """The vertex of each rank; None where that is the rank itself."""
    labels: list[Hashable] | None = None

    @property
    def histogram(self) -> list[tuple[int, int]]:
        """(degree, count) pairs from the largest degree down, degree 0 included."""
        return self.degrees._histogram

    @property
    def num_vertices(self) -> int:
        return self.degrees.num_vertices

    @property
    def num_positive(self) -> int:
        """The number of vertices that lie in some edge."""
        isolated = self.histogram[-1][1] if self.histogram and self.histogram[-1][0] == 0 else 0
        return self.num_vertices - isolated

    @property
    def total(self) -> int:
        return self.degrees.total

    def to_array(self) -> NDArray[np.int64]:
        """The degree of each vertex, in a new array."""
        by_rank: NDArray[np.int64] = np.asarray(self.degrees)
        if self.order is None:
            return by_rank
        by_vertex = np.empty_like(by_rank)
        by_vertex[self.order] = by_rank
        return by_vertex

    def name(self, rank: int) -> str:
        """The vertex of a rank as a message names it: "vertex 3" or "vertex 'ann'"."""
        vertex = rank if self.order is None else int(self.order[rank])
        return f"vertex {vertex if self.labels is None else show(self.labels[vertex])}"


def _split_labels(degrees: Any) -> tuple[Any, list[Hashable] | None]:
    if isinstance(degrees, Mapping):
        return list(degrees.values()), list(degrees)
    index = getattr(degrees, "index", None)
    if not hasattr(index, "has_duplicates") or degrees.ndim != 1:  # not a pandas Series
        return degrees, None
    if degrees.index.has_duplicates:
        label = degrees.index[degrees.index.duplicated()][0]
        raise InputError(f"the label {show(label)} occurs twice; give each vertex one degree")
    return degrees.to_numpy(), degrees.index.tolist()


def as_sequence(degrees: DegreesLike | DegreeSequence, threads: int | None = None) -> DegreeSequence:
    """Check ``degrees`` and rank the vertices. Raises InputError for anything malformed."""
    if isinstance(degrees, DegreeSequence):
        return degrees
    if isinstance(degrees, Degrees):
        return DegreeSequence(degrees)
    values, labels = _split_labels(degrees)
    array = whole_numbers(
        values, "degrees", lambda i: f"the degree of vertex {i if labels is None else show(labels[i])}"
    )
    if len(array) > MAX_VERTICES:
        raise InputError(f"there are {len(array)} vertices; use fewer than 2**32")
    histogram, order = sequences.rank(array, Job(thread_count(threads)))
    return DegreeSequence(Degrees._of(histogram), order, labels)


def capped_binomial(n: int, k: int, cap: int) -> int:
    """min(C(n, k), cap), without ever computing a number far above ``cap``."""
    if not 0 <= k <= n:
        return 0
    value = 1
    for i in range(min(k, n - k)):
        value = value * (n - i) // (i + 1)
        if value >= cap:
            break
    return min(value, cap)


def require_divisible(sequence: DegreeSequence, k: int) -> int:
    """The number of edges, after checking the paper's standing assumptions: k divides σ, and d₁ ≤ σ/k."""
    m, excess = divmod(sequence.total, k)
    if excess:
        raise NotGraphicError(
            f"degrees sum to {sequence.total}, which k={k} does not divide; "
            f"remove {excess} or add {k - excess}"
        )
    if sequence.degrees.max_degree > m:
        raise NotGraphicError(
            f"{sequence.name(0)} has degree {sequence.degrees.max_degree}, but there are only "
            f"{sequence.total}/{k} = {m} edges; lower that degree or raise the others"
        )
    return m


def require_plausible(sequence: DegreeSequence, k: int) -> int:
    """The number of edges, after the checks that cost nothing: `require_divisible`, and d₁ ≤ C(n−1, k−1)."""
    m = require_divisible(sequence, k)
    largest, others = sequence.degrees.max_degree, sequence.num_positive - 1
    room = capped_binomial(others, k - 1, largest)
    if room < largest:
        raise NotGraphicError(
            f"{sequence.name(0)} has degree {largest}, but with {others} other vertices of positive degree "
            f"it can lie in only C({others}, {k - 1}) = {room} distinct edges; lower it or add vertices"
        )
    return m
