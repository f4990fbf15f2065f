"""Roles and weights in files, from a hypergraph and from a stream."""

import csv
import io
import json
import tracemalloc
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from misreading import attempt
from support import data_path

import hyperdeg as hd

pytestmark = pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning", "ignore:.*no cycle")

STORED = Path(__file__).parents[1] / "stored"
MAIL = hd.Hypergraph.from_roles(tail=[[0], [1, 2], [3]], head=[[1, 2], [3], [0, 1, 3]])
CLAUSES = hd.Hypergraph.from_roles(positive=[[0, 2], [], [1]], negative=[[1], [0, 2], []])
TAGS = hd.Hypergraph.from_roles(user=[[0], [1], [0]], film=[[2], [2], [3]], tag=[[4], [5], [5]])
WEIGHTED = hd.Hypergraph.from_edges([[0, 1], [1, 2]], vertex_weights=[4, 0, 6], edge_weights=[7, 8])


def sides(h):
    """For each edge, the names of its members in each role."""
    names = [str(v if h.labels is None else h.labels[v]) for v in h.members.tolist()]
    spans = map(range, h.offsets[:-1], h.offsets[1:])
    return [
        [sorted(names[i] for i in span if h.roles[i] == r) for r in range(len(h.role_names))]
        for span in spans
    ]


def written(h, format, **options):
    hd.write(h, file := io.StringIO(), format=format, **options)
    return file.getvalue()


def read(text, format=None, **options):
    return hd.read(io.StringIO(text), format=format, **options)


def listed(values):
    return None if values is None else values.tolist()


@pytest.mark.parametrize(
    ("h", "format", "text"),
    [
        (MAIL, "directed", "0\t1,2\n1,2\t3\n3\t0,1,3\n"),
        (CLAUSES, "cnf", "p cnf 3 3\n1 3 -2 0\n-1 -3 0\n2 0\n"),
        (TAGS, "parts", "# hyperdeg: 6 vertices in roles\nuser,film,tag\n0,2,4\n1,2,5\n0,3,5\n"),
        (
            TAGS,
            "tns",
            '# hyperdeg: {"modes": ["user", "film", "tag"], "weighted": false, '
            '"starts": [0, 2, 4], "vertices": 6}\n1 1 1 1\n2 1 2 1\n1 2 2 1\n',
        ),
        (
            MAIL[:1],
            "incidences",
            "# hyperdeg: 4 vertices by incidence\nnode,edge,role\n0,0,tail\n1,0,head\n2,0,head\n",
        ),
        (WEIGHTED, "hmetis", "2 3 11\n7 1 2\n8 2 3\n4\n0\n6\n"),
        (WEIGHTED, "patoh", "1 3 2 4 3\n7 1 2\n8 2 3\n4\n0\n6\n"),
        (WEIGHTED, "metis", "3 2 11\n4 2 7\n0 1 7 3 8\n6 2 8\n"),
    ],
)
def test_each_layout_is_that_of_its_specification(h, format, text):
    assert written(h, format) == text
    back = read(text, format)
    assert back.equals(h, ordered=True) and back.role_names == h.role_names
    assert (listed(back.vertex_weights), listed(back.edge_weights)) == (
        listed(h.vertex_weights),
        listed(h.edge_weights),
    )


def test_each_part_has_its_own_labels():
    h = read("user,film\n14,14\n7,14\n", "parts")
    assert h.labels == ["user:7", "user:14", "film:14"] and h.edges.tolist() == [[1, 2], [0, 2]]
    assert written(h, "parts").splitlines()[1:] == ["user,film", "14,14", "7,14"]
    assert written(h, "tns").splitlines()[1:] == ["14 14 1", "7 14 1"]


@pytest.mark.parametrize(
    "text", ["source,target\na,b\nb,c\n", "to;from\nb;a\nc;b\n", "a b\nb c\n", "a\tb\nb\tc\n"]
)
def test_arcs_are_directed_edges(text):
    assert sides(read(text, "directed")) == [[["a"], ["b"]], [["b"], ["c"]]]


@pytest.mark.parametrize("first", ["0", "1,2", "a"])
def test_a_first_edge_with_no_senders_is_no_header(first):
    assert sides(read(f"\t{first}\nb,c\td\ne\t\n", "directed"))[0] == [[], first.split(",")]


@pytest.mark.parametrize("name", ["metabolic_iaf1260b", "congress_bills_S_104", "qna_math"])
def test_real_directed_files_read_as_they_come(name):
    path = data_path(f"roles/{name}.tsv")
    wanted = [
        [sorted(filter(None, side.split(","))) for side in line.split("\t")]
        for line in path.read_text().splitlines()
    ]
    h = hd.read(path)
    assert h.role_names == ("tail", "head") and sides(h) == wanted


