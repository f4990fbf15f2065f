from typing import final

import numpy as np
from numpy.typing import NDArray

from .._model.job import Job
from .sequences import Ranking, _Edges

__all__ = ["Findings", "Verifier", "contacts", "count_outside", "locate", "same_edges", "span"]

@final
class Findings:
    sizes: dict[int, int]
    loops: int
    loop_examples: list[tuple[int, int]]
    parallel_edges: int
    parallel_examples: list[list[int]]
    wrong_degrees: int
    degree_examples: list[tuple[int, int, int]]
    strangers: int
    stranger_examples: list[tuple[int, int]]

@final
class Verifier:
    def __new__(
        cls,
        n: int | None,
        usual_size: int,
        incidences: int,
        memory: int,
        cache: int,
        folder: str,
        allow_parallel: bool,
    ) -> Verifier: ...
    def add(self, members: NDArray[np.uint32], layout: int | NDArray[np.int64], job: Job) -> None: ...
    def finish(
        self, wanted: NDArray[np.int64] | list[tuple[int, int]] | tuple[Ranking, int], job: Job
    ) -> Findings: ...
    def close(self) -> None: ...

def count_outside(
    members: NDArray[np.uint32],
    layout: int | NDArray[np.int64],
    communities: NDArray[np.uint32],
    first: int,
    strict: bool,
    job: Job,
) -> int: ...
def same_edges(edges: _Edges, others: _Edges, job: Job) -> bool: ...
def contacts(
    members: NDArray[np.uint32], layout: int | NDArray[np.int64], groups: NDArray[np.uint8], job: Job
) -> NDArray[np.float64]: ...
def span(ranking: Ranking, job: Job) -> tuple[int, int]: ...
def locate(
    members: NDArray[np.uint32], layout: int | NDArray[np.int64], targets: list[list[int]], job: Job
) -> list[list[int]]: ...
