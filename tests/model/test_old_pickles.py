"""What each release pickled still loads, whole."""

import pickle
import runpy

import numpy as np
import pytest
from support import MADE_UP

import hyperdeg as hd

pytestmark = pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "1.26.1", reason="arrays of NumPy 2")

digest = runpy.run_path(str(MADE_UP / "make_pickles.py"))["digest"]
PINNED = {path.stem: pickle.loads(path.read_bytes()) for path in sorted(MADE_UP.glob("pickles/*.pickle"))}
each_release = pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
LAW = hd.Degrees.power_law(60_000, 2.5, 2, 100, k=3)
# Their bytes were not promised, and a pickle holds only what was asked for.
UNPROMISED = {("0.1.0", "small stream"), ("0.2.0", "planted stream")}


def loaded(release, name):
    return pickle.loads(PINNED[release][name][0])


@pytest.mark.parametrize(
    ("release", "name"),
    [
        (release, name)
        for release, samples in PINNED.items()
        for name, (_, members) in samples.items()
        if members and (release, name) not in UNPROMISED
    ],
)
def test_the_edges_are_those_of_the_release(release, name):
    value = loaded(release, name)
    assert digest(value) == digest(pickle.loads(pickle.dumps(value))) == PINNED[release][name][1]


@each_release
def test_hypergraphs(release):
    h, mixed = loaded(release, "uniform"), loaded(release, "mixed")
    assert (h.k, h.seed, h.labels) == (3, 1, ["ann", "bo", "cy", "di"])
    assert hd.verify(h, {"ann": 2, "bo": 2, "cy": 1, "di": 1}) and h.role_names is h.edge_weights is None
    assert hd.verify(hd.randomize(mixed, seed=1), [3, 2, 2, 2, 1, 0], sizes={2: 2, 3: 2})
    assert (mixed.seed, mixed.report.route, mixed.report.exact) == (2, "rejection", True)


@each_release
def test_degrees(release):
    assert loaded(release, "degrees") == LAW


@each_release
def test_streams(release, tmp_path):
    whole, shard, dense = (loaded(release, name) for name in ("stream", "shard", "dense stream"))
    assert hd.verify(whole, LAW, k=3) and (whole.seed, whole.in_memory) == (1, False)
    assert digest(whole.shard(1, 2)) == digest(shard) and shard.num_edges == sum(map(len, shard))
    hd.write(whole.shard(0, 2), tmp_path)
    hd.write(shard, tmp_path)
    assert hd.verify(tmp_path, LAW)
    assert hd.verify(loaded(release, "small stream"), hd.Degrees.power_law(1000, 2.2, 2, 60, k=3))
    assert type(whole) is hd.Stream
    assert hd.verify(dense, [5] * 6, k=3) and dense.in_memory and dense.sizes == {3: 10}
    assert hd.verify(loaded(release, "labelled stream"), {f"v{i}": 1 + i * 7 % 5 for i in range(2100)})


@each_release
def test_answers(release):
    decision, found = loaded(release, "decision"), loaded(release, "verification")
    assert decision and str(decision).startswith("graphic") and hd.verify(decision.witness)
    assert loaded(release, "bounds").theorem_1 == hd.bounds(LAW, 3).theorem_1
    assert (found.ok, found.parallel_edges, found.wrong_degrees) == (False, 1, 1) and "failed" in str(found)


def test_what_only_the_second_release_had():
    assert loaded("0.2.0", "shuffled degrees") == LAW.shuffled(5)
    assert np.bincount(loaded("0.2.0", "planted").communities).tolist() == [172, 129, 100, 80, 65, 54]
    stream = loaded("0.2.0", "planted stream")
    found = hd.verify(stream, hd.Degrees.regular(600, 4), k=3, communities=stream.communities)
    assert found and found.mixing == 0.2
