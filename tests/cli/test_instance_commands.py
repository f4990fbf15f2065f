"""The flags that state an instance give what the library gives."""

import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from support import assert_simple_exact_mixed, invoke_cli

import hyperdeg as hd

LAW = "--power-law 3000 2.5 2 60"
DEGREES = hd.Degrees.power_law(3000, 2.5, 2, 60)
SHARES = "--sizes 2:50%,3:30%,8:20%"
SIZES = hd.fit_sizes(DEGREES, {2: 0.5, 3: 0.3, 8: 0.2})


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data.csv").write_text("007,bo,cy\ncy,di\ndi,ed,flo\n007,flo\nbo,ed\ndi,007\n")
    Path("sides.csv").write_text("flo,b\n007,a\nbo,a\ncy,a\ndi,b\ned,b\n")
    Path("named.csv").write_text("node,degree\nann,2\nbo,1\ncy,1\n")
    Path("each.txt").write_text("3\n2\n4\n2\n3\n2\n")


def run(command, status=0):
    result = invoke_cli(*command.split())
    assert result.exit_code == status, result.stderr
    return result


def record(command):
    return json.loads(run(f"{command} --json").stdout)


def outside(h, communities, strict=False):
    """The edges in no community, counted without the product."""
    largest = [(max(Counter(communities[edge].tolist()).values()), len(edge)) for edge in h]
    return sum(most < size if strict else 2 * most <= size for most, size in largest)


@pytest.mark.parametrize(("flag", "method"), [("", "boxes"), ("--method shuffle", "shuffle")])
def test_the_method_is_used_and_named(flag, method):
    command = f"generate --regular 3000 4 -k 3 {flag} --seed 1 -o h.npy"
    assert f"method {method}, route {method}; the bytes are stable" in run(command).stderr
    summary = record(command)
    assert [summary[key] for key in ("method", "route", "stable", "in_memory")] == [
        method,
        method,
        True,
        False,
    ]
    assert np.array_equal(np.load("h.npy"), hd.generate([4] * 3000, 3, method=method, seed=1).edges)


def test_a_null_model_is_not_promised_to_be_stable():
    summary = record("generate --regular 30 2 -k 3 --unbiased --seed 1 -o h.npy")
    assert (summary["method"], summary["stable"], summary["in_memory"]) == ("shuffle", False, True)


def test_shares_are_fitted_alike_by_every_command():
    assert not record(f"generate {LAW} {SHARES} --seed 1 -o h.hgr")["in_memory"]
    assert_simple_exact_mixed(hd.read("h.hgr"), DEGREES, SIZES)
    assert hd.read("h.hgr").equals(hd.generate(DEGREES, sizes=SIZES, seed=1))
    run(f"verify h.hgr {LAW} {SHARES}")
    run(f"verify h.hgr {LAW} --sizes 2:40%,3:40%,8:20%", 1)
    assert record(f"check {LAW} {SHARES}")["graphic"] is True
    assert json.loads(run("check --regular 5 3 --sizes 2:50%,4:50% --json", 1).stdout)["graphic"] is False


@pytest.mark.parametrize("n", [1000, 1001, 1002])
def test_a_power_law_is_rounded_to_what_the_shares_allow(n):
    run(f"generate --power-law {n} 2.5 2 30 --sizes 3:50%,6:50% --seed 1 -o h.hgr")
    assert np.array_equal(hd.read("h.hgr").degrees(), hd.Degrees.power_law(n, 2.5, 2, 30, k=3))


def test_listed_sizes_and_in_memory_keep_the_order_of_generate():
    run("generate --regular 8 2 --sizes each.txt --seed 1 -o h.hgr")
    assert hd.read("h.hgr").sizes().tolist() == [3, 2, 4, 2, 3, 2]
    run(f"generate {LAW} {SHARES} --in-memory --seed 1 -o h.hgr")
    assert hd.read("h.hgr").equals(hd.generate(DEGREES, sizes=SIZES, seed=1), ordered=True)


@pytest.mark.parametrize("planted", ["", "--communities 20 --mixing 0.3"])
def test_shards_of_mixed_sizes_and_shuffled_vertices_fill_and_finish_a_folder(planted):
    wanted = f"--power-law 5e5 2.5 2 60 {SHARES} --shuffle-vertices"
    edges = [
        record(f"generate {wanted} {planted} --seed 5 --shard {i}/2 -o run/")["num_edges"] for i in (0, 1)
    ]
    assert min(edges) > 0
    Path("run/part-00001-of-00002.txt").unlink()
    assert record(f"generate {wanted} {planted} -o run/")["parts_written"] == 1
    assert np.array_equal(hd.read("run").degrees(), hd.Degrees.power_law(500_000, 2.5, 2, 60).shuffled(5))
    run(f"verify run {wanted}")
    run(f"verify run {wanted} --seed 6", 1)


