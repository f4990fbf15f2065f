"""Charts of degrees, boxes and bounds."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .. import paper
from .._core import boxes as core
from .._interop.shared import as_hypergraph
from .._model.checks import bad_value, counted, edge_size, whole_number
from .._model.degrees import Degrees
from .._model.errors import AllocationError, InputError
from .._model.hypergraph import Hypergraph
from .._model.job import Job, Progress, running
from .._model.seeds import SeedLike, resolve_seed
from .._model.sequence import DegreeSequence, DegreesLike, as_sequence
from .._verbs import bounds as _bounds
from .._verify import verify
from ._axes import BLUE, GREEN, ORANGE, PINK, RED, SKY, axes
from ._families import vertex_counts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Z_95 = 1.959964


def _tail(sequence: DegreeSequence) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Each positive degree, rising, and the number of vertices that have at least that degree."""
    values, counts = np.array([pair for pair in sequence.histogram if pair[0]], np.int64).reshape(-1, 2).T
    return values[::-1], np.cumsum(counts)[::-1]


def degrees(h: Hypergraph, wanted: DegreesLike | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """The degrees wanted against those of ``h``: how many vertices have at least each degree.

    The title gives the number of vertices whose own degree is wrong, which equal curves would hide. Without
    ``wanted``, only the degrees of ``h`` are drawn.

    >>> import hyperdeg as hd
    >>> degrees(hd.generate([2] * 6, k=3), [2] * 6).get_title()
    'All 6 vertices have exactly the degree wanted'
    """
    h = as_hypergraph(h)
    tails = [_tail(as_sequence(h.degrees()))]
    if wanted is None:
        ax = axes(ax)
        ax.plot(*tails[0], "o", color=BLUE, markersize=4, label="obtained")
        ax.set_title(f"{counted(h.num_vertices, 'vertex')}, {counted(h.num_edges, 'edge')}")
    else:
        sequence = as_sequence(wanted)
        wrong, n = verify(h, sequence, allow_parallel=True).wrong_degrees, sequence.num_vertices
        tails.append(_tail(sequence))
        ax = axes(ax)
        ax.plot(*tails[1], "o", color=SKY, markersize=9, markeredgewidth=0, label="wanted")
        ax.plot(*tails[0], ".", color=RED if wrong else "black", markersize=4, label="obtained")
        exact = f"{'The vertex has' if n == 1 else f'All {n:,} vertices have'} exactly the degree wanted"
        ax.set_title(f"Vertices with another degree than wanted: {wrong:,}" if wrong else exact)
        ax.legend(frameon=False)
    for axis, set_scale, i in ((ax.xaxis, ax.set_xscale, 0), (ax.yaxis, ax.set_yscale, 1)):
        values = np.concatenate([tail[i] for tail in tails])
        if len(values) and values.max() >= 30 * values.min():
            set_scale("log")
        else:
            ax.update_datalim([(0, 0)], updatex=i == 0, updatey=i == 1)
            axis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.set(xlabel="degree d", ylabel="vertices of degree d or more")
    return ax


def boxes(degrees: DegreesLike, k: int, *, ax: "Axes | None" = None) -> "Axes":
    """How full each box is against σ/k, the most it may hold, in the allocation that `generate` picks.

    The gap above a box is the number of edges that skip it.

    >>> boxes([20] + [2] * 40, k=4).get_title()
    '100 balls in 5 boxes (Algorithm 3, k=4)'
    """
    k, sequence = edge_size(k), as_sequence(degrees)
    m = sequence.num_edges(k)
    if not m:
        raise InputError("all degrees are 0, so there are no balls to draw; give positive degrees")
    best = core.best(sequence.ranking, k, Job())
    sizes, largest = np.array(
        sorted(zip(best.sizes, best.top_degrees, strict=True), reverse=True), np.int64
    ).T
    ax, at = axes(ax), np.arange(1, len(sizes) + 1)
    ax.bar(at, largest, color=ORANGE, label="its vertex of largest degree")
    bars = ax.bar(at, sizes - largest, bottom=largest, color=BLUE, label="its other vertices")
    if len(sizes) <= 12:
        ax.bar_label(bars, [f"{size / m:.0%}" for size in sizes], padding=2)
    ax.axhline(m, color="black", linestyle="--", linewidth=1, label=f"σ/k = {m:,}")
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.set(xlabel="box", ylabel="balls", xlim=(0.4, len(sizes) + 0.6), ylim=(0, 1.22 * m))
    method = f"Algorithm {best.algorithm}" if best.algorithm else "more than the paper's k+1"
    ax.set_title(f"{sequence.total:,} balls in {len(sizes)} boxes ({method}, k={k})")
    ax.legend(frameon=False, loc="upper center", ncols=3, fontsize="small", columnspacing=1)
    return ax


def _is_simple(wanted: Degrees, k: int, algorithm: int | None, seed: int, threads: int | None) -> bool:
    sample = paper.sample_hypergraph_2 if algorithm == 4 else paper.sample_hypergraph
    try:
        h = sample(wanted, k, seed=seed, threads=threads)
    except AllocationError:
        return False
    return verify(h, wanted, threads=threads).ok


def _wilson(share: NDArray[np.float64], samples: int) -> NDArray[np.float64]:
    """How far Wilson's 95% interval reaches below and above each share."""
    pull = _Z_95**2 / samples
    centre = (share + pull / 2) / (1 + pull)
    radius = np.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return np.stack([share - centre + radius, centre + radius - share]).clip(0)


def bounds(
    family: Callable[[int], DegreesLike],
    k: int,
    *,
    n: Iterable[int] | None = None,
    samples: int = 200,
    seed: SeedLike = None,
    threads: int | None = None,
    progress: Progress = False,
    ax: "Axes | None" = None,
) -> "Axes":
    """The paper's lower bounds on P(simple) against the share of simple results, as n grows.

    At each n it runs the paper's algorithm that `generate` would pick, without repair. Its Error counts
    as not simple. The bars are 95% Wilson intervals. A bound is left out where its hypothesis fails.

    Parameters
    ----------
    family
        Gives the degrees for a number of vertices. k must divide their sum, and is at least 3.
    n
        The numbers of vertices; by default 12 multiples of k, from about 12 to 10,000.
    samples
        The hypergraphs drawn at each n.

    Examples
    --------
    >>> ax = bounds(lambda n: [4] * n, k=3, n=[30, 300], samples=10, seed=7)
    >>> ax.get_xlabel()
    'vertices n'
    """
    k, samples = edge_size(k, 3), whole_number(samples, "samples", 1, 10**7)
    if not callable(family):
        raise bad_value("family", family, "pass a function from n to degrees, as lambda n: [4] * n")
    if n is not None and not isinstance(n, Iterable):
        raise bad_value("n", n, "pass several numbers of vertices, as [30, 300, 3000]")
    counts = sorted({whole_number(count, "an n", 1) for count in (vertex_counts(k) if n is None else n)})
    sequences = [Degrees._of(as_sequence(family(count)).ranking) for count in counts]
    results = [_bounds.bounds(sequence, k) for sequence in sequences]
    seeds = np.random.default_rng(resolve_seed(seed))
    ax, simple = axes(ax), np.zeros(len(counts))
    with running(threads, progress, len(counts) * samples, "sampling", "samples") as job:
        for i, (sequence, result) in enumerate(zip(sequences, results, strict=True)):
            for draw in seeds.integers(2**63, size=samples).tolist():
                simple[i] += _is_simple(sequence, k, result.algorithm, draw, threads)
                if job.advance:
                    job.advance(1)
    curves: list[tuple[str, str, str, list[Any]]] = [
        (
            "1 − mean parallel pairs",
            BLUE,
            "-",
            [max(0, 1 - r.expected_parallel_pairs) if r.algorithm else None for r in results],
        ),
        ("Theorem 8", GREEN, "--", [r.box_bound for r in results]),
        ("Theorem 4", PINK, ":", [r.theorem_4 if r.algorithm == 4 else None for r in results]),
        ("Theorem 1", ORANGE, "-.", [r.theorem_1 if r.algorithm == 3 else None for r in results]),
    ]
    share = simple / samples
    label = f"observed in {samples:,} samples"
    handles: list[Any] = [
        ax.errorbar(
            counts,
            share,
            _wilson(share, samples),
            fmt="o",
            color="black",
            markersize=4,
            elinewidth=1,
            label=label,
            zorder=3,
        )
    ]
    for name, colour, style, values in curves:
        if any(value is not None for value in values):
            handles += ax.plot(
                counts, np.array(values, float), color=colour, linestyle=style, marker=".", label=name
            )
    ax.set(xscale="log", xlabel="vertices n", ylabel="probability of a simple hypergraph", ylim=(-0.03, 1.03))
    ax.set_title(f"The paper's sampler, unrepaired, and its lower bounds (k={k})")
    ax.legend(handles=handles, frameon=False)
    return ax
