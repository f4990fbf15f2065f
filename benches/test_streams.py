"""Streams of billions of incidences."""

import shutil
import tempfile

import numpy as np
import pytest

import hyperdeg as hd
from hyperdeg._model.memory import available_memory

pytestmark = pytest.mark.large

DEGREE = 30
# Each of its four boxes has 5·10⁹ balls, and holds a quarter of the vertices.
HUGE = hd.Degrees.regular(666_666_668, DEGREE)

DRAIN = """
import sys, time, hyperdeg as hd
start = time.perf_counter()
degrees = hd.Degrees.regular(*map(int, sys.argv[1:]))
assert sum(chunk.size for chunk in hd.stream(degrees, 3, seed=7)) == degrees.total
print((time.perf_counter() - start) / degrees.total)
"""

ONE_CHUNK = """
import sys, time, hyperdeg as hd
start = time.perf_counter()
stream = hd.stream(hd.Degrees.regular(4 * 10**9, 300), 3, seed=7)
assert len(stream[round(float(sys.argv[1]) * (len(stream) - 1))])
print(time.perf_counter() - start)
"""


@pytest.fixture(autouse=True)
def enough_memory():
    if available_memory() < 4e9:
        pytest.skip("needs 4 GB of memory")


def test_twenty_billion_cost_as_much_each_as_two(run_python, record):
    small = [run_python("-c", DRAIN, len(HUGE) // 10, DEGREE)[0] for _ in range(2)]
    large, peak = run_python("-c", DRAIN, len(HUGE), DEGREE)
    small = np.median([*small, run_python("-c", DRAIN, len(HUGE) // 10, DEGREE)[0]])
    record(
        f"streaming σ = 2e10: {large * 1e9:.2f} ns an incidence, {large / small:.2f}x that at σ = 2e9 "
        f"(target: at most 1.5), {peak / 1e6:.0f} MB resident (target: under 1000)"
    )
    assert large / small <= 1.5 and peak < 1e9


def deviation(first, second):
    """How many standard deviations two lists of numbers below 64 are from independent and uniform."""
    counts = np.bincount(first * 64 + second, minlength=4096)
    return abs(((counts - counts.mean()) ** 2 / counts.mean()).sum() - 4095) / np.sqrt(2 * 4095)


def worst_deviation(a, b):
    """Over the high and low digits of one edge's two vertices, and of those of neighbouring pivot balls."""
    box = len(HUGE) // 4
    views = [lambda v: v % box * 64 // box, lambda v: v % 64]
    pairs = [(a, b), (a[:-1:2], a[1::2]), (b[:-1:2], b[1::2]), (a[:-1], b[1:])]
    return max(deviation(f(x), g(y)) for x, y in pairs for f in views for g in views)


def test_boxes_past_32_bits_are_well_shuffled(record):
    stream = hd.stream(HUGE, 3, seed=7)
    # In the first pivot's chunks, column 0 is the pivot and the other two are shuffled.
    edges = np.concatenate([stream[index] for index in range(0, len(stream) // 2, len(stream) // 100)])
    a, b = edges[:, 1].astype(np.int64), edges[:, 2].astype(np.int64)
    worst = worst_deviation(a, b)
    record(f"boxes of 5e9 balls, {len(edges):,} edges: at worst {worst:.1f} standard deviations from uniform")
    assert worst < 5
    b[::200] = a[::200]
    assert worst_deviation(a, b) > 5


def test_twenty_billion_have_exact_degrees(record):
    # A byte could wrap, but not while every vertex shows its degree and the total is right.
    counts, total = np.zeros(len(HUGE), np.uint8), 0
    for chunk in hd.stream(HUGE, 3, seed=7):
        np.add.at(counts, chunk.ravel(), np.uint8(1))
        total += chunk.size
    record(f"σ = 2e10, counted by NumPy: degrees from {counts.min()} to {counts.max()} (wanted: {DEGREE})")
    assert counts.min() == counts.max() == DEGREE and total == HUGE.total


def test_hubs_that_force_heavy_repair(record):
    degrees = hd.Degrees.power_law(40_000_000, 2.1, 4, 10**6, k=3)
    if shutil.disk_usage(tempfile.gettempdir()).free < 5 * degrees.total:
        pytest.skip(f"needs {5 * degrees.total / 1e9:.0f} GB free; set TMPDIR to a larger disk")
    stream = hd.stream(degrees, 3, seed=7)
    found, expected = hd.verify(stream, degrees), hd.bounds(degrees, 3).expected_parallel_pairs
    record(
        f"exponent 2.1, σ = {degrees.total:.2g}, {expected:.2g} parallel pairs expected unrepaired: {found}"
    )
    assert found.ok and degrees.total >= 10**9 and not stream.in_memory


@pytest.mark.parametrize(("name", "where"), [("first", 0), ("middle", 0.5), ("last", 1)])
def test_any_chunk_of_a_trillion_arrives_at_once(run_python, record, name, where):
    seconds, peak = run_python("-c", ONE_CHUNK, where)
    record(
        f"{name} chunk of σ = 1.2e12: {seconds:.3f} s (target: 2), {peak / 1e6:.0f} MB (target: under 1000)"
    )
    assert seconds <= 2 and peak < 1e9
