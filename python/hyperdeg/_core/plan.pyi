from typing import ClassVar, Final, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from .._model.job import Job
from .._verbs.request import Request
from .sequences import Ranking

__all__ = [
    "BLOCK_EDGES",
    "Chunks",
    "Composition",
    "Labels",
    "Method",
    "decide",
    "generate",
    "instruction_sets",
]

_Flat: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.int64] | None, NDArray[np.uint8] | None]
_Order: TypeAlias = tuple[NDArray[np.int64], NDArray[np.uint8] | None]
_Built: TypeAlias = tuple[_Flat, _Report]

@type_check_only
class _Report(TypedDict):
    route: str
    repaired: int
    algorithm: int | None
    stable: bool

@type_check_only
class _Decision(TypedDict):
    graphic: bool | None
    reason: str
    witness: _Built | None

BLOCK_EDGES: int

@final
class Method:
    BOXES: ClassVar[Method]
    SHUFFLE: ClassVar[Method]
    ROLES: ClassVar[Method]
    UNREPAIRED_SHUFFLE: ClassVar[Method]
    SOLVER: ClassVar[Method]
    PARTIAL_SOLVER: ClassVar[Method]

@final
class Composition:
    STRICT: ClassVar[Composition]
    MAJORITY: ClassVar[Composition]
    LINEAR: ClassVar[Composition]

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
    num_chunks: Final[int]
    in_memory: Final[bool]
    route: Final[str]
    stable: Final[bool]
    def edges(self, start: int, stop: int, with_offsets: bool, with_roles: bool, job: Job) -> _Flat: ...
    def count(self, cuts: list[int], job: Job) -> list[list[tuple[int, int]]]: ...

def generate(request: Request, order: _Order | None, job: Job) -> _Built: ...
def decide(request: Request, order: _Order | None, seconds: float, spent: float, job: Job) -> _Decision: ...
def instruction_sets() -> list[str]: ...
