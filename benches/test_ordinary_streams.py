"""Textbook requests stream to their end, at a cost in proportion to their size."""

from pathlib import Path

import numpy as np
import pytest
from support import data_path
from workloads import SHARES

import hyperdeg as hd

pytestmark = pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")

D = hd.Degrees


def circuit(scale):
    """Made up: two edges hold 54% and 68% of its 92,290 vertices."""
    rng, degrees = np.random.default_rng(0), D.power_law(92_290, 2.5, 1, 30).shuffled(seed=1)
    nets = hd.generate(degrees, sizes=hd.fit_sizes(degrees, {2: 0.6, 3: 0.25, 4: 0.1, 12: 0.05}), seed=1)
    giants = [rng.choice(len(degrees), round(share * len(degrees)), replace=False) for share in (0.54, 0.68)]
    return hd.like(hd.Hypergraph.from_edges([*giants, *nets]), scale)


def request(name, n, mixing=0.2, count=None):
    """The degrees and the other arguments, for about n vertices."""
    if name == "LFR":
        return D.power_law(n, 2, 10, 50, k=2), {
            "k": 2,
            "communities": hd.CommunitySizes(1, 10, 50),
            "mixing": mixing,
        }
    if name.startswith("blocks"):
        return D.regular(n, 6), {"k": int(name[-1]), "communities": count or int(name[-1]), "mixing": mixing}
    if name == "size 1":
        return D.regular(n, 10), {"sizes": hd.fit_sizes(D.regular(n, 10), {1: 0.02, 2: 0.5, 3: 0.48})}
    if name == "Enron":
        real = hd.read(data_path("files/email-Enron-nverts.txt")).simplify()
        degrees, sizes = hd.like(real, n // real.num_vertices)
    else:
        degrees, sizes = circuit(round(n / 92_290))
    return degrees, {"sizes": sizes}


NAMES = ["LFR", "blocks, k = 2", "blocks, k = 3", "size 1", "Enron", "circuit"]
DRAIN = f"""
import sys, time
sys.path[:0] = {[str(Path(__file__).parents[1] / name) for name in ("tests", "benches")]}
import hyperdeg as hd
from test_ordinary_streams import request
degrees, options = request(sys.argv[1], int(sys.argv[2]))
start, stream = time.perf_counter(), hd.stream(degrees, seed=7, **options)
assert sum(map(len, stream)) == stream.num_edges and not stream.in_memory
print((time.perf_counter() - start) / len(degrees))
"""


@pytest.mark.large
@pytest.mark.parametrize("name", NAMES)
def test_ten_million_vertices(name, run_python, record):
    (small, _), (large, peak) = (run_python("-c", DRAIN, name, n) for n in (10**6, 10**7))
    degrees, options = request(name, 10**7)
    stream = hd.stream(degrees, seed=7, **options)
    found = hd.verify(stream, degrees, sizes=stream.sizes)
    assert found.ok and ("mixing" not in options or found.outside_edges == round(0.2 * stream.num_edges))
    record(
        f"{name}, 1e7 vertices, by {stream.report.route}: {large * 1e7:.1f} s, {10 * large / small:.1f}x "
        f"the time at 1e6 (target: at most 12), {peak / 1e9:.2f} GB (under 1)"
    )
    assert 10 * large / small <= 12 and peak < 1e9


@pytest.mark.large
@pytest.mark.parametrize(
    ("name", "n"), [("LFR", 10**8), ("size 1", 10**9), ("Enron", 143 * 10**6), ("circuit", 9_229_000)]
)
def test_a_hundred_evenly_spaced_chunks(name, n):
    degrees, options = request(name, n)
    stream = hd.stream(degrees, seed=7, **options)
    for index in np.unique(np.linspace(0, len(stream) - 1, 100).round().astype(int)):
        assert hd.verify(stream[index]).ok


@pytest.mark.parametrize("mixing", [0.05, 0.1, 0.3, 0.5, 0.8])
def test_the_neighbours_stream_too(mixing):
    blocks = [(f"blocks, k = {k}", count) for k in (2, 3) for count in range(k, 6)]
    for seed, (name, count) in enumerate([("LFR", None), *blocks]):
        degrees, options = request(name, 600_000, mixing, count)
        stream = hd.stream(degrees, seed=seed, **options)
        found = hd.verify(stream, degrees)
        assert found.ok and found.outside_edges == round(mixing * stream.num_edges)


ONE_SHARD = f"""
import sys, time, hyperdeg as hd
degrees = hd.Degrees.power_law(int(sys.argv[1]), 2.5, 4, 10**4)
options = dict(sizes=hd.fit_sizes(degrees, {SHARES}), communities=hd.CommunitySizes(1.5, 100, 10**5))
start, stream = time.perf_counter(), hd.stream(degrees, mixing=0.2, seed=7, **options)
assert sum(map(len, stream.shard(len(stream) // 2, len(stream))))
print(time.perf_counter() - start)
"""


def test_one_shard_of_planted_communities(run_python, record):
    (small, _), (large, peak) = (run_python("-c", ONE_SHARD, n) for n in (10**6, 10**8))
    record(
        f"one shard of communities on 1e8 vertices, with set-up: {large:.2f} s, {large / small:.1f}x "
        f"that on 1e6 (target: at most 5), {peak / 1e8:.1f} bytes a vertex"
    )
    assert large / small <= 5
