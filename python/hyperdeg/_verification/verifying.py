"""`verify`."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from .._checks import edge_size
from .._core import verification as core
from .._errors import FileError, InputError
from .._formats.batch import Batch, Ids
from .._job import Job, Progress, running
from .._memory import available_memory, fits
from .._sequence import DegreeSequence, DegreesLike, as_sequence
from .._sizes import as_sizes
from .numbering import Numbering, Wanted, by_rank, readings
from .result import Verification, summarize
from .sources import Source, as_source

# The bytes the core may hold before it spills to disk, and the bytes it takes a core's cache to have.
_MEMORY = 2 << 30
_CACHE = 1 << 19


def verify(
    edges: Any,
    degrees: DegreesLike | DegreeSequence,
    *,
    k: int | None = None,
    sizes: Any = None,
    format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    ids: Ids | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Verification:
    """Check that a hypergraph is simple and has exactly these degrees.

    The answer is exact, for edges and vertices in any order. Files and streams take bounded memory: what
    does not fit goes to a nameless file in the temporary folder (``TMPDIR``). See ``docs/verifying.md``.

    Parameters
    ----------
    edges
        A `Hypergraph`, an (m, k) array, a list of edges, a stream, or a file or folder that `read` opens.
    degrees
        As for `generate`. Where both edges and degrees have labels, vertices are matched by label.
    k, sizes
        If given, also check that every edge has size ``k``, or that ``sizes`` (one an edge, in any
        order, or a mapping of size to count) are the sizes of the edges.
    format, delimiter, header, ids, encoding
        For a file, as for `read`.
    threads, progress
        As for `generate`.

    Returns
    -------
    Verification
        ``.ok``, and the counts ``.loops``, ``.parallel_edges``, ``.wrong_degrees`` and ``.wrong_sizes``.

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
    """
    options = {"format": format, "delimiter": delimiter, "header": header, "ids": ids, "encoding": encoding}
    return verify_source(as_source(edges, options, threads), degrees, k, sizes, threads, progress)


def verify_source(
    source: Source,
    degrees: DegreesLike | DegreeSequence,
    k: int | None,
    sizes: Any,
    threads: int | None,
    progress: Progress,
    degrees_for: Callable[[int], DegreesLike] | None = None,
) -> Verification:
    """`verify`. If all edges turn out to have one size, ``degrees_for(size)`` replaces ``degrees``."""
    if k is not None and sizes is not None:
        raise InputError("both k and sizes are given; give one of them, or neither")
    k = None if k is None else edge_size(k)
    counts = None if sizes is None else as_sizes(sizes).counts
    goal = _Goal(degrees, as_sequence(degrees, threads), degrees_for)
    first, batches = _peek(source)
    usual_size = max(1, len(first.members) // max(1, first.num_edges))

    # Each edge is one step when it is read, and one when it is compared.
    steps = 2 * (source.num_edges or max(first.num_edges, goal.sequence.total // usual_size))
    with running(threads, progress, steps, "verifying", "steps") as job:
        numbering, *others = (Numbering(goal.sequence, way) for way in readings(first, source, goal.sequence))
        found = _examine(source, batches, usual_size, numbering, goal, job)
        if found.strangers and (ranked := by_rank(first, source, goal.sequence)):
            others.append(ranked)
        for other in others if _mismatches(found) and source.repeatable else ():
            again = _examine(source, source.batches(), usual_size, other, goal, job.quiet())
            if _mismatches(again) < _mismatches(found):
                found, numbering = again, other
        places = _locate(source, numbering, found.parallel_examples, job.quiet())

    notes = numbering.notes(in_doubt=bool(others), failed=bool(_mismatches(found)))
    held = sum(size * count for size, count in found.sizes.items())
    if held < goal.sequence.total and source.incidences is None:
        notes.append(
            f"the edges hold {held:,} incidences and the degrees sum to {goal.sequence.total:,}, "
            "as with a truncated file or a single shard"
        )
    if k is not None:
        counts = {k: sum(found.sizes.values())}
    return summarize(found, places, counts, numbering.name, notes)


@dataclass
class _Goal:
    """The degrees asked for."""

    degrees: DegreesLike | DegreeSequence
    sequence: DegreeSequence
    degrees_for: Callable[[int], DegreesLike] | None

    def settle(self, size: int | None) -> Wanted:
        """The degrees for edges that share this size, as the core takes them, with no copy if possible."""
        if size and self.degrees_for:
            self.degrees = self.sequence = as_sequence(self.degrees_for(size))
        if self.sequence.order is None:
            return self.sequence.histogram
        if isinstance(self.degrees, np.ndarray):
            return np.require(self.degrees, np.int64, ["C", "A", "E"])
        return self.sequence.to_array()


def _peek(source: Source) -> tuple[Batch, Iterator[Batch]]:
    """The first batch that has edges, and all batches from it on."""
    batches = iter(source.batches())
    first = next((batch for batch in batches if batch.num_edges), Batch(np.zeros(0, np.uint32), 1))
    return first, chain([first], batches)


def _mismatches(found: core.Findings) -> int:
    return found.wrong_degrees + found.strangers


def _memory_for(source: Source) -> int:
    # The core gives up to a quarter of its memory to edges; a small edge takes up to two words a member.
    if source.incidences is not None and fits(10 * source.incidences):
        return max(_MEMORY, 32 * source.incidences)
    return min(_MEMORY, max(1 << 26, available_memory() // 2))


@contextmanager
def _spilling_to(folder: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FileError(
            f"verifying needs room in the temporary folder {folder} ({error}); "
            "free some, or set TMPDIR to a folder on a larger disk"
        ) from error


def _examine(
    source: Source, batches: Iterable[Batch], usual_size: int, numbering: Numbering, goal: _Goal, job: Job
) -> core.Findings:
    """One pass over the edges."""
    incidences = goal.sequence.total if source.incidences is None else source.incidences
    folder, sizes = tempfile.gettempdir(), set()
    verifier = core.Verifier(numbering.size, usual_size, incidences, _memory_for(source), _CACHE, folder)
    with closing(verifier):
        for batch in batches:
            if batch.num_edges:
                members = numbering.translate(batch.members, batch.labels)
                sizes.add(batch.layout if isinstance(batch.layout, int) else None)
                with _spilling_to(folder):
                    verifier.add(members, batch.layout, job)
        wanted = numbering.align(goal.settle(sizes.pop() if len(sizes) == 1 else None))
        with _spilling_to(folder):
            return verifier.finish(wanted, job)


def _locate(source: Source, numbering: Numbering, targets: list[list[int]], job: Job) -> list[list[int]]:
    """The first two edges that equal each target. A second pass spares the first from storing places."""
    places: list[list[int]] = [[] for _ in targets]
    start = 0
    for batch in source.batches() if targets and source.repeatable else ():
        members = numbering.translate(batch.members, batch.labels)
        for place, more in zip(places, core.locate(members, batch.layout, targets, job), strict=True):
            place.extend(start + edge for edge in more[: 2 - len(place)])
        if all(len(place) == 2 for place in places):
            break
        start += batch.num_edges
    return places
