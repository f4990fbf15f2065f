"""`randomize` gives every hypergraph the same chance, or says that it could not."""

from collections import Counter
from itertools import chain, combinations, pairwise, product

import finches
import numpy as np
import pytest
from null_models import (
    all_hypergraphs,
    as_set,
    p_value_of_agreement,
    p_value_of_uniformity,
    statistics_from_two_starts,
)
from scipy.stats import chisquare, ks_2samp
from support import real_sequence

import hyperdeg as hd
from hyperdeg._core import uniform

pytestmark = pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")

CASES = {
    "k=2 sparse": ([2, 2, 2, 2, 1, 1], {2: 5}),
    "k=2 dense": ([4, 4, 3, 3, 3, 3], {2: 10}),
    "k=3 sparse": ([2] * 6, {3: 4}),
    "k=3 skewed": ([5, 4, 3, 2, 2, 2], {3: 6}),
    "k=3 half full": ([7, 6, 5, 5, 4, 3], {3: 10}),
    "k=3 dense": ([8] * 6, {3: 16}),
    "k=4 sparse": ([2, 2, 2, 2, 2, 1, 1], {4: 3}),
    "k=4 dense": ([7, 7, 7, 7, 6, 6], {4: 10}),
    "mixed sparse": ([2, 2, 2, 2, 1], {2: 3, 3: 1}),
    "mixed from 1 to n-1": ([3, 2, 2, 2, 1], {1: 2, 2: 2, 4: 1}),
    "mixed large edges": ([4, 4, 3, 3, 3], {2: 1, 3: 1, 4: 3}),
    "mixed dense": ([9, 8, 8, 8, 7], {2: 8, 3: 8}),
    "mixed dense in one size": ([5, 5, 4, 4, 4], {2: 8, 3: 2}),
}
LEVEL = 1e-4


@pytest.mark.parametrize("method", ["exact", "chain"])
@pytest.mark.parametrize("case", CASES)
def test_samples_match_the_full_enumeration(case, method):
    degrees, sizes = CASES[case]
    everything = all_hypergraphs(degrees, sizes)
    start = hd.generate(degrees, sizes=sizes, seed=0)
    samples = list(hd.randomize_many(start, max(500, 10 * len(everything)), seed=1, method=method))
    assert len(everything) > 1
    assert {h.report.exact for h in samples} == {method == "exact"}
    assert p_value_of_uniformity(samples, everything) > LEVEL


def test_the_same_test_rejects_the_box_sampler_and_a_short_chain():
    everything = all_hypergraphs([2] * 6, {3: 4})
    assert len(everything) == 75
    drawn = (hd.paper.sample_hypergraph([2] * 6, k=3, seed=seed) for seed in range(1500))
    simple = [h for h in drawn if len(as_set(h)) == 4]
    assert p_value_of_uniformity(simple, everything) < 1e-100
    with pytest.warns(hd.HyperdegWarning):
        hurried = list(hd.randomize_many(simple[0], 1500, seed=1, steps=3))
    assert p_value_of_uniformity(hurried, everything) < 1e-10


@pytest.mark.parametrize("case", ["k=3 sparse", "mixed sparse"])
def test_generate_unbiased_is_uniform_though_both_stages_share_a_seed(case):
    degrees, sizes = CASES[case]
    samples = (hd.generate(degrees, sizes=sizes, seed=seed, unbiased=True) for seed in range(1500))
    assert p_value_of_uniformity(samples, all_hypergraphs(degrees, sizes)) > LEVEL


@pytest.mark.parametrize("steps", [1000, 1001])
def test_the_chain_has_no_period(steps):
    samples = hd.randomize_many([[0, 1], [2, 3]], 1500, seed=1, steps=steps)
    assert p_value_of_uniformity(samples, all_hypergraphs([1] * 4, {2: 2})) > LEVEL


def test_neighbouring_samples_and_seeds_are_independent():
    def draw(seed):
        return [as_set(h) for h in hd.randomize_many([[0, 1], [2, 3]], 3000, seed=seed)]

    one, other = draw(1), draw(2)
    for pairs in (
        pairwise(one),
        zip(one, other, strict=True),
        zip(one[1:], other, strict=False),
    ):
        assert 870 < sum(a == b for a, b in pairs) < 1130


