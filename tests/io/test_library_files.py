"""Files as pandas, Dask, Arrow and XGI leave them, and as macOS and Windows treat them."""

import errno
import io
import json
import os
import stat
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import hyperdeg as hd
from hyperdeg._io.formats import atomic

pytestmark = pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")

TRIPLES = {"a": [0, 1], "b": [2, 3], "c": [4, 4]}


def named(h):
    return [sorted(v if h.labels is None else h.labels[v] for v in edge.tolist()) for edge in h]


@pytest.mark.parametrize("names", [["row"], ["__null_dask_index__"], ["day", "hour"]])
def test_the_index_of_pandas_is_no_member(names, tmp_path):
    pd.DataFrame({**TRIPLES, **dict.fromkeys(names, (9.0, 7.0))}).set_index(names).to_parquet(
        tmp_path / "h.pq"
    )
    assert named(hd.read(tmp_path / "h.pq")) == [[0, 2, 4], [1, 3, 4]]
    assert named(hd.read(tmp_path / "h.pq", columns=["a", names[0]])) == [[0, 9], [1, 7]]


@pytest.mark.parametrize(
    "kind", [pa.string_view(), pa.large_string(), pa.dictionary(pa.uint32(), pa.string())]
)
def test_text_of_any_arrow_type_is_read(kind, tmp_path):
    cells = pa.array(["x", "y", "y", "z"], kind)
    for columns in (
        {"u": cells[:2], "v": cells[2:]},
        {"members": pa.LargeListArray.from_arrays([0, 2, 4], cells)},
    ):
        try:
            pq.write_table(pa.table(columns), tmp_path / "h.parquet")
        except pa.ArrowNotImplementedError:
            pytest.skip(f"pyarrow {pa.__version__} cannot write {kind}")
        assert named(hd.read(tmp_path / "h.parquet")) == [["x", "y"], ["y", "z"]]


def test_a_weight_column_is_never_dropped_in_silence(tmp_path):
    pq.write_table(pa.table({"nodes": [[0, 1]], "weight": [2.5]}), tmp_path / "h.parquet")
    with pytest.warns(hd.HyperdegWarning, match="has weights"):
        assert named(hd.read(tmp_path / "h.parquet")) == [[0, 1]]
    pq.write_table(pa.table({"u": [0], "weight": [2], "v": [1]}), tmp_path / "h.parquet")
    with pytest.raises(hd.InputError, match=r"columns=\[1, 3\]"):
        hd.read(tmp_path / "h.parquet")
    assert named(hd.read(tmp_path / "h.parquet", columns=[1, 3])) == [[0, 1]]
    pq.write_table(pa.table({"u": [0], "score": [2], "v": [1]}), tmp_path / "h.parquet")
    with pytest.warns(hd.HyperdegWarning, match=r"columns=\[1, 3\]"):
        hd.read(tmp_path / "h.parquet")


def test_pandas_opens_a_file_with_80_mb_of_labels(tmp_path):
    labels = [f"{i:04}" + "é" * 9998 for i in range(4000)]
    hd.write(hd.Hypergraph.from_edges([[0, 3999]], labels=labels), tmp_path / "h.parquet")
    assert pd.read_parquet(tmp_path / "h.parquet").values.tolist() == [[0, 3999]]
    assert hd.read(tmp_path / "h.parquet").labels == labels


def test_columns_of_an_array(tmp_path):
    np.save(tmp_path / "h.npy", [[0, 1, 0.5], [1, 2, 0.25]])
    assert named(hd.read(tmp_path / "h.npy", columns=[1, 2])) == [[0, 1], [1, 2]]


@pytest.mark.parametrize("nodes", [[{"node": 3}], [{"node": v, "attrs": {"x": 1}} for v in (2, 0, 1, 3)]])
def test_vertices_keep_their_numbers_in_hif_that_another_tool_wrote_again(nodes):
    hd.write(hd.Hypergraph.from_edges([[1, 2], [0, 2]], num_vertices=4), file := io.StringIO(), format="hif")
    h = hd.read(io.StringIO(json.dumps({**json.loads(file.getvalue()), "nodes": nodes})))
    assert (h.edges.tolist(), h.labels, h.num_vertices) == ([[1, 2], [0, 2]], None, 4)


def test_nan_is_mended_only_outside_strings():
    text = '{"incidences": [{"edge": 0, "node": "\\" NaN", "weight": NaN, "attrs": {"x": [-Infinity]}}]}'
    assert hd.read(io.StringIO(text)).labels == ['" NaN']


def test_the_size_that_macos_gives_a_pipe_is_ignored(tmp_path, monkeypatch):
    np.save(tmp_path / "h.npy", [[0, 1], [1, 2]])
    monkeypatch.setattr(os, "fstat", lambda descriptor: SimpleNamespace(st_mode=stat.S_IFIFO, st_size=64))
    assert hd.read(tmp_path / "h.npy").num_edges == 2


def test_shards_wait_for_a_file_that_windows_holds_open(tmp_path, monkeypatch):
    replace, unlink, refused = os.replace, os.unlink, set()

    def replace_at_the_second_try(source, target):
        if source not in refused:
            refused.add(source)
            raise PermissionError(errno.EACCES, "in use")
        replace(source, target)

    def unlink_no_receipt(path):
        if os.path.basename(path).startswith("_receipt"):
            raise PermissionError(errno.EACCES, "in use")
        unlink(path)

    monkeypatch.setattr(atomic, "_WINDOWS", True)
    monkeypatch.setattr(os, "replace", replace_at_the_second_try)
    monkeypatch.setattr(os, "unlink", unlink_no_receipt)
    hd.write([[0, 1], [1, 2]], tmp_path / "parts", parts=2)
    assert refused and hd.read(tmp_path / "parts").num_edges == 2


def test_the_error_of_windows_for_a_closed_pipe_is_one(monkeypatch):
    def write(data):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(atomic, "_WINDOWS", True)
    with pytest.raises(BrokenPipeError):
        hd.write([[0, 1]], SimpleNamespace(write=write))
