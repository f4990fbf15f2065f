"""The fingerprint against its definition in the manual, and the count of components against NetworkX."""

import itertools
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import hyperdeg as hd

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "verifying.md").read_text("utf-8")
MANUAL = {"hd": hd}
exec(re.search(r"```python\n([^`]*def fingerprint[^`]*)```", PAGE)[1], MANUAL)
DEGREES = hd.Degrees.power_law(900, 2.5, 2, 40, k=6)
MIXED = hd.fit_sizes(DEGREES, {2: 0.5, 3: 0.3, 9: 0.2})


def of(edges, **options):
    return hd.verify(edges, fingerprint=True, **options).fingerprint


def defined(rows):
    return MANUAL["fingerprint"]([[(vertex, "") for vertex in row] for row in rows])


@pytest.mark.parametrize(
    "rows",
    [
        [],
        [[], [0], [0, 0], [0, 0]],
        [[2**32 - 2, 5], [7]],
        [[2**32 - 1, 2**32, 2**40], [-1, 0]],
        [["ann", "é"], ["7", "07", "+7", "4294967295", "4294967296"]],
        np.random.default_rng(1).integers(10**6, size=(3000, 3)).tolist(),
        [list(range(size)) for size in (1, 2000, 3, 1025, 1024)],
    ],
    ids=lambda rows: str(rows)[:20],
)
def test_the_definition_agrees(rows):
    assert of(rows) == defined(rows)


def test_roles_count_by_name():
    h = hd.Hypergraph.from_roles(tail=[["a"], ["b", "c"]], head=[["b", "c"], ["d"]])
    edges = [[("a", "tail"), ("b", "head"), ("c", "head")], [("b", "tail"), ("c", "tail"), ("d", "head")]]
    assert of(h) == MANUAL["fingerprint"](edges)
    assert of(h) == of(hd.Hypergraph.from_roles(head=[["d"], ["c", "b"]], tail=[["c", "b"], ["a"]]))
    assert of(h) != of(hd.Hypergraph.from_roles(head=[["a"], ["b", "c"]], tail=[["b", "c"], ["d"]]))


@pytest.mark.parametrize(
    "shape", [{"k": 2}, {"k": 3, "method": "shuffle"}, {"sizes": MIXED}], ids=["graph", "k=3", "mixed"]
)
def test_one_instance_has_one_fingerprint(shape, tmp_path, monkeypatch):
    monkeypatch.setattr("hyperdeg._core.plan.BLOCK_EDGES", 32)
    h, s = hd.generate(DEGREES, seed=1, **shape), hd.stream(DEGREES, seed=1, chunk_edges=32, **shape)
    wanted = defined(edge.tolist() for edge in h)
    assert of(h) == of(s) == of(h, threads=1) == wanted
    shards = [of(s.shard(i, 7)) for i in range(7)]
    assert len(set(shards)) == 7 and f"{sum(int(shard, 16) for shard in shards) % 2**128:032x}" == wanted
    formats = ["txt", "csv", "tsv.gz", "parquet", "hmetis", "patoh", "pace", "mtx", "alist", "matrix"]
    formats += ["incidences", "hif", *["npy"] * bool(h.k), *["metis"] * (h.k == 2)]
    for format, shuffle_edges in itertools.product(formats, (False, True)):
        hd.write(s, tmp_path / "h.x", format=format, shuffle_edges=shuffle_edges)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert of(tmp_path / "h.x", format=format) == wanted, format
    for i in range(7):
        hd.write(s.shard(i, 7), tmp_path / "parts", format="txt", shuffle_edges=True)
    assert of(tmp_path / "parts") == wanted


def test_any_one_switch_changes_it():
    edges = hd.generate([3] * 16, 3, method="shuffle", seed=1).edges
    seen = {frozenset(map(frozenset, edges.tolist())): of(edges)}
    for a, b in itertools.combinations(range(edges.size), 2):
        other = edges.copy()
        other.flat[[a, b]] = other.flat[[b, a]]
        if len(sets := frozenset(map(frozenset, other.tolist()))) == 16 and {*map(len, sets)} == {3}:
            assert seen.setdefault(sets, of(other)) == of(other)
    assert len(set(seen.values())) == len(seen) > 500


@pytest.mark.parametrize("seed", range(8))
def test_components_agree_with_networkx(seed, tmp_path):
    nx = pytest.importorskip("networkx")
    rng, graph = np.random.default_rng(seed), nx.Graph()
    rows = [rng.integers(3000, size=rng.integers(1, 4)).tolist() for _ in range(300 * seed + 1)]
    for row in rows:
        nx.add_path(graph, row)
    hd.write(rows, tmp_path / "h.hgr")
    for edges in (rows, tmp_path / "h.hgr"):
        assert hd.verify(edges, components=True).components == nx.number_connected_components(graph)
    assert hd.verify(rows).components is None


def test_vertices_are_named_as_the_file_names_them(saved):
    said = str(hd.verify(saved("2 3\n1 2\n3 3\n", "h.hgr"), [2, 1, 2]))
    assert "repeats vertex 3" in said and "vertex 1 has degree 1, not 2" in said
