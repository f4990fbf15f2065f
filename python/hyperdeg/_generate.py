"""The main job."""

from . import _nulls, _realization
from ._checks import edge_size, whole_number
from ._errors import InputError
from ._hypergraph import Hypergraph
from ._job import Progress, running
from ._seeds import SeedLike, resolve_seed
from ._sequence import DegreesLike, as_sequence, require_plausible
from ._sizes import SizesLike, require_k_or_sizes


def generate(
    degrees: DegreesLike,
    k: int | None = None,
    *,
    sizes: SizesLike | None = None,
    seed: SeedLike = None,
    unbiased: bool = False,
    steps: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Hypergraph:
    """A random simple hypergraph with exactly these degrees.

    The result is random but, by default, not uniform: the fast route keeps certain vertices from ever
    sharing an edge. That suits benchmark inputs and witnesses. For a null model pass ``unbiased=True``.
    The table in ``docs/guarantees.md`` says what each route guarantees, how it is biased and what it costs.

    Parameters
    ----------
    degrees
        Whole numbers in any order, a mapping or Series of label to degree, or a `Degrees`.
    k
        The size of every edge.
    sizes
        In place of ``k``: the size of each edge, or a mapping of size to count.
    seed
        Whatever ``numpy.random.default_rng`` takes. The result's ``seed`` repeats the run, with the same
        bytes for any number of threads.
    unbiased
        Pass the result through `randomize`, which aims at the uniform distribution.
    steps
        With ``unbiased``, the steps of the Markov chain, as for `randomize`.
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

    Examples
    --------
    >>> h = generate({"ann": 2, "bo": 2, "cy": 1, "di": 1}, k=3, seed=7)
    >>> sorted([h.labels[v] for v in edge] for edge in h.edges)
    [['ann', 'bo', 'cy'], ['ann', 'bo', 'di']]
    """
    require_k_or_sizes(k, sizes)
    if steps is not None and not unbiased:
        raise InputError(f"steps={steps} only applies to the Markov chain; pass unbiased=True with it")
    steps = None if steps is None else whole_number(steps, "steps")
    sequence, seed = as_sequence(degrees, threads), resolve_seed(seed)
    if sizes is not None:
        h = _nulls.realize_mixed(sequence, sizes, seed, threads, progress)
    else:
        k = edge_size(k)
        with running(threads, progress, require_plausible(sequence, k), "generating") as job:
            h = _realization.realize(sequence, k, seed, job)
    return _nulls.randomize(h, seed=seed, steps=steps, threads=threads, progress=progress) if unbiased else h
