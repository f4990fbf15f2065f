"""A sequence as the routes see it: a histogram without zeros, whose vertices are ranks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._degrees import Degrees
from .._memory import allocate, require_memory
from .._sequence import DegreeSequence

Rows = NDArray[np.uint32]
"""Edges of one size, one a row, each ascending."""

_WAY_OUT = "lower the largest degrees or add vertices, so that boxes can realize them"


@dataclass(frozen=True)
class Problem:
    """Find ``m`` distinct edges of size ``k`` on ``n`` vertices. Vertex 0 has the largest degree."""

    histogram: list[tuple[int, int]]
    k: int
    n: int
    m: int

    @classmethod
    def of(cls, histogram: list[tuple[int, int]], k: int) -> "Problem":
        """From (degree, count) pairs with falling degrees, whose sum k divides."""
        positive = histogram[:-1] if histogram and histogram[-1][0] == 0 else histogram
        total = sum(degree * count for degree, count in positive)
        return cls(positive, k, sum(count for _, count in positive), total // k)

    @property
    def total(self) -> int:
        return self.m * self.k

    def sequence(self) -> DegreeSequence:
        return DegreeSequence(Degrees._of(self.histogram))

    def require_memory(self, nbytes: int) -> None:
        """Raise an InputError unless a route has room for tables of this size."""
        require_memory(nbytes, self._task(), _WAY_OUT)

    def empty_rows(self, beside: int = 0) -> Rows:
        """Room for the edges, if they fit in memory together with ``beside`` more bytes."""
        return allocate(self.total, np.uint32, self._task(), _WAY_OUT, beside).reshape(self.m, self.k)

    def _task(self) -> str:
        return f"building {self.m:,} edges of a dense or skewed hypergraph"
