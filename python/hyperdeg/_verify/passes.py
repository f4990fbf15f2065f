"""Passes over the edges, which feed the core."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import chain
from typing import NamedTuple

import numpy as np

from .._core import verification as core
from .._io.formats.batch import Batch
from .._io.spilling import budget, room_for, spilling
from .._model.job import Job
from .._model.memory import fits
from .goal import Goal
from .mixing import Mixing, Partition
from .numbering import Numbering, Reading, by_rank, numbering_for
from .sources import Source

# The bytes the core may hold before it spills to disk.
_MEMORY = 2 << 30


class Examined(NamedTuple):
    found: core.Findings
    numbering: Numbering
    """It names the vertices of ``found``."""
    outside: int | None
    """The number of edges in no community."""

    @property
    def mismatches(self) -> int:
        return self.found.wrong_degrees.count + self.found.strangers.count


def peek(batches: Iterable[Batch]) -> tuple[Batch, Iterator[Batch]]:
    """The first batch that has edges, and all batches from it on."""
    batches = iter(batches)
    first = next((batch for batch in batches if batch.num_edges), Batch(np.zeros(0, np.uint32), 1))
    return first, chain([first], batches)


def _memory_for(source: Source) -> int:
    # The core gives up to a quarter of its memory to edges; a small edge takes up to two words a member.
    if source.incidences is not None and fits(10 * source.incidences):
        return max(_MEMORY, 32 * source.incidences)
    return budget(_MEMORY)


def usual_size(first: Batch) -> int:
    return max(1, len(first.members) // max(1, first.num_edges))


def hashed(batches: Iterable[Batch], fingerprint: core.Fingerprint, goal: Goal, job: Job) -> Iterator[Batch]:
    """Adds each batch to ``fingerprint`` as it passes, with the vertices as the edges name them."""
    for batch in filter(lambda batch: batch.num_edges, batches):
        members, labels = batch.members, batch.labels
        if members.dtype != np.uint32 and len(members) and not 0 <= members.min() <= members.max() < 2**32:
            distinct, members = np.unique(members, return_inverse=True)
            labels = list(map(int, distinct.tolist()))
        edges = np.require(members, np.uint32, ["C", "A"]), batch.layout, goal.roles_of(batch)
        fingerprint.add(edges, labels, goal.role_names or (), job)
        yield batch


def examine(
    source: Source, first: Batch, batches: Iterable[Batch], goal: Goal, partition: Partition | None, job: Job
) -> Examined:
    numbering = numbering_for(first, source, goal)
    result = _one_pass(source, first, batches, numbering, goal, partition, job)
    may_be_labels = goal.labels is None and result.mismatches
    if may_be_labels and (ranked := by_rank(first, source, goal.num_vertices, numbering)):
        return _one_pass(source, first, source.batches(), ranked, goal, partition, job.quiet())
    return result


def _one_pass(
    source: Source,
    first: Batch,
    batches: Iterable[Batch],
    numbering: Numbering,
    goal: Goal,
    partition: Partition | None,
    job: Job,
) -> Examined:
    room, sizes, mixing = room_for(_memory_for(source)), set(), partition and Mixing(partition, numbering)
    original, spare = goal.original._flat() if goal.original else None, numbering.reading is Reading.COUNTED
    incidences = source.incidences or goal.total or 1 << 30
    with closing(core.Verifier(goal, original, spare, usual_size(first), incidences, room, job)) as verifier:
        for batch in filter(lambda batch: batch.num_edges, batches):
            members = numbering.translate(batch.members, batch.labels)
            sizes.add(batch.layout if isinstance(batch.layout, int) else None)
            with spilling("verifying", room):
                is_all = source.num_edges == batch.num_edges
                verifier.add((members, batch.layout, goal.roles_of(batch)), is_all, job)
            if mixing:
                mixing.add(batch, members, job.quiet())
        goal.settle(sizes.pop() if len(sizes) == 1 else None)
        numbering.align(goal.pools)
        with spilling("verifying", room):
            found = verifier.finish(goal, numbering.base, job)
    return Examined(found, numbering, mixing.finish() if mixing else None)


def locate(source: Source, result: Examined, goal: Goal, job: Job) -> list[list[int]]:
    """The first two edges that equal each parallel example. A second pass spares the first their places."""
    targets, start = result.found.parallel_examples, 0
    places: list[list[int]] = [[] for _ in targets]
    for batch in source.batches() if targets and source.repeatable and goal.original is None else ():
        if batch.num_edges:
            edges = (
                result.numbering.translate(batch.members, batch.labels),
                batch.layout,
                goal.roles_of(batch),
            )
            for place, more in zip(places, core.locate(edges, targets, job), strict=True):
                place.extend(start + edge for edge in more[: 2 - len(place)])
        if all(len(place) == 2 for place in places):
            break
        start += batch.num_edges
    return places
