"""The formats of partitioners, solvers, codes and sparse matrices: their layouts, and what they refuse."""

import io
import json
import re
import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import hyperdeg as hd
from hyperdeg._io.formats.registry import FORMATS

pytestmark = pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")

SMALL = hd.Hypergraph.from_edges([[0, 1, 3], [1, 3]], num_vertices=5)
BANNER = "%%MatrixMarket matrix "
LAYOUTS = {
    "patoh": "1 5 2 5\n1 2 4\n2 4\n",
    "pace": "p hs 5 2\n1 2 4\n2 4\n",
    "mtx": BANNER + "coordinate pattern general\n% rows are vertices, columns are edges\n"
    "5 2 5\n1 1\n2 1\n4 1\n2 2\n4 2\n",
    "alist": "5 2\n2 3\n1 2 0 2 0\n3 2\n1 0\n1 2\n0 0\n1 2\n0 0\n1 2 4\n2 4 0\n",
    "matrix": "1 0\n1 1\n0 0\n1 1\n0 0\n",
    "incidences": "# hyperdeg: 5 vertices by incidence\nnode,edge\n0,0\n1,0\n3,0\n1,1\n3,1\n",
}


def rows(h):
    return [edge.tolist() for edge in h]


def named(h):
    return [sorted((v if h.labels is None else h.labels[v] for v in edge), key=str) for edge in rows(h)]


def written(h, format):
    hd.write(h, file := io.StringIO(), format=format)
    return file.getvalue()


def read(text, format=None, **options):
    return hd.read(io.StringIO(text), format=format, **options)


@pytest.mark.parametrize(("format", "text"), LAYOUTS.items(), ids=LAYOUTS)
def test_each_layout_is_that_of_its_specification(format, text):
    assert written(SMALL, format) == text
    for saved in (text, text.replace("\n", "\r\n"), text.replace(" ", "\t").replace("\t", " ", 4).rstrip()):
        assert (rows(h := read(saved, format)), h.num_vertices, h.labels) == (rows(SMALL), 5, None)


def test_a_metis_graph_has_a_line_for_each_vertex():
    text = written(hd.Hypergraph.from_edges([[0, 1], [1, 3]], num_vertices=5), "metis")
    assert text == "5 2\n2\n1 4\n\n2\n\n"
    for saved in (text, text.rstrip(), text + "\n\n"):
        assert (rows(h := read(saved, "metis")), h.num_vertices) == ([[0, 1], [1, 3]], 5)


@pytest.mark.parametrize("name", ["h.patoh", "h.u", "h.pace", "h.mtx.gz", "h.alist", "h.graph", "incidences"])
def test_a_stream_of_many_pieces_reads_back_by_its_name(name, tmp_path):
    s = hd.stream(hd.Degrees.regular(100_000, 14), 2, seed=1)
    hd.write(s, path := tmp_path / name, format=None if "." in name else name)
    edges, back = np.concatenate(list(s)), hd.read(path)
    if name == "h.graph":
        edges, found = (np.unique(pairs.astype(np.int64) @ [10**6, 1]) for pairs in (edges, back.edges))
    assert np.array_equal(edges, found if name == "h.graph" else back.edges) and back.num_vertices == 100_000
    assert hd.verify(path, hd.Degrees.regular(100_000, 14), k=2)


@pytest.mark.parametrize("format", ["patoh", "metis", "alist", "hmetis"])
def test_a_long_file_is_known_by_its_start(format, tmp_path):
    hd.write(hd.generate(hd.Degrees.regular(100_000, 16), 2, seed=1), tmp_path / "h.txt", format=format)
    with pytest.warns(hd.HyperdegWarning, match=f'format="{format}" if it is'):
        assert hd.read(tmp_path / "h.txt").edges.shape == (800_000, 2)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.sets(st.integers(0, 6), min_size=1), min_size=1, max_size=6), st.sampled_from(list(LAYOUTS))
)
def test_any_hypergraph_reads_back(edges, format):
    h = hd.Hypergraph.from_edges(edges, num_vertices=7)
    assert (rows(back := read(written(h, format), format)), back.num_vertices) == (rows(h), 7)


@pytest.mark.parametrize("format", ["mtx", "alist", "matrix"])
def test_empty_edges_survive(format):
    assert rows(read(written([[], [0, 1], []], format), format)) == [[], [0, 1], []]


@pytest.mark.parametrize("name", ["h.csv", "h.tsv", "h.txt"])
@pytest.mark.parametrize("format", ["matrix", "incidences"])
@pytest.mark.parametrize(
    "labels",
    [
        ["a b", "=1+1", "C#"],
        ["#x", "NA", 'é"'],
        [-1, 0, 7],
        [3, 1, 2],
        ["x", "no", "1"],
        ["edge", "node", "0"],
    ],
)
def test_tables_keep_labels(labels, format, name, tmp_path):
    h = hd.Hypergraph.from_edges([[0, 1], [0, 1, 2], [2]], labels=labels)
    hd.write(h, tmp_path / name, format=format)
    assert named(hd.read(tmp_path / name, format=format)) == named(h)