def test_the_communities_may_go_into_the_folder_of_parts():
    run("generate --regular 600 4 -k 3 --communities 5 --mixing 0.2 -o run/ --communities-output run/c.txt")
    assert outside(hd.read("run"), np.loadtxt("run/c.txt", int)) == 160


def test_verify_shuffles_as_generate_did():
    seed = record(f"generate {LAW} -k 7 --shuffle-vertices -o h.txt")["seed"]
    assert np.array_equal(
        hd.read("h.txt").degrees(), hd.Degrees.power_law(3000, 2.5, 2, 60, 7).shuffled(seed)
    )
    run(f"verify h.txt {LAW} --shuffle-vertices --seed {seed}")
    run(f"verify h.txt {LAW}", 1)


def test_like_keeps_the_vertices_and_a_scale_multiplies_them():
    assert "read data.csv" in run("generate --like data.csv --seed 1 -o h.csv").stderr
    assert sorted(hd.read("h.csv").labels) == ["007", "bo", "cy", "di", "ed", "flo"]
    run("verify h.csv --like data.csv")
    run("generate --like data.csv --scale 1e2 --shuffle-vertices --seed 1 -o h.hgr")
    degrees, sizes = hd.like(hd.read("data.csv"), 100)
    assert_simple_exact_mixed(hd.read("h.hgr"), degrees.shuffled(1), sizes)
    run("verify h.hgr --like data.csv --scale 100 --shuffle-vertices --seed 1")
    run("verify h.hgr --like data.csv --scale 100", 1)
    assert record("check --like data.csv --scale 100")["graphic"] is True


def test_parallel_edges_are_allowed_on_request():
    run("check --regular 3 3 -k 3", 1)
    run("check --regular 3 3 -k 3 --allow-parallel")
    assert run("generate --regular 3 3 -k 3 --allow-parallel").stdout == "0 1 2\n" * 3


@pytest.mark.parametrize("composition", ["strict", "majority"])
@pytest.mark.parametrize(
    ("text", "communities"), [("10", 10), ("1.5,100,500", hd.CommunitySizes(1.5, 100, 500))]
)
def test_communities_are_planted_and_written(text, communities, composition):
    flags = f"--communities {text} --mixing 0.3 --composition {composition} --communities-output truth.txt"
    command = f"generate {LAW} {SHARES} {flags} --seed 2 -o h.hgr"
    same = hd.generate(
        DEGREES, sizes=SIZES, communities=communities, mixing=0.3, composition=composition, seed=2
    )
    assert "the order of the edges shows the communities; --in-memory" in run(command).stderr
    h, truth = hd.read("h.hgr"), np.loadtxt("truth.txt", int)
    assert h.equals(same) and np.array_equal(truth, same.communities)
    assert outside(h, truth, composition == "strict") == round(0.3 * h.num_edges)
    assert record(f"{command} --in-memory")["communities"]["shown_by_order"] is False
    assert hd.read("h.hgr").equals(same, ordered=True)


@pytest.mark.filterwarnings("ignore::hyperdeg.HyperdegWarning")
@pytest.mark.parametrize("composition", ["strict", "majority"])
def test_like_copies_the_mixing_of_its_file(composition):
    degrees = {f"v{vertex}": degree for vertex, degree in enumerate(DEGREES.shuffled(1))}
    h = hd.generate(degrees, sizes=SIZES, communities=6, mixing=0.37, seed=1)
    hd.write(h, "real.txt")
    hd.write_communities(h, "real-truth.txt")
    wanted, strict = f"--communities real-truth.txt --composition {composition}", composition == "strict"
    run(f"generate --like real.txt {wanted} --seed 2 -o copy.txt")
    copy, truth = hd.read("copy.txt"), dict(zip(h.labels, h.communities, strict=True))
    assert dict(zip(copy.labels, copy.degrees(), strict=True)) == degrees and not copy.equals(h)
    count = outside(h, h.communities, strict)
    assert outside(copy, np.array([truth[label] for label in copy.labels]), strict) == count
    # hMETIS has positions and no labels, so the communities beside it must have none either.
    run(f"generate --like real.txt {wanted} --seed 2 -o copy.hgr --communities-output truth.txt")
    assert outside(hd.read("copy.hgr"), np.loadtxt("truth.txt", int), strict) == count


