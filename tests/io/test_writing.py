"""What is written reads back the same, here and in readers that share no code with ours."""

import csv
import gzip
import io
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import data_path

import hyperdeg as hd
from hyperdeg._io import formats as _formats

pytestmark = pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")

NAMES = ["h.npy", "h.txt", "h.csv", "h.tsv", "h.txt.gz", "h.npy.gz", "h.parquet", "h.hgr", "h.hif", "parts"]
TEXT = ["txt", "csv", "tsv"]
DEGREES = hd.Degrees.regular(9000, 20)
ODD_LABELS = [
    *["sep==", "SEP=."],
    *["a b", " lead", "trail ", "a,b", "a;b", "a\tb", "a|b", 'say "hi"', "'", "#tag", "%", "a # b", "```"],
    *[
        "=1+1",
        "'=1+1",
        "+1",
        "-x",
        "@me",
        "007",
        "7",
        "7.0",
        "NA",
        "[[",
        "{",
        "\ufeffx",
        "東京",
        "שלום",
        "😀",
    ],
]


def rows(h):
    return [edge.tolist() for edge in h]


def named(h):
    return [sorted((v if h.labels is None else h.labels[v] for v in edge), key=str) for edge in rows(h)]


def written(h, format):
    file = io.BytesIO()
    hd.write(h, file, format=format)
    return file.getvalue()


@pytest.mark.parametrize("name", NAMES)
def test_a_stream_and_its_hypergraph_give_one_file_that_reads_back(name, tmp_path):
    h = hd.generate(DEGREES, 3, seed=1)
    hd.write(h, tmp_path / name, threads=1)
    hd.write(hd.stream(DEGREES, 3, seed=1, chunk_edges=1), tmp_path / f"s{name}", threads=3)
    for path in (tmp_path / name, tmp_path / f"s{name}"):
        back = hd.read(path)
        assert np.array_equal(back.edges, h.edges) and back.edges.dtype == np.uint32
        assert (back.num_vertices, back.labels) == (9000, None)
    assert name == "parts" or (tmp_path / name).read_bytes() == (tmp_path / f"s{name}").read_bytes()


def test_other_readers_see_the_same_edges(tmp_path):
    import pandas as pd

    h = hd.generate(DEGREES, 3, seed=2)
    for name in NAMES:
        hd.write(h, tmp_path / name)
    seen = [
        np.load(tmp_path / "h.npy", mmap_mode="r"),
        np.load(gzip.open(tmp_path / "h.npy.gz")),  # noqa: SIM115
        np.loadtxt(tmp_path / "h.txt.gz", dtype=int),
        pd.read_csv(tmp_path / "h.csv", header=None),
        pd.read_csv(tmp_path / "h.tsv", header=None, sep="\t"),
        pd.read_parquet(tmp_path / "h.parquet"),
        np.loadtxt(tmp_path / "h.hgr", dtype=int, skiprows=1) - 1,
    ]
    assert all(np.array_equal(edges, h.edges) for edges in seen)
    assert (tmp_path / "h.hgr").read_text().startswith("60000 9000\n")


@pytest.mark.parametrize("name", [name for name in NAMES if "npy" not in name])
@pytest.mark.parametrize(
    ("edges", "n"),
    [
        ([[1, 2], [1, 2], [3, 3, 5], [5]], 9),
        ([[1, 2], [2, 3]], 4),
        ([[0, 70_000]], 70_001),
        ([[2, 3], [1, 2], [1, 3]], 4),
        ([], 0),
        ([], 3),
    ],
)
def test_loops_parallel_edges_and_isolated_vertices_survive(name, edges, n, tmp_path):
    hd.write(hd.Hypergraph.from_edges(edges, num_vertices=n), tmp_path / name)
    back = hd.read(tmp_path / name)
    assert (rows(back), back.num_vertices, back.labels) == (edges, n, None)


@pytest.mark.parametrize("name", ["h.npy", "h.parquet", "parts"])
def test_an_empty_hypergraph_keeps_its_edge_size(name, tmp_path):
    hd.write(np.zeros((0, 4), int), tmp_path / name)
    assert hd.read(tmp_path / name).edges.shape == (0, 4)


@pytest.mark.parametrize("name", ["h.hif", "h.parquet", "parts"])
@pytest.mark.parametrize("labels", [[*ODD_LABELS, "", "two\nlines", 7, -1], [2, 0, 3, 1]])
def test_labels_keep_their_order_and_type(name, labels, tmp_path):
    edges = [[1, 2], [0, 1, len(labels) - 2]]
    hd.write(hd.Hypergraph.from_edges(edges, labels=labels), tmp_path / name)
    back = hd.read(tmp_path / name)
    assert (rows(back), back.labels) == ([sorted(edge) for edge in edges], labels)


@pytest.mark.parametrize("format", TEXT)
def test_each_odd_label_survives_an_edge_list_wherever_it_stands(format, tmp_path):
    for label in ODD_LABELS:
        for edges in ([[label]], [[label, "x"], ["x", "y"]], [["x", label]], [[label, "z"], ["1", "2"]]):
            h = hd.Hypergraph.from_edges(edges)
            hd.write(h, tmp_path / f"h.{format}")
            assert [list(map(str, edge)) for edge in named(hd.read(tmp_path / f"h.{format}"))] == named(h)


