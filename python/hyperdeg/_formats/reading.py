"""`read`, and `scan` for files that need not fit in memory."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from .._checks import MAX_VERTICES, show
from .._core import sequences
from .._errors import FileError, HyperdegError, InputError
from .._hypergraph import Hypergraph
from .._job import Job, Progress, running, thread_count
from .._memory import allocate, require_memory
from .._text import Source, opened
from . import folder
from .batch import Batch, Ids, ReadOptions
from .edge_list import counts_from_zero
from .registry import detect, named

_WAY_OUT = "free some; verify needs little, as it reads a file in pieces"


def _path(source: Source) -> str | None:
    is_path = isinstance(source, os.PathLike) or (isinstance(source, str) and source != "-")
    return os.path.expanduser(os.fsdecode(source)) if is_path else None  # type: ignore[arg-type]


def _scan(source: Source, format: str | None, options: ReadOptions) -> Iterator[Batch]:
    if options.ids not in (None, *get_args(Ids)):
        raise InputError(f'ids is {show(options.ids)}; use "vertices", "numbers" or "text"')
    entry = None if format is None else named(format)[0]
    if (path := _path(source)) and os.path.isdir(path):
        try:
            yield from folder.scan(path, options)
        except HyperdegError:
            raise
        except OSError as error:
            raise FileError(f"cannot read {error.filename or path}: {error.strerror}") from error
        return
    with opened(source, options.encoding) as file:
        reported = 0
        for batch in (entry or detect(file)).scan(file, options):
            yield replace(batch, ids=options.ids) if options.ids else batch
            if options.job.advance:
                options.job.advance(file.consumed - reported)
                reported = file.consumed
        if options.job.advance:
            options.job.advance(max(0, (file.size or file.consumed) - reported))


def scan(
    source: Source,
    *,
    format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    ids: Ids | None = None,
    encoding: str | None = None,
    threads: int | None = None,
) -> Iterator[Batch]:
    """The edges of a file or folder in batches, with the options of `read`.

    Memory follows the batch and the labels, except for JSON. Numbers are passed on as the file has them,
    only less 1 for hMETIS: `Batch.ids` tells what is known of them. Damage raises FileError when it is met.
    """
    return _scan(source, format, ReadOptions(Job(thread_count(threads)), delimiter, header, ids, encoding))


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
    require_memory(48 * len(distinct), "the labels of the vertices", 'pass ids="vertices"')
    return distinct.tolist(), place_of


def _layout(batches: list[Batch]) -> int | NDArray[np.int64]:
    filled = [batch for batch in batches if batch.num_edges] or batches[-1:]
    k = filled[0].layout
    if isinstance(k, int) and all(isinstance(batch.layout, int) and batch.layout == k for batch in filled):
        return k
    offsets = allocate(sum(batch.num_edges for batch in filled) + 1, np.int64, "the offsets", _WAY_OUT)
    offsets[0] = edge = 0
    for batch in filled:
        offsets[edge : edge + batch.num_edges + 1] = batch.offsets + offsets[edge]
        edge += batch.num_edges
    return offsets


def _assemble(found: Iterable[Batch], job: Job) -> Hypergraph:
    batches, total, first, end = _gather(found)
    batches = batches or [Batch(np.zeros(0, np.uint32), np.zeros(1, np.int64))]
    last, place_of = batches[-1], None
    labels: list[Hashable] | None = last.labels
    ids = last.ids or ("vertices" if counts_from_zero(first, end, total) else "numbers")
    if labels is None and ids != "vertices" and total:
        numbers, place_of = _compact(batches, total, end)
        labels = list(map(str, numbers)) if ids == "text" else list(numbers)
    n = max(end, last.num_vertices) if labels is None else len(labels)
    if n > MAX_VERTICES:
        raise InputError(f'the file holds vertex {n - 1}; use numbers below 2**32 - 1, or pass ids="numbers"')
    layout, members, start = _layout(batches), allocate(total, np.uint32, "this hypergraph", _WAY_OUT), 0
    batches.reverse()
    while batches:
        batch = batches.pop()
        if len(batch.members):
            part = members[start : start + len(batch.members)]
            part[:] = batch.members if place_of is None else place_of(batch.members)
            sequences.sort_members(part, batch.offsets, job)
            start += len(part)
    return Hypergraph._of(members, layout, n, labels=labels)


def read(
    source: Source,
    *,
    format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    ids: Ids | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Hypergraph:
    """Read a hypergraph file, gzipped or not, or a folder of parts.

    What is there is kept, loops and parallel edges too. Weights and directions are left out, with a
    warning. ``docs/formats.md`` describes each format and its limits.

    Parameters
    ----------
    source
        A path, "-" for standard input, or an open file.
    format
        "npy", "txt", "csv", "tsv", "parquet", "hmetis", "hif", "simplices" (the -nverts/-simplices pair) or
        "lists" (a JSON list of lists). By default it follows from the name and the content.
    delimiter, header
        For an edge list: what divides the members, and whether a row of column names comes first.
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
    size = None
    if progress and (path := _path(source)) and os.path.exists(path):
        size = folder.stored_bytes(path) if os.path.isdir(path) else os.path.getsize(path) or None
    with running(threads, progress, size, "reading", "B") as job:
        return _assemble(
            _scan(source, format, ReadOptions(job, delimiter, header, ids, encoding)), job.quiet()
        )
