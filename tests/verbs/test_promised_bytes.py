"""The bytes that every later release must give. A failure here is never mended by changing a digest."""

import json

import numpy as np
import pytest
from support import data_path, digest

import hyperdeg as hd
from hyperdeg._core.plan import instruction_sets

pytestmark = pytest.mark.filterwarnings("ignore:.*had to be repaired")

POWER_LAW = hd.Degrees.power_law(40_000, 2.1, 2, 8000, k=30)
HUB = hd.Degrees.from_counts({40_000: 1, 20_000: 2, 50: 200, 3: 90_000})
MIXED = {1: 100, 2: 40_000, 3: 20_000, 7: 10_000, 200: 10}
UNSORTED = np.arange(60_000) * 7919 % 1009 // 100


def mixed(degrees):
    """`MIXED`, with edges of size 4 and 5 for the incidences that it leaves."""
    rest = degrees.total - sum(size * count for size, count in MIXED.items())
    return {**MIXED, 4: rest // 4 - rest % 4 - 5, 5: rest % 4 + 4}


# The name, the call's arguments, and whether something is repaired.
CASES = {
    "tiny boxes": ([3, 2, 2, 2, 1, 1, 1], {"k": 3}, False),
    "more boxes": ([3] * 5, {"k": 3}, False),
    "boxes, graph": (hd.Degrees.power_law(60_000, 2.3, 2, 5000, k=2), {"k": 2}, True),
    "boxes, hubs": (POWER_LAW, {"k": 3}, True),
    "boxes, Algorithm 4": (POWER_LAW.shuffled(seed=1), {"k": 15}, False),
    "boxes, a large block": (HUB, {"k": 3}, True),
    "tiny shuffle": ([3, 2, 2, 2, 1, 1, 1], {"sizes": [4, 2, 3, 3]}, True),
    "shuffle, graph": (hd.Degrees.regular(3000, 210), {"k": 2, "method": "shuffle"}, True),
    "shuffle, hubs": (POWER_LAW.shuffled(seed=2), {"k": 3, "method": "shuffle"}, True),
    "shuffle, unsorted": (
        UNSORTED,
        {"sizes": {1: int(UNSORTED.sum() % 10), 10: int(UNSORTED.sum() // 10)}},
        True,
    ),
    "shuffle, mixed": (POWER_LAW, {"sizes": mixed(POWER_LAW)}, True),
    "shuffle, a large block": (HUB, {"sizes": {2: 90_000, 3: 60_000}}, True),
    "shuffle, parallel edges": (POWER_LAW, {"k": 2, "method": "shuffle", "allow_parallel": True}, True),
}

PINNED = {
    "tiny boxes": "ddea7ecccfa4882d",
    "more boxes": "8c4e4936ab991669",
    "boxes, graph": "f60d65ba5b41d44f",
    "boxes, hubs": "447e4fffce5ae040",
    "boxes, Algorithm 4": "a39fb3fc3e9ac611",
    "boxes, a large block": "87c61820d970889b",
    "tiny shuffle": "18d8d8d2ef42e3f5",
    "shuffle, graph": "f5dd465335851b37",
    "shuffle, hubs": "5cc0191f010d1893",
    "shuffle, unsorted": "4ee9a26ee714dbb1",
    "shuffle, mixed": "b965abf223a204d3",
    "shuffle, a large block": "8d672d72d2d4ab86",
    "shuffle, parallel edges": "fedf79d238323bfb",
    "a trillion by boxes": "a5b583a9a4cc7b80",
    "a trillion by shuffle": "205023ee6e69c52c",
    "power laws": "107d80d11f875098",
}


@pytest.mark.parametrize("isa", instruction_sets())
@pytest.mark.parametrize("case", CASES)
def test_a_seed_names_one_hypergraph(case, isa, monkeypatch):
    monkeypatch.setenv("HYPERDEG_ISA", isa)
    degrees, options, repairs = CASES[case]
    h = hd.generate(degrees, seed=7, **options)
    assert (h.report.stable, h.report.repaired > 0) == (True, repairs)
    assert digest(h.members, h.offsets) == PINNED[case]


def chunks_of_a_trillion(method):
    degrees = hd.Degrees.regular(4 * 10**9, 252).shuffled(seed=1)
    if method == "boxes":
        stream = hd.stream(degrees, 3, seed=7, chunk_edges=20_000)
        return digest(len(stream), stream[0], stream[len(stream) // 2], stream[-1])
    sizes = hd.fit_sizes(degrees, {2: 0.6, 3: 0.3, 8: 0.1})
    stream = hd.stream(degrees, sizes=sizes, seed=7, chunk_edges=20_000)
    return digest(len(stream), list(sizes.values()), *(stream[i].members for i in (0, len(stream) // 2, -1)))


@pytest.mark.parametrize("method", ["boxes", "shuffle"])
def test_chunks_of_a_trillion_incidences(method):
    assert chunks_of_a_trillion(method) == PINNED[f"a trillion by {method}"]


LAWS = [(1000, 2.5, 2, 50), (10**6, 1, 1, 10**5), (10**7, 0.5, 3, 1_100_000), (10**7, 1.7, 1, 10**9)]


def power_laws():
    return digest(*(list(hd.Degrees.power_law(*law, k=7).counts.items()) for law in LAWS))


def test_power_laws():
    assert power_laws() == PINNED["power laws"]


def test_other_routes_do_not_claim_the_promise():
    assert not hd.generate([400] * 30, 3).report.stable
    request = json.loads(data_path("foreign/lfr-mixing-half.json").read_text())
    request["communities"] = hd.CommunitySizes(**request["communities"])
    steered = hd.generate(**request).report
    assert (steered.route, steered.stable) == ("steered communities", False)
    assert not hd.generate([4] * 300, 3, unbiased=True).report.stable
