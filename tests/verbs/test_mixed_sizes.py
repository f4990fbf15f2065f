"""`generate` and `decide` with ``sizes=``."""

import ast
import re
from collections import Counter
from itertools import combinations, combinations_with_replacement, product
from math import comb

import numpy as np
import pytest
from hypergraph_families import all_edges
from support import assert_simple_exact_mixed, by_private_method, real_sequence, with_made_up

import hyperdeg as hd


def assert_realized(h):
    """`generate` finds a hypergraph like ``h``, with the sizes in the same order."""
    degrees, sizes = h.degrees(), h.sizes()
    found = hd.generate(degrees, sizes=sizes, seed=1)
    assert_simple_exact_mixed(found, degrees, Counter(sizes.tolist()))
    assert np.array_equal(found.sizes(), sizes)
    return found


@pytest.mark.parametrize("name", with_made_up("real/*.json"))
def test_real_sequences(name):
    degrees, sizes = real_sequence(name)
    assert_simple_exact_mixed(hd.generate(degrees, sizes=sizes, seed=1), degrees, sizes)


def test_one_huge_edge_among_small_ones():
    rng, sizes = np.random.default_rng(1), {2: 50_000, 3: 50_000, 60_000: 1}
    degrees = np.bincount(rng.integers(70_000, size=240_000), minlength=70_000) + 1
    h = hd.generate(degrees, sizes=sizes, seed=1, unbiased=True)
    assert_simple_exact_mixed(h, degrees, sizes)
    assert h.report.original_share < 0.01


def test_decide_agrees_with_enumeration_on_four_vertices():
    subsets = [edge for size in range(1, 5) for edge in combinations(range(4), size)]
    features = [[v in edge for v in range(4)] + [len(edge) == s for s in range(1, 5)] for edge in subsets]
    graphic = set(map(tuple, (np.array(list(product((0, 1), repeat=15))) @ np.array(features)).tolist()))
    answers = Counter()
    for counts in product(range(5), range(7), range(5), range(2)):
        sizes = dict(enumerate(counts, 1))
        for degrees in combinations_with_replacement(range(9), 4):
            if sum(degrees) == sum(size * count for size, count in sizes.items()):
                decision = hd.decide(degrees, sizes=sizes, time_limit=None)
                assert decision.graphic is (degrees + counts in graphic), (degrees, sizes)
                answers[decision.graphic] += 1
                if decision.graphic:
                    assert_simple_exact_mixed(decision.witness, degrees, sizes)
    assert min(answers[True], answers[False]) > 1000


@pytest.mark.parametrize("seed", range(40))
def test_dense_and_skewed_sequences(seed):
    rng = np.random.default_rng(seed)
    n = rng.choice([6, 9, 14, 25])
    weights, edges = rng.normal(size=n) * rng.choice([0, 1, 3, 10]), []
    for size in rng.choice([size for size in range(1, n + 1) if comb(n, size) < 2500], 3, replace=False):
        rows = all_edges(n, size)
        scores = weights[rows].sum(axis=1) + rng.logistic(size=len(rows))
        edges += rows[scores >= np.quantile(scores, rng.random())].tolist()
    h = hd.Hypergraph.from_edges([edges[i] for i in rng.permutation(len(edges))], num_vertices=n + 1)
    assert_realized(h)


@pytest.mark.parametrize("seed", range(12))
def test_hubs_beside_edges_that_hold_most_vertices(seed):
    rng, n = np.random.default_rng(seed), 1000
    chances = np.arange(1, n + 1) ** -rng.choice([1.0, 2.0, 3.0])
    edges = [row for size in (1, 3, 6) for row in rng.choice(n, (3000, size), p=chances / chances.sum())]
    edges += [rng.choice(n, size, replace=False) for size in rng.choice([600, 990, n], seed % 4)]
    assert_realized(hd.Hypergraph.from_edges(edges).simplify())


def test_few_absent_edges_that_are_huge_are_never_listed():
    n = 100_000
    edges = [[v] for v in range(1, n)] + [np.delete(np.arange(n), v) for v in (0, 1, 2)]
    assert_realized(hd.Hypergraph.from_edges(edges))


def test_the_exact_solver_keeps_the_order_of_sizes():
    h = hd.Hypergraph.from_edges([[0, 1, 2], [3], [1, 4], [0, 2, 4], [2], [0, 3]])
    found = by_private_method("solver", h.degrees(), sizes=h.sizes())
    assert_simple_exact_mixed(found, h.degrees(), {1: 2, 2: 2, 3: 2})
    assert found.report.route == "exact solver" and np.array_equal(found.sizes(), h.sizes())


def above_thresholds(seed, n, thresholds):
    """The degrees and sizes of all edges whose weights sum to more than the threshold for their size."""
    weights = np.random.default_rng(seed).normal(size=n)
    edges = {
        k: (rows := all_edges(n, k))[weights[rows].sum(axis=1) > least] for k, least in thresholds.items()
    }
    return np.bincount(np.concatenate(list(edges.values()), axis=None), minlength=n), {
        k: len(e) for k, e in edges.items()
    }


def test_one_pair_beside_a_threshold_hypergraph():
    degrees, sizes = above_thresholds(1, 70, {3: 1})
    degrees, sizes = [*degrees, 1, 1], {**sizes, 2: 1}
    assert sizes == {3: 10581, 2: 1}
    assert_simple_exact_mixed(hd.generate(degrees, sizes=sizes, seed=1), degrees, sizes)


