from typing import final

import numpy as np
from numpy.typing import NDArray

from .._model.job import Job

__all__ = ["BLOCK_BALLS", "NullModel"]

BLOCK_BALLS: int

@final
class NullModel:
    @staticmethod
    def of(
        members: NDArray[np.uint32],
        layout: int | NDArray[np.int64],
        n: int,
        allow_parallel: bool,
        block_balls: int,
        job: Job,
    ) -> NullModel | None: ...
    def sample(
        self, seeds: list[int], method: str, steps: int | None, offsets: NDArray[np.int64] | None, job: Job
    ) -> list[tuple[NDArray[np.uint32], tuple[int, int, int | None] | None, int]]: ...
