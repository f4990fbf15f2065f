"""The shuffle is exact and simple at any block size, and plants nothing."""

import pickle
from collections import Counter

import numpy as np
import pytest
from bias import count_defects, expected_defects, gaps_to_uniform
from null_models import all_hypergraphs, as_set, p_value_of_uniformity
from support import (
    assert_simple_exact,
    assert_simple_exact_mixed,
    by_private_method,
    real_sequence,
    shuffled,
    uniform_sequence,
    with_made_up,
)

import hyperdeg as hd
from hyperdeg._core import plan

LEVEL = 1e-4
SHARES = {1: 0.001, 2: 0.4, 3: 0.3, 5: 0.2, 12: 0.099}
each_block_size = pytest.mark.parametrize("block_edges", [plan.BLOCK_EDGES, 1 << 8])


def joined(chunks):
    """One hypergraph from the chunks of a stream."""
    chunks = list(chunks)
    offsets = np.cumsum(np.concatenate([[0], *(chunk.sizes() for chunk in chunks)]))
    return hd.Hypergraph._of(np.concatenate([c.members for c in chunks]), offsets, chunks[0].num_vertices)


def by_size(h):
    """The members with the edges in a stable order of rising size, which is that of `generate`."""
    return h.members[np.argsort(np.repeat(h.sizes(), h.sizes()), kind="stable")]


