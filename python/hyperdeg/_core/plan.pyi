from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from .._model.job import Job
from .._verbs.request import Request
from .sequences import Ranking

__all__ = ["BLOCK_EDGES", "Chunks", "Labels", "decide", "generate", "instruction_sets"]

_Flat: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.int64] | None]
_Built: TypeAlias = tuple[_Flat, tuple[str, int, int | None, bool]]

BLOCK_EDGES: int

@final
class Labels:
    def __new__(cls, labels: NDArray[np.uint32]) -> Labels: ...
    @staticmethod
    def assign(
        ranking: Ranking,
        sizes: list[tuple[int, int]],
        shape: int | tuple[float, int, int] | list[int],
        seed: int,
        job: Job,
    ) -> Labels: ...
    def array(self, start: int, stop: int) -> NDArray[np.uint32]: ...

@final
class Chunks:
    def __new__(cls, request: Request, chunk_edges: int, in_memory: bool | None, job: Job) -> Chunks: ...
    def plan(self) -> tuple[int, bool, str, bool]: ...
    def edges(self, start: int, stop: int, with_offsets: bool, job: Job) -> _Flat: ...
    def count(self, cuts: list[int], job: Job) -> list[list[tuple[int, int]]]: ...

def generate(request: Request, offsets: NDArray[np.int64] | None, job: Job) -> _Built: ...
def decide(
    request: Request, offsets: NDArray[np.int64] | None, seconds: float, spent: float, job: Job
) -> tuple[bool | None, str, _Built | None]: ...
def instruction_sets() -> list[str]: ...
