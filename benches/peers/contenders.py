"""Each library's best fair call, and a script that times one of them.

A contender takes (degrees, k) and gives a call and a reader. Only the call is timed: the degrees are
already in the form its library wants, and its result stays in that library's own type. The reader then
turns the result into an (m, k) array, which NumPy alone checks.

    python contenders.py CONTENDER WORKLOAD

prints a line of JSON after each round. A call that outlasts `TIME_OUT` ends the process with SIGALRM.
"""

import json
import signal
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

import hyperdeg as hd

TIME_OUT = 15
ROUNDS = 7
# No new round starts once a contender has had so many seconds.
BUDGET = 5


class Workload(NamedTuple):
    title: str
    k: int
    degrees: hd.Degrees

    def listed(self):
        return np.random.default_rng(0).permutation(np.asarray(self.degrees))


def power_law(title, n, k):
    return Workload(f"k = {k}, σ = {title}, power law", k, hd.Degrees.power_law(n, 2.5, 4, 1000, k=k))


WORKLOADS = {
    "k3-tiny": power_law("3·10⁴", 3_020, 3),
    "k3-small": power_law("3·10⁵", 30_100, 3),
    "k3-large": power_law("10⁷", 1_002_500, 3),
    "k2-power-law": power_law("10⁷", 1_002_500, 2),
    "k2-regular": Workload("k = 2, σ = 10⁷, regular", 2, hd.Degrees.regular(1_000_000, 10)),
}


def as_array(edges, k):
    return np.fromiter(chain.from_iterable(edges), np.int64).reshape(-1, k)


def hyperdeg_generate(degrees, k, **options):
    return lambda: hd.generate(degrees, k, seed=7, **options), np.asarray


def numpy_shuffle(degrees, k):
    def call():
        balls = np.repeat(np.arange(len(degrees), dtype=np.uint32), degrees)
        np.random.default_rng(7).shuffle(balls)
        return balls.reshape(-1, k)

    return call, np.asarray


def xgi_configuration(degrees, k):
    import xgi

    by_vertex = dict(enumerate(degrees.tolist()))
    return (
        lambda: xgi.uniform_hypergraph_configuration_model(by_vertex, k, seed=7),
        lambda h: as_array(h.edges.members(), k),
    )


def hypergraphx_configuration(degrees, k):
    """It only rewires a given hypergraph, so it gets one for free, and takes a single step an edge."""
    from hypergraphx import Hypergraph
    from hypergraphx.generation.configuration_model import configuration_model

    edges = list(map(tuple, hd.generate(degrees, k, seed=7).edges.tolist()))
    start = Hypergraph(edges)
    return lambda: configuration_model(start, len(edges), seed=7), lambda h: as_array(h.get_edges(), k)


def load_igraph():
    import igraph

    # Its own generator is much faster than Python's, which it calls by default.
    igraph.set_random_number_generator(None)
    return igraph.Graph


