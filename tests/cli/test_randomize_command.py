"""``hyperdeg randomize``."""

import json
import re
import warnings

import pytest
from null_models import as_set
from support import data_names, data_path, run_cli

import hyperdeg as hd

TEXT = "007,bo,cy\ncy,di\ndi,ed,flo\n007,flo\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.csv").write_text(TEXT)
    return tmp_path


def degrees_by_label(h):
    return dict(zip(h.labels, h.degrees().tolist(), strict=True))


def test_samples_are_those_of_the_library_with_isolated_vertices(folder):
    (folder / "data.hgr").write_text("4 8\n1 2 3\n3 4\n4 5 6\n1 6\n")
    result = run_cli("randomize", "data.hgr", "--samples", 3, "--seed", 1, "-o", "a/nulls", "--json")
    files = sorted((folder / "a/nulls").iterdir())
    assert [file.name for file in files] == ["sample-0000.hgr", "sample-0001.hgr", "sample-0002.hgr"]
    expected = hd.randomize_many(hd.read("data.hgr"), 3, seed=1)
    for file, g, record in zip(files, expected, json.loads(result.stdout)["samples"], strict=True):
        assert (as_set(hd.read(file)), hd.read(file).num_vertices) == (as_set(g), 8)
        assert (record["seed"], record["exact"]) == (g.seed, True)


@pytest.mark.parametrize(
    ("name", "text", "sample", "start"),
    [
        ("data.hgr", "p hs 4 2\n1 2 3\n2 3 4\n", "sample-0000.hgr", "p hs 4 2"),
        ("data.graph", "0 1 2\n1 2 3\n", "sample-0000.txt", ""),
    ],
)
def test_samples_follow_the_content_where_a_suffix_has_two_meanings(folder, name, text, sample, start):
    (folder / name).write_text(text)
    assert run_cli("randomize", name, "--samples", 1, "-o", "nulls/").returncode == 0
    assert (folder / "nulls" / sample).read_text().startswith(start)


def test_one_sample_through_a_pipe_keeps_its_labels(folder):
    result = run_cli("randomize", "-", "--format", "csv", "--steps", "1e4", input=TEXT)
    (folder / "null.csv").write_text(result.stdout)
    assert degrees_by_label(hd.read("null.csv")) == degrees_by_label(hd.read("data.csv"))
    assert "10,000 steps" in result.stderr


def test_input_that_is_not_simple_needs_simplify(folder):
    (folder / "data.csv").write_text(TEXT + "di,cy\n")
    refused = run_cli("randomize", "data.csv", "--samples", 2, "-o", "nulls")
    assert refused.returncode == 2 and "1 parallel edge" in refused.stderr and "--simplify" in refused.stderr
    assert not (folder / "nulls").exists()
    done = run_cli("randomize", "data.csv", "--samples", 2, "-o", "nulls", "--simplify", "--format", "hif.gz")
    assert "removed 0 loops and 1 parallel edge" in done.stderr
    assert hd.read("nulls/sample-0001.hif.gz").num_edges == 4


def test_two_runs_are_never_mixed_and_the_input_is_never_replaced(folder):
    arguments = ("randomize", "data.csv", "-o", "nulls/", "--samples")
    assert [run_cli(*arguments, count).returncode for count in (2, 3, 2)] == [0, 0, 2]
    before = (folder / "nulls/sample-0000.csv").read_bytes()
    assert run_cli("randomize", "nulls/sample-0000.csv", "-o", "nulls", "--samples", 3).returncode == 2
    assert (folder / "nulls/sample-0000.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("data.csv --samples 2", "need a folder"),
        ("data.csv --samples 2 -o out.txt", "need a folder"),
        ("data.csv --samples 0 -o out", "1 or more"),
        ("data.csv --samples 2 -o out --format doc", "unknown"),
        ("absent.txt -o out", "absent.txt"),
    ],
)
def test_bad_usage_writes_nothing(folder, arguments, message):
    result = run_cli("randomize", *arguments.split())
    assert result.returncode == 2 and message in result.stderr
    assert [file.name for file in folder.iterdir()] == ["data.csv"]


@pytest.mark.parametrize(
    "name", [name for name in data_names("files/*") if not re.search("SOURCES|degreefile|nverts", name)]
)
def test_every_real_file_randomizes_with_parallel_edges_or_is_refused_for_its_loops(name):
    result = run_cli("randomize", data_path(name), "--allow-parallel", "--seed", 1, "-o", "null.hif")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hd.HyperdegWarning)  # of weights
        h = hd.read(data_path(name))
    if loops := sum(len(set(edge.tolist())) < len(edge) for edge in h):
        assert result.returncode == 2 and f"it has {loops} loops; " in result.stderr
        return
    assert result.returncode == 0
    null = hd.read("null.hif")
    assert null.labels == h.labels and null.degrees().tolist() == h.degrees().tolist()
    assert [len(set(edge.tolist())) for edge in null] == h.sizes().tolist()
    assert as_set(null) != as_set(h)
