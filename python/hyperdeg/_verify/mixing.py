"""Measuring how many edges belong to no community."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._core import verification as core
from .._io.formats import Batch
from .._model.checks import length_of
from .._model.communities import CommunitiesLike, as_communities, first_position, keys_of, loaded
from .._model.errors import InputError
from .._model.job import Job
from .goal import Goal
from .numbering import Numbering, Reading, reading_of
from .sources import Source


@dataclass(frozen=True)
class Partition:
    """Checked communities, and how the members of edges find theirs."""

    numbers: NDArray[np.uint32]
    strict: bool
    numbering: Numbering | None
    """None where the communities are listed as the degrees are."""
    times: int = 1
    """How many copies of the vertices they serve."""


def _holds_positions(first: Batch, source: Source, goal: Goal) -> bool:
    """Whether the vertices are known to have no labels, so that the keys of a mapping may count from 1."""
    if first.labels is not None or (ids := source.ids or first.ids) in ("numbers", "text"):
        return False
    if goal.pools:
        return goal.labels is None and not source.has_gaps
    return source.num_vertices is not None or (source.is_file and ids == "vertices")


def as_partition(
    communities: CommunitiesLike, is_own: bool, strict: bool, first: Batch, source: Source, goal: Goal
) -> Partition:
    """A mapping is matched by label. A list follows the degrees, or without them the edges' own vertices."""
    communities = loaded(communities)
    keys = keys_of(communities)
    n = goal.num_vertices if goal.pools else source.num_vertices
    if (h := goal.original) and goal.times > 1 and length_of(communities) < goal.num_vertices:
        return Partition(as_communities(communities, h.num_vertices, h.labels)[0], strict, None, goal.times)
    are_positions = keys and n in (None, len(keys)) and _holds_positions(first, source, goal)
    if keys and are_positions and first_position(keys) is not None:
        keys, communities = None, as_communities(communities, n, None)[0]
    if goal.pools and not is_own and (keys is None or goal.labels is not None):
        has_own_order = source.num_vertices and first.labels and goal.labels not in (None, first.labels)
        if keys is None and has_own_order:
            raise InputError(
                "the hypergraph and the degrees list their vertices in different orders, and the communities "
                "could follow either; pass them as a mapping from label to community"
            )
        return Partition(as_communities(communities, n, goal.labels)[0], strict, None)
    if keys is None:
        numbers = as_communities(communities, source.num_vertices, None)[0]
        reading = Reading.POSITION if source.num_vertices else reading_of(first, source, len(numbers), None)
    else:
        numbers, reading = as_communities(communities, len(keys), keys)[0], Reading.LABEL
    return Partition(numbers, strict, Numbering(len(numbers), keys, reading, first.first_id))


class Mixing:
    """Counts batch by batch. Where a file may count from 0 or from 1, it counts for both until that shows."""

    def __init__(self, partition: Partition, of_degrees: Numbering) -> None:
        self._partition, self._numbering = partition, partition.numbering or of_degrees
        self._outside = [0] * (1 + (self._numbering.reading is Reading.COUNTED))

    def add(self, batch: Batch, members: NDArray[np.uint32], job: Job) -> None:
        """``members`` are those of ``batch`` as the degrees number them."""
        if own := self._partition.numbering:
            members = own.translate(batch.members, batch.labels)
            if (largest := int(members.max(initial=0))) >= own.size and len(members):
                raise InputError(f"vertex {own.name(largest)} has no community; give every vertex one")
        for first in range(len(self._outside)):
            self._outside[first] += core.count_outside(
                (members, batch.layout, None), self._partition, first, job
            )

    def finish(self) -> int:
        """The number of edges in no community, once the degrees have been aligned."""
        if self._partition.numbering:
            self._numbering.settle_base()
        return self._outside[self._numbering.base]
