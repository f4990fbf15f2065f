from collections.abc import Callable
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from .._job import Job

__all__ = ["Boxes", "Sampler", "greedy_allocation", "instruction_sets", "repair", "theorem_4_index"]

_Histogram: TypeAlias = list[tuple[int, int]]
_Vertices: TypeAlias = NDArray[np.uint32]

@final
class Boxes:
    @staticmethod
    def best(histogram: _Histogram, k: int) -> Boxes: ...
    @staticmethod
    def gather(
        histogram: _Histogram,
        order: _Vertices | None,
        box_of: _Vertices,
        k: int,
        new_order: _Vertices,
        job: Job,
    ) -> Boxes: ...
    @property
    def algorithm(self) -> int | None: ...
    def histograms(self) -> list[_Histogram]: ...
    def log_parallel_pairs(self) -> float: ...
    def sampler(self, seed: int, block_edges: int, isa: str | None, job: Job) -> Sampler: ...

@final
class Sampler:
    def pivot_blocks(self) -> list[tuple[int, int]]: ...
    def most_balls(self) -> int: ...
    def count(self, cuts: list[int], job: Job) -> list[int]: ...
    def sample(
        self,
        blocks: tuple[int, int],
        order: _Vertices | None,
        repair: bool,
        allocate: Callable[[int], _Vertices],
        job: Job,
    ) -> tuple[_Vertices, tuple[int, int, int]]: ...

def greedy_allocation(
    histogram: _Histogram,
    order: _Vertices | None,
    ranks: tuple[int, int],
    boxes: tuple[int, int],
    box_of: _Vertices,
    job: Job,
) -> list[int]: ...
def theorem_4_index(histogram: _Histogram, k: int) -> int: ...
def repair(members: _Vertices, k: int, seed: int, job: Job) -> bool: ...
def instruction_sets() -> list[str]: ...
