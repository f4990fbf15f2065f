"""A lift covers its original, whatever that is, and keeps its largest component in one piece."""

import pickle
import warnings
from collections import Counter

import numpy as np
import pytest
from likeness import components, drawn_like, edge_of, is_alike, separate_copies, statistics
from support import data_path

import hyperdeg as hd
from hyperdeg._core import plan

REAL = [
    *(f"{name}.txt" for name in ("NDC-substances", "coauth-dblp", "contact-high-school", "email-Eu")),
    *(f"{name}.hgr" for name in ("delaunay_n15", "ibm01", "ibm01.weight", "ibm10", "powersim")),
]
RING = [[v, (v + 1) % 9] for v in range(9)]


def assert_covers(big, h, times):
    n = max(1, h.num_vertices)
    assert big.num_vertices == times * h.num_vertices
    assert np.array_equal(big.sizes(), np.tile(h.sizes(), times))
    roles = np.zeros(len(h.members), int) if h.roles is None else h.roles
    assert big.role_names == h.role_names and (
        h.roles is None or np.array_equal(big.roles, np.tile(roles, times))
    )
    stretch = edge_of(big) * 4 + np.tile(roles, times)
    assert (np.diff(stretch * (n * times) + big.members) >= 0).all()
    assert np.array_equal(np.sort(stretch * n + big.members % n) % n, np.tile(h.members, times))
    degrees = np.bincount(big.members, minlength=big.num_vertices)
    assert np.array_equal(degrees, np.tile(np.bincount(h.members, minlength=h.num_vertices), times))


def random_hypergraph(rng):
    n, m = rng.integers(1, 60), rng.integers(0, 70)
    sizes = rng.choice([0, 1, 2, 2, 3, 5, 40], m, p=[0.03, 0.07, 0.3, 0.3, 0.2, 0.07, 0.03])
    near = [(rng.integers(n) + rng.integers(0, max(4, size), size)) % n for size in sizes]
    if rng.random() < 0.7:
        return hd.Hypergraph.from_edges([set(edge) for edge in near], num_vertices=n)
    return hd.Hypergraph.from_roles(tail=[e[::2] for e in near], head=[e[1::2] for e in near], num_vertices=n)


@pytest.mark.parametrize("name", REAL)
def test_real_hypergraphs_are_covered(name):
    h = hd.read(data_path(f"local/{name}"))
    for times in (2, 3, 7):
        big = hd.enlarge(h, times, seed=times)
        assert_covers(big, h, times)
        assert components(big).max() == times * components(h).max()
    assert hd.verify(hd.enlarge_stream(h, 100, seed=1), like=h, times=100, allow_parallel=True)


