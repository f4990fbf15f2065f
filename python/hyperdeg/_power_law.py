"""The histogram of a truncated discrete power law."""

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._memory import require_memory

# So many of the smallest degrees are weighted one by one. Beyond them the sum of d**-exponent is replaced
# by its midpoint integral, whose relative error there is about exponent**2 / (24 * 4**20).
_EXACT_DEGREES = 1 << 20


def _integral(start: float, stop: NDArray[np.float64], exponent: float) -> NDArray[np.float64]:
    """The integral of (x / start) ** -exponent from ``start`` to ``stop``."""
    logs = np.log(stop / start)
    area: NDArray[np.float64] = logs if exponent == 1 else np.expm1((1 - exponent) * logs) / (1 - exponent)
    return start * area


def quantile_counts(n: int, exponent: float, low: int, high: int) -> dict[int, int]:
    """How many of the quantiles (i + ½)/n fall on each degree from ``low`` to ``high``."""
    head = np.arange(low, min(high + 1, low + _EXACT_DEGREES))
    mass = np.cumsum((head / low) ** -exponent)
    start = float(head[-1]) + 0.5
    density = (start / low) ** -exponent
    total = mass[-1] + density * _integral(start, np.array(high + 0.5), exponent)

    reached = np.floor(n * (mass / total) + 0.5).astype(np.int64)
    counts = np.diff(reached, prepend=0)
    histogram = dict(zip(head[counts > 0].tolist(), counts[counts > 0].tolist(), strict=True))
    rest = n - int(reached[-1])
    if rest:
        width = high - int(head[-1])
        require_memory(200 * min(rest, width), "this power law's histogram", "lower max_degree or n")
        if width < rest:  # fewer degrees than vertices: count per degree
            tail = np.arange(head[-1] + 1, high + 1)
            share = (mass[-1] + density * _integral(start, tail + 0.5, exponent)) / total
            counts = np.diff(np.floor(n * share + 0.5).astype(np.int64), prepend=reached[-1])
        else:  # invert the integral for each vertex
            area = ((np.arange(n - rest, n) + 0.5) / n * total - mass[-1]) / (density * start)
            logs = area if exponent == 1 else np.log1p((1 - exponent) * area) / (1 - exponent)
            degrees = np.clip(np.rint(start * np.exp(logs)), head[-1] + 1, high).astype(np.int64)
            tail, counts = np.unique(degrees, return_counts=True)
        histogram.update(zip(tail.tolist(), counts.tolist(), strict=True))
    return histogram


def make_divisible(counts: dict[int, int], k: int, low: int, high: int) -> None:
    """Move vertices by single degrees, within ``low`` to ``high``, until k divides the sum."""
    n, total = sum(counts.values()), sum(degree * count for degree, count in counts.items())
    excess = total % k
    options = [change for change in (k - excess, -excess) if n * low <= total + change <= n * high]
    if not options:
        raise InputError(
            f"{n} degrees from {low} to {high} cannot sum to a multiple of k={k}; change n or widen the range"
        )
    change = min(options, key=abs)
    step, end = (1, high) if change > 0 else (-1, low)
    while change:
        for degree, count in sorted(counts.items()):
            moved = 0 if degree == end else min(count, abs(change))
            if moved:
                counts[degree] -= moved
                counts[degree + step] = counts.get(degree + step, 0) + moved
                change -= step * moved
