"""The ``time_limit=`` argument, enforced wherever a Job is polled."""

import math
import numbers
import time
from dataclasses import dataclass

from .._checks import show
from .._errors import InputError, UndecidedError
from .._job import Job


class OutOfTime(UndecidedError):
    """The time limit has passed."""


def as_seconds(time_limit: object) -> float:
    """A time limit as a float. None means that there is none."""
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, numbers.Real) and not isinstance(time_limit, bool) and not time_limit < 0:
        seconds = math.inf if time_limit > 1e300 else float(time_limit)  # type: ignore[operator]
        if not math.isnan(seconds):
            return seconds
    raise InputError(f"time_limit is {show(time_limit)}; use 0 or more seconds, or None for no limit")


@dataclass(frozen=True)
class _TimedJob(Job):
    def quiet(self) -> Job:
        # A step that shows no progress must still look at the clock.
        return _TimedJob(self.threads, lambda work: poll(self))


def timed(job: Job, seconds: float, start: float | None = None) -> Job:
    """``job``, raising OutOfTime when it is polled more than ``seconds`` after ``start``, by default now."""
    end = (time.monotonic() if start is None else start) + seconds

    def advance(work: int) -> None:
        if job.advance is not None:
            job.advance(work)
        if time.monotonic() > end:
            raise OutOfTime(f"the time limit of {seconds:g} s was spent")

    return _TimedJob(job.threads, advance)


def poll(job: Job) -> None:
    """Let ``job`` end the call, as the Rust core does every 50 ms."""
    if job.advance is not None:
        job.advance(0)
