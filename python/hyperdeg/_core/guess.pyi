from collections.abc import Sequence
from typing import ClassVar, final

import numpy as np
from numpy.typing import NDArray

from .._io.tables.table import Table

__all__ = [
    "Heading",
    "Rival",
    "called",
    "count_words",
    "counts_doubt",
    "foreign",
    "gaps",
    "header",
    "header_rows",
    "is_total",
    "leaving_out",
    "likeness",
    "may_have_remarks",
    "odd_edge",
    "parts_header",
    "remarks",
    "stray",
    "suspect_columns",
    "thousands",
]

@final
class Heading:
    EDGE: ClassVar[Heading]
    VERTEX: ClassVar[Heading]
    LIKE_VERTEX: ClassVar[Heading]
    ROLE: ClassVar[Heading]
    TAIL: ClassVar[Heading]
    HEAD: ClassVar[Heading]
    MEMBER: ClassVar[Heading]
    NO_MEMBER: ClassVar[Heading]
    WEIGHT: ClassVar[Heading]
    TIME: ClassVar[Heading]
    MEASURE: ClassVar[Heading]

@final
class Rival:
    MATRIX: ClassVar[Rival]
    COUNTS: ClassVar[Rival]
    INCIDENCES: ClassVar[Rival]
    DIRECTED: ClassVar[Rival]
    GMT: ClassVar[Rival]

def called(names: Sequence[str], heading: Heading) -> list[int]: ...
def leaving_out(others: Sequence[int], width: int) -> str: ...
def is_total(cell: str) -> bool: ...
def count_words(labels: list[str]) -> tuple[int, bool, bool]: ...
def odd_edge(names: list[str]) -> str | None: ...
def foreign(head: bytes, is_all: bool, suffix: str, is_vouched: bool) -> str | None: ...
def likeness(rival: Rival, table: Table, promised: bool | None, has_columns: bool, name: str) -> int: ...
def header(
    table: Table, promised: bool, named: int | None, has_columns: bool, name: str
) -> tuple[int | None, bool, bool, str | None]: ...
def parts_header(table: Table) -> tuple[int | None, str | None]: ...
def header_rows(table: Table, promised: bool | None, has_counts: bool) -> tuple[int, bool]: ...
def counts_doubt(table: Table, above: int, names: list[str], named: bool) -> str | None: ...
def gaps(table: Table, has_header: bool) -> tuple[bool, str | None]: ...
def suspect_columns(table: Table, names: Sequence[str], has_index: bool) -> list[int]: ...
def thousands(table: Table) -> str | None: ...
def may_have_remarks(table: Table) -> bool: ...
def remarks(
    table: Table, names: Sequence[str], others: list[int], has_index: bool, missing_is_empty: bool
) -> str | None: ...
def stray(
    labels: list[str], members: NDArray[np.int64], offsets: NDArray[np.int64], is_all: bool
) -> tuple[str, str] | None: ...
