"""Streams, shards and Dask give the bytes of `generate`."""

import os
import pickle
import signal
import tracemalloc

import numpy as np
import pytest
from support import assert_simple_exact, shuffled, uniform_sequence, with_made_up

import hyperdeg as hd
from hyperdeg._core import plan
from hyperdeg._model import memory as _memory

SEQUENCES = {
    "regular": lambda: (hd.Degrees.regular(20_000, 12), 3),
    "power law": lambda: (shuffled(hd.Degrees.power_law(30_000, 2.1, 2, 8000, k=3)), 3),
    "graph of large degrees": lambda: (hd.Degrees.regular(3000, 210), 2),
    "wide": lambda: (hd.Degrees.power_law(20_000, 2.5, 4, 1000, k=15), 15),
    "real": lambda: uniform_sequence("uniform/tags-ask-ubuntu.k3.txt"),
}
each_sequence = pytest.mark.parametrize("name", SEQUENCES)
# Its hubs have more edges than their blocks have partners.
NEEDS_GLOBAL_REPAIR = hd.Degrees.from_counts({5083: 6, 16: 48, 6: 6, 4: 3769, 1: 2})


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_EDGES", 1 << 10)


def stream_and_edges(name, **options):
    degrees, k = SEQUENCES[name]()
    stream = hd.stream(degrees, k, seed=5, chunk_edges=1 << 10, **options)
    assert len(stream) > 8 and not stream.in_memory
    edges = hd.generate(degrees, k, seed=5).edges
    assert_simple_exact(edges, degrees)
    return stream, edges


@each_sequence
@pytest.mark.parametrize("threads", [1, 3])
def test_the_chunks_are_what_generate_gives(name, threads):
    stream, edges = stream_and_edges(name, threads=threads)
    assert np.array_equal(np.concatenate(list(stream)), edges)
    backwards = [stream[-1 - i] for i in range(len(stream))]
    assert np.array_equal(np.concatenate(backwards[::-1]), edges)


@each_sequence
@pytest.mark.parametrize("count", [1, 5, 200])
def test_pickled_shards_are_the_whole(name, count):
    stream, edges = stream_and_edges(name)
    shards = [pickle.loads(pickle.dumps(stream.shard(index, count))) for index in range(count)]
    assert np.array_equal(np.concatenate([chunk for shard in shards for chunk in shard]), edges)
    assert [shard.num_edges for shard in shards] == [sum(map(len, shard)) for shard in shards]


@pytest.mark.parametrize("name", with_made_up("uniform/*.txt"))
def test_every_real_sequence_streams(name):
    degrees, k = uniform_sequence(name)
    for seed, chunk_edges in enumerate([1, 5000, None]):
        chunks = list(hd.stream(degrees, k, seed=seed, chunk_edges=chunk_edges))
        assert np.array_equal(np.concatenate(chunks), hd.generate(degrees, k, seed=seed).edges)


@pytest.mark.parametrize(
    ("degrees", "k"),
    [
        (NEEDS_GLOBAL_REPAIR, 3),
        (hd.Degrees.regular(30, 300), 3),
        ([3] * 5, 3),
        ([1] * 5000, 1),
        ([], 3),
        ([0], 3),
    ],
)
def test_what_blocks_cannot_do_alone_is_served_from_memory(degrees, k):
    stream = hd.stream(degrees, k, seed=2, chunk_edges=1)
    stream[0].fill(0)
    assert np.array_equal(np.concatenate(list(stream)), hd.generate(degrees, k, seed=2).edges)
    assert np.array_equal(stream.to_dask().compute(), np.concatenate(list(stream)))


def test_repair_across_chunks_without_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(_memory, "_ALWAYS_FITS", 0)
    monkeypatch.setattr(_memory, "available_memory", lambda: 3_000_000)
    with pytest.raises(hd.InputError, match=r"repaired across chunks.*lower the largest degrees"):
        hd.stream(hd.Degrees.power_law(30_000, 2.0, 2, 5000, k=2), 2, seed=2, threads=1)


def test_a_chunk_that_the_plan_misjudged_raises_rather_than_repeat_an_edge():
    with pytest.warns(hd.HyperdegWarning):
        stream = hd.stream(NEEDS_GLOBAL_REPAIR, 3, seed=2)
    stream._source.in_memory = False
    with pytest.raises(hd.UndecidedError, match="switches across chunks"):
        list(pickle.loads(pickle.dumps(stream)))


def test_a_trillion_incidences_take_little_memory():
    tracemalloc.start()
    try:
        stream = hd.stream(hd.Degrees.regular(4 * 10**9, 300), 3, seed=1, chunk_edges=1 << 15)
        chunks = [stream[0], stream[len(stream) // 2], stream[-1], next(iter(stream))]
        assert tracemalloc.get_traced_memory()[1] < 10**8
    finally:
        tracemalloc.stop()
    edges = np.concatenate(chunks[:3])
    assert (edges[:, 1:] > edges[:, :-1]).all() and len(np.unique(edges, axis=0)) == len(edges)
    assert 3.99e9 < edges.max() < 4e9 and len(pickle.dumps(stream)) < 2000


def test_bad_indices():
    stream = hd.stream([1] * 6, 3)
    with pytest.raises(IndexError, match="no chunk 1 in a stream of 1"):
        stream[1]
    with pytest.raises(TypeError, match="shard"):
        stream[:1]
    with pytest.raises(hd.InputError, match="shard of 4 is 4; use a whole number from 0 to 3"):
        stream.shard(4, 4)


@pytest.fixture(scope="module")
def client():
    import distributed

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(processes=True, **options) as cluster, cluster.get_client() as client:
        yield client


@each_sequence
def test_a_dask_cluster_gives_the_same_bytes(client, name):
    stream, edges = stream_and_edges(name)
    array = stream.to_dask()
    assert array.shape == edges.shape and array.numblocks[0] > 8
    assert np.array_equal(client.compute(array).result(), edges)
    shard = stream.shard(1, 3)
    assert np.array_equal(client.compute(shard.to_dask()).result(), np.concatenate(list(shard)))
    assert client.compute(stream.shard(0, 1000).to_dask()).result().shape == (0, stream.k)


def test_the_degrees_travel_once_a_worker(client):
    import distributed

    degrees = shuffled(hd.Degrees.power_law(300_000, 2.5, 1, 100, k=3))
    array = hd.stream(degrees, 3, seed=1, chunk_edges=1).to_dask()
    assert array.numblocks[0] > 50

    def received(dask_worker):
        return dask_worker.state.transfer_incoming_bytes, sum(
            log["total"] for log in dask_worker.transfer_incoming_log
        )

    before = client.run(received)
    distributed.wait(client.persist(array))
    moved = sum(after[1] - before[worker][1] for worker, after in client.run(received).items())
    assert len(pickle.dumps(dict(array.dask))) < 6 * len(degrees) and moved < 6 * len(degrees)


@pytest.mark.skipif(os.name != "posix", reason="kills a worker with a signal")
def test_a_dask_run_survives_a_killed_worker(client, tmp_path):
    stream, edges = stream_and_edges("power law")
    mark = str(tmp_path / "killed")

    def die_once(block, block_id=None):
        if block_id[0] == 5 and not os.path.exists(mark):
            os.mkdir(mark)
            os.kill(os.getpid(), signal.SIGKILL)
        return block

    array = stream.to_dask()
    assert np.array_equal(client.compute(array.map_blocks(die_once, meta=array._meta)).result(), edges)
    assert os.path.exists(mark)
