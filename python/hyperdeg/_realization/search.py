"""The general route: a maximum-entropy start, local search, and the exact solver for what that leaves."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import count
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from .._core import realization as core
from .._errors import NotGraphicError, UndecidedError
from .._job import Job
from .._seeds import seed_key
from .._sequence import capped_binomial
from . import solver
from .deadline import poll
from .problem import Problem, Rows
from .proofs import proof_by_weights

# A step of the fit costs the cube of its classes. Merging close degrees does harm only near the border.
_FEW_CLASSES = 256
_MANY_CLASSES = 4096
_MAX_FIT_BYTES = 1 << 30
# The model recurses once for each member of an edge.
_MAX_K = 4096

# The budgets, in steps: (at least, more for each incidence). They are part of what a seed means.
_FIT_STEPS = (10**9, 200)
_MOVE_STEPS = (10**5, 3)
_WALK_STEPS = (10**6, 10)
_EFFORTS = (1, 2, 4, 8, 16)

# HiGHS settles a model this small in milliseconds.
_ENTRIES_SOLVED_AT_ONCE = 1000

_FREE_EDGES_PER_VERTEX = 4
_MAX_ENTRIES_TO_SORT = 1 << 25


def refute_by_weights(problem: Problem, job: Job) -> None:
    """Raise NotGraphicError if a short fit finds a proof of no. It needs no memory for vertices or edges."""
    _fit(problem, _FEW_CLASSES, _FIT_STEPS[0], job)


def _fit(problem: Problem, classes: int, steps: int, job: Job) -> list[tuple[int, int, float]]:
    """(largest degree, size, weight) of each class of the model. Raises NotGraphicError on a proof of no."""
    k = problem.k
    if k > _MAX_K:
        raise UndecidedError(f"boxes and switches found nothing, and the other routes need k ≤ {_MAX_K}")
    classes = min(classes, len(problem.histogram), isqrt(_MAX_FIT_BYTES // (8 * (k + 4))))
    problem.require_memory(8 * (k + 4) * (classes + 3) ** 2)
    fitted, certificate = core.fit(problem.histogram, k, classes, steps, job)
    if certificate is not None:
        raise NotGraphicError(proof_by_weights(k, [degree for degree, _, _ in fitted], *certificate))
    return fitted


def _budget(steps: tuple[int, int], problem: Problem) -> int:
    return steps[0] + steps[1] * problem.total


def search(problem: Problem, seed: int, job: Job, bounded: bool) -> tuple[Rows, str]:
    """The edges and the name of the route. Raises NotGraphicError or UndecidedError.

    A search that is not ``bounded`` goes on, with more effort in each round, until ``job`` ends it.
    """
    state = _Search(problem, seed, job)
    for route, attempt in state.attempts(bounded):
        poll(job)
        if attempt():
            return state.rows, route
    raise UndecidedError(
        "the degrees are so close to the border of what is possible that a bounded search found neither a "
        "hypergraph nor a proof that none exists; try another seed, or decide (hyperdeg check) with a long "
        "time limit"
    )


class _Search:
    """Each attempt tells whether it left a solution in ``rows``."""

    def __init__(self, problem: Problem, seed: int, job: Job) -> None:
        self.problem, self.seed, self.job = problem, seed, job
        self.weights = self._weights(_FEW_CLASSES)
        n, k, m = problem.n, problem.k, problem.m
        # The model's sums, and the larger of what a draw and the degree moves hold.
        self.rows = problem.empty_rows(beside=8 * n * (k + 8) + m * (12 * k + 64))
        self._keys = ((seed_key(seed), attempt) for attempt in count())

    def attempts(self, bounded: bool) -> Iterator[tuple[str, Callable[[], bool]]]:
        yield "degree moves", self._moves
        if len(self.problem.histogram) > _FEW_CLASSES:
            self.weights = self._weights(_MANY_CLASSES)
            yield "degree moves", self._moves
        for effort in _EFFORTS:
            yield "edge walk", partial(self._walk, effort)
            yield "degree moves", partial(self._moves, effort)
            if effort == 1 and self._all_entries() <= _ENTRIES_SOLVED_AT_ONCE:
                yield "exact solver", partial(self._solve_all, bounded)
        yield "exact solver", partial(self._solve_part, 3)
        yield "exact solver", partial(self._solve_all, bounded)
        for effort in () if bounded else count(_EFFORTS[-1]):
            yield "edge walk", partial(self._walk, effort)
            yield "degree moves", partial(self._moves, effort)

    def _weights(self, classes: int) -> NDArray[np.float64]:
        _, sizes, weights = zip(
            *_fit(self.problem, classes, _budget(_FIT_STEPS, self.problem), self.job), strict=True
        )
        self.problem.require_memory(8 * self.problem.n)
        degrees, counts = np.array(self.problem.histogram).T
        # A class of merged degrees has the weight of its mean degree.
        ends = np.searchsorted(np.cumsum(counts), np.cumsum(sizes))
        means = np.diff(np.cumsum(degrees * counts)[ends], prepend=0) / sizes
        return np.repeat(np.minimum.accumulate(np.interp(-degrees, -means, weights)), counts)

    def _degrees(self) -> NDArray[np.int64]:
        return self.problem.sequence().to_array()

    def _all_entries(self) -> int:
        return self.problem.k * capped_binomial(self.problem.n, self.problem.k, 1 << 40)

    def _start(self) -> None:
        core.draw_start(self.rows, self.weights, next(self._keys), self.job)

    def _balance(self, effort: int = 1) -> bool:
        steps = effort * _budget(_MOVE_STEPS, self.problem)
        return core.balance(self.rows, self.problem.histogram, steps, next(self._keys), self.job)

    def _spares(self) -> NDArray[np.uint32]:
        limit = 2 * self.problem.m + 10**4
        self.problem.require_memory((self.problem.m + limit) * (24 * self.problem.k + 40))
        return core.draw_spares(self.rows, self.weights, limit, next(self._keys), self.job)

    def _moves(self, effort: int = 1) -> bool:
        self._start()
        return self._balance(effort)

    def _walk(self, effort: int) -> bool:
        self._start()
        spares, steps = self._spares(), min(2**63, effort * _budget(_WALK_STEPS, self.problem))
        histogram = self.problem.histogram
        return core.walk(self.rows, spares, self.weights, histogram, steps, next(self._keys), self.job)

    def _solve_part(self, effort: int) -> bool:
        """Let the solver choose among the edges that the model is least sure of; the others stay as drawn."""
        n, k, m = self.problem.n, self.problem.k, self.problem.m
        size = _FREE_EDGES_PER_VERTEX * n * effort
        if self.problem.total > _MAX_ENTRIES_TO_SORT or not solver.affordable(size * k, bounded=True):
            return False
        self._start()
        pool = np.concatenate([self.rows, self._spares().reshape(-1, k)])
        poll(self.job)
        certainty = np.abs(sum(self.weights[column] for column in pool.T))
        free = certainty <= np.partition(certainty, min(size, len(pool)) - 1)[min(size, len(pool)) - 1]
        free[np.flatnonzero(free)[2 * size :]] = False
        places = np.flatnonzero(free[:m])
        wanted = self._degrees() - np.bincount(self.rows[~free[:m]].ravel(), minlength=n)
        seed = self.seed + (next(self._keys)[1] << 128)
        with suppress(solver.GaveUp):
            chosen = solver.choose(
                [pool[free]], [len(places)], wanted, seed, self.job, bounded=True, downhill=True
            )
            if chosen is not None:
                self.rows[places] = chosen[0]
                return self._balance()
        return False

    def _solve_all(self, bounded: bool) -> bool:
        if not solver.affordable(self._all_entries(), bounded):
            return False
        with suppress(solver.GaveUp):
            counts = {self.problem.k: self.problem.m}
            (self.rows,) = solver.solve(self._degrees(), counts, self.seed, self.job, bounded=bounded)
            return True
        return False
