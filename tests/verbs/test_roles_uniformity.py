"""`randomize` is uniform with roles, and by size."""

from collections import Counter
from math import factorial, prod

import numpy as np
import pytest
from scipy.stats import chisquare
from with_roles import all_alike, as_hypergraph, edges_of, overlaps

import hyperdeg as hd
from hyperdeg._core import uniform

LEVEL = 1e-4


def arcs(*pairs):
    return [((u,), (v,)) for u, v in pairs]


TRIANGLE = arcs((0, 1), (1, 2), (2, 0))
CASES = {
    "triangle": TRIANGLE,
    "digraph": arcs((0, 1), (0, 2), (1, 2), (2, 3), (3, 0), (3, 1)),
    "mixed kinds": [((0,), (1, 2)), ((1, 3), (0,)), ((2,), (3,)), ((3,), (1,))],
    "absent roles": [((0,), (1,), ()), ((1,), (), (2,)), ((), (0,), (3,)), ((2,), (3,), ())],
    "partite": [
        ((0,), (2,), (4,)),
        ((0,), (3,), (5,)),
        ((1,), (2,), (5,)),
        ((1,), (3,), (4,)),
        ((0,), (2,), (5,)),
    ],
}


def p_value(samples, everything):
    """Where edges may be parallel, a hypergraph counts once for each order of its edges."""
    seen = Counter(tuple(sorted(edges)) for edges in samples)
    assert set(seen) <= set(everything)
    weights = np.array([1 / prod(map(factorial, Counter(edges).values())) for edges in everything])
    return chisquare([seen[edges] for edges in everything], weights / weights.sum() * seen.total()).pvalue


@pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")
@pytest.mark.parametrize("method", ["exact", "chain"])
@pytest.mark.parametrize("allow_overlap", [False, True])
@pytest.mark.parametrize("allow_parallel", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_samples_match_the_full_enumeration(case, allow_parallel, allow_overlap, method):
    allowed = {"allow_parallel": allow_parallel, "allow_overlap": allow_overlap}
    everything = all_alike(CASES[case], **allowed)
    count = max(300, 12 * len(everything))
    samples = hd.randomize_many(as_hypergraph(CASES[case]), count, seed=1, method=method, **allowed)
    assert len(everything) > 1 and p_value(map(edges_of, samples), everything) > LEVEL


@pytest.mark.filterwarnings("ignore:the chain barely moved")
@pytest.mark.parametrize("case", CASES)
def test_the_chain_is_uniform_where_a_few_edges_span_several_blocks(case, monkeypatch):
    monkeypatch.setattr(uniform, "BLOCK_BALLS", 1)
    everything = all_alike(CASES[case])
    samples = hd.randomize_many(
        as_hypergraph(CASES[case]), max(200, 10 * len(everything)), seed=1, steps=6000
    )
    assert p_value(map(edges_of, samples), everything) > LEVEL


def switches_alone(edges, rng):
    """The chain without its three-edge move."""
    for first, second in rng.integers(len(edges), size=(60, 2)):
        other = list(edges)
        other[first], other[second] = (edges[first][0], edges[second][1]), (edges[second][0], edges[first][1])
        edges = other if len(set(other)) == len(other) and not any(map(overlaps, other)) else edges
    return edges


def test_the_same_test_rejects_a_chain_without_the_three_edge_move():
    rng = np.random.default_rng(0)
    assert p_value((switches_alone(TRIANGLE, rng) for _ in range(100)), all_alike(TRIANGLE)) < 1e-10
    digraph = CASES["digraph"]
    assert len({tuple(sorted(switches_alone(digraph, rng))) for _ in range(20)}) > 1


def by_size(h):
    """Each size as a role of its own."""
    sizes = sorted(set(h.sizes().tolist()))
    return [tuple(tuple(edge.tolist()) * (len(edge) == size) for size in sizes) for edge in h]


@pytest.mark.parametrize("method", ["exact", "chain"])
@pytest.mark.parametrize("allow_parallel", [False, True])
def test_by_size_matches_the_full_enumeration(allow_parallel, method):
    h = hd.Hypergraph.from_edges([[0, 1], [0, 1, 2], [2, 3], [0, 3, 4], [0, 4], [1, 2, 4]])
    everything, options = all_alike(by_size(h), allow_parallel), {"allow_parallel": allow_parallel, "seed": 1}
    samples = hd.randomize_many(h, 15 * len(everything), by_size=True, method=method, **options)
    assert p_value(map(by_size, samples), everything) > LEVEL
    assert any(tuple(sorted(by_size(g))) not in everything for g in hd.randomize_many(h, 20, **options))


def test_by_size_keeps_the_degrees_in_each_size_and_role():
    rng = np.random.default_rng(0)
    edges = {
        (tuple(sorted(row[:a])), tuple(sorted(row[3 : 3 + b])))
        for a, b in rng.integers(1, 4, (3000, 2))
        for row in [rng.choice(200, 6, replace=False).tolist()]
    }

    def degrees(edges):
        return Counter(
            (v, role, sum(map(len, edge))) for edge in edges for role in (0, 1) for v in edge[role]
        )

    sample = edges_of(hd.randomize(as_hypergraph(sorted(edges)), by_size=True, seed=1))
    assert degrees(sample) == degrees(edges) and len(set(sample)) == len(edges)
    assert len(edges & set(sample)) < 100 and not any(map(overlaps, sample))


def test_overlaps_and_loops_name_the_way_out():
    h = as_hypergraph([*TRIANGLE, ((0,), (0,))])
    with pytest.raises(hd.InputError, match=r"1 overlap.*allow_overlap=True"):
        hd.randomize(h)
    looped = as_hypergraph([*TRIANGLE, *TRIANGLE, ((0, 0), (1,))])
    with pytest.raises(hd.InputError, match=r"1 loop.*simplify\(allow_parallel=True\)"):
        hd.randomize(looped, allow_parallel=True)
    assert len(hd.randomize(looped.simplify(allow_parallel=True), allow_parallel=True)) == 7


def test_all_but_the_members_stays_with_its_vertex_or_edge():
    rows, kept = [[0, 1], [], [2, 3, 4], [1, 5]], {"vertex_weights": range(7), "edge_weights": [4, 3, 2, 1]}
    h = hd.Hypergraph.from_edges(rows, num_vertices=7, communities=list("aabbccd"), **kept)
    g = hd.randomize(h, seed=1)
    assert g.sizes().tolist() == [2, 0, 3, 2] and np.array_equal(g.degrees(), h.degrees())
    for name in ("communities", *kept):
        assert np.array_equal(getattr(g, name), getattr(h, name))
        assert not np.shares_memory(getattr(g, name), getattr(h, name))
