"""Planted communities at full size."""

from collections import Counter

import pytest
from planted import assert_planted, undecided_among
from workloads import SHARES, shuffling

import hyperdeg as hd


def test_against_an_unchecked_shuffle(compare):
    degrees = hd.Degrees.power_law(9_500_000, 2.5, 4, 10**4)
    options = {
        "sizes": hd.fit_sizes(degrees, SHARES),
        "communities": hd.CommunitySizes(1.5, 100, 10**5),
        "mixing": 0.2,
    }
    label = "communities, mixed sizes, σ = 1e8, against NumPy's shuffle"
    compare(label, lambda: hd.generate(degrees, seed=7, **options), shuffling(degrees), speedup=3)


@pytest.mark.parametrize("n", [10**5, pytest.param(10**6, marks=pytest.mark.large)])
def test_every_mixing_is_met(record, n):
    degrees, routes = hd.Degrees.power_law(n, 2.5, 2, int(n**0.5)), Counter()
    sizes, communities = hd.fit_sizes(degrees, SHARES), hd.CommunitySizes(1.5, 30, int(n**0.75))
    for composition in ("strict", "majority", "linear"):
        for tenths in range(10):
            options = {"communities": communities, "mixing": tenths / 10, "composition": composition}
            h = hd.generate(degrees, sizes=sizes, seed=tenths, **options)
            assert_planted(h, degrees, sizes, tenths / 10, composition)
            routes[h.report.route] += 1
    record(f"communities, n = {n:,}: ten mixings and three compositions are exact, by {dict(routes)}")


DRAIN = f"""
import sys, time, hyperdeg as hd
start, degrees = time.perf_counter(), hd.Degrees.power_law(int(sys.argv[1]), 2.5, 4, 10**4)
options = dict(communities=hd.CommunitySizes(1.5, 100, 10**5), mixing=0.2, seed=7)
stream = hd.stream(degrees, sizes=hd.fit_sizes(degrees, {SHARES}), **options)
ready = time.perf_counter()
assert sum(len(chunk.members) for chunk in stream) == degrees.total and not stream.in_memory
print([(time.perf_counter() - start) / degrees.total, ready - start])
"""


@pytest.mark.large
def test_two_billion_incidences(run_python, record):
    n = 185_000_000
    ((small, _), _), ((large, set_up), peak) = (run_python("-c", DRAIN, size) for size in (9_500_000, n))
    record(
        f"communities, σ = 2e9: {large * 1e9:.1f} ns an incidence, {large / small:.2f}x that at 1e8 "
        f"(target: at most 1.5), with {set_up:.0f} s of set-up; "
        f"{peak / 1e9:.2f} GB (target: under 1)"
    )
    assert large / small <= 1.5 and peak < 1e9


@pytest.mark.parametrize("ours", [False, True], ids=["given communities", "our seating"])
def test_requests_made_from_a_witness_are_met(record, ours):
    undecided = undecided_among(range(500), ours)
    record(
        f"500 requests from a witness, {'seated by us' if ours else 'as given'}: {len(undecided)} undecided"
    )
    assert len(undecided) <= 1
