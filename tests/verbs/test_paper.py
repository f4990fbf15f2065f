"""`hyperdeg.paper` against the line-for-line reference: allocations, Errors, and the paper's examples."""

import math
from collections import Counter
from itertools import combinations_with_replacement
from types import SimpleNamespace

import numpy as np
import pytest
import reference
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_exact, assert_simple_exact, uniform_sequence, with_made_up

import hyperdeg as hd
from hyperdeg import paper

quick = settings(max_examples=300, derandomize=True, deadline=None, database=None)
any_degrees = st.lists(st.integers(0, 4) | st.integers(0, 40), max_size=40)


def ranked(degrees):
    """The paper's sequence, and the position in `degrees` of each of its vertices."""
    order = sorted((v for v, degree in enumerate(degrees) if degree), key=lambda v: -degrees[v])
    return [int(degrees[v]) for v in order], order


def box_of(boxes, order):
    return {order[vertex - 1]: index for index, box in enumerate(boxes) for vertex in set(box)}


def assert_agrees(sample, degrees, k, reference_boxes):
    """Both return Error, or the edges skip each of the reference's boxes as often as Algorithm 2 does."""
    pi, order = ranked(degrees)
    try:
        boxes = reference_boxes(pi)
    except reference.Error:
        with pytest.raises(hd.AllocationError):
            sample()
        return False
    h, where = sample(), box_of(boxes, order)
    assert_exact(h.edges, np.array(degrees, int))
    assert (h.num_vertices, h.k) == (len(degrees), k)
    skipped = Counter(tuple(set(range(k + 1)) - {where[v] for v in edge}) for edge in h.edges.tolist())
    assert skipped == +Counter({(j,): sum(pi) // k - len(box) for j, box in enumerate(boxes)})
    return True


@quick
@given(any_degrees, st.integers(1, 9))
def test_algorithm_1(degrees, count):
    pi, order = ranked(degrees)
    boxes, allocation = reference.greedy_allocation(pi, count), paper.greedy_allocation(degrees, count)
    assert {v: allocation.box_of[v] for v in order} == box_of(boxes, order)
    assert allocation.sizes.tolist() == list(map(len, boxes))
    assert len(allocation.box_of) == len(degrees) and (allocation.box_of < count).all()
    assert allocation.sizes.max() <= reference.lemma_6(pi, count)


def test_algorithm_1_is_exact_beyond_the_precision_of_floats():
    allocation = paper.greedy_allocation([2**52 - 3, 2**52 - 2, 2, 1, 1], 2)
    assert allocation.box_of.tolist() == [1, 0, 1, 0, 0]
    assert allocation.sizes.tolist() == [2**52, 2**52 - 1]


@quick
@given(any_degrees, st.integers(1, 6), st.randoms(use_true_random=True))
def test_algorithm_2_takes_any_allocation_in_any_order(degrees, k, rng):
    degrees = degrees + [1] * (-sum(degrees) % k)
    _, order = ranked(degrees)
    where = rng.sample(range(k + 1), k + 1)
    chosen = [where[box] for box in paper.greedy_allocation(degrees, k + 1).box_of]
    for vertex in rng.sample(range(len(degrees)), len(degrees) // 8):
        chosen[vertex] = rng.randrange(k + 1)
    boxes = [[i for i, v in enumerate(order, 1) if chosen[v] == j for _ in range(degrees[v])] for j in where]
    sizes = np.bincount(np.array(chosen, int), degrees, k + 1)
    allocation = paper.Allocation(np.array(chosen), sizes)
    assert_agrees(
        lambda: paper.sample_edges(degrees, allocation, seed=1),
        degrees,
        k,
        lambda pi: reference.relabelled(pi, boxes),
    )


@pytest.mark.parametrize("k", [3, 4, 5])
def test_algorithms_3_and_4_on_every_small_sequence(k):
    outcomes = Counter()
    for n in range(1, 9):
        for degrees in combinations_with_replacement([1, 2, 3, 5], n):
            if sum(degrees) % k:
                continue
            outcomes[3, assert_third(degrees, k)] += 1
            for m in range(1, n + 1) if k >= 4 else ():
                outcomes[4, assert_fourth(degrees, k, m)] += 1
    assert len(outcomes) == (2 if k == 3 else 4) and min(outcomes.values()) > 10


def assert_third(degrees, k):
    return assert_agrees(
        lambda: paper.sample_hypergraph(degrees, k, seed=1),
        degrees,
        k,
        lambda pi: reference.boxes_of_algorithm_3(pi, k),
    )


def assert_fourth(degrees, k, m=None):
    return assert_agrees(
        lambda: paper.sample_hypergraph_2(degrees, k, m, seed=1),
        degrees,
        k,
        lambda pi: reference.boxes_of_algorithm_4(pi, k, m or reference.m_of_theorem_4(pi, k)),
    )


@quick
@given(any_degrees.filter(any), st.integers(3, 8), st.integers(0, 200))
def test_algorithms_3_and_4_in_any_order_with_zeros(degrees, k, ones):
    degrees = [1] * (ones + -(sum(degrees) + ones) % k) + degrees
    assert_third(degrees, k)
    if k >= 4:
        assert_fourth(degrees, k)


@pytest.mark.parametrize("name", with_made_up("uniform/[ceN]*.txt"))
def test_algorithms_3_and_4_on_real_sequences(name):
    degrees, k = uniform_sequence(name)
    if k >= 3:
        assert_third(degrees, k)
    if k >= 4:
        assert_fourth(degrees, k)


def test_empty_boxes():
    assert paper.sample_hypergraph([4, 4, 4], 3).edges.tolist() == [[0, 1, 2]] * 4
    assert paper.sample_hypergraph_2([2, 2, 2, 2], 4, m=1).edges.tolist() == [[0, 1, 2, 3]] * 2


@pytest.mark.parametrize("degrees", [[], [0, 0], hd.Degrees.regular(3, 0)])
def test_no_balls_give_no_edges(degrees):
    allocation = paper.greedy_allocation(degrees, 5)
    assert allocation.sizes.tolist() == [0] * 5
    for h in (
        paper.sample_edges(degrees, allocation),
        paper.sample_hypergraph(degrees, 4),
        paper.sample_hypergraph_2(degrees, 4),
    ):
        assert (h.edges.shape, h.num_vertices) == ((0, 4), len(degrees))


def test_every_form_of_degrees_gives_the_same_edges_and_the_seed_repeats_them():
    histogram = hd.Degrees.from_counts({5: 8, 2: 30, 0: 2})
    listed = np.asarray(histogram)
    labelled = {f"v{i}": degree for i, degree in enumerate(listed)}
    for sample in (paper.sample_hypergraph, paper.sample_hypergraph_2):
        first = sample(histogram, 4)
        for degrees in (listed, listed.astype(float), labelled):
            assert np.array_equal(sample(degrees, 4, seed=first.seed), first)
        assert sample(labelled, 4).labels == list(labelled)
    assert np.array_equal(listed, np.asarray(histogram))


def test_a_vertex_that_overfills_its_box_is_both_the_papers_error_and_a_proof():
    for error in (hd.AllocationError, hd.NotGraphicError):
        with pytest.raises(error, match="vertex 1 has degree 4"):
            paper.sample_hypergraph([1, 4, 1], 3)


def allocation(box_of, sizes):
    return SimpleNamespace(box_of=box_of, sizes=sizes)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: paper.greedy_allocation([1, -1], 2), hd.InputError, "vertex 1 is -1"),
        (lambda: paper.greedy_allocation([1], 0), hd.InputError, "boxes is 0"),
        (lambda: paper.greedy_allocation([1], 2.5), hd.InputError, "boxes is 2.5"),
        (lambda: paper.greedy_allocation([2**53, 1], 2), hd.InputError, "sum"),
        (lambda: paper.sample_hypergraph([1, 1], 2), hd.InputError, "k is 2"),
        (lambda: paper.sample_hypergraph([1] * 4, 3), hd.NotGraphicError, "remove 1 or add 2"),
        (lambda: paper.sample_hypergraph([3] * 5, 3), hd.AllocationError, "6 balls, more than σ/k = 5"),
        (lambda: paper.sample_hypergraph([2**50] * 6, 3), hd.InputError, "memory"),
        (lambda: paper.sample_hypergraph([1] * 3, 3, seed=-1), hd.InputError, "seed"),
        (lambda: paper.sample_hypergraph_2([1] * 3, 3), hd.InputError, "k is 3"),
        (lambda: paper.sample_hypergraph_2([1] * 4, 4, 0), hd.InputError, "m is 0"),
        (lambda: paper.sample_hypergraph_2([1] * 4, 4, 5), hd.InputError, "m is 5"),
        (lambda: paper.sample_edges([1, 1], [0, 1]), hd.InputError, "greedy_allocation"),
        (lambda: paper.sample_edges([1, 1], allocation([0, 0], [2])), hd.InputError, "k \\+ 1"),
        (lambda: paper.sample_edges([1, 1], allocation([0, 3], [1, 1, 0])), hd.InputError, "vertex 1 is 3"),
        (lambda: paper.sample_edges([1, 1], allocation([0], [1, 1, 0])), hd.InputError, "does not match"),
        (lambda: paper.sample_edges([1, 1], allocation([0, 1], [1, 0, 1])), hd.InputError, "does not match"),
        (lambda: paper.sample_edges([1, 1], allocation([0, 0], [2, 0, 0])), hd.AllocationError, "2 balls"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


def sequence_4(n):
    """The paper's sequence (4), with a few more vertices of degree 1 so that 4 divides σ."""
    log = math.log(n)
    counts = Counter({round(n / log**3): round(log)}) + Counter({round(n**0.5 / log): n - round(log)})
    counts[1] = -sum(degree * count for degree, count in counts.items()) % 4
    return hd.Degrees.from_counts(counts)


def test_the_papers_sequence_4_is_simple_under_algorithm_4():
    degrees = sequence_4(200_000)
    assert hd.bounds(degrees, 4).theorem_4 > 0.89
    assert_simple_exact(paper.sample_hypergraph_2(degrees, 4, seed=7), degrees)


def test_theorem_4_rises_with_n_on_sequence_4_while_theorem_1_falls():
    smaller, larger = (hd.bounds(sequence_4(n), 4) for n in (10**8, 4 * 10**9))
    assert smaller.theorem_4 < larger.theorem_4 and larger.theorem_4 > 0.96
    assert larger.theorem_1 < smaller.theorem_1


def test_the_papers_example_with_k_15():
    degrees = hd.Degrees.regular(120, 10**6)
    assert 120**2.5 <= 10**6 <= 120**3
    result = hd.verify(paper.sample_hypergraph(degrees, 15, seed=7), degrees, k=15)
    assert (result.num_edges, result.loops, result.wrong_degrees, result.wrong_sizes) == (8 * 10**6, 0, 0, 0)
    # Eight groups of 10⁶ edges each draw from eight boxes of 8 vertices and seven of 7.
    found = hd.bounds(degrees, 15)
    assert found.expected_parallel_pairs == pytest.approx(8 * math.comb(10**6, 2) / (8**8 * 7**7), rel=1e-4)
    assert found.algorithm == 3 and result.parallel_edges <= 7
