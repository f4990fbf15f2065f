"""`read`, and `scan` for files that need not fit in memory."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core import sequences
from ..._model.checks import MAX_VERTICES
from ..._model.errors import FileError, HyperdegError, InputError
from ..._model.hypergraph import Hypergraph
from ..._model.job import Job, Progress, running, thread_count
from ..._model.memory import allocate, require_memory
from ..._model.messages import argument
from ..._model.report import Report
from ..text import Source, opened
from . import folder
from .batch import Batch, Ids, ReadOptions, joined, joined_layout
from .edge_list import counts_from_zero
from .registry import detect, named

_WAY_OUT = "free some; verify needs little, as it reads a file in pieces"

_NO_COLUMNS = f"which has no columns; leave {argument('columns')} out"


def _path(source: Source) -> str | None:
    is_path = isinstance(source, os.PathLike) or (isinstance(source, str) and source != "-")
    return os.path.expanduser(os.fsdecode(source)) if is_path else None  # type: ignore[arg-type]


def _scan(source: Source, options: ReadOptions) -> Iterator[Batch]:
    if options.format is not None:
        named(options.format)
    if (path := _path(source)) and os.path.isdir(path):
        try:
            if options.columns:
                raise InputError(f"{path} is a folder of parts, {_NO_COLUMNS}")
            yield from (replace(batch, format="folder") for batch in folder.scan(path, options))
        except HyperdegError:
            raise
        except OSError as error:
            raise FileError(f"cannot read {error.filename or path}: {error.strerror}") from error
        return
    with opened(source, options.encoding) as file:
        entry, reported = detect(file, options), 0
        if options.columns and not entry.has_columns:
            raise InputError(f"{file.name} is in the format {entry.name}, {_NO_COLUMNS}")
        for batch in entry.scan(file, options):
            yield replace(batch, ids=options.ids or batch.ids, format=entry.name)
            if options.job.advance:
                options.job.advance(file.consumed - reported)
                reported = file.consumed
        if options.job.advance:
            options.job.advance(max(0, (file.size or file.consumed) - reported))


def scan(source: Source, *, threads: int | None = None, **options: Any) -> Iterator[Batch]:
    """The edges of a file or folder in batches, with the options of `read`.

    Memory follows the batch and the labels, except where incidences may come in any order. Numbers are passed
    on as the file has them, less 1 where the format counts from 1: `Batch.ids` tells what is known of them.
    Damage raises FileError when it is met.
    """
    return _scan(source, ReadOptions(Job(thread_count(threads)), **options))


def _gather(batches: Iterable[Batch]) -> tuple[list[Batch], int, int, int]:
    """The batches, narrowed if possible; their incidences; the least number, and one past the largest."""
    kept, total, first, end = [], 0, 2**64, 0
    for batch in batches:
        if len(batch.members):
            first, largest = min(first, int(batch.members.min())), int(batch.members.max())
            end, total = max(end, largest + 1), total + len(batch.members)
            batch = replace(batch, members=batch.members.astype(np.uint32 if largest < 2**32 else np.uint64))
        # Joining them will take as much again.
        require_memory(4 * total, "reading this hypergraph", _WAY_OUT)
        kept.append(batch)
    return kept, total, min(first, end), end


def _compact(batches: list[Batch], total: int, end: int) -> tuple[list[int], Callable[[Any], NDArray[Any]]]:
    """The numbers that occur, ascending, and a function from numbers to their places among them."""
    require_memory(5 * end if end <= 4 * total else 24 * total, "numbering the vertices", _WAY_OUT)
    if end <= 4 * total:
        present = np.zeros(end, bool)
        for batch in batches:
            present[batch.members] = True
        places = np.cumsum(present, dtype=np.uint32) - np.uint32(1)
        distinct, place_of = np.flatnonzero(present), places.__getitem__
    else:
        distinct = np.concatenate([batch.members.astype(np.uint64) for batch in batches])
        distinct.sort()
        distinct = distinct[np.concatenate([[True], distinct[1:] != distinct[:-1]])]
        place_of = distinct.searchsorted
    require_memory(48 * len(distinct), "the labels of the vertices", f"pass {argument('ids', 'vertices')}")
    return distinct.tolist(), place_of


def _assemble(found: Iterable[Batch], job: Job) -> tuple[Hypergraph, str]:
    batches, total, first, end = _gather(found)
    batches = batches or [Batch(np.zeros(0, np.uint32), np.zeros(1, np.int64))]
    format = batches[-1].format or ""
    last, place_of = batches[-1], None
    labels: list[Hashable] | None = last.labels
    ids = last.ids or ("vertices" if counts_from_zero(first, end, total) else "numbers")
    if labels is None and ids != "vertices" and total:
        numbers, place_of = _compact(batches, total, end)
        labels = list(map(str, numbers)) if ids == "text" else list(numbers)
    n = max(end, last.num_vertices) if labels is None else len(labels)
    if n > MAX_VERTICES:
        raise InputError(
            f"the file holds vertex {n - 1}; use numbers below 2**32 - 1, "
            f"or pass {argument('ids', 'numbers')}"
        )
    layout, members = joined_layout(batches), allocate(total, np.uint32, "this hypergraph", _WAY_OUT)
    more = {name: joined(batches, name) for name in ("roles", "edge_weights", "vertex_weights")}
    if last.role_names and not total:
        more["roles"] = np.zeros(0, np.uint8)
    more["communities"] = None if last.communities is None else np.array(last.communities)
    for name in ("communities", "vertex_weights"):
        # Members that were read as labels leave out the isolated vertices.
        more[name] = more[name] if place_of is None or more[name] is None else more[name][numbers]
    start = 0
    batches.reverse()
    while batches:
        batch = batches.pop()
        if len(batch.members):
            own = slice(start, start := start + len(batch.members))
            members[own] = batch.members if place_of is None else place_of(batch.members)
            sequences.sort_members(
                members[own], batch.offsets, job, more["roles"][own] if last.role_names else None
            )
    report = Report(route="read", composition=last.composition) if last.composition else None
    return Hypergraph._of(
        members, layout, n, labels=labels, role_names=last.role_names, report=report, **more
    ), format


def read_with_format(
    source: Source, *, threads: int | None = None, progress: Progress = False, **options: Any
) -> tuple[Hypergraph, str]:
    """`read`, and the name of the format in which the file was read."""
    size = None
    if progress and (path := _path(source)):
        if os.path.isdir(path):
            size = folder.stored_bytes(path)
        elif os.path.isfile(path):
            size = os.path.getsize(path) or None
    with running(threads, progress, size, "reading", "B") as job:
        return _assemble(_scan(source, ReadOptions(job, **options)), job.quiet())


def read(
    source: Source,
    *,
    format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    comment: str | None = None,
    ids: Ids | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Hypergraph:
    """Read a hypergraph file, gzipped or not, or a folder of parts.

    What is there is kept, loops and parallel edges too. So are weights, roles and communities; what a
    Hypergraph cannot hold, such as times, is left out with a warning. Where a file has two plausible
    readings, a warning or an error names the option that settles it.

    Parameters
    ----------
    source
        A path, "-" for standard input, or an open file.
    format
        "npy", "txt", "csv", "tsv", "parquet", "hmetis", "patoh", "pace", "metis", "mtx", "alist", "matrix",
        "incidences", "hif", "konect", "hgf", "simplices" (the -nverts/-simplices pair), "xgi",
        "hypergraphx", "lists" (JSON and JSON lines), "gmt", "counts", "lfr" or, with roles, "directed",
        "parts", "tns" or "cnf". By default it follows from the content and the name.
    delimiter, header
        For a table: what divides the cells, and whether a row of column names comes first.
    columns
        The columns that hold members, by name or counted from 1; others are passed over. Where a row is an
        incidence, they are the vertex's, the edge's and perhaps the role's.
    comment
        "none" if lines that start with ``#`` or ``%`` are edges; "#" if they are comments.
    ids
        What the members are: "vertices" counted from 0, "numbers" that are labels, or "text" labels. By
        default, the numbers in an edge list are vertices if they start at 0, and otherwise labels.
    encoding
        Of text that is neither UTF-8 nor UTF-16.
    threads, progress
        As for `generate`. Progress counts bytes.

    Raises
    ------
    InputError
        The file is malformed, ambiguous or over a limit. A missing or truncated one raises `FileError`.

    Examples
    --------
    >>> import io
    >>> h = read(io.StringIO("ann,bo,cy\\nbo,di\\n"))
    >>> h.labels, h.degrees().tolist()
    (['ann', 'bo', 'cy', 'di'], [1, 2, 1, 1])
    """
    options: dict[str, Any] = dict(
        delimiter=delimiter, header=header, columns=columns, comment=comment, ids=ids, encoding=encoding
    )
    return read_with_format(source, format=format, threads=threads, progress=progress, **options)[0]
