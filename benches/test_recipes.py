"""What a shuffled order and a fingerprint cost. They need 3 times the file's size in TMPDIR."""

import pytest

import hyperdeg as hd

each_size = pytest.mark.parametrize("incidences", [10**8, pytest.param(10**9, marks=pytest.mark.large)])


def command(incidences, path):
    return f"-m hyperdeg generate --regular {incidences // 30} 30 -k 3 --seed 7 --json -o {path}".split()


@pytest.fixture
def path(tmp_path):
    yield tmp_path / "h.npy"
    (tmp_path / "h.npy").unlink(missing_ok=True)


@each_size
def test_shuffled_npy(incidences, path, compare, record, run_python):
    peaks = []

    def write(*flags):
        path.unlink(missing_ok=True)
        peaks.append(run_python(*command(incidences, path), *flags)[1])

    label = f"shuffled .npy, σ = {incidences:.0e}"
    try:
        compare(f"{label}, against the plain one", lambda: write("--shuffle-edges"), write, at_most=3)
    finally:
        record(f"{label}: {max(peaks) / 1e9:.2f} GB resident (target: under 1)")
    assert max(peaks) < 1e9


@each_size
def test_the_fingerprint(incidences, path, compare, run_python):
    run_python(*command(incidences, path))
    degrees = hd.Degrees.regular(incidences // 30, 30)
    compare(
        f"verifying σ = {incidences:.0e} with a fingerprint, against without",
        lambda: hd.verify(path, degrees, fingerprint=True),
        lambda: hd.verify(path, degrees),
        at_most=1.25,
    )
