"""Which vertex of the degrees each member of an edge means."""

import re
from collections.abc import Hashable, Iterable, Sequence
from enum import Enum
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import verification as core
from .._io.formats import Batch
from .._model.checks import MAX_VERTICES, show
from .._model.errors import InputError, warn
from .._model.job import Job
from .._model.memory import fits
from .._model.messages import argument
from .goal import Goal, Pool
from .sources import Source

_NUMBER = re.compile(r"-?[0-9]{1,20}")
_BYTES_PER_LABEL = 200


class Reading(Enum):
    """What a member is, in the words of the account."""

    POSITION = "positions in the degrees"
    LABEL = "labels of the degrees"
    COUNTED = "positions in the degrees, counted from 0 or 1"
    NUMBER = "numbers of the copies"
    RANK = "labels whose ascending order is that of the degrees"


def _are_numbers(labels: Iterable[Hashable]) -> bool:
    return all(map(_NUMBER.fullmatch, map(str, labels)))


def reading_of(first: Batch, source: Source, n: int, labels: Sequence[Hashable] | None) -> Reading:
    """How to read edges that start with this batch, for ``n`` vertices. It never looks at the degrees."""
    ids = source.ids or first.ids
    if first.labels is not None:
        if labels is not None:
            return Reading.LABEL
        counted = source.is_file and source.ids != "text" and _are_numbers(first.labels)
        return Reading.COUNTED if counted else Reading.POSITION
    if labels is None:
        return Reading.POSITION if ids == "vertices" else Reading.COUNTED
    if ids in ("numbers", "text"):
        return Reading.LABEL
    if not _are_numbers(labels):
        return Reading.POSITION if ids == "vertices" else Reading.COUNTED
    if list(map(str, labels)) == list(map(str, range(n))):
        return Reading.POSITION
    if ids != "vertices":
        return Reading.LABEL
    numbers = None if source.ids else source.numbers
    beyond = numbers is not None and numbers.size and (numbers.min() < 0 or np.float64(n) <= numbers.max())
    return Reading.LABEL if beyond else Reading.POSITION


