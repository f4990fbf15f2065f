"""`verify` with ``times``, on lifts that NumPy builds."""

import json
from collections import Counter

import numpy as np
import pytest
from support import data_path, invoke_cli

import hyperdeg as hd


def lifted(h, times, rng):
    """Rows of (role, vertex), with an independent permutation of the copies for each incidence."""
    copies = rng.permuted(np.tile(np.arange(times), (len(h.members), 1)), axis=1)
    roles = np.zeros(len(h.members), int) if h.roles is None else h.roles
    return [
        list(
            zip(roles[a:b].tolist(), (copies[a:b, i] * h.num_vertices + h.members[a:b]).tolist(), strict=True)
        )
        for i in range(times)
        for a, b in zip(h.offsets[:-1], h.offsets[1:], strict=True)
    ]


def built(rows, h, times):
    n = h.num_vertices * times
    if h.role_names is None:
        return hd.Hypergraph.from_edges([[v for _, v in row] for row in rows], num_vertices=n)
    lists = {name: [[v for r, v in row if r == i] for row in rows] for i, name in enumerate(h.role_names)}
    return hd.Hypergraph.from_roles(lists, num_vertices=n)


def covers(rows, h, times):
    """The definition, for edges in the order of the copies."""
    n, m, own = h.num_vertices, h.num_edges, lifted(h, 1, np.random.default_rng())
    found = Counter((j % m, member) for j, row in enumerate(rows) for member in row)
    wanted = Counter((e, (r, i * n + v)) for e in range(m) for r, v in own[e] for i in range(times))
    projects = all(sorted((r, v % n) for r, v in row) == own[j % m] for j, row in enumerate(rows))
    return projects and found == wanted


def any_original(rng, with_roles):
    """With loops, parallel and empty edges, and isolated vertices."""
    n, m = rng.integers(2, 9), rng.integers(1, 9)
    lists = [[rng.integers(0, n, rng.integers(0, 4)).tolist() for _ in range(m)] for _ in range(2)]
    lists = [rows + rows[:1] * (m % 3) for rows in lists]
    if with_roles:
        return hd.Hypergraph.from_roles(tail=lists[0], head=lists[1], num_vertices=n)
    return hd.Hypergraph.from_edges(lists[0], num_vertices=n)


@pytest.mark.parametrize("with_roles", [False, True])
def test_lifts_pass_in_any_order_and_near_misses_fail(with_roles):
    rng, verdicts = np.random.default_rng(with_roles), Counter()
    for _ in range(250):
        h, times = any_original(rng, with_roles), int(rng.choice([1, 2, 3, 7]))
        rows = lifted(h, times, rng)
        result = hd.verify(built(rows, h, times), like=h, times=times)
        assert result.ok and result.wrong_copies == 0 and "another order" not in str(result)
        # An order that happens to look like that of the copies is held to it.
        mixed = [rows[j] for j in rng.permutation(len(rows))]
        result = hd.verify(built(mixed, h, times), like=h, times=times)
        assert result.ok or "another order" not in str(result)
        verdicts["reordered"] += "another order" in str(result)

        # Two copies of a vertex change places, which keeps all degrees, sizes and projections.
        places = [
            (j, i) for j, row in enumerate(rows) for i, (_, v) in enumerate(row) if v % h.num_vertices == 0
        ]
        if len(places) > 1:
            (a, i), (b, j) = rng.choice(places, 2, replace=False)
            if rows[a][i][0] == rows[b][j][0]:
                rows[a][i], rows[b][j] = rows[b][j], rows[a][i]
                result = hd.verify(built(rows, h, times), like=h, times=times)
                assert result.ok == covers(rows, h, times) and result.wrong_degrees == 0
                verdicts[result.ok] += 1
    assert verdicts[True] > 20 and verdicts[False] > 20 and verdicts["reordered"] > 100


@pytest.fixture(scope="module")
def pair():
    h = hd.generate(hd.Degrees.power_law(300, 2.5, 2, 30, k=3), 3, seed=1)
    return h, built(lifted(h, 5, np.random.default_rng(1)), h, 5)


def test_each_kind_of_miss_is_named(pair):
    h, big = pair
    rows, n, m = big.edges.copy(), h.num_vertices, h.num_edges
    assert str(hd.verify(rows, like=h, times=5)) == f"ok: {5 * m:,} edges, simple, covering the original"
    unrelated = hd.verify(hd.randomize(big, seed=1), like=h, times=5)
    assert not unrelated and unrelated.wrong_degrees == 0 and "shuffled vertices cannot" in str(unrelated)
    shard = hd.verify(rows[m : 3 * m], like=h, times=5)
    assert shard.wrong_copies == 3 * m and "each copies an edge of the original, but only a" in str(shard)
    assert not hd.verify(big, like=h, times=4) and not hd.verify(big, like=h, times=6)
    assert not hd.verify(np.tile(h.edges, (5, 1)), like=h, times=5, allow_parallel=True)

    rows[7, 0] += 5 * n
    assert "edge 7 copies no edge of the original" in str(hd.verify(rows, like=h, times=5))
    rows[7, 0] = (rows[7, 0] + n) % (5 * n)
    result = hd.verify(rows, like=h, times=5)
    assert result.wrong_copies == 2
    assert f"vertex {rows[7, 0]} is in 2 copies of the original's edge 7, not 1" in str(result)


