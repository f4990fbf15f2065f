"""The speed and memory of enlarging."""

import numpy as np
import pytest
from support import data_path

import hyperdeg as hd

MODULES = """
import json, resource, sys, time, numpy as np, hyperdeg as hd
path, n = sys.argv[1], int(sys.argv[2])
h = hd.Hypergraph._of(np.load(f"{path}/members.npy"), np.load(f"{path}/offsets.npy"), n)
before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024, time.perf_counter()
hd.enlarge_stream(h, 100, seed=1)
print(json.dumps([(time.perf_counter() - start) / len(h.members), before]))
"""

DRAIN = """
import sys, time, hyperdeg as hd
h, times = hd.read(sys.argv[1]), int(sys.argv[2])
start = time.perf_counter()
total = sum(len(chunk.members) for chunk in hd.enlarge_stream(h, times, seed=1))
assert total == times * len(h.members)
print((time.perf_counter() - start) / total)
"""

ONE_CHUNK = """
import sys, time, hyperdeg as hd
start = time.perf_counter()
stream = hd.enlarge_stream(hd.read(sys.argv[1]), 13_000_000, seed=1)
assert len(stream[round(float(sys.argv[2]) * (len(stream) - 1))])
print(time.perf_counter() - start)
"""


def test_against_filling_the_arrays(compare):
    h, times = hd.read(data_path("local/ibm01.hgr")), 11_866
    compare(
        "ibm01 enlarged to σ = 6e8, against numpy.full of members and offsets",
        lambda: hd.enlarge(h, times, seed=1),
        lambda: (
            np.full(times * len(h.members), 7, np.uint32),
            np.full(times * h.num_edges + 1, 7, np.int64),
        ),
        at_most=2.5,
    )


def original(shape, total):
    """About so many incidences: a larger circuit, or a shuffle, which has no modules to find."""
    if shape == "shuffle":
        return hd.generate(hd.Degrees.regular(total // 4, 4), 4, method="shuffle", seed=1)
    h = hd.read(data_path("local/ibm01.hgr"))
    h = hd.enlarge(h, total // len(h.members), seed=2)
    giant = np.flatnonzero(np.arange(h.num_vertices) % 5 * (shape == "giant edge")).astype(np.uint32)
    members = np.concatenate([h.members, giant])
    return hd.Hypergraph._of(members, np.unique(np.append(h.offsets, len(members))), h.num_vertices)


@pytest.mark.parametrize("shape", ["circuit", "giant edge", "shuffle"])
def test_finding_the_modules(shape, run_python, record, tmp_path):
    figures = []
    for total in (10**6, 10**7):
        h = original(shape, total)
        np.save(tmp_path / "members.npy", h.members)
        np.save(tmp_path / "offsets.npy", h.offsets)
        (each, before), peak = run_python("-c", MODULES, tmp_path, h.num_vertices)
        figures.append((each, (peak - before) / len(h.members)))
    (small, _), (large, room) = figures
    record(
        f"modules of a {shape}, σ = 1e7: {large * 1e9:.0f} ns and {room:.0f} bytes an incidence "
        f"(targets: 1000 and 60); {large / small:.2f}x the time an incidence at 1e6 (target: at most 1.5)"
    )
    assert large < 1e-6 and room < 60 and large / small <= 1.5


@pytest.mark.large
def test_fifteen_billion_incidences(run_python, record):
    path = data_path("local/ibm01.hgr")
    (small, _), (large, peak) = (run_python("-c", DRAIN, path, times) for times in (3000, 300_000))
    record(
        f"ibm01 x 300,000: {large * 1e9:.2f} ns an incidence, {large / small:.2f}x that at x 3,000 "
        f"(target: at most 1.3), {peak / 1e6:.0f} MB resident (target: under 200)"
    )
    assert large / small <= 1.3 and peak < 200e6


def test_any_chunk_alone(run_python, record):
    path = data_path("local/contact-high-school.txt")
    slowest = max(run_python("-c", ONE_CHUNK, path, place)[0] for place in (0, 0.5, 1))
    record(f"a chunk of contact-high-school x 13,000,000, with set-up: {slowest:.3f} s (target: under 1)")
    assert slowest < 1
