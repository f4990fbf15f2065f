"""What readers and writers hand on: edges in batches."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from ..._core.formats import Rows
from ..._model.checks import bad_value
from ..._model.communities import Composition
from ..._model.errors import warn
from ..._model.job import Job
from ..._model.memory import allocate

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
    vertex_weights: NDArray[Any] | None = None
    """Those of the vertices after the ones that earlier batches had."""

    @classmethod
    def of(cls, rows: Rows, **more: Any) -> "Batch":
        """What a parser found."""
        found = {name: getattr(rows, name) for name in ("labels", "roles", "edge_weights", "vertex_weights")}
        more = {**found, "role_names": tuple(rows.role_names) or None, **more}
        return cls(rows.members, layout_of(rows.offsets), **more)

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
    format: str | None = None
    keep_hif: Callable[[bytes], object] | None = None
    """It gets the text of a HIF file, for the sake of its attributes."""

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


def layout_of(offsets: NDArray[np.int64]) -> int | NDArray[np.int64]:
    """The size that all edges share, or else ``offsets``."""
    sizes = np.diff(offsets)
    return int(sizes[0]) if len(sizes) and 0 < sizes.min() == sizes.max() else offsets


def joined(batches: list[Batch], name: str) -> Any:
    """One of the arrays of batches, end to end; None if none has it."""
    arrays = [values for batch in batches if (values := getattr(batch, name)) is not None]
    return np.concatenate(arrays) if arrays else None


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


def warn_of_no_edges(name: str) -> None:
    warn(f"{name} holds no edges; if it should, the program that wrote it may have failed")
