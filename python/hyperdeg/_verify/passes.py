"""Passes over the edges, which feed the core."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import chain

import numpy as np

from .._core import verification as core
from .._io.formats.batch import Batch
from .._model.errors import FileError
from .._model.job import Job
from .._model.memory import available_memory, fits
from .._model.sequence import DegreeSequence, DegreesLike, as_sequence
from .mixing import Mixing, Partition
from .numbering import Numbering, Reading, Wanted, by_rank, reading_of
from .sources import Source

# The bytes the core may hold before it spills to disk, and the bytes it takes a core's cache to have.
_MEMORY = 2 << 30
_CACHE = 1 << 19


@dataclass
class Goal:
    """What is asked for, but for the sizes."""

    degrees: DegreesLike | DegreeSequence | None
    sequence: DegreeSequence | None
    degrees_for: Callable[[int], DegreesLike] | None
    allow_parallel: bool
    partition: Partition | None = None

    def settle(self, size: int | None) -> Wanted:
        """The degrees for edges that share this size, as the core takes them, with no copy if possible."""
        if size and self.degrees_for:
            self.degrees = self.sequence = as_sequence(self.degrees_for(size))
        if self.sequence is None:
            return []
        if self.sequence.ranking.is_sorted:
            return self.sequence.histogram
        if self.sequence.given is not None:
            return self.sequence.ranking, 0
        if isinstance(self.degrees, np.ndarray):
            return np.require(self.degrees, np.int64, ["C", "A", "E"])
        return self.sequence.to_array()


def peek(source: Source) -> tuple[Batch, Iterator[Batch]]:
    """The first batch that has edges, and all batches from it on."""
    batches = iter(source.batches())
    first = next((batch for batch in batches if batch.num_edges), Batch(np.zeros(0, np.uint32), 1))
    return first, chain([first], batches)


def mismatches(found: core.Findings) -> int:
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


def usual_size(first: Batch) -> int:
    return max(1, len(first.members) // max(1, first.num_edges))


def examine(
    source: Source, first: Batch, batches: Iterable[Batch], goal: Goal, job: Job
) -> tuple[core.Findings, Numbering, int | None]:
    """The faults, the numbering that names their vertices, and the number of edges in no community."""
    if goal.sequence is None:
        # Members stand for themselves. The upper half of the numbers is left for those that are too large.
        return _one_pass(source, first, batches, Numbering(1 << 31, None, Reading.POSITION), goal, job)
    n, labels = goal.sequence.num_vertices, goal.sequence.labels
    numbering = Numbering(n, labels, reading_of(first, source, n, labels))
    result = _one_pass(source, first, batches, numbering, goal, job)
    if labels is None and mismatches(result[0]) and (ranked := by_rank(first, source, n, numbering)):
        return _one_pass(source, first, source.batches(), ranked, goal, job.quiet())
    return result


def _one_pass(
    source: Source, first: Batch, batches: Iterable[Batch], numbering: Numbering, goal: Goal, job: Job
) -> tuple[core.Findings, Numbering, int | None]:
    incidences = source.incidences or (goal.sequence.total if goal.sequence else 1 << 30)
    folder, sizes, n = tempfile.gettempdir(), set(), numbering.size if goal.sequence else None
    mixing = goal.partition and Mixing(goal.partition, numbering)
    verifier = core.Verifier(
        n, usual_size(first), incidences, _memory_for(source), _CACHE, folder, goal.allow_parallel
    )
    with closing(verifier):
        for batch in batches:
            if batch.num_edges:
                members = numbering.translate(batch.members, batch.labels)
                sizes.add(batch.layout if isinstance(batch.layout, int) else None)
                with _spilling_to(folder):
                    verifier.add(members, batch.layout, job)
                if mixing:
                    mixing.add(batch, members, job.quiet())
        wanted = numbering.align(goal.settle(sizes.pop() if len(sizes) == 1 else None))
        with _spilling_to(folder):
            return verifier.finish(wanted, job), numbering, mixing.finish() if mixing else None


def locate(source: Source, numbering: Numbering, targets: list[list[int]], job: Job) -> list[list[int]]:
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