def test_real_annotated_partite_and_signed_files_read_as_they_come():
    path, wanted = data_path("roles/enron-roles.csv"), {}
    for node, edge, role in list(csv.reader(path.read_text().splitlines()))[1:]:
        wanted.setdefault(int(edge), [[], [], []])[int(role)].append(node)
    assert sides(hd.read(path)) == [list(map(sorted, wanted[edge])) for edge in sorted(wanted)]
    path = data_path("roles/umls.tsv")
    rows = [line.split("\t") for line in path.read_text().splitlines()]
    assert sides(hd.read(path, format="parts")) == [
        [[f"part{c}:{x}"] for c, x in enumerate(row, 1)] for row in rows
    ]
    path = data_path("local/bmc-ibm-5.cnf")
    clauses = [list(map(int, line.split()[:-1])) for line in path.read_text().splitlines()[1:]]
    assert sides(hd.read(path)) == [
        [sorted(str(abs(x) - 1) for x in c if x * sign > 0) for sign in (1, -1)] for c in clauses
    ]


def test_a_clause_may_span_lines_and_pieces(monkeypatch):
    monkeypatch.setattr(
        "hyperdeg._io.text.InputFile.whole_lines", lambda file: file.read_all().splitlines(True)
    )
    assert sides(read("c x\np cnf 3 2\n1\n-2\n 3 0 -1\n0\n")) == [[["0", "2"], ["1"]], [[], ["0"]]]


@pytest.mark.parametrize(
    ("format", "text", "cause"),
    [
        ("cnf", "p cnf 2 1\n1 3 0\n", '"3" is not a literal'),
        ("cnf", "p cnf 2 3\n1 2 0\n", "truncated"),
        ("tns", "1 2 1\n1 1\n", "line 2.*2 modes"),
        ("parts", "user,film\n1,2\n3,\n", 'line 3.*role "film"'),
        ("directed", "1,2\t3\n4\t5\n6\n", "line 3.*lacks a side"),
        ("directed", "1,,2\t3\n", "comma"),
    ],
)
def test_damage_is_refused(format, text, cause):
    with pytest.raises(hd.InputError, match=cause):
        read(text, format)


@pytest.mark.parametrize(
    ("h", "format"), [([[0, 1]], "directed"), (MAIL, "cnf"), (MAIL, "parts"), ([[0, 1]], "tns")]
)
def test_a_format_refuses_roles_that_are_not_its_own(h, format):
    with pytest.raises(hd.InputError, match="needs"):
        written(h, format)


@pytest.mark.parametrize("h", [MAIL, TAGS, WEIGHTED])
def test_our_hif_passes_the_schema(h):
    import jsonschema

    document = json.loads(written(h, "hif"))
    assert document["network-type"] == ("directed" if h is MAIL else "undirected")
    if h is MAIL:
        assert [each["direction"] for each in document["incidences"][:3]] == ["tail", "head", "head"]
    jsonschema.validate(document, json.loads(data_path("hif/hif_schema_v0.1.0.json").read_text()))


