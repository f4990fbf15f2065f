"""``hyperdeg check``."""

import json

import pytest
from hypergraph_families import three_partition
from support import run_cli

import hyperdeg as hd


def check(degrees, *args):
    return run_cli("check", "-", *args, input="\n".join(map(str, degrees)))


def test_yes_comes_with_the_table_of_bounds():
    result = run_cli("check", "--regular", 3000, 3, "-k", 3)
    assert (result.returncode, result.stdout) == (0, result.stderr)
    assert result.stderr.startswith("graphic: ")
    assert str(hd.bounds(hd.Degrees.regular(3000, 3), 3)) in result.stderr


def test_json_for_billions_of_vertices():
    result = run_cli("check", "--regular", "4e9", 6, "-k", 3, "--json")
    record = json.loads(result.stdout)
    assert (result.returncode, record["graphic"], record["route"]) == (0, True, None)
    assert record["bounds"]["num_edges"] == 8 * 10**9 and 0.99 < record["bounds"]["theorem_1"] < 1


@pytest.mark.parametrize(("degrees", "has_bounds"), [([2, 2, 2, 1], False), ([5, 5, 2, 1, 1, 1], True)])
def test_no(degrees, has_bounds):
    result = check(degrees, "-k", 3, "--json")
    record = json.loads(result.stdout)
    assert (result.returncode, record["graphic"]) == (1, False)
    assert record["reason"] == hd.decide(degrees, 3).reason
    assert (record["bounds"] is not None) == has_bounds


def test_undecided():
    result = check(three_partition(60), "-k", 3, "--time-limit", 0)
    assert result.returncode == 3 and result.stderr.startswith("undecided: the time limit")


@pytest.mark.parametrize(("degrees", "sizes", "status"), [([2, 2, 1], "2:1,3:1", 0), ([2, 2, 2], "3:2", 1)])
def test_mixed_sizes(degrees, sizes, status):
    assert check(degrees, "--sizes", sizes).returncode == status


@pytest.mark.parametrize("args", [(), ("-k", 0), ("-k", 2, "--time-limit", "nan")])
def test_bad_usage(args):
    assert check([1, 1], *args).returncode == 2


def test_the_table_of_bounds_gives_way_to_the_time_limit(tmp_path):
    (tmp_path / "degrees.txt").write_text("".join(f"{degree}\n" * 10 for degree in range(1, 10_001)))
    result = run_cli("check", tmp_path / "degrees.txt", "-k", 10_001, "--time-limit", 0, "--json")
    assert result.returncode in (0, 3) and json.loads(result.stdout)["bounds"] is None
