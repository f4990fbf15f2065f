"""`randomize`, `randomize_many` and `simplify`: what they keep, report and refuse."""

import pickle
import time
import warnings
from collections import Counter
from itertools import combinations, islice

import numpy as np
import pytest
from null_models import as_set
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_flow
from support import assert_exact, assert_simple_exact_mixed, count_parallel, data_path, real_sequence

import hyperdeg as hd
from hyperdeg._core.plan import instruction_sets

pytestmark = pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")

EDGES = [["a", "b", "c"], ["c", "d"], ["d", "e", "f"], ["a", "f"], ["b"]]


@pytest.fixture
def small():
    return hd.Hypergraph.from_edges(EDGES, labels=[*"abcdef", "alone"])


@pytest.fixture(scope="module")
def crowded():
    """Far too many loops in a shuffle for rejection."""
    return hd.generate([50] * 100, sizes={2: 500, 4: 1000}, seed=1)


@pytest.mark.parametrize("method", ["auto", "exact", "chain"])
def test_degrees_sizes_labels_and_the_input_stay(small, method):
    before = as_set(small)
    g = hd.randomize(small, method=method)
    assert_simple_exact_mixed(g, small.degrees(), {1: 1, 2: 2, 3: 2})
    assert (g.sizes().tolist(), g.labels, g.num_vertices) == ([3, 2, 3, 2, 1], small.labels, 7)
    assert np.array_equal(hd.randomize(small, method=method, seed=g.seed).members, g.members)
    g.members[:], g.offsets[:], g.labels[:] = 0, 0, []
    assert as_set(small) == before and len(small.labels) == 7


@pytest.mark.parametrize(
    "name", ["made-up-dense", "made-up-wide", "NDC-classes", "coauth-dblp", "email-Eu", "house-committees"]
)
def test_real_sequences(name):
    degrees, sizes = real_sequence(f"real/{name}.json")
    assert_simple_exact_mixed(hd.generate(degrees, sizes=sizes, seed=1, unbiased=True), degrees, sizes)


def test_the_report_tells_the_route_and_how_far_it_went(small, crowded):
    exact = hd.randomize(small, seed=1).report
    assert (exact.route, exact.exact, exact.steps, exact.acceptance_rate) == ("rejection", True, None, None)
    g = hd.randomize(crowded, seed=1)
    assert (g.report.route, g.report.exact) == ("chain", False)
    assert g.report.original_share == len(as_set(g) & as_set(crowded)) / 1500
    assert g.report.steps % 2500 == 0 and 0.8 < g.report.acceptance_rate < 0.95
    assert np.array_equal(hd.randomize(crowded, seed=1, steps=g.report.steps).members, g.members)


def test_the_default_length_does_not_depend_on_the_run(crowded):
    assert len({g.report.steps for g in hd.randomize_many(crowded, 5)}) == 1


@pytest.mark.parametrize("steps", [0, 7])
def test_a_short_chain_warns_at_the_callers_line(crowded, steps):
    with pytest.warns(hd.HyperdegWarning, match=f"barely moved.* of {steps} moves") as caught:
        samples = list(hd.randomize_many(crowded, 3, steps=steps, seed=1))
    assert [warning.filename for warning in caught] == [__file__]
    for g in samples:
        assert g.report.steps == steps
        assert len(as_set(g) - as_set(crowded)) == 2 * round(steps * g.report.acceptance_rate)


def test_a_hypergraph_with_no_alternative():
    complete = list(combinations(range(7), 3))
    report = hd.randomize(complete).report
    assert (report.exact, report.original_share) == (True, 1)
    with pytest.warns(hd.HyperdegWarning, match="no other hypergraph"):
        hd.randomize(complete, method="chain")


def test_forced_rejection_gives_up_where_it_is_hopeless(crowded):
    with pytest.raises(hd.UndecidedError, match="chain"):
        hd.randomize(crowded, method="exact")


