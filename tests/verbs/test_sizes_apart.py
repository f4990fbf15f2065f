"""Edges of size 1 and giant edges stream, from pools of their own."""

import pickle

import numpy as np
import pytest
from support import assert_simple_exact_mixed

import hyperdeg as hd
from hyperdeg._core import plan

pytestmark = pytest.mark.filterwarnings("ignore:.*had to be repaired")


def assert_streams_apart(degrees, sizes):
    stream, h = (
        hd.stream(degrees, sizes=sizes, seed=1, chunk_edges=5000),
        hd.generate(degrees, sizes=sizes, seed=1),
    )
    assert (stream.in_memory, stream.report.route, h.report.route) == (
        False,
        "shuffle apart",
        "shuffle apart",
    )
    assert_simple_exact_mixed(h, degrees, sizes)
    shards = [pickle.loads(pickle.dumps(stream.shard(index, 3))) for index in range(3)]
    edges = [edge for shard in shards for chunk in shard for edge in chunk]
    assert hd.Hypergraph.from_edges(edges, num_vertices=len(degrees)).equals(h)
    assert sum(shard.num_edges for shard in shards) == len(h) == len(edges)
    return h


def test_edges_of_size_one_go_to_vertices_as_in_a_uniform_hypergraph(monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_EDGES", 256)
    degrees = hd.Degrees.from_counts({12: 6000, 2: 12_000}).shuffled(seed=1)
    h = assert_streams_apart(degrees, hd.fit_sizes(degrees, {1: 0.2, 2: 0.5, 3: 0.3}))

    def share_of_hubs(h):
        return np.mean(np.asarray(degrees)[h.members[h.offsets[:-1][h.sizes() == 1]]] == 12)

    assert share_of_hubs(h) == pytest.approx(share_of_hubs(hd.randomize(h, seed=1)), abs=0.02)
    assert abs(share_of_hubs(h) - 0.75) > 0.1


def test_a_billion_vertices_with_some_edges_of_size_one():
    degrees = hd.Degrees.regular(10**9, 10)
    stream = hd.stream(
        degrees, sizes=hd.fit_sizes(degrees, {1: 0.02, 2: 0.5, 3: 0.48}), seed=1, chunk_edges=1
    )
    assert not stream.in_memory and sum(len(stream[len(stream) // 8 * part + 1]) for part in range(8))


def test_giant_edges_trade_among_themselves(monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_EDGES", 256)
    rng = np.random.default_rng(0)
    edges = [rng.choice(60_000, size, replace=False) for size in (32_400, 40_800)]
    edges += list(rng.integers(60_000, size=(20_000, 2)))
    assert_streams_apart(*hd.like(hd.Hypergraph.from_edges(edges).simplify(), scale=5))
