"""`decide` against full enumeration, published counts and networkx."""

import ast
import json
import os
import re
from collections import Counter
from itertools import combinations, combinations_with_replacement
from math import comb

import numpy as np
import pytest
from support import assert_simple_exact, by_private_method, data_path

import hyperdeg as hd

# Sorted sequences, zeros allowed, that are k-graphic on n vertices. Those for k=2 are OEIS A004251.
COUNTS = {
    2: {3: 4, 4: 11, 5: 31, 6: 102, 7: 342, 8: 1213},
    3: {4: 5, 5: 31, 6: 369, 7: 6204},
    4: {4: 2, 5: 6, 6: 102, 7: 6204},
}
EXHAUSTIVE = bool(os.environ.get("HYPERDEG_EXHAUSTIVE"))


def graphic_sequences(n, k):
    """The sorted degrees of every simple hypergraph on n vertices, by adding one possible edge at a time."""
    codes = np.zeros(1, np.int64)
    for edge in combinations(range(n), k):
        codes = np.union1d(codes, codes + sum(32**v for v in edge))
    degrees = np.sort(codes[:, None] // 32 ** np.arange(n) % 32, axis=1)
    return set(map(tuple, np.unique(degrees, axis=0).tolist()))


def is_graphic(degrees, k, **options):
    answer = hd.decide(degrees, k, time_limit=None, **options)
    assert answer.graphic is not None and answer.reason
    assert (answer.witness is not None) == answer.graphic
    if answer.graphic:
        assert_simple_exact(answer.witness.edges, degrees)
    return answer.graphic


def test_every_border_case_is_decided_rightly_and_each_graphic_one_is_generated():
    cases = [json.loads(line) for line in data_path("small-cases.jsonl").read_text().splitlines()]
    assert len(cases) == 280
    for seed, case in enumerate(cases):
        assert is_graphic(case["degrees"], case["k"]) == case["graphic"], case
        if case["graphic"]:
            assert_simple_exact(hd.generate(case["degrees"], case["k"], seed=seed).edges, case["degrees"])
        else:
            with pytest.raises(hd.NotGraphicError):
                hd.generate(case["degrees"], case["k"], seed=seed)


@pytest.mark.parametrize(("k", "n"), [(k, n) for k in COUNTS for n in COUNTS[k]])
def test_counts_of_graphic_sequences(k, n):
    if n > 6 and not EXHAUSTIVE:
        pytest.skip("takes minutes; set HYPERDEG_EXHAUSTIVE=1")
    sequences = combinations_with_replacement(range(comb(n - 1, k - 1) + 1), n)
    assert sum(is_graphic(degrees, k) for degrees in sequences) == COUNTS[k][n]


@pytest.mark.parametrize(("k", "n"), [(k, n) for n in range(1, 7) for k in range(1, n + 2)])
def test_exactly_the_enumerated_sequences_are_graphic(k, n):
    sequences = combinations_with_replacement(range(comb(n - 1, k - 1) + 2), n)
    found = {degrees for degrees in sequences if sum(degrees) % k == 0 and is_graphic(degrees, k)}
    assert found == graphic_sequences(n, k)


def graph_like_degrees(rng):
    n = int(rng.integers(1, 40))
    match rng.integers(5):
        case 0:
            degrees = rng.integers(0, rng.integers(1, n + 1), n)
        case 1:  # stars
            degrees = np.append(n - rng.integers(0, 3, hubs := rng.integers(1, 4)), np.full(n, hubs))
        case 2:  # nearly complete
            degrees = n - 1 - rng.poisson(rng.random(), n)
        case 3:  # a threshold graph
            weights = rng.normal(size=n)
            degrees = (weights[:, None] + weights > 0).sum(axis=1) - (weights > 0)
        case _:
            degrees = np.minimum(rng.zipf(1.5, n), n)
    degrees[rng.integers(len(degrees), size=2)] += rng.integers(-1, 2, 2)
    degrees = degrees.clip(0)
    degrees[rng.integers(len(degrees))] += degrees.sum() % 2 and rng.random() < 0.9
    return rng.permutation(np.pad(degrees, (0, rng.choice([0, 0, 1, 30]))))


def test_graphs_agree_with_networkx():
    networkx = pytest.importorskip("networkx")
    rng, answers = np.random.default_rng(2), Counter()
    for _ in range(100_000 if EXHAUSTIVE else 5000):
        degrees = graph_like_degrees(rng)
        answers[graphic := is_graphic(degrees, 2)] += 1
        assert graphic == networkx.is_graphical(degrees.tolist()), degrees
    assert min(answers[True], answers[False]) > answers.total() / 4


def test_a_proof_by_weights_can_be_checked_from_its_words_alone():
    rng, checked = np.random.default_rng(3), 0
    for _ in range(300):
        n, k = int(rng.integers(9, 15)), int(rng.integers(3, 5))
        edges = np.array(list(combinations(range(n), k)))
        heaviest = np.argsort(rng.normal(size=n)[edges].sum(axis=1))[: len(edges) // 3]
        degrees = np.sort(np.bincount(edges[heaviest].ravel()))
        # A threshold hypergraph is as uneven as its degrees can be.
        degrees[[1, -2]] += [-1, 1]
        reason = hd.decide(degrees.clip(0), k).reason
        if not reason.startswith("weigh"):
            continue
        table = ast.literal_eval(re.search(r"\{.*\}", reason)[0])
        weights = {
            v: [w for key, w in table.items() if key >= d][-1]
            for v, d in enumerate(degrees.tolist())
            if d > 0
        }
        needed = sum(weight * degrees[v] for v, weight in weights.items())
        room = sum(max(0, sum(edge)) for edge in combinations(weights.values(), k))
        assert needed > room
        assert f"must weigh {needed} in all" in reason and reason.endswith(f"only {room}")
        checked += 1
    assert checked > 50


@pytest.mark.parametrize(
    ("degrees", "k", "words"),
    [
        ([2, 2, 2, 1], 3, "degrees sum to 7, which k=3 does not divide"),
        ({"ann": 4, "bo": 1, "cy": 1}, 3, "vertex 'ann' has degree 4"),
        ([2, 1], 1, "C(1, 0) = 1"),
        ([3, 3, 1, 1], 2, "the 2 largest degrees sum to 6, but the Erdős–Gallai inequality allows at most 4"),
        ([5, 5, 2, 1, 1, 1], 3, "the 2 largest degrees sum to 10"),
    ],
)
def test_a_no_says_why(degrees, k, words):
    answer = hd.decide(degrees, k)
    assert answer.graphic is False and not answer and words in answer.reason
    with pytest.raises(hd.NotGraphicError, match=re.escape(words)):
        hd.generate(degrees, k)


def test_the_exact_solver_alone_agrees_with_the_enumeration():
    graphic = graphic_sequences(5, 3)
    for degrees in combinations_with_replacement(range(1, 7), 5):
        if sum(degrees) % 3 == 0:
            try:
                rows = by_private_method("solver", degrees, 3).edges
            except hd.NotGraphicError:
                assert degrees not in graphic
            else:
                assert_simple_exact(rows, degrees)


def test_a_wrong_answer_of_the_solver_is_not_passed_on(monkeypatch):
    def all_halves(program, seconds):
        return "Optimal", [0.5] * len(program[3])

    monkeypatch.setattr("hyperdeg._verbs.highs.solve", all_halves)
    with pytest.raises(hd.UndecidedError):
        by_private_method("solver", [3] * 5, 3)


def test_the_witness_keeps_labels_and_repeats():
    degrees = {"ann": 2, "bo": 3, "cy": 0, "di": 2, "ed": 2}
    witness = hd.decide(degrees, 3).witness
    assert dict(zip(witness.labels, witness.degrees(), strict=True)) == degrees
    assert np.array_equal(hd.generate(degrees, 3, seed=witness.seed).edges, witness.edges)


def test_mixed_sizes():
    assert hd.decide([2, 2, 1], sizes={2: 1, 3: 1}).witness.sizes().sum() == 5
    assert hd.decide([2, 2, 2], sizes={3: 2}).graphic is False


@pytest.mark.parametrize("degrees", [[], [0, 0]])
def test_no_edges(degrees):
    assert hd.decide(degrees, 3).witness.edges.shape == (0, 3)


@pytest.mark.parametrize(
    "options",
    [{}, {"k": 0}, {"k": 2, "sizes": [2]}, *({"k": 2, "time_limit": bad} for bad in (-1, np.nan, "5", True))],
)
def test_bad_arguments(options):
    with pytest.raises(hd.InputError):
        hd.decide([1, 1], **options)