def test_many_samples_are_lazy_and_repeat_on_any_number_of_threads(crowded):
    alone = list(hd.randomize_many(crowded, 7, seed=5, threads=1))
    endless = hd.randomize_many(crowded, seed=5, threads=3)
    assert [g.members.tobytes() for g in islice(endless, 7)] == [g.members.tobytes() for g in alone]
    assert len(set(map(as_set, alone))) == 7
    assert as_set(hd.randomize(crowded, seed=alone[4].seed)) == as_set(alone[4])
    assert list(hd.randomize_many(crowded, 0)) == []


def test_later_changes_to_the_input_do_not_reach_the_samples(small):
    degrees, samples = small.degrees(), hd.randomize_many(small, 2)
    small.members[:] = 0
    assert all(np.array_equal(g.degrees(), degrees) for g in samples)


def test_a_hypergraph_unpickled_from_misaligned_buffers(small):
    buffers = []
    data = pickle.dumps(small, protocol=5, buffer_callback=buffers.append)
    sent = pickle.loads(data, buffers=[memoryview(bytearray(b"x" + buffer.raw()))[1:] for buffer in buffers])
    assert len(buffers) == 2
    assert as_set(hd.randomize(sent, seed=1)) == as_set(hd.randomize(small, seed=1))


def test_seeded_output_is_pinned(small):
    drawn = [hd.randomize(small, seed=7, method=method) for method in ("exact", "chain")]
    drawn += [*hd.randomize_many(small, 1, seed=7), hd.generate(small.degrees(), sizes=small.sizes(), seed=7)]
    assert ["".join(map(str, g.members)) for g in drawn] == [
        "03514125023",
        "12535014023",
        "02415035123",
        "02514023135",
    ]


def test_progress_reaches_the_total_and_can_end_the_call(crowded):
    calls = []
    list(hd.randomize_many(crowded, 3, progress=lambda *call: calls.append(call)))
    assert calls[-1] == (4500, 4500)

    def interrupt(done, total):
        if time.monotonic() > end:
            raise KeyboardInterrupt

    end = time.monotonic() + 0.1
    with pytest.raises(KeyboardInterrupt):
        next(hd.randomize_many(crowded, steps=10**15, threads=2, progress=interrupt))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "fast"}, "method is 'fast'"),
        ({"steps": -1}, "steps is -1"),
        ({"steps": 5, "method": "exact"}, "applies to the chain"),
        ({"samples": 1.5}, "samples is 1.5"),
        ({"seed": "x"}, "seed is 'x'"),
        ({"threads": 0}, "threads is 0"),
    ],
)
def test_bad_options_fail_before_the_first_sample(small, options, message):
    with pytest.raises(hd.InputError, match=message):
        hd.randomize_many(small, **options)


def test_input_that_is_not_simple_is_refused_until_it_is_simplified():
    h = hd.Hypergraph.from_edges([[3, 1], [0, 0, 2], [], [1, 3], [2, 0], [4], [3, 1]], labels="abcdef")
    with pytest.raises(hd.InputError, match=r"1 loop and 3 parallel edges.*h\.simplify\(\)"):
        hd.randomize(h)
    simple = h.simplify()
    assert [edge.tolist() for edge in simple] == [[1, 3], [0, 2], [4]]
    assert simple.report == hd.Report(route="simplify", loops=1, parallel_edges=3, empty_edges=1)
    assert (simple.labels, simple.num_vertices, h.num_edges) == (list("abcdef"), 6, 7)
    assert hd.randomize(simple).num_edges == 3


def test_simplifying_enron_gives_the_published_sets():
    h = hd.read(data_path("files/email-Enron-nverts.txt"))
    simple = h.simplify()
    assert as_set(simple) == {tuple(sorted(set(edge.tolist()))) for edge in h}
    assert (simple.sizes() > 1).sum() == 1457
    assert simple.num_edges + simple.report.parallel_edges == h.num_edges


