"""`verify` on files, folders and streams, and `hyperdeg verify`."""

import gzip
import importlib
import io
import json
import os
import tempfile
import threading

import numpy as np
import pytest
from support import data_path, run_cli

import hyperdeg as hd

DEGREES = hd.Degrees.power_law(3000, 2.5, 2, 80, k=3)
NAMES = ["e.npy", "e.npy.gz", "e.txt", "e.csv", "e.tsv.gz", "e.parquet", "e.hgr", "e.hif.json", "parts"]


@pytest.fixture(autouse=True)
def small_thresholds(monkeypatch, tmp_path):
    """Small files come in many batches, and spill."""
    settings = importlib.import_module("hyperdeg._verify.passes")
    monkeypatch.setattr(settings, "_MEMORY", 1 << 14)
    monkeypatch.setattr("hyperdeg._io.spilling._CACHE", 256)
    monkeypatch.setattr("hyperdeg._io.formats.npy.BATCH_MEMBERS", 1000)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


@pytest.fixture
def edges():
    """A correct hypergraph, with its edges and their members in no order."""
    rng = np.random.default_rng(1)
    return rng.permuted(rng.permutation(hd.generate(DEGREES, 3, seed=1).edges), axis=1)


def counts(result):
    return result.loops, result.parallel_edges, result.wrong_degrees


def with_loop(edges):
    """One swap that keeps every degree."""
    vertex = edges[0, 0]
    row, column = np.argwhere(edges == vertex)[-1]
    edges[0, 1], edges[row, column] = vertex, edges[0, 1]
    return edges


def with_parallel_pair(edges):
    """Three swaps that keep every degree, after which the last edge equals the first."""
    for column, vertex in enumerate(edges[0, ::-1]):
        place = tuple(np.argwhere(edges[:-1] == vertex)[-1])
        edges[-1, column], edges[place] = vertex, edges[-1, column]
    return edges


def saved(rows, path):
    hd.write(hd.Hypergraph.from_edges(rows), path, parts=3 if path.name == "parts" else None)
    return path


