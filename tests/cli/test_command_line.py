"""What every command promises: its streams, its exit status and the words of its messages."""

import itertools
import os
import re
import shlex
import subprocess
import sys

import click
import pytest
from support import data_path, run_cli

from hyperdeg._cli import cli
from hyperdeg._cli.flags import in_flags
from hyperdeg._model.messages import argument, function, given, parameter, place

YES, NO = ["check", "--regular", "6", "2", "-k", "3"], ["check", "--regular", "3", "3", "-k", "3"]
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "d.txt").write_text("2\n2\n1\n1\n")
    (tmp_path / "e.txt").write_text("0 1 2\n0 1 3\n")
    (tmp_path / "s.txt").write_text("3\n3\n")
    return tmp_path


def shell(line):
    command = f"{shlex.quote(sys.executable)} -m hyperdeg {line}"
    result = subprocess.run(["bash", "-c", command], input="", capture_output=True, text=True)
    assert "Traceback" not in result.stderr
    return result


@pytest.mark.parametrize(
    "line",
    [
        "generate - -k 3 -o d.txt < d.txt",
        "generate d.txt -k 3 >> d.txt",
        "generate d.txt -k 3 -o link.txt",
        "generate d.txt --sizes s.txt -o s.txt",
        "randomize - -o e.txt < e.txt",
        "randomize e.txt >> e.txt",
    ],
)
def test_an_input_is_never_changed(line, folder):
    (folder / "link.txt").symlink_to("d.txt")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    result = shell(line)
    assert result.returncode == 2 and "the input" in result.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    ("line", "start", "status"),
    [
        (" ".join(YES), "graphic", 0),
        (" ".join(NO), "not graphic", 1),
        ("verify e.txt --degrees d.txt", "ok", 0),
        ("verify e.txt --regular 4 1", "failed", 1),
    ],
)
def test_the_answer_reaches_each_place_once(line, start, status):
    apart, together = shell(line), shell(f"{line} 2>&1")
    assert apart.returncode == together.returncode == status
    assert apart.stdout.startswith(start) and apart.stdout == apart.stderr == together.stdout


@needs_full_device
@pytest.mark.parametrize("redirection", ["2>/dev/full", ">/dev/full", "--json >/dev/full"])
@pytest.mark.parametrize("arguments", [YES, NO])
def test_a_lost_answer_is_a_failure(arguments, redirection):
    assert shell(f"{' '.join(arguments)} {redirection}").returncode == 4


@needs_full_device
def test_a_lost_message_costs_no_data(folder):
    assert shell("generate d.txt -k 3 -o out.txt 2>/dev/full").returncode == 4
    assert sorted((folder / "out.txt").read_text().splitlines()) == ["0 1 2", "0 1 3"]
    assert shell("verify absent.txt 2>/dev/full").returncode == 2


@pytest.mark.parametrize("redirection", ["2>&-", ">&-"])
def test_a_closed_stream_leaves_the_status(redirection):
    assert [shell(f"{' '.join(line)} {redirection}").returncode for line in (YES, NO)] == [0, 1]


@pytest.mark.parametrize("error", ["ZeroDivisionError", "EOFError", "BaseException"])
def test_an_unexpected_exception_does_not_mean_no(error):
    program = (
        "import hyperdeg, hyperdeg._cli as cli\n"
        f"def fail(*args, **options): raise {error}('odd')\n"
        "hyperdeg.decide = fail; cli.main()"
    )
    result = subprocess.run([sys.executable, "-c", program, *YES], capture_output=True, text=True)
    assert result.returncode == 4 and result.stderr.startswith(f"hyperdeg: internal error: {error}: odd")


@pytest.mark.parametrize(
    ("command", "subject", "message", "expected"),
    [
        ("randomize", "edges", argument("format", "csv"), "--input-format csv"),
        ("randomize", None, argument("format"), "--format"),
        ("randomize", "edges", argument("header", False), "--no-header"),
        ("randomize", "edges", argument("columns", [1, 2]), "--columns 1,2"),
        ("randomize", "edges", argument("columns", ["a b"]), "--columns 'a b'"),
        ("randomize", "edges", argument("delimiter", "\t"), "--delimiter tab"),
        ("randomize", "edges", argument("delimiter", ";"), "--delimiter ';'"),
        ("verify", "edges", argument("header", True), "--edges-header"),
        ("verify", "edges", argument("encoding"), "--encoding"),
        ("verify", "degrees", argument("label_column", 0), "--label-column 0"),
        ("verify", "like", argument("ids", "text"), "--like-ids text"),
        ("verify", None, argument("allow_parallel", True), "--allow-parallel"),
        ("check", None, parameter("time_limit"), "--time-limit"),
        ("check", None, function("hyperdeg.stream"), "hyperdeg generate"),
        ("check", None, place("seed=1"), "seed=1"),
        ("check", None, given("seed=1"), "'seed=1'"),
        ("check", None, "k=3, seed=1 and time_limit", "k=3, seed=1 and time_limit"),
    ],
    ids=itertools.count(),
)
def test_arguments_become_flags_and_all_else_stays(command, subject, message, expected):
    with click.Context(cli) as ctx:
        cli.resolve_command(ctx, [command])
        ctx.meta["hyperdeg.subject"] = subject
        assert in_flags(f"pass {message}.") == f"pass {expected}."


