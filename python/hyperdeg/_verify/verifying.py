"""`verify`."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from .._io.formats import read
from .._io.formats.batch import Batch, Ids
from .._model.checks import counted, edge_size, show
from .._model.communities import CommunitiesLike, Composition, check_composition, first_position
from .._model.errors import InputError
from .._model.hypergraph import Hypergraph
from .._model.job import Job, Progress, running
from .._model.rows import converter_for
from .._model.sequence import DegreeSequence, DegreesLike, as_sequence
from .._model.sizes import Sizes, as_sizes
from .mixing import as_partition
from .numbering import Reading, reading_of
from .passes import Goal, examine, locate, mismatches, peek, usual_size
from .result import Verification, summarize
from .sources import Source, as_source


def verify(
    edges: Any,
    degrees: DegreesLike | DegreeSequence | None = None,
    *,
    k: int | None = None,
    sizes: Any = None,
    like: Any = None,
    allow_parallel: bool = False,
    communities: CommunitiesLike | None = None,
    composition: Composition = "majority",
    format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    ids: Ids | None = None,
    columns: Any = None,
    comment: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Verification:
    """Check that a hypergraph is simple and has exactly these degrees.

    The answer is exact, for edges and vertices in any order. Files and streams take bounded memory: what
    does not fit goes to a nameless file in the temporary folder (``TMPDIR``).

    Parameters
    ----------
    edges
        A `Hypergraph`, an (m, k) array, a list of edges, a stream, or a file or folder that `read` opens.
    degrees
        As for `generate`. Where both edges and degrees have labels, vertices are matched by label; otherwise
        by position. Without degrees, only simplicity is checked.
    k, sizes
        If given, also check that every edge has size ``k``, or that ``sizes`` (one an edge, in any
        order, or a mapping of size to count) are the sizes of the edges.
    like
        In place of all three: a hypergraph or a file, whose degrees and edge sizes are the ones wanted.
    allow_parallel
        Let edges be equal. They are then not compared at all, which saves most of the time and all the disk.
    communities
        Measure the mixing of these; by default, of those that the edges or their file carry. One label a
        vertex, in the order of the degrees if they are given; a mapping or a Series from vertex to
        community; or a file of either.
    composition
        An edge belongs to a community that holds all of its members ("strict"), or more than half of them
        ("majority", "linear").
    format, delimiter, header, columns, comment, encoding
        For a file, as for `read`.
    ids
        Whether numbers in the edges are "vertices", positions from 0, or "numbers" that are labels.
    threads, progress
        As for `generate`.

    Returns
    -------
    Verification
        ``.ok``, and the counts ``.loops``, ``.parallel_edges``, ``.wrong_degrees`` and ``.wrong_sizes``.
        With communities, ``.mixing`` is the share of edges in none, and ``.outside_edges`` their number.

    Raises
    ------
    InputError
        If the degrees or the edges cannot be read. A truncated file or a missing part raises its
        subclass `FileError`.

    Examples
    --------
    >>> verify([[0, 1, 2], [3, 1, 0]], [2, 2, 1, 1]).ok
    True
    >>> print(verify([[0, 1, 2], [2, 1, 0]], [2, 2, 2, 1]))
    failed: 2 edges, with
      1 parallel edge:
        edges 0 and 1 are both (0, 1, 2)
      1 wrong degree:
        vertex 3 has degree 0, not 1
    >>> verify([[0, 1, 2], [1, 2, 3]], communities=["a", "a", "a", "b"], composition="strict").mixing
    0.5
    """
    options = dict(
        format=format,
        delimiter=delimiter,
        header=header,
        ids=ids,
        columns=columns,
        comment=comment,
        encoding=encoding,
    )
    if like is not None:
        if any(value is not None for value in (degrees, k, sizes)):
            raise InputError("like= gives the degrees and the edge sizes; leave those out, or leave it out")
        degrees, sizes = margins(like, threads)
        labels = edges.labels if isinstance(edges, Hypergraph) else None
        if degrees.labels is None and labels and first_position(labels) == 0:
            # The labels 0 to n − 1 come back from a file as the vertices of these numbers.
            degrees = replace(degrees, labels=list(range(degrees.num_vertices)))
    return verify_edges(
        edges,
        options,
        degrees,
        k,
        sizes,
        allow_parallel=allow_parallel,
        communities=communities,
        composition=composition,
        threads=threads,
        progress=progress,
    )


def margins(like: Any, threads: int | None) -> tuple[DegreeSequence, Sizes]:
    """The degrees, with their labels, and the edge sizes of a hypergraph or a file."""
    if isinstance(like, (str, os.PathLike)) or callable(getattr(like, "read", None)):
        like = read(like, threads=threads)
    h = like if isinstance(like, Hypergraph) else Hypergraph.from_edges(like)
    sizes, counts = np.unique(h.sizes(), return_counts=True)
    sequence = replace(as_sequence(h.degrees(), threads), labels=h.labels)
    return sequence, Sizes(dict(zip(sizes.tolist(), counts.tolist(), strict=True)))


def verify_edges(
    edges: Any,
    options: Mapping[str, Any],
    degrees: DegreesLike | DegreeSequence | None,
    k: int | None,
    sizes: Any,
    *,
    allow_parallel: bool,
    communities: CommunitiesLike | None = None,
    composition: Composition = "majority",
    threads: int | None,
    progress: Progress,
    degrees_for: Callable[[int], DegreesLike] | None = None,
    watch: Callable[[Batch], Batch] = lambda batch: batch,
) -> Verification:
    """`verify`. If all edges turn out to have one size, ``degrees_for(size)`` replaces ``degrees``.

    Each batch passes through ``watch`` once.
    """
    if k is not None and sizes is not None:
        raise InputError("both k and sizes are given; give one of them, or neither")
    if not isinstance(allow_parallel, (bool, np.bool_)):
        raise InputError(f"allow_parallel is {show(allow_parallel)}; use True or False")
    check_composition(composition)
    source = as_source(edges, options, threads)
    k = None if k is None else edge_size(k)
    counts = None if sizes is None else as_sizes(sizes).counts
    sequence = None if degrees is None else as_sequence(degrees, threads)
    goal = Goal(degrees, sequence, degrees_for, bool(allow_parallel))
    first, batches = peek(replace(source, batches=lambda: map(watch, source.batches())))
    if communities is None and first.communities is not None:
        source = replace(source, num_vertices=first.num_vertices, communities=first.communities)
    if (communities := source.communities if communities is None else communities) is not None:
        goal.partition = as_partition(communities, composition == "strict", first, source, sequence)

    # Each edge is one step when it is read, and one when it is compared.
    guess = max(first.num_edges, sequence.total // usual_size(first)) if sequence else None
    steps = source.num_edges or guess
    with running(threads, progress, steps and 2 * steps, "verifying", "steps") as job:
        found, numbering, outside = examine(source, first, batches, goal, job)
        places = locate(source, numbering, found.parallel_examples, job.quiet())

    notes = numbering.notes(failed=bool(mismatches(found)))
    held = sum(size * count for size, count in found.sizes.items())
    if goal.sequence and held < goal.sequence.total and source.incidences is None:
        notes.append(
            f"the edges hold {counted(held, 'incidence')} and the degrees sum to {goal.sequence.total:,}, "
            "as with a truncated file or a single shard"
        )
    if goal.sequence and held == goal.sequence.total and mismatches(found) and source.repeatable:
        for ids in _other_ids(first, source, goal.sequence, numbering.reading):
            other = (
                as_source(edges, {**options, "ids": ids}, threads)
                if source.is_file
                else replace(source, ids=ids)
            )
            if _fits(other, goal, job.quiet()):
                notes.append(
                    f'the degrees would be right with ids="{ids}"; pass that if it is what was meant'
                )
                break
    may_be_matrix = found.loops and not source.is_file and source.num_vertices is None
    if may_be_matrix and (advice := converter_for(edges)):
        notes.append(advice)
    if k is not None:
        counts = {k: sum(found.sizes.values())}
    return summarize(
        found,
        places,
        counts,
        numbering.name,
        notes,
        has_degrees=sequence is not None,
        allow_parallel=goal.allow_parallel,
        outside=outside,
        composition=composition,
    )


def _other_ids(first: Batch, source: Source, sequence: DegreeSequence, used: Reading) -> list[Ids]:
    """The values of ``ids`` that would read the members in another way."""
    choices: list[Ids] = ["vertices", "numbers"] if first.labels is None else ["text"]
    return [
        ids
        for ids in choices
        if ids != source.ids
        and (
            reading_of(first, replace(source, ids=ids), sequence.num_vertices, sequence.labels) is not used
            or (ids, used) == ("numbers", Reading.COUNTED)
        )
    ]


def _fits(source: Source, goal: Goal, job: Job) -> bool:
    """Whether the degrees are right. It is only for a hint, so nothing that goes wrong is reported."""
    with suppress(InputError):
        degrees_only = replace(goal, allow_parallel=True, partition=None)
        return not mismatches(examine(source, *peek(source), degrees_only, job)[0])
    return False
