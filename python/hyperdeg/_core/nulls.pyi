from collections.abc import Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

from .._job import Job

__all__ = ["Sampler", "realize", "simplify"]

def realize(
    degrees: NDArray[np.int64],
    counts: dict[int, int],
    members: NDArray[np.uint32],
    offsets: NDArray[np.int64],
    budget: int,
    seed: int,
    job: Job,
) -> tuple[str, int] | None: ...
def simplify(
    members: NDArray[np.uint32], offsets: NDArray[np.int64], job: Job
) -> tuple[NDArray[np.uint32], NDArray[np.int64], tuple[int, int, int]]: ...

@final
class Sampler:
    def __new__(
        cls, members: NDArray[np.uint32], offsets: NDArray[np.int64], n: int, job: Job
    ) -> Sampler: ...
    @property
    def moves_needed(self) -> int: ...
    def sample(
        self, seeds: Sequence[int], method: str, steps: int | None, job: Job
    ) -> list[tuple[NDArray[np.uint32], tuple[int, int] | None, int]]: ...