@pytest.mark.parametrize(
    ("arguments", "text", "flag"),
    [
        (["randomize", "-"], "a b\nb a\n", "--simplify"),
        (["randomize", "-"], "0 1 2\n3 4 5\n" * 3000 + "a b c\n", "--"),
        (["generate", "-", "-k", 2], "a 1\na 1\n", "--repeated"),
        (["generate", "d.txt", "-k", 3, "-o", "out.nonsense"], "", "--format"),
        (["generate", "--regular", "4e9", 900, "-k", 3, "--unbiased"], "", "memory"),
        (["check", "d.txt", "-k", 3, "--time-limit", -1], "", "--time-limit"),
        (["check", "--power-law", 10, 2.5, 5, 2, "-k", 3], "", "MAX"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_real_messages_speak_of_flags(arguments, text, flag):
    result = run_cli(*arguments, input=text)
    assert result.returncode == 2 and flag in result.stderr
    assert not re.search(r"\b[a-z_]{2,}=|\(\)|command line|hyperdeg\.|[a-z]_[a-z]", result.stderr)


def test_the_hint_of_verify_can_be_followed(folder):
    (folder / "e.txt").write_text("1 2 3\n1 2 9\n")
    assert "with --ids numbers;" in run_cli("verify", "e.txt", "--degrees", "d.txt").stdout
    assert run_cli("verify", "e.txt", "--degrees", "d.txt", "--ids", "numbers").returncode == 0


def test_one_of_each_is_singular():
    for arguments in (
        ["generate", "-", "-k", 1],
        ["check", "-", "-k", 1],
        ["randomize", "-"],
        ["verify", "-"],
    ):
        summary = run_cli(*arguments, input="1\n").stderr
        assert "1 edge" in summary and not re.search(r"\b1 (edges|vertices|samples|steps)", summary)


def test_simplifying_a_graph_leaves_a_graph():
    result = run_cli("randomize", data_path("faults/self-loop.txt"), "--simplify")
    assert [len(line.split()) for line in result.stdout.splitlines()] == [2] * 5
    assert "removed 1 loop" in result.stderr


def test_simplifying_says_when_it_leaves_smaller_edges():
    result = run_cli("randomize", "-", "--simplify", input="0 1 2\n1 3 3\n")
    assert "which left 1 edge of size below 3" in result.stderr


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("p hs 5 2\n1 2\n2 3 4\n", [], "PACE: 5 vertices, 2 edges of size 2 to 3"),
        ("a,b,weight\nx,y,1\ny,z,2\n", ["--columns", "a,2"], "an edge list: 3 vertices, 2 edges of size 2"),
        ("1 0 1\n1 1 0\n", ["--FORMAT", "matrix"], "a matrix whose rows are vertices: 2 vertices, 3 edges"),
        ("#a b\nc #a\n", ["--COMMENT", "none"], "an edge list: 3 vertices, 2 edges of size 2"),
    ],
)
@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("verify", {"--FORMAT": "--format", "--COMMENT": "--edges-comment"}),
        ("randomize", {"--FORMAT": "--input-format", "--COMMENT": "--comment"}),
    ],
)
def test_commands_say_what_they_read(command, flags, text, options, said):
    result = run_cli(command, "-", *(flags.get(word, word) for word in options), input=text)
    assert result.returncode == 0 and f"read standard input as {said}" in result.stderr


def test_verify_gives_the_range_of_bare_numbers():
    said = run_cli("verify", "e.txt").stdout
    assert "read e.txt as an edge list: vertices numbered 0 to 3, 2 edges of size 3" in said


def test_an_empty_file_is_pointed_out():
    assert "holds no edges" in run_cli("randomize", "-", input="").stderr
