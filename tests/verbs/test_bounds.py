"""`bounds` against the paper's formulas in exact arithmetic."""

import math
from fractions import Fraction

import pytest
import reference
from hypothesis import given, settings
from hypothesis import strategies as st
from support import uniform_sequence, with_made_up

import hyperdeg as hd


def close(value):
    return None if value is None else pytest.approx(float(value), rel=1e-10, abs=0)


def probability(bound):
    return None if bound is None else close(max(0, bound))


def allocations(pi, k):
    """The boxes of those of Algorithms 3 and 4 that do not return Error."""
    attempts = {3: lambda: reference.boxes_of_algorithm_3(pi, k)}
    if k >= 4:
        attempts[4] = lambda: reference.boxes_of_algorithm_4(pi, k, reference.m_of_theorem_4(pi, k))
    for algorithm, attempt in attempts.items():
        try:
            yield algorithm, attempt()
        except reference.Error:
            continue


def assert_agrees(degrees, k):
    pi, found = sorted(filter(None, map(int, degrees)), reverse=True), hd.bounds(degrees, k)
    assert (found.k, found.num_vertices, found.num_edges) == (k, len(pi), sum(pi) // k)
    assert found.theorem_1 == probability(reference.theorem_1(pi, k))
    assert found.theorem_4 == probability(reference.theorem_4(pi, k))
    assert found.theorem_4_m == (reference.m_of_theorem_4(pi, k) if k >= 4 else None)
    assert found.lemma_6 == close(reference.lemma_6(pi, k + 1))
    assert found.corollary_3 == close(reference.corollary_3(pi, k))
    assert len(pi) ** found.corollary_2_exponent == close(pi[0])
    assert found.corollary_2_limit == close(1 - Fraction(2, k))
    assert found.loop_bound == close(reference.loop_bound(pi, k))

    boxes = dict(allocations(pi, k))
    if not boxes:
        assert (found.algorithm, found.box_bound) == (None, None)
        assert len(found.box_sizes) > k + 1 and max(found.box_sizes) <= sum(found.box_sizes) // k
        return found
    means = {algorithm: reference.expected_parallel_pairs(pi, boxes[algorithm]) for algorithm in boxes}
    assert found.expected_parallel_pairs == close(min(means.values())) == close(means[found.algorithm])
    assert found.box_sizes == tuple(map(len, boxes[found.algorithm]))
    assert found.box_bound == probability(reference.theorem_8(pi, boxes[found.algorithm]))
    assert found.box_bound <= max(0, 1 - found.expected_parallel_pairs) + 1e-12
    return found


@settings(max_examples=250, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.integers(0, 4) | st.integers(0, 60), max_size=12),
    st.integers(2, 8),
    st.integers(1, 3),
    st.sampled_from([0, 0, 10, 100, 600]),
)
def test_any_sequence(degrees, k, small, count):
    degrees = [small] * count + degrees
    degrees += [1] * max(k, k * max(degrees, default=0) - sum(degrees))
    assert_agrees(degrees + [1] * (-sum(degrees) % k), k)


@pytest.mark.parametrize("name", with_made_up("uniform/[cdeN]*.txt"))
def test_real_sequences(name):
    assert_agrees(*uniform_sequence(name))


@pytest.mark.parametrize(
    ("degrees", "k", "name", "holds"),
    [
        ([2] * 5 + [1] * 14, 3, "theorem_1", True),  # k(k+1)·d₅ = σ
        ([2] * 5 + [1] * 11, 3, "theorem_1", False),
        ([3] * 4, 3, "theorem_1", True),  # d₅ = 0
        ([1] * 4, 2, "theorem_1", False),
        ([2] * 2 + [1] * 36, 4, "theorem_4", True),  # k(k+1)·d₂ = σ
        ([2] * 2 + [1] * 32, 4, "theorem_4", False),
        ([4] * 25, 4, "theorem_4", True),  # 5k(k+1)·d_m = 4σ
        ([4] * 24, 4, "theorem_4", False),
        ([1] * 300, 3, "theorem_4", False),
    ],
)
def test_hypotheses_at_their_borders(degrees, k, name, holds):
    assert (getattr(assert_agrees(degrees, k), name) is not None) == holds


def test_hubs_make_algorithm_4_the_better_one():
    found = assert_agrees([500] + [1] * 1996 + [2] * 2, 5)
    assert found.theorem_1 == 0 and found.theorem_4 > 0.99


