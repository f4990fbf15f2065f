"""Stating an instance: sizes that fit the degrees, and the shape of another hypergraph."""

import math
from collections.abc import Mapping
from typing import Any

from .._core import sequences
from .._model.checks import multiplier, real_number, whole_number
from .._model.degrees import Degrees
from .._model.errors import InputError
from .._model.hypergraph import Hypergraph
from .._model.job import Job
from .._model.messages import given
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


def like(h: Hypergraph | Any, scale: int = 1) -> tuple[Degrees, dict[int, int]]:
    """The degrees and sizes of a hypergraph, with ``scale`` times as many vertices and edges of each.

    ``h`` is a `Hypergraph`, or edges as for `Hypergraph.from_edges`. Degrees and sizes themselves stay as
    they are, and the vertices are numbered from the largest degree down. All else is lost: a
    hypergraph drawn from these has none of the overlaps, clustering and small cuts of ``h``. `enlarge` keeps
    those too.

    >>> degrees, sizes = like([[0, 1], [0, 1, 2]], scale=1000)
    >>> degrees.counts, sizes
    ({2: 2000, 1: 1000}, {2: 1000, 3: 1000})
    """
    h = h if isinstance(h, Hypergraph) else Hypergraph.from_edges(h)
    multiplier(scale := whole_number(scale, "scale", 1), "scale", h.num_vertices, len(h.members))
    degrees = Degrees.from_counts(
        {degree: scale * count for degree, count in as_sequence(h.degrees()).histogram}
    )
    return degrees, {size: scale * count for size, count in as_sizes(h.sizes()).counts.items()}
