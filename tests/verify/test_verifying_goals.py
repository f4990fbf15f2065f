"""What `verify` may be asked for besides degrees, and the one numbering by which it reads."""

import io
import json

import numpy as np
import pytest
from support import data_path, run_cli

import hyperdeg as hd

from_edges = hd.Hypergraph.from_edges


def test_simplicity_alone():
    assert (
        str(hd.verify([[0, 1], [1, 2**40], [-1, 1]])) == "ok: 3 edges, simple; the degrees were not checked"
    )
    result = hd.verify([["a", "b"], ["c", "c"], ["b", "a"]], k=2)
    assert (result.loops, result.parallel_edges, result.wrong_degrees) == (1, 1, 0)
    assert "repeats vertex 'c'" in str(result) and "both ('a', 'b')" in str(result)
    assert hd.verify([[0, 2**31], [0, 2**32 + 2**31], [0, 2**31 + 1]])
    assert hd.verify(io.StringIO(f"1 {2**40}\n{2**40} 1\n")).parallel_edges == 1
    assert hd.verify(hd.stream([2] * 30, 3, seed=1), k=3) and not hd.verify([[0, 1]], k=3)


def test_allow_parallel_forgives_nothing_else():
    result = hd.verify([[0, 1], [1, 0]], [2, 2], allow_parallel=True)
    assert result and result.parallel_edges is None and "no loops" in str(result)
    result = hd.verify([[0, 1], [1, 0], [1, 1], [0, 1, 2]], [3, 5, 2], k=2, allow_parallel=True)
    assert (result.loops, result.wrong_degrees, result.wrong_sizes) == (1, 1, 1)
    with pytest.raises(hd.InputError, match="True or False"):
        hd.verify([[0, 1]], allow_parallel="no")


@pytest.mark.parametrize("name", ["e.txt", "e.csv", "e.hif", "e.parquet"])
@pytest.mark.parametrize("labels", [None, list("abcde"), [3, 1, 0, 2, 4], [50, 40, 30, 20, 10]])
def test_like(name, labels, tmp_path):
    h = from_edges([[0, 1, 2], [0, 3], [0, 4], [1, 4]], labels=labels)
    sample = from_edges([[1, 4], [0, 1, 3], [0, 2], [0, 4]], labels=labels)
    hd.write(h, original := tmp_path / name)
    hd.write(sample, drawn := tmp_path / f"sample-{name}")
    assert hd.verify(sample, like=h) and hd.verify(drawn, like=original) and hd.verify(drawn, like=h)
    assert hd.verify(sample, like=original)
    swapped = from_edges([[1, 0, 2], [1, 3], [1, 4], [0, 4]], labels=labels)
    assert hd.verify(swapped, like=h).wrong_degrees == hd.verify(swapped, like=original).wrong_degrees == 2
    resized = hd.verify(from_edges([[0, 1, 2], [0, 3, 4], [0, 1, 4]], labels=labels), like=h)
    assert (resized.wrong_degrees, resized.wrong_sizes) == (0, 3)


def test_like_stands_alone():
    assert hd.verify([[], [0]], like=[[0], []]) and hd.verify([], like=[])
    for options in ({"degrees": [1, 1]}, {"k": 2}, {"sizes": [2]}):
        with pytest.raises(hd.InputError, match="like= gives the degrees"):
            hd.verify([[0, 1]], like=[[0, 1]], **options)


def test_the_flags(tmp_path):
    (original := tmp_path / "a.txt").write_text("a b\nb a\nb c\n")
    sample = "b c\na b\na b\n"
    assert run_cli("verify", "-", input=sample).returncode == 1
    assert run_cli("verify", "-", "--like", original, input=sample).returncode == 1
    result = run_cli("verify", "-", "--like", original, "--allow-parallel", "--json", input=sample)
    assert result.returncode == 0 and json.loads(result.stdout)["parallel_edges"] is None
    result = run_cli("verify", "-", "--like", original, "--allow-parallel", input="b c\na b\na c\n")
    assert result.returncode == 1 and "vertex 'c' has degree 2, not 1" in result.stdout


def test_a_stray_vertex_fails():
    path = data_path("faults/stray-vertex.txt")
    result = hd.verify(path, [2, 2, 1, 1])
    assert not result and "vertex 99999, in edge 1, is not in the degrees" in str(result)
    assert run_cli("verify", path, "--degrees", "-", input="2 2 1 1").returncode == 1


@pytest.mark.parametrize(
    "text", ["0 1 2\n0 1 99999\n", "1 2 3\n1 2 99999\n", "1 2 3\n1 2 5\n", "0 1 2\n0 1 4\n"]
)
def test_gaps_are_closed_only_on_request(text, tmp_path):
    (path := tmp_path / "e.txt").write_text(text)
    result = hd.verify(path, [2, 2, 1, 1])
    assert not result and 'would be right with ids="numbers"' in str(result)
    assert hd.verify(path, [2, 2, 1, 1], ids="numbers")
    assert "would be right" not in str(hd.verify(path, [2, 1, 2, 1]))


def test_only_one_reading_passes(tmp_path):
    degrees, by_position, by_label = {2: 2, 3: 2, 0: 1, 1: 1}, [[0, 1, 2], [0, 1, 3]], [[2, 3, 0], [2, 3, 1]]
    assert hd.verify(by_position, degrees) and hd.verify(hd.generate(degrees, 3, seed=1).edges, degrees)
    result = hd.verify(by_label, degrees)
    assert not result and 'ids="numbers"' in str(result) and hd.verify(by_label, degrees, ids="numbers")

    # A text file holds labels, which is what `write` puts there.
    np.savetxt(path := tmp_path / "e.txt", by_label, "%d")
    assert hd.verify(path, degrees)
    np.savetxt(path, by_position, "%d")
    result = hd.verify(path, degrees)
    assert not result and 'ids="vertices"' in str(result) and hd.verify(path, degrees, ids="vertices")
