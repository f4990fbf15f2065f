"""`Degrees` holds a sequence of any length as a histogram."""

import pickle

import numpy as np
import pytest

import hyperdeg as hd


def test_vertices_are_numbered_from_the_largest_degree_down():
    degrees = hd.Degrees.from_counts({1: 2, 0: 1, 4: 1, 9: 0, 2.0: 3})
    assert np.asarray(degrees).tolist() == list(degrees) == [4, 2, 2, 2, 1, 1, 0]
    assert (len(degrees), degrees.total, degrees.max_degree) == (7, 12, 4)
    assert pickle.loads(pickle.dumps(degrees)) == degrees
    assert hd.generate(degrees, 3, seed=1).degrees().tolist() == list(degrees)


@pytest.mark.parametrize(
    ("n", "exponent", "low", "high"),
    [(1000, 2.5, 4, 100), (50, 0, 1, 10), (777, 1, 3, 50_000), (20_000, 1.5, 1, 3_000_000), (5, 3, 7, 7)],
)
def test_a_power_law_takes_the_quantiles_of_the_law(n, exponent, low, high):
    weights = np.cumsum(np.arange(low, high + 1.0) ** -exponent)
    expected = low + np.searchsorted(weights / weights[-1], (np.arange(n) + 0.5) / n)
    assert np.asarray(hd.Degrees.power_law(n, exponent, low, high)).tolist() == expected[::-1].tolist()


@pytest.mark.parametrize("k", [2, 3, 7, 15, 1000])
def test_a_power_law_is_made_divisible_within_its_limits(k):
    plain, fitted = hd.Degrees.power_law(301, 2.5, 2, 40), hd.Degrees.power_law(301, 2.5, 2, 40, k=k)
    assert fitted.total % k == 0 and abs(fitted.total - plain.total) < k
    assert len(fitted) == 301 and 2 <= min(fitted.counts) <= fitted.max_degree <= 40


def test_billions_of_vertices_take_few_entries():
    degrees = hd.Degrees.power_law(4 * 10**9, 2.5, 4, 10**7, k=3)
    assert len(degrees) == 4 * 10**9 and len(degrees.counts) < 10**5


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: hd.Degrees([1, 2]), "from_counts"),
        (lambda: hd.Degrees.from_counts([1, 2]), "pass a mapping"),
        (lambda: hd.Degrees.from_counts({-1: 2}), "a degree in the counts is -1"),
        (lambda: hd.Degrees.from_counts({1: 2**31, 2: 2**31}), r"fewer than 2\*\*32"),
        (lambda: hd.Degrees.regular(2**31, 2**30), r"at most 2\*\*53"),
        (lambda: hd.Degrees.regular(10, 0.5), "the degree d is 0.5"),
        (lambda: hd.Degrees.power_law(10, float("nan"), 1, 5), "the exponent is nan"),
        (lambda: hd.Degrees.power_law(10, 2, 5, 4), "max_degree is 4"),
        (lambda: hd.Degrees.power_law(10, 2, 1, 1, k=3), "cannot sum to a multiple of k=3"),
    ],
)
def test_bad_parameters(build, message):
    with pytest.raises(hd.InputError, match=message):
        build()
