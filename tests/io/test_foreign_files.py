"""Other tools' files give their right values, at once or by the advice of a message."""

import io
import json
import re

import networkx as nx
import numpy as np
import pytest
from misreading import attempt, follow
from support import data_path, invoke_cli

import hyperdeg as hd
from hyperdeg._io.community_files import read_communities

ROWS = {row["file"]: row for row in json.loads(data_path("foreign/expected.json").read_text())}


def bookshelf(text):
    nets = text.split("NetDegree")[1:]
    return "\n".join(" ".join(pin.split()[0] for pin in net.splitlines()[1:]) for net in nets)


def set_cover(text):
    return "\n".join(line for line in text.splitlines()[4::2])


def mondriaan(text):
    lines = text.replace("weightedmatrix", "matrix").splitlines()
    return "\n".join([lines[0], lines[1].rsplit(" ", 1)[0], *(line for line in lines[2:] if " " in line)])


# What each refusal says to do, and then does.
CONVERSIONS = {
    "circuit.nets": ("a line for each NetDegree, with the first word", bookshelf),
    "scp-tiny.txt": ("remove the first line, the costs and each row's length", set_cover),
    "pace-2019.hgr": (
        '"p hs" for "p htd", and remove the first number',
        lambda text: re.sub(r"(?m)^\d+ ", "", text.replace("htd", "hs")),
    ),
    "atoms.hg": ("within each pair of brackets", lambda text: "\n".join(re.findall(r"\((.*?)\)", text))),
    "transactions.txt": ("from the first colon", lambda text: re.sub(":.*", "", text)),
    "weighted-columns.mtx": (r'"matrix" for the second word.*columns=\[2, 1\]', mondriaan),
}
ADVISED = [
    "network.dat",
    "species-by-site.csv",
    "code7.alist",
    "dense-table.txt",
    "sparse-table.txt",
    "two-sides-words.tsv",
]


def names(h, role=None):
    labels = h.labels or range(h.num_vertices)
    spans = map(range, h.offsets[:-1], h.offsets[1:])
    own = ([i for i in span if role is None or h.role_names[h.roles[i]] == role] for span in spans)
    return [sorted(str(labels[h.members[i]]) for i in span) for span in own]


def result_of(name, path, row):
    """The hypergraph of a user who does as the messages say."""
    h, said = attempt(path)
    if said:
        assert any(word in said.lower() for word in row["words"]), said
    assert said or not row.get("must_say")
    if name in CONVERSIONS:
        assert h is None and re.search(CONVERSIONS[name][0], said)
        text, options = CONVERSIONS[name][1](path.read_text()), {"columns": [2, 1]} if ".mtx" in name else {}
        h, said = attempt(io.StringIO(text), **options)
        assert not said
    elif name == "small.adjlist":
        assert h is None and "networkx.read_adjlist" in said
        h = hd.Hypergraph.from_edges(nx.read_adjlist(path))
    elif name == "array-triangle.mtx":
        import scipy.io

        assert "networkx.Graph(scipy.io.mmread(path))" in said
        h = hd.Hypergraph.from_edges(nx.Graph(scipy.io.mmread(path)))
    elif name in ADVISED:
        h = follow(path, "")
    return h


@pytest.mark.parametrize("name", [name for name, row in ROWS.items() if row["reader"] == "read"])
def test_a_hypergraph_file_gives_its_right_value(name):
    h = result_of(name, data_path(f"foreign/{name}"), row := ROWS[name])
    if "tails" in row:
        assert (names(h, "tail"), names(h, "head")) == tuple(
            list(map(sorted, row[key])) for key in ("tails", "heads")
        )
    elif name == "satlib.cnf":
        for role, sign in (("positive", 1), ("negative", -1)):
            assert names(h, role) == [
                sorted(str(abs(x) - 1) for x in edge if x * sign > 0) for edge in row["edges"]
            ]
    else:
        # A mode's name stands before its labels, and an edge list keeps the numbers that count from 1.
        rename = {
            "cube.tns": lambda label: label.split(":")[1],
            "scp-tiny.txt": lambda label: str(int(label) - 1),
        }
        found = [sorted(map(rename.get(name, str), edge)) for edge in names(h)]
        assert sorted(found) == sorted(map(sorted, row["edges"]))


@pytest.mark.parametrize("name", [name for name, row in ROWS.items() if row["reader"] == "communities"])
def test_a_community_file_gives_its_right_value(name):
    found, wanted = attempt(data_path(f"foreign/{name}"), read_communities)[0], ROWS[name]["communities"]
    assert (found if isinstance(wanted, dict) else list(found)) == wanted


def test_a_table_of_snap_has_its_header_in_a_comment():
    degrees = hd.read_degrees(data_path("foreign/outDeg.tiny.tab"))
    assert sorted(np.asarray(degrees).tolist(), reverse=True) == ROWS["outDeg.tiny.tab"]["degrees"]


def test_empty_columns_pass_through_randomize():
    row, h = ROWS["zero-columns.csv"], hd.read(data_path("foreign/zero-columns.csv"), format="matrix")
    sample = hd.randomize(h, seed=1)
    assert (names(h), sample.degrees().tolist(), sample.sizes().tolist()) == (
        row["edges"],
        row["degrees"],
        row["sizes"],
    )


