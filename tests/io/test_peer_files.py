"""Other hypergraph tools read our files, and we read theirs."""

import json

import pytest
from support import data_path

import hyperdeg as hd

pytestmark = pytest.mark.peers

DEGREES = {"ann": 3, "bo": 2, "cy": 2, "di": 2, "eve": 1, "fay": 1, "gus": 1}


def sets(edges):
    return sorted(sorted(edge) for edge in edges)


def named(h):
    return sets([v if h.labels is None else h.labels[v] for v in edge.tolist()] for edge in h)


def test_mt_kahypar_reads_our_hmetis(tmp_path):
    mtkahypar = pytest.importorskip("mtkahypar")
    degrees = [0, *DEGREES.values(), 0]
    h = hd.generate(degrees, 3, seed=1)
    hd.write(h, tmp_path / "h.hgr")
    library = mtkahypar.initialize(1)
    context = library.context_from_preset(mtkahypar.PresetType.DEFAULT)
    theirs = library.hypergraph_from_file(str(tmp_path / "h.hgr"), context, mtkahypar.FileFormat.HMETIS)
    assert sets(theirs.pins(edge) for edge in theirs.edges()) == named(h)
    assert [theirs.node_degree(v) for v in range(theirs.num_nodes())] == degrees


def test_xgi_and_we_exchange_hif_and_edge_lists(tmp_path):
    xgi = pytest.importorskip("xgi")
    h = hd.generate({**DEGREES, "alone": 0}, 3, seed=1)
    hd.write(h, tmp_path / "ours.json")
    theirs = xgi.read_hif(tmp_path / "ours.json")
    assert sets(theirs.edges.members()) == named(h) and theirs.degree() == {**DEGREES, "alone": 0}
    xgi.write_hif(theirs, tmp_path / "theirs.json")
    back = hd.read(tmp_path / "theirs.json")
    assert named(back) == named(h) and back.num_vertices == 8

    h = hd.generate([0, *DEGREES.values()], 3, seed=1)
    hd.write(h, tmp_path / "ours.txt")
    theirs = xgi.read_edgelist(tmp_path / "ours.txt", nodetype=int)
    assert sets(theirs.edges.members()) == named(h)
    xgi.write_edgelist(theirs, tmp_path / "theirs.txt")
    assert named(hd.read(tmp_path / "theirs.txt")) == named(h)


def test_hypergraphx_reads_our_hif(tmp_path):
    readwrite = pytest.importorskip("hypergraphx.readwrite")
    h = hd.generate(DEGREES, 3, seed=1)
    hd.write(h, tmp_path / "ours.json")
    theirs = readwrite.read_hif(str(tmp_path / "ours.json"))
    # It numbers the nodes anew, and keeps our ids as their metadata.
    edges = ([theirs.get_node_metadata(v)["node"] for v in edge] for edge in theirs.get_edges())
    assert sets(edges) == named(h)


def test_mt_kahypar_reads_our_metis(tmp_path):
    mtkahypar = pytest.importorskip("mtkahypar")
    degrees = [0, *DEGREES.values(), 0]
    h = hd.generate(degrees, 2, seed=1)
    hd.write(h, tmp_path / "h.graph")
    library = mtkahypar.initialize(1)
    context = library.context_from_preset(mtkahypar.PresetType.DEFAULT)
    theirs = library.graph_from_file(str(tmp_path / "h.graph"), context, mtkahypar.FileFormat.METIS)
    assert sets({frozenset(theirs.pins(edge)) for edge in theirs.edges()}) == named(h)
    assert [theirs.node_degree(v) for v in range(theirs.num_nodes())] == degrees


