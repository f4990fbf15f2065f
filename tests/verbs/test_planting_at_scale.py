"""Textbook communities stream, and what is planted is what was asked."""

import json
import pickle

import numpy as np
import pytest
from planted import assert_planted, belonging, undecided_among
from support import data_path

import hyperdeg as hd
from hyperdeg._core import plan

pytestmark = pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")

LFR = hd.CommunitySizes(1, 10, 50)


def streamed(degrees, k=None, sizes=None, composition="majority", **options):
    """The whole stream, after checking that it came in blocks, and has its degrees and mixing."""
    stream = hd.stream(degrees, k, sizes=sizes, composition=composition, chunk_edges=2000, seed=1, **options)
    assert not stream.in_memory and stream.report.stable
    edges = np.concatenate(list(stream)) if k else [edge for chunk in stream for edge in chunk]
    h = hd.Hypergraph.from_edges(edges, communities=stream.communities)
    assert_planted(h, degrees, sizes or {k: degrees.total // k}, options["mixing"], composition)
    return h, stream


@pytest.mark.parametrize("spread", ["even", "random"])
@pytest.mark.parametrize("mixing", [0.05, 0.1, 0.2, 0.5, 0.8])
def test_the_usual_parameters_of_lfr(mixing, spread):
    h, _ = streamed(
        hd.Degrees.power_law(40_000, 2, 10, 50, k=2), 2, communities=LFR, mixing=mixing, spread=spread
    )
    sizes = np.bincount(h.communities)
    assert (sizes.min(), sizes.max()) == (10, 50)


def test_a_hundred_million_vertices_are_planned_without_a_table():
    degrees = hd.Degrees.power_law(10**8, 2, 10, 50, k=2)
    stream = hd.stream(degrees, 2, communities=LFR, mixing=0.2, seed=1, chunk_edges=1)
    assert not stream.in_memory and len(pickle.dumps(stream)) < 2000
    assert sum(len(stream[index]) for index in range(0, len(stream), len(stream) // 10)) > 10**4


@pytest.mark.parametrize("mixing", [0.05, 0.4, 0.8])
@pytest.mark.parametrize(("k", "count"), [(k, count) for k in (2, 3, 4) for count in (2, 3, 4, 5, 9)])
def test_a_few_large_communities_span_many_blocks(k, count, mixing, monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_EDGES", 1024)
    composition = "strict" if (k, count) == (3, 2) else "majority"
    degrees = hd.Degrees.regular(57_600, 6).shuffled(seed=1)
    _, stream = streamed(degrees, k, communities=count, mixing=mixing, composition=composition)
    assert max(map(len, stream)) < 20_000


@pytest.mark.parametrize("mixing", [0.1, 0.3])
@pytest.mark.parametrize("composition", ["strict", "majority"])
@pytest.mark.parametrize("shares", [[60, 26, 14], [50, 50], [50] + [1] * 50])
def test_unequal_communities_and_edges_of_size_one(shares, composition, mixing, monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_EDGES", 256)
    degrees = hd.Degrees.power_law(20_000, 2.5, 4, 30)
    sizes, communities = hd.fit_sizes(degrees, {1: 0.05, 2: 0.5, 3: 0.25, 6: 0.2}), np.multiply(shares, 200)
    options = {"sizes": sizes, "mixing": mixing, "composition": composition}
    h, _ = streamed(degrees, communities=hd.CommunitySizes.of(communities), **options)
    assert np.array_equal(np.bincount(h.communities), communities)
    streamed(degrees, communities=h.communities, **options)


@pytest.mark.parametrize(("composition", "weights"), [("majority", [1, 1, 1, 1]), ("linear", [4, 5, 6, 7])])
@pytest.mark.parametrize("count", [2, 3, 4, 5, 10, 25, 50])
def test_the_composition_holds_for_any_number_of_communities(count, composition, weights):
    options = {"communities": count, "mixing": 0.2 * (count > 2), "composition": composition}
    h = hd.generate([10] * 7000, 7, seed=1, **options)
    owner, inside = belonging(h, composition)
    shares = np.bincount(inside[owner >= 0])[4:] / (owner >= 0).sum()
    assert shares == pytest.approx(np.divide(weights, sum(weights)), abs=0.002)
    assert h.report.composition == composition and hd.verify(h).mixing == options["mixing"]


def degrees_outside(h, composition="majority"):
    return np.bincount(h.members, np.repeat(belonging(h, composition)[0] < 0, h.sizes()))


@pytest.mark.parametrize(("k", "communities"), [(2, 2), (3, 20), (2, hd.CommunitySizes(1.5, 60, 300))])
def test_a_random_spread_has_the_binomial_variance_and_an_even_one_has_not(k, communities):
    options = {"communities": communities, "mixing": 0.3, "seed": 1}
    random, even = (
        degrees_outside(hd.generate([12] * 6000, k, spread=spread, **options))
        for spread in ("random", "even")
    )
    assert random.var() == pytest.approx(12 * 0.3 * 0.7, rel=0.15)
    assert even.var() < 0.2 * 12 * 0.3 * 0.7


def test_the_report_tells_of_hubs_and_sizes_that_got_another_mixing():
    degrees = hd.Degrees.power_law(4000, 2, 3, 300)
    sizes = hd.fit_sizes(degrees, {2: 0.8, 3: 0.19, 50: 0.01})
    options = {"sizes": sizes, "communities": 200, "mixing": 0.3, "composition": "strict", "seed": 1}
    h = hd.generate(degrees, **options)
    listed = np.asarray(degrees)
    hubs = listed >= listed[np.searchsorted(listed.cumsum(), degrees.total / 100)]
    assert h.report.hub_mixing == pytest.approx(degrees_outside(h, "strict")[hubs].sum() / listed[hubs].sum())
    outside = belonging(h, "strict")[0] < 0
    assert h.report.size_mixing == pytest.approx({size: outside[h.sizes() == size].mean() for size in sizes})
    assert h.report.hub_mixing > 0.5 and h.report.size_mixing[50] == 1


def test_a_sweep_of_the_mixing_keeps_its_communities():
    options = {"communities": hd.CommunitySizes(1.5, 50, 200), "seed": 1}
    degrees = hd.Degrees.power_law(3000, 2.5, 4, 30, k=3)
    first, *others = (
        hd.generate(degrees, 3, mixing=mixing, **options).communities for mixing in (0.1, 0.4, 0.7)
    )
    assert all(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["lfr-mixing-half", "mixing-zero"])
def test_a_bad_seating_is_mended(name, seed):
    request = json.loads(data_path(f"foreign/{name}.json").read_text())
    degrees, mixing = request["degrees"], request["mixing"]
    h = hd.generate(
        degrees, 2, communities=hd.CommunitySizes(**request["communities"]), mixing=mixing, seed=seed
    )
    assert_planted(h, degrees, {2: sum(degrees) // 2}, mixing, "majority")


@pytest.mark.parametrize("ours", [False, True])
def test_requests_made_from_a_witness_are_met(ours):
    assert not undecided_among(range(90), ours)


def test_whatever_keeps_the_communities_keeps_their_composition():
    h = hd.generate([8] * 600, k=3, communities=4, mixing=0.2, composition="strict", seed=1)
    assert [hd.verify(g).mixing for g in (hd.enlarge(h, 3, seed=1), h.simplify())] == [0.2, 0.2]
    assert hd.randomize(h, seed=1).report.composition == "strict"
    assert hd.enlarge(h, 3, communities=np.arange(600) % 2).report.composition is None
