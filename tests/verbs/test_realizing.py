"""`generate` on degrees that are known to be graphic, however dense or skewed."""

import os
from collections import Counter

import numpy as np
import pytest
from hypergraph_families import FAMILIES, all_edges, random_degrees
from support import assert_simple_exact, by_private_method

import hyperdeg as hd

# (roughly the most edges, draws for each family and k)
SCALES = [(40, 6), (400, 6), (5000, 2)]
if os.environ.get("HYPERDEG_EXHAUSTIVE"):
    SCALES = [(40, 100), (400, 100), (5000, 30), (50_000, 3)]


def edge_set(h):
    return frozenset(map(tuple, h.edges.tolist()))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("k", range(1, 9))
def test_the_degrees_of_a_random_hypergraph_are_realized(family, k):
    for scale, draws in SCALES:
        for seed in range(draws):
            degrees = random_degrees(family, k, scale, seed)
            h = hd.generate(degrees, k, seed=seed)
            assert h.edges.shape == (degrees.sum() // k, k)
            assert_simple_exact(h.edges, degrees)


@pytest.mark.parametrize(("k", "n"), [(2, 4), (2, 6), (3, 5), (4, 6)])
def test_seeds_differ_wherever_several_hypergraphs_exist(k, n):
    edges = all_edges(n, k)
    incidence = (edges[:, :, None] == np.arange(n)).any(axis=1).astype(int)
    degrees = (np.arange(2 ** len(edges))[:, None] >> np.arange(len(edges)) & 1) @ incidence
    for sequence, count in Counter(map(tuple, degrees[(np.diff(degrees) <= 0).all(axis=1)].tolist())).items():
        found = {edge_set(hd.generate(sequence, k, seed=seed)) for seed in range(16)}
        assert (len(found) > 1) == (count > 1), sequence


def test_seeds_reach_both_hypergraphs_that_no_exchange_connects():
    degrees = [25, 20, 16, 15, 13, 11, 9, 8, 6]
    assert len({edge_set(hd.generate(degrees, 3, seed=seed)) for seed in range(20)}) == 2


def degrees_above(weights, k, threshold):
    edges = all_edges(len(weights), k)
    return np.bincount(edges[np.asarray(weights)[edges].sum(axis=1) > threshold].ravel())


def half_of_a_tie(n):
    """All triples whose vertices sum to less than 3n/2, and every other one that sums to just that."""
    edges = all_edges(n, 3)
    excess = edges.sum(axis=1) - 3 * n // 2
    tied = np.random.default_rng(0).permutation(edges[excess == 0])
    return np.bincount(np.concatenate([edges[excess < 0], tied[::2]]).ravel())


ROUTES = {
    "complement": (np.full(30, 400), 3),
    "Havel-Hakimi": (degrees_above(np.arange(100), 2, 98), 2),
    "degree moves": (degrees_above(np.arange(30) // 3, 3, 13) + np.repeat([3, 0, -3], 10), 3),
    "edge walk": (half_of_a_tie(40), 3),
}


@pytest.mark.parametrize("route", ROUTES)
def test_each_route_is_named_and_depends_on_the_seed_alone(route):
    degrees, k = ROUTES[route]
    h = hd.generate(degrees, k, seed=1, threads=1)
    assert h.report.route == route
    assert_simple_exact(h.edges, degrees)
    assert np.array_equal(hd.generate(degrees, k, seed=1, threads=3).edges, h.edges)


@pytest.mark.parametrize("route", ["complement", "degree moves", "edge walk"])
def test_seeds_differ_on_larger_input(route):
    assert len({edge_set(hd.generate(*ROUTES[route], seed=seed)) for seed in range(4)}) == 4


def test_the_solver_answers_where_local_search_does_not():
    h = by_private_method("partial solver", degrees := half_of_a_tie(20), 3)
    assert h.report.route == "exact solver"
    assert_simple_exact(h.edges, degrees)


def test_progress_reaches_its_total():
    calls = []
    h = hd.generate(*ROUTES["degree moves"], progress=lambda *counts: calls.append(counts))
    assert calls[-1] == (h.num_edges, h.num_edges)


def with_hubs(hubs, rests, others):
    """The degrees of ``rests``, each joined by all hubs, and of a few ``others`` that lack one hub."""
    rows = np.column_stack([np.tile(np.arange(hubs), (len(rests), 1)), rests + hubs])
    rows[np.arange(others), np.arange(others) % hubs] = rows.max() + 1
    return np.bincount(rows.ravel()), rows.shape[1]


@pytest.mark.parametrize(
    ("degrees", "k"),
    [
        with_hubs(2, all_edges(30_000, 1), 5),
        with_hubs(1, all_edges(200, 2), 3),
        with_hubs(60, all_edges(100, 2), 70),
        with_hubs(300, all_edges(400, 1), 300),
        (np.full(200, 4950), 198),
        (np.ones(10**5, int), 1),
        (np.append(np.full(30, 406 + 600), np.ones(9000, int)), 3),
    ],
    ids=["two hubs", "a cone", "60 hubs", "300 hubs", "k near n", "k=1", "a full core with a tail"],
)
def test_large_skewed_sequences(degrees, k):
    assert_simple_exact(hd.generate(degrees, k, seed=1).edges, degrees)