@each_block_size
@pytest.mark.filterwarnings("ignore:the stream holds")
@pytest.mark.parametrize("name", with_made_up("uniform/*.txt"))
def test_real_uniform_sequences(name, block_edges, monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_EDGES", block_edges)
    degrees, k = uniform_sequence(name)
    h = hd.generate(degrees, k, method="shuffle", seed=1)
    assert_simple_exact(h.edges, degrees)
    stream = hd.stream(degrees, k, method="shuffle", seed=1, chunk_edges=1000)
    assert np.array_equal(np.concatenate(list(stream)), h.edges)
    assert stream.in_memory == (h.report.route != "shuffle") != h.report.stable


@each_block_size
@pytest.mark.filterwarnings("ignore:the stream holds")
@pytest.mark.parametrize("name", with_made_up("real/*.json"))
def test_real_mixed_sequences(name, block_edges, monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_EDGES", block_edges)
    degrees, sizes = real_sequence(name)
    h = hd.generate(degrees, sizes=sizes, seed=1)
    assert_simple_exact_mixed(h, degrees, sizes)
    assert np.array_equal(
        by_size(joined(hd.stream(degrees, sizes=sizes, seed=1, chunk_edges=1000))), h.members
    )


@pytest.fixture
def mixed(monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_EDGES", 1 << 10)
    degrees = hd.Degrees.power_law(20_000, 2.2, 2, 2000).shuffled(seed=3)
    return degrees, hd.fit_sizes(degrees, SHARES)


def test_bytes_do_not_depend_on_threads_instruction_sets_chunks_or_shards(mixed, monkeypatch):
    degrees, sizes = mixed
    stream = hd.stream(degrees, sizes=sizes, seed=5, chunk_edges=500, threads=1)
    whole = joined(stream)
    assert len(stream) > 20 and not stream.in_memory and stream.k is None and stream.sizes == sizes
    assert_simple_exact_mixed(whole, np.asarray(degrees), sizes)
    shards = [pickle.loads(pickle.dumps(stream.shard(index, 7))) for index in range(7)]
    assert [shard.sizes for shard in shards] == [Counter(joined(shard).sizes().tolist()) for shard in shards]
    others = [
        joined(chunk for shard in shards for chunk in shard),
        joined(stream.to_dask().compute(scheduler="threads")),
    ]
    for isa in plan.instruction_sets():
        monkeypatch.setenv("HYPERDEG_ISA", isa)
        others.append(joined(hd.stream(degrees, sizes=sizes, seed=5, threads=3)))
        assert np.array_equal(hd.generate(degrees, sizes=sizes, seed=5, threads=3).members, by_size(whole))
    assert all(other.equals(whole, ordered=True) for other in others)


@pytest.mark.parametrize("method", ["boxes", "shuffle"])
def test_shuffled_degrees_only_rename_the_vertices(method):
    plain = hd.Degrees.power_law(40_000, 2.2, 1, 3000, k=3)
    degrees = pickle.loads(pickle.dumps(plain.shuffled(seed=2)))
    listed = np.asarray(degrees)
    assert sorted(degrees, reverse=True) == list(plain) and degrees == plain.shuffled(seed=2) != plain
    assert abs(np.corrcoef(np.log(listed), np.arange(len(listed)))[0, 1]) < 0.02
    h = hd.generate(degrees, 3, method=method, seed=1)
    assert_simple_exact(h.edges, listed)
    assert hd.verify(h, degrees).ok and not hd.verify(h, plain.shuffled(seed=3)).ok
    assert np.array_equal(np.concatenate(list(hd.stream(degrees, 3, method=method, seed=1))), h.edges)


def test_a_tail_too_heavy_for_blocks_goes_on_to_the_next_route_and_a_stream_says_so():
    degrees = hd.Degrees.power_law(60_000, 2.0, 2, 10_000, k=2)
    h = hd.generate(degrees, 2, method="shuffle", seed=1)
    assert (h.report.route, h.report.stable) == ("switches", False)
    assert_simple_exact(h.edges, degrees)
    with pytest.warns(hd.HyperdegWarning, match="in memory") as caught:
        stream = hd.stream(degrees, 2, method="shuffle", seed=1)
    assert stream.in_memory and caught[0].filename == __file__
    shards = [pickle.dumps(stream.shard(index, 2)) for index in range(2)]
    assert max(map(len, shards)) < 10_000
    assert np.array_equal(
        np.concatenate([chunk for shard in shards for chunk in pickle.loads(shard)]), h.edges
    )


CASES = {
    "k=2": ([2, 2, 2, 2, 1, 1], {2: 5}),
    "k=3": ([2] * 6, {3: 4}),
    "mixed": ([3, 2, 2, 2, 1], {1: 2, 2: 2, 4: 1}),
}


@pytest.mark.parametrize("case", CASES)
def test_runs_without_repair_are_uniform_with_blocks_of_a_few_balls(case, monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_EDGES", 1)
    degrees, sizes = CASES[case]
    everything = all_hypergraphs(degrees, sizes)
    assert len(hd.stream(degrees, sizes=sizes, seed=0, chunk_edges=1, allow_parallel=True)) > 1
    runs = [hd.generate(degrees, sizes=sizes, seed=seed) for seed in range(40 * len(everything))]
    untouched = [h for h in runs if (h.report.route, h.report.repaired) == ("shuffle", 0)]
    assert len(untouched) > 5 * len(everything) and p_value_of_uniformity(untouched, everything) > LEVEL
    # The same test sees a sampler that lacks one hypergraph in ten.
    assert (
        p_value_of_uniformity([h for h in untouched if as_set(h) not in everything[::10]], everything) < LEVEL
    )


@pytest.mark.parametrize(("k", "counts"), [(2, {200: 2000, 40: 10_000}), (3, {3000: 200, 300: 1000})])
def test_defects_before_repair_agree_with_their_closed_forms(k, counts):
    degrees = hd.Degrees.from_counts(counts)
    found = count_defects(by_private_method("unrepaired shuffle", degrees, k).edges)
    for count, mean in zip(found, expected_defects(degrees, k), strict=True):
        assert mean > 50 and abs(count - mean) < 4.5 * mean**0.5


def test_pair_statistics_agree_with_uniform_samples_where_those_of_the_boxes_do_not():
    gaps = gaps_to_uniform("uniform/email-Eu.k3.txt")
    assert gaps["shuffle"] < 3 < gaps["boxes"]


def outlying_eigenvalues(h, d, k):
    """The two-section's eigenvalues, but the largest, outside the band of a random regular hypergraph."""
    incidence = hd.to_scipy(h).astype(float)
    values = np.linalg.eigvalsh((incidence @ incidence.T).toarray() - d * np.eye(h.num_vertices))[:-1]
    return int((np.abs(values - (k - 2)) > 1.05 * 2 * ((d - 1) * (k - 1)) ** 0.5).sum())


def test_no_eigenvalue_stands_out_where_the_boxes_have_k(monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_EDGES", 1 << 10)
    degrees = hd.Degrees.regular(900, 60)
    found = [
        outlying_eigenvalues(hd.generate(degrees, 3, method=m, seed=1), 60, 3) for m in ("shuffle", "boxes")
    ]
    assert found == [0, 3]


def test_sizes_fit_the_degrees_and_lie_near_their_shares():
    rng = np.random.default_rng(1)
    for _ in range(200):
        used = [int(size) for size in rng.choice(np.arange(2, 30), rng.integers(2, 7), replace=False)]
        shares, total = (
            dict(zip(used, rng.dirichlet([3] * len(used)), strict=True)),
            int(10 ** rng.uniform(4, 14)),
        )
        degrees = hd.Degrees.regular(1, total - total % np.gcd.reduce(used))
        sizes = hd.fit_sizes(degrees, shares)
        assert sum(size * count for size, count in sizes.items()) == degrees.total
        assert all(
            abs(sizes.get(size, 0) - share * sum(sizes.values())) < 30 for size, share in shares.items()
        )


def test_like_scales_the_counts():
    h = hd.generate(shuffled([3, 2, 2, 1, 0]), sizes=[2, 3, 3], seed=1)
    degrees, sizes = hd.like(h, scale=1e3)
    assert (degrees.counts, sizes) == ({3: 1000, 2: 2000, 1: 1000, 0: 1000}, {2: 1000, 3: 2000})


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (
            lambda: hd.fit_sizes([3, 2], {2: 0.5, 4: 0.5}),
            hd.NotGraphicError,
            "multiple of 2; remove 1 or add 1",
        ),
        (lambda: hd.fit_sizes([4, 3], {3: 0.5, 5: 0.5}), hd.NotGraphicError, "the 7 incidences"),
        (lambda: hd.fit_sizes([3, 3], {2: 0.5, 3: 0.2}), hd.InputError, "sum to 0.7"),
        (lambda: hd.fit_sizes([3, 3], {2: 50, 3: 50}), hd.InputError, "share of size 2 is 50"),
        (lambda: hd.fit_sizes([3, 3], [2, 3]), hd.InputError, "pass a mapping"),
        (lambda: hd.generate([3, 3], sizes={2: 0.5, 3: 0.5}), hd.InputError, "fit_sizes"),
        (lambda: hd.like([[0, 1]], scale=10**10), hd.InputError, "at most scale=2147483647"),
        (lambda: hd.like([[0, 1]], scale=0.1), hd.InputError, "scale is 0.1"),
        (lambda: hd.generate([1, 1], 2, method="fast"), hd.InputError, "method is 'fast'"),
        (lambda: hd.stream([2, 2, 1], sizes=[2, 3], method="boxes"), hd.InputError, "one size only"),
    ],
)
def test_what_cannot_be_stated_is_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_many_repairs_warn_and_a_large_sparse_request_stays_quiet(recwarn):
    assert (
        hd.generate(
            hd.Degrees.power_law(300_000, 2.3, 3, 3000, k=3), 3, method="shuffle", seed=1
        ).report.repaired
        > 100
    )
    dense = hd.Degrees.power_law(600, 1.5, 10, 800, k=3)
    assert (
        hd.generate(dense, 3, seed=1, unbiased=True) and hd.stream(dense, 3, seed=1).report.repaired is None
    )
    assert not recwarn
    with pytest.warns(hd.HyperdegWarning, match="had to be repaired.*unbiased=True"):
        assert hd.generate(dense, 3, method="shuffle", seed=1).report.stable
    with pytest.warns(hd.HyperdegWarning, match="had to be repaired"):
        list(hd.stream(dense, 3, method="shuffle", seed=1))
