"""What a stream asks of whatever makes its chunks."""

import copy
import threading
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any, Generic, Literal, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._model.job import Job
from .._model.report import Report

CHUNK_INCIDENCES = 1 << 20  # PROMISED, as in the crate

PerVertex: TypeAlias = Literal["communities", "vertex_weights"]

_Core = TypeVar("_Core")
_PLANNING = threading.Lock()


class Whole(ABC):
    """What a writer can know of a whole hypergraph without listing its edges."""

    @abstractmethod
    def per_vertex(self, name: PerVertex, start: int, stop: int) -> NDArray[Any] | None:
        """The values of a range of vertices in a new array, if there are any such values."""

    @abstractmethod
    def used(self) -> NDArray[np.bool_]:
        """Whether each vertex lies in an edge."""

    @abstractmethod
    def span(self) -> tuple[int, int]:
        """The first vertex in an edge, and the one after the last; (0, 0) with no edges."""

    @abstractmethod
    def identity(self) -> dict[str, object]:
        """The parameters that fix its bytes."""

    def part_starts(self) -> tuple[int, ...] | None:
        """The first vertex of each role, if the roles have their own, numbered one after another."""
        return None


class Source(Whole, Generic[_Core]):
    """All that is needed to compute any chunk. A pickle holds what was asked, and plans anew when used."""

    num_chunks: int
    num_vertices: int
    seed: int
    report: Report
    sizes: dict[int, int]
    """The number of edges of each size."""
    k: int | None
    """The size that all edges share."""
    has_rows = False
    """Whether a chunk is an array, and not a Hypergraph."""
    kind: tuple[int, ...] | None = None
    role_names: tuple[str, ...] | None = None
    labels: list[Hashable] | None = None
    in_memory = False
    weight_type: np.dtype[Any] | None = None
    """That of the weights of the edges, if they have any."""
    _core: _Core | None = None

    @abstractmethod
    def replan(self) -> _Core:
        """The core's plan, after unpickling."""

    @abstractmethod
    def edges(self, start: int, stop: int, job: Job) -> Any:
        """The chunks from ``start`` to ``stop``, as one."""

    @abstractmethod
    def count(self, cuts: list[int], job: Job) -> list[list[tuple[int, int]]]:
        """The (size, count) pairs between each two neighbouring chunk numbers."""

    @abstractmethod
    def histogram(self) -> list[tuple[int, int]]:
        """(degree, count) pairs from the largest degree down; with roles, perhaps those of one role."""

    def core(self) -> _Core:
        if self._core is None:
            with _PLANNING:
                self._core = self._core or self.replan()
        return self._core

    def unlabelled(self) -> "Source[_Core]":
        """The same edges, for workers that have no use for the labels."""
        bare = copy.copy(self)
        bare.labels, bare._core = None, self._core
        return bare

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_core": None}