@pytest.mark.parametrize("seed", range(30))
def test_dense_sequences_from_thresholds(seed):
    rng = np.random.default_rng([seed, 0])
    used = [(2, 3), (3, 4), (2, 4), (2, 3, 4), (3,)][seed % 5]
    degrees, sizes = above_thresholds(
        seed, 32 if 4 in used else 70, {k: rng.choice([-1, 0, 0.5, 1, 2]) for k in used}
    )
    if len(used) == 1:  # and one edge of another size, on new vertices
        degrees, sizes = [*degrees, *[1] * (extra := 2 + seed % 2 * 2)], {**sizes, extra: 1}
    assert_simple_exact_mixed(hd.generate(degrees, sizes=sizes, seed=seed), degrees, sizes)


def test_a_proof_by_weights_for_mixed_sizes_can_be_checked_from_its_words_alone():
    checked = 0
    for seed in range(60):
        degrees, sizes = above_thresholds(seed, 12, {2: 0.5, 3: 0})
        degrees = np.sort(degrees[degrees > 0])
        degrees[[1, -2]] += [-1, 1]
        if (reason := hd.decide(degrees, sizes=sizes).reason).startswith("weigh"):
            table, bonus = map(ast.literal_eval, re.findall(r"\{.*?\}", reason))
            weights = {v: [w for key, w in table.items() if key >= d][-1] for v, d in enumerate(degrees) if d}
            needed = sum(w * degrees[v] for v, w in weights.items()) + sum(bonus[k] * sizes[k] for k in sizes)
            room = sum(
                max(0, sum(edge) + bonus[k]) for k in sizes for edge in combinations(weights.values(), k)
            )
            assert (
                needed > room and f"must weigh {needed} in all" in reason and reason.endswith(f"only {room}")
            )
            checked += 1
    assert checked > 10


def test_a_seed_repeats_on_any_number_of_threads():
    degrees, sizes = hd.Degrees.regular(500_000, 5), {2: 500_000, 3: 500_000}
    first = hd.generate(degrees, sizes=sizes, threads=1)
    again = hd.generate(degrees, sizes={"3": 500_000, "2": 500_000, "9": 0}, seed=first.seed, threads=3)
    assert np.array_equal(first.members, again.members)
    assert not np.array_equal(first.members, hd.generate(degrees, sizes=sizes).members)


def test_equal_sizes_are_the_same_as_k():
    by_k = hd.generate([3] * 50, k=3, method="shuffle", seed=1)
    for sizes in ([3] * 50, {3: 50}):
        assert np.array_equal(hd.generate([3] * 50, sizes=sizes, seed=1), by_k)


def test_labels_isolated_vertices_progress_and_no_edges():
    calls = []
    h = hd.generate({"a": 2, "b": 0, "c": 1}, sizes=[2, 1], progress=lambda *call: calls.append(call))
    assert [[h.labels[v] for v in edge] for edge in h] == [["a", "c"], ["a"]]
    assert (h.num_vertices, calls[-1]) == (3, (2, 2))
    assert hd.generate([0, 0], sizes=[], unbiased=True).degrees().tolist() == [0, 0]


@pytest.mark.parametrize(
    ("degrees", "sizes", "reason"),
    [
        ([2, 2, 2], [2, 3], "degrees sum to 6, but the sizes of the 2 edges sum to 5"),
        ([2, 2, 1, 0], [4, 1], "size 4, but only 3 vertices"),
        ([4, 4, 3], {2: 4, 3: 1}, r"4 edges of size 2.*C\(3, 2\) = 3"),
        ([3, 3, 1, 1], [4, 3, 1], "Gale–Ryser.*2 largest degrees sum to 6.*only 5"),
        ({"hub": 3, "a": 1, "b": 1}, [1, 1, 3], "vertex 'hub' has degree 3.*only 2"),
        ([1003, 1003] + [1] * 2000, {2: 2000, 3: 2}, "2 largest degrees sum to 2006.*only 2005"),
    ],
)
def test_impossible_input_is_refused_with_the_reason(degrees, sizes, reason):
    with pytest.raises(hd.NotGraphicError, match=reason) as refusal:
        hd.generate(degrees, sizes=sizes)
    assert hd.decide(degrees, sizes=sizes) == hd.Decision(False, str(refusal.value))


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        (3, "pass it as k"),
        ("23", "pass a list"),
        ([2, 0], "size of edge 1 is 0"),
        ([2, -1], "size of edge 1 is -1"),
        ([2.5], "size of edge 0 is 2.5"),
        ([[2, 2]], "nested"),
        ({0: 1}, "edge size in sizes is 0"),
        ({"two": 1}, "edge size in sizes is 'two'"),
        ({2: -1}, "edges of size 2 is -1"),
        ({2: 1, "2": 1}, "size 2 occurs twice"),
    ],
)
def test_malformed_sizes(sizes, message):
    for call in (hd.generate, hd.decide):
        with pytest.raises(hd.InputError, match=message):
            call([1, 1], sizes=sizes)


def test_a_case_beyond_the_memory_or_the_time():
    degrees, sizes = hd.Degrees.regular(10**9, 5000), {2: 10**12, 3: 10**12}
    with pytest.raises(hd.InputError, match="memory"):
        hd.generate(degrees, sizes=sizes)
    assert hd.decide(degrees, sizes=sizes).graphic is None
    hurried = hd.decide(hd.Degrees.regular(10**6, 5), sizes={2: 10**6, 3: 10**6}, time_limit=0)
    assert hurried.graphic is None and "time limit" in hurried.reason
