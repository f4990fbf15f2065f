"""Hypergraph files as others write them."""

import gzip
import io
import json
import shutil
import warnings

import numpy as np
import pytest
from support import data_names, data_path

import hyperdeg as hd

pytestmark = pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")


def named(h):
    return [sorted(v if h.labels is None else h.labels[v] for v in edge.tolist()) for edge in h]


@pytest.fixture
def read(tmp_path):
    def read(content, name="h.txt", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return hd.read(tmp_path / name, **options)

    return read


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("email-Enron-nverts.txt", (10883, 143, 26841, 9371, 431, 0)),
        ("email-Enron-simplices.txt", (10883, 143, 26841, 9371, 431, 0)),
        ("hyperedges-senate-committees.txt", (315, 282, 5430, 14, 0, 11)),
        ("NDC-classes-unique-hyperedges.txt", (1088, 1161, 6443, 0, 41, 0)),
        ("contracted_ibm01.hgr", (3078, 640, 11498, 0, 0, 0)),
        ("twocenters.hgr", (12, 20, 32, 0, 0, 0)),
    ],
)
def test_real_files_have_their_published_counts(name, counts):
    h = hd.read(data_path(f"files/{name}"))
    assert (h.edge_weights is not None) == ("ibm01" in name)
    edges = named(h)
    repeats = len(edges) - len(set(map(frozenset, edges)))
    singles, loops = sum(len(e) == 1 for e in edges), sum(len(set(e)) < len(e) for e in edges)
    assert (h.num_edges, h.num_vertices, len(h.members), repeats, singles, loops) == counts


@pytest.mark.parametrize("name", data_names("hif/HIF-compliant/*.json"))
def test_compliant_hif_is_read(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hd.HyperdegWarning)
        document, h = json.loads(data_path(name).read_text()), hd.read(data_path(name))
    incidences = document["incidences"]
    assert set(h.labels or ()) == {record["node"] for record in incidences + document.get("nodes", [])}
    assert h.num_edges == len({record["edge"] for record in incidences + document.get("edges", [])})
    assert len(h.members) == len({(record["edge"], record["node"]) for record in incidences})


@pytest.mark.parametrize("name", data_names("hif/HIF-non-compliant/*.json"))
def test_non_compliant_hif_is_refused(name):
    with pytest.raises(hd.InputError, match=r"not valid HIF: .* line \d"):
        hd.read(data_path(name))


@pytest.mark.parametrize(("extra", "word"), [('"weight": 2', "weights"), ('"attrs": {"time": 3}', "times")])
def test_hif_warns_of_what_is_not_modelled(read, extra, word):
    with pytest.warns(hd.HyperdegWarning, match=word):
        assert named(read(f'{{"incidences": [{{"edge": 0, "node": 5, {extra}}}]}}', "h.json")) == [[5]]


