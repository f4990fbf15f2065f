"""Other hypergraph tools read our files, and we read theirs."""

import json

import pytest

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


def test_a_round_trip_through_xgi_keeps_the_vertices_and_tells_of_weights(tmp_path):
    xgi = pytest.importorskip("xgi")
    h = hd.generate([*DEGREES.values(), 0], 3, seed=1)
    hd.write(h, tmp_path / "ours.json")
    theirs = xgi.read_hif(tmp_path / "ours.json")
    theirs.set_edge_attributes(2, "weight")
    xgi.write_hif(theirs, tmp_path / "theirs.json")
    with pytest.warns(hd.HyperdegWarning, match="has weights"):
        back = hd.read(tmp_path / "theirs.json")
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
