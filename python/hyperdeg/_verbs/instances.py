"""Stating an instance: sizes that fit the degrees, and the shape of another hypergraph."""

import math
import numbers
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from .._core import sequences, verification
from .._model.checks import MAX_VERTICES, bad_value, multiplier, real_number, whole_number
from .._model.degrees import Degrees
from .._model.errors import InputError
from .._model.hypergraph import Hypergraph
from .._model.job import Job
from .._model.messages import given
from .._model.roles import Roles, counts_in
from .._model.sequence import DegreesLike, as_sequence
from .._model.sizes import as_sizes, by_size


def fit_sizes(degrees: DegreesLike, shares: Mapping[Any, float]) -> dict[int, int]:
    """The numbers of edges, nearest to these shares, that hold exactly the incidences of ``degrees``.

    Parameters
    ----------
    degrees
        As for `generate`.
    shares
        A mapping of size to its share of the edges. The shares sum to 1, or within 0.02 of it.

    Raises
    ------
    NotGraphicError
        No numbers of these sizes give the sum of the degrees.

    Examples
    --------
    >>> fit_sizes(Degrees.regular(1001, 7), {2: 0.5, 3: 0.3, 8: 0.2})
    {2: 1002, 3: 601, 8: 400}
    """
    if not isinstance(shares, Mapping):
        raise InputError(f"the shares are {given(shares)}; pass a mapping such as {{2: 0.7, 3: 0.3}}")
    checked = by_size(shares, lambda share, size: real_number(share, f"the share of size {size}", 1, 0.5))
    if abs((total := math.fsum(checked.values())) - 1) > 0.02:
        raise InputError(f"the shares of the sizes sum to {total:g} ({total:.0%}); make them sum to 1 (100%)")
    return dict(sequences.fit_sizes(list(checked.items()), as_sequence(degrees).total, Job()))


def power_law_sizes(degrees: DegreesLike, exponent: float, low: int, high: int) -> dict[int, int]:
    """The numbers of edges whose sizes are the quantiles of a power law, and hold these degrees."""
    low, exponent = whole_number(low, "min_size", 1), real_number(exponent, "the exponent", 100, 2.5)
    law = exponent, low, whole_number(high, "max_size", low, MAX_VERTICES)
    return dict(sequences.power_law_sizes(law, as_sequence(degrees).total, Job())[::-1])


def like(h: Hypergraph | Any, scale: float = 1) -> tuple[Any, dict[Any, int]]:
    """The degrees and sizes of a hypergraph, with ``scale`` times as many vertices and edges of each.

    ``h`` is a `Hypergraph`, or edges as for `Hypergraph.from_edges`. Degrees and sizes themselves stay as
    they are, and the vertices are numbered from the largest degree down. All else is lost: a
    hypergraph drawn from these has none of the overlaps, clustering and small cuts of ``h``. `enlarge` keeps
    those too. With roles, the result is `Roles` and kinds, and each vertex keeps its degrees together.

    A fractional ``scale`` rounds the counts. A few of the smallest degrees, fewer than the smallest size, may
    then be one higher, so that degrees and sizes have the same sum.

    >>> degrees, sizes = like([[0, 1], [0, 1, 2]], scale=1000)
    >>> degrees.counts, sizes
    ({2: 2000, 1: 1000}, {2: 1000, 3: 1000})
    """
    h = h if isinstance(h, Hypergraph) else Hypergraph.from_edges(h)
    if isinstance(scale, bool) or not isinstance(scale, numbers.Real) or not 0 < scale < math.inf:
        raise bad_value("scale", scale, "use a number above 0, such as 10 or 0.5")
    multiplier(scale, "scale", h.num_vertices, len(h.members))
    if h.role_names:
        roles = Roles({name: h.degrees(role=name) for name in h.role_names})
        roles._copies = copies = whole_number(scale, "with roles, the scale", 1)
        roles.num_vertices *= copies
        kinds = counts_in(verification.shapes(h._flat(), Job()), len(h.role_names))
        return roles, {kind: copies * count for kind, count in sorted(kinds.items()) if any(kind)}
    factor, counts = Fraction(str(scale)).limit_denominator(10**9), [*as_sizes(h.sizes()).counts.items()]
    scaled = sequences.scaled(as_sequence(h.degrees()).histogram, counts, factor.as_integer_ratio())
    if scaled is None:
        raise bad_value("scale", scale, "that leaves too few vertices for these edges, so raise it")
    return Degrees.from_counts(scaled[0]), scaled[1]
