"""The one form that every kind of ``degrees`` argument is brought to."""

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sized
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core.sequences import Ranking
from .checks import MAX_VERTICES, listed, show, whole_numbers
from .degrees import Degrees, by_vertex
from .errors import InputError
from .job import Job, thread_count
from .memory import require_memory
from .messages import function, given

DegreesLike: TypeAlias = ArrayLike | Mapping[Any, int] | Iterable[tuple[Any, int]] | Degrees

_OR_ROLES = f", or for one in each role use {function('hyperdeg.Roles')}"


@dataclass(frozen=True, eq=False)
class DegreeSequence:
    """Checked degrees, copied from the caller's. A vertex's *rank* is its place by falling degree."""

    ranking: Ranking
    labels: list[Hashable] | None = None
    given: Degrees | None = None
    """The histogram that it was made from, which fixes the order without a table."""

    @cached_property
    def histogram(self) -> list[tuple[int, int]]:
        """(degree, count) pairs from the largest degree down, degree 0 included."""
        return self.ranking.histogram()

    @property
    def order(self) -> NDArray[np.uint32] | None:
        """The vertex of each rank, in a new array; None where that is the rank itself."""
        if self.ranking.is_sorted:
            return None
        require_memory(4 * self.num_vertices, f"listing {self.num_vertices:,} vertices", "use fewer")
        return self.ranking.order(Job())

    @property
    def num_vertices(self) -> int:
        return self.ranking.num_vertices

    @property
    def num_positive(self) -> int:
        """The number of vertices that lie in some edge."""
        return self.ranking.num_positive

    @property
    def total(self) -> int:
        return self.ranking.total

    @property
    def max_degree(self) -> int:
        return self.ranking.top[0]

    @property
    def top(self) -> str:
        """The vertex of largest degree as a message names it: "vertex 3" or "vertex 'ann'"."""
        vertex = self.ranking.top[1]
        return f"vertex {show(self.labels[vertex]) if self.labels else vertex}"

    def to_array(self) -> NDArray[np.int64]:
        """The degree of each vertex, in a new array."""
        return by_vertex(self.ranking)

    def num_edges(self, k: int) -> int:
        """σ/k, after checking the paper's standing assumptions: k divides σ, and d₁ ≤ σ/k."""
        return self.ranking.num_edges(k, self.top)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.given is not None:
            return as_sequence, (self.given,)
        return _restored, (self.histogram, self.order, self.labels)


def _restored(
    histogram: list[tuple[int, int]], order: NDArray[np.uint32] | None, labels: list[Hashable] | None
) -> DegreeSequence:
    # An array that came over the network may lie at any address.
    return DegreeSequence(
        Ranking(histogram, None if order is None else np.require(order, None, ["C", "A"])), labels
    )


def _is_pair(item: object) -> bool:
    """Whether this is (label, degree). A list of two numbers is more likely an edge."""
    is_list = isinstance(item, list) and len(item) == 2 and isinstance(item[0], str)
    return is_list or (isinstance(item, tuple) and len(item) == 2)


def _split_labels(degrees: Any) -> tuple[Any, list[Hashable] | None]:
    if isinstance(degrees, Mapping):
        return list(degrees.values()), list(degrees)
    if hasattr(getattr(degrees, "index", None), "has_duplicates") and degrees.ndim == 1:  # a pandas Series
        if degrees.index.has_duplicates:
            raise _repeated(degrees.index[degrees.index.duplicated()][0])
        return degrees.to_numpy(), degrees.index.tolist()
    if isinstance(degrees, Iterator):
        degrees = listed(degrees, "degrees")
    if hasattr(degrees, "__array__") or not (
        isinstance(degrees, Iterable) and _is_pair(next(iter(degrees), None))
    ):
        return degrees, None
    pairs = listed(degrees, "degrees", len(degrees) if isinstance(degrees, Sized) else 0)
    try:
        by_label = dict(pairs)
    except (TypeError, ValueError):
        raise InputError(
            f"degrees are {given(pairs)}; pass (label, degree) pairs throughout, or numbers"
        ) from None
    if len(by_label) < len(pairs):
        raise _repeated(next(label for label, _ in pairs if by_label.pop(label, pairs) is pairs))
    return _split_labels(by_label)


def _repeated(label: object) -> InputError:
    return InputError(f"the label {show(label)} occurs twice; give each vertex one degree{_OR_ROLES}")


def as_sequence(degrees: DegreesLike | DegreeSequence, threads: int | None = None) -> DegreeSequence:
    """Check ``degrees`` and rank the vertices. Raises InputError for anything malformed."""
    if isinstance(degrees, DegreeSequence):
        return degrees
    if isinstance(degrees, Degrees):
        return DegreeSequence(degrees._ranking, given=degrees)
    if hasattr(degrees, "first_vertex"):
        raise InputError("this takes no roles; pass the degrees of one, as in roles['tail']")
    if isinstance(degrees, (str, os.PathLike)):
        given = f"the {type(degrees).__name__} {show(os.fspath(degrees))}"
        raise InputError(f"degrees are {given}; pass a list or an array, or read a file with read_degrees")
    values, labels = (degrees, None) if type(degrees) is np.ndarray else _split_labels(degrees)
    array = whole_numbers(
        values, "degrees", lambda i: f"the degree of vertex {i if labels is None else show(labels[i])}"
    )
    if len(array) > MAX_VERTICES:
        raise InputError(f"there are {len(array)} vertices; use fewer than 2**32")
    return DegreeSequence(Ranking.of(array, Job(thread_count(threads))), labels)
