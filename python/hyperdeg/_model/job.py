"""The ``threads=`` and ``progress=`` arguments of long calls."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from .._core import system
from .checks import bad_value, whole_number
from .errors import OutOfMemoryError, is_shortage
from .messages import parameter

Progress: TypeAlias = bool | Callable[[int, int | None], object] | None
"""True for a bar on standard error, or a function that is called with (done, total)."""

container_cores = cache(system.container_cores)


@dataclass(frozen=True)
class Job:
    """What the Rust core needs to know of a call. It ends the call when ``advance`` raises."""

    threads: int = 1
    advance: Callable[[int], object] | None = None
    """Called every 50 ms or so with the work done since the last call."""

    def quiet(self) -> "Job":
        """The same threads, for a step that does not count toward the progress."""
        return Job(self.threads)


def thread_count(threads: int | None) -> int:
    """The number of threads to use: by default, every core this process may run on and has time for."""
    if threads is not None:
        return whole_number(threads, "threads", 1, 4096)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *container_cores("/")])


def check_progress(progress: Progress) -> None:
    """Raise an InputError unless ``progress`` is a flag or a function."""
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise bad_value("progress", progress, "use True, False, or a function of (done, total)")


@contextmanager
def running(
    threads: int | None, progress: Progress, total: int | None, task: str, unit: str = "edges"
) -> Iterator[Job]:
    """A Job that reports its progress toward ``total`` units, with rate and time left."""
    check_progress(progress)
    try:
        yield from _job(thread_count(threads), progress, total, task, unit)
    except (MemoryError, RuntimeError) as error:
        if isinstance(error, OutOfMemoryError) or not is_shortage(error):
            raise
        way_out = f"free some, or use a smaller input or fewer {parameter('threads')}"
        raise OutOfMemoryError(f"memory ran out while {task}; {way_out}") from error


def _job(count: int, progress: Progress, total: int | None, task: str, unit: str) -> Iterator[Job]:
    if callable(progress):
        done = 0

        def advance(work: int) -> None:
            nonlocal done
            done += work
            progress(done if total is None else min(done, total), total)

        yield Job(count, advance)
    elif progress is True:
        from tqdm.auto import tqdm

        with tqdm(total=total, desc=task, unit=f" {unit}", unit_scale=True) as bar:
            yield Job(count, lambda work: bar.update(work if total is None else min(work, total - bar.n)))
    else:
        yield Job(count)
