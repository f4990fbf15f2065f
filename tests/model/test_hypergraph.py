"""Building, indexing, comparing and pickling a `Hypergraph`."""

import itertools
import pickle
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hyperdeg as hd

from_edges = hd.Hypergraph.from_edges
MATRIX = np.array([[1, 0, 1], [1, 1, 0], [0, 1, 0], [1, 0, 0], [0, 1, 1]])


def rows(h):
    return [edge.tolist() for edge in h]


@pytest.mark.parametrize("edges", [[[0, 1], [1, 2]], [[0, 1], [0, 1, 2]], np.zeros((0, 3), int)])
@pytest.mark.parametrize("labels", [None, list("abcde")])
def test_a_copy_keeps_its_vertices_and_shares_nothing(edges, labels):
    h = from_edges(edges, num_vertices=5, labels=labels, communities=[0, 0, 1, 1, 2])
    copy = from_edges(h)
    assert (rows(copy), copy.k, copy.num_vertices, copy.labels) == (rows(h), h.k, 5, labels)
    assert copy.communities.tolist() == [0, 0, 1, 1, 2]
    assert not np.shares_memory(copy.members, h.members)
    assert not np.shares_memory(copy.communities, h.communities)
    assert labels is None or copy.labels is not h.labels


def test_a_copy_may_be_renamed_or_resized():
    h = from_edges([["a", "b"]], labels=["a", "b", "c"])
    assert from_edges(h, labels=[7, 8, 9]).labels == [7, 8, 9]
    with pytest.warns(hd.HyperdegWarning, match="from 3 to 5, so the labels are lost"):
        assert from_edges(h, num_vertices=5).num_vertices == 5


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        (np.ma.masked_equal([[0, 1, 2], [3, 4, 9]], 9), "edge 1 has a masked vertex"),
        (np.ma.masked_equal([["a", "b"], ["c", "-"]], "-"), "edge 1 has a masked vertex"),
        (list(np.ma.masked_equal([[0, 1, 2], [3, 4, 9]], 9)), "edge 1 has a masked vertex"),
        ([[0, 1], [2, None]], "edge 1 is None"),
        ([["a", "b"], ["c", None]], "edge 1 is None"),
        ([["a", "b"], ["c", float("nan")]], "edge 1 is nan"),
        (np.array([["a", "b"], ["c", None]], object), "edge 1 is None"),
    ],
)
def test_a_missing_value_is_no_vertex(edges, message):
    for function in (from_edges, hd.verify):
        with pytest.raises(hd.InputError, match=message):
            function(edges)


def test_the_advice_for_a_mask_works():
    padded = np.ma.masked_equal([[0, 1, 2], [3, 4, 9]], 9)
    assert rows(from_edges([row.compressed() for row in padded])) == [[0, 1, 2], [3, 4]]
    assert rows(from_edges(padded[:1])) == [[0, 1, 2]]


@pytest.mark.parametrize(
    "call",
    [
        lambda huge: hd.generate(huge, 3),
        lambda huge: hd.decide(huge, 3),
        lambda huge: hd.generate([1, 1], sizes=huge),
        lambda huge: hd.verify([[0, 1]], huge),
        lambda huge: hd.verify([[0, 1]], communities=huge),
        lambda huge: from_edges(huge),
        lambda huge: from_edges([[0, 1]], labels=huge),
        lambda huge: hd.generate(iter(huge), 3),
        lambda huge: hd.generate(np.broadcast_to(3, 10**12), 3),
    ],
)
@pytest.mark.parametrize("huge", [range(10**12), range(10**30)])
def test_what_is_too_long_to_list_is_refused(call, huge):
    with pytest.raises(hd.InputError, match="of memory"):
        call(huge)


def test_an_edge_that_is_too_long_to_list_is_refused():
    for length in (10**12, 10**30):
        with pytest.raises(hd.InputError, match="of memory"):
            from_edges([range(length)])


def test_a_matrix_is_pointed_to_its_converter():
    pd, sparse = pytest.importorskip("pandas"), pytest.importorskip("scipy.sparse")
    named = pd.DataFrame(MATRIX, list("abcde"), ["x", "y", "z"])
    for matrix in (MATRIX, MATRIX.astype(float), MATRIX[:, :2], named):
        with pytest.warns(hd.HyperdegWarning, match="from_scipy"):
            from_edges(matrix)
        assert "from_scipy" in str(hd.verify(matrix))
        assert hd.from_scipy(matrix).degrees().tolist() == np.asarray(matrix).sum(axis=1).tolist()
    for matrix in (MATRIX.astype(bool), named.astype(bool), sparse.csr_array(MATRIX)):
        with pytest.raises(hd.InputError, match="from_scipy"):
            from_edges(matrix)
    with pytest.warns(hd.HyperdegWarning, match="from_scipy"):
        from_edges(named.reset_index())
    with pytest.warns(hd.HyperdegWarning, match="from_pandas"):
        from_edges(pd.DataFrame({"edge": [0, 0, 1], "node": [5, 6, 5]}))


