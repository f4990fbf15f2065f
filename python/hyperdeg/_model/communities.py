"""The one form that every kind of ``communities`` argument is brought to."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from itertools import repeat
from typing import IO, Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .checks import bad_value, first_missing, listed, show
from .errors import InputError
from .messages import given

CommunitiesLike: TypeAlias = ArrayLike | Mapping[Any, Any] | str | os.PathLike[str] | IO[Any]
Composition: TypeAlias = Literal["strict", "majority", "linear"]

_ABSENT = object()


def check_composition(composition: object) -> None:
    """Raise an InputError unless ``composition`` is one of the three."""
    if not isinstance(composition, str) or composition not in get_args(Composition):
        raise bad_value("composition", composition, 'use "strict", "majority" or "linear"')


def loaded(communities: CommunitiesLike) -> Any:
    """What a file holds, which can be read only once if it is a pipe. Any other form stays as it is."""
    source: Any = communities
    if not isinstance(source, (str, os.PathLike)) and not callable(getattr(source, "read", None)):
        return source
    from .._io.community_files import read_communities

    return read_communities(source)


def first_position(keys: Sequence[Hashable]) -> int | None:
    """0 or 1, where ``keys`` are all numbers from there up, in any order and perhaps as text."""
    texts, n = set(map(str, keys)), len(keys)
    first = int("0" not in texts)
    return first if texts.issuperset(map(str, range(first, first + n))) else None


def keys_of(communities: Any) -> list[Hashable] | None:
    """The vertices that a mapping or a pandas Series names, or None for any other form."""
    if isinstance(communities, Mapping):
        return list(communities)
    index = getattr(communities, "index", None)
    if not hasattr(index, "has_duplicates") or communities.ndim != 1:
        return None
    if communities.index.has_duplicates:
        label = communities.index[communities.index.duplicated()][0]
        raise InputError(f"vertex {show(label)} occurs twice in the communities; give each vertex one")
    keys: list[Hashable] = communities.index.tolist()
    return keys


def as_communities(
    communities: CommunitiesLike, num_vertices: int | None, labels: Sequence[Hashable] | None
) -> tuple[NDArray[np.uint32], NDArray[Any]]:
    """The number of each vertex's community, and the name of each number, in new arrays.

    ``names[numbers]`` gives back the caller's labels. The names ascend if they can be compared, so every
    form of the same communities gives the same numbers. ``communities`` may also be a file. A mapping's
    keys are the ``labels``, or else 0 to n − 1, and further keys are ignored; or they are just 1 to n. With
    ``num_vertices`` None, there are as many vertices as ``communities`` has.

    >>> numbers, names = as_communities({"bo": "red", "ann": "blue", "cy": "red"}, 3, ["ann", "bo", "cy"])
    >>> numbers.tolist(), names.tolist()
    ([0, 1, 1], ['blue', 'red'])
    """

    def missing(vertex: int) -> InputError:
        name = show(vertex if labels is None else labels[vertex])
        return InputError(f"vertex {name} has no community; give every vertex one, if need be its own")

    values = _in_order(loaded(communities), num_vertices, labels)
    if num_vertices is not None and len(values) != num_vertices:
        raise InputError(
            f"the communities have length {len(values):,}, and the number of vertices is {num_vertices:,}; "
            "give one label a vertex"
        )
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise missing(int(np.argmax(values.mask)))
    is_plain = isinstance(values, np.ndarray) and values.dtype.kind in "biufUS"
    numbers, names = _number_array(np.asarray(values)) if is_plain else _number_objects(values)
    if names.dtype.kind in "fO" and (name := first_missing(names.tolist())) is not None:
        raise missing(int(np.argmax(numbers == name)))
    return numbers, names


def named_communities(numbers: NDArray[Any], names: list[Any]) -> NDArray[Any]:
    """``names[number]`` for each vertex, in the kind of array that `as_communities` gives."""
    places, distinct = _number_objects(names)
    communities: NDArray[Any] = distinct[places][numbers]
    return communities


def _in_order(communities: Any, n: int | None, labels: Sequence[Hashable] | None) -> Any:
    """One community a vertex, as a list or a flat array."""
    if (keys := keys_of(communities)) is not None:
        values = list(communities.values()) if isinstance(communities, Mapping) else communities.tolist()
        n = len(keys) if n is None else n
        first = (labels is None and n == len(keys) and first_position(keys)) or 0
        vertices = range(first, first + n) if labels is None else labels
        return _look_up(dict(zip(keys, values, strict=True)), vertices)
    if hasattr(communities, "__array__"):
        array = np.asanyarray(communities)
        if array.ndim != 1:
            raise InputError(f"the communities have the shape {array.shape}; pass one label a vertex, flat")
        return array
    if isinstance(communities, (bytes, Set)) or not isinstance(communities, Iterable):
        raise InputError(
            f"the communities are {given(communities)}; pass one label a vertex, as a list, mapping or file"
        )
    return listed(communities, "the communities")


def _look_up(table: dict[Hashable, Any], vertices: Sequence[Hashable]) -> list[Any]:
    vertices = vertices[: len(table) + 1]  # Enough to meet one that is absent.
    with suppress(KeyError):
        return list(map(table.__getitem__, vertices))
    # A file keeps the label 7 as "7". Text stands in only where it cannot merge two vertices.
    texts, by_text = list(map(str, vertices)), dict(zip(map(str, table), table.values(), strict=True))
    if len(by_text) == len(table) and len(set(texts)) == len(texts):
        found = list(map(by_text.get, texts, repeat(_ABSENT)))
    else:
        found = list(map(table.get, vertices, repeat(_ABSENT)))
    absent = next((vertex for vertex, value in enumerate(found) if value is _ABSENT), None)
    if absent is not None:
        raise InputError(
            f"vertex {show(vertices[absent])} is not among the keys of the communities, "
            f"{show(list(table))}; add it, or pass the communities as a list in the order of the vertices"
        )
    return found


def _number_array(values: NDArray[Any]) -> tuple[NDArray[np.uint32], NDArray[Any]]:
    if values.dtype.kind in "iu" and len(values) and values.min() >= 0 and values.max() <= len(values):
        # A table spares the sort.
        present = np.zeros(int(values.max()) + 1, bool)
        present[values] = True
        places = np.cumsum(present, dtype=np.uint32) - np.uint32(1)
        return places[values], np.flatnonzero(present).astype(values.dtype)
    names = np.unique(values)
    return names.searchsorted(values).astype(np.uint32), names


def _number_objects(values: Any) -> tuple[NDArray[np.uint32], NDArray[Any]]:
    values = values if isinstance(values, list) else values.tolist()
    try:
        names = list(dict.fromkeys(values))
    except TypeError as error:
        raise InputError(
            f"the communities are {given(values)} ({error}); give each vertex one number or text"
        ) from None
    with suppress(TypeError):
        names = sorted(names)
    number_of = dict(zip(names, range(len(names)), strict=True))
    numbers = np.fromiter(map(number_of.__getitem__, values), np.uint32, len(values))
    kinds = set(map(type, names))
    # NumPy would turn [1, "a"] into text throughout, round huge integers and strip final NULs.
    if len(kinds) == 1 and isinstance(names[0], (int, float, str, np.generic)):
        array = np.array(names)
        if array.tolist() == names and (array.dtype.kind != "f" or kinds != {int}):
            return numbers, array
    return numbers, np.fromiter(names, object, len(names))
