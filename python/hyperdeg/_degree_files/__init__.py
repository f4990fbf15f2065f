"""Degree files as people save them."""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._text import Source, opened

__all__ = ["read_degrees"]


def _read(source: Source, key: str, encoding: str | None) -> Any:
    with opened(source, encoding) as file:
        text = file.read_all()
    if text.startswith(b"{"):
        record = json.loads(text)
        return record.get(key, record)
    return np.array(text.split(), np.int64)


def read_degrees(
    source: Source, *, encoding: str | None = None, **options: Any
) -> NDArray[np.int64] | dict[Any, int]:
    """Read one degree a line, or a JSON mapping."""
    degrees: NDArray[np.int64] | dict[Any, int] = _read(source, "degrees", encoding)
    return degrees


def read_sizes(source: Source) -> NDArray[np.int64] | dict[int, int]:
    """Read one edge size a line, or a JSON mapping of size to count."""
    sizes = _read(source, "sizes", None)
    return {int(size): count for size, count in sizes.items()} if isinstance(sizes, dict) else sizes