def test_pandas_reads_our_tables(tmp_path):
    import pandas as pd

    h = hd.Hypergraph.from_edges([["C#", "F#"], ["F#", "Go"]])
    for format in ("csv", "matrix", "incidences"):
        hd.write(h, tmp_path / f"{format}.csv", format=format)
    assert pd.read_csv(tmp_path / "csv.csv", header=None, comment="#").values.tolist() == named(h)
    assert named(hd.from_pandas(pd.read_csv(tmp_path / "incidences.csv"))) == named(h)
    assert pd.read_csv(tmp_path / "matrix.csv", index_col=0).loc["F#"].tolist() == [1, 1]


@pytest.mark.parametrize("format", ["txt", "csv", "tsv"])
def test_any_integer_label_comes_back_as_one(format):
    h = hd.Hypergraph.from_edges([[0, 1], [1, 2]], labels=[-1, 2**64 - 1, 5])
    assert read(written(h, format), format).labels == h.labels
    assert read("-1 4\n4 5\n", ids="numbers").labels == [-1, 4, 5]


def test_scipy_reads_our_matrix_market():
    h = hd.Hypergraph.from_edges([[0, 2, 2], [], [1, 2]], num_vertices=4)
    theirs = scipy.io.mmread(io.StringIO(written(h, "mtx")))
    assert theirs.toarray().tolist() == [[1, 0, 0], [0, 0, 1], [2, 0, 1], [0, 0, 0]]


