"""Edges as pieces of text. Each piece must be written, or copied, before the next is asked for."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._core import formats
from ..._model.errors import InputError
from ..._model.job import Job
from ..._model.memory import require_memory
from .batch import BATCH_MEMBERS, Batch, joined_layout
from .labels import warn_if_dropped
from .outgoing import Outgoing
from .sink import Sink

Piece: TypeAlias = bytes | NDArray[np.uint8]


class Record(NamedTuple):
    """The text around the vertex and the edge of an incidence."""

    before: str
    between: str
    after: str
    edge_first: bool = False


def lines(edges: Outgoing, formatter: formats.Formatter, delimiter: str, job: Job) -> Iterator[Piece]:
    """A line an edge."""
    for batch in edges.batches(job):
        yield from formatter.lines(batch, delimiter, 0, job.quiet())


def pairs(
    edges: Outgoing, formatter: formats.Formatter, record: Record, first: int, job: Job
) -> Iterator[Piece]:
    """A record an incidence, with edges counted from ``first``."""
    for batch in edges.batches(job):
        yield from formatter.pairs(batch, record, first, job.quiet())
        first += batch.num_edges


def write_headed(title: str, header: str, edges: Outgoing, sink: Sink, job: Job) -> None:
    """``header``, with its ``{n}``, ``{m}`` and ``{pins}``, then a line an edge with vertices from 1."""
    edges.require_no_empty_edge(title)
    warn_if_dropped(edges, title, 1)
    sink.write(header.format(n=edges.num_vertices, m=edges.num_edges, pins=edges.incidences).encode())
    sink.writelines(lines(edges, formats.Formatter(None, 1), " ", job))


def transposed(edges: Outgoing, title: str, job: Job, neighbours: bool = False) -> tuple[Batch, Batch]:
    """All edges at once, and a list for each vertex: of its edges or, in a graph, its ``neighbours``."""
    needed = 20 * (edges.incidences + edges.num_vertices + edges.num_edges)
    require_memory(
        needed, f"writing {title}, vertex by vertex,", "write hMETIS or Matrix Market, which are streamed"
    )
    batches = list(edges.batches(job)) or [Batch(np.zeros(0, np.uint32), np.zeros(1, np.int64))]
    whole = Batch(np.concatenate([batch.members for batch in batches]), joined_layout(batches))
    del batches
    try:
        return whole, Batch(*formats.transpose(whole, edges.num_vertices, neighbours, job.quiet()))
    except InputError as error:
        raise InputError(
            f"{title} cannot hold this hypergraph: {error}; simplify it, or write hMETIS"
        ) from None


def parts_of(lists: Batch, width: int = 0) -> Iterator[tuple[int, Batch]]:
    """Some lists at a time, each part after the number of its first. Each takes at least ``width`` cells."""
    count = lists.num_edges
    step = max(1, 2 * BATCH_MEMBERS * count // max(1, len(lists.members), count * max(1, width)))
    for start in range(0, count, step):
        if isinstance(k := lists.layout, int):
            yield start, Batch(lists.members[start * k : (start + step) * k], k)
        else:
            offsets = k[start : start + step + 1]
            yield start, Batch(lists.members[offsets[0] : offsets[-1]], offsets - offsets[0])


def write_lists(lists: Batch, first_id: int, least: int, sink: Sink, job: Job) -> None:
    """A line a list, padded with zeros to ``least`` members."""
    formatter = formats.Formatter(None, first_id)
    for _, part in parts_of(lists, least):
        sink.writelines(formatter.lines(part, " ", least, job.quiet()))
