"""What release 0.2.0 wrote opens whole, and what it began is finished with its bytes."""

import json
import runpy
import shutil

import pytest
from support import MADE_UP, invoke_cli

import hyperdeg as hd

MAKER, ROOT = runpy.run_path(str(MADE_UP / "make_files.py")), MADE_UP / "files-0.2.0"
ROWS, LABELS, COMMUNITIES = (MAKER[name] for name in ("ROWS", "LABELS", "COMMUNITIES"))


@pytest.mark.parametrize("format", [*MAKER["FILES"], None])
def test_each_format_opens(format):
    h = hd.read(ROOT / (f"as-{format}" if format else "folder"), format=format)
    keeps_labels = format not in ("hmetis", "patoh", "pace", "mtx", "alist")
    assert (h.labels is not None) == keeps_labels
    assert [{(h.labels or LABELS)[v] for v in edge} for edge in h] == [*map(set, ROWS)]
    if format in ("hif", None):
        assert (h.labels, h.communities.tolist()) == (LABELS, COMMUNITIES)


def test_a_file_of_communities_opens():
    h = hd.Hypergraph.from_edges(ROWS, labels=LABELS, communities=ROOT / "communities.csv")
    assert h.communities.tolist() == COMMUNITIES


@pytest.mark.parametrize("name", MAKER["HALVES"])
def test_a_half_written_folder_is_finished_if_its_bytes_were_promised(name, tmp_path):
    shutil.copytree(ROOT / name, folder := tmp_path / name)
    before = {path: path.read_bytes() for path in folder.glob("part-*")}
    result = invoke_cli(*MAKER["arguments"](name, folder))
    assert before and all(path.read_bytes() == content for path, content in before.items())
    if finished := json.loads((ROOT / "finished.json").read_text())[name]:
        assert "1 of 2 parts written" in result.stderr and MAKER["digests"](folder) == finished
        assert hd.verify(folder)
    else:
        assert result.exit_code == 2 and "0.2.0" in result.stderr and {*folder.glob("part-*")} == {*before}


def test_half_of_a_stream_is_joined_by_todays_other_half(tmp_path):
    shutil.copytree(ROOT / "stream", folder := tmp_path / "stream")
    stream = MAKER["two_chunks"]()
    assert 0 < stream.shard(0, 2).num_edges < stream.num_edges
    hd.write(stream.shard(1, 2), folder, format="txt.gz")
    assert MAKER["digests"](folder) == json.loads((ROOT / "finished.json").read_text())["stream"]
    assert hd.verify(folder, [74] * 900, k=2)
