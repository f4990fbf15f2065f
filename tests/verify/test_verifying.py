"""`verify` on edges in memory, against counting by hand."""

import importlib
import pickle
import tempfile
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hyperdeg as hd

SETTINGS = importlib.import_module("hyperdeg._verify.passes")


def by_hand(rows, degrees):
    found, wanted = Counter(v for row in rows for v in row), dict(enumerate(degrees))
    return (
        sum(len(set(row)) < len(row) for row in rows),
        len(rows) - len({tuple(sorted(row)) for row in rows}),
        sum(found[v] != wanted.get(v, 0) for v in {*found, *wanted}),
    )


def counts(result):
    assert bool(result) is result.ok is str(result).startswith("ok")
    return result.loops, result.parallel_edges, result.wrong_degrees


@pytest.fixture
def shrink(monkeypatch, tmp_path):
    """Makes small inputs split their buckets again and again, and spill."""

    def apply(memory=4096, cache=64):
        monkeypatch.setattr(SETTINGS, "_memory_for", lambda source: memory)
        monkeypatch.setattr("hyperdeg._io.spilling._CACHE", cache)
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))

    return apply


vertices = st.integers(-1, 6) | st.sampled_from([2**32 - 1, 2**32, 2**63, -(2**63), 2**70])


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.lists(st.lists(vertices, max_size=4), max_size=12), st.lists(st.integers(0, 3), max_size=7))
def test_any_rows_are_counted_as_by_hand(rows, degrees):
    result = hd.verify(rows, degrees)
    assert counts(result) == by_hand(rows, degrees)
    assert result.ok == (by_hand(rows, degrees) == (0, 0, 0))
    assert result.num_edges == len(rows)


@pytest.mark.parametrize("k", [1, 2, 3, 4, 5, 6, 15, None])
def test_spilling_and_threads_change_nothing(k, shrink, tmp_path):
    rng = np.random.default_rng(k or 0)
    rows = [rng.integers(0, 3000, k or rng.integers(0, 7)).tolist() for _ in range(6000)]
    rows += [rows[i][::-1] for i in rng.integers(0, len(rows), 300)] + [rows[0]] * 2000
    degrees = np.bincount([v for row in rows for v in row])[:2900]
    degrees[::97] += 1
    edges = rows if k is None else np.array(rows, np.uint32)
    plain = hd.verify(edges, degrees)
    assert counts(plain) == by_hand(rows, degrees)
    for memory, threads in [(4096, 1), (1 << 16, 3)]:
        shrink(memory)
        assert str(hd.verify(edges, degrees, threads=threads)) == str(plain)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("k", [1, 2, 3, 7, None])
@pytest.mark.parametrize("repeats", [0, 1, 40, 5000])
def test_the_first_look_clears_no_parallel_edge(k, repeats, shrink):
    rng = np.random.default_rng(repeats)
    rows = [rng.integers(0, 10**5, k or rng.integers(2, 7)).tolist() for _ in range(6000)]
    rows += [rng.permutation(rows[i]).tolist() for i in rng.integers(0, len(rows), repeats)]
    degrees = np.bincount([v for row in rows for v in row])
    shrink(memory=1 << 24, cache=1 << 12)
    for threads in (1, 3):
        found = hd.verify(rows if k is None else np.array(rows, np.uint32), degrees, threads=threads)
        assert counts(found) == by_hand(rows, degrees)


def test_a_temporary_folder_that_cannot_be_used_is_named(shrink, monkeypatch, tmp_path):
    shrink()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    with pytest.raises(hd.FileError, match=r"absent.*TMPDIR"):
        hd.verify(np.arange(3000).reshape(-1, 3), [1] * 3000)


@pytest.mark.parametrize("degree", [255, 256, 65535, 65536, 65537, 200_000])
def test_degrees_beyond_two_bytes(degree):
    star = np.stack([np.zeros(degree, int), np.arange(1, degree + 1)], axis=1)
    assert hd.verify(star, hd.Degrees.from_counts({degree: 1, 1: degree}))
    for more in (256, 65536):
        assert counts(hd.verify(star, hd.Degrees.from_counts({degree + more: 1, 1: degree}))) == (0, 0, 1)


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", ">u4", "u4", "i8", "u8", "f4", "f8", object])
@pytest.mark.parametrize("order", ["C", "F"])
def test_any_dtype_and_layout(dtype, order):
    edges = np.array([[2, 1, 0], [9, 9, 9], [3, 0, 1]], dtype, order=order)
    edges.flags.writeable = False
    assert hd.verify(edges[::2], [2, 2, 1, 1])
    assert hd.verify(edges[::2], [2, 2, 1, 1] + [0] * 70_000)
    assert counts(hd.verify(edges, [2, 2, 1, 1])) == (1, 0, 1)


