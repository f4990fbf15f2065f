"""The distribution of the paper's samplers: exactly on tiny inputs, and by means and bounds on larger."""

import random
from collections import Counter

import battery
import numpy as np
import pytest
import reference
from scipy import stats
from support import count_parallel

import hyperdeg as hd
from hyperdeg import paper

# The chance that one test fails a correct sampler.
ALARM = 1e-7


def as_multiset(edges):
    return tuple(sorted(map(tuple, edges)))


def fit(draw, probabilities, runs=3000):
    """The p-value of `draw(seed)` following these probabilities."""
    seen = Counter(as_multiset(draw(seed)) for seed in range(runs))
    if seen.keys() - probabilities.keys():
        return 0
    expected = [float(probability) * runs for probability in probabilities.values()]
    assert min(expected) >= 5
    return stats.chisquare([seen[edges] for edges in probabilities], expected).pvalue


def from_one(h):
    return (h.edges + 1).tolist()


@pytest.mark.parametrize(
    ("pi", "k"), [([2] * 6, 3), ([3, 2, 2, 2, 1, 1, 1], 3), ([1] * 9, 3), ([2, 2, 2, 2, 2, 1, 1], 4)]
)
def test_algorithm_3(pi, k):
    exact = reference.distribution(pi, reference.boxes_of_algorithm_3(pi, k))
    assert fit(lambda seed: from_one(paper.sample_hypergraph(pi, k, seed=seed)), exact) > ALARM


@pytest.mark.parametrize(("pi", "k", "m"), [([2] + [1] * 10, 4, 3), ([3, 2, 2, 2, 2, 1, 1, 1, 1], 5, 3)])
def test_algorithm_4(pi, k, m):
    exact = reference.distribution(pi, reference.boxes_of_algorithm_4(pi, k, m))
    assert fit(lambda seed: from_one(paper.sample_hypergraph_2(pi, k, m, seed=seed)), exact) > ALARM


def test_algorithm_2_on_boxes_that_are_not_greedy():
    pi, boxes = [3, 2, 2, 1, 1, 1], [[1, 1, 1, 4, 5], [2, 2, 6], [3, 3]]
    allocation = paper.Allocation(np.array([2, 0, 1, 2, 2, 0]), np.array([3, 2, 5]))
    exact = reference.distribution(pi, boxes)
    assert fit(lambda seed: from_one(paper.sample_edges(pi, allocation, seed=seed)), exact) > ALARM


class FavoursTheFirstBall(random.Random):
    def randrange(self, stop):
        return 0 if self.random() < 0.4 else super().randrange(stop)


def test_the_fit_accepts_the_reference_and_rejects_biased_draws():
    pi = [3, 2, 2, 2, 1, 1, 1]
    boxes = reference.boxes_of_algorithm_3(pi, 3)
    exact = reference.distribution(pi, boxes)
    assert fit(lambda seed: reference.sample_edges(pi, boxes, random.Random(seed)), exact) > ALARM
    assert fit(lambda seed: reference.sample_edges(pi, boxes, FavoursTheFirstBall(seed)), exact) < ALARM


def test_six_vertices_of_degree_two_reach_8_simple_hypergraphs():
    seen = {as_multiset(from_one(paper.sample_hypergraph([2] * 6, 3, seed=seed))) for seed in range(500)}
    assert sum(len(set(edges)) == len(edges) for edges in seen) == 8


def parallel_pairs(edges):
    rows = edges[np.lexsort(edges.T)]
    return battery.collisions(np.cumsum(np.r_[False, (rows[1:] != rows[:-1]).any(axis=1)]))


@pytest.mark.parametrize(
    ("pi", "k"), [([4, 3, 3, 2, 2, 1], 3), ([4, 3, 3, 3, 3, 2, 1, 1], 4), ([3, 3, 2, 2], 2)]
)
def test_the_exact_mean_is_the_mean_of_the_exact_distribution(pi, k):
    exact = reference.distribution(pi, reference.boxes_of_algorithm_3(pi, k))
    mean = sum(probability * int(parallel_pairs(np.array(edges))) for edges, probability in exact.items())
    assert mean == reference.expected_parallel_pairs(pi, reference.boxes_of_algorithm_3(pi, k)) > 0


