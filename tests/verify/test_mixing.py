"""The forms that communities take, and the mixing that `verify` measures."""

import gzip
import io
import json
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import run_cli

import hyperdeg as hd
from hyperdeg._model.communities import as_communities

# With TRUTH, one edge is wholly inside, one has a majority, and two have none.
EDGES = [[0, 1, 2], [0, 1, 3], [2, 3], [0, 4, 5]]
TRUTH = ["x", "x", "x", "y", "y", "z"]
DEGREES = [3, 2, 2, 2, 1, 1]
NAMES = ["ann", "bo", "cy", "di", "ed", "flo"]


def by_hand(edges, communities, composition):
    most = [max(Counter(communities[v] for v in edge).values(), default=0) for edge in edges]
    needed = [max(1, len(edge)) if composition == "strict" else len(edge) // 2 + 1 for edge in edges]
    return sum(has < needs for has, needs in zip(most, needed, strict=True))


def labels_of(communities, n=3, labels=None):
    numbers, names = as_communities(communities, n, labels)
    assert numbers.dtype == np.uint32
    return names[numbers].tolist()


def as_file(edges, base=0):
    return io.StringIO("".join(" ".join(str(v + base) for v in edge) + "\n" for edge in edges))


@given(
    st.lists(st.lists(st.integers(0, 7), max_size=7), max_size=12),
    st.lists(st.integers(-1, 2), min_size=8, max_size=8),
    st.sampled_from(["strict", "majority", "linear"]),
)
def test_the_mixing_is_that_counted_by_hand(edges, communities, composition):
    result = hd.verify(edges, communities=communities, composition=composition)
    assert result.outside_edges == by_hand(edges, communities, composition)
    assert result.mixing == result.outside_edges / max(1, len(edges))


def test_a_stream_in_many_chunks():
    degrees, communities = hd.Degrees.regular(60_000, 3), np.arange(60_000) % 3
    stream = hd.stream(degrees, 3, seed=1, chunk_edges=1)
    expected = by_hand(np.concatenate(list(stream)).tolist(), communities.tolist(), "majority")
    assert len(stream) > 1 and hd.verify(stream, degrees, communities=communities).outside_edges == expected


def test_a_hypergraph_brings_its_own_communities():
    h = hd.Hypergraph.from_edges(EDGES, labels=NAMES, communities=TRUTH)
    backward = dict(zip(NAMES[::-1], DEGREES[::-1], strict=True))
    assert hd.verify(h).mixing == hd.verify(h, backward).mixing == 0.5
    assert "mixing 0.75 (strict): 3 edges in no community" in str(hd.verify(h, composition="strict"))
    assert hd.verify(EDGES).mixing is None
    with pytest.raises(hd.InputError, match="could follow either"):
        hd.verify(h, backward, communities=TRUTH)


@pytest.mark.parametrize("degrees", [None, DEGREES])
@pytest.mark.parametrize("base", [0, 1])
def test_files_count_from_zero_or_one(base, degrees, tmp_path):
    keyed = dict(enumerate(TRUTH, base))
    for communities in (TRUTH, keyed):
        assert hd.verify(as_file(EDGES, base), degrees, communities=communities).mixing == 0.5
    hd.write(hd.Hypergraph.from_edges(EDGES), tmp_path / "e.hgr")
    assert hd.verify(tmp_path / "e.hgr", degrees, communities=keyed).mixing == 0.5


def test_a_list_that_may_be_shifted_is_not_taken_in_silence():
    with pytest.raises(hd.InputError, match="from 0 or from 1"):
        hd.verify(as_file(EDGES, 1), communities=[*TRUTH, "z"])
    with pytest.warns(hd.HyperdegWarning, match="header"):
        hd.verify(as_file(EDGES), communities=["team", *TRUTH])


def test_labels_are_matched_by_label():
    edges = [[NAMES[v] for v in edge] for edge in EDGES[::-1]]
    communities, degrees = (dict(zip(NAMES, values, strict=True)) for values in (TRUTH, DEGREES))
    assert hd.verify(edges, communities=communities).mixing == 0.5
    assert hd.verify(edges, degrees, communities=communities).mixing == 0.5
    assert hd.verify(edges, degrees, communities=TRUTH).mixing == 0.5
    del communities["flo"]
    with pytest.raises(hd.InputError, match="vertex 'flo' has no community"):
        hd.verify(edges, communities=communities)


@pytest.mark.parametrize(
    "labels", [[5, -1, 5], ["b", "a", "b"], [1, "1", 1], [2**70, 2**70 + 1, 0], [(1, 2)] * 3]
)
def test_labels_come_back_as_given(labels):
    assert labels_of(labels) == labels_of(iter(labels)) == labels_of(dict(enumerate(labels))) == labels


def test_a_series_goes_by_its_index():
    series = pytest.importorskip("pandas").Series(["y", "x", "z"], ["b", "a", "c"], "category")
    assert labels_of(series, labels=["a", "b", "c"]) == ["x", "y", "z"]


@pytest.mark.parametrize(
    ("communities", "message"),
    [
        ([0, 1], "length 2, and the number of vertices is 3"),
        ([0, None, 1], "vertex 1 has no community"),
        (np.array([0, 1, np.nan]), "vertex 2 has no community"),
        (np.ma.masked_equal([0, 1, 2], 1), "vertex 1 has no community"),
        ({0: 0, 2: 1}, "vertex 1 is not among the keys"),
        ([{0}, {1}, {2}], "one number or text"),
        (np.zeros((3, 2)), "shape"),
        (7, "the communities are 7"),
        ("absent.txt", "cannot read absent.txt"),
    ],
)
def test_bad_communities(communities, message):
    with pytest.raises(hd.InputError, match=message):
        as_communities(communities, 3, None)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1\n0\n1\n", [1, 0, 1]),
        ("\ufeff1\r\n0\r\n1\r\n\r\n", [1, 0, 1]),
        ("# by Louvain\n%\n 1 \r0\r1", [1, 0, 1]),
        ("1 0 1\n", [1, 0, 1]),
        ('"x"\n1\n0\n1\n', [1, 0, 1]),
        ("Community\nred\nNA\nred\n", ["red", "NA", "red"]),
        ("group\nother\ngroup\n", ["group", "other", "group"]),
        ("07\n7\n7\n", ["07", "7", "7"]),
        ("#a\n#b\nC#\n", ["#a", "#b", "C#"]),
        ("New York\nRome\nNew York\n", ["New York", "Rome", "New York"]),
        ("class 1\nclass 2\nclass 1\n", ["class 1", "class 2", "class 1"]),
        ("2 7\n0 5\n1 6\n", [5, 6, 7]),
        ("1\t5 \n2\t6 \n3\t7 \n", [5, 6, 7]),
        (",0\n0,5\n1,6\n2,7\n", [5, 6, 7]),
        ("community;node\n7;2\n5;0\n6;1\n", [5, 6, 7]),
        ('vertex,community\n0,"a, b"\n1,\'=c\n2,d\n', ["a, b", "=c", "d"]),
        ('["a", 1, "a"]', ["a", 1, "a"]),
        ('{"1": "b", "0": "a", "2": "c"}', ["a", "b", "c"]),
        ('{"name": "school", "communities": [1, 0, 1]}', [1, 0, 1]),
    ],
)
def test_files(text, expected):
    for data in (text.encode(), gzip.compress(text.encode()), text.encode("utf-16")):
        assert labels_of(io.BytesIO(data)) == expected


