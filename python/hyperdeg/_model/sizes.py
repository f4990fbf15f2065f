"""The one form that every kind of ``sizes`` argument is brought to."""

import numbers
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .checks import MAX_INCIDENCES, MAX_VERTICES, show, whole_number, whole_numbers
from .errors import InputError
from .messages import given

SizesLike: TypeAlias = ArrayLike | Mapping[Any, int]

_Amount = TypeVar("_Amount", int, float)

# Up to this size, counting in a table is cheaper than sorting.
_TABLED = 1 << 20


@dataclass(frozen=True, eq=False)
class Sizes:
    """Checked edge sizes."""

    counts: dict[int, int]
    """The number of edges of each size that occurs, smallest size first."""
    each: NDArray[np.int64] | None = None
    """The size or the kind of each edge, where the caller chose an order. It may be the caller's array."""
    kinds: dict[tuple[int, ...], int] | None = None
    """With roles, the number of edges of each kind that occurs."""

    @property
    def num_edges(self) -> int:
        return sum(self.counts.values())

    @property
    def total(self) -> int:
        return sum(size * count for size, count in self.counts.items())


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
        checked = Sizes(by_size(sizes, _count))
        if checked.total > MAX_INCIDENCES:
            raise InputError(f"the sizes of the edges sum to {checked.total}; use a sum of at most 2**53")
        return checked
    if isinstance(sizes, numbers.Number):
        raise InputError(
            f"sizes is the single value {given(sizes)}; pass it as k, "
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


def _count(count: Any, size: str) -> int:
    if isinstance(count, float) and 0 < count < 1:
        raise InputError(
            f"the number of edges of size {size} is {count}; turn shares into counts with fit_sizes"
        )
    return whole_number(count, f"the number of edges of size {size}")


def by_size(amounts: Mapping[Any, Any], check: Callable[[Any, str], _Amount]) -> dict[int, _Amount]:
    """The positive amounts, smallest size first. ``check`` takes an amount and its size as text."""
    checked: dict[int, _Amount] = {}
    for key, value in amounts.items():
        amount = check(value, show(key))
        # JSON stores the keys of a mapping as text.
        number = int(key) if isinstance(key, str) and re.fullmatch(r"[0-9]{1,20}", key) else key
        size = whole_number(number, "an edge size in sizes", int(amount > 0), MAX_VERTICES)
        if size in checked:
            raise InputError(f"the size {size} occurs twice in sizes; give it once")
        checked[size] = amount
    return {size: checked[size] for size in sorted(checked) if checked[size]}