def igraph_bipartite(degrees, k, random):
    """The incidence graph. A simple one has no loops as a hypergraph, but may have parallel edges."""
    Graph = load_igraph()
    n, sizes = len(degrees), [k] * (int(degrees.sum()) // k)

    def read(graph):
        pairs = np.sort(as_array(graph.get_edgelist(), 2), axis=1)
        return pairs[np.argsort(pairs[:, 1]), 0].reshape(-1, k)

    if random:
        out, into = degrees.tolist() + [0] * len(sizes), [0] * n + sizes
        return partial(Graph.Degree_Sequence, out, into, method="fast_heur_simple"), read
    return partial(Graph.Realize_Bipartite_Degree_Sequence, degrees.tolist(), sizes), read


def igraph_graph(degrees, k, method):
    Graph = load_igraph()
    build = Graph.Realize_Degree_Sequence if method == "smallest" else Graph.Degree_Sequence
    return partial(build, degrees.tolist(), method=method), lambda graph: as_array(graph.get_edgelist(), 2)


def networkit_graph(degrees, k, method):
    """It wants falling degrees, and gets them for free. It mixes for one round, not its usual 10 or 20."""
    from networkit import generators, randomization

    order = np.argsort(-degrees, kind="stable")
    falling = degrees[order].tolist()

    def curveball():
        # GlobalCurveball only borrows its graph, which must stay alive.
        start = generators.HavelHakimiGenerator(falling).generate()
        trades = randomization.GlobalCurveball(start, 1)
        trades.run()
        return trades.getGraph()

    calls = {
        "havel-hakimi": lambda: generators.HavelHakimiGenerator(falling).generate(),
        "switching": lambda: generators.EdgeSwitchingMarkovChainGenerator(falling, False, 1).generate(),
        "curveball": curveball,
    }
    return calls[method], lambda graph: order[as_array(graph.iterEdges(), 2)]


class Contender(NamedTuple):
    package: str
    call: str
    prepare: Callable
    workloads: tuple[str, ...]
    random: bool = True


ALL = tuple(WORKLOADS)
HYPERGRAPHS, GRAPHS = ALL[:3], ALL[3:]
# For calls that, with their set-up, would need minutes at σ = 10⁷.
SMALL = ALL[:2]

CONTENDERS = {
    "hyperdeg": Contender("hyperdeg", "generate", hyperdeg_generate, ALL),
    "hyperdeg-1": Contender("hyperdeg", "generate, one thread", partial(hyperdeg_generate, threads=1), ALL),
    "numpy": Contender("numpy", "repeat and shuffle", numpy_shuffle, ALL),
    "xgi": Contender("xgi", "configuration model", xgi_configuration, HYPERGRAPHS),
    "hypergraphx": Contender("hypergraphx", "configuration model", hypergraphx_configuration, SMALL),
    "igraph-bipartite": Contender(
        "igraph", "bipartite Havel–Hakimi", partial(igraph_bipartite, random=False), SMALL, random=False
    ),
    "igraph-bipartite-random": Contender(
        "igraph", "bipartite fast_heur_simple", partial(igraph_bipartite, random=True), HYPERGRAPHS
    ),
    "igraph-heuristic": Contender(
        "igraph", "fast_heur_simple", partial(igraph_graph, method="fast_heur_simple"), GRAPHS
    ),
    "igraph-configuration": Contender(
        "igraph", "configuration", partial(igraph_graph, method="configuration"), GRAPHS
    ),
    "igraph-havel-hakimi": Contender(
        "igraph", "Havel–Hakimi", partial(igraph_graph, method="smallest"), GRAPHS, random=False
    ),
    "networkit-havel-hakimi": Contender(
        "networkit", "Havel–Hakimi", partial(networkit_graph, method="havel-hakimi"), GRAPHS, random=False
    ),
    "networkit-switching": Contender(
        "networkit", "one switch an edge", partial(networkit_graph, method="switching"), GRAPHS
    ),
    "networkit-curveball": Contender(
        "networkit", "one Curveball round", partial(networkit_graph, method="curveball"), GRAPHS
    ),
}


def faults(edges, degrees):
    """Counts of what keeps an (m, k) array from being exact and simple.

    >>> faults(np.array([[0, 1], [1, 0], [2, 2], [1, 3]]), [2, 3, 2, 2])
    {'wrong_degrees': 1, 'loops': 1, 'parallel_edges': 1}
    """
    rows = np.sort(edges, axis=1).astype(np.int64)
    keys = np.sort(np.ravel_multi_index(rows.T, (len(degrees),) * rows.shape[1]))
    return {
        "wrong_degrees": int((np.bincount(rows.ravel(), minlength=len(degrees)) != degrees).sum()),
        "loops": int((rows[:, 1:] == rows[:, :-1]).any(axis=1).sum()),
        "parallel_edges": int((keys[1:] == keys[:-1]).sum()),
    }


def measure(contender, workload):
    """Warm up on a small input, then time rounds. The first is a warm-up too if the budget allows more."""
    contender.prepare(np.full(600, 6), workload.k)[0]()
    degrees, times = workload.listed(), []
    call, read = contender.prepare(degrees, workload.k)
    while len(times) <= ROUNDS and sum(times) < BUDGET:
        signal.alarm(TIME_OUT)
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
        signal.alarm(0)
        if len(times) == 1:
            found = faults(read(result), degrees)
        del result
        print(json.dumps({"times": times[1:] or times, "faults": found}), flush=True)


if __name__ == "__main__":
    measure(CONTENDERS[sys.argv[1]], WORKLOADS[sys.argv[2]])