def test_a_term_of_theorem_8_that_needs_an_empty_box_is_zero():
    assert assert_agrees([1, 1, 1], 3).box_bound == 1
    assert assert_agrees([2, 2, 2], 3).expected_parallel_pairs == close(1)


@pytest.mark.parametrize(
    ("k", "per_box", "d"),
    [
        (3, 10**9, 3),
        (3, 10**9, 300),
        (4, 8 * 10**8, 2_000_000),
        (15, 8, 15 * 10**6),
        (15, 15, 2**53 // 240),
        (60, 60, 10**10),  # d₁ᵏ and σᵏ⁻² both overflow a float
        (400, 4, 10**9),
        (100_000, 2, 100_000),
    ],
)
def test_any_magnitude(k, per_box, d):
    """Regular sequences that fill all boxes equally, where each formula has a closed form."""
    n, size = (k + 1) * per_box, per_box * d
    found, group = hd.bounds(hd.Degrees.regular(n, d), k), n * d // k - size
    assert found.box_sizes == (size,) * (k + 1)
    if k < 1000:
        assert found.theorem_1 == probability(reference.theorem_1(Regular(n, d), k))
        assert found.corollary_3 == close(Fraction(d**2, n ** (k - 2)))
    assert found.box_bound == probability(1 - Fraction((k + 1) * math.comb(size, 2), per_box**k))
    assert found.expected_parallel_pairs == close(
        (k + 1) * math.comb(group, 2) * Fraction(d - 1, size - 1) ** k
    )
    assert found.loop_bound == close(Fraction(n * math.comb(d, 2), math.comb(k, 2) * (n * d - 1)))


class Regular:
    """A regular sequence too long to list, for formulas that take only its sum and single degrees."""

    def __init__(self, n, d):
        self.n, self.d = n, d

    def __len__(self):
        return self.n

    def __getitem__(self, index):
        return self.d

    def __iter__(self):
        yield self.n * self.d


def test_a_hypothesis_is_decided_in_integers():
    # σ falls short of k(k+1)·d₅ by 3 in 9·10¹⁵; a quotient in floats would hide that.
    d = 2**53 // 12
    assert hd.bounds([d] * 12, 3).theorem_1 == 0
    assert hd.bounds([d] * 11 + [d - 3], 3).theorem_1 is None


def test_a_quantity_beyond_floats_is_infinite():
    assert hd.bounds(hd.Degrees.from_counts({10**12: 500, 1: 500}), 500).corollary_3 == math.inf


@pytest.mark.parametrize("degrees", [[], [0, 0]])
@pytest.mark.parametrize("k", [1, 4, 2**32 - 1])
def test_no_edges_are_certainly_simple(degrees, k):
    found = hd.bounds(degrees, k)
    assert (found.box_bound, found.expected_parallel_pairs, found.loop_bound) == (1, 0, 0)
    assert "0 edges" in str(found)


def test_edges_of_one_vertex():
    assert hd.bounds([1] * 5, 1).expected_parallel_pairs == 0
    assert hd.bounds([3, 2, 1], 1).expected_parallel_pairs == close(4)


def test_the_table():
    lines = [" ".join(line.split()) for line in str(hd.bounds(hd.Degrees.regular(10**6, 6), 3)).splitlines()]
    assert lines[:3] == [
        "1,000,000 vertices of positive degree, 2,000,000 edges, k=3",
        "Theorem 1: P(simple) at least 0.999676",
        "Theorem 4: P(simple) at least does not apply",
    ]
    assert "Algorithms 3 and 4 return Error" in str(hd.bounds([3] * 5, 3))


@pytest.mark.parametrize(
    ("degrees", "k", "error", "message"),
    [
        ([1, 1.5], 2, hd.InputError, "vertex 1 is 1.5"),
        ([1, 1], 0, hd.InputError, "k is 0"),
        ([1, 1], "2", hd.InputError, "k is '2'"),
        ([1] * 4, 3, hd.NotGraphicError, "does not divide"),
        (hd.Degrees.regular(2**32 - 1, 1), 2**32 - 1, hd.InputError, "smaller k"),
        ([4, 1, 1], 3, hd.NotGraphicError, "only 6/3 = 2 edges"),
    ],
)
def test_bad_input(degrees, k, error, message):
    with pytest.raises(error, match=message):
        hd.bounds(degrees, k)
