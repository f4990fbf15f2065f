"""Degree sequences held as histograms."""

import numbers
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _power_law
from ._checks import MAX_INCIDENCES, MAX_VERTICES, edge_size, show, whole_number
from ._errors import InputError
from ._memory import require_memory


class Degrees:
    """A degree sequence whose memory follows the number of distinct degrees, not the number of vertices.

    Vertices are numbered from the largest degree down. ``numpy.asarray`` lists their degrees.
    Build one with `from_counts`, `regular` or `power_law`.

    >>> import numpy as np
    >>> np.asarray(Degrees.from_counts({1: 3, 3: 1}))
    array([3, 1, 1, 1])
    """

    __slots__ = ("_histogram", "_num_vertices", "_total")
    _histogram: list[tuple[int, int]]
    _num_vertices: int
    _total: int

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise InputError(
            "build Degrees with Degrees.from_counts, .regular or .power_law; a list needs no wrapping"
        )

    @classmethod
    def _of(cls, histogram: list[tuple[int, int]]) -> "Degrees":
        """From (degree, count) pairs with falling degrees and positive counts."""
        self = cls.__new__(cls)
        self._histogram = histogram
        self._num_vertices = sum([count for _, count in histogram])
        self._total = sum([degree * count for degree, count in histogram])
        if self._num_vertices > MAX_VERTICES:
            raise InputError(f"there are {self._num_vertices} vertices; use fewer than 2**32")
        if self._total > MAX_INCIDENCES:
            raise InputError(f"degrees sum to {self._total}; use a sum of at most 2**53")
        return self

    @classmethod
    def from_counts(cls, counts: Mapping[int, int]) -> "Degrees":
        """From a mapping of degree to the number of vertices that have it."""
        if not hasattr(counts, "items"):
            raise InputError(f"counts are {show(counts)}; pass a mapping such as {{3: 100, 5: 20}}")
        merged: dict[int, int] = {}
        for key, value in counts.items():
            degree = whole_number(key, "a degree in the counts")
            merged[degree] = merged.get(degree, 0) + whole_number(value, f"the count of degree {degree}")
        return cls._of(sorted((pair for pair in merged.items() if pair[1]), reverse=True))

    @classmethod
    def regular(cls, n: int, d: int) -> "Degrees":
        """``n`` vertices of degree ``d``."""
        n = whole_number(n, "the number of vertices n", 0, MAX_VERTICES)
        return cls.from_counts({whole_number(d, "the degree d"): n})

    @classmethod
    def power_law(
        cls, n: int, exponent: float, min_degree: int, max_degree: int, k: int | None = None
    ) -> "Degrees":
        """``n`` vertices whose share with degree d is proportional to ``d ** -exponent``.

        Nothing is random: vertex i gets the quantile (i + ½)/n of the law on ``min_degree`` to
        ``max_degree``. With ``k``, the fewest vertices possible move by one degree, within those
        limits, so that k divides the sum.

        >>> Degrees.power_law(1000, 2.5, 2, 50, k=3).total % 3
        0
        """
        n = whole_number(n, "the number of vertices n", 0, MAX_VERTICES)
        low = whole_number(min_degree, "min_degree", 1)
        high = whole_number(max_degree, "max_degree", low)
        if not isinstance(exponent, numbers.Real) or not 0 <= float(exponent) <= 100:
            raise InputError(f"the exponent is {show(exponent)}; use a number from 0 to 100, such as 2.5")
        counts = _power_law.quantile_counts(n, float(exponent), low, high)
        if k is not None:
            _power_law.make_divisible(counts, edge_size(k), low, high)
        return cls._of(sorted((pair for pair in counts.items() if pair[1]), reverse=True))

    @property
    def num_vertices(self) -> int:
        """The number of vertices, n."""
        return self._num_vertices

    @property
    def total(self) -> int:
        """The sum of the degrees, σ."""
        return self._total

    @property
    def max_degree(self) -> int:
        """The largest degree; 0 if there are no vertices."""
        return self._histogram[0][0] if self._histogram else 0

    @property
    def counts(self) -> dict[int, int]:
        """The number of vertices of each degree, from the largest degree down."""
        return dict(self._histogram)

    def __len__(self) -> int:
        return self._num_vertices

    def __iter__(self) -> Iterator[int]:
        runs: Iterable[Iterable[int]] = (repeat(degree, count) for degree, count in self._histogram)
        return chain.from_iterable(runs)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        require_memory(8 * len(self), f"listing {len(self)} degrees", "keep them as a Degrees histogram")
        degrees, counts = np.array(self._histogram, np.int64).reshape(-1, 2).T
        return np.repeat(degrees.astype(dtype or np.int64), counts)

    def __eq__(self, other: object) -> bool:
        return self._histogram == other._histogram if isinstance(other, Degrees) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self._histogram))

    def __repr__(self) -> str:
        return f"<Degrees: {len(self):,} vertices, sum {self.total:,}, largest {self.max_degree:,}>"