@pytest.mark.parametrize("store", [np.asarray, scipy.sparse.csr_array, scipy.sparse.csc_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
def test_we_read_the_matrix_market_of_scipy(store, symmetry):
    cells = np.random.default_rng(1).integers(0, 2, (7, 5 if symmetry == "general" else 7))
    lower = np.tril(cells, -1)
    if symmetry != "general":
        cells = {"symmetric": lower + lower.T + np.eye(7), "hermitian": 1j * (lower - lower.T)}.get(
            symmetry, lower - lower.T
        )
    scipy.io.mmwrite(file := io.BytesIO(), store(cells), symmetry=symmetry)
    for columns, matrix in (([1, 2], cells), ([2, 1], cells.T)):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*has weights")
            h = read(file.getvalue().decode(), columns=columns)
        assert np.array_equal(hd.to_scipy(h).toarray(), matrix != 0)


def test_a_symmetric_matrix_may_be_a_graph():
    text = BANNER + "coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n"
    with pytest.warns(hd.HyperdegWarning, match=r'format="txt", header=True, columns=\[1, 2\]'):
        assert rows(read(text)) == [[1], [0, 2], [1]]
    assert named(read(text, "txt", header=True, columns=[1, 2])) == [[1, 2], [2, 3]]


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("patoh", "% c\n0 3 2 4 3 2\n9 0 1\n9 1 2\n1 1 1 1\n1 1\n"),
        ("metis", "3 2 111 2\n1 4 4 2 7\n1 4 4 1 7 3 8\n1 4 4 2 8\n"),
        ("hgf", "3 2\n1=0.5 2=1\n2=1 3=1\n"),
        ("mtx", BANNER + "coordinate real general\n3 2 5\n1 1 2.5\n2 1 1\n3 1 0\n2 2 1\n3 2 1\n"),
        ("konect", "% bip positive\n1 8 2\n2 8 1\n2 9 1\n3 9 1\n"),
        ("konect", "% sym positive\n1 2 4 1700000000\n2 3 1 1700000001\n"),
        ("incidences", "node,edge,weight\n0,0,1\n1,0,2\n1,1,1\n2,1,1\n"),
        ("lists", '{"nodes": [0, 1], "weight": 2}\n{"nodes": [1, 2], "weight": 1}\n'),
        (
            "hif",
            json.dumps(
                {
                    "incidences": [
                        {"edge": i // 2, "node": (i + 1) // 2, "attrs": {"weight": 3}} for i in range(4)
                    ]
                }
            ),
        ),
    ],
)
def test_weights_that_a_hypergraph_cannot_hold_are_left_out_with_a_warning(format, text):
    with pytest.warns(hd.HyperdegWarning, match="has weights"):
        assert rows(read(text, format)) == [[0, 1], [1, 2]]


@pytest.mark.parametrize(
    ("format", "text", "cause"),
    [
        ("patoh", "2 3 1 2\n1 2\n", "line 1.*no PaToH header"),
        ("patoh", "1 3 1 3\n1 2\n", "2 pins.*promises 3"),
        ("patoh", "0 3 1 2\n1 3\n", 'line 2: "3" is not a vertex'),
        ("patoh", "1 3 1 2 1\n1 2\n1 1\n", "truncated.*3 vertex weights"),
        ("pace", "p hs 3 2\n1 2\n", "truncated.*2 edges"),
        ("pace", "p cnf 3 1\n1 -2 0\n", "no PACE header"),
        ("metis", "3 2\n2\n3\n2\n", "only one of its ends"),
        ("metis", "3 1\n2\n1 3\n2\n", "2 edges.*promises 1"),
        ("metis", "3 2\n2\n1 3\n", "truncated"),
        ("metis", "2 1\n1 2\n1\n", "line 2.*own neighbour"),
        ("metis", "2 1 1\n2\n1 1\n", "line 2.*no weight"),
        ("alist", "2 2\n1 1\n1 1\n1 1\n1\n2\n2\n1\n", "disagree"),
        ("alist", "2 2\n1 1\n1 1\n1 1\n1\n2\n1\n", "truncated"),
        ("alist", "2 1\n1 2\n1 5\n", 'line 3: "5"'),
        ("mtx", BANNER + "coordinate pattern general\n2 2 2\n1 1\n", "truncated.*2 entries"),
        ("mtx", BANNER + "coordinate pattern general\n2 2 1\n1 3\n", 'line 3: "3" is not a column'),
        ("mtx", BANNER + "coordinate pattern general\n2 4000000000 1\n1 3\n", "nearly all of them empty"),
        ("mtx", "2 2 1\n1 1\n", "no Matrix Market banner"),
        ("matrix", "1 0 1\n0 1\n", "line 2.*2 cells"),
        ("matrix", "1,0,NA\n0,1,1\n", 'line 1: "NA" in column 3'),
        ("matrix", ",a,b\nann,1,0\nann,0,1\n", 'line 3.*"ann"'),
        ("incidences", "node,edge\n1,2\n3,\n", "line 3.*lacks"),
        ("incidences", "1 2 3\n4 5 6\n", "columns="),
        ("konect", "% sym unweighted\n1 2\n3\n", "one vertex"),
        ("lists", '[["a"], ["b"', "not closed"),
        ("lists", '["a", null]\n', '"null" is no vertex'),
        ("lists", '{"u": 1, "v": 2}\n{"u": 2, "v": 3}\n', "columns="),
        ("xgi", '{"edge-dict": {"0": "ab"}}', "each edge as a list"),
    ],
)
def test_damage_is_refused_with_its_place(format, text, cause):
    with pytest.raises(hd.InputError, match=cause):
        read(text, format)


@pytest.mark.parametrize(
    ("edges", "format", "cause"),
    [
        ([[0, 1, 2]], "metis", "only graphs"),
        ([[0, 1], [0, 1]], "metis", "0 and 1 have parallel edges"),
        ([[0, 1], [1, 1]], "metis", "edge 1 is a loop"),
        ([[0, 0]], "alist", "edge 0 is a loop"),
        ([[0, 0]], "matrix", "edge 0 is a loop"),
        ([[0], []], "pace", "edge is empty"),
        ([[0], []], "incidences", "edge is empty"),
        ([[0]], "konect", "only be read"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(edges, format, cause, tmp_path):
    with pytest.raises(hd.InputError, match=cause):
        hd.write(edges, tmp_path / "h.txt", format=format)
    assert not list(tmp_path.iterdir())


def test_incidences_in_any_order_and_with_any_names():
    text = "paper\tyear\tauthor\nq\t2001\t7\np\t2002\t5\nq\t2001\t5\n"
    assert named(read(text, "incidences", columns=["author", "paper"])) == [[5, 7], [5]]
    with pytest.warns(hd.HyperdegWarning, match=r"columns=\[2, 1\] if not"):
        assert named(read("1 900\n2 5\n3 900\n", "incidences")) == [[2], [1, 3]]
    assert named(read("1 900\n2 5\n3 900\n", "incidences", columns=[2, 1])) == [[900], [5], [900]]


def test_records_give_the_keys_that_are_chosen():
    assert rows(read('{"u": 0, "v": 1, "t": 9}\n{"u": 1, "v": 2, "t": 8}\n', columns=["u", "v"])) == [
        [0, 1],
        [1, 2],
    ]


def test_a_file_object_that_keeps_its_pieces_gets_them_whole():
    class Keeper(list):
        write = list.append

    h = hd.generate(hd.Degrees.regular(100_000, 30), 3, seed=1)
    hd.write(h, pieces := Keeper(), format="hmetis")
    assert b"".join(pieces).decode() == written(h, "hmetis")


def test_the_manual_and_the_docstrings_follow_the_declarations():
    page = (Path(__file__).parents[2] / "docs" / "formats.md").read_text("utf-8")
    for entry in FORMATS.values():
        suffixes = " ".join(f"`.{suffix}`" for suffix in entry.suffixes)
        cells = [
            f"`{entry.name}`" + ", read only" * (not entry.write),
            suffixes,
            entry.known_by,
            *entry.holds,
        ]
        assert re.sub(" +", " ", f"| {' | '.join(cells)} |") in page
        assert f'"{entry.name}"' in hd.read.__doc__ and (f'"{entry.name}"' in hd.write.__doc__) == bool(
            entry.write
        )
