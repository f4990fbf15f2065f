"""Which vertex of the degrees each member of an edge means."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import MAX_VERTICES, show
from .._errors import InputError
from .._sequence import DegreeSequence


class Numbering:
    """Gives a member its position in the degrees, or a number of n or more if it has none.

    A member that has no label is a position itself, unless ``numbers_are_labels``.
    """

    def __init__(self, sequence: DegreeSequence, numbers_are_labels: bool = False) -> None:
        self._n, self._labels = sequence.num_vertices, sequence.labels
        self._numbers_are_labels = numbers_are_labels
        self._strangers: dict[Hashable, int] = {}
        self._edge_labels: Sequence[Hashable] | None = None
        self._table = np.zeros(0, np.uint32)

    def translate(self, members: NDArray[Any], labels: Sequence[Hashable] | None) -> NDArray[np.uint32]:
        """``members`` are whole numbers. Where they index ``labels``, that list may grow between calls."""
        self._edge_labels = labels
        if labels is not None and self._labels is not None:
            if len(labels) > len(self._table):
                self._table = np.concatenate([self._table, self._look_up(labels[len(self._table) :])])
            return self._table[members]
        if self._numbers_are_labels:
            distinct, inverse = np.unique(members, return_inverse=True)
            return self._look_up(list(map(int, distinct.tolist())))[inverse]
        if members.dtype == np.uint32 or not len(members) or 0 <= members.min() <= members.max() < self._n:
            return np.require(members, np.uint32, ["C", "A"])
        known = (members >= 0) & (members < np.int64(self._n))
        vertices = np.where(known, members, 0).astype(np.uint32)
        distinct, inverse = np.unique(members[~known], return_inverse=True)
        vertices[~known] = self._admit(list(map(int, distinct.tolist())))[inverse]
        return vertices

    def name(self, vertex: int) -> str:
        """A vertex as the user knows it."""
        if self._strangers and vertex >= self._n:
            return show(list(self._strangers)[vertex - self._n])
        labels = self._labels or self._edge_labels or ()
        return show(labels[vertex]) if vertex < len(labels) else str(vertex)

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
        unknown = np.flatnonzero(vertices < 0)
        vertices[unknown] = self._admit([labels[i] for i in unknown.tolist()])
        return vertices.astype(np.uint32)

    def _admit(self, strangers: Sequence[Hashable]) -> NDArray[np.uint32]:
        numbers = [self._strangers.setdefault(name, self._n + len(self._strangers)) for name in strangers]
        if self._n + len(self._strangers) > MAX_VERTICES + 1:
            raise InputError("the edges and the degrees together have over 2**32 vertices; use fewer")
        return np.array(numbers, np.uint32)


def labels_look_like_vertices(sequence: DegreeSequence) -> bool:
    """Whether a number in an edge could mean a label, and so another vertex than the one at that position."""
    texts = list(map(str, sequence.labels or ()))
    numeric = all(text.removeprefix("-").isdecimal() for text in texts)
    return numeric and texts != list(map(str, range(len(texts))))
