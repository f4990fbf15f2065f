"""The main job."""

from typing import Any

from .._core import plan
from .._model.checks import flag, whole_number
from .._model.communities import Composition
from .._model.errors import InputError, warn
from .._model.hypergraph import Hypergraph
from .._model.job import Progress, running
from .._model.messages import argument, parameter
from .._model.roles import Roles
from .._model.seeds import SeedLike
from .._model.sequence import DegreesLike
from .._model.sizes import SizesLike
from .planting import CommunitiesWanted, Spread
from .randomize import randomize
from .request import Method, as_request, settled_method


def generate(
    degrees: DegreesLike | Roles,
    k: int | tuple[int, ...] | None = None,
    *,
    sizes: SizesLike | None = None,
    method: Method = "auto",
    seed: SeedLike = None,
    unbiased: bool = False,
    steps: int | None = None,
    allow_parallel: bool = False,
    allow_overlap: bool = False,
    communities: CommunitiesWanted | None = None,
    mixing: float | None = None,
    composition: Composition = "majority",
    spread: Spread = "even",
    threads: int | None = None,
    progress: Progress = False,
) -> Hypergraph:
    """A random simple hypergraph with exactly these degrees.

    The paper's boxes are the fastest, but keep certain vertices from sharing an edge. For benchmarks pass
    ``method="shuffle"``, which plants nothing, and for a null model ``unbiased=True``. The result's
    ``report`` names the route that answered.

    Parameters
    ----------
    degrees
        Whole numbers in any order; a mapping, Series or pairs of label and degree; a `Degrees`; or `Roles`.
    k
        The size of every edge. With `Roles` it is a *kind*, such as ``(1, 2)``: the members in each role.
    sizes
        In place of ``k``: the size of each edge, in the result's order, or a mapping of size to count, which
        gives the smallest edges first. With `Roles` they are kinds. See `fit_sizes` and `like`.
    method
        "boxes", "shuffle", or "auto": boxes with ``k``, and the shuffle with ``sizes``, ``unbiased`` or
        ``communities``. Where it cannot finish, other routes take over.
    seed
        Whatever ``numpy.random.default_rng`` takes. The result's ``seed`` repeats the run, with the same
        bytes for any number of threads.
    unbiased
        Pass the result through `randomize`, which aims at the uniform distribution.
    steps
        With ``unbiased``, the steps of the Markov chain, as for `randomize`.
    allow_parallel
        Let equal edges occur. There are still no loops.
    allow_overlap
        Let a vertex hold several roles in one edge.
    communities
        Communities to plant: one label a vertex (array, mapping or file), a number of equal communities, or
        `CommunitySizes`. The result's ``communities`` has the labels, and the order of its edges shows
        nothing.
    mixing
        With ``communities``: exactly ``round(mixing * m)`` of the m edges belong to no community.
    composition
        An edge belongs to a community that holds all its vertices ("strict"), or more than half of them.
        Then every such number is equally common ("majority"), or as common as it is large ("linear").
    spread
        With "even", every vertex has the same share of its incidences outside, rounded, as in LFR. With
        "random", each incidence is as likely to be outside as any other.
    threads
        By default, all cores.
    progress
        True for a bar on standard error, or a function that is called with (done, total).

    Raises
    ------
    InputError
        The input is malformed, or the result would not fit in memory; see `stream`.
    NotGraphicError
        No such hypergraph exists. The message gives the reason.
    UndecidedError
        A bounded search found neither a hypergraph nor a proof that there is none; see `decide`.

    Warns
    -----
    HyperdegWarning
        The shuffle repaired so many edges that its result is likely to be measurably biased.

    Examples
    --------
    >>> h = generate({"ann": 2, "bo": 2, "cy": 1, "di": 1}, k=3, seed=7)
    >>> sorted([h.labels[v] for v in edge] for edge in h.edges)
    [['ann', 'bo', 'cy'], ['ann', 'bo', 'di']]
    """
    unbiased = flag(unbiased, "unbiased")
    if steps is not None and not unbiased:
        raise InputError(
            f"{parameter('steps')} only applies to the Markov chain; pass {argument('unbiased', True)}"
        )
    if unbiased and communities is not None:
        raise InputError(
            f"randomizing would dissolve the communities; leave out {argument('unbiased', True)}"
        )
    steps = None if steps is None else whole_number(steps, "steps")
    method = settled_method(method, k, needs_shuffle=True) if unbiased else method
    planting = communities, mixing, composition, spread
    request = as_request(degrees, k, sizes, seed, threads, allow_parallel, method, planting, allow_overlap)
    order = request.order()
    with running(threads, progress, request.sizes.num_edges, "generating") as job:
        h = request.result(plan.generate(request, order, job), order)
    if not unbiased and h.report:
        warn_of_repairs(h.report.route, h.report.repaired or 0, h.num_edges)
        return h
    allowed: dict[str, Any] = {"allow_parallel": allow_parallel, "allow_overlap": allow_overlap}
    return randomize(h, seed=h.seed, steps=steps, threads=threads, progress=progress, **allowed)


def warn_of_repairs(route: str, repaired: int, num_edges: int) -> None:
    """Only the routes by blocks need it, since the others end with rounds of the chain."""
    if route in ("shuffle", "shuffle apart", "roles") and repaired >= max(100, num_edges / 200):
        warn(
            f"{repaired:,} of the {num_edges:,} edges were loops or parallel and had to be repaired, so "
            f"the result may be measurably far from uniform; for a null model pass "
            f"{argument('unbiased', True)}"
        )