def as_text(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("name", NAMES)
def test_one_planted_fault_is_found_in_every_format(name, edges, tmp_path):
    def path(folder):
        (tmp_path / folder).mkdir()
        return tmp_path / folder / name

    good = saved(edges, path("good"))
    assert hd.verify(good, DEGREES, k=3) and hd.verify(str(good), np.asarray(DEGREES))
    assert counts(hd.verify(saved(with_loop(edges.copy()), path("loop")), DEGREES)) == (1, 0, 0)
    result = hd.verify(saved(with_parallel_pair(edges), path("parallel")), DEGREES)
    assert counts(result) == (0, 1, 0) and f"edges 0 and {len(edges) - 1} are both" in str(result)
    degrees = np.asarray(DEGREES)
    degrees[1234] += 1
    result = hd.verify(good, degrees)
    assert counts(result) == (0, 0, 1)
    assert f"vertex {1235 if name == 'e.hgr' else 1234} has degree" in str(result)


def test_these_files_do_spill(edges, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    with pytest.raises(hd.FileError, match="TMPDIR"):
        hd.verify(saved(edges, tmp_path / "e.npy"), DEGREES)


@pytest.mark.parametrize("name", NAMES[:-1])
@pytest.mark.parametrize("lost", [3, 12, 5000])
def test_a_truncated_file_never_passes(name, lost, edges, tmp_path):
    path = saved(edges, tmp_path / name)
    path.write_bytes(path.read_bytes()[:-lost])
    if name in ("e.txt", "e.csv"):
        assert not hd.verify(path, DEGREES)
        assert lost < 12 or "as with a truncated file" in str(hd.verify(path, DEGREES))
    elif name == "e.hgr" and lost == 3:
        assert not hd.verify(path, DEGREES)
    else:
        with pytest.raises(hd.InputError, match=name):
            hd.verify(path, DEGREES)


def test_a_missing_truncated_or_changed_part_is_named(edges, tmp_path):
    folder = saved(edges, tmp_path / "parts")
    part = sorted(folder.glob("*.npy"))[1]
    whole = part.read_bytes()
    for content, fault in [(whole[:-4], "truncated"), (whole[:-1] + b"\1", "damaged"), (None, "missing")]:
        part.write_bytes(content) if content else part.unlink()
        with pytest.raises(hd.FileError, match=f"{part.name} is {fault}"):
            hd.verify(folder, DEGREES)


def test_streams_and_shards():
    degrees = hd.Degrees.regular(60_000, 6)
    stream = hd.stream(degrees, 3, seed=1, chunk_edges=1)
    assert len(stream) > 4 and hd.verify(stream, degrees, k=3).num_edges == 120_000
    assert hd.verify(stream, degrees) and "a single shard" in str(hd.verify(stream.shard(0, 2), degrees))
    labelled = {f"v{i}": 1 + i % 3 for i in range(3000)}
    assert hd.verify(hd.stream(labelled, 3, seed=1), dict(reversed(labelled.items())))


@pytest.mark.parametrize("dtype", ["i2", ">u4", "i8", "f8"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_arrays_that_numpy_saved(dtype, order, edges, tmp_path):
    np.save(tmp_path / "e.npy", np.array(with_parallel_pair(edges), dtype, order=order))
    assert counts(hd.verify(tmp_path / "e.npy", DEGREES)) == (0, 1, 0)


@pytest.mark.parametrize("base", [0, 1])
@pytest.mark.parametrize("degrees", [[2, 2, 1, 1], [0, 0, 1, 2, 1, 2, 0], [2, 2, 1, 1, 0], [0, 1, 1, 2, 2]])
def test_text_may_count_from_zero_or_one(base, degrees):
    rows = hd.generate(degrees, 3, seed=1).edges + base
    result = hd.verify(io.StringIO(as_text(rows)), degrees)
    assert result and ("counted from 1" in str(result)) == bool(base)
    assert bool(hd.verify(io.StringIO(as_text(rows)), degrees, ids="vertices")) == (base == 0)
    assert not hd.verify(io.StringIO(as_text(rows + 2)), degrees)


def test_numbers_with_gaps_are_matched_as_read_numbers_them(tmp_path):
    (path := tmp_path / "e.txt").write_text("30 10 20\n10 20 90\n")
    assert "ascending order" in str(result := hd.verify(path, [2, 2, 1, 1])) and result
    assert "vertex 90 has degree 1, not 2" in str(hd.verify(path, [2, 2, 1, 2]))
    assert not hd.verify(path, [2, 2, 1]) and not hd.verify(path, [2, 2, 1, 1], ids="vertices")
    # Counted from 0, they are vertices, and 90 is none of the four.
    path.write_text("2 0 1\n0 1 90\n")
    assert counts(hd.verify(path, [2, 2, 1, 1])) == (0, 0, 2)


def test_a_real_file_with_gaps_and_parallel_edges():
    path = next(data_path("files").rglob("email-Enron-simplices.txt"))
    h = hd.read(path)
    repeats = h.num_edges - len({tuple(edge) for edge in h})
    assert counts(hd.verify(path, h.degrees())) == (0, repeats, 0) and repeats > 9000


def test_faults_are_named_as_the_file_counts():
    from_one = hd.verify(io.StringIO("1 2 3\n1 2 4\n"), [2, 1, 1, 1])
    assert counts(from_one) == (0, 0, 1) and "vertex 2 has degree 2, not 1" in str(from_one)
    # A file that has lost its vertex 0 does not therefore count from 1.
    lost = hd.verify(io.StringIO("1 2\n1 3\n"), [1, 1, 1, 1])
    assert counts(lost) == (0, 0, 2) and "vertex 0 has degree 0, not 1" in str(lost)
    assert counts(hd.verify(io.StringIO(f"0 1\n2 {2**40}\n"), [1, 1, 1, 1])) == (0, 0, 2)


@pytest.mark.filterwarnings("ignore::hyperdeg.HyperdegWarning")
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("labels", [["ann", "bo", "c y", "7"], [4, 3, 2, 1], ["30", "10", "5", "0"]])
def test_labelled_degrees_verify_what_they_generated(name, labels, tmp_path):
    degrees = dict(zip(labels, [2, 1, 2, 1], strict=True))
    hd.write(hd.generate(degrees, 3, seed=1), tmp_path / name)
    assert hd.verify(tmp_path / name, degrees)
    assert hd.verify(tmp_path / name, {**degrees, labels[1]: 2}).wrong_degrees == 1


@pytest.mark.parametrize("kind", [int, str])
@pytest.mark.parametrize("base", [0, 1])
def test_labels_that_are_numbers_mean_positions_in_degrees_that_have_none(kind, base, tmp_path):
    def hif(rows):
        incidences = [{"edge": e, "node": node} for e, row in enumerate(rows) for node in row]
        (tmp_path / "e.json").write_text(json.dumps({"incidences": incidences}))
        return tmp_path / "e.json"

    rows = [[kind(v + base) for v in row] for row in [[3, 1, 0], [0, 2, 1]]]
    assert hd.verify(hif(rows), [2, 2, 1, 1])
    assert not hd.verify(hif(rows), [2, 1, 2, 1])
    rows[1][0] = f"0{base}"
    assert not hd.verify(hif(rows), [2, 2, 1, 1])


def test_mixed_sizes_and_the_options_of_read(tmp_path):
    (tmp_path / "e.dat").write_bytes("a;b;c\nя;b\nb;я;c\nc\n".encode("cp1251"))
    options = {"format": "csv", "delimiter": ";", "header": True, "encoding": "cp1251"}
    assert hd.verify(tmp_path / "e.dat", {"я": 2, "b": 2, "c": 2}, sizes={"1": 1, 2: 1, 3: 1}, **options)
    with pytest.raises(hd.InputError, match="header= only applies to a file"):
        hd.verify([[0, 1]], [1, 1], header=True)


def test_a_table_with_a_column_called_read_is_no_file():
    assert hd.verify(pytest.importorskip("pandas").DataFrame({"write": [0, 1], "read": [2, 3]}), [1] * 4)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_read_once(edges, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    content = gzip.compress(as_text(with_parallel_pair(edges) + 1).encode())
    threading.Thread(target=pipe.write_bytes, args=[content], daemon=True).start()
    result = hd.verify(pipe, DEGREES)
    assert counts(result) == (0, 1, 0) and "several edges are" in str(result)


def test_an_empty_file_and_an_absent_one(tmp_path):
    (tmp_path / "e.txt").touch()
    with pytest.warns(hd.HyperdegWarning, match="holds no edges"):
        assert hd.verify(tmp_path / "e.txt", [0, 0])
        assert hd.verify(tmp_path / "e.txt", [0, 1]).wrong_degrees == 1
    with pytest.raises(hd.FileError, match=r"absent\.npy"):
        hd.verify(tmp_path / "absent.npy", [1])


def test_progress_on_a_file_reaches_its_total(edges, tmp_path):
    calls = []
    assert hd.verify(saved(edges, tmp_path / "e.npy"), DEGREES, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls) and calls[-1] == (2 * len(edges),) * 2


POWER_LAW = ["--power-law", 1000, 2.5, 2, 50]


def test_the_command_finds_the_k_of_a_power_law(tmp_path):
    plain, rounded = (hd.Degrees.power_law(*POWER_LAW[1:], k=k) for k in (None, 7))
    assert plain != rounded
    hd.write(h := hd.generate(rounded, 7, seed=1), path := tmp_path / "out.npy")
    assert run_cli("verify", path, *POWER_LAW).stderr.startswith(f"ok: {h.num_edges} edges")
    assert run_cli("verify", path, *POWER_LAW, "-k", 7).returncode == 0
    assert run_cli("verify", "-", *POWER_LAW, input=as_text(h.edges)).returncode == 0
    mixed = hd.generate(plain, sizes={7: plain.total // 7 - 1, 7 + plain.total % 7: 1}, seed=1)
    assert run_cli("verify", "-", *POWER_LAW, input=as_text(mixed)).returncode == 0


def test_a_power_law_rounded_for_mixed_sizes_gets_a_hint(tmp_path):
    law, sizes, path = ("--power-law", 1000, 2.5, 2, 100), ("--sizes", "4:50%,6:50%"), tmp_path / "h.txt"
    assert run_cli("generate", *law, *sizes, "--seed", 1, "-o", path).returncode == 0
    result = run_cli("verify", path, *law)
    assert result.returncode == 1 and "add the --sizes" in result.stderr
    assert run_cli("verify", path, *law, *sizes).returncode == 0


def test_the_command_reports_faults_for_scripts(edges, tmp_path):
    np.savetxt(tmp_path / "degrees.txt", DEGREES, "%d")
    path = saved(with_loop(edges), tmp_path / "e.npy")
    result = run_cli("verify", path, "--degrees", tmp_path / "degrees.txt", "--sizes", "3:5", "--json")
    record = json.loads(result.stdout)
    assert result.returncode == 1 and "edge 0 repeats vertex" in record.pop("account")
    faults = {"loops": 1, "parallel_edges": 0, "wrong_degrees": 0, "wrong_sizes": len(edges) - 5}
    assert record == {"ok": False, "num_edges": len(edges), **faults}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["e.npy", "--regular", 10, 3], "e.npy is truncated"),
        (["e.npy", "--like", "e.npy", "-k", 3], "--like gives the degrees"),
        (["e.npy", "--regular", 10, 3, "-k", 3, "--sizes", "3:10"], "one of -k and --sizes"),
        (["e.npy", "--header"], "use --edges-header"),
        (["e.npy", "--like-ids", "text"], "describes the file of --like"),
        (["-", "--degrees", "-"], "standard input"),
    ],
)
def test_the_command_on_bad_input(arguments, message, edges, tmp_path):
    os.truncate(saved(edges, tmp_path / "e.npy"), 1000)
    result = run_cli("verify", *arguments, cwd=tmp_path, input="")
    assert result.returncode == 2 and message in result.stderr and not result.stdout
