"""How much memory a call may still take, container limits included."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._core.system import container_room
from .errors import OutOfMemoryError

# Below this, asking the system costs more than the call it would guard.
_ALWAYS_FITS = 1 << 24


def available_memory() -> int:
    """The bytes this process can still allocate and fill."""
    import psutil

    rooms = [psutil.virtual_memory().available, *container_room("/")]
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        limit = process.rlimit(psutil.RLIMIT_AS)[0]
        if limit != psutil.RLIM_INFINITY:
            rooms.append(limit - process.memory_info().vms)
    return max(0, int(min(rooms)))


def fits(nbytes: int) -> bool:
    """Whether ``nbytes`` more bytes fit in memory."""
    return nbytes <= _ALWAYS_FITS or nbytes <= available_memory()


def size_text(nbytes: float) -> str:
    """A number of bytes for people: "1.2 GB"."""
    for unit in ("bytes", "kB", "MB", "GB", "TB"):
        if nbytes < 999.5:
            return f"{nbytes:.3g} {unit}"
        nbytes /= 1000
    return f"{nbytes:.3g} PB"


def _need(nbytes: int) -> str:
    return f"needs {size_text(nbytes)} of memory, and {size_text(available_memory())} is available"


def shortage(nbytes: int) -> str | None:
    """Why ``nbytes`` more bytes do not fit, or None. The core asks this too."""
    return None if fits(nbytes) else _need(nbytes)


def require_memory(nbytes: int, what: str, way_out: str) -> None:
    """Raise an OutOfMemoryError unless ``nbytes`` more bytes fit in memory."""
    if why := shortage(nbytes):
        raise OutOfMemoryError(f"{what} {why}; {way_out}")


def allocate(length: int, dtype: DTypeLike, what: str, way_out: str) -> NDArray[Any]:
    """``numpy.empty``, with an OutOfMemoryError where it would exhaust the memory."""
    nbytes = length * np.dtype(dtype).itemsize
    require_memory(nbytes, what, way_out)
    try:
        return np.empty(length, dtype)
    except MemoryError:
        raise OutOfMemoryError(f"{what} {_need(nbytes)}; {way_out}") from None
