"""Writing and reading files, against plain output of as many bytes and against NumPy."""

import os
import shutil
from collections import deque

import numpy as np
import pytest

import hyperdeg as hd


def plain_write(path, nbytes):
    """Like hyperdeg's writers, it ends once the bytes are on the disk."""
    block = np.random.default_rng(0).integers(0, 256, 1 << 22, np.uint8).data
    with open(path, "wb") as file:
        for start in range(0, nbytes, len(block)):
            file.write(block[: nbytes - start])
        file.flush()
        os.fsync(file.fileno())


@pytest.fixture
def scratch(tmp_path):
    yield tmp_path
    shutil.rmtree(tmp_path)


@pytest.mark.parametrize("incidences", [90_000_000, pytest.param(4_500_000_000, marks=pytest.mark.large)])
def test_npy_costs_little_more_than_generating_and_a_plain_write(incidences, scratch, compare):
    nbytes, large = 4 * incidences, incidences > 2**32
    if shutil.disk_usage(scratch).free < 2.1 * nbytes:
        pytest.skip(f"needs {2.1 * nbytes / 1e9:.1f} GB free in {scratch}; set TMPDIR to a larger disk")
    degrees = hd.Degrees.regular(incidences // 30, 30)

    def generate_then_write():
        deque(hd.stream(degrees, 3, seed=7), maxlen=0)
        plain_write(scratch / "plain", nbytes)

    compare(
        f"σ = {incidences:.2g} to .npy, against generating and then a plain write",
        lambda: hd.write(hd.stream(degrees, 3, seed=7), scratch / "h.npy"),
        generate_then_write,
        at_most=1.5,
        rounds=1 if large else 3,
    )
    edges, s = np.load(scratch / "h.npy", mmap_mode="r"), hd.stream(degrees, 3, seed=7)
    last = s[len(s) - 1]
    assert edges.shape == (incidences // 3, 3) and len(last) and np.array_equal(edges[-len(last) :], last)


def test_writing_text_against_numpy(scratch, compare):
    h, path = hd.generate(hd.Degrees.regular(100_000, 30), 3, seed=7), scratch / "h.txt"
    compare(
        "writing an edge list of 10⁶ edges, against numpy.savetxt",
        lambda: hd.write(h, path),
        lambda: np.savetxt(scratch / "numpy.txt", h.edges, "%d"),
        speedup=5,
        rounds=3,
    )
    assert path.read_bytes() == (scratch / "numpy.txt").read_bytes()


def test_reading_text_against_numpy(scratch, compare):
    hd.write(hd.generate(hd.Degrees.regular(100_000, 30), 3, seed=7), path := scratch / "h.txt")
    compare(
        "reading an edge list of 10⁶ edges, against numpy.loadtxt",
        lambda: hd.read(path),
        lambda: np.loadtxt(path, np.uint32),
    )
