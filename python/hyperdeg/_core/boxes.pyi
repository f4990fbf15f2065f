import numpy as np
from numpy.typing import NDArray

from .._model.job import Job
from .sequences import Ranking

__all__ = ["best", "greedy_allocation", "sample_edges", "theorem_4_index"]

def best(ranking: Ranking, k: int, job: Job) -> tuple[int | None, list[tuple[int, int]], float]: ...
def greedy_allocation(
    ranking: Ranking, ranks: tuple[int, int], boxes: tuple[int, int], box_of: NDArray[np.uint32], job: Job
) -> list[int]: ...
def sample_edges(
    ranking: Ranking, box_of: NDArray[np.uint32], k: int, seed: int, job: Job
) -> NDArray[np.uint32]: ...
def theorem_4_index(ranking: Ranking, k: int) -> int: ...
