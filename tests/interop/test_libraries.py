"""Other libraries take our hypergraphs and we take theirs, with the same edges and degrees.

The tests marked ``peers`` need the real libraries: ``make test-libraries``.
"""

import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

import hyperdeg as hd

from_edges = hd.Hypergraph.from_edges
DEGREES = [9, 0, 7, 5, 5, *[3] * 20, 2, 1, 1, 0]
LABELS = ["=1+1", "007", "7", "東京", "a b", *(f"v{i}" for i in range(len(DEGREES) - 5))]
EXAMPLES = {
    "uniform": lambda: hd.generate(DEGREES, k=3, seed=1),
    "labelled": lambda: hd.generate(dict(zip(LABELS, DEGREES, strict=True)), k=3, seed=1),
    "numbers as labels": lambda: hd.generate({10: 1, 5: 2, 7: 1}, k=2, seed=1),
    "mixed": lambda: from_edges([[3], [0, 1, 2, 3], [1, 4], [0, 1, 4]], num_vertices=6),
    "no edges": lambda: from_edges([], num_vertices=2),
}
LOOP, PARALLEL, EMPTY = [[0, 1], [1, 2, 2]], [[0, 1], [1, 2], [0, 1]], [[0, 1], [], [1]]


@pytest.fixture(params=EXAMPLES)
def h(request):
    return EXAMPLES[request.param]()


def names(h):
    return h.labels or list(range(h.num_vertices))


def edges_of(h):
    return [sorted(names(h)[v] for v in edge) for edge in h]


def degrees_of(h):
    counts = Counter(name for edge in edges_of(h) for name in edge)
    return {name: counts[name] for name in names(h)}


def assert_same(back, h, vertex_order=True):
    assert edges_of(back) == edges_of(h) and degrees_of(back) == degrees_of(h)
    assert (back.labels is None) == (h.labels is None)
    assert not vertex_order or back.labels == h.labels


def library(name):
    return pytest.importorskip(name, reason=f"{name} is installed by make test-libraries")


def test_scipy(h):
    matrix = hd.to_scipy(h)
    wanted = [[list(edge).count(v) for edge in h] for v in range(h.num_vertices)]
    assert matrix.toarray().tolist() == wanted
    for form in (matrix, matrix.tocoo(), matrix.astype(float), matrix.toarray() > 0):
        assert_same(hd.from_scipy(form, labels=h.labels), h)


def test_scipy_keeps_what_is_not_simple():
    h = from_edges(LOOP + PARALLEL + EMPTY)
    with pytest.warns(hd.HyperdegWarning, match=r"\(2, 1\) is 2"):
        assert_same(hd.from_scipy(hd.to_scipy(h)), h)


def test_stored_zeros_are_no_incidences_and_stay_stored():
    matrix = hd.to_scipy([[0, 1], [1, 2]])
    matrix.data[0] = 0
    assert edges_of(hd.from_scipy(matrix)) == [[1], [1, 2]]
    assert matrix.nnz == 4


def test_hyperedge_index(h):
    index = hd.to_hyperedge_index(h)
    assert index.dtype == np.int64 and index.flags.c_contiguous
    assert index.T.tolist() == [[v, e] for e, edge in enumerate(h) for v in edge]
    shuffled = np.random.default_rng(1).permutation(index, axis=1)
    assert_same(hd.from_hyperedge_index(shuffled, num_vertices=h.num_vertices, labels=h.labels), h)


def test_pandas(h):
    frame = hd.to_pandas(h)
    assert [sorted(group["node"]) for _, group in frame.groupby("edge")] == edges_of(h)
    assert_same(hd.from_pandas(frame), h)


def test_a_table_of_ones_own():
    frame = library("pandas").DataFrame({"Vertex": [1002, 7, 7, 7], "paper": ["q", "p", "q", "p"]})
    h = hd.from_pandas(frame, edge="paper")
    assert h.labels == [1002, 7] and edges_of(h) == [[7, 1002], [7, 7]]
    with pytest.raises(hd.InputError, match="edge="):
        hd.from_pandas(frame)
    with pytest.raises(hd.InputError, match="row 0 is missing"):
        hd.from_pandas(frame.shift(), edge="paper")


@pytest.mark.parametrize(
    ("convert", "argument", "message"),
    [
        (hd.from_scipy, [[1, 0.5]], r"\(0, 1\) is 0.5"),
        (hd.from_scipy, [[-1]], "is -1"),
        (hd.from_scipy, [1, 0], "two-dimensional"),
        (hd.from_scipy, [[1], [1, 0]], "two-dimensional"),
        (hd.from_hyperedge_index, np.zeros((3, 2)), "two rows"),
        (hd.from_hyperedge_index, [[0, -1], [0, 0]], "column 1"),
        (hd.from_hyperedge_index, [[0], [10**14]], "memory"),
        (hd.from_pandas, {"edge": [0]}, "DataFrame"),
        (hd.to_pandas, EMPTY, "edge 1 is empty"),
        (hd.to_scipy, "edges.txt", "read"),
    ],
)
def test_bad_input(convert, argument, message):
    with pytest.raises(hd.InputError, match=message):
        convert(argument)