@pytest.mark.filterwarnings("error")
def test_edges_are_not_taken_for_a_matrix():
    assert from_edges(np.array([[0, 1]] * 5)).num_edges == 5
    assert from_edges(np.vstack([MATRIX, MATRIX, [0, 1, 2]])).num_edges == 11
    assert from_edges(MATRIX, num_vertices=2).num_edges == 5


@pytest.mark.parametrize("edges", [[[0, 1], [1, 2], [2, 3]], [[0], [], [1, 2, 3]]])
def test_indexing(edges):
    h = from_edges(edges)
    assert [h[i].tolist() for i in range(-3, 3)] == edges * 2 and h[np.uint8(2)].tolist() == edges[2]
    for index in (3, -4, 2**70):
        with pytest.raises(IndexError, match=f"no edge {index} among 3 edges"):
            h[index]
    for index in (1.0, "a", None):
        with pytest.raises(TypeError, match="use an integer"):
            h[index]


SMALL = st.lists(st.lists(st.integers(0, 2), max_size=2), max_size=3)


@given(SMALL, SMALL)
def test_equality_is_that_of_multisets(a, b):
    a, b = ([tuple(sorted(edge)) for edge in edges] for edges in (a, b))
    g, h = from_edges(a, num_vertices=3), from_edges(b, num_vertices=3)
    assert (g.equals(h), g.equals(h, ordered=True)) == (Counter(a) == Counter(b), a == b)
    assert g.equals(from_edges(a[::-1], num_vertices=3))


def test_equality_across_many_buckets():
    h = hd.generate(hd.Degrees.regular(30_000, 6), 3, seed=1)
    edges = np.random.default_rng(0).permutation(h.edges)
    assert h.equals(from_edges(edges)) and not h.equals(from_edges(edges), ordered=True)
    edges[[0, 1], 0] = edges[[1, 0], 0]
    assert not h.equals(from_edges(edges))


def test_equality_goes_by_label_and_counts_isolated_vertices():
    edges = [["a", "b"], ["b", "c"]]
    h = from_edges(edges)
    assert all(h.equals(from_edges(edges, labels=order)) for order in itertools.permutations("abc"))
    assert not h.equals(from_edges([["a", "c"], ["b", "c"]], labels="acb"))
    assert not h.equals(from_edges(h.edges)) and not h.equals(from_edges(edges, labels="abcd"))
    assert from_edges([[0, 1]], labels=[2, 1, 0]).equals(from_edges([[1, 2]]))
    with pytest.raises(hd.InputError, match="from_edges"):
        h.equals(edges)


def test_hypergraphs_remain_keys():
    g, h = from_edges([[0, 1]]), from_edges([[0, 1]])
    assert g != h and len({g, h, g}) == 2


def test_communities_survive_pickling_and_simplifying():
    h = from_edges([["a", "b"], ["b", "a"]], communities={"b": "y", "a": "x"})
    assert (
        pickle.loads(pickle.dumps(h)).communities.tolist() == h.simplify().communities.tolist() == ["x", "y"]
    )


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "1.26.1", reason="cannot load arrays of NumPy 2")
def test_pickles_of_the_first_release_load_whole():
    stored = pickle.loads((Path(__file__).parents[1] / "stored" / "v1.pickle").read_bytes())
    h, mixed, degrees = stored["generated"], stored["mixed"], stored["degrees"]
    assert (sorted(rows(h)), h.k, h.seed, h.communities) == ([[0, 1, 2], [0, 1, 3]], 3, 7, None)
    assert h.labels == ["ann", "bo", "cy", "di", "ed"] and h.degrees().tolist() == [2, 2, 1, 1, 0]
    assert h.report.route == "boxes" and "route='boxes'" in repr(h.report)
    assert hd.verify(h) and from_edges(h).equals(h) and h.simplify().equals(h)
    assert (rows(mixed), mixed.num_vertices, mixed.k) == ([[0, 1], [1, 2, 3], []], 6, None)
    assert degrees == hd.Degrees.from_counts({3: 2, 1: 6, 0: 1})
    assert np.asarray(degrees).tolist() == [3, 3, 1, 1, 1, 1, 1, 1, 0]
    assert hd.verify(hd.generate(degrees, 3, seed=1), degrees)


def test_a_hyperedge_index_is_pointed_to_its_converter():
    index = hd.to_hyperedge_index(hd.generate([3, 2, 2, 2, 1, 1, 1], k=3, seed=7))
    with pytest.warns(hd.HyperdegWarning, match="from_hyperedge_index"):
        from_edges(index)
    assert "from_hyperedge_index" in str(hd.verify(index))


@pytest.mark.filterwarnings("error")
def test_two_long_edges_are_not_taken_for_a_hyperedge_index():
    assert from_edges(np.array([range(3, 11), range(8)])).num_edges == 2


def test_ordered_is_true_or_false():
    h = from_edges([[0, 1]])
    with pytest.raises(hd.InputError, match="ordered is 'no'; use True or False"):
        h.equals(h, ordered="no")
