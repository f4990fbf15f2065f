"""Smaller problems that have a solution exactly when the given one has."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._core import realization as core
from .._job import Job
from .._sequence import capped_binomial
from .problem import Problem, Rows

_TABLE_BYTES_PER_EDGE = 16


@dataclass(frozen=True)
class Reduction:
    """A step from one problem to a smaller one, and the way back."""

    smaller: Problem
    instruction: str
    """How a person takes the step."""
    lift: Callable[[Rows, Job], Rows]
    """From the edges of the smaller problem, which it may overwrite, to those of the larger."""
    is_complement: bool = True


def reduction(problem: Problem) -> Reduction | None:
    """A step that applies to a problem which has passed `refute`."""
    if problem.m < 2:
        return None
    if problem.histogram[0][0] == problem.m:
        return _without_hubs(problem)
    if 2 * problem.k > problem.n:
        return _flipped(problem)
    possible = capped_binomial(problem.n, problem.k, 2 * problem.m)
    return _complement(problem, possible) if possible < 2 * problem.m else None


def _without_hubs(problem: Problem) -> Reduction:
    hubs = problem.histogram[0][1]

    def lift(rests: Rows, job: Job) -> Rows:
        rows = problem.empty_rows()
        core.add_hubs(rows, rests, hubs, job)
        return rows

    who = "the vertex that lies" if hubs == 1 else f"the {hubs} vertices that lie"
    instruction = f"leave out {who} in all {problem.m} edges, so that k={problem.k - hubs}"
    return Reduction(Problem.of(problem.histogram[1:], problem.k - hubs), instruction, lift, False)


def _flipped(problem: Problem) -> Reduction:
    n, k = problem.n, problem.n - problem.k

    def lift(others: Rows, job: Job) -> Rows:
        rows = problem.empty_rows(beside=4 * n)
        core.flip(rows, _reversed(others, n, job), n, job)
        return rows

    instruction = (
        f"replace each edge by the vertices it lacks among the {n} of positive degree, so that k={k} and "
        f"a degree d becomes {problem.m} - d"
    )
    return Reduction(_mirrored(problem, problem.m, k), instruction, lift)


def _complement(problem: Problem, possible: int) -> Reduction:
    n, k = problem.n, problem.k
    full_degree = possible * k // n

    def lift(absent: Rows, job: Job) -> Rows:
        rows = problem.empty_rows(beside=4 * n + _TABLE_BYTES_PER_EDGE * len(absent))
        core.complement(rows, _reversed(absent, n, job), n, job)
        return rows

    instruction = (
        f"take the complement on the {n} vertices of positive degree, so that a degree d becomes "
        f"{full_degree} - d"
    )
    return Reduction(_mirrored(problem, full_degree, k), instruction, lift)


def _mirrored(problem: Problem, top: int, k: int) -> Problem:
    return Problem.of([(top - degree, count) for degree, count in reversed(problem.histogram)], k)


def _reversed(rows: Rows, n: int, job: Job) -> Rows:
    """Mirroring the degrees turned the ranks around; this turns them back."""
    if len(rows):
        core.rename(rows, np.arange(n - 1, -1, -1, dtype=np.uint32), job)
    return rows
