"""``hyperdeg enlarge``, and the recipe that repeats a run."""

import hashlib
import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from support import invoke_cli

import hyperdeg as hd

NETS = [[cell, cell + 1, cell + 12][: 2 + cell % 2] for cell in range(132)]
HALVES = [cell // 72 for cell in range(144)]
CUT = sum(len({HALVES[cell] for cell in net}) > 1 for net in NETS)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("hyperdeg._core.plan.BLOCK_EDGES", 64)
    hd.write(hd.Hypergraph.from_edges(NETS, num_vertices=144), "chip.hgr")
    Path("chip.part").write_text("".join(f"{half}\n" for half in HALVES))
    Path("my data.csv").write_text("ann,bo,cy\ncy,di\ndi,ed,flo\nann,flo\nbo,ed\n")
    Path("sides.csv").write_text("flo,b\nann,a\nbo,a\ncy,a\ndi,b\ned,b\n")
    Path("d.txt").write_text("3\n2\n2\n2\n1\n1\n1\n")
    Path("each.txt").write_text("4\n2\n3\n3\n")


def run(command, status=0):
    result = invoke_cli(*shlex.split(command))
    assert result.exit_code == status, result.stderr
    return result


def record(command):
    return json.loads(run(f"{command} --json").stdout)


def cut_of(h, communities):
    return sum(len({communities[vertex] for vertex in edge}) > 1 for edge in h)


def test_it_writes_what_the_library_gives_and_verify_accepts_it():
    said = run("enlarge chip.hgr --times 7 --seed 1 -o big.hgr").stderr
    assert "read chip.hgr as hMETIS" in said and "924 edges on 1,008 vertices, seed 1" in said
    assert hd.read("big.hgr").equals(hd.enlarge(hd.read("chip.hgr"), 7, seed=1), ordered=True)
    assert "covering the original" in run("verify big.hgr --like chip.hgr --times 7").stderr
    run("verify big.hgr --like chip.hgr --times 6", 1)
    run("generate --like chip.hgr --scale 7 -o twin.hgr")
    run("verify twin.hgr --like chip.hgr --times 7", 1)


@pytest.mark.parametrize("flags", ["", "--shuffle-vertices", "--shuffle-vertices --shuffle-edges"])
def test_the_copied_partition_has_the_known_cut(flags, monkeypatch):
    monkeypatch.setattr("hyperdeg._verbs.stream.CHUNK_INCIDENCES", 100)
    monkeypatch.setattr(hd.Stream, "communities", property(lambda _: pytest.fail("listed at once")))
    found = record(
        f"enlarge chip.hgr --times 9 --communities chip.part {flags} -o big.hgr --communities-output p"
    )
    halves = np.loadtxt("p", int)
    assert found["communities"]["cut_edges"] == cut_of(hd.read("big.hgr"), halves) == 9 * CUT
    assert np.bincount(halves).tolist() == [9 * 72] * 2


def test_named_communities_follow_labelled_vertices():
    run("enlarge 'my data.csv' --times 3 --communities sides.csv -o big.hgr --communities-output p.txt")
    assert Path("p.txt").read_text().split() == [*"aaabbb"] * 3
    run("enlarge 'my data.csv' --times 1 --communities sides.csv -o same.csv --communities-output p.txt")
    assert hd.read("same.csv").equals(hd.read("my data.csv"))
    assert hd.verify("same.csv", communities="p.txt", composition="strict").outside_edges == 3


def test_shards_fill_a_folder_that_no_other_input_may_finish(monkeypatch):
    monkeypatch.setattr("hyperdeg._verbs.lift.CHUNK_INCIDENCES", 500)
    for i in (2, 0):
        assert record(f"enlarge chip.hgr --times 20 --seed 1 --shard {i}/3 -o parts/")["num_edges"]
    hd.write(hd.Hypergraph.from_edges([[0, 2], *NETS[1:]], num_vertices=144), "other.hgr")
    run("enlarge other.hgr --times 20 --seed 1 -o parts/", 2)
    assert record("enlarge chip.hgr --times 20 -o parts/")["parts_written"] == 1
    assert hd.read("parts").equals(hd.enlarge(hd.read("chip.hgr"), 20, seed=1), ordered=True)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "--times"),
        ("--times 0", "--times is 0"),
        ("--times 2.5", "not a whole number"),
        ("--times 1e9", "use at most --times 29826161"),
        ("--times 2 -o chip.hgr", "would replace the input"),
        ("--times 2 --communities-output p.txt", "holds no communities"),
        ("--times 2 --communities chip.part --communities-output chip.part", "would replace the input"),
        ("--times 2 --communities chip.part --communities-output x.hgr", "both go to"),
        ("--times 2 --communities d.txt", "length 7"),
        ("--times 2 --shard 0/2", "share a seed"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(flags, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert cause in run(f"enlarge chip.hgr -o x.hgr {flags}", 2).stderr
    assert before == {path: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    "command",
    [
        "generate d.txt -k 3",
        "generate d.txt --sizes each.txt --unbiased",
        "generate --regular 600 4 -k 3 --method shuffle --shuffle-edges --allow-parallel",
        "generate --power-law 600 2.5 mean=6 30 --sizes power-law:2,2,8 --shuffle-vertices",
        "generate --regular 600 4 --sizes 2:50%,4:50% --communities sizes:400,200 --mixing 0.2 --in-memory",
        "generate --regular 600 4 -k 2 --communities 1.5,50,200 --mixing 0.2",
        "generate --like chip.hgr --scale 2.5",
        "generate --like chip.hgr --communities chip.part",
        "enlarge 'my data.csv' --no-header --times 50 --communities sides.csv --shuffle-vertices",
        "randomize chip.hgr --steps 500",
    ],
)
def test_the_recipe_repeats_the_run(command):
    first = record(f"{command} -o h.hgr")
    wanted, written = record("verify h.hgr --fingerprint")["fingerprint"], Path("h.hgr").read_bytes()
    Path("h.hgr").unlink()
    again = json.loads(run(first["command"].removeprefix("hyperdeg ")).stdout)
    assert record("verify h.hgr --fingerprint")["fingerprint"] == wanted
    assert Path("h.hgr").read_bytes() == written
    assert all(first[key] == again[key] for key in ("command", "parameters", "inputs", "seed", "stable"))
    files = [word for word in shlex.split(command) if Path(word).exists()]
    assert first["inputs"] == {file: hashlib.sha256(Path(file).read_bytes()).hexdigest() for file in files}
    assert (first["release"], first["parameters"]["seed"]) == (hd.__version__, first["seed"])


def test_the_recipe_fills_in_defaults():
    found = record("generate d.txt -k 3 --no-header -o h.npy")["parameters"]
    wanted = {"method": "boxes", "format": "npy", "composition": "majority", "header": False, "k": 3}
    assert found.items() >= {**wanted, "shuffle_edges": False, "like": None, "degrees_file": "d.txt"}.items()


@pytest.mark.parametrize("name", ["h.hgr", "h.hif", "h.parquet", "h.txt.gz"])
def test_a_format_that_names_the_release_promises_only_the_hypergraph(name):
    found, said = record(command := f"generate --regular 600 4 -k 3 -o {name}"), run(command).stderr
    assert found["stable"] and found["stable_bytes"] == ("the bytes are stable" in said) == (name == "h.hgr")
    assert ("the hypergraph is stable" in said) != (name == "h.hgr")


def test_the_summary_says_what_is_planted_and_what_is_lost():
    assert "colouring" in (said := run("generate --regular 60 4 -k 3").stderr) and "--method shuffle" in said
    assert "colouring" not in run("generate --regular 60 4 -k 3 --method shuffle").stderr
    assert "clustering" in (said := run("generate --like chip.hgr").stderr) and "hyperdeg enlarge" in said


def test_parameters_as_papers_state_them():
    instance = "--power-law 1000 2.5 mean=20 50 --sizes power-law:2,2,9"
    run(f"generate {instance} --communities sizes:200,500,300 --mixing 0.3 -o h.hgr --communities-output p")
    h = hd.read("h.hgr")
    assert h.degrees().mean() == 20 and np.bincount(np.loadtxt("p", int)).tolist() == [200, 500, 300]
    assert np.bincount(h.sizes())[[2, 4, 8]] / (h.sizes() == 2).sum() == pytest.approx(
        [1, 1 / 4, 1 / 16], 0.03
    )
    run(f"verify h.hgr {instance}")
    for bad in ("mean=x 50 -k 2", "x 50 -k 2", "2 50 --sizes power-law:2,2", "2 50 --sizes power-law:2,9,2"):
        run(f"generate --power-law 1000 2.5 {bad}", 2)