@pytest.mark.parametrize("seed", range(40))
def test_any_hypergraph_is_covered_and_its_largest_component_stays_one(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    h = random_hypergraph(rng)
    for times in (2, 3, 7, 100):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            big = hd.enlarge(h, times, seed=seed)
            with monkeypatch.context() as patch:
                patch.setattr(plan, "BLOCK_EDGES", 4)
                chunks = list(hd.enlarge_stream(h, times, seed=seed, chunk_edges=9, threads=3))
        assert_covers(big, h, times)
        assert np.array_equal(np.concatenate([chunk.members for chunk in chunks]), big.members)
        assert np.array_equal(np.concatenate([chunk.sizes() for chunk in chunks]), big.sizes())
        assert h.roles is None or np.array_equal(np.concatenate([chunk.roles for chunk in chunks]), big.roles)
        assert bool(caught) or components(big).max() == times * components(h).max()
        if h.roles is None:
            assert len(set(map(bytes, big))) - (0 in h.sizes()) >= times * len({*map(bytes, h)} - {b""})


@pytest.mark.parametrize(
    "edges",
    [
        RING,
        [[0, 1], [0, 1]],
        [[0, 1, 2], [0, 1, 3]],
        [[v, v + 1] for v in range(300)] + [[0, 2]],
        [[4 * c + a, 4 * c + b] for c in range(20) for a in range(5) for b in range(a)],
    ],
)
def test_one_cycle_connects_the_copies_for_every_seed(edges):
    h = hd.Hypergraph.from_edges(edges)
    for seed in range(12):
        big = hd.enlarge(h, times := (2, 6, 35)[seed % 3], seed=seed)
        assert_covers(big, h, times)
        assert len(components(big)) == 1


@pytest.mark.parametrize("edges", [[[0, 1, 2]], [[0, 1], [1, 2, 3], [3, 4]], [[0, 0, 1]]])
def test_a_tree_is_copied_with_a_warning(edges):
    with pytest.warns(hd.HyperdegWarning, match="no cycle"):
        assert_covers(hd.enlarge(edges, 3), hd.Hypergraph.from_edges(edges), 3)


@pytest.mark.parametrize("edges", [[], [[], []]])
def test_no_incidence_needs_no_warning(edges):
    h = hd.Hypergraph.from_edges(edges, num_vertices=2)
    assert_covers(hd.enlarge(h, 5), h, 5)
    assert sum(map(len, hd.enlarge_stream(h, 5))) == 5 * len(edges)


def test_once_gives_the_input_back():
    h = hd.Hypergraph.from_edges([["a", "b"], ["b", "c", "d"]], communities=[1, 1, 2, 2], edge_weights=[3, 4])
    same = hd.enlarge(h, 1)
    assert same.equals(h, ordered=True) and same.labels == h.labels and same.members is not h.members
    assert (same.communities.tolist(), same.edge_weights.tolist()) == ([1, 1, 2, 2], [3, 4])


def decorated():
    rng = np.random.default_rng(1)
    edges = [set(rng.integers(v, v + 6, rng.integers(2, 5)) % 200 + 3) for v in range(400)]
    weights = {"vertex_weights": np.arange(210), "edge_weights": np.arange(400) / 2}
    return hd.Hypergraph.from_edges(edges, num_vertices=210, communities=np.arange(210) // 70, **weights)


@pytest.mark.parametrize("shuffle_vertices", [False, True])
def test_weights_and_the_known_cut_are_carried(shuffle_vertices):
    h = decorated()
    big = hd.enlarge(h, 50, seed=1, shuffle_vertices=shuffle_vertices)
    original = big.vertex_weights
    assert big.labels is None and (original != np.arange(len(original)) % 210).any() == shuffle_vertices
    assert [sorted(original[edge]) for edge in big] == 50 * [sorted(edge) for edge in h]
    assert all((np.diff(edge.astype(int)) > 0).all() for edge in big)
    assert np.array_equal(big.edge_weights, np.tile(h.edge_weights, 50))
    assert np.array_equal(big.communities, h.communities[original])
    assert np.array_equal(big.degrees(), h.degrees()[original])


@pytest.mark.parametrize("shuffle_vertices", [False, True])
def test_shards_and_pickles_give_the_same_edges(shuffle_vertices, monkeypatch):
    h, options = decorated(), {"seed": 2, "shuffle_vertices": shuffle_vertices}
    big = hd.enlarge(h, 30, **options)
    monkeypatch.setattr(plan, "BLOCK_EDGES", 50)
    s = hd.enlarge_stream(h, 30, chunk_edges=130, **options)
    shards = [pickle.loads(pickle.dumps(s.shard(i, 7))) for i in range(7)]
    for shard in shards:
        assert shard.sizes == Counter(np.concatenate([chunk.sizes() for chunk in shard]).tolist())
    chunks = [chunk for shard in shards for chunk in shard]
    assert np.array_equal(np.concatenate([chunk.members for chunk in chunks]), big.members)
    assert np.array_equal(np.concatenate([chunk.edge_weights for chunk in chunks]), big.edge_weights)
    assert np.array_equal(s.communities, big.communities) and not s.in_memory
    assert s._source.span() == (big.members.min(), big.members.max() + 1)
    blocks = s.to_dask().compute(scheduler="sync")
    assert np.array_equal(np.concatenate([block.members for block in blocks]), big.members)


def test_a_folder_is_not_resumed_from_another_original(tmp_path):
    other = [*RING[:-1], [7, 0]]
    hd.write(hd.enlarge_stream(RING, 10**4, seed=1).shard(0, 2), f"{tmp_path}/parts/")
    with pytest.raises(hd.InputError, match="original"):
        hd.write(
            hd.enlarge_stream(hd.Hypergraph.from_edges(other, num_vertices=9), 10**4, seed=1).shard(1, 2),
            f"{tmp_path}/parts/",
        )
    hd.write(hd.enlarge_stream(RING, 10**4, seed=1).shard(1, 2), f"{tmp_path}/parts/")
    assert hd.read(tmp_path / "parts").equals(hd.enlarge(RING, 10**4, seed=1), ordered=True)


@pytest.mark.parametrize("times", [0, -1, 2.5, "3", None, True])
def test_times_is_a_whole_number_from_one(times):
    with pytest.raises(hd.InputError, match=r"times is .*whole number from 1"):
        hd.enlarge(RING, times)


def test_the_limits_are_named():
    most = (2**32 - 1) // 9
    with pytest.raises(hd.InputError, match=f"at most times={most}"):
        hd.enlarge_stream(RING, most + 1)
    assert hd.enlarge_stream(RING, most)[-1].members.max() < 9 * most
    with pytest.raises(hd.InputError, match="enlarge_stream"):
        hd.enlarge([[0, 1]] * 10**4, 10**9)


def test_overlaps_and_clustering_stay_as_they_do_in_neither_copies_nor_like():
    rng = np.random.default_rng(1)
    grid = np.arange(3600).reshape(60, 60)
    patches = [grid[x : x + 3, y : y + 3].ravel() for x, y in rng.integers(0, 58, (5000, 2))]
    h = hd.Hypergraph.from_edges(
        [rng.choice(patch, rng.integers(2, 6), replace=False) for patch in patches]
    ).simplify()
    real = statistics(h)
    assert is_alike(real, statistics(hd.enlarge(h, 4, seed=1)))
    assert not is_alike(real, statistics(separate_copies(h, 4)))
    assert not is_alike(real, statistics(drawn_like(h, 4)))
