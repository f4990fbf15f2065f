"""`generate` gives a simple hypergraph with exactly the degrees, the same for a seed on every path."""

import hashlib
import random
import traceback

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    assert_simple_exact,
    data_path,
    run_cli,
    shuffled,
    uniform_sequence,
    with_made_up,
)

import hyperdeg as hd
from hyperdeg._core.plan import instruction_sets

SEQUENCES = {
    "tiny": (lambda: [3, 2, 2, 2, 1, 1, 1], 3),
    "regular": (lambda: hd.Degrees.regular(30_000, 12), 3),
    "hubs": (lambda: shuffled(hd.Degrees.power_law(40_000, 2.0, 2, 20_000, k=3)), 3),
    "graph": (lambda: shuffled(hd.Degrees.power_law(60_000, 2.3, 2, 5000, k=2)), 2),
    "wide": (lambda: shuffled(hd.Degrees.power_law(50_000, 2.5, 4, 3000, k=15)), 15),
}


def digest(h):
    return hashlib.sha256(h.edges.astype("<u4").tobytes()).hexdigest()[:16]


@pytest.mark.parametrize("name", with_made_up("uniform/*.txt"))
def test_real_sequences_come_out_simple_and_exact(name):
    degrees, k = uniform_sequence(name)
    for seed in range(20):
        assert_simple_exact(hd.generate(degrees, k, seed=seed).edges, degrees)


@pytest.mark.parametrize("name", SEQUENCES)
def test_a_seed_gives_the_same_bytes_on_any_threads_and_instruction_set(name, monkeypatch):
    degrees, k = SEQUENCES[name][0](), SEQUENCES[name][1]
    expected = hd.generate(degrees, k, seed=7, threads=1)
    assert_simple_exact(expected.edges, degrees)
    for isa in instruction_sets():
        monkeypatch.setenv("HYPERDEG_ISA", isa)
        for threads in (1, 2, 8):
            assert digest(hd.generate(degrees, k, seed=7, threads=threads)) == digest(expected)
    assert len({digest(hd.generate(degrees, k, seed=seed)) for seed in range(5)}) > 1


