"""`enlarge` and `enlarge_stream`."""

from typing import Any

from .._model.checks import flag, multiplier, whole_number
from .._model.communities import CommunitiesLike
from .._model.errors import warn
from .._model.hypergraph import Hypergraph
from .._model.job import Progress, check_progress, running
from .._model.memory import require_memory
from .._model.messages import function
from .._model.seeds import SeedLike, resolve_seed
from .lift import Enlargement, LiftSource
from .stream import Stream


def enlarge(
    h: Hypergraph | Any,
    times: int,
    *,
    seed: SeedLike = None,
    communities: CommunitiesLike | None = None,
    shuffle_vertices: bool = False,
    threads: int | None = None,
    progress: Progress = False,
) -> Hypergraph:
    """A hypergraph ``times`` as large as ``h`` that keeps its degrees, sizes, overlaps, clustering and cuts.

    It is a *lift*: copies of ``h`` that are sewn together between its modules. Vertex ``i * n + v`` copies
    vertex v, and edge ``i * m + e`` copies edge e, with their weights, roles and communities. So a partition
    of ``h`` gives one of the result that cuts exactly ``times`` as many edges. The result is simple if ``h``
    is, and the largest component stays one. Hubs and edges do not grow.

    Parameters
    ----------
    h
        Any `Hypergraph`, or edges as for `Hypergraph.from_edges`. It is not changed.
    times
        The number of copies. With 1 the result equals ``h``; otherwise it has no labels.
    communities
        One label for each vertex of ``h`` (array, mapping or file), in place of its own.
    shuffle_vertices
        Number the vertices in a pseudorandom order, so that a number shows neither copy nor original.
    seed, threads, progress
        As for `generate`.

    Raises
    ------
    InputError
        The result is past the limits, or would not fit in memory; see `enlarge_stream`.

    Warns
    -----
    HyperdegWarning
        The largest component has no cycle, so its copies stay apart.

    Examples
    --------
    >>> big = enlarge([[0, 1, 2], [2, 3], [3, 0]], 1000, seed=1)
    >>> big, big.degrees()[-4:].tolist()
    (<Hypergraph: 4,000 vertices, 3,000 edges>, [2, 1, 2, 2])
    """
    asked = _as_enlargement(h, times, seed, communities, shuffle_vertices)
    h, total = asked.original, asked.times * len(asked.original.members)
    held = (h.members, None if h.k else h.offsets, h.roles, h.edge_weights, h.vertex_weights, h.communities)
    require_memory(
        asked.times * (sum(values.nbytes for values in held if values is not None) + 4 * h.num_vertices),
        f"a hypergraph with {total:,} incidences",
        f"use {function('hyperdeg.enlarge_stream')}, which makes it piece by piece",
    )
    with running(threads, progress, total, "enlarging", "incidences") as job:
        source = _as_source(asked, None, threads)
        big = source.edges(0, source.num_chunks, job)
    big.communities = source.per_vertex("communities", 0, big.num_vertices)
    big.vertex_weights = source.per_vertex("vertex_weights", 0, big.num_vertices)
    big.seed, big.report = source.seed, source.report
    return big


def enlarge_stream(
    h: Hypergraph | Any,
    times: int,
    *,
    seed: SeedLike = None,
    communities: CommunitiesLike | None = None,
    shuffle_vertices: bool = False,
    chunk_edges: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Stream:
    """The hypergraph that `enlarge` gives, edge for edge, as a lazy sequence of Hypergraphs.

    Memory follows ``h`` alone, whatever ``times`` is.

    Parameters
    ----------
    h, times, seed, communities, shuffle_vertices
        As for `enlarge`.
    chunk_edges, threads, progress
        As for `stream`.

    Examples
    --------
    >>> s = enlarge_stream([[0, 1, 2], [2, 3], [3, 0]], 10**9, seed=1)
    >>> s.num_edges, s[len(s) // 2].sizes()[:3].tolist()
    (3000000000, [3, 2, 2])
    """
    check_progress(progress)
    asked = _as_enlargement(h, times, seed, communities, shuffle_vertices)
    if chunk_edges is not None:
        mean = -(-len(asked.original.members) // max(1, asked.original.num_edges))
        chunk_edges = min(whole_number(chunk_edges, "chunk_edges", 1) * mean, 2**53)
    return Stream(_as_source(asked, chunk_edges, threads), threads, progress)


def _as_enlargement(
    h: Any, times: int, seed: SeedLike, communities: Any, shuffle_vertices: bool
) -> Enlargement:
    times, shuffle_vertices = whole_number(times, "times", 1), flag(shuffle_vertices, "shuffle_vertices")
    planted = h.report if isinstance(h, Hypergraph) and communities is None else None
    h = Hypergraph.from_edges(h, communities=communities)
    h.report = planted
    multiplier(times, "times", h.num_vertices, max(len(h.members), h.num_edges))
    return Enlargement(h, times, resolve_seed(seed), shuffle_vertices)


def _as_source(asked: Enlargement, chunk_incidences: int | None, threads: int | None) -> LiftSource:
    source = LiftSource(asked, chunk_incidences, threads)
    if source.core().is_tree:
        warn(
            f"the largest component has no cycle, so its {asked.times:,} copies stay apart, as in any lift; "
            f"to mix them, draw from the degrees and sizes that {function('hyperdeg.like')} gives"
        )
    return source
