from typing import Any, ClassVar, Final, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from .._io.formats.batch import Batch
from .._io.formats.dialect import Dialect
from .._io.formats.printing import Record
from .._model.job import Job

__all__ = [
    "BothWays",
    "Formatter",
    "Headed",
    "Hif",
    "Lists",
    "Reader",
    "Rows",
    "Shape",
    "crc32",
    "parse_hif",
    "parse_lists",
    "promised_edges",
    "spell_columns",
    "transpose",
]

_Pieces: TypeAlias = list[NDArray[np.uint8]]

@final
class Headed:
    HMETIS: ClassVar[Headed]
    PATOH: ClassVar[Headed]
    PACE: ClassVar[Headed]
    HGF: ClassVar[Headed]
    METIS: ClassVar[Headed]
    ALIST: ClassVar[Headed]
    ALIST_TRANSPOSED: ClassVar[Headed]
    MTX: ClassVar[Headed]
    MTX_TRANSPOSED: ClassVar[Headed]
    NUMBERS: ClassVar[Headed]
    CNF: ClassVar[Headed]
    TENSOR: ClassVar[Headed]

@final
class Shape:
    EDGES: ClassVar[Shape]
    INCIDENCES: ClassVar[Shape]
    MATRIX: ClassVar[Shape]
    COUNTS: ClassVar[Shape]
    KONECT: ClassVar[Shape]
    GMT: ClassVar[Shape]
    DIRECTED: ClassVar[Shape]
    ROLES: ClassVar[Shape]
    PARTS: ClassVar[Shape]

@final
class BothWays:
    KEEP: ClassVar[BothWays]
    DOUBT: ClassVar[BothWays]
    MERGE: ClassVar[BothWays]

@final
class Rows:
    members: Final[NDArray[np.int64]]
    offsets: Final[NDArray[np.int64]]
    roles: Final[NDArray[np.uint8] | None]
    role_names: Final[list[str]]
    edge_weights: Final[NDArray[Any] | None]
    vertex_weights: Final[NDArray[Any] | None]
    labels: Final[list[Any] | None]

@final
class Hif:
    rows: Final[Rows]
    nodes: Final[list[int | str]]
    community_numbers: Final[NDArray[np.uint32]]
    community_names: Final[list[int | str]]
    left_out: Final[list[str]]
    simplicial: Final[bool]
    ours: Final[bool]

@final
class Lists:
    rows: Final[Rows]
    names: Final[list[int | str]]

@final
class Reader:
    @staticmethod
    def headed(format: Headed) -> Reader: ...
    @staticmethod
    def table(dialect: Dialect) -> Reader: ...
    def feed(self, text: bytes, job: Job) -> Rows: ...
    def finish(self, job: Job) -> Rows: ...
    def take_labels(self) -> list[str]: ...
    @property
    def vertices(self) -> int: ...
    @property
    def waiting(self) -> int: ...
    @property
    def first_id(self) -> int: ...
    @property
    def left_out(self) -> list[str]: ...
    @property
    def doubt(self) -> str | None: ...
    @property
    def met_label(self) -> bool: ...

@final
class Formatter:
    def __new__(cls, tokens: list[str] | None, first_id: int) -> Formatter: ...
    def lines(self, batch: Batch, delimiter: str, least: int, job: Job) -> _Pieces: ...
    def pairs(
        self, batch: Batch, record: Record, first: int, names: list[str] | None, job: Job
    ) -> _Pieces: ...
    def weighted(self, batch: Batch, job: Job) -> _Pieces: ...
    def sides(self, batch: Batch, tail: int, job: Job) -> _Pieces: ...
    def clauses(self, batch: Batch, negative: int, job: Job) -> _Pieces: ...
    def entries(self, batch: Batch, starts: list[int], job: Job) -> _Pieces: ...
    def marks(self, batch: Batch, delimiter: str, width: int, first: int, job: Job) -> _Pieces: ...

def promised_edges(format: Headed, head: bytes, is_all: bool) -> int | None: ...
def parse_hif(text: bytes, job: Job) -> Hif: ...
def parse_lists(text: bytes, job: Job) -> Lists: ...
def spell_columns(*columns: str | list[str] | NDArray[Any]) -> NDArray[np.uint8]: ...
def transpose(
    batch: Batch, n: int, neighbours: bool, job: Job
) -> tuple[NDArray[np.uint32], NDArray[np.int64]]: ...
def crc32(data: NDArray[np.uint8], value: int) -> int: ...
