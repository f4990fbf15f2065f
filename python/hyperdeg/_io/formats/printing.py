"""Edges as pieces of text. Each piece must be written, or copied, before the next is asked for."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._core import formats, sequences
from ..._model.errors import InputError
from ..._model.job import Job
from ..._model.memory import require_memory
from .batch import BATCH_MEMBERS, Batch, joined, joined_layout
from .outgoing import Outgoing, slices

Piece: TypeAlias = bytes | NDArray[np.uint8]


class Record(NamedTuple):
    """The text around the vertex and the edge of an incidence."""

    before: str
    between: str
    after: Sequence[str]
    """For each role."""
    edge_first: bool = False


def each(edges: Outgoing, job: Job, spell: Callable[..., Iterable[Piece]], *how: object) -> Iterator[Piece]:
    """All batches, through a method of the core's formatter."""
    for batch in edges.batches(job):
        yield from spell(batch, *how, job.quiet())


def pairs(
    edges: Outgoing,
    formatter: formats.Formatter,
    record: Record,
    first: int,
    job: Job,
    names: list[str] | None = None,
) -> Iterator[Piece]:
    """A record an incidence. Edges have ``names``, or else are counted from ``first``."""
    for batch in edges.batches(job):
        own = names and names[first : first + batch.num_edges]
        yield from formatter.pairs(batch, record, first, own, job.quiet())
        first += batch.num_edges


def gathered(edges: Outgoing, title: str, job: Job) -> Batch:
    """All edges at once, with no roles and with their members ascending."""
    needed = 20 * (edges.incidences + edges.num_vertices + edges.num_edges)
    require_memory(
        needed, f"writing {title}, vertex by vertex,", "write hMETIS or Matrix Market, which are streamed"
    )
    batches = list(edges.batches(job)) or [Batch(np.zeros(0, np.uint32), np.zeros(1, np.int64))]
    whole = Batch(
        joined(batches, "members"), joined_layout(batches), edge_weights=joined(batches, "edge_weights")
    )
    if edges.role_names or edges.is_shuffled:
        sequences.sort_members(whole.members, whole.offsets, job.quiet())
    return whole


def transposed(whole: Batch, n: int, title: str, job: Job, neighbours: bool = False) -> Batch:
    """A list for each vertex: of its edges or, in a graph, its ``neighbours``."""
    try:
        return Batch(*formats.transpose(whole, n, neighbours, job.quiet()))
    except InputError as error:
        raise InputError(
            f"{title} cannot hold this hypergraph: {error}; simplify it, or write hMETIS"
        ) from None


def parts_of(lists: Batch, width: int = 0) -> Iterator[Batch]:
    """Some lists at a time. Each takes at least ``width`` cells."""
    members = max(len(lists.members), lists.num_edges, 1)
    return slices(
        lists, range(lists.num_edges), 2 * BATCH_MEMBERS * members // max(members, lists.num_edges * width)
    )


def list_lines(lists: Batch, first_id: int, least: int, job: Job) -> Iterator[Piece]:
    """A line a list, padded with zeros to ``least`` members."""
    formatter = formats.Formatter(None, first_id)
    for part in parts_of(lists, least):
        yield from formatter.lines(part, " ", least, job.quiet())
