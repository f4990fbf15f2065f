from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._job import Job

__all__ = [
    "add_hubs",
    "balance",
    "complement",
    "draw_spares",
    "draw_start",
    "fit",
    "flip",
    "havel_hakimi",
    "rename",
    "stir",
    "violation",
    "walk",
]

_Histogram: TypeAlias = list[tuple[int, int]]
_Rows: TypeAlias = NDArray[np.uint32]
_Key: TypeAlias = tuple[int, int]

def violation(histogram: _Histogram, k: int) -> tuple[int, int, int] | None: ...
def fit(
    histogram: _Histogram, k: int, max_classes: int, max_steps: int, job: Job
) -> tuple[list[tuple[int, int, float]], tuple[list[int], int, int] | None]: ...
def draw_start(rows: _Rows, weights: NDArray[np.float64], key: _Key, job: Job) -> None: ...
def draw_spares(
    rows: _Rows, weights: NDArray[np.float64], limit: int, key: _Key, job: Job
) -> NDArray[np.uint32]: ...
def walk(
    rows: _Rows,
    spares: NDArray[np.uint32],
    weights: NDArray[np.float64],
    histogram: _Histogram,
    max_steps: int,
    key: _Key,
    job: Job,
) -> bool: ...
def balance(rows: _Rows, histogram: _Histogram, max_steps: int, key: _Key, job: Job) -> bool: ...
def havel_hakimi(rows: _Rows, histogram: _Histogram, seed: int, job: Job) -> None: ...
def stir(rows: _Rows, exchanges: int, seed: int, job: Job) -> None: ...
def complement(rows: _Rows, present: _Rows, n: int, job: Job) -> None: ...
def flip(rows: _Rows, others: _Rows, n: int, job: Job) -> None: ...
def add_hubs(rows: _Rows, rests: _Rows, hubs: int, job: Job) -> None: ...
def rename(rows: _Rows, names: NDArray[np.uint32], job: Job) -> None: ...