def test_a_file_by_label_and_an_array(tmp_path):
    (tmp_path / "c.tsv").write_text("b c\ty\n7\tz\na\tx\n")
    assert labels_of(tmp_path / "c.tsv", labels=["a", "b c", 7]) == ["x", "y", "z"]
    np.save(tmp_path / "c.npy", [4, 2, 4])
    assert labels_of(str(tmp_path / "c.npy")) == [4, 2, 4]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "holds no communities"),
        (b"1\n\n0\n1\n", "line 2: the community is ''"),
        (b"# a\n0 1\n1 1 2\n2 0\n", "line 3 has 3 fields"),
        (b"0,1,2\n3,4,5\n", "line 1 has 3 fields"),
        (b"0,1\n1,\n2,1\n", "line 2: the community is ''"),
        (b"1\nNA\n0\n", "line 2: the community is 'NA'"),
        (b"0 1\n0 2\n1 1\n", "the vertex '0' twice"),
        (b'{"0": 1, "0": 2}', "the vertex '0' twice"),
        (b'a\n"b\nc\n', "line 2: a quote is not closed"),
        (b"[1, 2", "not valid JSON"),
        (b"\x93NUMPY\x01", "header is damaged"),
    ],
)
def test_bad_files(data, message):
    with pytest.raises(hd.InputError, match=message):
        as_communities(io.BytesIO(data), 3, None)


def test_the_command(tmp_path):
    (path := tmp_path / "e.txt").write_text(as_file(EDGES, 1).read())
    result = run_cli("verify", path, "--communities", "-", input="\n".join(TRUTH))
    assert result.returncode == 0 and "mixing 0.5 (majority)" in result.stdout
    strict = ["--composition", "strict", "--json"]
    record = json.loads(run_cli("verify", path, "--communities", "-", *strict, input="\n".join(TRUTH)).stdout)
    assert (record["mixing"], record["outside_edges"]) == (0.75, 3)
    assert run_cli("verify", "-", "--communities", "-", input="").returncode == 2
