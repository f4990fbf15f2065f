"""An order of the edges that shows nothing."""

import io
import itertools
import os
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import hyperdeg as hd

stats = pytest.importorskip("scipy.stats")
LAW = hd.Degrees.power_law(20_000, 2.3, 3, 500, k=3)


def written(edges, **options):
    hd.write(edges, file := io.BytesIO(), format="npy", **options)
    return np.load(io.BytesIO(file.getvalue()))


def lines(edges, **options):
    hd.write(edges, file := io.StringIO(), format="txt", **options)
    return [tuple(map(int, line.split())) for line in file.getvalue().splitlines() if line[0] != "#"]


def sharing(a, b):
    return (a[:, :, None] == b[:, None, :]).any(axis=(1, 2)).sum()


def p_values(edges, trait):
    """That neighbours share vertices as random pairs do, and that neither place nor column tells a trait."""
    rng = np.random.default_rng(0)
    chance = np.mean([sharing(edges, rng.permutation(edges)) for _ in range(20)]) / len(edges)
    tenths = [np.bincount(part, minlength=trait.max() + 1) for part in np.array_split(trait[edges[:, 0]], 10)]
    return {
        "neighbours": stats.binomtest(sharing(edges[1:], edges[:-1]), len(edges) - 1, chance).pvalue,
        "place": stats.chi2_contingency(np.array(tenths)[:, np.any(tenths, axis=0)]).pvalue,
        "column": stats.chisquare(np.bincount(edges.argmin(axis=1), minlength=3)).pvalue,
    }


@pytest.mark.parametrize("kind", ["degree", "community", "copy"])
def test_the_order_shows_nothing_and_the_plain_one_does(kind):
    if kind == "degree":
        s, trait = hd.stream(LAW, 3, seed=1), np.log2(np.asarray(LAW)).astype(int)
    elif kind == "community":
        s = hd.stream(LAW, 3, communities=20, mixing=0.2, seed=1)
        trait = s.communities
    else:
        small = hd.generate(hd.Degrees.power_law(1000, 2.3, 3, 100, k=3), 3, seed=1)
        s, trait = hd.enlarge_stream(small, 20, seed=1), np.arange(20_000) // 1000
    plain, shuffled = written(s), written(s, shuffle_edges=True)
    assert max(p_values(plain, trait).values()) < 1e-9
    assert min(p_values(shuffled, trait).values()) > 1e-3
    assert sorted(plain.tolist()) == sorted(np.sort(shuffled, axis=1).tolist())


@pytest.mark.parametrize("rows", [[[0, 1], [2, 3], [4, 5]], [[0], [1, 2], [3, 4, 5]]], ids=["even", "mixed"])
def test_every_order_is_as_likely(rows):
    h = hd.Hypergraph.from_edges(rows)
    orders = Counter(tuple(lines(h, shuffle_edges=True, seed=seed, threads=1)) for seed in range(720))
    assert len(orders) == 6 * np.prod([len([*itertools.permutations(row)]) for row in rows])
    assert stats.chisquare(list(orders.values())).pvalue > 1e-3


@pytest.mark.parametrize("shape", [{"k": 3}, {"sizes": hd.fit_sizes(LAW, {2: 0.6, 7: 0.4})}])
def test_only_the_seed_matters(shape, monkeypatch):
    s = hd.stream(LAW, seed=5, **shape)
    wanted = lines(s, shuffle_edges=True)
    assert wanted == lines(s, shuffle_edges=True, seed=5, threads=1) != lines(s, shuffle_edges=True, seed=6)
    monkeypatch.setattr("hyperdeg._io.formats.reordering._MEMORY", 1 << 16)
    monkeypatch.setattr("hyperdeg._io.spilling._CACHE", 1 << 12)
    assert wanted == lines(hd.stream(LAW, seed=5, chunk_edges=100, **shape), shuffle_edges=True, threads=3)


def test_a_folder_is_shuffled_whole_and_a_shard_alone(tmp_path, monkeypatch):
    monkeypatch.setattr("hyperdeg._core.plan.BLOCK_EDGES", 256)
    s = hd.stream(LAW, 3, seed=1, chunk_edges=1000)
    hd.write(s, tmp_path / "whole", parts=3, shuffle_edges=True)
    parts = sorted((tmp_path / "whole").glob("part-*"))
    assert np.array_equal(np.concatenate([*map(np.load, parts)]), written(s, shuffle_edges=True))
    second = parts[1].read_bytes()
    parts[1].unlink()
    hd.write(s, tmp_path / "whole", parts=3, shuffle_edges=True)
    assert parts[1].read_bytes() == second
    with pytest.raises(hd.FileError):
        hd.write(s, tmp_path / "whole", parts=3)
    shard = written(s.shard(1, 3), shuffle_edges=True)
    assert sorted(np.sort(shard, axis=1).tolist()) == sorted(written(s.shard(1, 3)).tolist()) != []


# It spills from the first megabyte on.
LONG_RUN = """
import resource, sys, hyperdeg._cli as cli, hyperdeg._io.formats.reordering as reordering
reordering._MEMORY = 1 << 22
resource.setrlimit(resource.RLIMIT_FSIZE, [int(sys.argv.pop(1))] * 2)
cli.main()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="looks for the nameless file in /proc")
@pytest.mark.parametrize(
    ("stop", "status"),
    [(signal.SIGKILL, -9), (signal.SIGINT, 130), (None, 2)],
    ids=["kill", "ctrl-c", "full"],
)
def test_a_stopped_shuffle_leaves_the_old_file_and_no_buckets(stop, status, tmp_path):
    (spills := tmp_path / "spills").mkdir()
    (out := tmp_path / "h.txt").write_text("0 1\n")
    arguments = f"generate --regular 3e6 30 -k 3 --shuffle-edges -o {out}".split()
    process = subprocess.Popen(
        [sys.executable, "-c", LONG_RUN, str(1 << 30 if stop else 1 << 22), *arguments],
        env=os.environ | {"TMPDIR": str(spills)},
        stderr=subprocess.PIPE,
        text=True,
    )
    while stop and process.poll() is None:
        with suppress(OSError):
            # By its name, since Python also opens a file there, to see that the folder can be written.
            names = map(os.readlink, Path(f"/proc/{process.pid}/fd").iterdir())
            if any(name.startswith(str(spills)) and "hyperdeg" in Path(name).name for name in names):
                process.send_signal(stop)
                break
        time.sleep(0.005)
    said = process.communicate()[1]
    assert process.returncode == status and (stop or "TMPDIR" in said), said
    assert out.read_text() == "0 1\n" and not [*spills.iterdir()]
    assert stop == signal.SIGKILL or {*tmp_path.iterdir()} == {out, spills}