@pytest.mark.parametrize(
    ("counts", "k", "expected"),
    [
        ({3: 2000}, 3, "00333c357f927ec2"),
        ({12: 30_000}, 3, "685824c107e43975"),
        ({900: 50, 4: 60_000}, 15, "b631256077652e95"),
    ],
)
def test_boxes_without_repair_keep_the_bytes_of_the_first_release(counts, k, expected):
    """A dependency or a platform must not change what a seed means."""
    assert digest(hd.generate(hd.Degrees.from_counts(counts), k, seed=7)) == expected


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    k=st.sampled_from([2, 3, 4, 5, 6, 9, 17, 70]),
    n=st.integers(2000, 30_000),
    skew=st.floats(1, 5),
    seed=st.integers(0, 2**130),
)
def test_the_degrees_of_any_sparse_hypergraph_are_realized(k, n, skew, seed):
    rng = np.random.default_rng(seed)
    rows = np.sort((n * rng.random((60_000 // k, k)) ** skew).astype(np.int64), axis=1) + np.arange(k)
    degrees = rng.permutation(np.bincount(np.unique(rows, axis=0).ravel()))
    assert_simple_exact(hd.generate(degrees, k, seed=seed).edges, degrees)


def test_edges_wider_than_any_sorting_network():
    degrees = np.tile([1, 2, 3], 10_000)
    assert_simple_exact(hd.generate(degrees, 1500, seed=1).edges, degrees)


@pytest.mark.parametrize(
    ("degrees", "k", "route"),
    [
        (hd.Degrees.regular(3000, 5), 3, "boxes"),
        ([3] * 5, 3, "more boxes"),
        (hd.Degrees.from_counts({2456: 16, 206: 20, 89: 3, 54: 6, 1: 3}), 6, "switches"),
    ],
)
def test_the_report_names_the_route(degrees, k, route):
    h = hd.generate(degrees, k, seed=3)
    assert h.report.route == route
    assert_simple_exact(h.edges, degrees)


def test_algorithm_4_is_picked_where_it_expects_fewer_parallel_edges():
    assert hd.generate(SEQUENCES["wide"][0](), 15, seed=1).report.algorithm == 4
    assert hd.generate(SEQUENCES["hubs"][0](), 3, seed=1).report.algorithm == 3


@pytest.mark.parametrize("dtype", ["int8", "uint8", ">i4", "uint64", "float16", "float64", "object"])
def test_any_dtype_of_whole_numbers_is_the_same_sequence(dtype):
    degrees = [1, 0, 3, 2, 2, 1, 0, 2, 1]
    strided = np.repeat(degrees, 2).astype(dtype)[::2]
    strided.flags.writeable = False
    assert digest(hd.generate(strided, 3, seed=1)) == digest(hd.generate(degrees, 3, seed=1))
    assert strided.tolist() == degrees


@pytest.mark.parametrize("wrap", [dict, pd.Series])
def test_labels_follow_their_degrees(wrap):
    wanted = {"bo": 1, "=1+1": 2, "alone": 0, "ann": 2, "cy": 1}
    h = hd.generate(wrap(wanted), 3, seed=1)
    assert dict(zip(h.labels, h.degrees().tolist(), strict=True)) == wanted


@pytest.mark.parametrize("degrees", [[], [0, 0], {}, hd.Degrees.regular(0, 5), hd.Degrees.regular(7, 0)])
def test_no_balls_give_no_edges(degrees):
    h = hd.generate(degrees, 3)
    assert (h.edges.shape, h.num_vertices, h.offsets.tolist()) == ((0, 3), len(degrees), [0])


def test_the_result_reaches_numpy_without_a_copy():
    h = hd.generate([2] * 30, 3, seed=1)
    assert np.shares_memory(np.asarray(h), h.members)
    assert np.array_equal(h.members[h.offsets[4] : h.offsets[5]], h.edges[4])


@pytest.mark.parametrize(
    "seed",
    [
        None,
        0,
        2**200,
        np.uint8(3),
        [1, 2],
        np.random.SeedSequence(4),
        np.random.PCG64(5),
        np.random.default_rng(6),
    ],
)
def test_the_seed_of_a_result_repeats_it(seed):
    states = random.getstate(), np.random.get_state()[1].tolist()
    h = hd.generate([3] * 300, 3, seed=seed)
    assert type(h.seed) is int
    assert digest(hd.generate([3] * 300, 3, seed=h.seed)) == digest(h)
    assert states == (random.getstate(), np.random.get_state()[1].tolist())


@pytest.mark.parametrize("name", ["made-up-sparse", "tags-ask-ubuntu"])
def test_the_command_generates_and_verifies_a_sequence(name, tmp_path):
    degrees, out = data_path(f"uniform/{name}.k3.txt"), tmp_path / "out.npy"
    assert run_cli("generate", degrees, "-k", 3, "--seed", 7, "-o", out).returncode == 0
    assert run_cli("verify", out, "--degrees", degrees).returncode == 0
    assert np.array_equal(np.load(out), hd.generate(np.loadtxt(degrees), 3, seed=7).edges)


def test_pairs_of_label_and_degree():
    graph = pytest.importorskip("networkx").les_miserables_graph()
    wanted = dict(graph.degree())
    for degrees in (
        graph.degree(),
        list(wanted.items()),
        wanted.items(),
        zip(wanted, wanted.values(), strict=True),
    ):
        h = hd.generate(degrees, 2, seed=1)
        assert dict(zip(h.labels, h.degrees().tolist(), strict=True)) == wanted
    with pytest.raises(hd.InputError, match="label 'a' occurs twice"):
        hd.generate([("a", 1), ("b", 2), ("a", 1)], 2)


def test_drawn_seeds_survive_a_double():
    seeds = [hd.generate([1, 1], 2, seed=seed).seed for seed in [None, np.random.default_rng(1)] * 20]
    seeds += [h.seed for h in hd.randomize_many([[0, 1]], 20, seed=2**70)]
    assert len(set(seeds)) == 60 and 2**50 < max(seeds) < 2**53


def test_errors_print_under_their_public_names():
    for name in hd.__all__:
        if name.endswith(("Error", "Warning")):
            assert traceback.format_exception_only(getattr(hd, name)("why")) == [f"hyperdeg.{name}: why\n"]