@pytest.mark.parametrize("extra", ["xgi", "hypernetx", "hypergraphx", "pandas", "scipy"])
@pytest.mark.parametrize("direction", ["to", "from"])
def test_a_missing_extra_says_what_to_install(extra, direction, monkeypatch):
    for module in (extra, "scipy.sparse"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(hd.MissingExtraError, match=rf"pip install 'hyperdeg\[{extra}\]'"):
        getattr(hd, f"{direction}_{extra}")(from_edges(PARALLEL))


def test_importing_loads_no_package_but_numpy():
    script = """if True:
        import sys, numpy
        before = set(sys.modules)
        import hyperdeg, hyperdeg.plot
        print(*{name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
    """
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    loaded = {name for name in result.stdout.split() if not name.startswith(("_", "cython_"))}
    assert loaded - {"numpy"} == {"hyperdeg"}


@pytest.mark.peers
def test_xgi(h):
    library("xgi")
    theirs = hd.to_xgi(h)
    assert list(map(sorted, theirs.edges.members())) == edges_of(h)
    assert theirs.nodes.degree.asdict() == degrees_of(h)
    assert_same(hd.from_xgi(theirs), h)


@pytest.mark.peers
def test_what_xgi_made():
    xgi = library("xgi")
    theirs = xgi.random_hypergraph(30, [0.05, 0.005], seed=1)
    theirs.remove_node(4)
    h = hd.from_xgi(theirs)
    assert degrees_of(h) == theirs.nodes.degree.asdict()
    assert edges_of(h) == list(map(sorted, theirs.edges.members()))
    assert (hd.to_scipy(h) != xgi.incidence_matrix(theirs)).nnz == 0
    for h in (from_edges(PARALLEL + EMPTY), from_edges([[(0, 0), (0, 1)], [(0, 1), (5, 5)]])):
        assert_same(hd.from_xgi(hd.to_xgi(h)), h)


@pytest.mark.peers
def test_hypernetx(h):
    library("hypernetx")
    theirs = hd.to_hypernetx(h)
    assert [sorted(theirs.edges[e]) for e in range(h.num_edges)] == edges_of(h)
    assert {node: theirs.degree(node) for node in theirs.nodes} == +Counter(degrees_of(h))
    assert_same(hd.from_hypernetx(theirs), h, vertex_order=False)


@pytest.mark.peers
def test_what_hypernetx_made():
    scenes = {"one": ["FN", "TH"], "two": ["TH", "JV"], "three": ["BM", "FN", "JA"], "four": ["TH", "FN"]}
    theirs = library("hypernetx").Hypergraph(scenes)
    assert sorted(edges_of(hd.from_hypernetx(theirs))) == sorted(map(sorted, scenes.values()))
    part = theirs.restrict_to_edges(["one", "two"])
    assert degrees_of(hd.from_hypernetx(part)) == {"FN": 1, "TH": 2, "JV": 1}


@pytest.mark.peers
def test_hypergraphx(h):
    library("hypergraphx")
    theirs = hd.to_hypergraphx(h)
    assert list(map(list, theirs.get_edges())) == edges_of(h)
    assert theirs.degree_sequence() == degrees_of(h)
    assert_same(hd.from_hypergraphx(theirs), h)


@pytest.mark.peers
def test_what_hypergraphx_made():
    theirs = library("hypergraphx").Hypergraph([(3, 1, 2), (2, 9), (1,)])
    h = hd.from_hypergraphx(theirs)
    assert edges_of(h) == [[1, 2, 3], [2, 9], [1]] and degrees_of(h) == theirs.degree_sequence()


@pytest.mark.peers
def test_weights_are_kept():
    weighted = {
        hd.from_xgi: library("xgi").Hypergraph(),
        hd.from_hypernetx: library("hypernetx").Hypergraph([[0, 1]], edge_properties={0: {"weight": 2}}),
        hd.from_hypergraphx: library("hypergraphx").Hypergraph([(0, 1)], weights=[2]),
    }
    weighted[hd.from_xgi].add_edge([0, 1], weight=2)
    for convert, theirs in weighted.items():
        h = convert(theirs)
        h.vertex_weights = np.array([0.5, 3])
        back = convert(getattr(hd, convert.__name__.replace("from", "to"))(h))
        assert (edges_of(back), back.edge_weights.tolist()) == ([[0, 1]], [2])
        assert back.vertex_weights.tolist() == [0.5, 3]


@pytest.mark.peers
@pytest.mark.parametrize(
    ("name", "edges", "message"),
    [
        *((name, LOOP, "edge 1 holds vertex 2 twice") for name in ("xgi", "hypernetx", "hypergraphx")),
        ("hypernetx", EMPTY, "edge 1 is empty"),
        ("hypergraphx", PARALLEL, "occurs 2 times"),
        ("hypergraphx", [["a", 1]], "one type"),
    ],
)
def test_what_a_library_would_lose_is_refused(name, edges, message):
    library(name)
    with pytest.raises(hd.InputError, match=message):
        getattr(hd, f"to_{name}")(edges)
