"""Bad input to `generate` and `stream` gets an error that names the value, its place and the way out."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import run_cli

import hyperdeg as hd
from hyperdeg._model import memory as _memory

both = pytest.mark.parametrize("call", [hd.generate, hd.stream])


@both
@pytest.mark.parametrize(
    ("degrees", "message"),
    [
        ([2, -1, 2], "vertex 1 is -1; use a whole number"),
        (np.array([2, 2, -128], np.int8), "vertex 2 is -128"),
        ([2, 1.5], "vertex 1 is 1.5"),
        ([1, float("nan")], "vertex 1 is nan"),
        ([float("inf")], "vertex 0 is inf"),
        ([1, None], "vertex 1 is None"),
        ([1, "2"], "vertex 1 is '2'"),
        ([True, False], "vertex 0 is True"),
        ([1, 2j], "vertex 1 is 2j"),
        ({"ann": 1, "bo": -2}, "vertex 'bo' is -2"),
        (pd.Series([1, None], index=["a", "b"], dtype="Int64"), "vertex 'b'"),
        (pd.Series([1, 2], index=["a", "a"]), "'a' occurs twice"),
        (np.ma.array([1, 2], mask=[0, 1]), "vertex 1 is masked"),
        ("123", "the str '123'; pass a list"),
        ({1, 2}, "the set"),
        (7, "single value 7"),
        (None, "single value None"),
        ([[1, 2], [3, 4]], r"nested, with shape \(2, 2\)"),
        ([1, [2, 3]], r"vertex 1 is \[2, 3\]"),
        ([2**63, 1], "vertex 0 is 9.*2\\*\\*53"),
        ([10**5000], "vertex 0 is 2\\*\\*16609 or so"),
        (np.full(3 * 2**11, 2**53), r"sum to 55340232221128654848; use a sum of at most 2\*\*53"),
    ],
)
def test_malformed_degrees(call, degrees, message):
    with pytest.raises(hd.InputError, match=message):
        call(degrees, 3)


@both
@pytest.mark.parametrize("k", [0, -1, 2.5, "3", True, float("nan"), [3], 2**70])
def test_a_bad_edge_size(call, k):
    with pytest.raises(hd.InputError, match=r"the edge size k is .*; use a whole number from 1"):
        call([1, 1, 1], k)


@both
@pytest.mark.parametrize(
    ("degrees", "message"),
    [
        ([1] * 100, "degrees sum to 100, which k=3 does not divide; remove 1 or add 2"),
        ([1, 4, 1, 1, 1, 1], "vertex 1 has degree 4, but there are only 9/3 = 3 edges"),
        ({"a": 4, "b": 4, "c": 2, "d": 2, "e": 0}, r"vertex 'a' has degree 4.*C\(3, 2\) = 3"),
    ],
)
def test_impossible_degrees(call, degrees, message):
    with pytest.raises(hd.NotGraphicError, match=message):
        call(degrees, 3)


@both
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seed": -1}, "the seed is -1"),
        ({"seed": "x"}, "the seed is 'x'"),
        ({"threads": 0}, "threads is 0"),
        ({"progress": "yes"}, "progress is 'yes'"),
    ],
)
def test_bad_options(call, options, message):
    with pytest.raises(hd.InputError, match=message):
        call([1, 1, 1], 3, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "neither k nor sizes"),
        ({"k": 3, "sizes": [3]}, "both k and sizes"),
        ({"k": 3, "unbiased": "no"}, "unbiased is 'no'; use True or False"),
        ({"k": 3, "steps": 5}, "pass unbiased=True"),
        ({"k": 3, "steps": -5, "unbiased": True}, "steps is -5"),
    ],
)
def test_options_that_do_not_go_together(options, message):
    with pytest.raises(hd.InputError, match=message):
        hd.generate([1, 1, 1], **options)


def test_an_unknown_instruction_set(monkeypatch):
    monkeypatch.setenv("HYPERDEG_ISA", "mmx")
    with pytest.raises(hd.InputError, match=r'HYPERDEG_ISA is "mmx".*portable'):
        hd.generate([1, 1, 1], 3)


def test_errors_can_be_caught_as_documented():
    for error in (hd.InputError, hd.NotGraphicError):
        assert issubclass(error, hd.HyperdegError) and issubclass(error, ValueError)


def test_a_result_too_large_for_memory_points_to_streams():
    with pytest.raises(hd.InputError, match=r"needs 4\.8 PB of memory.*hyperdeg\.stream"):
        hd.generate(hd.Degrees.regular(4 * 10**9, 300_000), 3)


@pytest.mark.parametrize(
    ("line", "folder", "files"),
    [
        ("0::/job/step", "", ("memory.max", "memory.current", "inactive_file")),
        (
            "4:cpu,memory:/job/step",
            "memory",
            ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
        ),
    ],
)
def test_a_container_limit_is_respected(tmp_path, monkeypatch, line, folder, files):
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text(f"7:pids:/\n{line}\n")
    for level, limit in (("job", 100_000_000), ("job/step", "max")):
        group = tmp_path / "sys/fs/cgroup" / folder / level
        group.mkdir(parents=True)
        (group / files[0]).write_text(f"{limit}\n")
        (group / files[1]).write_text("70000000\n")
        (group / "memory.stat").write_text(f"anon 5\n{files[2]} 20000000\n")
    rooms = list(_memory.container_room(tmp_path))
    assert rooms == [50_000_000]
    monkeypatch.setattr(_memory, "container_room", lambda root: rooms)
    with pytest.raises(hd.InputError, match="needs 120 MB of memory, and 50 MB is available"):
        hd.generate(hd.Degrees.regular(10**6, 30), 3)


@pytest.mark.parametrize(
    "command",
    [
        ["generate", "in.txt", "-k", 2],
        ["generate", "--regular", 4, 2, "--sizes", "in.txt"],
        ["randomize", "in.txt", "--simplify"],
    ],
)
def test_a_command_does_not_replace_its_input(tmp_path, command):
    (tmp_path / "in.txt").write_text("2\n2\n2\n2\n")
    result = run_cli(*command, "-o", tmp_path / "in.txt", cwd=tmp_path)
    assert result.returncode == 2 and "would replace the input" in result.stderr
    assert (tmp_path / "in.txt").read_text() == "2\n2\n2\n2\n"


@pytest.mark.parametrize("kind", [str, Path])
def test_a_file_name_is_pointed_to_its_reader(kind):
    with pytest.raises(hd.InputError, match=r"'degrees\.txt'; .* read_degrees"):
        hd.generate(kind("degrees.txt"), k=3)
    for call in (hd.randomize, hd.like):
        with pytest.raises(hd.InputError, match=r"'edges\.txt'; .* hyperdeg\.read$"):
            call(kind("edges.txt"))


@pytest.mark.parametrize("sizes", ["3", "2,2,3"])
def test_bare_numbers_as_sizes_are_no_missing_file(sizes, tmp_path):
    result = run_cli("generate", "--regular", 6, 2, "--sizes", sizes, cwd=tmp_path)
    assert result.returncode == 2
    assert "2:100,3:50" in result.stderr
    assert "-k" in result.stderr