PLAIN = "generate --regular 60 2"
PLANTED = f"{PLAIN} -k 3 --communities 2 --mixing 0.2"


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"{PLAIN} -k 3 --method best", "'best' is not one of"),
        (f"{PLAIN} --sizes 2:30,3:20 --method boxes", "use --method shuffle"),
        (f"{PLAIN} --sizes 2:50%,3:30%", "sum to 0.8 (80%)"),
        (f"{PLAIN} --sizes 2:50%,3:30", "'3:30' has no %"),
        (f"{PLAIN} --sizes 2:nan%", "'2:nan%' has no share"),
        (f"{PLAIN} --sizes 2:-5%,3:105%", "'2:-5%' has no share"),
        (f"{PLAIN} --sizes 2:0.5,3:0.5", "write a share as 2:50%"),
        (f"{PLAIN} --sizes each.txt --seed 1 --shard 0/2", "give counts"),
        (f"{PLAIN} -k 3 --in-memory --seed 1 --shard 0/2", "--in-memory needs the whole"),
        (f"{PLAIN} -k 3 --scale 2", "--scale multiplies the hypergraph of --like"),
        (f"{PLAIN} --like data.csv", "--like gives the degrees"),
        ("generate --like data.csv --scale 0", "--scale is 0"),
        ("generate --like data.csv --scale 1e12", "use at most --scale 715827882"),
        ("generate --like data.csv -o data.csv", "would replace the input data.csv"),
        ("generate --like data.csv --communities sides.csv --scale 2", "--scale makes others"),
        ("generate --like data.csv --communities sides.csv --shuffle-vertices", "makes others"),
        ("generate --like data.csv --communities sides.csv --communities-output sides.csv", "would replace"),
        ("generate --like data.csv --communities 2", "--mixing 0.2"),
        ("generate named.csv -k 2 --shuffle-vertices", "the degrees have labels"),
        ("generate each.txt -k 2 --shuffle-vertices --communities sides.csv", "would part the degrees"),
        (f"{PLAIN} -k 3 --spread random", "--spread only applies"),
        (f"{PLAIN} -k 3 --mixing 0.2", "--mixing only applies"),
        (f"{PLAIN} -k 3 --composition majority", "--composition only applies"),
        (f"{PLAIN} -k 3 --communities-output c.txt", "--communities-output only applies"),
        (f"{PLANTED} --mixing 20", "--mixing is 20"),
        (f"{PLANTED} --communities 0", "the number of communities is 0"),
        (f"{PLANTED} --communities 1.5,10", "EXPONENT,MIN,MAX"),
        (f"{PLANTED} --communities 1.5,30,10", "MAX is 10"),
        (f"{PLANTED} --communities absent.txt", "absent.txt"),
        (f"{PLANTED} --method boxes", "leave out --method boxes"),
        (f"{PLANTED} --allow-parallel", "leave out --allow-parallel"),
        (f"{PLANTED} --unbiased", "leave out --unbiased"),
        (f"{PLANTED} --communities-output -", "both go to standard output"),
        (f"{PLANTED} -o h.txt --communities-output ./h.txt", "both go to ./h.txt"),
        (f"{PLANTED} -o h.txt --communities-output absent/c.txt", "its folder does not exist"),
        (f"{PLANTED} -o h.txt --communities-output c.npy", "c.npy cannot hold communities"),
        (f"verify data.csv {SHARES}", "fitted to the degrees"),
        (f"verify data.csv {LAW} --shuffle-vertices", "--seed"),
        (f"verify data.csv {LAW} --seed 1", "add --shuffle-vertices"),
        ("verify data.csv --shuffle-vertices --seed 1", "give the degrees"),
    ],
)
def test_bad_values_are_named_in_flags_and_nothing_is_written(command, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = run(command, 2)
    assert cause in result.stderr and "=" not in result.stderr and not result.stdout
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_spread_decides_how_the_outside_degrees_vary():
    def variance(flag):
        wanted = "--regular 4000 10 -k 2 --communities 4 --mixing 0.3 --seed 1"
        assert "uneven" not in run(f"generate {wanted} {flag} -o h.npy --communities-output c.txt").stderr
        edges, communities = np.load("h.npy"), np.loadtxt("c.txt", int)
        across = edges[communities[edges[:, 0]] != communities[edges[:, 1]]]
        return np.bincount(across.ravel(), minlength=4000).var()

    assert variance("") < 0.3 and variance("--spread random") == pytest.approx(10 * 0.3 * 0.7, rel=0.15)


def test_the_summary_tells_of_a_size_with_another_mixing():
    """No community of 20 holds an edge of 50."""
    wanted = "--regular 2000 6 --sizes 2:5500,50:20 --communities 100 --mixing 0.2 --seed 1 -o h.hgr"
    assert "the mixing is uneven: 1.00 for size 50" in run(f"generate {wanted}").stderr
    assert record(f"generate {wanted}")["report"]["size_mixing"]["50"] == 1


@pytest.mark.parametrize(
    "flags", ["-o h.npy", "-o h.hgr --shuffle-edges", "-o h.hif", "-o parts/", "--in-memory"]
)
def test_many_repairs_are_warned_of_although_it_streams(flags):
    with pytest.warns(hd.HyperdegWarning):
        h = hd.generate([200] * 1000, 2, method="shuffle", seed=1)
    with pytest.warns(hd.HyperdegWarning, match=f"{h.report.repaired:,} of the 100,000 edges"):
        run(f"generate --regular 1000 200 -k 2 --method shuffle --seed 1 {flags}")


@pytest.mark.filterwarnings("error")
def test_a_sparse_stream_is_quiet():
    run("generate --regular 50000 4 -k 2 --method shuffle -o h.npy")
