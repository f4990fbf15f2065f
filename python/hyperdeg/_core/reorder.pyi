from typing import final

import numpy as np
from numpy.typing import NDArray

from .._io.spilling import Room
from .._model.job import Job
from .sequences import _Edges

__all__ = ["Piece", "Shuffler"]

@final
class Piece:
    members: NDArray[np.uint32]
    offsets: NDArray[np.int64]
    roles: NDArray[np.uint8]
    weights: NDArray[np.uint64]

@final
class Shuffler:
    def __new__(
        cls, size: int | None, has_roles: bool, has_weights: bool, seed: int, shard: int, room: Room
    ) -> Shuffler: ...
    def add(self, edges: _Edges, weights: NDArray[np.uint64] | None, job: Job) -> None: ...
    def read(self, first: int, count: int, job: Job) -> Piece: ...
    def close(self) -> None: ...
