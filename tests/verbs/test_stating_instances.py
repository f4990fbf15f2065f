"""Parameters as papers state them: a mean degree, listed communities, a law of sizes, a fractional scale."""

import pickle
from collections import Counter

import numpy as np
import pytest
from support import assert_simple_exact_mixed

import hyperdeg as hd
from hyperdeg._verbs.instances import power_law_sizes


def total(counts):
    return sum(value * count for value, count in counts.items())


def assert_follows(counts, exponent, low, high, slack):
    """Each count from ``low`` to ``high`` is within ``slack`` of the law's."""
    weights = np.arange(low, high + 1.0) ** -exponent
    found = np.array([counts.get(value, 0) for value in range(low, high + 1)])
    assert np.abs(found - found.sum() * weights / weights.sum()).max() <= slack


@pytest.mark.parametrize(
    ("n", "exponent", "mean", "high", "k"),
    [(1000, 2.5, 20, 50, 1), (10**5, 2, 20, 50, 3), (10**9, 3, 7.25, 10**4, 4), (5000, 0, 30.5, 40, 2)],
)
def test_a_power_law_by_its_mean(n, exponent, mean, high, k):
    degrees = hd.Degrees.power_law(n, exponent, mean=mean, max_degree=high, k=k)
    assert len(degrees) == n and degrees.total % k == 0 and abs(degrees.total - n * mean) <= k / 2
    low = min(degrees.counts)
    assert degrees.max_degree <= high
    # Rounding the quantiles leaves a rest, which a few of the least degrees make up.
    assert_follows(degrees.counts, exponent, low + 1, high, high / 2)
    # The least degree has at most its full weight.
    assert degrees.counts[low] <= 1.05 * degrees.counts[low + 1] * (1 + 1 / low) ** exponent


def test_any_mean_is_met_or_refused():
    rng, met = np.random.default_rng(1), 0
    for _ in range(1500):
        n, high, k = (int(x) for x in rng.integers([0, 1, 1], [40, 30, 5]))
        exponent, mean = rng.uniform(0, 4), rng.choice([rng.uniform(0, high), high])
        try:
            degrees = hd.Degrees.power_law(n, exponent, mean=mean, max_degree=high, k=k)
        except hd.InputError as error:
            assert "has the mean" in str(error)
            assert hd.Degrees.power_law(n, exponent, 1, high).total > n * mean - k
            continue
        met += 1
        assert len(degrees) == n and degrees.total % k == 0 and abs(degrees.total - n * mean) < k
        assert all(1 <= degree <= high for degree in degrees.counts)
    assert met > 1000


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_degree": 9}, "either min_degree or mean"),
        ({"min_degree": 2, "mean": 3, "max_degree": 9}, "either min_degree or mean"),
        ({"mean": 3}, "max_degree is None"),
        ({"mean": 10, "max_degree": 9}, "the mean degree is 10"),
        ({"mean": 1.1, "max_degree": 9}, r"has the mean 1\.8"),
    ],
)
def test_bad_means(options, cause):
    with pytest.raises(hd.InputError, match=cause):
        hd.Degrees.power_law(1000, 2, **options)


@pytest.mark.parametrize("sizes", [[60, 26, 14], [14, 60, 26], [20, 30, 20, 30]])
def test_listed_communities_have_their_sizes_in_order(sizes):
    asked = {"communities": hd.CommunitySizes.of(sizes), "mixing": 0.2, "seed": 1}
    h = hd.generate(hd.Degrees.regular(100, 6), 3, **asked)
    assert np.bincount(h.communities).tolist() == sizes
    inside = sum(max(Counter(h.communities[edge]).values()) > 1 for edge in h.edges)
    assert inside == 160
    again = pickle.loads(pickle.dumps(hd.stream(hd.Degrees.regular(100, 6), 3, **asked)))
    assert np.array_equal(again.communities, h.communities)


@pytest.mark.parametrize(
    ("sizes", "cause"),
    [([60, 30], "sum to 90; .* 100"), ([], "1 or more"), ([100, 0], "1 or more"), ([99, 0.5], "community 1")],
)
def test_bad_community_sizes(sizes, cause):
    with pytest.raises(hd.InputError, match=cause):
        hd.generate([3] * 100, 3, communities=hd.CommunitySizes.of(sizes), mixing=0.2)


@pytest.mark.parametrize(("n", "high"), [(10**4, 10), (10**5, 1000), (4 * 10**9, 50)])
def test_a_power_law_of_sizes_holds_the_degrees(n, high):
    sizes = power_law_sizes(hd.Degrees.regular(n, 7), 2.5, 2, high)
    assert total(sizes) == 7 * n and list(sizes) == sorted(sizes) and 2 <= min(sizes) <= max(sizes) <= high
    assert_follows(sizes, 2.5, 2, high, 2 + high / 10)


def test_any_small_law_of_sizes_is_met_or_impossible():
    for held in range(40):
        for low, high in [(1, 1), (3, 3), (2, 3), (4, 5), (2, 100), (9, 12)]:
            if any(low * m <= held <= high * m for m in range(held + 1)):
                sizes = power_law_sizes([1] * held, 1, low, high)
                assert total(sizes) == held and all(low <= size <= high for size in sizes)
            else:
                with pytest.raises(hd.NotGraphicError):
                    power_law_sizes([1] * held, 1, low, high)


@pytest.mark.parametrize("scale", [0.25, 0.5, 1.5, 2.37, np.float32(3.5)])
@pytest.mark.parametrize("shares", [{3: 1}, {2: 0.6, 3: 0.3, 12: 0.1}, {4: 0.5, 6: 0.5}])
def test_a_fractional_scale_keeps_the_shape(scale, shares):
    law = hd.Degrees.power_law(4000, 2.5, 2, 60, k=6)
    h = hd.generate(law, sizes=hd.fit_sizes(law, shares), seed=1)
    degrees, sizes = hd.like(h, scale)
    assert len(degrees) == round(4000 * scale) and degrees.total == total(sizes)
    assert all(abs(degrees.counts.get(d, 0) - scale * n) <= min(shares) for d, n in law.counts.items())
    assert sizes == pytest.approx({s: scale * n for s, n in Counter(h.sizes().tolist()).items()}, rel=0.03)
    assert_simple_exact_mixed(hd.generate(degrees, sizes=sizes, seed=1), np.asarray(degrees), sizes)


@pytest.mark.parametrize("scale", [0, -1.5, float("nan"), float("inf"), "2", True, 1e-9])
def test_bad_scales(scale):
    with pytest.raises(hd.InputError, match="scale is"):
        hd.like([[0, 1], [1, 2]], scale)
