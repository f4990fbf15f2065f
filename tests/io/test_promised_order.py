"""The fingerprints and the orders of edges that every later release must give. Never change a digest."""

import hashlib
import io

import numpy as np
import pytest

import hyperdeg as hd
from hyperdeg._core.plan import instruction_sets


def counting(sizes):
    """Edges of these sizes that owe nothing to a sampler."""
    offsets = np.concatenate([[0], np.cumsum(sizes)])
    return np.split(np.arange(offsets[-1]) * 7 % 100_003, offsets[1:-1])


CASES = {
    "tiny": lambda: [[0, 1, 2], [3, 1], [4]],
    "one size": lambda: np.arange(90_000).reshape(-1, 3) * 7 % 100_003,
    "mixed": lambda: counting(1 + np.arange(5000) ** 2 % 41),
    "labels": lambda: [["ann", "bo"], ["é", "7", "07"], ["bo", "7"]],
}
PINNED = {
    "tiny": ("96576629d4ecbf01eb819656bf7bfa6d", "83d9035eef8030b9"),
    "one size": ("79308deb7a9525b14cc5b25bd7bccf64", "935d8ea76f812439"),
    "mixed": ("e51e8e2f035b62109588589f8b4cb5e7", "855cea2de35c30f5"),
    "labels": ("79151b7778760fa52642d9c0d4a097ce", "0b048aa88851728a"),
    "shard": "8e714c24553b9bfc",
    "roles": "a0edd1065981fff24117e096807d4aae",
}


def order(edges, seed):
    hd.write(edges, file := io.BytesIO(), format="csv", shuffle_edges=True, seed=seed)
    rows = [line for line in file.getvalue().splitlines() if not line.startswith(b"#")]
    return hashlib.sha256(b"\n".join(rows)).hexdigest()[:16]


@pytest.mark.parametrize("isa", instruction_sets())
@pytest.mark.parametrize("case", CASES)
def test_fingerprints_and_orders(case, isa, monkeypatch):
    monkeypatch.setenv("HYPERDEG_ISA", isa)
    h = hd.Hypergraph.from_edges(CASES[case]())
    assert (hd.verify(h, fingerprint=True).fingerprint, order(h, 7)) == PINNED[case]


def shards_order():
    return order(hd.stream(hd.Degrees.regular(10**5, 6), 3, seed=7, chunk_edges=20_000).shard(1, 3), None)


def test_the_order_of_a_shard():
    assert shards_order() == PINNED["shard"]


def roles_fingerprint():
    h = hd.Hypergraph.from_roles(tail=[[0], [1, 2]], head=[[1, 2], [3]])
    return hd.verify(h, fingerprint=True).fingerprint


def test_the_fingerprint_with_roles():
    assert roles_fingerprint() == PINNED["roles"]