def fit_of_mean(draw, mean, runs=24):
    pairs = [parallel_pairs(draw(seed)) for seed in range(runs)]
    assert stats.sem(pairs) < 0.02 * mean, "too few pairs to tell"
    return stats.ttest_1samp(pairs, mean).pvalue


@pytest.mark.parametrize(
    ("degrees", "k", "algorithm"),
    [
        (hd.Degrees.regular(120, 300), 3, 3),
        (hd.Degrees.regular(400, 600), 3, 3),
        (hd.Degrees.power_law(30_000, 1.9, 1, 10_000, k=3), 3, 3),
        (hd.Degrees.from_counts({3000: 10, 100: 300}), 4, 4),
    ],
)
def test_parallel_pairs_have_the_exact_mean(degrees, k, algorithm):
    found = hd.bounds(degrees, k)
    assert found.algorithm == algorithm
    sample = paper.sample_hypergraph if algorithm == 3 else paper.sample_hypergraph_2
    assert (
        fit_of_mean(lambda seed: sample(degrees, k, seed=seed).edges, found.expected_parallel_pairs) > ALARM
    )


def test_parallel_pairs_have_the_exact_mean_in_boxes_of_a_million_balls():
    degrees = hd.Degrees.regular(400, 10_500)
    mean, pairs = hd.bounds(degrees, 3).expected_parallel_pairs, 0
    for seed in range(3):
        pairs += battery.collisions(paper.sample_hypergraph(degrees, 3, seed=seed).edges @ [400**2, 400, 1])
    assert abs(pairs - 3 * mean) < 5.5 * (3 * mean) ** 0.5 < 0.01 * 3 * mean


def test_the_mean_rejects_a_biased_sampler():
    layout = battery.Layout((30,) * 4, 300)
    mean = hd.bounds(layout.degrees, 3).expected_parallel_pairs
    assert fit_of_mean(lambda seed: battery.true_shuffle(layout, seed), mean) > ALARM
    assert fit_of_mean(lambda seed: battery.sticky(0.4)(layout, seed), mean) < ALARM


def fit_of_bound(draw, bound, runs=600):
    """The p-value of `draw(seed)` being simple with probability at least `bound`."""
    assert 0.2 < bound < 0.95, "a bound near 0 or 1 would test little"
    simple = sum(count_parallel(draw(seed)) == 0 for seed in range(runs))
    return stats.binomtest(simple, runs, bound, alternative="less").pvalue


@pytest.mark.parametrize(
    ("name", "counts", "k", "sample"),
    [
        ("theorem_1", {6: 1200}, 3, paper.sample_hypergraph),
        ("theorem_1", {12: 100, 4: 300}, 4, paper.sample_hypergraph),
        ("theorem_4", {600: 1, 3: 1000}, 4, paper.sample_hypergraph_2),
        ("theorem_4", {300: 2, 2: 600}, 5, paper.sample_hypergraph_2),
        ("box_bound", {8: 1200}, 3, paper.sample_hypergraph),
        ("box_bound", {4: 6, 2: 600}, 3, paper.sample_hypergraph),
    ],
)
def test_the_share_of_simple_results_respects_the_theorems(name, counts, k, sample):
    degrees = hd.Degrees.from_counts(counts)
    bound = getattr(hd.bounds(degrees, k), name)
    assert fit_of_bound(lambda seed: sample(degrees, k, seed=seed).edges, bound) > ALARM


def test_the_theorems_reject_a_biased_sampler():
    layout = battery.Layout((300,) * 4, 6)
    bound = hd.bounds(layout.degrees, 3).theorem_1
    assert fit_of_bound(lambda seed: battery.sticky(0.08)(layout, seed), bound, runs=200) < ALARM
