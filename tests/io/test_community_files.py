"""Communities travel with their hypergraph: in their own file, in folders of parts and in HIF."""

import gzip
import io
import json
import re

import jsonschema
import numpy as np
import pytest
from misreading import attempt
from support import data_path

import hyperdeg as hd
from hyperdeg._io.community_files import read_communities

EDGES = [[0, 1, 2], [2, 3], [1, 4]]
LABELS = [None, ["a b", "=1", "é", 'd,"e', "007", "alone"], [5, 4, 3, 2, 1, 0]]
COMMUNITIES = [[7, 7, 0, 3, 3, 0], ["New York", "=x", "=x", "a,b", "07", "a,b"], [-1, 2**40, -1, 0, 0, 0]]
each_kind = pytest.mark.parametrize(
    ("labels", "communities"), [(labels, communities) for labels in LABELS for communities in COMMUNITIES]
)


def small(labels=None, communities=COMMUNITIES[0]):
    return hd.Hypergraph.from_edges(EDGES, num_vertices=6, labels=labels, communities=communities)


def planted(make=hd.stream, **options):
    options = {"communities": 6, "mixing": 0.25, "seed": 1, **options}
    return make(hd.Degrees.regular(3000, 4), sizes={2: 3000, 3: 2000}, **options)


def test_partitioners_get_one_number_a_line(tmp_path, monkeypatch):
    monkeypatch.setattr("hyperdeg._io.formats.outgoing.BATCH_MEMBERS", 1024)
    h = planted(hd.generate)
    expected = "".join(f"{community}\n" for community in h.communities)
    for source in (h, planted(), planted().shard(1, 3)):
        hd.write_communities(source, text := io.StringIO())
        assert text.getvalue() == expected
    hd.write_communities(h, tmp_path / "truth.txt.gz")
    assert gzip.decompress((tmp_path / "truth.txt.gz").read_bytes()).decode() == expected


@each_kind
@pytest.mark.parametrize("name", ["truth.txt", "truth.csv"])
def test_the_file_is_read_back(labels, communities, name, tmp_path):
    hd.write_communities(small(labels, communities), tmp_path / name)
    expected = communities if labels is None else dict(zip(map(str, labels), communities, strict=True))
    assert read_communities(tmp_path / name) == expected
    assert small(labels, tmp_path / name).communities.tolist() == communities


@pytest.mark.parametrize(
    "text",
    [
        "vertex,community\nann,1\n\nbo,0\n  \ncy,1\n,\n,\n",
        "vertex,community,\nann,1,\nbo,0,\ncy,1,\n",
        "sep=;\nann;1\nbo;0\ncy;1\n",
        "Our classes\n\nvertex,community\nann,1\nbo,0\ncy,1\n",
        "Details,Values\nnode,cluster\nann,1\nbo,0\ncy,1\n",
        "```csv\nvertex,community\nann,1\nbo,0\ncy,1\n```\n",
        '```json\n{"ann": 1, "bo": 0, "cy": 1}\n```\n',
        "ann,1 # x\n# cy left\nbo,0\ncy,1\n",
        "Remarks,community,node\nnew,1,ann\n,0,bo\n3 times,1,cy\n",
        "ann,1,checked\nbo,0\ncy,1,ask again\n",
        ",name,cluster\n0,ann,1\n1,bo,0\n2,cy,1\n",
        "vertex,community\nann,1\nbo,0\nvertex,community\ncy,1\n",
        "ann|1\nbo|0\ncy|1\n",
        "ann 1.0\nbo\t0.0\ncy 1.0\n",
        "ann,1.000000000000000000e+00\nbo,0.000000000000000000e+00\ncy,1.000000000000000000e+00\n",
    ],
)
def test_a_file_is_read_as_people_save_it(text):
    assert read_communities(io.StringIO(text)) == {"ann": 1, "bo": 0, "cy": 1}


@pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")
@pytest.mark.parametrize("labels", [None, [" a", "a ", "#N/A", "b # c", "# d", "%"]])
@pytest.mark.parametrize("name", ["truth.txt", "truth.csv"])
@pytest.mark.parametrize("names", [[" x", "y ", " "], ["#N/A", "x # y", "# z"], ["1", "2", "#N/A"]])
def test_any_name_survives(labels, name, names, tmp_path):
    hd.write_communities(small(labels, names * 2), tmp_path / name)
    assert small(labels, tmp_path / name).communities.tolist() == names * 2


@pytest.mark.parametrize(
    "text",
    [
        "1\n# note\n0\n% more\n1\n",
        "1 # hub\n0\n1 #last\n",
        "community,remarks\n1,\n0,ask again\n1,\n",
        "# Community\n1\r0\r1",
    ],
)
def test_a_note_is_no_community(text):
    assert read_communities(io.StringIO(text)) == [1, 0, 1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1\n\n0\n", "line 2: the community is ''"),
        ("red\n#N/A\n", "line 2: the community is '#N/A'"),
        ('"1"\n"#N/A"\n"0"\n', "line 2: the community is '#N/A'"),
        ("1 0 2\n2 0\n3 1\n", "line 1 has 3 fields"),
        ("ann,bo,cy\ndi,ed,flo\n", "line 1 has 3 fields"),
        ("1\n#note\n0\n1\n", "line 2: '#note' was read as a community"),
        ("ann,red # new\nbo,red\n", "line 1: .* was read as a comment"),
    ],
)
def test_what_may_be_misread_is_pointed_out(text, cause):
    assert re.search(cause, attempt(io.StringIO(text), read_communities)[1])


@pytest.mark.parametrize(
    "names", [["#f00", "#0f0"], ["a|b", "c", "a|b"], ["none", "unknown"], ["+", "-"], ["1.1", "1.10"]]
)
def test_names_stay_as_they_are(names):
    assert read_communities(io.StringIO("\n".join(names))) == names


@pytest.mark.parametrize("gap", ["n/a", "-", "?", "#DIV/0!", "NULL"])
def test_a_gap_among_numbers_is_no_community(gap):
    with pytest.raises(hd.InputError, match=r"line 4: the community is .*; give every vertex one"):
        read_communities(io.StringIO(f"# truth\nann,1\n\nbo,{gap}\ncy,0\n"))


@pytest.mark.parametrize("text", ["sep=;", "vertex,community\n"])
def test_a_file_with_no_rows_is_refused(text):
    with pytest.raises(hd.InputError, match="holds no communities"):
        read_communities(io.StringIO(text))


def test_names_that_look_alike_are_pointed_out():
    with pytest.warns(hd.HyperdegWarning, match="'red' and 'RED' look alike"):
        assert read_communities(io.StringIO("red\nblue\nRED\n")) == ["red", "blue", "RED"]


def test_a_spreadsheet_runs_no_label(tmp_path):
    hd.write_communities(hd.Hypergraph.from_edges([["=a", "b"]], communities=["+c", "d"]), tmp_path / "c.csv")
    assert (tmp_path / "c.csv").read_text() == "vertex,community\n'=a,'+c\nb,d\n"


@pytest.mark.parametrize(
    ("h", "name", "cause"),
    [
        (small(communities=None), "old.txt", "has no communities"),
        (EDGES, "old.txt", "pass a Hypergraph or a Stream"),
        (small(communities=[1, "1", 1, 1, 1, 1]), "old.txt", "both be written as '1'"),
        (small(communities=["a\nb"] * 6), "old.txt", "cannot hold the label"),
        (small(), "c.npy", "written as text"),
        (small(), "nowhere/c.txt", "folder does not exist"),
        (small(), "", "it is a folder"),
    ],
)
def test_a_refusal_leaves_the_old_file(h, name, cause, tmp_path):
    (tmp_path / "old.txt").write_text("old")
    with pytest.raises(hd.InputError, match=cause):
        hd.write_communities(h, tmp_path / name)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@each_kind