def test_a_round_trip_through_xgi_keeps_the_vertices_and_the_weights(tmp_path):
    xgi = pytest.importorskip("xgi")
    h = hd.generate([*DEGREES.values(), 0], 3, seed=1)
    hd.write(h, tmp_path / "ours.json")
    theirs = xgi.read_hif(tmp_path / "ours.json")
    theirs.set_edge_attributes(2, "weight")
    xgi.write_hif(theirs, tmp_path / "theirs.json")
    back = hd.read(tmp_path / "theirs.json")
    assert back.edge_weights.tolist() == [2] * len(h)
    assert (back.labels, back.degrees().tolist()) == (None, h.degrees().tolist())


@pytest.mark.filterwarnings("ignore:.*looks like a matrix")
def test_we_read_the_other_files_of_xgi(tmp_path):
    xgi = pytest.importorskip("xgi")
    h = hd.generate(DEGREES, 3, seed=1)
    theirs = hd.to_xgi(h)
    (tmp_path / "h.json").write_text(json.dumps(xgi.to_hypergraph_dict(theirs)))
    xgi.write_bipartite_edgelist(theirs, tmp_path / "pairs.txt")
    xgi.write_incidence_matrix(theirs, tmp_path / "matrix.txt")
    assert named(hd.read(tmp_path / "h.json")) == named(h)
    assert named(hd.read(tmp_path / "pairs.txt", format="incidences", columns=[1, 2])) == named(h)
    assert hd.read(tmp_path / "matrix.txt").degrees().tolist() == list(theirs.degree().values())


def test_we_read_the_json_of_hypergraphx(tmp_path):
    readwrite = pytest.importorskip("hypergraphx.readwrite")
    h = hd.generate(DEGREES, 3, seed=1)
    readwrite.save_hypergraph(hd.to_hypergraphx(h), str(tmp_path / "h.json"), fmt="json")
    assert named(hd.read(tmp_path / "h.json")) == named(h)


@pytest.mark.parametrize("kind", ["String", "Categorical"])
def test_we_read_the_parquet_of_polars(kind, tmp_path):
    pl = pytest.importorskip("polars")
    edges, kind = [["x", "y"], ["y", "z"]], getattr(pl, kind)
    lists = pl.DataFrame({"members": edges}, {"members": pl.List(kind)})
    for frame in (lists, pl.DataFrame(edges, {"u": kind, "v": kind}, orient="row")):
        frame.write_parquet(tmp_path / "h.parquet")
        assert named(hd.read(tmp_path / "h.parquet")) == edges


MAIL = [(["ann"], ["bo", "cy"]), (["bo", "cy"], ["di"]), (["di"], ["ann", "di"])]


def sides(edges):
    return sorted((sorted(tail), sorted(head)) for tail, head in edges)


def our_sides(h):
    pairs = [(h.role_names[role], h.labels[v]) for role, v in zip(h.roles, h.members, strict=True)]
    edges = (pairs[start:stop] for start, stop in zip(h.offsets, h.offsets[1:], strict=False))
    return sides([[v for role, v in edge if role == side] for side in ("tail", "head")] for edge in edges)


@pytest.mark.parametrize("order", [["tail", "head"], ["head", "tail"]])
def test_xgi_and_we_exchange_directed_hif(order, tmp_path):
    xgi = pytest.importorskip("xgi")
    lists = dict(zip(["tail", "head"], zip(*MAIL, strict=True), strict=True))
    hd.write(
        hd.Hypergraph.from_roles({role: lists[role] for role in order}, edge_weights=[5, 6, 7]),
        tmp_path / "ours.json",
    )
    theirs = xgi.read_hif(tmp_path / "ours.json")
    assert sides(theirs.edges.dimembers()) == MAIL and theirs.edges.attrs("weight").aslist() == [5, 6, 7]
    assert theirs.edges.tail(0) == {"ann"}
    xgi.write_hif(xgi.DiHypergraph(MAIL), tmp_path / "theirs.json")
    assert our_sides(hd.read(tmp_path / "theirs.json")) == MAIL


