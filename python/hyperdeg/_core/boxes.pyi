from typing import Final, final

import numpy as np
from numpy.typing import NDArray

from .._model.job import Job
from .sequences import Ranking

__all__ = ["Filling", "best", "greedy_allocation", "sample_edges", "theorem_4_index"]

@final
class Filling:
    algorithm: Final[int | None]
    sizes: Final[list[int]]
    top_degrees: Final[list[int]]
    log_parallel_pairs: Final[float]

def best(ranking: Ranking, k: int, job: Job) -> Filling: ...
def greedy_allocation(
    ranking: Ranking, ranks: range, boxes: range, box_of: NDArray[np.uint32], job: Job
) -> list[int]: ...
def sample_edges(
    ranking: Ranking, box_of: NDArray[np.uint32], k: int, seed: int, job: Job
) -> NDArray[np.uint32]: ...
def theorem_4_index(ranking: Ranking, k: int) -> int: ...