@pytest.mark.parametrize("alias", [2**32 + 1, 1 - 2**32])
def test_a_vertex_does_not_wrap_around(alias):
    result = hd.verify(np.array([[0, alias]]), [1, 1])
    assert counts(result) == (0, 0, 2)
    assert f"vertex {alias}, in edge 0" in str(result)


def test_the_account_gives_places():
    result = hd.verify([[0, 1, 2], [3, 3, 1], [0, 4], [2, 0, 1]], [3, 3, 2, 1], k=3)
    assert str(result).splitlines() == [
        "failed: 4 edges, with",
        "  1 loop:",
        "    edge 1 repeats vertex 3",
        "  1 parallel edge:",
        "    edges 0 and 3 are both (0, 1, 2)",
        "  2 wrong degrees:",
        "    vertex 3 has degree 2, not 1",
        "    vertex 4, in edge 2, is not in the degrees",
        "  1 wrong size:",
        "    1 edge of size 2, not 0",
        "    3 edges of size 3, not 4",
    ]
    assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_sizes():
    h, degrees = hd.Hypergraph.from_edges([[0, 1], [0, 1, 2], [2]]), [2, 2, 2]
    assert hd.verify(h, degrees, sizes=[3, 1, 2])
    assert hd.verify(h, degrees, sizes={1: 1, 2: 1, 3: 1, 4: 0})
    assert hd.verify(h, degrees, sizes={2: 3}).wrong_sizes == 2
    assert hd.verify(h, degrees, sizes=[1, 2, 3, 3]).wrong_sizes == 1
    assert not hd.verify(h, degrees, k=2)


def test_labels_are_matched_by_label():
    rows = [["bo", "ann"], ["cy", "bo"]]
    for edges in (rows, np.array(rows), hd.Hypergraph.from_edges(rows)):
        assert hd.verify(edges, {"cy": 1, "ann": 1, "bo": 2, "di": 0})
        assert "vertex 'ann' has degree 1, not 2" in str(hd.verify(edges, {"ann": 2, "bo": 1, "cy": 1}))
        assert "vertex 'cy', in edge 1, is not" in str(hd.verify(edges, {"ann": 1, "bo": 2}))


def test_a_label_matches_its_text_unless_that_merges_vertices():
    assert hd.verify([["7", "8"], ["7", "9"]], {9: 1, 8: 1, 7: 2})
    assert hd.verify(hd.Hypergraph.from_edges([[0, 1], [0, 2]], labels=[7, 8, 9]), {"9": 1, "8": 1, "7": 2})
    assert not hd.verify([["7", "a"], [7, "b"]], {"7": 2, "a": 1, "b": 1})


def test_numbers_mean_positions_or_numeric_labels_and_the_account_says_which():
    degrees = {30: 1, 10: 2, -20: 1}
    by_position, by_label = hd.verify([[0, 1], [1, 2]], degrees), hd.verify([[30, 10], [10, -20]], degrees)
    assert by_position and "read as positions" in str(by_position)
    assert by_label and "read as labels" in str(by_label)
    assert counts(hd.verify([[30, 10], [10, 30]], degrees)) == (0, 1, 2)
    assert not hd.verify([[0, 1], [10, -20]], degrees)


@pytest.mark.parametrize("edges", [[], np.zeros((0, 3), int), hd.Hypergraph.from_edges([])])
def test_no_edges(edges):
    assert hd.verify(edges, []) and hd.verify(edges, [0, 0], k=3)
    assert counts(hd.verify(edges, [0, 1])) == (0, 0, 1)


@pytest.mark.parametrize(
    ("edges", "options", "message"),
    [
        ([[0, 1], [0, 1.5]], {}, "edge 1 is 1.5"),
        (np.array([[0, 1], [np.nan, 1]]), {}, "edge 1 is nan"),
        ([[0, None]], {}, "edge 0 is None"),
        (np.ones((2, 2), bool), {}, "True"),
        (np.ma.masked_equal([[0, 1]], 1), {}, "masked"),
        ([0, 1], {}, "edge 0 is 0"),
        (np.zeros((2, 2, 2), int), {}, "vertex"),
        (7, {}, "the edges are 7"),
        ([[0, 1]], {"k": 0}, "k is 0"),
        ([[0, 1]], {"k": 2, "sizes": [2]}, "both"),
    ],
)
def test_bad_input(edges, options, message):
    with pytest.raises(hd.InputError, match=message):
        hd.verify(edges, [1, 1], **options)


def test_progress_reaches_its_total_and_can_stop_the_call():
    edges, degrees, calls = np.arange(300_000).reshape(-1, 3), hd.Degrees.regular(300_000, 1), []
    assert hd.verify(edges, degrees, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls) and calls[-1][0] == calls[-1][1]
    with pytest.raises(ZeroDivisionError):
        hd.verify(edges, degrees, progress=lambda *call: 1 / 0)
