"""`verify`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from .._core import verification as core
from .._io.formats.batch import Batch, Ids
from .._model.checks import counted
from .._model.communities import CommunitiesLike, Composition, check_composition, first_position
from .._model.errors import InputError
from .._model.hypergraph import Hypergraph
from .._model.job import Job, Progress, running
from .._model.messages import argument
from .._model.rows import adopted, converter_for
from .goal import Goal
from .mixing import as_partition
from .numbering import Reading, reading_of
from .passes import examine, hashed, locate, peek, usual_size
from .result import Verification, summarize
from .sources import Source, as_source


def verify(
    edges: Any,
    degrees: Any = None,
    *,
    k: int | tuple[int, ...] | None = None,
    sizes: Any = None,
    like: Any = None,
    times: int | None = None,
    allow_parallel: bool = False,
    allow_overlap: bool = False,
    communities: CommunitiesLike | None = None,
    composition: Composition | None = None,
    fingerprint: bool = False,
    components: bool = False,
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
        by position. `Roles` are matched by name. Without degrees, only simplicity is checked.
    k, sizes
        If given, also check that every edge has size ``k``, or that ``sizes`` (one an edge, in any
        order, or a mapping of size to count) are the sizes of the edges. With roles these may be kinds,
        such as ``(1, 2)``; the columns of a bare array then go role by role.
    like
        In place of all three: a hypergraph or a file, whose degrees and edge sizes are the ones wanted.
    times
        Check that the edges cover ``like`` so many times, as those of `enlarge` do. Vertex i·n + v copies v,
        each edge copies one of ``like``, and each copy of a vertex lies in one copy of each of its edges.
        Loops, overlaps and parallel edges that come from ``like`` are then no fault.
    allow_parallel
        Let edges be equal. They are then not compared at all, which saves most of the time and all the disk.
    allow_overlap
        Let a vertex have several roles in one edge.
    communities
        Measure the mixing of these; by default, of those that the edges or their file carry. One label a
        vertex, in the order of the degrees if they are given; a mapping or a Series from vertex to
        community; or a file of either. With ``times``, those of ``like`` serve all its copies.
    composition
        An edge belongs to a community that holds all of its members ("strict"), or more than half of them
        ("majority", "linear"). By default it is the one that was planted, or else "majority".
    fingerprint
        Give a 128-bit hash of the edges and their roles, which no format, order or release changes.
    components
        Count the connected components that have an edge, at 4 bytes a vertex.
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
    goal = Goal(allow_parallel, allow_overlap, components, fingerprint)
    goal.want(degrees, k, sizes, like, times, threads)
    labels = edges.labels if like is not None and times is None and isinstance(edges, Hypergraph) else None
    if goal.labels is None and labels and first_position(labels) == 0:
        # The labels 0 to n − 1 come back from a file as the vertices of these numbers.
        goal.labels = list(range(goal.num_vertices))
    return verify_edges(edges, options, goal, communities, composition, threads, progress)


def verify_edges(
    edges: Any,
    options: Mapping[str, Any],
    goal: Goal,
    communities: CommunitiesLike | None,
    composition: Composition | None,
    threads: int | None,
    progress: Progress,
    watch: Callable[[Batch], Batch] = lambda batch: batch,
) -> Verification:
    """`verify`. Each batch passes through ``watch`` once."""
    check_composition("majority" if composition is None else composition)
    source, partition = as_source(edges := adopted(edges), options, threads), None
    first, batches = peek(map(watch, source.batches()))
    composition = composition or getattr(getattr(edges, "report", first), "composition", None) or "majority"
    if is_own := communities is None:
        communities = first.communities if source.num_vertices is None else edges.communities
    if communities is not None:
        source = replace(source, num_vertices=first.num_vertices) if is_own and source.is_file else source
        partition = as_partition(communities, is_own, composition == "strict", first, source, goal)

    # Each edge is one step when it is read, and one when it is compared.
    steps = source.num_edges or (
        max(first.num_edges, goal.total // usual_size(first)) if goal.pools else None
    )
    with running(threads, progress, steps and 2 * steps, "verifying", "steps") as job:
        fingerprint = core.Fingerprint() if goal.fingerprint else None
        batches = hashed(batches, fingerprint, goal, job.quiet()) if fingerprint else batches
        result = examine(source, first, batches, goal, partition, job)
        places = locate(source, result, goal, job.quiet())

    notes = result.numbering.notes(failed=bool(result.mismatches))
    held = sum(size * count for size, count in result.found.shapes.sizes.items())
    if held < goal.total and source.incidences is None:
        notes.append(
            f"the edges hold {counted(held, 'incidence')} and the degrees sum to {goal.total:,}, "
            "as with a truncated file or a single shard"
        )
    if held == goal.total and result.mismatches and source.repeatable and goal.original is None:
        for ids in _other_ids(first, source, goal, result.numbering.reading):
            other = as_source(edges, {**options, "ids": ids}, threads) if source.is_file else source
            if _fits(replace(other, ids=ids), goal, job.quiet()):
                notes.append(
                    f"the degrees would be right with {argument('ids', ids)}; "
                    "pass that if it is what was meant"
                )
                break
    may_be_matrix = result.found.loops.count and not source.is_file and source.num_vertices is None
    if may_be_matrix and (advice := converter_for(edges)):
        notes.append(advice)
    return summarize(result, goal, places, notes, composition, fingerprint and str(fingerprint))


def _other_ids(first: Batch, source: Source, goal: Goal, used: Reading) -> Iterator[Ids]:
    """The values of ``ids`` that would read the members in another way."""
    choices: list[Ids] = ["vertices", "numbers"] if first.labels is None else ["text"]
    for ids in choices:
        reading = reading_of(first, replace(source, ids=ids), goal.num_vertices, goal.labels)
        if ids != source.ids and (reading is not used or (ids, used) == ("numbers", Reading.COUNTED)):
            yield ids


def _fits(source: Source, goal: Goal, job: Job) -> bool:
    """Whether the degrees are right. It is only for a hint, so nothing that goes wrong is reported."""
    with suppress(InputError):
        degrees_only = replace(goal, allow_parallel=True, components=False)
        return not examine(source, *peek(source.batches()), degrees_only, None, job).mismatches
    return False
