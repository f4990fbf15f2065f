"""`randomize` and `randomize_many`."""

import time
from collections.abc import Iterator
from typing import Any

from .._model.checks import MAX_INCIDENCES, whole_number
from .._model.hypergraph import Hypergraph
from .._model.job import Progress, running, thread_count
from .._model.seeds import SeedLike, child_seed, resolve_seed
from .null_model import Draw, NullModel, Rules

# Small samples are drawn in batches, which grow until one takes this long.
_BATCH_SECONDS = 0.05


def randomize(
    h: Hypergraph | Any,
    *,
    seed: SeedLike = None,
    method: Draw = "auto",
    steps: int | None = None,
    allow_parallel: bool = False,
    allow_overlap: bool = False,
    by_size: bool = False,
    threads: int | None = None,
    progress: Progress = False,
) -> Hypergraph:
    """A random simple hypergraph with the degrees and edge sizes of ``h``, as a null model needs.

    Rejection is exactly uniform. The Markov chain tends to the uniform distribution as its steps grow.
    The result's ``report`` says which one answered and how far it moved.

    Parameters
    ----------
    h
        A simple `Hypergraph`, or edges as for `Hypergraph.from_edges`. It is not changed. The result has
        its labels, communities, weights and isolated vertices, and each edge has the size of the edge at the
        same place in ``h``, even 0. With roles, each vertex keeps its degree in each, and each edge its kind.
    seed
        Whatever ``numpy.random.default_rng`` takes. The result's ``seed`` repeats the run.
    method
        "exact" for rejection, "chain" for the Markov chain, or "auto": rejection where it is affordable.
    steps
        The moves that the chain attempts; giving it selects the chain. By default, twice what chains from
        far-apart starts were measured to need: a number of rounds that grows with the logarithm of the sum of
        the degrees, and with the share of moves that a trial run rejects.
    allow_parallel
        Let ``h`` and the result have equal edges, though no loops. The target is then the uniform law on the
        0/1 matrices with these row and column sums, in which a hypergraph counts once for each order of its
        edges.
    allow_overlap
        Let a vertex hold several roles in one edge.
    by_size
        Keep each vertex's degree in each size of edge, as hypergraphx does by default.
    threads, progress
        As for `generate`.

    Raises
    ------
    InputError
        ``h`` is not simple; see `Hypergraph.simplify`.
    UndecidedError
        With ``method="exact"``, no shuffle within the budget was simple.

    Warns
    -----
    HyperdegWarning
        The chain accepted too few moves to have forgotten ``h``.

    Examples
    --------
    >>> h = Hypergraph.from_edges([[0, 1, 2], [2, 3], [3, 4, 5], [0, 5]])
    >>> g = randomize(h, seed=1)
    >>> g.degrees().tolist(), g.sizes().tolist()
    ([2, 1, 2, 2, 1, 2], [3, 2, 3, 2])
    >>> g.report.route, g.report.exact
    ('rejection', True)
    """
    model, seed = (
        NullModel(h, method, steps, Rules(allow_parallel, allow_overlap, by_size), thread_count(threads)),
        resolve_seed(seed),
    )
    with running(threads, progress, model.num_edges, "randomizing") as job:
        (sample,) = model.draw([seed], job)
    return sample


def randomize_many(
    h: Hypergraph | Any,
    samples: int | None = None,
    *,
    seed: SeedLike = None,
    method: Draw = "auto",
    steps: int | None = None,
    allow_parallel: bool = False,
    allow_overlap: bool = False,
    by_size: bool = False,
    threads: int | None = None,
    progress: Progress = False,
) -> Iterator[Hypergraph]:
    """Independent samples of `randomize`, drawn lazily on all cores.

    Each sample starts afresh from ``h``. Sample i depends only on ``h``, ``seed`` and i, and
    ``randomize(h, seed=sample.seed)`` repeats it alone. Only a sample or so for each thread is held at once.

    Parameters
    ----------
    h, seed, method, steps, allow_parallel, allow_overlap, by_size
        As for `randomize`. They are checked, and ``h`` is copied, before the first sample is asked for.
    samples
        How many to draw; by default there is no end.
    threads, progress
        As for `generate`. Progress counts the edges of all samples.

    Examples
    --------
    >>> h = Hypergraph.from_edges([[0, 1], [2, 3]])
    >>> partners = [g.edges[g.edges[:, 0] == 0, 1].item() for g in randomize_many(h, 100, seed=1)]
    >>> sorted(set(partners))
    [1, 2, 3]
    """
    count = None if samples is None else whole_number(samples, "samples")
    model = NullModel(h, method, steps, Rules(allow_parallel, allow_overlap, by_size), thread_count(threads))
    return _draw_lazily(model, count, resolve_seed(seed), thread_count(threads), progress)


def _draw_lazily(
    model: NullModel, count: int | None, seed: int, threads: int, progress: Progress
) -> Iterator[Hypergraph]:
    total = None if count is None else count * model.num_edges
    end = MAX_INCIDENCES if count is None else count
    batch = threads = model.threads_that_fit(threads)
    start = 0
    with running(threads, progress, total, "randomizing") as job:
        while start < end:
            stop, began = min(start + batch, end), time.monotonic()
            drawn = model.draw([child_seed(seed, index) for index in range(start, stop)], job)
            if time.monotonic() - began < _BATCH_SECONDS:
                batch *= 2
            start = stop
            drawn.reverse()
            while drawn:
                yield drawn.pop()