class Numbering:
    """Gives a member a number below `size` if it may be a vertex of the degrees, and a higher one if not.

    Whether a file counts from 0 or from 1 shows only at its end. So that a pipe can be checked too, such
    members keep their own numbers, 0 to n, and `align` then moves the degrees to meet them.
    """

    def __init__(
        self, n: int, labels: Sequence[Hashable] | None, reading: Reading, first_id: int = 0
    ) -> None:
        self._n, self._labels, self.reading, self._first_id = n, labels, reading, first_id
        self.size = self._n + (reading is Reading.COUNTED)
        self._strangers: dict[Hashable, int] = {}
        self._edge_labels: Sequence[Hashable] | None = None
        self._table = np.zeros(0, np.uint32)
        self.least, self.greatest, self.base = self.size, -1, 0

    def translate(self, members: NDArray[Any], labels: Sequence[Hashable] | None) -> NDArray[np.uint32]:
        """``members`` are whole numbers. Where they index ``labels``, that list may grow between calls."""
        self._edge_labels = labels
        if labels is not None and self.reading is not Reading.POSITION:
            if new := labels[len(self._table) :]:
                found = self._look_up(new) if self.reading is Reading.LABEL else self._parse(new)
                self._table = np.concatenate([self._table, found])
            vertices: NDArray[np.uint32] = self._table[members]
        elif self.reading in (Reading.LABEL, Reading.RANK):
            distinct, inverse = np.unique(members, return_inverse=True)
            vertices = self._look_up(list(map(int, distinct.tolist())))[inverse]
        else:
            vertices = self._narrow(members)
        if self.reading is Reading.COUNTED and len(vertices):
            self.least = min(self.least, int(vertices.min()))
            self.greatest = max(self.greatest, int(vertices.max()))
        return vertices

    def align(self, pools: list[Pool]) -> None:
        """Find the `base`, once all members have been translated."""
        if self.reading is Reading.COUNTED:
            spans = [np.add(core.span(pool.degrees, Job()), pool.first) for pool in pools if pool.total]
            self.base = int(bool(spans) and self.least > np.min(spans) and self.greatest >= np.max(spans))

    def settle_base(self) -> None:
        """In place of `align`, where there are no degrees to tell which vertices must occur."""
        if self.reading is Reading.COUNTED and self.greatest >= 0:
            self.base = int(self.greatest == self._n)
            if self.least == 0 and self.base:
                raise InputError(f"vertex {self._n} has no community; give every vertex one")
            if self.least > 0 and not self.base:
                raise InputError(
                    f"the edges hold neither 0 nor {self._n}, so they may count from 0 or from 1; give the "
                    "degrees too, or the communities by label, or pass "
                    f"{argument('ids', 'vertices')} if they count from 0"
                )
            if self.greatest < self._n - 1:
                warn(
                    f"the communities list {self._n:,} vertices, and the edges end at {self.greatest}; "
                    "if the others are not isolated, the list has a header or belongs to other edges"
                )

    def name(self, vertex: int) -> str:
        """A vertex as the user knows it."""
        if self._strangers and vertex >= self.size:
            return show(list(self._strangers)[vertex - self.size])
        labels = self._labels or (self._edge_labels if self.reading is Reading.POSITION else None) or ()
        is_labelled = 0 <= vertex - self.base < len(labels)
        return show(labels[vertex - self.base]) if is_labelled else str(vertex + self._first_id)

    def notes(self, failed: bool) -> list[str]:
        """What the account should say of this reading."""
        if self.reading is Reading.POSITION and self._edge_labels is not None:
            unmatched = "the edges have labels and the degrees have none, so they were matched by position"
            return [unmatched] * failed
        in_doubt = self._edge_labels is None and bool(self._labels) and _are_numbers(self._labels or ())
        if in_doubt and self.reading is Reading.POSITION:
            in_doubt = list(map(str, self._labels or ())) != list(map(str, range(self._n)))
        meaning = self.reading.value.replace("0 or 1", str(self.base))
        worth_saying = in_doubt or self.base or self.reading is Reading.RANK
        return [f"the numbers in the edges were read as {meaning}"] * bool(worth_saying)

    def _narrow(self, members: NDArray[Any]) -> NDArray[np.uint32]:
        if members.dtype == np.uint32 or not len(members) or 0 <= members.min() <= members.max() < self.size:
            return np.require(members, np.uint32, ["C", "A"])
        known = (members >= 0) & (members < np.int64(self.size))
        vertices = np.where(known, members, 0).astype(np.uint32)
        distinct, inverse = np.unique(members[~known], return_inverse=True)
        vertices[~known] = self._admit(list(map(int, distinct.tolist())))[inverse]
        return vertices

    def _parse(self, labels: Sequence[Hashable]) -> NDArray[np.uint32]:
        # Only one spelling of a number may stand for it, or two labels would merge: 7, but not "7" or "07".
        kind = type((self._edge_labels or labels)[0])
        numbers = [
            int(text) if type(label) is kind and _NUMBER.fullmatch(text) and str(int(text)) == text else -1
            for label, text in zip(labels, map(str, labels), strict=True)
        ]
        return self._or_strangers(np.array([v if 0 <= v < self.size else -1 for v in numbers]), labels)

    @cached_property
    def _by_label(self) -> dict[Hashable, int]:
        return dict(zip(self._labels or (), range(self._n), strict=True))

    @cached_property
    def _by_text(self) -> dict[Hashable, int]:
        return {**dict(zip(map(str, self._labels or ()), range(self._n), strict=True)), **self._by_label}

    def _look_up(self, labels: Sequence[Hashable]) -> NDArray[np.uint32]:
        # A file keeps the label 7 as "7". Text stands in only where it cannot merge two vertices.
        is_text = {issubclass(kind, str) for kind in set(map(type, labels))}
        index = self._by_text if is_text == {True} else self._by_label
        vertices = np.fromiter(map(index.get, labels, repeat(-1)), np.int64, len(labels))
        if is_text == {False} and self._labels and isinstance(self._labels[0], str):
            as_text = np.fromiter(map(index.get, map(str, labels), repeat(-1)), np.int64, len(labels))
            vertices = np.where(vertices < 0, as_text, vertices)
        return self._or_strangers(vertices, labels)

    def _or_strangers(self, vertices: NDArray[np.int64], labels: Sequence[Hashable]) -> NDArray[np.uint32]:
        unknown = np.flatnonzero(vertices < 0)
        vertices[unknown] = self._admit([labels[i] for i in unknown.tolist()])
        return vertices.astype(np.uint32)

    def _admit(self, strangers: Sequence[Hashable]) -> NDArray[np.uint32]:
        numbers = [self._strangers.setdefault(name, self.size + len(self._strangers)) for name in strangers]
        if self.size + len(self._strangers) > MAX_VERTICES + 1:
            raise InputError("the edges and the degrees together have over 2**32 vertices; use fewer")
        return np.array(numbers, np.uint32)


def numbering_for(first: Batch, source: Source, goal: Goal) -> Numbering:
    """For edges that start with this batch."""
    if not goal.pools:
        # Members stand for themselves. The upper half of the numbers is left for those that are too large.
        return Numbering(1 << 31, None, Reading.POSITION, first.first_id)
    reading = reading_of(first, source, goal.num_vertices, goal.labels)
    if goal.original and reading is not Reading.LABEL:
        reading = Reading.NUMBER if first.labels and _are_numbers(first.labels) else Reading.POSITION
    return Numbering(goal.num_vertices, goal.labels, reading, first.first_id)


def by_rank(first: Batch, source: Source, n: int, counted: Numbering) -> Numbering | None:
    """The numbering of `read`, for n numbers that are known to be labels, or of which none is a position.

    ``counted`` has translated all members. Any other n numbers might be positions with one gone astray.
    """
    no_position = counted.least > n
    if counted.reading is not Reading.COUNTED or not source.repeatable or not fits(_BYTES_PER_LABEL * n):
        return None
    if first.labels is not None:
        return Numbering(n, None, Reading.POSITION) if no_position else None
    if not (no_position or source.has_gaps or (source.ids or first.ids) in ("numbers", "text")):
        return None
    if counted.greatest <= n and counted.greatest - counted.least < n:
        return None  # They are fewer than n, or leave no gap and so were counted in their order already.
    numbers = set()
    for batch in source.batches():
        numbers.update(np.unique(batch.members).tolist())
        if len(numbers) > n:
            return None
    return Numbering(n, sorted(numbers), Reading.RANK) if len(numbers) == n else None