def test_one_sample_in_many_blocks_repeats_on_any_threads_and_instruction_set(monkeypatch):
    degrees = hd.Degrees.power_law(30_000, 2.2, 2, 5000)
    with pytest.warns(hd.HyperdegWarning, match="had to be repaired"):
        h = hd.generate(degrees, sizes=(sizes := hd.fit_sizes(degrees, {2: 0.5, 3: 0.3, 9: 0.2})), seed=1)
    first = hd.randomize(h, seed=1, threads=1)
    assert_simple_exact_mixed(first, np.asarray(degrees), sizes)
    assert first.report.original_share == len(as_set(first) & as_set(h)) / len(h)
    for isa in instruction_sets():
        monkeypatch.setenv("HYPERDEG_ISA", isa)
        assert hd.randomize(h, seed=1, threads=3).equals(first, ordered=True)


def test_parallel_edges_are_kept_on_request_but_loops_are_not():
    edges = [[0, 1], [0, 1], [0, 1], [2, 3]]
    with pytest.raises(hd.InputError, match=r"2 parallel edges.*simplify.*allow_parallel=True"):
        hd.randomize(edges)
    assert_exact(hd.randomize(edges, allow_parallel=True).edges, [3, 3, 1, 1])
    with pytest.raises(hd.InputError, match=r"has 1 loop; remove"):
        hd.randomize([*edges, [1, 1]], allow_parallel=True)


def test_a_matrix_is_pointed_to_its_converter():
    with pytest.raises(hd.InputError, match=r"only 0 and 1.*from_scipy") as refusal:
        hd.randomize([[1, 0, 1, 1], [0, 1, 1, 0], [1, 1, 0, 0]])
    assert "simplify" not in str(refusal.value)


@pytest.mark.parametrize("method", ["boxes", "shuffle"])
def test_degrees_that_no_simple_hypergraph_has(method):
    degrees, options = [9000, 9000, 8000, 500, 300, 200], {"allow_parallel": True, "seed": 1}
    assert hd.decide(degrees, 3).graphic is False and hd.decide(degrees, 3, allow_parallel=True).witness
    h = hd.generate(degrees, 3, method=method, **options)
    assert_exact(h.edges, degrees)
    assert count_parallel(h.edges) > 8000
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the stream holds")
        assert np.array_equal(np.concatenate(list(hd.stream(degrees, 3, method=method, **options))), h.edges)


def test_with_parallel_edges_gale_ryser_decides_as_a_maximum_flow_does():
    rng, answers = np.random.default_rng(1), Counter()
    for _ in range(400):
        sizes = rng.integers(1, 8, rng.integers(1, 9))
        degrees = rng.multinomial(sizes.sum(), rng.dirichlet([3] * 7))
        m, capacities = len(sizes), np.zeros((len(sizes) + 9,) * 2, np.int32)
        capacities[0, 2 : 2 + m], capacities[2 : 2 + m, 2 + m :], capacities[2 + m :, 1] = sizes, 1, degrees
        answer = hd.decide(degrees, sizes=sizes, allow_parallel=True)
        assert answer.graphic is bool(maximum_flow(csr_matrix(capacities), 0, 1).flow_value == sizes.sum())
        answers[answer.graphic] += 1
        if answer.graphic:
            assert answer.witness.sizes().tolist() == sizes.tolist()
            assert Counter(v for edge in answer.witness for v in set(edge)) == +Counter(
                dict(enumerate(degrees))
            )
    assert min(answers.values()) > 100
    huge = hd.decide(hd.Degrees.regular(10**9, 5000), sizes={2: 10**12, 3: 10**12}, allow_parallel=True)
    assert huge.graphic and "Gale–Ryser" in huge.reason


@pytest.mark.parametrize("other", [[], [2, 1]])
def test_allowed_parallel_edges_are_no_fault_and_need_not_be_simplified_away(other):
    h = hd.Hypergraph.from_edges([[0, 0, 1], [1, 2], other])
    with pytest.raises(hd.InputError, match=r"has 1 loop; remove .*simplify\(allow_parallel=True\)$"):
        hd.randomize(h, allow_parallel=True)
    assert len(hd.randomize(h.simplify(allow_parallel=True), allow_parallel=True)) == 2 + bool(other)
