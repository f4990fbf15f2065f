"""The memory and the cores that a container allows, and libraries that do not load."""

import os
import sys

import pytest
from capped import MB, outcome, run_capped

import hyperdeg as hd
from hyperdeg._model import job, memory
from hyperdeg._model.extras import require


def system(root, line, files):
    for name, text in {
        "proc/self/cgroup": line,
        **{f"sys/fs/cgroup/{k}": v for k, v in files.items()},
    }.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"{text}\n")
    return root


SECOND = {"a/memory.max": 1000, "a/memory.current": 900}
FIRST = {"memory/a/memory.limit_in_bytes": 1000, "memory/a/memory.usage_in_bytes": 900}


@pytest.mark.parametrize(
    ("line", "files", "room"),
    [
        ("0::/a", SECOND | {"a/memory.stat": "anon 300\nactive_file 400\ninactive_file 200\nshmem 9"}, 700),
        ("0::/a", SECOND, 100),
        ("0::/a", SECOND | {"a/memory.stat": "a line of another kind"}, 100),
        ("4:memory:/a", FIRST | {"memory/a/memory.stat": "active_file 1\ntotal_active_file 400"}, 500),
        ("4:memory:/a", FIRST, 100),
    ],
)
def test_the_cache_of_files_counts_as_free_where_it_is_known(line, files, room, tmp_path):
    assert list(memory.container_room(system(tmp_path, line, files))) == [room]


@pytest.mark.parametrize(
    ("line", "files", "cores"),
    [
        ("0::/a/b", {"a/cpu.max": "150000 100000", "a/b/cpu.max": "max 100000"}, (2,)),
        ("0::/", {"cpu.max": "1000 100000"}, (1,)),
        ("3:cpu,cpuacct:/docker/x", {"cpu/cpu.cfs_quota_us": 300000, "cpu/cpu.cfs_period_us": 100000}, (3,)),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, ()),
        ("3:cpuset:/", {}, ()),
    ],
)
def test_the_default_threads_respect_the_cpu_quota(line, files, cores, tmp_path, monkeypatch):
    assert job.container_cores(system(tmp_path, line, files)) == [*cores]
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(64), raising=False)
    monkeypatch.setattr(job, "container_cores", lambda root: cores)
    assert (job.thread_count(None), job.thread_count(8)) == (min([64, *cores]), 8)


@pytest.mark.parametrize(
    ("failure", "kind", "words"),
    [
        ("import absent_part", hd.MissingExtraError, r"pip install 'hyperdeg\[parquet\]'"),
        (
            "raise ImportError('libx.so: undefined symbol')",
            hd.MissingExtraError,
            "installed but fails to load",
        ),
        ("raise ImportError('libx.so: failed to map segment')", hd.OutOfMemoryError, "too little memory"),
        ("raise ImportError('broken') from MemoryError()", hd.OutOfMemoryError, "too little memory"),
    ],
)
def test_a_library_that_fails_to_load_is_not_called_absent(failure, kind, words, tmp_path, monkeypatch):
    (tmp_path / "failing.py").write_text(failure)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    with pytest.raises(kind, match=words):
        require("failing", "parquet", "Parquet")


@pytest.mark.parametrize("failure", [MemoryError(), RuntimeError("can't start new thread")])
def test_a_shortage_during_a_call_becomes_our_error(failure):
    with pytest.raises(hd.OutOfMemoryError, match="while writing"), job.running(1, None, 1, "writing"):
        raise failure
    with pytest.raises(RuntimeError, match="other"), job.running(1, None, 1, "writing"):
        raise RuntimeError("other")


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
@pytest.mark.parametrize(
    "command",
    [
        "check --regular 1e7 6 -k 3",
        "generate --regular 1e6 6 -k 3 -o h.alist",
        "enlarge h.txt --times 1e6 -o h.npy",
    ],
)
def test_a_cap_ends_in_a_result_or_a_clear_error(command, tmp_path):
    """A few caps. The benchmarks sweep many, over every command."""
    (tmp_path / "h.txt").write_text("0 1 2\n2 3 0\n")
    outcomes = {outcome(run_capped(room * MB, command, tmp_path)) for room in (10, 70, 600)}
    assert outcomes == {
        "refused",
        "result",
    }