@pytest.mark.parametrize("method", ["auto", "exact", "chain"])
def test_two_realizations_that_no_switch_connects_appear_equally_often(method):
    start = hd.generate([25, 20, 16, 15, 13, 11, 9, 8, 6], k=3, seed=1)
    options = {"steps": 20_000} if method == "chain" else {"method": method}
    seen = Counter(map(as_set, hd.randomize_many(start, 100, seed=1, **options)))
    assert len(seen) == 2 and min(seen.values()) > 30
    assert len(set(map(as_set, hd.randomize_many(start, 12, seed=1, method=method)))) == 2


@pytest.mark.parametrize(
    "case", ["k=2 sparse", "k=3 sparse", "k=3 skewed", "mixed sparse", "mixed from 1 to n-1"]
)
def test_the_chain_is_uniform_where_a_few_edges_span_several_blocks(case, monkeypatch):
    monkeypatch.setattr(uniform, "BLOCK_BALLS", 2)
    degrees, sizes = CASES[case]
    everything, start = all_hypergraphs(degrees, sizes), hd.generate(degrees, sizes=sizes, seed=0)
    samples = list(hd.randomize_many(start, max(500, 10 * len(everything)), seed=1, steps=3000))
    assert p_value_of_uniformity(samples, everything) > LEVEL


def as_matrix(h):
    return tuple(tuple(edge.tolist()) for edge in h)


@pytest.mark.parametrize(
    ("method", "block_balls"), [("exact", 2), ("chain", 2), ("chain", uniform.BLOCK_BALLS)]
)
@pytest.mark.parametrize(
    ("degrees", "sizes"), [([3, 2, 2, 1], [2, 2, 2, 2]), ([3, 3, 2, 1, 1], [3, 1, 3, 3])]
)
def test_with_parallel_edges_all_matrices_are_equally_likely(
    degrees, sizes, method, block_balls, monkeypatch
):
    monkeypatch.setattr(uniform, "BLOCK_BALLS", block_balls)
    choices = product(*(combinations(range(len(degrees)), size) for size in sizes))
    matrices = [edges for edges in choices if Counter(chain(*edges)) == dict(enumerate(degrees))]
    start = hd.generate(degrees, sizes=sizes, allow_parallel=True, seed=0)
    options = {"steps": 1500} if method == "chain" else {"method": method}
    seen = Counter(
        map(as_matrix, hd.randomize_many(start, 20 * len(matrices), allow_parallel=True, seed=1, **options))
    )
    assert set(seen) == set(matrices) and any(len(set(edges)) < len(edges) for edges in seen)
    assert chisquare(list(seen.values())).pvalue > LEVEL
    # The law that makes hypergraphs equally likely is another, and the test tells them apart.
    orders = Counter(tuple(sorted(edges)) for edges in matrices)
    weights = np.array([1 / orders[tuple(sorted(edges))] for edges in seen])
    assert chisquare(list(seen.values()), weights / weights.sum() * seen.total()).pvalue < LEVEL


def test_chains_from_two_starts_agree_at_the_default_length_and_not_at_a_tenth():
    measure = statistics_from_two_starts(*real_sequence("real/email-Eu.json"), communities=8)
    assert p_value_of_agreement(*measure(16)) > LEVEL
    with pytest.warns(hd.HyperdegWarning):
        assert p_value_of_agreement(*measure(16, share=0.1)) < LEVEL


def test_a_small_table_forgets_a_nested_start_at_the_default_length_and_not_at_a_twentieth():
    def draw(start, seed, **options):
        return list(hd.randomize_many(start, 3000, allow_parallel=True, seed=seed, **options))

    usual = draw(finches.most_nested(), 1)
    long = finches.roberts_stone(draw(finches.a_table(), 2, steps=10 * usual[0].report.steps))
    assert ks_2samp(finches.roberts_stone(usual), long).pvalue > LEVEL
    with pytest.warns(hd.HyperdegWarning):
        hurried = draw(finches.most_nested(), 1, steps=usual[0].report.steps // 20)
    assert ks_2samp(finches.roberts_stone(hurried), long).pvalue < LEVEL


@pytest.mark.parametrize("wide", [False, True])
def test_a_table_of_more_than_one_word_is_uniform_either_way_round(wide):
    edges = [[0], range(1, 70)] if wide else [[0]] + [[1]] * 69
    samples = hd.randomize_many(edges, 2100, allow_parallel=True, method="chain", seed=1)
    seen = Counter(map(as_matrix, samples))
    assert len(seen) == 70 and chisquare(list(seen.values())).pvalue > LEVEL
