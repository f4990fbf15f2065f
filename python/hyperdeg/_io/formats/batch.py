"""What readers and writers hand on: edges in batches."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from ..._model.checks import bad_value
from ..._model.communities import Composition
from ..._model.errors import warn
from ..._model.job import Job
from ..._model.memory import allocate, require_memory
from ..text import InputFile

Ids: TypeAlias = Literal["vertices", "numbers", "text"]
"""What a file's members are: vertices counted from 0, numbers that are labels, or text labels."""

BATCH_MEMBERS = 1 << 20


@dataclass(frozen=True)
class Batch:
    """Consecutive edges. The last batch of a file, which may be empty, has the last word on its vertices."""

    members: NDArray[Any]
    """Flat whole numbers from 0 up, of any integer type, in any order within an edge."""
    layout: int | NDArray[np.int64]
    """The size of every edge, or offsets from 0."""
    labels: list[Hashable] | None = None
    """What the members index, if anything. The list may grow from one batch to the next."""
    ids: Ids | None = "vertices"
    """What members are that index no labels; None where the file does not say."""
    num_vertices: int = 0
    """The number of vertices that the file declares, if it does."""
    format: str | None = None
    """The format of the file, as `scan` found it."""
    communities: NDArray[Any] | None = None
    """The community of each vertex, if the file has them. It may be a read-only view of the file."""
    composition: Composition | None = None
    """What it takes for an edge to belong to one of them, if they were planted."""
    first_id: int = 0
    """What the file calls the vertex that is 0 among the members."""
    roles: NDArray[np.uint8] | None = None
    """For each member, an index into ``role_names``."""
    role_names: tuple[str, ...] | None = None
    edge_weights: NDArray[Any] | None = None

    @property
    def num_edges(self) -> int:
        return len(self.members) // self.layout if isinstance(self.layout, int) else len(self.layout) - 1

    @property
    def offsets(self) -> NDArray[np.int64]:
        if isinstance(self.layout, int):
            return np.arange(0, len(self.members) + 1, self.layout, dtype=np.int64)
        return self.layout


@dataclass(frozen=True)
class ReadOptions:
    """The arguments of `read` that a format's ``scan`` may need."""

    job: Job
    delimiter: str | None = None
    header: bool | None = None
    ids: Ids | None = None
    encoding: str | None = None
    columns: Sequence[str | int] | None = None
    comment: str | None = None

    def __post_init__(self) -> None:
        if self.ids not in (None, *get_args(Ids)):
            raise bad_value("ids", self.ids, 'use "vertices", "numbers" or "text"')
        if self.comment not in (None, "#", "%", "none"):
            raise bad_value("comment", self.comment, 'use "#" or "none"')
        if self.columns is not None:
            given = self.columns.tolist() if hasattr(self.columns, "tolist") else self.columns
            given = [given] if isinstance(given, (str, int)) else given
            if not isinstance(given, Sequence) or not given or not all(map(_is_column, given)):
                raise bad_value("columns", self.columns, "list names, or numbers counted from 1")
            object.__setattr__(self, "columns", [c if isinstance(c, str) else int(c) for c in given])


def _is_column(column: object) -> bool:
    is_number = isinstance(column, (int, np.integer)) and not isinstance(column, bool) and int(column) > 0
    return is_number or isinstance(column, str)


def warn_left_out(name: str, weights: bool, directions: bool = False) -> None:
    if what := " and ".join(["weights"] * weights + ["directions"] * directions):
        warn(f"{name} has {what}, which hyperdeg does not model; they were left out")


def layout_of(offsets: NDArray[np.int64]) -> int | NDArray[np.int64]:
    """The size that all edges share, or else ``offsets``."""
    sizes = np.diff(offsets)
    return int(sizes[0]) if len(sizes) and 0 < sizes.min() == sizes.max() else offsets


def joined_layout(batches: list[Batch]) -> int | NDArray[np.int64]:
    """The layout of one or more batches, end to end."""
    filled = [batch for batch in batches if batch.num_edges] or batches[-1:]
    k = filled[0].layout
    if isinstance(k, int) and all(isinstance(batch.layout, int) and batch.layout == k for batch in filled):
        return k
    offsets = allocate(sum(batch.num_edges for batch in filled) + 1, np.int64, "the offsets", "free some")
    offsets[0] = edge = 0
    for batch in filled:
        offsets[edge : edge + batch.num_edges + 1] = batch.offsets + offsets[edge]
        edge += batch.num_edges
    return offsets


def lines_of(file: InputFile) -> Iterator[bytes]:
    """`InputFile.whole_lines`, at least one piece, each with room to parse it: Rust would abort without."""
    piece = None
    for piece in file.whole_lines():
        require_memory(24 * len(piece), f"parsing {file.name}", "free some, or break its longest lines")
        yield piece
    if piece is None:
        yield b""


def warn_of_no_edges(name: str) -> None:
    warn(f"{name} holds no edges; if it should, the program that wrote it may have failed")
