"""`generate`, `stream`, `decide` and `like` with roles."""

import pickle
from collections import Counter
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from support import data_names
from with_roles import (
    as_hypergraph,
    assert_alike,
    edges_of,
    margins,
    possible_edges,
    real_edges,
    request_of,
    streamed,
)

import hyperdeg as hd
from hyperdeg._core import plan, uniform

pytestmark = pytest.mark.filterwarnings("ignore::hyperdeg.HyperdegWarning")


def assert_all_verbs_are_exact(edges, seed):
    roles, kinds, allowed = request_of(edges)
    h = hd.generate(roles, sizes=kinds, seed=seed, **allowed)
    assert_alike(edges_of(h), edges, **allowed)
    chunks = streamed(hd.stream(roles, sizes=kinds, seed=seed, chunk_edges=500, **allowed))
    assert sorted(chunks) == sorted(edges_of(h))
    sample = edges_of(hd.randomize(as_hypergraph(edges), seed=seed, **allowed))
    assert_alike(sample, edges, **allowed)
    assert [tuple(map(len, edge)) for edge in sample] == [tuple(map(len, edge)) for edge in edges]
    return sample


@pytest.mark.parametrize("shrunk", [False, True])
@pytest.mark.parametrize("name", data_names("roles/*"))
def test_real_degrees_are_met(name, shrunk, monkeypatch):
    if shrunk:
        monkeypatch.setattr(plan, "BLOCK_EDGES", 64)
        monkeypatch.setattr(uniform, "BLOCK_BALLS", 256)
    edges = real_edges(name)
    assert assert_all_verbs_are_exact(edges, 1) != edges


