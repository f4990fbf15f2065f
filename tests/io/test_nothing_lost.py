"""Failed and killed writes, and folders of parts."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import hyperdeg as hd
from hyperdeg._io.formats import atomic, folder

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, links and modes")

DEGREES = hd.Degrees.regular(20_000, 18)
KILLED_HALFWAY = """
import os, signal, sys
import hyperdeg as hd

def die(done, total):
    if done > total // 2:
        os.kill(os.getpid(), signal.SIGKILL)

s = hd.stream(hd.Degrees.regular(20_000, 18), 3, seed=1, chunk_edges=1)
hd.write(s, sys.argv[1], parts=4 if sys.argv[1].endswith("parts") else None, progress=die)
"""


def stream(seed=1, degrees=DEGREES):
    return hd.stream(degrees, 3, seed=seed, chunk_edges=1)


def contents(path):
    return {file.name: file.read_bytes() for file in path.iterdir()}


def kill_halfway(path):
    assert subprocess.run([sys.executable, "-c", KILLED_HALFWAY, path]).returncode == -signal.SIGKILL


@pytest.fixture(params=["nameless", "named"])
def either_temporary(request, monkeypatch):
    """Also as on a file system with neither nameless files nor hard links."""

    def refuse(*args, **options):
        raise OSError(errno.EPERM, "no links here")

    if request.param == "named":
        monkeypatch.setattr(os, "link", refuse)


@posix
def test_a_killed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "h.npy").write_bytes(b"old")
    kill_halfway(tmp_path / "h.npy")
    assert (tmp_path / "h.npy").read_bytes() == b"old"
    if (nameless := atomic._open_nameless(str(tmp_path / "trial"))) is not None:
        os.close(nameless)
        assert os.listdir(tmp_path) == ["h.npy"]


@pytest.mark.parametrize("name", ["h.npy", "h.txt.gz", "h.parquet", "h.hif"])
def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(name, tmp_path, either_temporary):
    def interrupt(done, total):
        raise KeyboardInterrupt

    (tmp_path / name).write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt):
        hd.write(stream(), tmp_path / name, progress=interrupt)
    assert contents(tmp_path) == {name: b"old"}


def test_a_disk_that_fills_up_is_named_and_left_clean(tmp_path, monkeypatch, either_temporary):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "h.txt").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(hd.FileError, match=r"h\.txt: the disk is full"):
        hd.write([[0, 1]], tmp_path / "h.txt")
    assert contents(tmp_path) == {"h.txt": b"old"}


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("format", ["npy", "txt", "txt.gz", "parquet", "hmetis", "hif"])
def test_every_format_reports_a_full_device(format):
    with pytest.raises(hd.FileError, match="the disk is full"):
        hd.write(stream(), "/dev/full", format=format)


@pytest.mark.parametrize("name", ["h.npy", "h.txt", "h.hgr", "h.hif", "parts"])
def test_free_space_is_checked_first_and_never_overstated(name, tmp_path, monkeypatch):
    hd.write(stream(), tmp_path / name)
    size = sum(path.stat().st_size for path in tmp_path.rglob("*") if path.is_file())
    usage = shutil.disk_usage(tmp_path)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage._replace(free=size))
    hd.write(stream(), tmp_path / f"fits-{name}")
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage._replace(free=size * 3 // 4))
    with pytest.raises(hd.FileError, match="of disk space"):
        hd.write(stream(), tmp_path / f"large-{name}", progress=lambda *_: pytest.fail("it started"))
    assert sorted(os.listdir(tmp_path)) == [f"fits-{name}", name]


@posix
def test_replacing_a_file_keeps_its_mode_and_links_to_it(tmp_path, either_temporary):
    (tmp_path / "h.txt").touch(0o640)
    (tmp_path / "link.txt").symlink_to("h.txt")
    hd.write([[0, 1]], tmp_path / "link.txt")
    assert (tmp_path / "link.txt").is_symlink() and (tmp_path / "h.txt").read_text() == "0 1\n"
    assert (tmp_path / "h.txt").stat().st_mode & 0o777 == 0o640


@posix
def test_a_resumed_folder_equals_an_uninterrupted_one(tmp_path):
    hd.write(stream(), tmp_path / "whole", parts=4)
    kill_halfway(tmp_path / "parts")
    before = {path: path.stat().st_ino for path in (tmp_path / "parts").glob("part-*")}
    assert 0 < len(before) < 4
    with pytest.raises(hd.FileError, match=r"part-00003-of-00004\.npy is missing"):
        hd.read(tmp_path / "parts")
    (tmp_path / "parts" / ".part-00003-of-00004.npy.0123456789ab.tmp").write_bytes(b"as NFS would leave it")
    hd.write(stream(), tmp_path / "parts")
    assert contents(tmp_path / "parts") == contents(tmp_path / "whole")
    assert before == {path: path.stat().st_ino for path in before}


@pytest.mark.parametrize("format", ["npy", "csv.gz", "parquet"])
def test_concurrent_shards_make_the_same_folder(format, tmp_path, either_temporary):
    s = stream(degrees={f"v{i}": 18 for i in range(20_000)})
    hd.write(s, tmp_path / "whole", parts=12, format=format)
    with ThreadPoolExecutor(12) as pool:
        list(pool.map(lambda i: hd.write(s.shard(i, 12), tmp_path / "jobs", format=format), range(12)))
    assert contents(tmp_path / "jobs") == contents(tmp_path / "whole")
    back = hd.read(tmp_path / "jobs")
    assert np.array_equal(back.edges, np.concatenate(list(s))) and back.labels == s.labels


def test_the_manifest_lists_a_true_checksum_for_each_part(tmp_path):
    import pandas as pd

    hd.write(stream(), tmp_path, parts=3, format="parquet")
    manifest = json.loads((tmp_path / "_manifest.json").read_text())
    assert (manifest["version"], manifest["release"], manifest["parameters"]["seed"]) == (
        1,
        hd.__version__,
        1,
    )
    stored = {path.name: f"{zlib.crc32(path.read_bytes()):08x}" for path in tmp_path.glob("part-*")}
    assert {part["name"]: part["crc32"] for part in manifest["parts"]} == stored and len(stored) == 3
    assert np.array_equal(pd.read_parquet(tmp_path), hd.generate(DEGREES, 3, seed=1).edges)


@pytest.mark.parametrize(
    ("name", "harm", "report"),
    [
        ("part-00001-of-00003.npy", None, "00001-of-00003.npy is missing"),
        ("part-00001-of-00003.npy", lambda data: data[:-12], "00001-of-00003.npy is truncated"),
        ("part-00002-of-00003.npy", lambda data: data[:-4] + bytes(4), "00002-of-00003.npy is damaged"),
        ("_labels.json", lambda data: data.replace(b"v7", b"w7"), "_labels.json .* damaged"),
    ],
)
def test_damage_is_reported_and_then_mended(name, harm, report, tmp_path):
    s = stream(degrees={f"v{i}": 18 for i in range(20_000)})
    hd.write(s, tmp_path, parts=3)
    intact = contents(tmp_path)
    (tmp_path / name).write_bytes(harm(intact[name])) if harm else (tmp_path / name).unlink()
    with pytest.raises(hd.FileError, match=report):
        hd.read(tmp_path)
    hd.write(s, tmp_path)
    assert contents(tmp_path) == intact


def test_another_run_is_not_mixed_in(tmp_path, monkeypatch):
    hd.write(stream().shard(0, 3), tmp_path)
    before = contents(tmp_path)
    others = {
        "seed 1, not 2": stream(seed=2).shard(1, 3),
        "other degrees": stream(degrees=[17, 19] * 10_000).shard(1, 3),
        "other labels": stream(degrees={-i: 18 for i in range(20_000)}).shard(1, 3),
        "num_parts 3, not 4": stream().shard(1, 4),
        "chunk_edges": hd.stream(DEGREES, 3, seed=1).shard(1, 3),
    }
    for difference, other in others.items():
        with pytest.raises(hd.FileError, match=difference):
            hd.write(other, tmp_path)
    assert contents(tmp_path) == before

    # Only promised bytes may be finished by another release, and those of the complement are not.
    dense = hd.stream([40] * 12, 3, seed=1)
    hd.write(dense.shard(0, 3), other_folder := tmp_path / "dense")
    before = contents(other_folder)
    monkeypatch.setattr(folder, "__version__", "99.0")
    with pytest.raises(hd.FileError, match=r"release .*, not '99\.0'"):
        hd.write(dense.shard(1, 3), other_folder)
    assert contents(other_folder) == before


def test_a_stored_hypergraph_is_known_by_its_edges(tmp_path):
    hd.write([[0, 1], [2], [1, 2, 3]], tmp_path, parts=2)
    assert [edge.tolist() for edge in hd.read(tmp_path)] == [[0, 1], [2], [1, 2, 3]]
    with pytest.raises(hd.FileError, match="other edges"):
        hd.write([[0], [1, 2], [1, 2, 3]], tmp_path)


PINNED = Path(__file__).parents[1] / "stored"


@pytest.mark.parametrize("name", ["parts-v1", "receipts-v1", "v1.parquet", "v1.hif"])
def test_what_the_first_release_stored_still_opens(name):
    """These files must never be written again: users have their like."""
    h = hd.read(PINNED / name)
    assert (h.edges.tolist(), h.labels) == (
        [[0, 1, 2], [0, 1, 3], [1, 2, 3]],
        ["ann", "bø", 7, "=x", "alone"],
    )


def test_the_marks_of_the_first_release_still_hold(tmp_path):
    marks = {"5 vertices": (5, None), "numeric labels": (2, [0, 2]), "text labels": (2, ["0", "2"])}
    for mark, expected in marks.items():
        (tmp_path / "h.txt").write_text(f"# hyperdeg: {mark}\n0 2\n")
        h = hd.read(tmp_path / "h.txt")
        assert (h.num_vertices, h.labels) == expected


def test_a_later_manifest_asks_for_an_upgrade(tmp_path):
    (tmp_path / "_manifest.json").write_text('{"format": "hyperdeg-parts", "version": 2}')
    with pytest.raises(hd.InputError, match=r"version 2.*upgrade"):
        hd.read(tmp_path)
