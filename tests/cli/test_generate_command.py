"""``hyperdeg generate``."""

import json
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from support import assert_simple_exact, assert_simple_exact_mixed, invoke_cli, run_cli

import hyperdeg as hd
from hyperdeg._core import plan

REGULAR = ["--regular", 100_000, 12, "-k", 3]


def test_edges_go_to_standard_output_and_the_summary_does_not():
    result = run_cli("generate", "-", "-k", 3, "--seed", 7, "--json", input="3\n2\n2\n2\n1\n1\n1\n")
    edges = np.array([line.split() for line in result.stdout.splitlines()], np.uint32)
    assert np.array_equal(edges, hd.generate([3, 2, 2, 2, 1, 1, 1], 3, seed=7).edges)
    assert (result.returncode, json.loads(result.stderr)["num_edges"]) == (0, 4)


def test_the_reported_seed_repeats_the_file(tmp_path):
    result = invoke_cli(
        "generate", "--power-law", 5000, 2.5, 2, 100, "-k", 4, "-o", tmp_path / "h.npy", "--json"
    )
    degrees, edges = hd.Degrees.power_law(5000, 2.5, 2, 100, k=4), np.load(tmp_path / "h.npy")
    assert_simple_exact(edges, degrees)
    assert np.array_equal(edges, hd.generate(degrees, 4, seed=json.loads(result.stdout)["seed"]).edges)


def test_mixed_sizes_and_the_chain_are_passed_on(tmp_path):
    options = ["--sizes", "2:15,3:10", "--unbiased", "--steps", 500, "--seed", 1, "-o", tmp_path / "h.hgr"]
    assert (
        json.loads(invoke_cli("generate", "--regular", 20, 3, "--json", *options).stdout)["report"]["steps"]
        == 500
    )
    h = hd.read(tmp_path / "h.hgr")
    assert_simple_exact_mixed(h, [3] * 20, {2: 15, 3: 10})
    same = hd.generate(hd.Degrees.regular(20, 3), sizes={2: 15, 3: 10}, seed=1, unbiased=True, steps=500)
    assert np.array_equal(h.members, same.members)


@pytest.mark.filterwarnings("ignore::hyperdeg.HyperdegWarning")
@pytest.mark.parametrize("name", ["h.npy", "h.txt", "h.csv.gz", "h.parquet", "h.hgr", "h.hif", "parts"])
@pytest.mark.parametrize(
    "labels",
    [None, ["a b", "=1", "é", "d,e", "7", "f", "g"], [6, 5, 4, 3, 2, 1, 0], [10, 2, 30, 4, 0, 6, 70]],
    ids=["none", "text", "positions", "numbers"],
)
def test_verify_accepts_what_generate_wrote(name, labels, tmp_path):
    degrees = [0, 3, 2, 3, 1, 3, 0]
    lines = degrees if labels is None else ["node,degree", *map('"{}",{}'.format, labels, degrees)]
    (tmp_path / "d.csv").write_text("\n".join(map(str, lines)), encoding="utf-8")
    assert (
        invoke_cli("generate", tmp_path / "d.csv", "-k", 3, "--seed", 1, "-o", tmp_path / name).exit_code == 0
    )
    assert invoke_cli("verify", tmp_path / name, "--degrees", tmp_path / "d.csv").exit_code == 0


def test_a_job_array_fills_one_folder(tmp_path):
    command = [sys.executable, "-m", "hyperdeg", "generate", *map(str, REGULAR), "--seed=5", "-o", tmp_path]
    jobs = [subprocess.Popen([*command, "--shard", f"{i}/3"], stderr=subprocess.DEVNULL) for i in range(3)]
    assert [job.wait() for job in jobs] == [0, 0, 0]
    assert np.array_equal(
        hd.read(tmp_path).edges, hd.generate(hd.Degrees.regular(100_000, 12), 3, seed=5).edges
    )


def test_the_same_command_finishes_a_folder_even_with_no_seed(tmp_path):
    command = ["generate", *REGULAR, "-o", tmp_path, "--parts", 2, "--json"]
    first = json.loads(invoke_cli(*command).stdout)
    (tmp_path / "part-00001-of-00002.npy").unlink()
    second = json.loads(invoke_cli(*command).stdout)
    assert (first["parts_written"], second["parts_written"], second["seed"]) == (2, 1, first["seed"])
    assert hd.read(tmp_path).num_edges == 400_000


def test_a_chunk_that_cannot_be_repaired_names_the_way_out_and_leaves_no_file(tmp_path, monkeypatch):
    def without_the_trial(request, chunk_edges, earlier, job):
        return chunks(
            request, chunk_edges, SimpleNamespace(route="boxes", in_memory=False, num_chunks=1), job
        )

    chunks = plan.Chunks
    monkeypatch.setattr(plan, "Chunks", without_the_trial)
    command = ["generate", "--power-law", 30_000, 2, 2, 5000, "-k", 2, "--seed", 2, "-o", tmp_path / "h.npy"]
    result = invoke_cli(*command)
    assert result.exit_code == 3 and "use --in-memory, another seed" in result.stderr
    assert not list(tmp_path.iterdir())
    assert invoke_cli(*command, "--in-memory").exit_code == 0
    assert_simple_exact(np.load(tmp_path / "h.npy"), hd.Degrees.power_law(30_000, 2, 2, 5000, k=2))


def test_shards_on_standard_output_join_to_the_whole():
    whole = invoke_cli("generate", *REGULAR, "--seed", 1).stdout
    assert (
        "".join(invoke_cli("generate", *REGULAR, "--seed", 1, "--shard", f"{i}/3").stdout for i in range(3))
        == whole
    )


@pytest.mark.parametrize(
    "arguments",
    [
        ["-m", "hyperdeg", "generate", "--regular", "1e9", "30", "-k", "3"],
        ["-c", "import hyperdeg as hd; hd.write(hd.stream(hd.Degrees.regular(10**9, 30), 3), '-')"],
    ],
)
def test_a_closed_pipe_ends_a_huge_run_quietly(arguments):
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as job:
        assert len(job.stdout.readline().split()) == 3
        job.stdout.close()
        assert (job.stderr.read(), job.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["-k", 3, "--shard", "0/2"], 2, "--seed"),
        (["-k", 3, "--seed", 1, "--shard", "2/2"], 2, "counted from 0"),
        (["-k", 3, "--seed", 1, "--shard", "0/2", "--unbiased"], 2, "leave out --shard"),
        (["-k", 3, "--steps", 5], 2, "--unbiased"),
        (["-k", 3, "--format", "xml"], 2, "format 'xml' is unknown"),
        (["-k", 3, "--parts", 2], 2, "one file"),
        ([], 2, "-k 3"),
        (["-k", 5], 1, "does not divide"),
    ],
)
def test_bad_requests_name_their_cause(arguments, status, cause):
    result = invoke_cli("generate", "--regular", 6, 2, *arguments)
    assert (result.exit_code, result.stdout) == (status, "") and cause in result.stderr