def described(h):
    n, m = h.num_vertices, len(h)
    more = {"communities": ["b", "a"] * (n // 2) + ["c"] * (n % 2)}
    return hd.Hypergraph.from_edges(h, vertex_weights=range(n), edge_weights=np.arange(m) + 2, **more)


STREAMED = [(MAIL, name) for name in ("h.directed", "h.hif", "h.parquet", "incidences", "folder")]
STREAMED += [(TAGS, "h.parts"), (TAGS, "h.tns"), (CLAUSES, "h.cnf"), (described(MAIL), "h.hif")]
STREAMED += [(described(TAGS), "folder"), *((WEIGHTED, f"h.{suffix}") for suffix in ("hgr", "u", "graph"))]


@pytest.mark.parametrize(("h", "name"), STREAMED)
@pytest.mark.parametrize("shuffles", [False, True])
def test_an_enlarged_stream_reads_back(h, name, shuffles, tmp_path, monkeypatch):
    monkeypatch.setattr("hyperdeg._io.formats.outgoing.BATCH_MEMBERS", 64)
    options = {"format": name} if name == "incidences" else {"parts": 3} if name == "folder" else {}
    hd.write(hd.enlarge_stream(h, 50, seed=1), path := tmp_path / name, shuffle_edges=shuffles, **options)
    back, big = hd.read(path), hd.enlarge(h, 50, seed=1)
    assert back.equals(big, ordered=not shuffles and name != "h.graph")
    assert (listed(back.vertex_weights), listed(back.communities)) == (
        listed(big.vertex_weights),
        listed(big.communities),
    )
    if h.edge_weights is not None:
        found, wanted = (Counter(zip(map(tuple, g), g.edge_weights, strict=True)) for g in (back, big))
        assert found == wanted
    allowed = {"fingerprint": True, "allow_overlap": True} if h.role_names else {"fingerprint": True}
    assert hd.verify(path, **allowed).fingerprint == hd.verify(big, **allowed).fingerprint


@pytest.mark.parametrize("name", ["h.hgr", "h.hif", "folder", "communities"])
def test_a_stream_holds_nothing_for_each_vertex(name, tmp_path, monkeypatch):
    monkeypatch.setattr("hyperdeg._io.formats.outgoing.BATCH_MEMBERS", 1 << 11)
    h = hd.Hypergraph.from_edges(
        [[0, 1]], num_vertices=1000, vertex_weights=range(1000), communities=["a", "b"] * 500
    )
    s, write = hd.enlarge_stream(h, 500, seed=1), hd.write_communities if name == "communities" else hd.write
    write(h, tmp_path / f"small-{name}")
    tracemalloc.start()
    write(s, tmp_path / name)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * s.num_vertices


@pytest.mark.parametrize("make", [lambda h: hd.enlarge_stream(h, 3, seed=1), lambda h: h])
def test_a_folder_is_not_resumed_from_another_input(make, tmp_path):
    h = described(MAIL)
    hd.write(make(h), tmp_path / "folder")
    turned = hd.Hypergraph.from_edges(h)
    turned.role_names = ("head", "tail")
    others = [
        hd.Hypergraph.from_edges(h, **{name: getattr(h, name)[::-1]})
        for name in ("vertex_weights", "edge_weights", "communities")
    ]
    for other in [*others, turned, h[[1, 0, 2]]]:
        with pytest.raises(hd.FileError, match="another run"):
            hd.write(make(other), tmp_path / "folder")


@pytest.mark.parametrize(
    "name", ["_roles-00001-of-00002.bin", "_edge_weights-00000-of-00002.bin", "_vertex_weights.npy"]
)
def test_damage_beside_a_part_is_found_and_mended(name, tmp_path):
    hd.write(h := described(MAIL), tmp_path, parts=2)
    whole = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(whole[:-1] + bytes([whole[-1] ^ 1]))
    assert name in attempt(tmp_path)[1]
    hd.write(h, tmp_path)
    assert (tmp_path / name).read_bytes() == whole


@pytest.mark.parametrize("name", ["roles-v3.parquet", "roles-parts-v1"])
def test_stored_roles_open(name):
    h = hd.read(STORED / name)
    assert sides(h) == [[["0"], ["1", "2"]], [["1", "2"], ["3"]], [["3"], ["0", "1", "3"]]]
    assert name.endswith("parquet") or (listed(h.vertex_weights), listed(h.edge_weights)) == (
        [0, 1, 2, 3],
        [2, 3, 4],
    )


SENDERS = hd.Roles(tail=[2] * 3000, head=[4] * 3000)
PARTS = hd.Roles.parts(user=[3] * 2000, film=[2] * 3000, tag=[6] * 1000)
NAMED_PARTS = hd.Roles.parts(user={"7": 2, "14": 1}, film={"14": 2, "3": 1})


@pytest.mark.parametrize(
    ("roles", "shape", "name"),
    [
        *(
            (SENDERS, {"k": (1, 2)}, name)
            for name in ("h.directed", "h.hif", "h.parts", "h.parquet", "folder")
        ),
        *((SENDERS, {"sizes": {(1, 1): 2000, (2, 5): 2000}}, name) for name in ("h.directed", "folder")),
        *(
            (parts, {"k": (1,) * len(parts.names)}, name)
            for parts in (PARTS, NAMED_PARTS)
            for name in ("h.parts", "h.tns")
        ),
    ],
)
def test_a_stream_of_roles_is_written_and_verified(roles, shape, name, tmp_path):
    s = hd.stream(roles, **shape, seed=1, chunk_edges=500)
    hd.write(s, path := tmp_path / name)
    assert hd.read(path).equals(hd.generate(roles, **shape, seed=1))
    assert hd.verify(s, roles, **shape) and hd.verify(path, roles, **shape)
    if name == "h.tns" and roles is PARTS:
        assert np.loadtxt(path).max(axis=0).tolist() == [2000, 3000, 1000, 1]


@pytest.mark.parametrize("name", ["h.hif", "folder"])
def test_a_file_remembers_the_composition(name, tmp_path):
    h = hd.Hypergraph.from_edges([[0, 1, 2], [1, 2, 3]], communities=[0, 0, 0, 1])
    h.report = hd.Report(route="communities", composition="strict")
    hd.write(h, tmp_path / name)
    assert hd.verify(tmp_path / name).mixing == hd.verify(hd.read(tmp_path / name)).mixing == 0.5


@pytest.mark.parametrize("format", ["directed", "incidences", "parts", "tns"])
def test_the_text_of_shards_joins_to_the_whole(format, capsys):
    s = hd.stream(hd.Roles(tail=[2] * 150_000, head=[4] * 150_000), k=(1, 2), seed=1, chunk_edges=500)
    for index in range(3):
        hd.write(s.shard(index, 3), "-", format=format)
    is_whole = capsys.readouterr().out == written(s, format)
    assert len(s) > 2 and is_whole