_LABELS = st.sampled_from([*ODD_LABELS, "source", "target", "v0", "v1", "0", "1", "2", "id", "sep=,"])
_LABELS |= st.text("a01.e+-= \t,;|\"'#%[({`\\\x0b\x85\xa0\u2028é", min_size=1, max_size=4)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.lists(st.lists(_LABELS, min_size=1, max_size=3), min_size=1, max_size=4), st.sampled_from(TEXT))
def test_any_labels_survive_an_edge_list(edges, format):
    h = hd.Hypergraph.from_edges(edges)
    back = hd.read(io.BytesIO(written(h, format)), format=format)
    assert [list(map(str, edge)) for edge in named(back)] == named(h)


@pytest.mark.parametrize("labels", [[0, 5, 9], [1, 2, 3], [10**15, 4, 8], ["1", "2", "3"]])
def test_labels_that_are_numbers_survive_a_text_file(labels):
    h = hd.Hypergraph.from_edges([[0, 1], [1, 2]], labels=labels)
    back = hd.read(io.BytesIO(written(h, "txt")))
    assert named(back) == named(h) and back.num_vertices == 3


def test_a_csv_of_numbered_labels_is_a_plain_table():
    assert written([["10", "2"], ["2", "7"]], "csv") == b"10,2\n2,7\n"


@pytest.mark.parametrize(("format", "delimiter"), [("csv", ","), ("tsv", "\t")])
def test_no_cell_is_a_formula(format, delimiter):
    text = written([ODD_LABELS, ["y", " =2", "\t=3"]], format).decode()
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
    assert "'=1+1" in cells and len(cells) == len(ODD_LABELS) + 3
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


@pytest.mark.parametrize(
    ("edges", "name", "cause"),
    [
        ([["a\nb", "c"]], "h.csv", "cannot hold the label"),
        ([["", "c"]], "h.txt", "cannot hold the label"),
        ([["7", 7]], "h.txt", "both be written as '7'"),
        ([["\ud800", "c"]], "h.hif", "not Unicode"),
        ([[0], [1, 2]], "h.npy", "no common size"),
        ([[0], []], "h.txt", "edge is empty"),
        ([[0], []], "h.hgr", "edge is empty"),
        ([[0], []], "parts", "edge is empty"),
        ([[0]], "h.xlsx", "known format"),
        ([[0]], "h-nverts.txt", "only be read"),
        ([[0]], "absent/h.txt", "folder does not exist"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(edges, name, cause, tmp_path):
    with pytest.raises(hd.InputError, match=cause):
        hd.write(edges, tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "format", "loss"),
    [
        ({"labels": "ab"}, "npy", "cannot hold labels"),
        ({"labels": "ab"}, "hmetis", "cannot hold labels"),
        ({"labels": "abc"}, "csv", "isolated"),
        ({"num_vertices": 3}, "npy", "isolated"),
        ({"labels": [(0, 1), (1, 1)]}, "hif", "become text"),
    ],
)
def test_nothing_is_lost_in_silence(options, format, loss):
    with pytest.warns(hd.HyperdegWarning, match=loss) as caught:
        written(hd.Hypergraph.from_edges([[0, 1]], **options), format)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("format", ["hif", "parquet"])
def test_empty_edges_survive(format):
    assert rows(hd.read(io.BytesIO(written([[], [0, 1], []], format)))) == [[], [0, 1], []]


@pytest.mark.parametrize("edges", [[], [[]], [[0, 2], [1]], [ODD_LABELS, [3, "a\nb"]]])
def test_our_hif_passes_the_schema(edges):
    import jsonschema

    document = json.loads(written(edges, "hif"))
    jsonschema.validate(document, json.loads(data_path("hif/hif_schema_v0.1.0.json").read_text()))
    assert set(document) == {"network-type", "metadata", "nodes", "edges", "incidences"}
    assert len(document["incidences"]) == sum(map(len, edges))


@pytest.mark.parametrize("format", ["npy", "txt.gz", "parquet", "hif"])
def test_content_tells_the_format_where_the_name_does_not(format, tmp_path):
    hd.write([[0, 1], [1, 2]], tmp_path / "h.dat", format=format)
    assert rows(hd.read(tmp_path / "h.dat")) == [[0, 1], [1, 2]]


def test_a_text_file_object_takes_text_only():
    file = io.StringIO()
    hd.write([["é", "b"]], file)
    assert file.getvalue() == "é b\n"
    with pytest.raises(hd.FileError, match="'wb'"):
        hd.write([[0, 1]], file, format="npy")


@pytest.mark.parametrize("name", ["h.txt", "h.npy", "h.parquet"])
def test_a_shard_in_a_file_keeps_its_vertex_numbers(name, tmp_path):
    shard = hd.stream(DEGREES, 3, seed=1, chunk_edges=1).shard(2, 3)
    hd.write(shard, tmp_path / name)
    assert np.array_equal(hd.read(tmp_path / name).edges, np.concatenate(list(shard)))


@pytest.mark.parametrize("name", ["h.npy", "h.txt", "h.hgr", "h.parquet", "parts"])
def test_large_files_come_in_batches_and_report_progress(name, tmp_path):
    s, seen = hd.stream(hd.Degrees.regular(100_000, 12), 3, seed=1), []
    hd.write(s, tmp_path / name, progress=lambda *pair: seen.append(pair))
    assert seen[-1] == (400_000, 400_000)
    sizes = [batch.num_edges for batch in _formats.scan(tmp_path / name)]
    assert sum(sizes) == 400_000 and max(sizes) < 400_000
    back = hd.read(tmp_path / name, progress=lambda *pair: seen.append(pair))
    assert seen[-1][0] == seen[-1][1] > 10**6 and np.array_equal(back.edges, np.concatenate(list(s)))
