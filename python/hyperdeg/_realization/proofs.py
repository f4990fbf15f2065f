"""Proofs that need only the histogram, so that they serve sequences of any size."""

from itertools import groupby

from .._bounds import proof_by_bound
from .._core import realization as core
from .._errors import NotGraphicError
from .._sequence import capped_binomial
from .problem import Problem
from .reductions import Reduction, reduction

# Each step costs a pass over the edges on the way back, and a threshold graph would allow n of them.
_MAX_REDUCTIONS = 6
# The paper's bounds cost time for each of the k + 1 boxes, and do not look at the clock.
_MAX_BOXES = 1 << 14


def refute(problem: Problem) -> str | None:
    """Why no hypergraph has these degrees, if a count or a prefix sum shows it. For k ≤ 2, None means yes."""
    n, k, m = problem.n, problem.k, problem.m
    if not m:
        return None
    if (possible := capped_binomial(n, k, m)) < m:
        return f"{m} edges are needed, but {n} vertices of positive degree have only C({n}, {k}) = {possible}"
    if (violation := core.violation(problem.histogram, k)) is None:
        return None
    top, needed, room = violation
    claim = f"the largest degree is {needed}" if top == 1 else f"the {top} largest degrees sum to {needed}"
    if k == 2:
        return (
            f"{claim}, but the Erdős–Gallai inequality allows at most {room}: that is {top}·{top - 1}, plus "
            f"min(d, {top}) for each other degree d"
        )
    return (
        f"{claim}, but {m} distinct edges of size {k} on {n} vertices have at most {room} members among "
        f"any {top} of them"
    )


def reduce_or_refute(problem: Problem) -> list[Reduction]:
    """The steps to a smaller problem. Raises NotGraphicError where `refute` rejects any on the way."""
    steps: list[Reduction] = []
    while (why := refute(problem)) is None:
        if len(steps) == _MAX_REDUCTIONS or (step := reduction(problem)) is None:
            return steps
        steps.append(step)
        problem = step.smaller
    raise NotGraphicError(after(steps, why))


def after(steps: list[Reduction], reason: str) -> str:
    """A reason about the last of the smaller problems, as one about the first."""
    return "".join(f"{step.instruction}; then " for step in steps) + reason


def proof_of_yes(problem: Problem, steps: list[Reduction]) -> str | None:
    """Why a problem that `reduce_or_refute` has passed is graphic, if that shows without building it."""
    for taken, each in enumerate([problem, *(step.smaller for step in steps)]):
        if (why := _theorem(each)) is not None:
            return after(steps[:taken], why)
    return None


def _theorem(problem: Problem) -> str | None:
    if not problem.m:
        return "every degree is 0"
    if problem.k == 1:
        return "k=1 and no degree exceeds 1"
    if problem.k == 2:
        return "the degrees have an even sum and meet every Erdős–Gallai inequality"
    by_bound = proof_by_bound(problem.sequence(), problem.k) if problem.k <= _MAX_BOXES else None
    return by_bound or _by_even_spread(problem)


def _by_even_spread(problem: Problem) -> str | None:
    """A vertex can always pass an edge to one of smaller degree, so what is more even is graphic too."""
    k, m, largest = problem.k, problem.m, problem.histogram[0][0]
    core_size = problem.n if largest - problem.histogram[-1][0] <= 1 else problem.total // largest
    if capped_binomial(core_size, k, m) < m:
        return None
    return (
        f"{m} distinct edges fit on {core_size} vertices, with degrees as equal as can be; these degrees are "
        "at least as even, and a vertex can always pass an edge to one of smaller degree"
    )


def proof_by_weights(k: int, degrees: list[int], weights: list[int], needed: int, room: int) -> str:
    """The words for a certificate, where ``weights[i]`` holds from ``degrees[i]`` down to the next."""
    runs = groupby(zip(weights, degrees, strict=True), key=lambda pair: pair[0])
    table = ", ".join(f"{next(run)[1]}: {weight}" for weight, run in runs)
    return (
        f"weigh each vertex of positive degree by the last entry of {{{table}}} whose key is at least its "
        f"degree, and each edge by the sum over its vertices; the edges must weigh {needed} in all (the sum "
        f"of weight times degree), but all possible edges of size {k} and positive weight weigh only {room}"
    )