def test_only_the_order_tells_parallel_edges_apart():
    h = hd.Hypergraph.from_edges([[0, 1], [0, 1], [1, 2]])
    rows = [[0, 1], [3, 4], [1, 2], [0, 4], [1, 3], [4, 5]]
    assert "vertex 3 is in 2 copies of the original's edge 1, not 1" in str(hd.verify(rows, like=h, times=2))
    result = hd.verify(rows[::-1], like=h, times=2)
    assert result.ok and "cannot tell parallel ones apart" in str(result)
    result = hd.verify(h, like=h, times=1)
    assert result.ok and result.parallel_edges == 1 and "1 parallel edge, from the original's" in str(result)


def test_roles_must_project_too():
    h = hd.Hypergraph.from_roles(tail=[[0], [1]], head=[[1], [0]])
    assert hd.verify(
        hd.Hypergraph.from_roles(head=[[3], [2], [1], [0]], tail=[[0], [1], [2], [3]]), like=h, times=2
    )
    ring = hd.Hypergraph.from_roles(tail=[[0], [1], [2]], head=[[1], [2], [0]])
    turned = hd.Hypergraph.from_roles(head=[[0], [1], [2]], tail=[[1], [2], [0]])
    assert hd.verify(turned, like=ring) and hd.verify(turned, like=ring, times=1).wrong_copies
    with pytest.raises(hd.InputError, match="no roles to check"):
        hd.verify([[0, 1], [0, 1, 2]], like=h, times=2)


@pytest.mark.parametrize("name", ["big.npy", "big.txt", "big.hgr", "big.hif", "big.parquet", "big/"])
@pytest.mark.parametrize("shuffle_edges", [False, True])
def test_files_in_little_memory(name, shuffle_edges, pair, tmp_path, monkeypatch):
    monkeypatch.setattr("hyperdeg._verify.passes._MEMORY", 1 << 13)
    monkeypatch.setattr("hyperdeg._io.spilling._CACHE", 256)
    (h, big), path = pair, f"{tmp_path}/{name}"
    hd.write(big, path, shuffle_edges=shuffle_edges)
    result = hd.verify(path, like=h, times=5)
    assert result.ok and ("another order" in str(result)) == shuffle_edges
    rows = big.edges.copy()
    (a, b), (i, j) = np.array(np.nonzero(rows % h.num_vertices == 0))[:, :2]
    rows[a, i], rows[b, j] = rows[b, j], rows[a, i]
    hd.write(rows, path := f"{tmp_path}/miss-{name}", shuffle_edges=shuffle_edges)
    assert hd.verify(path, like=h, times=5).wrong_copies == 4


def test_labels_of_the_original():
    h = hd.Hypergraph.from_edges([["ann", "bo"], ["bo", "cy"]])
    assert hd.verify([["cy", "bo"], ["bo", "ann"]], like=h, times=1)
    teams = {"cy": "blue", "ann": "red", "bo": "red"}
    result = hd.verify([[0, 4], [1, 2], [3, 1], [4, 5]], like=h, times=2, communities=teams)
    assert result.ok and result.outside_edges == 2


@pytest.mark.parametrize("times", [0, -1, 1.5, "2", 2**31])
def test_bad_times(times):
    with pytest.raises(hd.InputError, match="times"):
        hd.verify([[0, 1]], like=[[0, 1]], times=times)
    with pytest.raises(hd.InputError, match="like="):
        hd.verify([[0, 1]], [1, 1], times=2)


def test_the_published_cut_of_a_circuit_grows_with_it(tmp_path):
    original, sides = data_path("local/ibm01.hgr"), data_path("local/ibm01.part2.txt")
    h = hd.read(original)
    copies = np.random.default_rng(0).permuted(np.tile(np.arange(32), (len(h.members), 1)), axis=1)
    members = (copies.T * h.num_vertices + h.members).ravel()
    offsets = np.concatenate([[0], np.tile(h.sizes(), 32).cumsum()])
    hd.write(
        hd.Hypergraph._of(members.astype(np.uint32), offsets, 32 * h.num_vertices),
        path := tmp_path / "big.hgr",
    )
    options = dict(composition="strict", allow_parallel=True)
    assert hd.verify(path, communities=np.tile(np.loadtxt(sides), 32), **options).outside_edges == 6496
    flags = ["--like", original, "--times", 32, "--communities", sides, "--composition", "strict"]
    record = json.loads(invoke_cli("verify", path, *flags, "--json").stdout)
    assert (record["ok"], record["wrong_copies"], record["outside_edges"]) == (True, 0, 6496)
    refused = invoke_cli("verify", path, *flags, "--shuffle-vertices", "--seed", 1)
    assert refused.exit_code == 2 and "leave --times out" in refused.stderr
