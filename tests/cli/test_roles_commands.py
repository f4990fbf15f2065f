"""Roles on the command line, counted without the product's checker."""

import json
import shlex
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from support import invoke_cli

import hyperdeg as hd

OUT, IN = {"ann": 2, "bo": 1, "cy": 0, "di": 1, "ed": 0}, {"ann": 1, "bo": 1, "cy": 3, "di": 1, "ed": 2}
NUMBERS = [*zip(OUT.values(), IN.values(), strict=True)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mail.csv").write_text("who,out,in\n" + "".join(f"{v},{OUT[v]},{IN[v]}\n" for v in OUT))


def run(command, status=0):
    result = invoke_cli(*shlex.split(command))
    assert result.exit_code == status, result.stderr
    return result


def degrees(h, role):
    members = h.members[h.roles == h.role_names.index(role)]
    return Counter(str(h.labels[v] if h.labels else v) for v in members)


def kinds(h):
    rows = np.split(h.roles, h.offsets[1:-1])
    return Counter(tuple(np.bincount(row, minlength=len(h.role_names)).tolist()) for row in rows)


@pytest.mark.parametrize(
    ("shape", "wanted"),
    [
        ("-k 1,2", {(1, 2): 4}),
        ("-k '(1, 2)' --unbiased", {(1, 2): 4}),
        ("--sizes 1+1:1,1+2:2,1+3:1", {(1, 1): 1, (1, 2): 2, (1, 3): 1}),
        ("--sizes '{(1, 1): 2, (1, 3): 2}' --in-memory", {(1, 1): 2, (1, 3): 2}),
    ],
)
def test_a_column_for_each_role(shape, wanted):
    found = json.loads(run(f"generate mail.csv --roles tail=out,head=in {shape} -o h.hif --json").stdout)
    h = hd.read("h.hif")
    assert (degrees(h, "tail"), degrees(h, "head"), kinds(h)) == (Counter(OUT), Counter(IN), wanted)
    assert found["parameters"]["roles"] == {"tail": "out", "head": "in"}
    shape = shape.partition(" --")[0]
    run(f"check mail.csv {shape}")
    run(f"verify h.hif --degrees mail.csv --roles tail=out,head=3 {shape}")
    run("verify h.hif --degrees mail.csv --roles head=out,tail=in", 1)


@pytest.mark.parametrize(
    ("text", "flags", "first"),
    [
        ("tail,head\n" + "".join(f"{a},{b}\n" for a, b in NUMBERS), "", 0),
        ("node;tail;head\n" + "".join(f"{i};{a};{b}\n" for i, (a, b) in enumerate(NUMBERS, 7)), "", 7),
        (",tail,head\n" + "".join(f"{i},{a},{b}\n" for i, (a, b) in enumerate(NUMBERS)), "", 0),
        ("".join(f"{b} {a}\n" for a, b in NUMBERS), "--roles tail=2,head=1", 0),
        ("tail,head\n" + "".join(f"{a or ''},{b}\n" for a, b in NUMBERS), "--missing skip", 0),
        (json.dumps({"tail": [*OUT.values()], "head": [*IN.values()]}), "", 0),
        (json.dumps([{"tail": a, "head": b} for a, b in NUMBERS]), "", 0),
    ],
    ids=lambda value: repr(value)[:16],
)
def test_tables_as_they_come(text, flags, first):
    Path("d.txt").write_text(text)
    assert "the roles are tail, head" in run(f"generate d.txt -k 1,2 {flags} -o h.hif").stderr
    for role, wanted in (("tail", OUT), ("head", IN)):
        by_number = {str(v): degree for v, degree in enumerate(wanted.values(), first)}
        assert degrees(hd.read("h.hif"), role) == Counter(by_number)


def test_parts_have_their_own_vertices():
    Path("d.csv").write_text("user,item\n2,1\n2,1\n,2\n")
    run("generate d.csv --partite -k 1,1 -o h.hif")
    assert hd.read("h.hif").degrees().tolist() == [2, 2, 1, 1, 2]
    instance = "--regular 300 4 --roles user,item,tag --partite -k 1,1,1"
    run(f"generate {instance} -o h.npy")
    assert (np.load("h.npy") // 300 == [0, 1, 2]).all() and (np.bincount(np.load("h.npy").ravel()) == 4).all()
    run(f"verify h.npy {instance}")


def test_overlaps_need_their_flag():
    Path("d.csv").write_text("tail,head\n1,1\n")
    for command in ("check d.csv -k 1,1", "generate d.csv -k 1,1 -o h.hif"):
        run(command, 1)
        run(f"{command} --allow-overlap")
    assert "--allow-overlap" in run("randomize h.hif", 2).stderr
    for command in ("verify h.hif", "randomize h.hif --simplify -o null.hif"):
        run(f"{command} --allow-overlap")
    assert hd.read("null.hif").num_edges == 1
    run("verify h.hif", 1)


def test_like_enlarge_and_randomize_keep_roles():
    run("generate mail.csv --roles tail=out,head=in -k 1,2 --seed 1 -o h.hif")
    for command in ("generate --like h.hif", "randomize h.hif"):
        run(f"{command} -o twin.hif")
        assert degrees(hd.read("twin.hif"), "head") == IN
        run("verify twin.hif --like h.hif")
    for command, check in (
        ("generate --like h.hif --scale 5", "--scale"),
        ("enlarge h.hif --times 5", "--times"),
    ):
        run(f"{command} --shuffle-edges -o big.hif")
        assert kinds(hd.read("big.hif")) == {(1, 2): 20}
        run(f"verify big.hif --like h.hif {check} 5")


def test_by_size_keeps_each_degree_in_each_size():
    def by_size(h):
        return Counter((v, len(edge)) for edge in h for v in edge.tolist())

    run("generate --regular 60 5 --sizes 2:75,5:30 --seed 1 -o h.hgr")
    for flag in ("", "--by-size"):
        run(f"randomize h.hgr {flag} --seed 1 -o null.hgr")
        h, null = hd.read("h.hgr"), hd.read("null.hgr")
        assert not null.equals(h) and (by_size(null) == by_size(h)) == bool(flag)


def test_loops_can_go_while_parallel_edges_stay():
    Path("h.txt").write_text("0 1 1 2\n0 1 2\n3 4 5\n")
    assert "with --remove-loops" in run("randomize h.txt --allow-parallel", 2).stderr
    assert len(run("randomize h.txt --allow-parallel --remove-loops").stdout.splitlines()) == 3
    assert len(run("randomize h.txt --allow-parallel --simplify").stdout.splitlines()) == 2


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("in,out\n1,1\n1,1\n2,2\n", "-k 2", "use --roles"),
        ("a 1\na 2\nb 1\n", "-k 2", "use --roles"),
        ("[[1, 1, 2], [2, 1, 1]]", "-k 2", "use --roles"),
        ("1\n1\n", "-k 1,1", "--roles tail=2,head=3"),
        ('{"a": 1, "b": 1}', "-k 1,1", "--roles tail=2,head=3"),
        ("a,b\n1,1\n1,1\n", "-k 1,1,1", "count the members in each of a, b"),
        ("a,b\n1,1\n1,1\n", "-k 2 --roles a,b", "count the members in each of a, b"),
        ("a,b\n1,1\n1,1\n", "-k 1,1 --roles a,c", "no column 'c'"),
        ("a,b\n1,1\n1,1\n", "-k 1,1 --roles a,a", "a role twice"),
        ("a,b\n1,1\n,1\n1,0\n", "-k 1,1", "line 3"),
        ("a,b\n1,1\n1,1\n", "-k 1,x", "not a whole number"),
        ("a,b\n1,1\n1,1\n", "--sizes 1+1:100%", "counts the edges of each kind"),
        ("a,b\n1,1\n1,1\n", "-k 1,1 --shuffle-vertices", "with roles"),
        ("a,b\n1,1\n1,1\n", "-k 1,1 --communities 2 --mixing 0", "with roles"),
    ],
)
def test_bad_input(text, flags, cause):
    Path("d.txt").write_text(text)
    assert cause in run(f"generate d.txt {flags}", 2).stderr


@pytest.mark.parametrize("wanted", [[("a", 1), ("a", 2)], [[1, 1, 2], [2, 1, 1]]])
def test_the_library_points_to_roles(wanted):
    with pytest.raises(hd.InputError, match=r"use hyperdeg\.Roles"):
        hd.generate(wanted, 2)