def test_hif_nodes_keep_their_order_when_counting_breaks_off(read):
    nodes = [0, 1, "1", 2, 1, 0, 3]
    h = read(json.dumps({"incidences": [{"edge": i // 4, "node": v} for i, v in enumerate(nodes)]}))
    assert (h.labels, [edge.tolist() for edge in h]) == ([0, 1, "1", 2, 3], [[0, 1, 2, 3], [0, 1, 4]])


def test_hif_numbers_in_any_order_are_vertices(read):
    pairs = [("a", 2), ("b", 1), ("a", 0), ("b", 2)]
    records = ",".join(f'{{"edge": "{edge}", "node": {node}}}' for edge, node in pairs)
    h = read(f'{{"incidences": [{records}]}}'.encode("utf-16"), "h")
    assert (h.edges.tolist(), h.labels) == ([[0, 2], [1, 2]], None)


@pytest.mark.parametrize("name", ["h.txt", "h.csv", "h"])
@pytest.mark.parametrize(
    "content",
    [
        "0 1 4\n2 3\n1 2 3",
        "4,1,0\r\n3,2,\r\n\r\n,,\r\n1,2,3\r\n",
        " 0\t1  4 \r2\t3\r1 2 3\r",
        "0\t1\t4\n2\t3\t\n1\t2\t3\n",
        "0; 1; 4\n2; 3\n1; 2; 3\n",
        "sep=;\n0;1;4\n2;3\n1;2;3\n",
        '"0","1","4"\n"2","3",""\n"1","2","3"\n',
        "# made by hand\n0 1 4 # first\n% more\n2 3\n1 2 3\n",
        "0.0e+00 1.0 4.000000000000000000e+00\n2.0 3.0\n1 2 3\n",
        "v0,v1,v2\n0,1,4\n2,3,\n1,2,3\n",
        "My edges, 2024\n\nNode 1,Node 2,Node 3\n0,1,4\n2,3\n1,2,3\n",
        ",0,1,2\n0,0,1,4.0\n1,2,3,\n2,1,2,3.0\n",
        '"","V1","V2","V3"\n"1",0,1,4\n"2",2,3,\n"3",1,2,3\n',
        "```\n0 1 4E+00\n2 3\n1 2 3\n```\n",
        "[0, 1, 4]\n(2, 3),\n{1, 2, 3}\n",
        "[[0, 1, 4], [2, 3],\n [1, 2, 3]]",
        "0 1 4\n2 3\n1 2 3\n".encode("utf-8-sig"),
        "0 1 4\n2 3\n1 2 3\n".encode("utf-16"),
        gzip.compress(b"0 1 4\n2 3\n1 2 3\n", mtime=0),
    ],
)
def test_variants_of_an_edge_list_read_alike(read, content, name):
    h = read(content, name)
    assert (named(h), h.num_vertices, h.labels) == ([[0, 1, 4], [2, 3], [1, 2, 3]], 5, None)


@pytest.mark.parametrize(
    "content",
    [
        'Ann Lee,Zoë\n"Bo, Jr.",Ann Lee,007\n',
        "Ann Lee\tZoë\nBo, Jr.\tAnn Lee\t007\n",
        "member 1;member 2;member 3\nAnn Lee ; Zoë;\nBo, Jr.;Ann Lee;007\n",
        '"Ann Lee" Zoë\n"Bo, Jr." "Ann Lee" 007\n',
    ],
)
def test_variants_of_a_labelled_edge_list_read_alike(read, content):
    assert named(read(content)) == [["Ann Lee", "Zoë"], ["007", "Ann Lee", "Bo, Jr."]]


def test_numbers_that_do_not_start_at_zero_are_labels(read):
    h = read("9 4\n4 1000000000000\n")
    assert (h.labels, h.edges.tolist()) == ([4, 9, 10**12], [[0, 1], [0, 2]])
    assert read("3 1\n", ids="vertices").num_vertices == 4
    assert read("3 0\n", ids="numbers").labels == [0, 3]
    assert read("3 -1\n", ids="text").labels == ["3", "-1"]
    assert named(read("a\n" * 300 + "a,b\n"))[-1] == ["a", "b"]
    assert read('"0","1","2"\n"1","2","3"\n').num_vertices == 4
    assert read("7 007\n").labels == ["7", "007"]
    assert read(f"{2**63 - 1} 5\n").labels == [5, 2**63 - 1]
    assert read("v1 v2\nv3 v1\n").num_edges == 2
    assert named(read("a:b c:d\n", delimiter=":")) == [["a", "b c", "d"]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1 2\n3 -1\n", 'line 2: "-1" is not a whole number'),
        ("1 2 0.5\n", 'line 1: "0.5"'),
        ("1,2,3\n4,5,NA\n", 'line 2: "NA"'),
        ("1,2\n3 4,5\n", 'line 2: "3 4"'),
        ("1,2,3\n4,,5\n", "line 2: field 2 is empty"),
        ('a,b\n"c,d\n', "line 2: a quote is not closed"),
        ("source,target,weight\n1,2,3\n", "column 'weight'"),
        ("edge,members\n0,a\n0,b\n", 'format="incidences"'),
        ("v0,v1,note\na,b,fine\n", "column 'note'"),
        ("０ 1\n0 2\n", "line 1"),
        ("0 1 {}\n1 2 {'weight': 3}\n", "braces, as NetworkX"),
        ("e1: a b\ne2: b c\n", "a name and a colon"),
        ("# hyperdeg: 9999999999 vertices\n", "number of vertices"),
        ("#a b\nc #a\n", "start with #"),
        ("('a', 'b')\n('c', d)\n", 'line 2: "d"'),
        ("1 2\n" * 1_100_000 + "1 x\n", 'line 1100001: "x"'),
    ],
    ids=lambda value: value[:20],
)
def test_an_ambiguous_edge_list_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(hd.InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("content", "guess", "edges", "settled"),
    [
        ("left right\n1 2\n", "taken for a header", 1, {"header": True}),
        ("x1 x2\ny1 y2\n", "taken for a header", 1, {"header": True}),
        ("0,1\n" + "5,7\n" * 10, "header that pandas writes", 11, {"header": False}),
        ("Our teams\n\na b\nb c\n", "if it is a title", 3, {"header": False}),
        ('"a b"\n"b c"\n', "read as one label", 2, {"ids": "text"}),
        ("e\u0301 a\n\xe9 b\n", "look alike", 2, {"ids": "text"}),
        ("a\xa0b\nb c\n", "no-break space", 2, {"ids": "text"}),
        ("1 2\n3 4\n5 6x\n", "read as text labels", 3, {"ids": "text"}),
        ("10 3\n" + "1 2 3\n" * 10, "hMETIS header", 10, {"format": "hmetis"}),
    ],
)
def test_a_guess_is_never_silent(read, content, guess, edges, settled):
    with pytest.warns(hd.HyperdegWarning, match=guess):
        assert read(content).num_edges == edges
    assert read(content, **settled).num_edges == edges


@pytest.mark.parametrize(
    ("content", "name", "of_vertices", "of_edges"),
    [
        ("2 3 1\n9 1 2\n0.5 2 3\n", "h.hgr", None, [9, 0.5]),
        ("2 3 10\n1 2\n2 3\n5\n6\n7\n", "h.hgr", [5, 6, 7], None),
        ("1 3 2 4 1\n1 2\n2 3\n5 6 7\n", "h.patoh", [5, 6, 7], None),
        ("3 2 1\n2 7\n1 7 3 8\n2 8\n", "h.graph", None, [7, 8]),
        ("3 2 010\n5 2\n6 1 3\n7 2\n", "h.graph", [5, 6, 7], None),
    ],
)
def test_weights_are_kept(read, content, name, of_vertices, of_edges):
    h = read(content, name)
    found = [None if each is None else each.tolist() for each in (h.vertex_weights, h.edge_weights)]
    assert (named(h), found) == ([[0, 1], [1, 2]], [of_vertices, of_edges])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no hMETIS header"),
        ("1 2 7\n1\n", "weight format"),
        ("1 2\n0 1\n", "line 2.*from 1"),
        ("1 2\n1 3\n", "line 2.*header's 2"),
        ("1 2\n1\n2\n", "line 3.*only 1"),
        ("2 2\n1\n", "truncated"),
    ],
)
def test_bad_hmetis_is_refused(read, content, cause):
    with pytest.raises(hd.InputError, match=cause):
        read(content, "h.hgr")


def test_the_pair_must_match(read, tmp_path):
    with pytest.raises(hd.FileError, match=r"x-simplices\.txt is not beside it"):
        read("2\n1\n", "x-nverts.txt")
    assert named(read(gzip.compress(b"5\n3\n5\n"), "x-simplices.txt.gz")) == [[3, 5], [5]]
    for sizes, cause in (("2\n", "more vertices"), ("2\n2\n", "fewer vertices")):
        with pytest.raises(hd.FileError, match=cause):
            read(sizes, "x-nverts.txt")


def test_a_pair_of_many_pieces_is_joined(tmp_path):
    rng = np.random.default_rng(1)
    sizes = rng.integers(0, 4, 500_000)
    members = np.arange(sizes.sum())
    for name, numbers in (("nverts", sizes), ("simplices", members)):
        (tmp_path / f"x-{name}.txt").write_text("        \n".join(map(str, numbers.tolist())))
    h = hd.read(tmp_path / "x-nverts.txt")
    assert np.array_equal(h.sizes(), sizes) and np.array_equal(h.members, members)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("dtype", ["i1", ">i8", "<u8", "f4"])
def test_any_npy_of_whole_numbers_is_read(tmp_path, dtype, order):
    np.save(tmp_path / "h.npy", np.array([[3, 1], [1, 2], [9, 4]], dtype, order=order))
    for source in (tmp_path / "h.npy", io.BytesIO((tmp_path / "h.npy").read_bytes())):
        assert hd.read(source).edges.tolist() == [[1, 3], [1, 2], [4, 9]]


@pytest.mark.parametrize(
    ("array", "cause"),
    [([1, 2], "shape"), ([[1, -1]], "-1"), ([[0.5, 1]], "0.5"), ([[None]], "object"), ([[2**32]], "below")],
)
def test_an_npy_that_holds_no_edges_is_refused(tmp_path, array, cause):
    np.save(tmp_path / "h.npy", np.array(array))
    with pytest.raises(hd.InputError, match=cause):
        hd.read(tmp_path / "h.npy")


@pytest.mark.parametrize("name", ["h.npy", "h.npy.gz", "h.txt.gz", "h.parquet", "h.hgr", "h.hif"])
def test_a_truncated_file_is_refused(tmp_path, name):
    hd.write(np.arange(60).reshape(20, 3), tmp_path / name)
    data = (tmp_path / name).read_bytes()
    for size in (3, len(data) // 2, len(data) - 12):
        (tmp_path / name).write_bytes(data[:size])
        with pytest.raises(hd.InputError):
            hd.read(tmp_path / name)


@pytest.mark.parametrize(
    ("columns", "edges"),
    [
        ({"a": [3, 1], "b": [2.0, None]}, [[2, 3], [1]]),
        ({"id": [7, 8], "nodes": [[0, 2], [1]]}, [[0, 2], [1]]),
        ({"source": ["x", "y"], "target": ["y", "z"]}, [["x", "y"], ["y", "z"]]),
        ({"members": [["x", "y"], ["y"]]}, [["x", "y"], ["y"]]),
    ],
)
def test_parquet_from_pandas_is_read(tmp_path, columns, edges):
    import pandas as pd

    pd.DataFrame(columns, index=[9, 4]).to_parquet(tmp_path / "h.parquet")
    assert named(hd.read(tmp_path / "h.parquet")) == edges


def test_hmetis_is_known_by_its_content(tmp_path):
    shutil.copy(data_path("files/twocenters.hgr"), tmp_path / "circuit")
    with pytest.warns(hd.HyperdegWarning, match="hMETIS"):
        assert hd.read(tmp_path / "circuit").num_edges == 12