@pytest.mark.parametrize("seed", range(150))
def test_the_degrees_of_random_hypergraphs_are_met_from_sparse_to_nearly_complete(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    monkeypatch.setattr(plan, "BLOCK_EDGES", int(rng.choice([4, plan.BLOCK_EDGES])))
    n, roles, allow_overlap = int(rng.integers(4, 8)), int(rng.integers(1, 4)), rng.random() < 0.4
    kinds = [kind for kind in product(range(3), repeat=roles) if 0 < sum(kind) <= 4]
    chosen = rng.permutation(kinds)[: rng.integers(1, 4)].tolist()
    possible = [edge for kind in chosen for edge in possible_edges(n, kind, allow_overlap)]
    count = max(1, int(len(possible) * rng.choice([0.05, 0.2, 0.5, 0.8, 0.97])))
    weights = np.exp(rng.normal(0, rng.choice([0, 1]), n))
    weights = np.array([weights[[v for own in edge for v in own]].prod() for edge in possible])
    drawn = rng.choice(len(possible), count, replace=rng.random() < 0.2, p=weights / weights.sum())
    assert_all_verbs_are_exact([possible[index] for index in drawn], seed)


def directed(n, seed=1):
    tail, head = (hd.Degrees.power_law(n, 2.5, 2, 60).shuffled(seed + role) for role in range(2))
    return hd.Roles(tail=tail, head=head), tail.total


def test_streams_shards_threads_and_instruction_sets_agree(monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_EDGES", 256)
    roles, total = directed(5000)
    third = total // 9
    kinds = {(1, 2): third, (2, 1): third, (3, 0): third, (0, 3): third, (1, 1): total - 6 * third}
    h = hd.generate(roles, sizes=kinds, seed=3, threads=1)
    assert h.report.route == "roles" and margins(edges_of(h))[1] == kinds
    assert all(np.array_equal(h.degrees(role=name), roles[name]) for name in roles.names)
    for isa in plan.instruction_sets():
        monkeypatch.setenv("HYPERDEG_ISA", isa)
        assert h.equals(hd.generate(roles, sizes=kinds, seed=3, threads=3), ordered=True)
    stream = hd.stream(roles, sizes=kinds, seed=3, chunk_edges=500)
    shards = [pickle.loads(pickle.dumps(stream.shard(index, 4))) for index in range(4)]
    assert not stream.in_memory and len(stream) > 8
    assert [shard.num_edges for shard in shards] == [len(streamed(shard)) for shard in shards]
    assert sorted(edge for shard in shards for edge in streamed(shard)) == sorted(edges_of(h))
    assert hd.verify(h, roles, sizes=kinds).ok


def test_with_k_the_columns_go_role_by_role_and_parts_follow_one_another():
    parts = hd.Roles.parts(user=hd.Degrees.regular(300, 4), item=[8] * 300, tag=hd.Degrees.regular(12, 100))
    stream = hd.stream(parts, k=(1, 2, 1), seed=1)
    rows = np.concatenate(list(stream))
    assert (stream.kind, stream.role_names, stream.k) == ((1, 2, 1), ("user", "item", "tag"), 4)
    assert np.array_equal(rows // 300, np.tile([0, 1, 1, 2], (1200, 1)))
    assert np.bincount(rows.ravel()).tolist() == [4] * 300 + [8] * 300 + [100] * 12
    assert np.array_equal(rows, hd.generate(parts, k=(1, 2, 1), seed=1).edges)


def test_labels_join_roles_and_keep_parts_apart():
    h = hd.generate(hd.Roles(tail={"a": 1, "b": 1}, head={"b": 1, "c": 1}), k=(1, 1), seed=1)
    assert sorted([h.labels[v] for v in edge] for edge in h) == [["a", "b"], ["b", "c"]]
    assert hd.Roles.parts(user={14: 1}, film={14: 1}).labels == ["user:14", "film:14"]


def test_one_kind_an_edge_gives_their_order():
    kinds = [(2, 1), (1, 1), (1, 2), (1, 1), (0, 1)]
    h = hd.generate(hd.Roles(tail=[1] * 5 + [0], head=[1] * 6), sizes=kinds, seed=1)
    assert [tuple(map(len, edge)) for edge in edges_of(h)] == kinds


def test_many_roles_and_no_edges():
    h = hd.generate(hd.Roles.parts({f"r{role}": [2, 1] for role in range(255)}), k=(1,) * 255, seed=1)
    assert h.degrees().tolist() == [2, 1] * 255 and h.roles.tolist() == list(range(255)) * 3
    empty = hd.Roles(tail=[0, 0], head=[0, 0])
    assert hd.generate(empty, k=(1, 1)).role_names == ("tail", "head")
    assert streamed(hd.stream(empty, sizes={})) == []


def digraph_sequences(n):
    """All sorted sequences of (out, in) pairs with equal sums."""
    for pairs in combinations_with_replacement(product(range(n), repeat=2), n):
        outs, ins = zip(*pairs, strict=True)
        if sum(outs) == sum(ins):
            yield list(outs), list(ins)


@pytest.mark.parametrize("allow_overlap", [False, True])
def test_decide_agrees_with_all_digraphs_on_four_vertices(allow_overlap):
    arcs = np.array([(u, v) for u in range(4) for v in range(4) if allow_overlap or u != v])
    chosen = np.arange(2 ** len(arcs))[:, None] >> np.arange(len(arcs)) & 1
    codes = np.sort(
        chosen @ (5 * np.eye(4, dtype=int)[arcs[:, 0]] + np.eye(4, dtype=int)[arcs[:, 1]]), axis=1
    )
    realized = set(map(tuple, codes.tolist()))
    for outs, ins in digraph_sequences(4):
        answer = hd.decide(hd.Roles(tail=outs, head=ins), (1, 1), allow_overlap=allow_overlap)
        assert answer.graphic is (tuple(5 * a + b for a, b in zip(outs, ins, strict=True)) in realized)


@pytest.mark.peers
def test_decide_agrees_with_igraph_on_up_to_five_vertices():
    igraph = pytest.importorskip("igraph")
    for outs, ins in (sequence for n in range(1, 6) for sequence in digraph_sequences(n)):
        assert hd.decide(hd.Roles(tail=outs, head=ins), (1, 1)).graphic is igraph.is_graphical(outs, ins)


def test_decide_gives_a_witness_or_a_reason_for_other_kinds():
    assert hd.decide(hd.Roles(tail=[1, 1, 0], head=[1, 1, 2]), (1, 2)).witness.role_names == ("tail", "head")
    answer = hd.decide(hd.Roles(tail=[2, 0, 0, 0], head=[1, 1, 1, 1]), (1, 2))
    assert answer.graphic is False and "allow_overlap=True" in answer.reason


def test_like_keeps_the_degrees_of_each_vertex_together():
    h = hd.Hypergraph.from_roles(tail=[[0], [0], [1, 2]], head=[[1, 2], [3], [3]])
    roles, kinds = hd.like(h, scale=50)
    big = hd.generate(roles, sizes=kinds, seed=1)
    assert kinds == {(1, 1): 50, (1, 2): 50, (2, 1): 50}
    pairs = zip(big.degrees(role="tail").tolist(), big.degrees(role="head").tolist(), strict=True)
    assert Counter(pairs) == {(2, 0): 50, (1, 1): 100, (0, 2): 50}
    assert hd.verify(big, roles, sizes=kinds).ok


ARCS = hd.Roles(tail=[1, 1, 1], head=[1, 1, 1])


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: hd.generate(ARCS, (1, 2)), hd.NotGraphicError, "role head sum to 3, but the kinds have 6"),
        (lambda: hd.generate(ARCS, (2, 1)), hd.NotGraphicError, "role tail sum to 3"),
        (lambda: hd.generate(ARCS, (1, 1, 1)), hd.InputError, r"each of tail, head, as in \(1, 1\)"),
        (lambda: hd.generate(ARCS, 2), hd.InputError, "k is 2; count the members"),
        (lambda: hd.generate(ARCS, (0, 0)), hd.InputError, "needs a vertex"),
        (lambda: hd.generate(ARCS, sizes={2: 3}), hd.InputError, "a kind in sizes is 2"),
        (lambda: hd.generate(ARCS, sizes=[2, 2, 2]), hd.InputError, "a row of 2 numbers"),
        (lambda: hd.generate(ARCS, sizes=[(1, 1), (1, -1)]), hd.InputError, "kind of edge 1 is -1"),
        (lambda: hd.generate(ARCS, (1, 1), method="boxes"), hd.InputError, "cannot be combined with roles"),
        (lambda: hd.stream(ARCS, (1, 1), communities=2, mixing=0), hd.InputError, "combined with roles"),
        (lambda: hd.generate([1, 1], (1, 1)), hd.InputError, "hyperdeg.Roles"),
        (lambda: ARCS["source"], hd.InputError, "'source' is unknown; use one of tail, head"),
        (lambda: hd.Roles(tail=[1], head=[1, 0]), hd.InputError, "tail has 1, head has 2.*Roles.parts"),
        (lambda: hd.Roles(tail=[1], head={"a": 1}), hd.InputError, "some roles have labels"),
        (lambda: hd.Roles(tail=[1], head=[-1]), hd.InputError, "role head: the degree of vertex 0 is -1"),
        (lambda: hd.Roles([[1], [1]]), hd.InputError, "name each"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
