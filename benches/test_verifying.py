"""Verifying a file that is larger than the verifier's memory."""

import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest

import hyperdeg as hd


@pytest.mark.parametrize("incidences", [300_000_000, pytest.param(4_500_000_000, marks=pytest.mark.large)])
def test_npy_is_verified_in_bounded_memory(incidences, record, run_python):
    needed = 2.1 * 4 * incidences
    if shutil.disk_usage(tempfile.gettempdir()).free < needed:
        pytest.skip(
            f"needs {needed / 1e9:.0f} GB free in {tempfile.gettempdir()}; set TMPDIR to a larger disk"
        )
    if (memory := hd._model.memory.available_memory()) < 4e9:
        pytest.skip(f"needs 4 GB of memory, and {memory / 1e9:.1f} GB are available")
    degrees = hd.Degrees.regular(incidences // 30, 30)
    with tempfile.TemporaryDirectory() as folder:
        hd.write(hd.stream(degrees, 3, seed=7), path := Path(folder, "h.npy"))
        command = ["-m", "hyperdeg", "verify", path, "--regular", len(degrees), 30, "--json"]
        start = time.perf_counter()
        found, peak = run_python(*command)
        seconds = time.perf_counter() - start
        record(
            f"verifying σ = {incidences:.2g} in .npy: {peak / 1e9:.2f} GB resident (target: under 4), "
            f"{seconds:.1f} s, {seconds / incidences * 1e9:.1f} ns an incidence"
        )
        assert found["ok"] and found["num_edges"] == incidences // 3
        assert peak < 4e9
        if incidences < 2**32:
            edges = np.load(path, mmap_mode="r+")
            changed = len(np.setxor1d(edges[0], edges[-1]))
            edges[-1] = edges[0]
            edges.flush()
            start = time.perf_counter()
            found, peak = run_python(*command)
            ratio = (time.perf_counter() - start) / seconds
            record(f"the same with a fault to explain: {ratio:.1f}x the time (target: at most 5)")
            assert ratio <= 5 and peak < 4e9
            assert (found["loops"], found["parallel_edges"], found["wrong_degrees"]) == (0, 1, changed)


def test_in_memory_against_generating(compare):
    degrees = hd.Degrees.regular(10**7, 30)
    h = hd.generate(degrees, 3, seed=7)
    assert hd.verify(h, degrees).ok
    compare(
        "verifying σ = 3e8 in memory, against generating by the boxes",
        lambda: hd.verify(h, degrees),
        lambda: hd.generate(degrees, 3, seed=7),
        at_most=2,
    )
