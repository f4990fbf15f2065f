"""Test data, and checks that share no code with the product."""

import hashlib
import json
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from hyperdeg._cli import cli
from hyperdeg._core import plan
from hyperdeg._model.job import Job
from hyperdeg._verbs.request import as_request

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
MADE_UP = Path(__file__).resolve().parent / "data"


def data_path(name):
    """A made-up file, or else one in the shared data; skips the test where that folder is absent."""
    if (MADE_UP / name).exists():
        return MADE_UP / name
    if not DATA.is_dir():
        pytest.skip("the real test data is expected in ../shared/data, beside the checkout")
    return DATA / name


def data_names(pattern):
    """Parameters for a test over shared files. Without the folder, `data_path` skips the one left."""
    folder = MADE_UP if pattern.startswith(("faults/", "foreign/")) else DATA
    return sorted(path.relative_to(folder).as_posix() for path in folder.glob(pattern)) or [pattern]


def with_made_up(pattern):
    """`data_names`, and the made-up sequences of the same folder, which are always there."""
    folder = pattern.partition("/")[0]
    return [*sorted(f"{folder}/{path.name}" for path in (MADE_UP / folder).iterdir()), *data_names(pattern)]


def uniform_sequence(name):
    """(degrees, k) of a file such as "uniform/email-Eu.k3.txt"."""
    return np.loadtxt(data_path(name), dtype=np.int64), int(name.split(".")[-2][1:])


def real_sequence(name):
    """(degrees, {size: count}) of a file such as "real/email-Eu.json"."""
    record = json.loads(data_path(name).read_text())
    return record["degrees"], {int(size): count for size, count in record["sizes"].items()}


def count_parallel(edges):
    """The rows of an (m, k) array that repeat an earlier row."""
    rows = np.sort(edges, axis=1)
    rows = rows[np.lexsort(rows.T)]
    return int((rows[1:] == rows[:-1]).all(axis=1).sum())


def assert_exact(edges, degrees):
    """An (m, k) array has ascending rows, so no loops, and exactly these degrees."""
    edges, degrees = np.asarray(edges), np.asarray(degrees)
    assert edges.dtype == np.uint32
    assert (edges[:, 1:] > edges[:, :-1]).all()
    assert np.array_equal(np.bincount(edges.ravel(), minlength=len(degrees)), degrees)


def assert_simple_exact(edges, degrees):
    """`assert_exact`, and no parallel edges."""
    assert_exact(edges, degrees)
    assert count_parallel(np.asarray(edges)) == 0


def assert_simple_exact_mixed(h, degrees, sizes):
    """The same for a hypergraph with ``sizes``, a mapping of size to count."""
    edges = [tuple(edge.tolist()) for edge in np.split(h.members, h.offsets[1:-1])] if h.num_edges else []
    assert all(list(edge) == sorted(set(edge)) for edge in edges)
    assert len(set(edges)) == len(edges)
    assert Counter(map(len, edges)) == +Counter(sizes)
    assert np.array_equal(np.bincount(h.members, minlength=len(degrees)), degrees)


def run_cli(*args, **options):
    """Run the command as a user would; the result has returncode, stdout and stderr."""
    command = [sys.executable, "-m", "hyperdeg", *map(str, args)]
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert "Traceback" not in result.stderr
    return result


def invoke_cli(*args):
    """Run the command in this process, which is quicker than `run_cli`."""
    # Before 8.2, click mixes the two streams unless it is told not to.
    options = {"mix_stderr": False} if hasattr(CliRunner(), "mix_stderr") else {}
    return CliRunner(**options).invoke(cli, list(map(str, args)), catch_exceptions=False)


def shuffled(degrees):
    """The degrees as an array in a fixed random order."""
    return np.random.default_rng(0).permutation(np.asarray(degrees))


def by_private_method(method, degrees, k=None, sizes=None, seed=1, time_limit=None):
    """`generate`, or with a time limit `decide`, by a method that only tests may ask for."""
    request = replace(as_request(degrees, k, sizes, seed, None, False), method=method)
    order = request.order()
    if time_limit is not None:
        found = plan.decide(request, order, time_limit, 0, Job())
        return found["graphic"], found["reason"]
    return request.result(plan.generate(request, order, Job(2)), order)


def digest(*arrays):
    return hashlib.sha256(
        b"".join(np.asarray(array).astype("<u8").tobytes() for array in arrays)
    ).hexdigest()[:16]
