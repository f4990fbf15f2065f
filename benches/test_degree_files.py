"""Reading a large plain degree file, against NumPy's own reader."""

import numpy as np
import pytest

import hyperdeg as hd


@pytest.mark.parametrize(("form", "dtype", "n"), [("{}\n", np.int64, 10**7), ("{:.18e}\n", float, 10**6)])
def test_one_degree_a_line(form, dtype, n, compare, tmp_path):
    degrees = np.random.default_rng(1).zipf(2.2, n).clip(0, 10**6)
    path = tmp_path / "degrees.txt"
    path.write_text("".join(map(form.format, degrees.tolist())))
    assert np.array_equal(hd.read_degrees(path), degrees)
    label = f"read_degrees against numpy.loadtxt, {n:,} lines of {np.dtype(dtype)}"
    compare(label, lambda: hd.read_degrees(path), lambda: np.loadtxt(path, dtype), at_most=1.5, rounds=3)
