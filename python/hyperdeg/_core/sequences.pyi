import numpy as np
from numpy.typing import NDArray

from .._job import Job

__all__ = ["count_degrees", "rank", "sort_members"]

def rank(degrees: NDArray[np.int64], job: Job) -> tuple[list[tuple[int, int]], NDArray[np.uint32] | None]: ...
def sort_members(members: NDArray[np.uint32], offsets: NDArray[np.int64], job: Job) -> None: ...
def count_degrees(members: NDArray[np.uint32], degrees: NDArray[np.int64], job: Job) -> None: ...
