from typing import ClassVar, Final, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from .._model.job import Job
from .._verbs.chunks import ChunkSource
from .._verbs.request import Request

__all__ = [
    "BLOCK_EDGES",
    "Chunks",
    "Composition",
    "Method",
    "Planted",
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
    planted: Planted | None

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
class Planted:
    hub_mixing: Final[float]
    size_mixing: Final[dict[int, float]]
    def labels(self, start: int, stop: int, job: Job) -> NDArray[np.uint32]: ...

@final
class Chunks:
    def __new__(cls, request: Request, chunk_edges: int, earlier: ChunkSource | None, job: Job) -> Chunks: ...
    num_chunks: Final[int]
    in_memory: Final[bool]
    repairs: Final[tuple[int, int]]
    route: Final[str]
    stable: Final[bool]
    planted: Final[Planted | None]
    def edges(self, start: int, stop: int, with_offsets: bool, with_roles: bool, job: Job) -> _Flat: ...
    def count(self, cuts: list[int], job: Job) -> list[list[tuple[int, int]]]: ...

def generate(request: Request, order: _Order | None, job: Job) -> _Built: ...
def decide(request: Request, order: _Order | None, seconds: float, spent: float, job: Job) -> _Decision: ...
def instruction_sets() -> list[str]: ...
