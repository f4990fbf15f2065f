"""Null models at full size: speed against NumPy and hypergraphx, real sequences, and the chain's length."""

import time
import warnings

import numpy as np
import pytest
from null_models import p_value_of_agreement, statistics_from_two_starts
from support import assert_simple_exact_mixed, data_names, real_sequence

import hyperdeg as hd


def with_one_huge_edge():
    degrees = np.bincount(np.random.default_rng(1).integers(70_000, size=240_000), minlength=70_000) + 1
    return degrees, {2: 50_000, 3: 50_000, 60_000: 1}


def test_mixed_sizes_against_an_unchecked_shuffle(compare):
    rng, n = np.random.default_rng(1), 10**7
    sizes = {2: 10**7, 3: 10**7, 4: 5 * 10**6, 5: 4 * 10**6, 10: 10**6}
    weights = np.arange(1, n + 1) ** -0.5
    degrees = rng.permutation(rng.multinomial(10**8, weights / weights.sum()))
    stubs = np.repeat(np.arange(n, dtype=np.uint32), degrees)

    def ours():
        return hd.generate(degrees, sizes=sizes, seed=1)

    assert hd.verify(ours(), degrees, sizes=sizes).ok
    label = "sizes 2 to 10, σ = 1e8, against NumPy's shuffle"
    compare(label, ours, lambda: rng.shuffle(stubs), at_most=1, rounds=3)


@pytest.mark.peers
@pytest.mark.parametrize("same_size", [True, False], ids=["its default", "its fastest"])
def test_attempted_moves_against_hypergraphx(compare, same_size):
    hypergraphx = pytest.importorskip("hypergraphx")
    from hypergraphx.generation.configuration_model import configuration_model

    degrees, sizes = real_sequence("real/email-Eu.json")
    h = hd.generate(degrees, sizes=sizes, seed=1)
    theirs = hypergraphx.Hypergraph([tuple(edge.tolist()) for edge in h])
    # Each runs for long enough that its set-up is a small part of the time.
    steps = (10**7, 2 * 10**5)
    compare(
        f"an attempted move on email-Eu, against hypergraphx with restrict_to_same_size={same_size}",
        lambda: hd.randomize(h, seed=1, steps=steps[0], threads=1),
        lambda: configuration_model(theirs, n_steps=steps[1], restrict_to_same_size=same_size, seed=1),
        speedup=50,
        rounds=3,
        units=steps,
    )


def test_a_huge_edge_does_not_slow_a_move(compare):
    degrees, sizes = with_one_huge_edge()
    huge, plain = (hd.generate(degrees, sizes=s, seed=1) for s in (sizes, {2: 80_000, 3: 50_000}))
    compare(
        "a move beside an edge of 60,000, against one among small edges",
        lambda: hd.randomize(huge, seed=1, steps=3 * 10**6),
        lambda: hd.randomize(plain, seed=1, steps=3 * 10**6),
        at_most=3,
        rounds=3,
    )


@pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")
@pytest.mark.parametrize("name", [*data_names("real/*.json"), "one huge edge"])
def test_five_seeds_are_simple_and_exact(name, record):
    degrees, sizes = with_one_huge_edge() if name == "one huge edge" else real_sequence(name)
    times = []
    for seed in range(5):
        start = time.perf_counter()
        h = hd.generate(degrees, sizes=sizes, seed=seed)
        middle = time.perf_counter()
        g = hd.randomize(h, seed=seed)
        times.append((middle - start, time.perf_counter() - middle))
        assert_simple_exact_mixed(h, degrees, sizes)
        assert_simple_exact_mixed(g, degrees, sizes)
    record("{}: generate {:.3f} s, randomize {:.3f} s, {}".format(name, *np.median(times, axis=0), g.report))


@pytest.mark.timeout(1800)
@pytest.mark.parametrize(("name", "communities", "chains"), [("email-Eu", 8, 50), ("tags-ask-ubuntu", 4, 10)])
def test_chains_from_two_starts_agree_at_the_default_length(name, communities, chains, record):
    measure = statistics_from_two_starts(*real_sequence(f"real/{name}.json"), communities)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hd.HyperdegWarning)
        results = {share: measure(chains, share) for share in (1 / 8, 1 / 4, 1 / 2, 1)}
        results = {0: measure(1, 0), **results}
    spread = results[1][1].std(axis=0, ddof=1)
    for share, (one, other) in results.items():
        gap = np.abs((one.mean(axis=0) - other.mean(axis=0)) / spread).max()
        record(f"{name}, {share:g} of the default steps: the starts differ by {gap:,.2f} standard deviations")
    record(f"{name}: the least of 8 p-values at the default is {p_value_of_agreement(*results[1]):.3f}")
    assert p_value_of_agreement(*results[1]) > 0.01 > p_value_of_agreement(*results[1 / 8])
