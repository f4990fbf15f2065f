"""`verify`."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import edge_size
from .._core import verification as core
from .._errors import FileError, InputError
from .._job import Job, Progress, running
from .._memory import available_memory, fits
from .._sequence import DegreeSequence, DegreesLike, as_sequence
from .numbering import Numbering, labels_look_like_vertices
from .result import Verification, summarize
from .sources import Batch, Source, as_source

# The bytes the core may hold before it spills to disk, and the bytes it takes a core's cache to have.
_MEMORY = 2 << 30
_CACHE = 1 << 19


def verify(
    edges: Any,
    degrees: DegreesLike,
    *,
    k: int | None = None,
    sizes: Any = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Verification:
    """Check that a hypergraph is simple and has exactly these degrees.

    The answer is exact, for edges and vertices in any order. Files and streams take bounded memory: what
    does not fit goes to a nameless file in the temporary folder (``TMPDIR``). See ``docs/verifying.md``.

    Parameters
    ----------
    edges
        A `Hypergraph`, an (m, k) array, a list of edges, a stream, or the path of a file or a folder of parts.
    degrees
        As for `generate`. Where both edges and degrees have labels, vertices are matched by label.
    k, sizes
        If given, also check that every edge has size ``k``, or that ``sizes`` (one an edge, in any
        order, or a mapping of size to count) are the sizes of the edges.
    threads, progress
        As for `generate`.

    Returns
    -------
    Verification
        ``.ok``, and the counts ``.loops``, ``.parallel_edges``, ``.wrong_degrees`` and ``.wrong_sizes``.

    Raises
    ------
    InputError
        If the degrees or the edges cannot be read. A damaged file raises its subclass `FileError`.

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
    if k is not None and sizes is not None:
        raise InputError("both k and sizes are given; give one of them, or neither")
    k = None if k is None else edge_size(k)
    counts = None if sizes is None else _size_counts(sizes)
    sequence = as_sequence(degrees, threads)
    wanted = _wanted(degrees, sequence)
    source = as_source(edges)

    # Each edge is one step when it is read, and one when it is compared.
    steps = None if source.num_edges is None else 2 * source.num_edges
    with running(threads, progress, steps, "verifying", "steps") as job:
        numbering, notes = Numbering(sequence), []
        found, labelled = _examine(source, numbering, sequence, wanted, job)
        if not labelled and labels_look_like_vertices(sequence):
            reading = "positions in"
            if found.wrong_degrees + found.strangers and source.repeatable:
                by_label = Numbering(sequence, numbers_are_labels=True)
                second, _ = _examine(source, by_label, sequence, wanted, job.quiet())
                if second.wrong_degrees + second.strangers <= found.wrong_degrees + found.strangers:
                    found, numbering, reading = second, by_label, "labels of"
            notes.append(f"the numbers in the edges were read as {reading} the degrees")
        elif labelled and sequence.labels is None and found.wrong_degrees + found.strangers:
            notes.append("the edges have labels and the degrees have none, so they were matched by position")
        places = _locate(source, numbering, found.parallel_examples, job.quiet())
    if k is not None:
        counts = {k: sum(found.sizes.values())}
    return summarize(found, places, counts, numbering.name, notes)


def _size_counts(sizes: Any) -> Mapping[int, int]:
    from collections import Counter

    return dict(sizes) if isinstance(sizes, Mapping) else Counter(np.asarray(sizes).tolist())


def _wanted(degrees: DegreesLike, sequence: DegreeSequence) -> NDArray[np.int64] | list[tuple[int, int]]:
    """The checked degrees in a form the core takes, with no copy where that can be spared."""
    if sequence.order is None:
        return sequence.histogram
    return (
        np.require(degrees, np.int64, ["C", "A", "E"])
        if isinstance(degrees, np.ndarray)
        else sequence.to_array()
    )


def _memory_for(source: Source) -> int:
    # The core gives an eighth to a quarter of its memory to edges; a small edge takes up to two words a member.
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
    source: Source,
    numbering: Numbering,
    sequence: DegreeSequence,
    wanted: NDArray[np.int64] | list[tuple[int, int]],
    job: Job,
) -> tuple[core.Findings, bool]:
    """One pass over the edges, and whether they have labels."""
    batches = source.batches()
    first = next(batches, Batch(np.zeros(0, np.uint32), 1))
    usual_size = (
        first.layout if isinstance(first.layout, int) else len(first.members) // max(1, first.num_edges)
    )
    incidences = 2**53 if source.incidences is None else source.incidences
    folder = tempfile.gettempdir()
    verifier = core.Verifier(
        sequence.num_vertices, usual_size, incidences, _memory_for(source), _CACHE, folder
    )
    with closing(verifier):
        for batch in chain([first], batches):
            members = numbering.translate(batch.members, batch.labels)
            with _spilling_to(folder):
                verifier.add(members, batch.layout, job)
        with _spilling_to(folder):
            return verifier.finish(wanted, job), first.labels is not None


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
