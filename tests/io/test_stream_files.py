"""Streams of mixed sizes and of shuffled degrees, through files, folders, `verify` and Dask."""

import json
import tracemalloc
import warnings
from dataclasses import replace

import numpy as np
import pytest
from support import assert_simple_exact_mixed

import hyperdeg as hd
from hyperdeg._io.formats import manifest
from hyperdeg._io.formats.registry import WRITABLE

DEGREES = hd.Degrees.from_counts({9: 200, 3: 1000, 2: 400, 0: 100}).shuffled(seed=2)
SIZES = {1: 100, 2: 1000, 3: 500, 8: 250}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr("hyperdeg._core.plan.BLOCK_EDGES", 128)


def mixed(**options):
    s = hd.stream(DEGREES, sizes=SIZES, chunk_edges=128, **{"seed": 1, **options})
    assert 4 < len(s) < 20 and not s.in_memory
    return s


def rows(*chunks):
    return [edge.tolist() for chunk in chunks for edge in chunk]


@pytest.mark.parametrize(
    "format", sorted(set(WRITABLE) - {"npy", "metis", "cnf", "directed", "parts", "tns"})
)
def test_every_format_that_holds_mixed_sizes(format, tmp_path):
    s, path = mixed(), tmp_path / "h.out"
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*isolated")
        hd.write(s, path, format=format)
    assert rows(hd.read(path, format=format, ids="vertices")) == rows(*s)
    assert hd.verify(path, DEGREES, sizes=SIZES, format=format).ok


@pytest.mark.parametrize("name", ["h.npy", "h.graph"])
def test_the_other_formats_refuse_and_leave_nothing(name, tmp_path):
    with pytest.raises(hd.InputError, match="size"):
        hd.write(mixed(), tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("format", ["txt", "csv", "parquet", "hmetis", "patoh", "mtx", "hif"])
@pytest.mark.parametrize("count", [3, 20], ids=["full", "some empty"])
@pytest.mark.filterwarnings("ignore::hyperdeg.HyperdegWarning")
def test_each_shard_is_a_file_of_its_own(format, count, tmp_path):
    s, found = mixed(), []
    for index in range(count):
        hd.write(s.shard(index, count), tmp_path / "h.out", format=format)
        found += rows(hd.read(tmp_path / "h.out", format=format, ids="vertices"))
    assert found == rows(*s)


@pytest.mark.parametrize("format", [None, "csv.gz", "tsv", "parquet"])
@pytest.mark.parametrize("count", [3, 20], ids=["full", "some empty"])
def test_a_folder_is_begun_by_shards_and_finished_whole(format, count, tmp_path):
    hd.write(mixed().shard(1, count), tmp_path, format=format)
    (first,) = tmp_path.glob("part-*")
    before = first.stat().st_ino
    with pytest.raises(hd.FileError, match="incomplete"):
        hd.read(tmp_path)
    with pytest.raises(hd.FileError, match="sizes"):
        hd.write(hd.stream(DEGREES, sizes={1: 100, 2: 750, 4: 1000}, seed=1, chunk_edges=128), tmp_path)
    hd.write(mixed(), tmp_path)
    assert first.stat().st_ino == before
    h = hd.read(tmp_path)
    assert rows(h) == rows(*mixed())
    assert_simple_exact_mixed(h, np.asarray(DEGREES), SIZES)
    assert hd.verify(tmp_path, DEGREES, sizes=SIZES).ok


def test_verify_and_dask_take_the_stream():
    s = mixed()
    assert hd.verify(s, DEGREES, sizes=SIZES).ok
    assert not hd.verify(s.shard(0, 2), DEGREES, sizes=SIZES).ok
    assert rows(*s.to_dask().compute(scheduler="threads")) == rows(*s)
    assert rows(*s.shard(1, 2).to_dask().compute(scheduler="sync")) == rows(*s.shard(1, 2))


def begun_by_another_release(stream, folder, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr("hyperdeg._io.formats.folder.__version__", "0.0.1")
        hd.write(stream.shard(0, 3), folder)
    return manifest.stored_run(folder)


def test_a_later_release_finishes_a_stable_folder(tmp_path, monkeypatch):
    assert begun_by_another_release(mixed(), tmp_path, monkeypatch).parameters["stable"] is True
    before = (first := tmp_path / "part-00000-of-00003.txt").stat().st_ino
    with pytest.raises(hd.FileError, match=r"\(seed 1, not 2\)"):
        hd.write(mixed(seed=2), tmp_path)
    hd.write(mixed().shard(2, 3), tmp_path)
    hd.write(mixed(), tmp_path)
    assert first.stat().st_ino == before and rows(hd.read(tmp_path)) == rows(*mixed())
    assert len(json.loads((tmp_path / "_manifest.json").read_text())["parts"]) == 3


def test_it_finishes_no_other(tmp_path, monkeypatch):
    s = hd.stream([40] * 12, 3, seed=1)
    assert begun_by_another_release(s, tmp_path / "dense", monkeypatch).parameters["stable"] is False
    with pytest.raises(hd.FileError, match=r"release '0\.0\.1'"):
        hd.write(s, tmp_path / "dense")

    run = begun_by_another_release(mixed(), tmp_path / "new", monkeypatch)
    parameters = {name: value for name, value in run.parameters.items() if name != "stable"}
    (old := tmp_path / "old").mkdir()
    manifest.claim(old, replace(run, parameters=parameters))
    with pytest.raises(hd.FileError, match=r"release '0\.0\.1'"):
        hd.write(mixed(), old)


@pytest.mark.parametrize("isolated", [0, 50_000])
@pytest.mark.parametrize("first", [0, 1])
def test_shuffled_degrees_are_judged_as_their_list_is(isolated, first, tmp_path):
    degrees = hd.Degrees.from_counts({5: 3000, 2: 6000, 1: 30_000, 0: isolated}).shuffled(seed=3)
    edges, path = hd.generate(degrees, 3, seed=1).edges + first, tmp_path / "h.txt"
    np.savetxt(path, edges, "%d")
    assert hd.verify(path, degrees).ok
    np.savetxt(path, edges[5:], "%d")
    assert hd.verify(path, degrees).wrong_degrees == len(np.unique(edges[:5]))
    for wanted in (degrees, degrees.shuffled(seed=4)):
        keyed, listed = hd.verify(path, wanted), hd.verify(path, np.asarray(wanted))
        assert not keyed.ok and str(keyed) == str(listed)


def test_shuffled_degrees_are_verified_without_a_table():
    degrees = hd.Degrees.from_counts({1: 3000, 0: 10**7}).shuffled(seed=1)
    s = hd.stream(degrees, 3, seed=1)
    tracemalloc.start()
    try:
        assert hd.verify(s, degrees).ok
        assert tracemalloc.get_traced_memory()[1] < len(degrees)
    finally:
        tracemalloc.stop()
