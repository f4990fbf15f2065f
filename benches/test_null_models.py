"""Null models at full size: speed against NumPy and hypergraphx, and real sequences."""

import time
from functools import cache
from itertools import islice

import finches
import numpy as np
import pytest
from support import assert_simple_exact_mixed, data_names, real_sequence
from workloads import SHARES, power_law, shuffling

import hyperdeg as hd


def with_one_huge_edge():
    degrees = np.bincount(np.random.default_rng(1).integers(70_000, size=240_000), minlength=70_000) + 1
    return degrees, {2: 50_000, 3: 50_000, 60_000: 1}


@cache
def start(n, k):
    """A hypergraph on the shuffled power law, with one size or with mixed ones."""
    degrees = power_law(n, k=k or 3)
    return hd.generate(degrees, k, sizes=None if k else hd.fit_sizes(degrees, SHARES), seed=1)


def randomizing(h, **options):
    return lambda: hd.randomize(h, seed=1, **options)


@pytest.mark.parametrize(("k", "at_most"), [(3, 2), (None, 2)])
def test_against_an_unchecked_shuffle(compare, k, at_most):
    label = f"randomize, σ = 1e7, {f'k = {k}' if k else 'mixed sizes'}, against NumPy's shuffle"
    compare(label, randomizing(start(950_000, k)), shuffling(power_law(950_000, k=3)), at_most=at_most)


def test_two_threads(compare):
    one, two = (randomizing(start(950_000, 3), threads=threads) for threads in (1, 2))
    compare("randomize, two threads against one", two, one, speedup=1.7)


TIMED = """
import sys, time, numpy as np, hyperdeg as hd
degrees = hd.Degrees.power_law(int(sys.argv[1]), 2.5, 4, 10**5, k=3).shuffled(seed=1)
h, start = hd.generate(degrees, 3, seed=1), time.perf_counter()
hd.randomize(h, seed=1)
print([(time.perf_counter() - start) / degrees.total, degrees.total])
"""


def test_ten_times_the_incidences(run_python, record):
    (small, _), _ = run_python("-c", TIMED, 950_000)
    (large, total), peak = run_python("-c", TIMED, 9_500_000)
    record(
        f"randomize, σ = 1e8: {large * 1e9:.0f} ns an incidence, {large / small:.2f}x that at σ = 1e7 "
        f"(target: at most 1.5); the process peaks at {peak / total:.1f} bytes an incidence (at most 24)"
    )
    assert large / small <= 1.5 and peak / total <= 24


@pytest.mark.peers
def test_many_small_tables_against_curveball(compare):
    nk = pytest.importorskip("networkit")
    nk.setNumberOfThreads(1)
    h, samples = finches.a_table(), 5000
    graph = nk.Graph(h.num_vertices + len(h), directed=True)
    for edge, members in enumerate(h):
        for vertex in members.tolist():
            graph.addEdge(vertex, h.num_vertices + edge)

    def curveball():
        for _ in range(samples):
            chain = nk.randomization.GlobalCurveball(graph, 20, False, False)
            chain.run()
            chain.getGraph()

    ours = lambda: sum(1 for _ in hd.randomize_many(h, samples, allow_parallel=True, seed=1, threads=1))  # noqa: E731
    label = "a sample of the finches' table, against NetworKit's Curveball at 20 rounds"
    compare(label, ours, curveball, speedup=2, units=(samples, samples))


def test_the_finches_give_the_published_p_value(record):
    samples = hd.randomize_many(finches.most_nested(), 10**6, allow_parallel=True, seed=1)
    p = np.mean([finches.roberts_stone(islice(samples, 10**4)) >= finches.OBSERVED for _ in range(100)])
    record(f"Darwin's finches, Roberts and Stone's statistic: p = {p:.2g} (published: 4e-4)")
    assert 3e-4 < p < 5e-4


@pytest.mark.parametrize(("n", "degree"), [(12, 12), (30, 15), (200, 18)])
def test_auto_costs_little_where_rejection_fails(compare, n, degree):
    h = hd.generate([degree] * n, 3, seed=1)

    def drawing(method):
        return lambda: list(hd.randomize_many(h, 500, seed=1, method=method))

    auto, chain = drawing("auto"), drawing("chain")
    assert not auto()[0].report.exact
    compare(f'500 samples on {n} vertices by "auto", against "chain"', auto, chain, at_most=2)


@pytest.mark.peers
@pytest.mark.parametrize("same_size", [True, False], ids=["its default", "its fastest"])
def test_attempted_moves_against_hypergraphx(compare, same_size):
    hypergraphx = pytest.importorskip("hypergraphx")
    from hypergraphx.generation.configuration_model import configuration_model

    degrees, sizes = real_sequence("real/email-Eu.json")
    h = hd.generate(degrees, sizes=sizes, seed=1)
    theirs = hypergraphx.Hypergraph([tuple(edge.tolist()) for edge in h])
    # Each runs for long enough that its set-up is a small part of the time.
    steps = (10**7, 2 * 10**5)
    compare(
        f"an attempted move on email-Eu, against hypergraphx with restrict_to_same_size={same_size}",
        lambda: hd.randomize(h, seed=1, steps=steps[0], threads=1),
        lambda: configuration_model(theirs, n_steps=steps[1], restrict_to_same_size=same_size, seed=1),
        speedup=50,
        rounds=3,
        units=steps,
    )


def test_a_huge_edge_does_not_slow_a_move(compare):
    degrees, sizes = with_one_huge_edge()
    huge, plain = (hd.generate(degrees, sizes=s, seed=1) for s in (sizes, {2: 80_000, 3: 50_000}))
    compare(
        "a move beside an edge of 60,000, against one among small edges",
        lambda: hd.randomize(huge, seed=1, steps=3 * 10**6),
        lambda: hd.randomize(plain, seed=1, steps=3 * 10**6),
        at_most=3,
        rounds=3,
    )


@pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")
@pytest.mark.parametrize("name", [*data_names("real/*.json"), "one huge edge"])
def test_two_seeds_are_simple_and_exact(name, record):
    degrees, sizes = with_one_huge_edge() if name == "one huge edge" else real_sequence(name)
    times = []
    for seed in range(2):
        began = time.perf_counter()
        h = hd.generate(degrees, sizes=sizes, seed=seed)
        middle = time.perf_counter()
        g = hd.randomize(h, seed=seed)
        times.append((middle - began, time.perf_counter() - middle))
        assert_simple_exact_mixed(h, degrees, sizes)
        assert_simple_exact_mixed(g, degrees, sizes)
    record("{}: generate {:.3f} s, randomize {:.3f} s, {}".format(name, *np.median(times, axis=0), g.report))
