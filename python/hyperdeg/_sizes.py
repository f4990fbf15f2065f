"""The one form that every kind of ``sizes`` argument is brought to."""

import numbers
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._checks import MAX_VERTICES, show, whole_number, whole_numbers
from ._errors import InputError

SizesLike: TypeAlias = ArrayLike | Mapping[Any, int]

# Up to this size, counting in a table is cheaper than sorting.
_TABLED = 1 << 20


@dataclass(frozen=True, eq=False)
class Sizes:
    """Checked edge sizes."""

    counts: dict[int, int]
    """The number of edges of each size that occurs, smallest size first."""
    each: NDArray[np.int64] | None = None
    """The size of each edge, where the caller chose an order. It may be the caller's own array."""

    @property
    def num_edges(self) -> int:
        return sum(self.counts.values())

    @property
    def total(self) -> int:
        return sum(size * count for size, count in self.counts.items())

    def offsets(self) -> NDArray[np.int64]:
        """Where each edge starts among the members: in the caller's order, or else from the smallest up."""
        offsets = np.zeros(self.num_edges + 1, np.int64)
        ends = rest = offsets[1:]
        if self.each is not None:
            np.cumsum(self.each, out=ends)
            return offsets
        for size, count in self.counts.items():
            rest[:count], rest = size, rest[count:]
        np.cumsum(ends, out=ends)
        return offsets


def require_k_or_sizes(k: object, sizes: object) -> None:
    """Raise an InputError unless exactly one of the two is given."""
    if (k is None) == (sizes is None):
        given = "neither k nor sizes is" if k is None else "both k and sizes are"
        raise InputError(f"{given} given; pass k for edges of one size, or sizes for mixed ones")


def as_sizes(sizes: SizesLike | Sizes) -> Sizes:
    """Check one size an edge, or a mapping of size to count. Raises InputError for anything malformed."""
    if isinstance(sizes, Sizes):
        return sizes
    if isinstance(sizes, Mapping):
        return Sizes(_counts_of_mapping(sizes))
    if isinstance(sizes, numbers.Number):
        raise InputError(
            f"sizes is the single value {show(sizes)}; pass it as k, "
            "or give one size an edge or a mapping of size to count"
        )
    each = whole_numbers(sizes, "sizes", lambda i: f"the size of edge {i}", MAX_VERTICES)
    if each.max(initial=0) <= _TABLED:
        table = np.bincount(each)
        distinct = np.flatnonzero(table)
        counts = table[distinct]
    else:
        distinct, counts = np.unique(each, return_counts=True)
    if len(distinct) and distinct[0] == 0:
        raise InputError(f"the size of edge {each.argmin()} is 0; an edge needs a vertex, so leave it out")
    return Sizes(dict(zip(distinct.tolist(), counts.tolist(), strict=True)), each)


def _counts_of_mapping(sizes: Mapping[Any, Any]) -> dict[int, int]:
    counts: dict[int, int] = {}
    for key, value in sizes.items():
        count = whole_number(value, f"the number of edges of size {show(key)}")
        # JSON stores the keys of a mapping as text.
        number = int(key) if isinstance(key, str) and re.fullmatch(r"[0-9]{1,20}", key) else key
        size = whole_number(number, "an edge size in sizes", min(count, 1), MAX_VERTICES)
        if size in counts:
            raise InputError(f"the size {size} occurs twice in sizes; give it one count")
        counts[size] = count
    return {size: counts[size] for size in sorted(counts) if counts[size]}
