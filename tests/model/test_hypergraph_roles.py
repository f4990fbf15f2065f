"""A `Hypergraph` with roles and weights, against lists of sets in plain Python."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hyperdeg as hd

from_edges, from_roles = hd.Hypergraph.from_edges, hd.Hypergraph.from_roles
SIDE = st.lists(st.integers(0, 3), max_size=3)
EDGES = st.lists(st.tuples(SIDE, SIDE, SIDE), max_size=8)


def built(edges, names="abc", **options):
    return from_roles({name: [edge[r] for edge in edges] for r, name in enumerate(names)}, **options)


def sides(h):
    """Each edge as a tuple with a list for each role."""
    parts = zip(h, np.split(h.roles, h.offsets[1:-1]), strict=False)
    return [tuple(edge[roles == r].tolist() for r in range(len(h.role_names))) for edge, roles in parts]


@given(EDGES)
def test_members_go_role_by_role(edges):
    h = built(edges, num_vertices=4)
    assert h.members.tolist() == [v for edge in edges for side in edge for v in sorted(side)]
    assert sides(h) == sides(from_edges(h)) == sides(pickle.loads(pickle.dumps(h)))
    assert sides(h) == [tuple(map(sorted, edge)) for edge in edges]
    assert h.degrees(role="b").tolist() == [sum(edge[1].count(v) for edge in edges) for v in range(4)]


@given(EDGES, st.booleans(), st.booleans())
def test_simplify(edges, allow_parallel, allow_overlap):
    wanted, kept, overlaps = [], [], 0
    for index, edge in enumerate(edges):
        a, b, c = sets = tuple(map(set, edge))
        left = sets if allow_overlap else (a, b - a, c - a - b)
        overlaps += left != sets
        if any(left) and (allow_parallel or tuple(map(sorted, left)) not in wanted):
            wanted.append(tuple(map(sorted, left)))
            kept.append(index)
    h = built(edges, edge_weights=range(len(edges)), num_vertices=4, vertex_weights=[1, 2, 3, 4.5])
    h = h.simplify(allow_parallel=allow_parallel, allow_overlap=allow_overlap)
    assert (sides(h), h.edge_weights.tolist(), h.vertex_weights.tolist()) == (wanted, kept, [1, 2, 3, 4.5])
    assert h.report.overlaps == overlaps
    assert h.report.loops == sum(any(len(set(side)) < len(side) for side in edge) for edge in edges)
    assert h.report.parallel_edges + h.report.empty_edges == len(edges) - len(kept)


def test_simplify_keeps_parallel_edges_without_roles():
    h = from_edges([[0, 1, 1], [1, 0], []]).simplify(allow_parallel=True)
    assert (h.edges.tolist(), h.report.overlaps, h.roles) == ([[0, 1], [0, 1]], None, None)


@given(EDGES, st.data())
def test_equals_matches_roles_by_name(edges, data):
    h, other = built(edges, num_vertices=4), data.draw(st.permutations(edges))
    assert h.equals(built([edge[::-1] for edge in other], "cba", num_vertices=4))
    assert h.equals(built([edge[::-1] for edge in edges], "cba", num_vertices=4), ordered=True)
    turned = built(edges, "cba", num_vertices=4)
    assert h.equals(turned) == (sorted(sides(h)) == sorted(edge[::-1] for edge in sides(h)))
    assert h.equals(turned, ordered=True) == all(edge == edge[::-1] for edge in sides(h))
    assert not h.equals(from_edges(list(h), num_vertices=4))


def test_labels_and_arrays():
    h = from_roles(tail=[["b"], ["c"]], head=[["a", "b"], []], vertex_weights={"a": 1, "b": 2, "c": 3})
    assert (h.labels, h.vertex_weights.tolist(), sides(h)) == (
        list("bac"),
        [2, 1, 3],
        [([0], [0, 1]), ([2], [])],
    )
    assert h.equals(from_roles(head=[[], ["b", "a"]], tail=[["c"], ["b"]]))
    h = from_roles(tail=np.array([[5], [0]]), head=np.array([[2, 1], [4, 3]]))
    assert (h.edges.tolist(), h.roles.tolist()) == ([[5, 1, 2], [0, 3, 4]], [0, 1, 1] * 2)


@given(EDGES, st.data())
def test_selecting_edges(edges, data):
    h, m = built(edges, edge_weights=range(len(edges)), labels="wxyz"), len(edges)
    mask = np.array(data.draw(st.lists(st.booleans(), min_size=m, max_size=m)), bool)
    for index in (mask, mask.tolist(), data.draw(st.slices(m)), np.flatnonzero(mask)[::-1] - m):
        kept, part = np.arange(m)[index].tolist(), h[index]
        assert (sides(part), part.edge_weights.tolist()) == ([sides(h)[e] for e in kept], kept)
        assert part.labels == h.labels


@pytest.mark.parametrize("index", [[True], [5], [0.5], ["a"], np.zeros((2, 2), int)])
def test_a_wrong_selection(index):
    with pytest.raises(IndexError, match="neither a mask of the 2 edges"):
        from_edges([[0], [0, 1]])[index]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: from_roles(), "1 to 255"),
        (lambda: from_roles([[0]]), "name each"),
        (lambda: from_roles(tail=[[0]], head=[]), "tail has 1, head has 0"),
        (lambda: from_roles(tail=[[0], [1]], head=[[1], [-1]]), "edge 1 is -1"),
        (lambda: from_roles(tail=[[0]]).degrees(role="head"), "use one of tail"),
        (lambda: from_edges([[0]]).degrees(role="head"), "no roles"),
        (lambda: from_edges([[0]], edge_weights=[1, 2]), "each edge, 1 in all"),
        (lambda: from_edges([[0]], edge_weights=["1"]), "finite number"),
        (lambda: from_edges([[0]], vertex_weights=[np.nan]), "finite number"),
        (lambda: from_edges([["a"]], vertex_weights={"b": 1}), "each vertex"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(hd.InputError, match=words):
        call()
