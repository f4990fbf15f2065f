"""Planted communities have exact degrees, sizes and mixing, counted here without the product."""

import json
import pickle
import re

import numpy as np
import pytest
from planted import assert_planted, belonging
from support import data_path, shuffled, with_made_up

import hyperdeg as hd
from hyperdeg._core import plan

SHARES = {2: 0.4, 3: 0.3, 4: 0.15, 5: 0.1, 8: 0.05}
each_composition = pytest.mark.parametrize("composition", ["strict", "majority", "linear"])


def instance(n, k=None):
    degrees = hd.Degrees.power_law(n, 2.5, 3, int(n**0.5), k=k)
    sizes = {k: degrees.total // k} if k else hd.fit_sizes(degrees, SHARES)
    return degrees, sizes, hd.CommunitySizes(1.5, 30, int(n**0.75))


@each_composition
@pytest.mark.parametrize("k", [None, 2, 3, 4])
@pytest.mark.parametrize("n", [1000, 10_000])
def test_every_mixing_is_met(n, k, composition):
    degrees, sizes, communities = instance(n, k)
    for tenths in range(10):
        options = {"communities": communities, "mixing": tenths / 10, "composition": composition}
        assert_planted(
            hd.generate(degrees, sizes=sizes, seed=tenths, **options),
            degrees,
            sizes,
            tenths / 10,
            composition,
        )


@pytest.mark.parametrize("composition", ["strict", "majority"])
@pytest.mark.parametrize("name", with_made_up("communities/*.json"))
def test_real_communities_at_their_own_mixing(name, composition):
    record = json.loads(data_path(name).read_text())
    degrees, labels = record["degrees"], record["communities"]
    sizes, mixing = (
        {int(size): count for size, count in record["sizes"].items()},
        record["mixing"][composition],
    )
    h = hd.generate(degrees, sizes=sizes, communities=labels, mixing=mixing, composition=composition, seed=1)
    assert h.communities.tolist() == labels
    assert_planted(h, degrees, sizes, mixing, composition)


@pytest.fixture(scope="module")
def even():
    degrees, sizes, communities = instance(30_000)
    return hd.generate(degrees.shuffled(seed=1), sizes=sizes, communities=communities, mixing=0.3, seed=1)


def test_the_edges_outside_are_spread_evenly(even):
    outside, sizes = belonging(even, "majority")[0] < 0, even.sizes()
    assert even.report.route == "communities"
    assert all(abs(outside[sizes == size].mean() - 0.3) < 0.001 for size in SHARES)
    degrees, theirs = even.degrees(), np.bincount(even.members, np.repeat(outside, sizes))
    by_community = np.bincount(even.communities, theirs) / np.bincount(even.communities, degrees)
    assert by_community.std() < 0.03
    assert all(
        abs(theirs[degrees == d].sum() / (d * (degrees == d).sum()) - 0.3) < 0.02 for d in (3, 4, 6, 10)
    )


@pytest.mark.parametrize(("composition", "weights"), [("majority", [1, 1, 1, 1]), ("linear", [5, 6, 7, 8])])
def test_the_numbers_inside_follow_their_weights(composition, weights):
    options = {"communities": 500, "mixing": 0.2, "composition": composition}
    h = hd.generate(hd.Degrees.regular(40_000, 8), 8, seed=1, **options)
    owner, inside = belonging(h, composition)
    assert np.bincount(inside[owner >= 0])[5:] / (owner >= 0).sum() == pytest.approx(
        np.divide(weights, sum(weights)), abs=0.005
    )


def test_a_few_large_communities_need_no_steering():
    degrees, sizes, _ = instance(60_000, 3)
    h = hd.generate(degrees, 3, communities=5, mixing=0.5, seed=1)
    assert h.report.route == "communities"
    assert_planted(h, degrees, sizes, 0.5, "majority")


def same_as_neighbour(labels):
    """How much more often than by chance two neighbours have the same label."""
    return np.mean(labels[1:] == labels[:-1]) / np.sum((np.bincount(labels) / len(labels)) ** 2)


def test_neither_vertex_numbers_nor_the_order_of_edges_give_anything_away():
    options = {"communities": 20, "mixing": 0.1, "seed": 1}
    degrees = instance(30_000, 3)[0]
    h = hd.generate(degrees, 3, **options)
    assert np.bincount(h.communities).tolist() == [1500] * 20
    assert 0.9 < same_as_neighbour(h.communities) < 1.1
    assert 0.9 < same_as_neighbour(belonging(h, "majority")[0] + 1) < 1.1
    streamed = hd.Hypergraph.from_edges(
        np.concatenate(list(hd.stream(degrees, 3, **options))), communities=h.communities
    )
    assert streamed.equals(h) and same_as_neighbour(belonging(streamed, "majority")[0] + 1) > 10


def test_hubs_get_the_large_communities_and_sizes_keep_their_limits(even):
    sizes = np.bincount(even.communities)
    assert 30 <= sizes.min() < 35 and 1500 < sizes.max() <= 2279
    assert sizes[even.communities[even.degrees() > 100]].min() > 200


@each_composition
def test_streams_shards_and_threads_agree(composition, monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_EDGES", 1 << 10)
    degrees, sizes, communities = instance(20_000)
    options = {
        "sizes": sizes,
        "communities": communities,
        "mixing": 0.4,
        "composition": composition,
        "seed": 3,
    }
    h = hd.generate(degrees := shuffled(degrees), threads=1, **options)
    assert h.equals(hd.generate(degrees, threads=3, **options), ordered=True)
    stream = hd.stream(degrees, chunk_edges=1000, **options)
    assert not stream.in_memory and len(stream) > 10 and stream.report.stable
    shards = [pickle.loads(pickle.dumps(stream.shard(index, 5))) for index in range(5)]
    assert [shard.num_edges for shard in shards] == [sum(map(len, shard)) for shard in shards]
    assert np.array_equal(shards[3].communities, h.communities)
    assert hd.Hypergraph.from_edges([edge for shard in shards for chunk in shard for edge in chunk]).equals(h)
    assert hd.verify(stream, degrees, composition=composition).mixing == round(0.4 * len(h)) / len(h)


def test_labels_name_the_communities_and_isolated_vertices_keep_theirs():
    degrees = {f"v{i}": 4 * (i < 60) for i in range(63)}
    communities = {label: "abc"[i % 3] for i, label in reversed(list(enumerate(degrees)))}
    h = hd.generate(degrees, 3, communities=communities, mixing=0.25, composition="strict", seed=1)
    assert dict(zip(h.labels, h.communities, strict=True)) == communities
    assert_planted(h, list(degrees.values()), {3: 80}, 0.25, "strict")


@pytest.mark.parametrize(
    ("degrees", "k", "communities", "mixing", "composition", "error", "why"),
    [
        ([6] * 100, 3, 2, 0.3, "majority", hd.NotGraphicError, "always belongs"),
        ([6] * 100, 3, 50, 0.3, "strict", hd.NotGraphicError, "too large for the largest community, of 2"),
        ([4] * 30, 3, 3, 0, "strict", hd.NotGraphicError, "multiple of 3"),
        ([30] + [3] * 98, 2, np.arange(99) // 11, 0.05, "strict", hd.NotGraphicError, "degree of 30"),
        ([10] * 498, 2, 2, 0.1, "majority", hd.NotGraphicError, "the cut must be even"),
        ([4] * 100, 2, np.arange(100) // 80, 0.9, "strict", hd.UndecidedError, "no nearer than 80"),
    ],
)
def test_a_mixing_that_is_not_met_names_one_that_would_do(
    degrees, k, communities, mixing, composition, error, why
):
    options = {"communities": communities, "composition": composition, "seed": 1}
    for call in (hd.stream, hd.generate):
        with pytest.raises(error, match=why) as refusal:
            call(degrees, k, mixing=mixing, **options)
    other = float(re.search(r"mixing=([0-9.]+) would do", str(refusal.value))[1])
    assert_planted(
        hd.generate(degrees, k, mixing=other, **options), degrees, {k: sum(degrees) // k}, other, composition
    )


@pytest.mark.parametrize("seed", range(60))
def test_the_mixing_of_any_small_hypergraph_is_met_or_refused_but_never_missed(seed):
    rng = np.random.default_rng(seed)
    n, composition = int(rng.integers(4, 60)), ["strict", "majority", "linear"][seed % 3]
    labels = np.sort(rng.integers(rng.integers(1, 8), size=n))
    edges = [
        (rng.integers(n) + rng.integers(rng.choice([4, n]), size=rng.integers(1, 6))) % n
        for _ in range(3 * n)
    ]
    real = hd.Hypergraph.from_edges(edges, num_vertices=n, communities=labels).simplify()
    mixing, sizes = np.mean(belonging(real, composition)[0] < 0), dict(enumerate(np.bincount(real.sizes())))
    try:
        h = hd.generate(
            real.degrees(),
            sizes=real.sizes(),
            communities=labels,
            mixing=mixing,
            composition=composition,
            seed=seed,
        )
    except hd.UndecidedError as error:
        assert "would do" in str(error)
    else:
        assert_planted(h, real.degrees(), sizes, mixing, composition)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"communities": 2}, "mixing=0.2"),
        ({"mixing": 0.2}, "pass communities="),
        ({"communities": 2, "mixing": 1.5}, "mixing is 1.5"),
        ({"communities": 0, "mixing": 0.2}, "number of communities is 0"),
        ({"communities": 13, "mixing": 0.2}, "13 communities cannot be filled by 12"),
        ({"communities": [0, 1], "mixing": 0.2}, "one label a vertex"),
        ({"communities": hd.CommunitySizes(1, 7, 8), "mixing": 0.2}, "widen the range"),
        ({"communities": 2, "mixing": 0.2, "composition": "most"}, "composition is 'most'"),
        ({"communities": 2, "mixing": 0.2, "method": "boxes"}, "leave out method"),
        ({"communities": 2, "mixing": 0.2, "unbiased": True}, "leave out unbiased"),
        ({"communities": 2, "mixing": 0.2, "allow_parallel": True}, "leave out allow_parallel"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(hd.InputError, match=message):
        hd.generate([2] * 12, 2, **options)
