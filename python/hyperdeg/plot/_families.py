"""Degree sequences of one shape and growing length."""

from collections import Counter

import numpy as np

from .._model.checks import MAX_VERTICES, edge_size, whole_number
from .._model.degrees import Degrees
from .._model.errors import InputError
from .._model.messages import parameter
from .._model.sequence import DegreesLike, as_sequence


def vertex_counts(k: int, most: int = 10_000) -> list[int]:
    """Up to twelve multiples of k, evenly spaced on a logarithmic axis."""
    top = whole_number(most, "the largest number of vertices", k, MAX_VERTICES) // k
    return sorted({k * round(step) for step in np.geomspace(min(4, top), top, 12)})


def rescaled(shape: Degrees, n: int, k: int) -> Degrees:
    """The quantiles (i + ½)/n of ``shape``, for n ≥ k. The smallest gain one until k divides the sum."""
    if not shape.total:
        raise InputError("all degrees are 0, so there is nothing to sample; give positive degrees")
    counts: Counter[int] = Counter()
    above = placed = 0
    for degree, count in shape.counts.items():
        above += count
        counts[degree] = (2 * above * n + len(shape)) // (2 * len(shape)) - placed
        placed += counts[degree]
    lacking = -sum(degree * count for degree, count in counts.items()) % k
    for degree, count in sorted(counts.items()):
        moved = min(lacking, count)
        counts.update({degree: -moved, degree + 1: moved})
        lacking -= moved
    return Degrees.from_counts(counts)


def family_of(degrees: DegreesLike, k: int, most: int) -> dict[int, Degrees]:
    """The shape of ``degrees`` on up to ``most`` vertices, wherever the paper's assumptions hold."""
    k, shape, family = edge_size(k, 3), Degrees._of(as_sequence(degrees).ranking), {}
    for n in vertex_counts(k, most):
        if (scaled := rescaled(shape, n, k)).max_degree * k <= scaled.total:
            family[n] = scaled
    if not family:
        raise InputError(
            f"the largest degree is too high for {most} vertices; raise {parameter('max_vertices')}"
        )
    return family