def test_hypergraphx_and_we_exchange_directed_edges(tmp_path):
    hgx, readwrite = pytest.importorskip("hypergraphx"), pytest.importorskip("hypergraphx.readwrite")
    theirs = hgx.DirectedHypergraph([(tuple(tail), tuple(head)) for tail, head in MAIL])
    readwrite.save_hypergraph(theirs, str(tmp_path / "h.json"), fmt="json")
    h = hd.read(tmp_path / "h.json")
    assert our_sides(h) == MAIL
    # Its reader of HIF knows no directions, so ours reach it as an object.
    hd.write(h, tmp_path / "h.directed")
    back = hd.to_hypergraphx(hd.read(tmp_path / "h.directed"))
    assert sides(zip(back.get_sources(), back.get_targets(), strict=True)) == MAIL


def test_communities_come_back_from_the_hif_reader_of_hypergraphx(tmp_path):
    readwrite = pytest.importorskip("hypergraphx.readwrite")
    hd.write(hd.Hypergraph.from_edges([[0, 1], [1, 2]], communities=["a", "a", "b"]), tmp_path / "h.json")
    theirs = readwrite.read_hif(str(tmp_path / "h.json"))
    readwrite.save_hypergraph(
        hd.to_hypergraphx(back := hd.from_hypergraphx(theirs)), str(tmp_path / "x.json"), fmt="json"
    )
    assert back.communities.tolist() == hd.read(tmp_path / "x.json").communities.tolist() == ["a", "a", "b"]


@pytest.mark.parametrize("name", ["foreign/satlib.cnf", "local/bmc-ibm-5.cnf"])
def test_a_sat_solver_reads_an_enlarged_formula_and_the_copied_assignment_satisfies_it(name, tmp_path):
    formula, solvers = pytest.importorskip("pysat.formula"), pytest.importorskip("pysat.solvers")
    hd.write(hd.enlarge_stream(h := hd.read(data_path(name)), 10, seed=1), tmp_path / "big.cnf")
    small = formula.CNF(from_string=data_path(name).read_text().partition("%")[0])
    big, n = formula.CNF(from_file=str(tmp_path / "big.cnf")), h.num_vertices
    assert (len(big.clauses), big.nv) == (10 * len(small.clauses), 10 * small.nv)
    with solvers.Cadical153(small) as first, solvers.Cadical153(big) as second:
        assert first.solve()
        copied = [x + copy * n * (1 if x > 0 else -1) for copy in range(10) for x in first.get_model()]
        assert second.solve(assumptions=copied)


@pytest.mark.parametrize("name", [None, "local/ibm01.weight.hgr"])
def test_mt_kahypar_reads_enlarged_weights(name, tmp_path):
    mtkahypar = pytest.importorskip("mtkahypar")
    ring = hd.Hypergraph.from_edges(
        [[0, 1], [1, 2], [0, 2]], vertex_weights=[4, 5, 6], edge_weights=[7, 8, 9]
    )
    h = hd.read(data_path(name)) if name else ring
    library = mtkahypar.initialize(1)
    context = library.context_from_preset(mtkahypar.PresetType.DEFAULT)
    hd.write(s := hd.enlarge_stream(h, 4, seed=1), tmp_path / "h.hgr")
    theirs = library.hypergraph_from_file(str(tmp_path / "h.hgr"), context, mtkahypar.FileFormat.HMETIS)
    assert list(map(theirs.node_weight, theirs.nodes())) == h.vertex_weights.tolist() * 4
    assert (theirs.num_edges(), theirs.num_pins()) == (4 * len(h), 4 * len(h.members))
    if not name:
        assert list(map(theirs.edge_weight, theirs.edges())) == [7, 8, 9] * 4
        hd.write(s, tmp_path / "h.graph")
        graph = library.graph_from_file(str(tmp_path / "h.graph"), context, mtkahypar.FileFormat.METIS)
        assert sorted(map(graph.edge_weight, graph.edges())) == sorted([7, 8, 9] * 8)
