"""How much memory a call may still take, and how many cores, container limits included."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .errors import OutOfMemoryError

# Below this, asking the system costs more than the call it would guard.
_ALWAYS_FITS = 1 << 24


def _control_groups(controller: str, root: Path) -> Iterator[tuple[Path, bool]]:
    """The folder of each group that may limit this process, and whether it is of version 2."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own, mount = Path(group.lstrip("/")), root / "sys/fs/cgroup" / (controllers and controller)
                yield from ((mount / level, not controllers) for level in (own, *own.parents))


def container_room(root: Path = Path("/")) -> Iterator[int]:
    """The bytes left under each control group. The cache of files counts as free: the system reclaims it."""
    for folder, is_second in _control_groups("memory", root):
        names = ("max", "current") if is_second else ("limit_in_bytes", "usage_in_bytes")
        with suppress(OSError, ValueError):  # no such level, or its limit is "max"
            limit, usage = (int((folder / f"memory.{name}").read_text()) for name in names)
            with suppress(OSError, ValueError):
                stats = dict(row.split() for row in (folder / "memory.stat").read_text().splitlines())
                prefix = "" if is_second else "total_"
                usage -= sum(int(stats.get(f"{prefix}{age}_file", 0)) for age in ("active", "inactive"))
            yield limit - max(usage, 0)


@cache
def container_cores(root: Path = Path("/")) -> tuple[int, ...]:
    """The cores, rounded up, whose time each control group allows."""
    cores = []
    for folder, is_second in _control_groups("cpu", root):
        names = ["cpu.max"] if is_second else ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        with suppress(OSError, ValueError):  # no such level, or its quota is "max"
            quota, period = (int(word) for name in names for word in (folder / name).read_text().split())
            if quota > 0 and period > 0:
                cores.append(-(-quota // period))
    return tuple(cores)


def available_memory() -> int:
    """The bytes this process can still allocate and fill."""
    import psutil

    rooms = [psutil.virtual_memory().available, *container_room()]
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
