"""Checks on the numbers that users pass."""

import numbers
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .memory import require_memory
from .messages import argument, function, given, parameter, place
from .messages import show as show

MAX_VERTICES = 2**32 - 1
MAX_INCIDENCES = 2**53

# A place in a list, and a small object for it to point to.
_BYTES_PER_ITEM = 40
_FEWER = "pass fewer; many degrees fit in a Degrees, and many sizes in a mapping of size to count"


def bad_value(name: str, value: object, way_out: str) -> InputError:
    """The error for ``value``. ``name`` is that of an argument, or words such as "the degree of vertex 3"."""
    return InputError(
        f"{parameter(name) if name.isidentifier() else place(name)} is {given(value)}; {way_out}"
    )


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A count with its noun: "1 edge", "1,200 edges"."""
    plural = plural or {"vertex": "vertices", "community": "communities"}.get(noun, noun + "s")
    return f"{count:,} {noun if count == 1 else plural}"


def first_missing(labels: Sequence[Any]) -> int | None:
    """The place of the first None, NaN or pandas' NA."""
    if set(map(type, labels)) <= {str, int}:
        return None
    missing = (label is None or type(label).__name__ == "NAType" or label != label for label in labels)
    return next((at for at, is_missing in enumerate(missing) if is_missing), None)


def length_of(values: Any) -> int:
    """``len``, even of a range that is too long for it; 0 if unknown."""
    try:
        return operator.length_hint(values)
    except OverflowError:
        return 2**63


def listed(values: Iterable[Any], plural: str, length: int = 0) -> list[Any]:
    """A new list of ``values``, or an InputError where a huge range or an endless iterator would not fit."""
    if isinstance(values, (list, tuple)):
        return list(values)
    rest, items, step = iter(values), list[Any](), max(length or length_of(values), 1 << 16) + 1
    while True:
        require_memory(_BYTES_PER_ITEM * step, f"listing {plural}", "pass fewer")
        wanted = len(items) + step
        items.extend(islice(rest, step))
        if len(items) < wanted:
            return items
        step = len(items) // 2


def _as_integer(value: Any) -> int | None:
    if not isinstance(value, numbers.Number) or isinstance(value, bool):
        return None
    number: Any = value
    try:
        return int(number) if int(number) == number else None
    except (TypeError, ValueError, OverflowError):
        return None


def whole_number(value: object, name: str, low: int = 0, high: int = MAX_INCIDENCES) -> int:
    """``value`` as an int from ``low`` to ``high``. A whole-valued float is fine."""
    number = value if type(value) is int else _as_integer(value)
    if number is None or not low <= number <= high:
        limit = "2**53" if high == MAX_INCIDENCES else high
        raise bad_value(name, value, f"use a whole number from {low} to {limit}")
    return number


def multiplier(factor: float, name: str, vertices: int, incidences: int) -> None:
    """Raise an InputError unless ``factor`` times so many vertices and incidences are within the limits."""
    if factor > (most := min(MAX_VERTICES // max(1, vertices), MAX_INCIDENCES // max(1, incidences))):
        raise InputError(
            f"{argument(name, factor)} gives {round(factor * vertices):,} vertices and "
            f"{round(factor * incidences):,} incidences, and the limits are 2**32 - 1 and 2**53; "
            f"use at most {argument(name, most)}"
        )


def real_number(value: Any, name: str, high: float, example: float) -> float:
    """``value`` as a float from 0 to ``high``."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= value <= high:  # type: ignore[operator]
        raise bad_value(name, value, f"use a number from 0 to {high}, such as {example}")
    return float(value)


def flag(value: object, name: str) -> bool:
    """``value`` as a bool. Text such as "no" would count as true, and is refused."""
    if not isinstance(value, (bool, np.bool_)) and value not in (0, 1):
        raise bad_value(name, value, "use True or False")
    return bool(value)


def edge_size(k: object, low: int = 1) -> int:
    """The edge size k as an int."""
    return whole_number(k, "the edge size k", low, MAX_VERTICES)


def whole_numbers(
    values: Any, plural: str, name_of: Callable[[int], str], high: int = MAX_INCIDENCES
) -> NDArray[np.int64]:
    """A flat array-like as contiguous int64 from 0 to ``high``. The result may be ``values`` itself.

    ``plural`` names the whole in an error ("degrees"), ``name_of(i)`` one item ("the degree of vertex 3").
    """
    if isinstance(values, Iterator) or type(values).__name__ in ("dict_values", "odict_values", "ValuesView"):
        values = listed(values, plural)
    if isinstance(values, (str, bytes, Set)):
        raise InputError(f"{plural} are the {type(values).__name__} {given(values)}; pass a list or an array")
    if hasattr(values, "mask") and isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise InputError(
            f"{place(name_of(int(np.argmax(values.mask))))} is masked; fill it in or leave it out"
        )
    # A range or a broadcast array takes no room until it is spelled out.
    if isinstance(values, range) or (isinstance(values, np.ndarray) and values.strides == (0,)):
        require_memory(
            _BYTES_PER_ITEM * length_of(values), f"listing the {plural.removeprefix('the ')}", _FEWER
        )
    try:
        array = np.asarray(values)
    except (ValueError, TypeError):
        array = np.fromiter(values, dtype=object)
    if array.ndim == 0:
        raise InputError(f"{plural} are the single value {given(values)}; pass a list or an array")
    if array.ndim > 1:
        roles = f", or for a list in each role use {function('hyperdeg.Roles')}" * (plural == "degrees")
        raise InputError(f"{plural} are nested, with shape {array.shape}; pass a flat list or array{roles}")
    if array.size == 0:
        return np.zeros(0, np.int64)
    if array.dtype.kind in "iu":
        # Read as unsigned, a negative number is huge: one pass checks both ends.
        wide = np.ascontiguousarray(array, dtype=np.int64)
        if wide.view(np.uint64).max() <= high:
            return wide if wide.flags.aligned else wide.copy()
        wrong = wide.view(np.uint64) > high
    elif array.dtype.kind == "f":
        wrong = ~((array >= 0) & (array < np.inf) & (array == np.floor(array)))
        wrong |= array.astype(np.promote_types(array.dtype, np.float64), copy=False) > high
        if not wrong.any():
            return array.astype(np.int64)
    else:
        # NumPy turns [1, "x"] into text throughout, so look at the items as they were given.
        items = values if isinstance(values, (list, tuple)) else array
        return np.array([whole_number(item, name_of(i), 0, high) for i, item in enumerate(items)], np.int64)
    first = int(np.argmax(wrong))
    whole_number(array[first], name_of(first), 0, high)
    raise AssertionError("unreachable: the value was found wrong above")
