"""The bytes of roles, communities and lifts. A failure here is never mended by changing a digest."""

from functools import cache

import numpy as np
import pytest
from support import digest

import hyperdeg as hd
from hyperdeg._core.plan import instruction_sets

pytestmark = pytest.mark.filterwarnings("ignore:.*had to be repaired")

D = hd.Degrees
SKEWED = D.power_law(60_000, 2.3, 2, 3000, k=60)
SHARES = {1: 0.02, 2: 0.48, 3: 0.3, 4: 0.1, 7: 0.1}
DIRECTED = hd.Roles(tail=SKEWED.shuffled(seed=1), head=SKEWED.shuffled(seed=2))
TENTH = SKEWED.total // 10
LFR = D.power_law(40_000, 2, 10, 50, k=2), {"k": 2, "communities": hd.CommunitySizes(1, 10, 50)}


def planted(degrees, communities, mixing, **options):
    return degrees, {
        "sizes": hd.fit_sizes(degrees, SHARES),
        "communities": communities,
        "mixing": mixing,
        **options,
    }


CASES = {
    "tiny roles": (hd.Roles(tail=[2, 1, 1, 0, 0], head=[1, 1, 2, 2, 2]), {"k": (1, 2)}),
    "digraph": (DIRECTED, {"k": (1, 1)}),
    "kinds": (DIRECTED, {"sizes": {(1, 2): 2 * TENTH, (3, 1): 2 * TENTH, (2, 0): TENTH, (0, 4): TENTH}}),
    "overlaps": (DIRECTED, {"k": (2, 2), "allow_overlap": True, "allow_parallel": True}),
    "parts": (
        hd.Roles.parts(a=SKEWED, b=D.regular(TENTH, 10), c=D.regular(20, TENTH // 2)),
        {"k": (1, 1, 1)},
    ),
    "LFR": (LFR[0], {**LFR[1], "mixing": 0.2}),
    "LFR, nearly closed": (LFR[0], {**LFR[1], "mixing": 0.03, "spread": "random"}),
    "two blocks": (D.regular(400_000, 6), {"k": 2, "communities": 2, "mixing": 0.2}),
    "three blocks with guests": planted(D.power_law(500_000, 2.5, 4, 300).shuffled(seed=1), 3, 0.3),
    "one that dominates": planted(
        SKEWED, hd.CommunitySizes.of([5000, 48_000, 7000]), 0.1, composition="linear"
    ),
    "many": planted(SKEWED.shuffled(seed=1), hd.CommunitySizes(1.5, 20, 3000), 0.4, spread="random"),
    "given": planted(
        np.arange(60_000) * 7919 % 1009 // 100, np.arange(60_000) % 777, 0.5, composition="strict"
    ),
}

PINNED = {
    "tiny roles": "e2ef2da13e0caa3a",
    "digraph": "59cc42b6c21c2c77",
    "kinds": "8dad7fd39817a717",
    "overlaps": "9b0da282c5931396",
    "parts": "422e7f703111dd3c",
    "LFR": "0863c9b59dadb910",
    "LFR, nearly closed": "899cdb637f96917a",
    "two blocks": "863392f86a3246c3",
    "three blocks with guests": "f2120957fa4c50a5",
    "one that dominates": "feebd871c1d7b36e",
    "many": "4ad0f936b8ab8019",
    "given": "68204d27e781c3f5",
    "huge roles": "1006acca3aa45953",
    "huge LFR": "79a227c457aae218",
    "huge blocks": "e4d827b26c03bbb8",
    "lift": "7a3bf03bd6fc7b73",
    "huge lift": "b73f9347507a6c92",
}


@pytest.mark.parametrize("isa", instruction_sets())
@pytest.mark.parametrize("case", CASES)
def test_a_seed_names_one_hypergraph_and_one_stream(case, isa, monkeypatch):
    monkeypatch.setenv("HYPERDEG_ISA", isa)
    assert whole(case) == PINNED[case]


def whole(case):
    degrees, options = CASES[case]
    h, stream = (
        hd.generate(degrees, seed=7, **options),
        hd.stream(degrees, seed=7, chunk_edges=30_000, **options),
    )
    assert h.report.stable and stream.report.stable and not stream.in_memory
    labels = h.communities if h.roles is None else h.roles
    return digest(h.members, h.offsets, labels, *some_chunks(stream))


def some_chunks(stream):
    chunks = (stream[index] for index in (0, len(stream) // 2, -1))
    return len(stream), *(getattr(chunk, "members", chunk) for chunk in chunks)


@cache
def original():
    """Made by a promised route, with modules, a giant edge, a second component and an isolated vertex."""
    degrees, options = planted(D.power_law(3000, 2.5, 2, 50), 60, 0.05)
    edges = [*hd.generate(degrees, seed=1, **options), range(0, 3000, 7), [3000, 3001], [3001, 3002]]
    return hd.Hypergraph.from_edges(edges, num_vertices=3004)


HUGE = {
    "huge roles": lambda: hd.stream(
        hd.Roles(tail=D.regular(3 * 10**9, 100).shuffled(1), head=D.regular(3 * 10**9, 200)),
        (1, 2),
        seed=7,
        chunk_edges=20_000,
    ),
    "huge LFR": lambda: hd.stream(
        D.power_law(10**8, 2, 10, 50, k=2), seed=7, mixing=0.2, chunk_edges=20_000, **LFR[1]
    ),
    "huge blocks": lambda: hd.stream(
        D.regular(3 * 10**9, 12), 3, seed=7, communities=3, mixing=0.2, chunk_edges=20_000
    ),
    "lift": lambda: hd.enlarge_stream(original(), 7, seed=7),
    "huge lift": lambda: hd.enlarge_stream(original(), 10**6, seed=7, shuffle_vertices=True),
}


@pytest.mark.parametrize("case", HUGE)
def test_chunks_of_large_streams(case):
    stream = HUGE[case]()
    assert stream.report.stable and digest(*some_chunks(stream)) == PINNED[case]