@pytest.mark.parametrize(
    ("text", "format", "edges", "said"),
    [
        ("% bip dynamic\n1 1 +1 5\n2 1 +1 6\n1 1 +1 9\n1 1 -1 7\n2 1 -1 8\n", None, [["1"]], "removed"),
        ("% sym dynamic\n1 2 1\n2 3 1\n2 1 -1\n", None, [["2", "3"]], "removed"),
        ("% sym signed\n1 2 -1\n", None, [["1", "2"]], "weights"),
        ("% sym unweighted\n1 2\n1 2 -1\n", None, None, '"dynamic"'),
        ("% sym positive\n" + "1 2\n" * 500 + "1 2 3\n", None, [["1", "2"]] * 501, "weights"),
        ("1 2\n2 1\n2 3\n", "lfr", None, "one direction only"),
        ("1 2\n2 1\n2 3\n3 2\n", "txt", [["1", "2"]] * 2 + [["2", "3"]] * 2, ""),
        ("s\t\tA,1.0\tB,1.0\tA,1.0\n", "gmt", [["A", "B"]], ""),
        ("s\t\tA,0.5\n", "gmt", [["A"]], "weights"),
        ("s\tA\tB\nt\tB\tA\n", "gmt", [["B"], ["A"]], "is a member too"),
        ("s\t\tA\tB\nt\t\tB\tC\n", None, [["A", "B"], ["B", "C"]], "gene sets"),
        (
            "user;tag\n7;a\n1,400;b\n",
            "parts",
            [["tag:a", "user:7"], ["tag:b", "user:1,400"]],
            "line 3.*among numbers",
        ),
        ("1,2\t3\n4\t5,6\n", None, [["1", "2", "3"], ["4", "5", "6"]], "looks like a list of directed"),
        ("s A B\n", "gmt", None, "tabs between"),
        (";2001;2002\na;0,5;0\nb;0;1.200\nc;0;0\n", "counts", [["a"], ["b"]], ""),
        ("sp,2001,2002\na,3,0\nb,0,2\n", "counts", [["a", "sp"], ["b", "sp"]], "header=True"),
        ("sp,p,Total\na,3,3\nb,0,0\n", "counts", [["a"], ["a"]], r"columns=\[2\]"),
        ("sp,p,q\na,3,NA\n", "counts", None, '"NA" in column 3'),
        ("sp,p,q\na,3,-1\n", "counts", None, '"-1" in column 3'),
        ("0 1\n0 2\n", "matrix", None, 'format="counts"'),
        ('{"incidences": [{"edge": 0, "node": "a"}, {"edge": 0, "node": "a"}]}', None, [["a"]], ""),
        ('{"edge-data": {"0": {"timestamp": "2020"}}, "edge-dict": {"0": ["a"]}}', None, [["a"]], "times"),
        (
            '[{"hypergraph_type": "TemporalHypergraph"}, '
            '{"type": "edge", "interaction": ["a"], "metadata": {"time": 0}}]',
            None,
            [["a"]],
            "times",
        ),
        ("node,edge,time\na,0,5\n", None, [["a"]], "times"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_each_kind_of_fault(text, format, edges, said):
    h, message = attempt(io.StringIO(text), format=format)
    assert (h and names(h)) == edges and (re.search(said, message) if said else not message)


@pytest.mark.parametrize(
    "text",
    [
        '{"node-data": {"7": {"community": 2}, "8": {"community": 1}}, '
        '"edge-data": {"e": {"weight": 3}}, "edge-dict": {"e": [7, 8]}}',
        '[{"hypergraph_type": "Hypergraph"}, {"type": "node", "idx": 8, "metadata": {"community": 1}}, '
        '{"type": "node", "idx": 7, "metadata": {"community": 2}}, '
        '{"type": "edge", "interaction": [7, 8], "metadata": {"weight": 3}}]',
    ],
    ids=["xgi", "hypergraphx"],
)
def test_the_json_of_libraries_keeps_communities_and_weights(text):
    h, said = attempt(io.StringIO(text))
    assert (h.communities.tolist(), h.edge_weights.tolist(), said) == ([2, 1], [3], "")


def test_an_irregular_alist_is_padded():
    hd.write([list(range(1200)), *([v] for v in range(1200))], file := io.StringIO(), format="alist")
    lines = file.getvalue().splitlines()
    assert {len(line.split()) for line in lines[-1201:]} == {1200}


@pytest.mark.parametrize("simplify", [[], ["--simplify"]])
def test_randomize_keeps_the_attributes_from_hif_to_hif(simplify, tmp_path):
    edges = {"p": "abc", "twin": "abc", "q": "cd", "r": "def", "s": "af"}
    edges = edges if simplify else {name: edges[name] for name in "pqrs"}
    document = {
        "metadata": {"name": "papers"},
        "nodes": [{"node": v, "attrs": {"age": ord(v)}} for v in "gfedcb"],
        "edges": [{"edge": name, "weight": 2, "attrs": {"time": name * 2}} for name in edges if name != "s"],
        "incidences": [{"edge": name, "node": v} for name, edge in edges.items() for v in edge],
    }
    (tmp_path / "in.json").write_text(json.dumps(document))
    result = invoke_cli("randomize", tmp_path / "in.json", "-o", tmp_path / "out.hif", "--seed", 1, *simplify)
    assert result.exit_code == 0 and "warning" not in result.stderr
    out = json.loads((tmp_path / "out.hif").read_text())
    assert out["metadata"]["name"] == "papers" and out["nodes"] == [*document["nodes"], {"node": "a"}]
    assert out["edges"] == [*(each for each in document["edges"] if each["edge"] != "twin"), {"edge": "s"}]
    assert [each["edge"] for each in out["incidences"]] == list("pppqqrrrss")
    assert sorted(each["node"] for each in out["incidences"]) == sorted("abccddefaf")