@pytest.mark.parametrize("name", ["parts", "h.hif", "h.hif.gz"])
def test_folders_and_hif_keep_them(labels, communities, name, tmp_path):
    hd.write(h := small(labels, communities), tmp_path / name)
    back = hd.read(tmp_path / name)
    assert (back.labels, back.communities.tolist()) == (labels, communities)
    assert back.equals(h, ordered=True) and back.communities.flags.writeable
    for composition in ("strict", "majority"):
        mixing = hd.verify(h, composition=composition).mixing
        assert hd.verify(tmp_path / name, composition=composition).mixing == mixing


def test_shards_share_one_copy_and_a_rerun_mends_it(tmp_path):
    for index in (2, 0, 1):
        hd.write(planted().shard(index, 3), tmp_path)
    file = tmp_path / "_communities.npy"
    assert np.array_equal(np.load(file), planted().communities)
    whole = file.read_bytes()
    for damaged in (whole[:-4] + b"\x09\0\0\0", whole[:-1], b""):
        file.write_bytes(damaged)
        with pytest.raises(hd.FileError, match=r"_communities\.npy .* damaged"):
            hd.read(tmp_path)
        hd.write(planted().shard(1, 3), tmp_path)
        assert file.read_bytes() == whole
    result = hd.verify(tmp_path, hd.Degrees.regular(3000, 4))
    assert (result.ok, result.outside_edges) == (True, 1250)
    with pytest.raises(hd.FileError, match=r"mixing 0\.25, not 0\.5"):
        hd.write(planted(mixing=0.5), tmp_path)


def test_a_folder_refuses_other_communities_for_the_same_edges(tmp_path):
    hd.write(small(), tmp_path)
    with pytest.raises(hd.FileError, match="other stored_communities"):
        hd.write(small(communities=COMMUNITIES[1]), tmp_path)
    assert hd.read(tmp_path).communities.tolist() == COMMUNITIES[0]


def test_hif_with_communities_follows_the_schema(tmp_path, monkeypatch):
    monkeypatch.setattr("hyperdeg._io.formats.outgoing.BATCH_MEMBERS", 4)
    hd.write(small(), tmp_path / "h.hif")
    document = json.loads((tmp_path / "h.hif").read_text())
    assert document["nodes"] == [{"node": v, "attrs": {"community": c}} for v, c in enumerate(COMMUNITIES[0])]
    jsonschema.validate(document, json.loads(data_path("hif/hif_schema.json").read_text()))


def foreign(*nodes):
    records = [{"attrs": {"community": community}, "node": node} for node, community in nodes]
    incidences = [{"edge": 0, "node": node, "attrs": {"community": "no"}} for node in (30, 10, 20)]
    return io.StringIO(json.dumps({"incidences": incidences, "nodes": records}))


def test_communities_follow_the_nodes_of_another_tool():
    h = hd.read(foreign((20, "b"), (30, "c"), (10, "a")))
    assert (h.labels, h.communities.tolist()) == ([10, 20, 30], ["a", "b", "c"])
    assert hd.read(foreign()).communities is None


@pytest.mark.parametrize("odd", [None, [1, 2], 0.5])
def test_a_node_with_no_single_community_is_warned_of(odd):
    with pytest.warns(hd.HyperdegWarning, match="no community to 1 node"):
        assert hd.read(foreign((10, 1), (20, odd), (30, 1))).communities is None


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Values\nann\tred\nbo\tblue\ncy\tred\n", "'Values' has fewer columns"),
        ("My report\nann\tred\nbo\tblue\ncy\tred\n", "'My report' has fewer columns"),
        ("vertex,community\nann,1\nbo,2\nTotal,3\n", "'Total' was read as a vertex"),
    ],
)
def test_a_title_or_a_total_is_never_read_in_silence(text, doubt, saved):
    with pytest.warns(hd.HyperdegWarning, match=doubt):
        read_communities(saved(text))
