"""`generate` against the time it takes to fill its output, against NumPy's shuffle, and against itself."""

import numpy as np
import pytest
from support import data_names, shuffled, uniform_sequence
from workloads import REGULAR, power_law, shuffling, total

import hyperdeg as hd
from hyperdeg._core.plan import instruction_sets
from hyperdeg._model.memory import available_memory

WORKLOADS = {"regular": lambda: REGULAR, "power law": power_law}
each_workload = pytest.mark.parametrize("name", WORKLOADS)


def generating(degrees, k=3, **options):
    return lambda: hd.generate(degrees, k, seed=7, **options)


def test_against_filling_the_output(compare):
    fill = lambda: np.full((REGULAR.total // 3, 3), 7, np.uint32)  # noqa: E731
    compare("regular, σ = 6e8, against numpy.full", generating(REGULAR), fill, at_most=2.5)


def test_against_an_unchecked_shuffle(compare):
    label = "power law, σ = 9.5e7, against NumPy's shuffle"
    compare(label, generating(power_law()), shuffling(power_law()), speedup=20, rounds=3)


@pytest.mark.parametrize(
    ("n", "exponent", "k"), [(9e6, 2.5, 2), (9e6, 2.5, 5), (9e6, 2.5, 15), (4e6, 2.1, 3)]
)
def test_other_shapes_cost_about_as_much(compare, n, exponent, k):
    degrees = power_law(n, exponent, k)
    label = f"exponent {exponent}, k = {k}, per incidence, against exponent 2.5, k = 3"
    units = total(degrees), total(power_law())
    compare(label, generating(degrees, k), generating(power_law()), at_most=3, units=units)


@each_workload
def test_a_billion_incidences_cost_about_as_much(compare, name):
    if available_memory() < 7e9:
        pytest.skip("needs 7 GB of memory")
    if name == "regular":
        large, small = hd.Degrees.regular(33_333_333, 30), hd.Degrees.regular(3_333_333, 30)
    else:
        large, small = power_law.__wrapped__(95_000_000), power_law()
    label, units = f"{name}, per incidence, σ = 1e9 against σ = 1e8", (total(large), total(small))
    compare(label, generating(large), generating(small), at_most=1.5, rounds=3, units=units)


@each_workload
def test_two_threads(compare, name):
    one, two = (generating(WORKLOADS[name](), threads=threads) for threads in (1, 2))
    compare(f"{name}, two threads against one", two, one, speedup=1.7)


@each_workload
@pytest.mark.parametrize("isa", instruction_sets()[1:])
def test_slower_instruction_sets(compare, monkeypatch, name, isa):
    def on(isa):
        return lambda: (monkeypatch.setenv("HYPERDEG_ISA", isa), generating(WORKLOADS[name]())())

    best = instruction_sets()[0]
    compare(f"{name}, {isa} against {best}", on(isa), on(best), at_most=1.5 if isa == "avx2" else None)


def test_a_small_call(compare):
    degrees, stubs, calls = np.tile([1, 2, 3, 4], 10), np.arange(100), 2000

    def ours():
        for seed in range(calls):
            hd.generate(degrees, 4, seed=seed)

    def baseline():
        for seed in range(calls):
            np.random.default_rng(seed).shuffle(stubs)

    compare(
        "100 incidences, against default_rng(seed).shuffle", ours, baseline, at_most=10, units=(calls, calls)
    )


@pytest.mark.parametrize("n", [10**2, 10**3, 10**4, 10**5, 10**6])
def test_smaller_sizes(compare, n):
    degrees = shuffled(hd.Degrees.power_law(n, 2.5, 4, min(n, 10**5), k=3))
    label = f"power law, σ = {total(degrees):.2g}, against NumPy's shuffle"
    compare(label, generating(degrees), shuffling(degrees), rounds=9)


def test_real_sequences(compare):
    sequences = [uniform_sequence(name) for name in data_names("uniform/*.txt")]
    compare(
        f"{len(sequences)} real sequences in turn, against NumPy's shuffle",
        lambda: [generating(degrees, k)() for degrees, k in sequences],
        lambda: [shuffling(degrees)() for degrees, _ in sequences],
        speedup=3,
        rounds=15,
    )


@pytest.mark.parametrize(("n", "exponent", "k", "at_most"), [(10**7, 2.1, 2, 0.5), (10**6, 1.8, 3, 0.4)])
def test_heavy_repair(compare, n, exponent, k, at_most):
    degrees = shuffled(hd.Degrees.power_law(n, exponent, 2, 10**6, k=k))
    label = f"heavy repair, exponent {exponent}, k = {k}, against NumPy's shuffle"
    compare(label, generating(degrees, k), shuffling(degrees), at_most=at_most)


@each_workload
def test_peak_memory(run_python, record, tmp_path, name):
    """The peak of the whole process, less that of one that only imports hyperdeg."""
    degrees, per_vertex = "hd.Degrees.regular(20_000_000, 30)", 0
    if name == "power law":
        np.save(tmp_path / "degrees.npy", power_law())
        degrees, per_vertex = f"np.load({str(tmp_path / 'degrees.npy')!r})", 16 * len(power_law())
    start = "import numpy as np, hyperdeg as hd; "
    _, idle = run_python("-c", start + "print(0)")
    result, peak = run_python("-c", start + f"d = {degrees}; print(hd.generate(d, 3).members.nbytes)")
    ratio = (peak - idle - per_vertex) / result
    beside = ", beside 16 bytes a vertex" * (per_vertex > 0)
    record(f"{name}, peak memory{beside}: {ratio:.3f}x the result (target: at most 1.15)")
    assert ratio <= 1.15
