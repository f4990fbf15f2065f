"""Degree sequences held as histograms."""

from collections.abc import Iterator, Mapping
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._core.sequences import Ranking
from .checks import MAX_VERTICES, edge_size, real_number, whole_number
from .errors import InputError
from .job import Job
from .memory import require_memory
from .messages import given
from .seeds import SeedLike, resolve_seed, seed_key


def by_vertex(ranking: Ranking) -> NDArray[np.int64]:
    """The degree of each vertex, in a new array."""
    n = ranking.num_vertices
    require_memory(
        (8 if ranking.is_sorted else 20) * n, f"listing {n} degrees", "keep them as a Degrees histogram"
    )
    degrees, counts = np.array(ranking.histogram(), np.int64).reshape(-1, 2).T
    by_rank = np.repeat(degrees, counts)
    if ranking.is_sorted:
        return by_rank
    listed = np.empty_like(by_rank)
    listed[ranking.order(Job())] = by_rank
    return listed


class Degrees:
    """A degree sequence whose memory follows the number of distinct degrees, not the number of vertices.

    Vertices are numbered from the largest degree down, unless they were `shuffled`. ``numpy.asarray`` lists
    their degrees. Build one with `from_counts`, `regular` or `power_law`.

    >>> import numpy as np
    >>> np.asarray(Degrees.from_counts({1: 3, 3: 1}))
    array([3, 1, 1, 1])
    """

    __slots__ = ("_ranking", "_seed")
    _ranking: Ranking
    _seed: int | None

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise InputError(
            "build Degrees with Degrees.from_counts, .regular or .power_law; a list needs no wrapping"
        )

    @classmethod
    def _of(cls, ranking: Ranking, seed: int | None = None) -> "Degrees":
        """The degrees of ``ranking``, in the order that ``seed`` gives or else by rank."""
        self = cls.__new__(cls)
        self._ranking, self._seed = ranking.reordered(None if seed is None else seed_key(seed)), seed
        return self

    @classmethod
    def from_counts(cls, counts: Mapping[int, int]) -> "Degrees":
        """From a mapping of degree to the number of vertices that have it."""
        if not hasattr(counts, "items"):
            raise InputError(f"counts are {given(counts)}; pass a mapping such as {{3: 100, 5: 20}}")
        merged: dict[int, int] = {}
        for key, value in counts.items():
            degree = whole_number(key, "a degree in the counts")
            merged[degree] = merged.get(degree, 0) + whole_number(value, f"the count of degree {degree}")
        return cls._of(Ranking(sorted((pair for pair in merged.items() if pair[1]), reverse=True), None))

    @classmethod
    def regular(cls, n: int, d: int) -> "Degrees":
        """``n`` vertices of degree ``d``."""
        n = whole_number(n, "the number of vertices n", 0, MAX_VERTICES)
        return cls.from_counts({whole_number(d, "the degree d"): n})

    @classmethod
    def power_law(
        cls,
        n: int,
        exponent: float,
        min_degree: int | None = None,
        max_degree: int | None = None,
        k: int | None = None,
        *,
        mean: float | None = None,
    ) -> "Degrees":
        """``n`` vertices whose share with degree d is proportional to ``d ** -exponent``.

        Nothing is random: vertex i gets the quantile (i + ½)/n of the law on ``min_degree`` to
        ``max_degree``. With ``k``, the fewest vertices possible move by one degree, within those
        limits, so that k divides the sum. The result is the same on every platform.

        With ``mean`` in place of ``min_degree``, as in LFR, the least degree and the number of vertices that
        have it are chosen so that the sum is the multiple of ``k`` nearest to ``n * mean``.

        >>> Degrees.power_law(1000, 2.5, 2, 50, k=3).total % 3
        0
        >>> Degrees.power_law(1000, 2.5, mean=20, max_degree=50).total
        20000
        """
        if (min_degree is None) == (mean is None):
            raise InputError("a power law needs either min_degree or mean; pass one of them")
        n = whole_number(n, "the number of vertices n", 0, MAX_VERTICES)
        low = 1 if min_degree is None else whole_number(min_degree, "min_degree", 1)
        high = whole_number(max_degree, "max_degree", low)
        exponent, k = real_number(exponent, "the exponent", 100, 2.5), 1 if k is None else edge_size(k)
        if mean is None:
            return cls._of(Ranking.power_law(n, exponent, low, high, k, Job()))
        total = k * min(round(n * real_number(mean, "the mean degree", high, high / 2) / k), n * high // k)
        total = whole_number(total, "the sum of the degrees")
        return cls._of(Ranking.with_total(n, exponent, high, total, Job()))

    def shuffled(self, seed: SeedLike = None) -> "Degrees":
        """The same degrees in a pseudorandom order, so that a vertex's number says nothing of its degree.

        The order is a keyed permutation, which takes no memory a vertex. It depends on ``seed`` and on the
        number of vertices alone.

        >>> list(Degrees.from_counts({3: 1, 2: 2, 1: 3}).shuffled(seed=1))
        [2, 1, 2, 1, 1, 3]
        """
        return self._of(self._ranking, resolve_seed(seed))

    @property
    def num_vertices(self) -> int:
        """The number of vertices, n."""
        return self._ranking.num_vertices

    @property
    def total(self) -> int:
        """The sum of the degrees, σ."""
        return self._ranking.total

    @property
    def max_degree(self) -> int:
        """The largest degree; 0 if there are no vertices."""
        return self._ranking.top[0]

    @property
    def counts(self) -> dict[int, int]:
        """The number of vertices of each degree, from the largest degree down."""
        return dict(self._ranking.histogram())

    def __len__(self) -> int:
        return self.num_vertices

    def __iter__(self) -> Iterator[int]:
        if self._seed is not None:
            return map(int, by_vertex(self._ranking))
        return chain.from_iterable(repeat(degree, count) for degree, count in self._ranking.histogram())

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return by_vertex(self._ranking).astype(dtype or np.int64, copy=False)

    def __eq__(self, other: object) -> bool:
        return self.__getstate__() == other.__getstate__() if isinstance(other, Degrees) else NotImplemented

    def __hash__(self) -> int:
        return hash((self._seed, *self._ranking.histogram()))

    def __getstate__(self) -> tuple[None, dict[str, Any]]:
        return None, {"_histogram": self._ranking.histogram(), "_seed": self._seed}

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        # Pickles that were made before degrees could be shuffled have no seed.
        restored = self._of(Ranking(state[1]["_histogram"], None), state[1].get("_seed"))
        self._ranking, self._seed = restored._ranking, restored._seed

    def __repr__(self) -> str:
        order = "" if self._seed is None else f", shuffled with seed {self._seed}"
        return f"<Degrees: {len(self):,} vertices, sum {self.total:,}, largest {self.max_degree:,}{order}>"
